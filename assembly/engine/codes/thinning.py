"""The rules favour some of the items in the slots. Passing over codewords that hold them evens out exposure."""

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.problem import Floats, Forms

# The average price takes a pass over all items, so it is renewed only after this many forms.
FORMS_BETWEEN_AVERAGES = 32
# A young pool cannot keep the cap, and may be this many uses ahead until it can.
YOUNG_POOL_USES = 40
# Halvings in the search for the least peak.
PEAK_STEPS = 6
# An exposure that no item can reach.
NO_CAP = 2.0


def kept_share(sample: Forms, is_anchor: NDArray[np.bool_], peak: float) -> float:
    """The share of such codewords that is left once no item is above `peak`."""
    uses, sizes = countable_uses(np.zeros(len(is_anchor), dtype=np.int64), is_anchor), [0]
    # Two passes settle the prices, and two more measure.
    for _ in range(4):
        sizes.append(sizes[-1] + thin(sample.copy(), uses, sizes[-1], peak * sizes[-1], peak, NO_CAP, 2**62))
    return (sizes[-1] - sizes[2]) / max(1, 2 * len(sample))


def least_peak(sample: Forms, is_anchor: NDArray[np.bool_], depth: int, needed: float) -> float:
    """The lowest peak that leaves so large a share of the codewords. With no sample, it is 1."""
    uses = np.bincount(sample.ravel(), minlength=len(is_anchor))[~is_anchor]
    low, high = 0.9 / depth, float(uses.max() / len(sample)) if len(sample) else 1.0
    for _ in range(PEAK_STEPS if needed < 1 else 0):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if kept_share(sample, is_anchor, middle) >= needed else (middle, high)
    return high


def price_limit(uses: Floats, due: float, share: float) -> tuple[Floats, float]:
    """The items' prices, and a total above which `thin` is unlikely to keep a codeword for some time."""
    prices = np.maximum(uses - due, 0)
    # Twice the tolerance, since the prices soon grow stale.
    return prices, share * float(prices.sum()) + 2 * _tolerance(due)


@helper(forceinline=True)
def _tolerance(due: float) -> float:
    """The uses by which a codeword may be ahead of the average one, so that chance seldom rules it out."""
    return max(6.0, 0.001 * due)


@kernel(fastmath=True)
def thin(forms: Forms, uses: Floats, size: int, first_due: float, share: float, cap: float, target: int) -> int:
    """Move the forms to keep to the front, and count them.

    An item's price is how far its uses are ahead of its due, which grows by `share` with each form kept.
    """
    kept, threshold, refreshed = 0, 0.0, -FORMS_BETWEEN_AVERAGES
    for row in range(len(forms)):
        due = first_due + share * kept
        if kept >= refreshed + FORMS_BETWEEN_AVERAGES:
            threshold, refreshed = _tolerance(due), kept
            for item in range(len(uses)):
                threshold += share * max(uses[item] - due, 0.0)
        price = most = 0.0
        for item in forms[row]:
            price += max(uses[np.uint32(item)] - due, 0.0)
            most = max(most, uses[np.uint32(item)])
        allowed = min(max(cap * (size + kept), due + YOUNG_POOL_USES), cap * target * (1 - 1e-12))
        if price < threshold and (most + 1 <= allowed or cap > 1) and size + kept < target:
            for place in range(forms.shape[1]):
                forms[kept, place] = forms[row, place]
                uses[np.uint32(forms[row, place])] += 1
            kept += 1
    return kept


def countable_uses(uses: NDArray[np.int64], is_anchor: NDArray[np.bool_]) -> Floats:
    """Anchors are exempt, so they start too far behind ever to count."""
    return np.where(is_anchor, -1e15, uses)
