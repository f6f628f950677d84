"""Seeded problems, and a brute-force reading of them that shares no code with the engine."""

from collections import Counter
from itertools import combinations, count

import numpy as np

from assembly.engine import Problem, Rows, Stimuli, Stop, search_clock
from itembank import irt


def simulated(items=300, length=10, max_overlap=3, seed=0, width=0.15, **rules):
    """2PL items, with bounds around the bank's average information."""
    rng = np.random.default_rng(seed)
    bank = [
        irt.Parameters("2PL", a, b) for a, b in zip(rng.uniform(0.6, 1.4, items), rng.normal(size=items), strict=True)
    ]
    information = irt.information(bank, [-1, 0, 1], scale=1.7)
    middle = length * information.mean(axis=1)
    return Problem(length, max_overlap, Rows(information, (1 - width) * middle, (1 + width) * middle), **rules)


def very_small(seed, *, stimuli=True):
    """Any mix of every kind of rule. Some have no valid form."""
    rng = np.random.default_rng(seed)
    items, length = int(rng.integers(6, 9)), int(rng.integers(2, 5))

    def groups(chance):
        return [rng.choice(items, 2, replace=False) for _ in range(2) if rng.random() < chance]

    weights = np.vstack([rng.normal(size=items), rng.integers(0, 2, items)])
    middle = weights[0].mean() * length
    rules = {"enemies": groups(0.4), "bundles": groups(0.15), "excluded": rng.choice(items, rng.integers(2))}
    if rng.random() < 0.25:
        rules["anchors"] = [rng.integers(items)]
    if rng.random() < 0.3 and stimuli:
        rules["stimuli"] = Stimuli(rng.integers(-1, 3, items), rng.integers(1, 3), 3, Rows(np.ones(3), 1, 2))
    if rng.random() < 0.25:
        rules["earlier"] = [[*rng.choice(items, 3, replace=False), -1]]
    rows = Rows(weights, [middle - rng.uniform(0.2, 1.2), 1], [middle + rng.uniform(0.2, 1.2), np.inf])
    return Problem(length, int(rng.integers(min(length, 3))), rows, **rules)


def is_valid(problem, form):
    held = set(map(int, form))

    def meets(rows, columns):
        sums = [sum(weights[column] for column in columns) for weights in rows.weights]
        return all(
            low - 1e-9 <= total <= high + 1e-9 for low, total, high in zip(rows.lower, sums, rows.upper, strict=True)
        )

    if stimuli := problem.stimuli:
        taken = Counter(int(stimuli.of_item[item]) for item in held if stimuli.of_item[item] >= 0)
        if not meets(stimuli.rows, taken):
            return False
        if any(not stimuli.min_items[each] <= number <= stimuli.max_items[each] for each, number in taken.items()):
            return False
    return (
        len(held) == problem.length
        and meets(problem.rows, held)
        and held >= set(problem.anchors)
        and not held & set(problem.excluded)
        and all(len(held & set(group)) <= 1 for group in problem.enemies)
        and all(len(held & set(group)) in (0, len(group)) for group in problem.bundles)
        and all(fit(problem, held, earlier) for earlier in problem.earlier.tolist())
    )


def fit(problem, first, second):
    return len(set(first) & set(second)) <= min(problem.max_overlap, problem.length - 1)


def is_pool(problem, forms):
    forms = np.asarray(forms).tolist()
    return all(is_valid(problem, form) for form in forms) and all(fit(problem, *two) for two in combinations(forms, 2))


def valid_forms(problem):
    return [form for form in combinations(range(problem.items), problem.length) if is_valid(problem, form)]


def largest_pool(problem):
    forms = valid_forms(problem)
    fitting = {form: {other for other in forms if fit(problem, form, other)} for form in forms}

    def extend(size, candidates, best):
        while size + len(candidates) > best and candidates:
            best = extend(size + 1, fitting[candidates.pop()] & candidates, best)
        return max(size, best)

    return extend(0, set(forms), 0)


def after_checks(checks, forms=None):
    """Stops once the method has asked so often, which needs no clock. Asking while it compiles does not count."""
    asked = count()
    return Stop(forms=forms, requested=lambda: not search_clock.is_paused and next(asked) >= checks)


def peak_exposure(problem, forms):
    return np.bincount(forms.ravel(), minlength=problem.items)[~problem.is_anchor].max() / len(forms)
