"""MAP, ML and WLE by a search of a very fine grid, from the models' formulas and with none of the product's curves."""

import numpy as np

from itembank.irt import MODELS, Parameters

STEP = 0.0005


def awkward_test(seed):
    """Items of all models, some steep and some with many steps in any order; D; and answers, half of them at random."""
    rng = np.random.default_rng(seed)
    scale, spread = rng.choice([1, 1.7]), rng.choice([0.3, 1])
    models = rng.choice(list(MODELS), rng.integers(1, 8))

    def item(model):
        b = rng.normal(0, 1.3)
        steps = np.sort(b + rng.normal(0, rng.choice([0.3, 1.2]), rng.integers(1, 9)))
        if model != "GRM":
            steps = [steps, steps[::-1], rng.permutation(steps)][rng.integers(3)]
        values = {"a": min(2 ** rng.normal(0.3, spread), 7), "b": b, "c": rng.uniform(0, 0.3), "u": rng.uniform(0.9, 1)}
        return Parameters(model, **{name: (values | {"steps": steps})[name] for name in MODELS[model]})

    items = [item(str(model)) for model in rng.choice(models, rng.choice([2, 3, 5, 8, 15, 40]))]
    abilities, scores = rng.normal(0, 1.5, 20), []
    for each in items:
        likely = (curves(each, abilities, scale)[0].cumsum(axis=0)[:-1] < rng.random(20)).sum(axis=0)
        scores.append([*likely, *rng.integers(each.max_score + 1, size=20)])
    return items, scale, np.transpose(scores)


def curves(item, thetas, scale):
    """The chance of each score, and its first two derivatives, as (scores, abilities)."""
    slope = scale * item.slope
    logits = slope * (thetas - np.array(item.steps or [item.b])[:, None])
    if item.model in ("PCM", "GPCM"):
        sums = np.vstack([0 * thetas, logits.cumsum(axis=0)])
        chances = np.exp(sums - np.logaddexp.reduce(sums))
        # Counted from the likeliest score, so that no digits are lost in a tail.
        scores = np.arange(len(sums))[:, None] - sums.argmax(axis=0)
        apart = slope * (scores - (chances * scores).sum(axis=0))
        return chances, chances * apart, chances * (apart**2 - (chances * apart**2).sum(axis=0))
    logits = np.pad(logits, [(1, 1), (0, 0)], constant_values=(np.inf, -np.inf))
    above, below = np.exp(-np.logaddexp(0, -logits)), np.exp(-np.logaddexp(0, logits))
    chances = np.where(above[1:] > 0.5, np.diff(below, axis=0), -np.diff(above, axis=0))
    span, rise = item.ceiling - item.floor, slope * above * below
    chances = span * chances + (0 if item.steps else np.array([[1 - item.ceiling], [item.floor]]))
    return chances, -span * np.diff(rise, axis=0), -span * np.diff(rise * slope * (below - above), axis=0)


def heights(items, scale, scores, low, high):
    """The abilities; for each method, its objective as (candidates, abilities); and the information."""
    thetas = np.linspace(low, high, 1 + round((high - low) / STEP))
    likelihood, information, bias = np.zeros((len(scores), len(thetas))), 0, 0
    for item, column in zip(items, np.transpose(scores), strict=True):
        chances, first, second = curves(item, thetas, scale)
        chances = np.maximum(chances, 1e-300)
        likelihood += np.log(chances)[column]
        information += (first / chances * first).sum(axis=0)
        bias += (first / chances * second).sum(axis=0)
    warm = bias / (2 * information)
    weight = (np.cumsum(warm) - warm / 2) * STEP
    return thetas, {"ml": likelihood, "map": likelihood - thetas**2 / 2, "wle": likelihood + weight}, information
