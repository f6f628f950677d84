"""A genetic algorithm over selections of items, after Sun et al. (2008)."""

import numpy as np

from assembly.engine.baselines.target import Selections, Target
from assembly.engine.cliques.builder import PoolBuilder
from assembly.engine.problem import Forms, Problem
from assembly.engine.running.control import Control, StopReason
from assembly.engine.running.methods import GaParameters


def run(problem: Problem, start: Forms, control: Control, parameters: GaParameters) -> tuple[Forms, StopReason]:
    builder, target, rng = PoolBuilder(problem, start, control), Target(problem), control.rng
    work = 200_000 + parameters.population * problem.length * (150 + 5 * len(problem.rows))
    generation = 0
    while not (reason := builder.reason_to_stop("breeding", work)):
        if generation % parameters.generations == 0:
            draws = [rng.choice(target.free, target.places, replace=False) for _ in range(parameters.population)]
            population = np.array(draws)
        everyone = np.vstack([population, _children(population, target, parameters.mutation, rng)])
        population = everyone[np.argsort(target.distances(everyone), kind="stable")[: len(population)]]
        target.offer(everyone, builder)
        generation += 1
    return builder.best(), reason


def _children(parents: Selections, target: Target, mutation: float, rng: np.random.Generator) -> Selections:
    """Each takes its items at random from two parents; a mutant takes one from the whole bank first."""
    if not target.places:
        return parents
    mutations = rng.choice(target.free, (len(parents), 1))
    genes = np.hstack([mutations, parents, rng.permutation(parents)])
    # The lowest priorities are taken: a mutation (-1), then the parents' items (0 to 1), and never a repeat (3).
    priority = rng.random(genes.shape)
    priority[:, 0] = np.where(rng.random(len(parents)) < mutation, -1, 2)
    order = np.argsort(genes, axis=1, kind="stable")
    genes, priority = np.take_along_axis(genes, order, axis=1), np.take_along_axis(priority, order, axis=1)
    priority[:, 1:][genes[:, 1:] == genes[:, :-1]] = 3
    return np.take_along_axis(genes, np.argsort(priority, axis=1)[:, : target.places], axis=1)
