"""A bees algorithm in two stages, after Songmuang and Ueno (2011): build many forms, then pick the most uniform."""

import numpy as np

from assembly.engine.baselines.target import Selections, Target
from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.problem import Forms, Problem
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.methods import BaParameters

# Items that a bee weighs for each place: weighing the whole bank would leave time for few flights.
ITEMS_WEIGHED = 16
# An item's chance falls as this power of the distance from the target that it would leave.
GREED = 4


def run(problem: Problem, start: Forms, control: Control, parameters: BaParameters) -> tuple[Forms, StopReason]:
    builder, target, rng = PoolBuilder(problem, start, control), Target(problem), control.rng
    work = 200_000 + parameters.bees * problem.length * ITEMS_WEIGHED * (50 + 10 * len(problem.rows))
    built: list[Selections] = []
    while not (reason := builder.reason_to_stop("building forms", work)):
        if built:
            # Squaring sends more bees to the better forms. Each keeps half of its form.
            ranked = built[-1][np.argsort(target.distances(built[-1]), kind="stable")]
            sites = ranked[(rng.random(parameters.bees) ** 2 * len(ranked)).astype(int)]
            kept = rng.permuted(sites, axis=1)[:, : target.places // 2]
        else:
            kept = np.empty((parameters.bees, 0), dtype=np.intp)
        built.append(_complete(kept, target, rng))
        if len(built) == parameters.flights:
            target.offer(np.vstack(built), builder)
            built = []
    if built:
        target.offer(np.vstack(built), builder)
    return builder.best(), reason


def _complete(selections: Selections, target: Target, rng: np.random.Generator) -> Selections:
    """An item's chance rises as the distance from the target, for a form of that many items, falls."""
    bees, sums = np.arange(len(selections)), target.weights[selections].sum(axis=1)
    while selections.shape[1] < target.places:
        seen = rng.choice(target.free, (len(bees), ITEMS_WEIGHED))
        while (is_held := (seen[:, :, None] == selections[:, None]).any(axis=2)).all(axis=1).any():
            seen = np.where(is_held, rng.choice(target.free, seen.shape), seen)
        distance = target.distance(sums[:, None] + target.weights[seen], (selections.shape[1] + 1) / target.places)
        appeal = np.where(is_held, -np.inf, rng.gumbel(size=seen.shape) - GREED * np.log(distance + 1e-9))
        chosen = seen[bees, appeal.argmax(axis=1)]
        selections, sums = np.column_stack([selections, chosen]), sums + target.weights[chosen]
    return selections
