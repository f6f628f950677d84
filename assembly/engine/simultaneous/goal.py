"""An objective as the search sees it: a loss to lower, and what each row should aim at."""

from typing import NamedTuple

import numpy as np

from assembly.engine.problem import Floats, Likeness, Objective, Problem
from assembly.engine.programs.pool import loss_limits
from assembly.engine.simultaneous.annealing import Aim

# Forms aim at this share of the gap that they may have, so that they end within it.
GAP_AIMED_AT = 0.7
# Information below this is as good as none, and a share of it would be no unit to measure in.
LEAST_LEVEL = 1e-3


class Standing(NamedTuple):
    """Lower is better, and the first counts before the second."""

    # By how much the forms are less alike than they must be.
    excess_gap: float
    loss: float


class Goal:
    def __init__(self, problem: Problem) -> None:
        nothing = np.empty((0, problem.items))
        self.objective = objective = problem.objective or Objective("minimax", nothing, np.empty(0))
        self.likeness = objective.likeness or Likeness(nothing, np.empty(0), np.empty(0))
        self.lower, self.upper = loss_limits(objective)
        self.rows = np.vstack([objective.weights, self.likeness.weights])
        # How many of `rows` are the objective's own.
        self.own = len(objective.weights)

    def standing(self, sums: Floats) -> Standing:
        """`sums` has a line for each form, and a column for each of `rows`."""
        own, gap = sums[:, : self.own], float(self.likeness.gap(sums[:, self.own :]))
        if not self.own:
            return Standing(0.0, gap)
        loss = float(np.maximum(self.lower - own, own - self.upper).max())
        return Standing(max(0.0, gap - self.objective.largest_gap), loss)

    def value(self, loss: float) -> float:
        return -loss if self.objective.kind == "maximin" else loss

    def units(self, centre: Floats) -> Floats:
        """What counts as a difference of 1 in each row, about a form with these sums."""
        relative, levels = self.likeness.relative, np.maximum(centre[self.own :], LEAST_LEVEL)
        return np.append(np.ones(self.own), np.where(relative > 0, levels / np.where(relative > 0, relative, 1), 1))

    def aim(self, sums: Floats, least_loss: float, likeness_weight: float) -> Aim:
        """The objective's rows aim at the best possible loss, and the others at the mean form."""
        centre = sums.mean(axis=0)
        centre[self.own :] = np.maximum(centre[self.own :], self.likeness.floors)
        units = self.units(centre)
        room = units[self.own :] * GAP_AIMED_AT * self.objective.largest_gap / 2
        return Aim(
            np.append(self.lower - least_loss, centre[self.own :] - room),
            np.append(self.upper + least_loss, centre[self.own :] + room),
            np.append(np.ones(self.own), likeness_weight / units[self.own :]),
        )
