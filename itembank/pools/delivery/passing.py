"""The chance of passing under a scoring policy: for a borderline candidate on each form, and for a whole population."""

from contextlib import suppress

import numpy as np

from itembank.irt import Floats
from itembank.pools.cut_scores import CutScoreError
from itembank.pools.delivery.scoring import Scorer, entries_of
from itembank.pools.fairness_records import Forecast, FormAtTheMark, PassMark
from itembank.pools.policy import ABILITY, RAW
from itembank.scoring.curves import Integers
from itembank.scoring.grids import Prior
from itembank.scoring.raw_scores import score_moments
from itembank.scoring.reliability import classification, model_reliability, normal_cells, simulated_scores
from itembank.scoring.tables import chances_of_reaching

# A form's exact chances cost the square of its length. This many cells take about a second.
TABLE_CELLS, FEWEST_TABLES = 4_000_000, 50
# Where the ability decides, chances are found by simulating so many candidates: on one form, and at each ability.
SIMULATED_ON_A_FORM, SIMULATED_AT_AN_ABILITY = 10_000, 100
# A population's figures vary little from form to form.
FORMS_FOR_A_POPULATION = 12


def evenly(count: int, most: int) -> Integers:
    """Up to `most` places among `count`, from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def at_the_mark(
    scorer: Scorer, mark: float, forms: Integers, numbers: Integers, *, with_forecast: bool = True
) -> PassMark:
    """A form is the harder, the less a candidate at the mark can expect to score on it."""
    of_items, expected = scorer.expected_at(mark), np.zeros(len(forms))
    for items in forms.T:
        expected += of_items[items]
    average, hardest, easiest = np.abs(expected - expected.mean()).argmin(), expected.argmin(), expected.argmax()
    own: list[int | None]
    if scorer.policy.decide == ABILITY:
        chosen = np.unique([hardest, easiest])
        own, common = [None] * len(chosen), None
        chances = [_simulated(scorer, forms[[form]], np.array([mark]), SIMULATED_ON_A_FORM)[0] for form in chosen]
        by_own = by_common = np.round(chances, 2)
    else:
        sample = np.argsort(expected)[evenly(len(forms), max(FEWEST_TABLES, TABLE_CELLS // forms.shape[1] ** 2))]
        chosen = np.union1d(sample, [average, hardest, easiest])
        own = scorer.raw_cuts(forms[chosen])
        common = own[np.searchsorted(chosen, average)]
        by_own, by_common = (_reaching(scorer, forms[chosen], cuts, mark).round(4) for cuts in (own, common))

    def described(form: np.intp) -> FormAtTheMark:
        place = np.searchsorted(chosen, form)
        return FormAtTheMark(
            form=int(numbers[form]),
            expected_score=round(float(expected[form]), 3),
            raw_mark=own[place],
            chance_by_common_mark=float(by_common[place]),
            chance_by_own_mark=float(by_own[place]),
        )

    figures = PassMark(
        theta=mark,
        common_raw_mark=common,
        hardest=described(hardest),
        easiest=described(easiest),
        chances_by_own_marks=[float(by_own.min()), float(by_own.max())],
        forms_with_own_marks=len(chosen),
        forms_compared=len(forms),
        policy=scorer.policy.stamp,
    )
    # An earlier release accepted any number as a cut score.
    with suppress(CutScoreError):
        if with_forecast:
            figures["forecast"] = forecast(scorer, mark, forms, scorer.policy.prior)
    return figures


def forecast(scorer: Scorer, mark: float, forms: Integers, population: Prior) -> Forecast:
    """For candidates whose abilities have this distribution, each on a random one of the forms."""
    forms = forms[evenly(len(forms), FORMS_FOR_A_POPULATION)]
    thetas, weights = normal_cells(population.mean, population.sd, mark)
    if scorer.policy.decide == RAW:
        chances = _reaching(scorer, forms, scorer.raw_cuts(forms), thetas).mean(axis=0)
    else:
        chances = _simulated(scorer, forms, thetas, SIMULATED_AT_AN_ABILITY)
    found = classification(chances, thetas, weights, mark)
    return Forecast(
        mean=population.mean,
        sd=population.sd,
        reliability=round(model_reliability(*raw_moments(scorer, forms, thetas), weights), 4),
        pass_rate=round(found.pass_rate, 4),
        consistency=round(found.consistency, 4),
        accuracy=round(found.accuracy, 4),
    )


def raw_moments(scorer: Scorer, forms: Integers, thetas: Floats) -> tuple[Floats, Floats]:
    """At each ability, the expected raw score and its error variance, as means over the forms."""
    places = scorer.counting(forms, scorer.counts & ~scorer.is_credited)
    used, counts = np.unique(places[places >= 0], return_counts=True)
    means, variances = score_moments([scorer.items[place] for place in used.tolist()], thetas, scorer.scale)
    return counts @ means / len(forms) + _credit(scorer, forms).mean(), counts @ variances / len(forms)


def _credit(scorer: Scorer, forms: Integers) -> Integers:
    return (scorer.tops * scorer.is_credited)[forms].sum(axis=1)


def _reaching(scorer: Scorer, forms: Integers, cuts: list[int | None] | int | None, theta: float | Floats) -> Floats:
    places = scorer.counting(forms, scorer.counts & ~scorer.is_credited)
    return chances_of_reaching(scorer.items, places, np.array(cuts) - _credit(scorer, forms), theta, scorer.scale)


def _simulated(scorer: Scorer, forms: Integers, thetas: Floats, each: int) -> Floats:
    """The share that passes at each ability. The seed is fixed, so the figures are the same each time."""
    points = np.repeat(np.arange(len(thetas)), each)
    sat = forms[np.arange(len(points)) % len(forms)]
    places, rng = scorer.places[sat], np.random.default_rng(0)
    scores = simulated_scores(scorer.items, places.clip(0), points[:, None], thetas, scorer.scale, rng)
    return np.bincount(points, scorer.passes(entries_of(sat, scores), len(sat))) / each


def passing_sentence(mark: PassMark, forms: int) -> str:
    hardest, easiest, common = mark["hardest"], mark["easiest"], mark["common_raw_mark"]
    rule = "Since the ability estimate decides" if common is None else f"With a raw cut score of {common}"
    text = (
        f"{rule}, a candidate at the cut score (ability {mark['theta']:g}) "
        f"has a {hardest['chance_by_common_mark']:.0%} chance of passing"
    )
    if forms == 1:
        return f"{text}."
    compared = mark.get("forms_compared", forms)
    text += (
        f" on the hardest {'form' if compared == forms else f'of a sample of {compared:,} forms'} (no. "
        f"{hardest['form']}) and {easiest['chance_by_common_mark']:.0%} on the easiest (no. {easiest['form']})."
    )
    if common is None:
        return text
    (low, high), counted = mark["chances_by_own_marks"], mark["forms_with_own_marks"]
    among = "all forms" if counted == forms else f"a sample of {counted:,} forms"
    return (
        f"{text} With each form's own raw cut score ({hardest['raw_mark']} and "
        f"{easiest['raw_mark']}), the chances are {hardest['chance_by_own_mark']:.0%} and "
        f"{easiest['chance_by_own_mark']:.0%}. Raw cut scores are whole numbers, and over {among} they give chances "
        f"from {low:.0%} to {high:.0%}."
    )
