"""The rules favour some of the items in the slots. Passing over codewords that hold them evens out exposure."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import kernel
from assembly.engine.problem import Floats, Forms
from assembly.engine.reed_solomon.tuning import THINNING

# An exposure that no item can reach.
NO_CAP = 2.0


def kept_share(exposures: Floats, peak: float) -> float:
    """Estimates the share of codewords left once no item is above `peak`. `exposures` has a row for each slot."""
    kept = np.ones(len(exposures))
    for _ in range(THINNING.share_steps):
        kept = np.minimum(exposures, peak * kept[:, None]).sum(axis=1)
    return float(kept.prod()) if peak * (exposures > 0).sum(axis=1).min() >= 1 else 0.0


def least_peak(exposures: Floats, needed: float) -> float:
    """The lowest peak that leaves so large a share of the codewords."""
    low, high = 0.0, float(exposures.max())
    for _ in range(THINNING.peak_steps):
        middle = (low + high) / 2
        low, high = (low, middle) if kept_share(exposures, middle) >= needed else (middle, high)
    return high


@kernel(fastmath=True)
def thin(forms: Forms, uses: Floats, size: int, share: float, cap: float, target: int) -> int:
    """Move the forms to keep to the front, and count them. An item's price is how far it is ahead of `share`."""
    kept, threshold, refreshed = 0, 0.0, -THINNING.forms_between_averages
    for row in range(len(forms)):
        due = share * (size + kept)
        if kept >= refreshed + THINNING.forms_between_averages:
            threshold, refreshed = THINNING.tolerated_uses, kept
            for item in range(len(uses)):
                threshold += share * max(uses[item] - due, 0.0)
        price = most = 0.0
        for item in forms[row]:
            price += max(uses[np.uint32(item)] - due, 0.0)
            most = max(most, uses[np.uint32(item)])
        allowed = min(max(cap * (size + kept), due + THINNING.young_pool_uses), cap * target * (1 - 1e-12))
        if price < threshold and most + 1 <= allowed and size + kept < target:
            for place in range(forms.shape[1]):
                forms[kept, place] = forms[row, place]
                uses[np.uint32(forms[row, place])] += 1
            kept += 1
    return kept


def countable_uses(uses: NDArray[np.int64], is_anchor: NDArray[np.bool_]) -> Floats:
    """Anchors are exempt, so they start too far behind ever to count."""
    return np.where(is_anchor, -1e15, uses)
