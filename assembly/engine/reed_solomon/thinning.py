"""The rules favour some of a code's items. Passing over words that hold them evens out exposure."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import kernel
from assembly.engine.problem import Floats, Forms

# How many uses, summed over its items, a word may be further ahead of their share than the average word is.
TOLERATED = 6.0


def kept_share(exposures: Floats, peak: float) -> float:
    """Estimates the share of words left once no item is above `peak`. `exposures` has a row for each slot."""
    kept = np.ones(len(exposures))
    for _ in range(60):
        kept = np.minimum(exposures, peak * kept[:, None]).sum(axis=1)
    return float(kept.prod()) if peak * (exposures > 0).sum(axis=1).min() >= 1 else 0.0


def least_peak(exposures: Floats, needed: float) -> float:
    """The lowest peak that leaves so large a share of the words."""
    low, high = 0.0, float(exposures.max())
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (low, middle) if kept_share(exposures, middle) >= needed else (middle, high)
    return high


@kernel(fastmath=True)
def thin(forms: Forms, uses: Floats, size: int, share: float, cap: float, target: int) -> int:
    """Move the forms to keep to the front, and count them. An item's price is how far it is ahead of `share`."""
    kept, threshold, refreshed = 0, 0.0, -8
    for row in range(len(forms)):
        due = share * (size + kept)
        if kept >= refreshed + 8:
            threshold, refreshed = TOLERATED, kept
            for item in range(len(uses)):
                threshold += share * max(uses[item] - due, 0.0)
        price = most = 0.0
        for item in forms[row]:
            price += max(uses[np.uint32(item)] - due, 0.0)
            most = max(most, uses[np.uint32(item)])
        # A young pool cannot keep the cap, and needs a little room to grow until it can.
        allowed = min(max(cap * (size + kept), due + 3), cap * target * (1 - 1e-12))
        if price < threshold and most + 1 <= allowed and size + kept < target:
            for place in range(forms.shape[1]):
                forms[kept, place] = forms[row, place]
                uses[np.uint32(forms[row, place])] += 1
            kept += 1
    return kept


def countable_uses(uses: NDArray[np.int64], is_anchor: NDArray[np.bool_]) -> Floats:
    """Anchors are exempt, so they start too far behind ever to count."""
    return np.where(is_anchor, -1e15, uses)
