"""Which items to flag. A flag needs a difference that is large enough to matter, and too large for chance.

Each kind of test is made on all items at once, and the false discovery rate is controlled over them all.
"""

import math
from typing import NamedTuple

import numpy as np

from itembank.analysis.sums import SittingSums, ratio
from itembank.irt import Floats
from itembank.kinds import SINGLE
from itembank.responses.sheets import OMITTED, Numbers

KEY, EASIER, HARDER, WEAK = "key", "easier", "harder", "weak"
FALSE_DISCOVERY_RATE = 0.05
# The rate for keys that are found by the item's curve, since missing one does more harm than checking one.
FALSE_KEY_RATE, LEAST_RATIO, PREVALENCE_ROUNDS = 0.1, 3, 30
# In log-likelihood: how much less likely beforehand it is that an item has changed in level, or is flat.
SHIFT_PENALTY, FLAT_PENALTY = 4, 7
# An item with fewer responses is not tested, nor an answer that fewer candidates gave.
FEWEST_RESPONSES, FEWEST_ANSWERS = 30, 10
# The least differences that matter: in mean score, as a share of the top score; and between two correlations.
SCORE_DIFFERENCE, CORRELATION_DIFFERENCE = 0.1, 0.1
# An item is weak below the first item-rest correlation. Without parameters, it is tested against the second.
WEAK_CORRELATION, USUAL_CORRELATION = 0.1, 0.2
# "Lately" is each of these shares of the periods, counted from the last.
RECENT_SHARES = (0.1, 0.2, 0.3, 0.5)


class Flags(NamedTuple):
    """Each has an entry for each item."""

    key: Numbers
    easier: Numbers
    harder: Numbers
    weak: Numbers
    # With a wrong key: the number of the answer that seems right, or 0.
    likely_answer: Numbers
    # If only the latest responses are easier or harder: the period with which they begin. Otherwise 0.
    since: Numbers

    def of(self, item: int) -> list[str]:
        return [name for name in (KEY, EASIER, HARDER, WEAK) if getattr(self, name)[item]]

    @property
    def misfit(self) -> Numbers:
        """Whether the responses to each item would mislead an estimate of ability."""
        return self.key | self.easier | self.harder


def flags_of(sums: SittingSums, tops: Numbers) -> Flags:
    is_tested = sums.items["n"] >= FEWEST_RESPONSES
    is_tested[-1] = False
    by_correlation, by_curve, likely_answer = _wrong_keys(sums, is_tested)
    key, (chances, change, since) = by_correlation | by_curve, _drift(sums, tops)
    # A wrong key explains the rest. But where only the curve points to one, a hard item may have leaked instead.
    drifted = discoveries(chances, is_tested & ~by_correlation & (~key | (change > 0)))
    weak = discoveries(_weakness(sums), is_tested & ~key)
    return Flags(key, drifted & (change > 0), drifted & (change < 0), weak, likely_answer * key, since * drifted)


def discoveries(chances: Floats, is_tested: Numbers) -> Numbers:
    """By the method of Benjamini and Hochberg (1995)."""
    rising = np.sort(chances[is_tested])
    passing = rising[rising <= FALSE_DISCOVERY_RATE * np.arange(1, len(rising) + 1) / max(len(rising), 1)]
    return is_tested & (chances <= passing.max(initial=-1))


def _chance(z: Floats, is_large: Numbers) -> Floats:
    """Of a standard normal value above z. It is 1 where the difference is too small to matter."""
    found, places = np.ones(len(z)), np.flatnonzero(is_large & ~np.isnan(z))
    found[places] = [math.erfc(value / math.sqrt(2)) / 2 for value in z[places].tolist()]
    return found


def _wrong_keys(sums: SittingSums, is_tested: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """The items that correlations point to, those that their curves point to, and the answer that seems right."""
    sitting, items, answers = sums.sitting, sums.item_of_answer, sums.answers
    is_wrong = (answers["score"] == 0) & np.array([answer.text != OMITTED for answer in sitting.known_answers])
    is_rival = is_wrong & (answers["n"] >= FEWEST_ANSWERS)
    rivals, lead = sums.over_answers(is_rival), sums.answer_rest - np.nan_to_num(sums.item_rest)[items]
    z = sums.answer_rest * np.sqrt(sums.over_answers(answers["n"]))
    of_answers = np.where(is_rival, rivals * _chance(z, lead >= CORRELATION_DIFFERENCE), 1)
    is_keyed = np.array([*(not key.kind.is_marked_by_hand for key in sitting.keys), False])
    is_reversed = is_keyed & (sums.item_rest <= -CORRELATION_DIFFERENCE)
    chances = _chance(-sums.item_rest * np.sqrt(sums.items["n"]), is_reversed)
    np.minimum.at(chances, items, of_answers)
    ratios = np.where(is_rival & (lead > 0), _ratios_as_key(sums), 0) / np.maximum(rivals, 1)
    by_curve = _likely(np.bincount(items, ratios, len(chances)).astype(np.float64), is_tested)
    # The answer with the most evidence is written last.
    evidence, likely = np.maximum(ratios, 1 / np.maximum(of_answers, 1e-300)), np.zeros(len(chances), dtype=np.intp)
    for answer in sorted(np.flatnonzero(evidence > 1).tolist(), key=evidence.__getitem__):
        likely[items[answer]] = answer
    return discoveries(chances, is_tested), by_curve, likely


def _ratios_as_key(sums: SittingSums) -> Floats:
    """For each option, the likelihood ratio of its following the item's curve to the key doing so.

    Under either, the other options share the wrong answers in any fixed proportions. It finds the wrong key of a hard
    item, where few candidates know the answer and all correlations are low.
    """
    answers, is_key = sums.answers, sums.answers["score"] > 0
    total, if_all_wrong = sums.over_answers(answers["n"]), sums.over_answers(answers["log_wrong"])
    keyed, key_log_odds = (sums.over_answers(answers[name] * is_key) for name in ("n", "log_odds"))

    def gain(count: Floats, log_odds: Floats) -> Floats:
        """In log-likelihood, over an option that is equally popular at every ability."""
        return (
            if_all_wrong
            + log_odds
            - sum(n * np.log(np.maximum(n, 1) / np.maximum(total, 1)) for n in (count, total - count))
        )

    # The key may also follow its curve at another level, as after a leak, or follow none, as in a weak item.
    shifted = np.nan_to_num(_deviances(sums, 0, np.ones(len(sums.item_rest)))[0] / 2 - SHIFT_PENALTY).clip(0)
    as_stored = np.maximum(gain(keyed, key_log_odds) + shifted[sums.item_of_answer], -FLAT_PENALTY)
    is_single = np.array([*(key.kind is SINGLE and key.top == 1 for key in sums.sitting.keys), False])
    applies = is_single[sums.item_of_answer] & (sums.over_answers(is_key) <= 1)
    return applies * np.nan_to_num(np.exp(np.minimum(gain(answers["n"], answers["log_odds"]) - as_stored, 600)))


def _likely(ratios: Floats, is_tested: Numbers) -> Numbers:
    """From likelihood ratios: the most items of which the expected share of false flags is small enough.

    How common wrong keys are is estimated from the ratios, so a sound bank needs stronger evidence.
    """
    share, tested = 0.01, ratios[is_tested]
    for _ in range(PREVALENCE_ROUNDS):
        share = min((1 + (share * tested / (share * tested + 1 - share)).sum()) / (len(tested) + 100), 0.5)
    doubts = (1 - share) / (share * ratios + 1 - share)
    rising = np.sort(doubts[is_tested])
    passing = rising[np.cumsum(rising) <= FALSE_KEY_RATE * np.arange(1, len(rising) + 1)]
    return is_tested & (doubts <= passing.max(initial=-1)) & (ratios >= LEAST_RATIO)


def _deviances(sums: SittingSums, first: int, tops: Numbers) -> tuple[Floats, Floats]:
    """From that period on: how badly each item's mean score fits, and by what share of its top score.

    It is the deviance of a binomial count with the same variance. A plain z overstates it for very easy items.
    """
    n, score, expected, variance = (
        sums.items.parts(name)[:, first:].sum(axis=1) for name in ("n", "score", "expected", "variance")
    )
    # It may explain a difference, but must never make one.
    score = np.clip(score - sums.from_abilities(first), np.fmin(score, expected), np.fmax(score, expected))
    seen, predicted = (np.clip(ratio(total, n * tops), 1e-9, 1 - 1e-9) for total in (score, expected))
    trials = ratio(predicted * (1 - predicted) * (n * tops) ** 2, variance)
    deviance = 2 * trials * (seen * np.log(seen / predicted) + (1 - seen) * np.log((1 - seen) / (1 - predicted)))
    return np.maximum(deviance, 0), np.where(n >= FEWEST_RESPONSES, seen - predicted, 0)


def _drift(sums: SittingSums, tops: Numbers) -> tuple[Floats, Floats, Numbers]:
    """For each item: the chance, the change in mean score, and the first period that it is about."""
    periods = sums.sitting.periods
    firsts = np.array(sorted({0, *(periods - math.ceil(share * periods) for share in RECENT_SHARES)}))
    chances, changes = np.empty((2, len(firsts), len(tops)))
    for place, first in enumerate(firsts):
        deviances, changes[place] = _deviances(sums, first, tops)
        # Both directions are tested. The whole sitting has half of the chance allowed, and the rest is shared.
        tests = 2 * (1 if len(firsts) == 1 else 2 if first == 0 else 2 * (len(firsts) - 1))
        chances[place] = tests * _chance(np.sqrt(deviances), np.abs(changes[place]) >= SCORE_DIFFERENCE)
    best = chances.argmin(axis=0)
    return chances.min(axis=0), changes[best, np.arange(len(tops))], firsts[best]


def _weakness(sums: SittingSums) -> Floats:
    """An item that is far too hard for the candidates has a low correlation too, but its parameters predict that."""
    items, seen, predicted = sums.items, sums.item_rest, sums.expected_item_rest
    rest = items.mean("rest")
    residual = items["score_rest"] - items["expected_rest"] - rest * (items["score"] - items["expected"])
    variance = items["variance_rest_rest"] - 2 * rest * items["variance_rest"] + rest**2 * items["variance"]
    is_low = seen < WEAK_CORRELATION
    return np.where(
        np.isnan(predicted),
        _chance((USUAL_CORRELATION - seen) * np.sqrt(items["n"]), is_low),
        _chance(ratio(-residual, np.sqrt(np.abs(variance))), is_low & (predicted - seen >= CORRELATION_DIFFERENCE)),
    )
