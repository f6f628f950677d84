"""The abilities at which curves are worked out. They depend on the items that could be given, never on the answers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from itembank import irt
from itembank.errors import UserError
from itembank.irt import Floats, Parameters
from itembank.scoring.curves import chances_of

# A posterior counts as nothing where its log is this far below its peak: six standard deviations of a normal.
NEGLIGIBLE_LOG = 18
# Where the ends of the grid are looked for, in standard deviations of the prior.
SCOUTED = np.concatenate([np.arange(-40, -10, 2), np.arange(-10, 10, 0.5), np.arange(10, 41, 2)])
# A sum over a grid is right to four decimals with steps of this many posterior SDs, or units of an item's logit.
STEP_IN_DEVIATIONS, STEP_IN_LOGITS = 1.3, 1.5
# Finding a peak between two points takes finer steps than summing does.
MODE_STEP_IN_LOGITS, LONGEST_MODE_STEP = 0.8, 0.2
MOST_POINTS = 4000
# Slopes count up to this, so that one item with a slipped decimal point does not make every grid far longer.
STEEPEST = 4 * irt.GREATEST_SLOPE
# ML and WLE are sought within this of 0, and within the second of all but the few easiest and hardest items.
USUAL_LIMIT, BEYOND_THE_ITEMS, FEW = 6, 3, 0.05


@dataclass(frozen=True)
class Prior:
    mean: float = 0.0
    sd: float = 1.0

    def __post_init__(self) -> None:
        if not (abs(self.mean) <= 1000 and 0.001 <= self.sd <= 1000):
            raise UserError("A prior needs a mean from -1000 to 1000, and a standard deviation from 0.001 to 1000.")

    def log_density(self, thetas: Floats) -> Floats:
        """But for a constant."""
        return -0.5 * ((thetas - self.mean) / self.sd) ** 2


def posterior_grid(items: Sequence[Parameters], length: int, scale: float, prior: Prior) -> Floats:
    """Wide and fine enough for the posterior of any answers to any `length` of the items."""
    low, high = posterior_limits(items, length, scale, prior)
    places = np.quantile([item.difficulty for item in items], np.linspace(0, 1, 21))
    information = np.minimum(irt.information(items, places, scale=scale), STEEPEST**2 / 4)
    most = np.sort(information, axis=1)[:, -length:].sum(axis=1).max()
    narrowest = 1 / math.sqrt(most + prior.sd**-2)
    step = min(prior.sd / 2, STEP_IN_DEVIATIONS * narrowest, STEP_IN_LOGITS / _steepest(items, scale))
    if (high - low) / step > MOST_POINTS:
        raise UserError(
            f"A prior standard deviation of {prior.sd:g} is too wide for these items. Narrow it, or use ml or wle."
        )
    return _grid(low, high, step)


def posterior_limits(items: Sequence[Parameters], length: int, scale: float, prior: Prior) -> tuple[float, float]:
    """No posterior lies below that of a zero on the easiest items, or above that of full marks on the hardest."""
    thetas = prior.mean + prior.sd * SCOUTED
    chances = chances_of(items, thetas, scale)
    logs, kept = chances.logs, []
    for rows in (chances.first_rows[:-1], chances.first_rows[1:] - 1):
        # Over each stretch, the items whose chances change the most.
        changes = np.diff(logs[rows], axis=1)
        strongest = np.sort(np.abs(changes), axis=0)[-length:].sum(axis=0) * np.sign(changes.sum(axis=0))
        posterior = prior.log_density(thetas) + np.append(0, np.cumsum(strongest))
        kept += np.flatnonzero(posterior > posterior.max() - NEGLIGIBLE_LOG).tolist()
    return float(thetas[max(0, min(kept) - 1)]), float(thetas[min(len(thetas) - 1, max(kept) + 1)])


def likelihood_limits(items: Sequence[Parameters]) -> tuple[float, float]:
    easy, middle, hard = np.quantile([item.difficulty for item in items], [FEW, 0.5, 1 - FEW])
    easy, hard = max(easy, middle - irt.GREATEST_DIFFICULTY), min(hard, middle + irt.GREATEST_DIFFICULTY)
    return min(-USUAL_LIMIT, math.floor(easy - BEYOND_THE_ITEMS)), max(USUAL_LIMIT, math.ceil(hard + BEYOND_THE_ITEMS))


def mode_grid(items: Sequence[Parameters], scale: float, low: float, high: float) -> Floats:
    # Where its steps are close or reversed, a partial credit item goes from no points to all of them in one rise.
    slope = scale * max(item.slope * (1 if item.model == "GRM" else item.max_score) for item in items)
    step = min(LONGEST_MODE_STEP, MODE_STEP_IN_LOGITS / min(STEEPEST, slope), (high - low) / 20)
    return _grid(low, high, max(step, (high - low) / MOST_POINTS))


def _steepest(items: Sequence[Parameters], scale: float) -> float:
    return min(STEEPEST, scale * max(item.slope for item in items))


def _grid(low: float, high: float, step: float) -> Floats:
    return np.linspace(low, high, 1 + math.ceil((high - low) / step))
