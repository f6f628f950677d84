"""About how many forms a run can find, from the chance that two random forms share too many items.

It is an estimate from the items' target shares, and proves nothing. docs/auto.md says how well it has held.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from assembly.engine import least_peak, target_shares, without_impossible_items
from assembly.engine.problem import Floats, Problem
from itembank.formatting import number

LIKELY, UNCERTAIN, UNLIKELY = "likely", "uncertain", "unlikely"
# A pool grows until a random form conflicts with from so few to so many of its forms.
FEWEST_CONFLICTS, MOST_CONFLICTS = 12, 600
# The shares of two upper bounds that a run usually reaches: that on a packing, and that from the mean overlap.
OF_A_PACKING, OF_THE_MEAN_OVERLAP, OF_DISJOINT_FORMS = 0.05, 0.4, 0.85
# Forms of whole stimuli are harder to repair, so a run is sure of only this share as many.
WITH_STIMULI = 0.3
# A crowded run lets exposure rise to this many times the least.
HEADROOM = 2.5
# Beyond this, a figure would only be "more than anyone needs".
LARGEST = 10_000_000
# In a larger bank, the items' shares take too long, and even ones are assumed.
MOST_ITEMS_FOR_SHARES = 10_000


@dataclass(frozen=True)
class PoolSize:
    # A run is likely to find the first number of forms, given time, and unlikely to find more than the second.
    likely: int
    most: int

    def verdict(self, forms: int) -> str:
        return LIKELY if forms <= self.likely else UNCERTAIN if forms <= self.most else UNLIKELY

    def in_words(self, forms: int | None) -> str:
        figures = {"forms": number(forms), "likely": number(self.likely), "most": number(self.most)}
        sentences = [_("A run is likely to find at least %(likely)s forms, and unlikely to find more than %(most)s.")]
        if self.most >= LARGEST:
            sentences = [_("A run is likely to find at least %(likely)s forms.")]
        verdicts = {
            LIKELY: _("The %(forms)s forms asked for are likely to fit."),
            UNCERTAIN: _("The %(forms)s forms asked for may not fit."),
            UNLIKELY: _("The %(forms)s forms asked for are unlikely to fit."),
        }
        if forms and forms > 1:
            sentences.insert(0, verdicts[self.verdict(forms)])
            if self.verdict(forms) != LIKELY:
                sentences.append(_("A higher overlap limit helps most. More items or wider bounds help too."))
        return " ".join(sentences) % figures


def pool_size(problem: Problem, taken: int = 0) -> PoolSize | None:
    """`taken` counts the forms of earlier pools. None if no form exists."""
    problem = without_impossible_items(problem)
    if not (least := least_peak(problem)):
        return None
    is_free, limit = problem.usable & ~problem.is_anchor, problem.overlap_limit - len(problem.anchors)
    if problem.items > MOST_ITEMS_FOR_SHARES and problem.stimuli is None:
        shares = np.where(is_free & (np.cumsum(is_free) <= (problem.length - len(problem.anchors)) / least), least, 0)
    else:
        shares = target_shares(problem, least, HEADROOM)
        shares[: problem.items] *= is_free
    likely, most = _range(problem, shares, limit, 1 / least) if limit >= 0 and shares.any() else (1, 1)
    likely *= 1 if problem.stimuli is None else WITH_STIMULI
    likely, most = (min(max(value + 1e-6 - taken, not taken), LARGEST) for value in (min(likely, most), most))
    return PoolSize(_to_two_digits(int(likely), math.floor), _to_two_digits(int(most), math.ceil))


def _to_two_digits(count: int, rounding: Callable[[float], int]) -> int:
    unit = 10 ** max(len(str(count)) - 2, 0)
    return unit * rounding(count / unit)


def _range(problem: Problem, shares: Floats, limit: int, disjoint: float) -> tuple[float, float]:
    if not limit:
        return OF_DISJOINT_FORMS * disjoint, disjoint
    chances, of_items = _overlap_chances(problem, shares), shares[: problem.items]
    conflict, length, mean = (
        max(float(chances[limit + 1 :].sum()), 1e-300),
        float(of_items.sum()),
        float(of_items @ of_items),
    )
    # No two forms hold the same set of one item more than the limit. Uneven exposure allows somewhat more.
    sets = [_log_choose(shared, limit + 1) for shared in range(len(chances))]
    packing = 1 / max(float(chances @ np.exp(np.array(sets) - sets[-1])), 1e-300)
    likely, most = min(FEWEST_CONFLICTS / conflict, OF_A_PACKING * packing), min(MOST_CONFLICTS / conflict, 2 * packing)
    if mean > limit:
        # Johnson's bound: two forms of a large pool would share more than the limit on average.
        johnson = (length - limit) / (mean - limit)
        likely, most = min(likely, OF_THE_MEAN_OVERLAP * johnson), min(most, johnson)
    return max(likely, OF_DISJOINT_FORMS * disjoint), max(most, disjoint)


def _overlap_chances(problem: Problem, shares: Floats) -> Floats:
    """That two random forms share 0, 1, 2... items, up to all that are not anchors."""
    size, of_items = problem.length - len(problem.anchors) + 1, shares[: problem.items]
    if problem.stimuli is None:
        return _in_common(of_items, size)
    stimulus_of, of_stimuli = problem.stimuli.of_item, shares[problem.items :]
    # The items in common from one stimulus that both forms hold.
    within = np.zeros(size)
    for stimulus in np.flatnonzero(of_stimuli > 1e-9).tolist():
        given = np.minimum(of_items[stimulus_of == stimulus] / of_stimuli[stimulus], 1)
        within += of_stimuli[stimulus] ** 2 * _in_common(given, size)
    chances, so_far = np.zeros(size), _in_common(of_items[stimulus_of < 0], size)
    for chance in _in_common(of_stimuli, size).tolist():
        chances += chance * so_far
        so_far = np.convolve(so_far, within / max(within.sum(), 1e-300))[:size]
    return chances / chances.sum()


def _in_common(shares: Floats, size: int) -> Floats:
    """Hypergeometric, as if so many equally used items had the same mean overlap."""
    if not (taken := min(round(float(shares.sum())), size - 1)):
        return np.eye(1, size)[0]
    among = max(taken, taken**2 / float(shares @ shares))
    logs = [_log_choose(taken, n) + _log_choose(among - taken, taken - n) for n in range(size)]
    chances = np.exp(np.array(logs) - max(logs))
    return chances / chances.sum()


def _log_choose(n: float, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1) if 0 <= k < n + 1 - 1e-9 else -math.inf
