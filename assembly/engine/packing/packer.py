"""Disjoint forms: to fit one more, swap items among all the forms and the unused items until every form is valid."""

import itertools
from collections.abc import Iterator

import numpy as np

from assembly.engine.cliques.clique import Clique
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.random_numbers import new_stream
from assembly.engine.compute.work import TURN_WORK
from assembly.engine.form_rules import Rules, row_sums
from assembly.engine.packing.annealing import UNUSED, Packing, sweep
from assembly.engine.problem import Forms, Problem
from assembly.engine.search.state import BARRED, NOISE_OFFSETS

# The temperature falls from where forms trade freely to where hardly a trade is made.
HOT, COLD = 0.1, 0.001
# Sweeps in the first cooling, and the factor by which each later one is longer.
FIRST_SWEEPS, SLOWING = 30, 1.5


def can_pack(problem: Problem, rules: Rules) -> bool:
    """Rows that are not dense are only kept from breaking, so a form with none of their items must meet them."""
    sparse = slice(len(rules.dense), None)
    return (
        problem.overlap_limit == len(problem.anchors)
        and problem.stimuli is None
        and not problem.bundles
        and bool((rules.lower[sparse] <= 0).all() and (rules.upper[sparse] >= 0).all())
    )


class Packer:
    """One attempt for each thread."""

    def __init__(self, clique: Clique, rules: Rules, rng: np.random.Generator, threads: int) -> None:
        self.clique, self.rules, self.rng, self.threads = clique, rules, rng, threads
        problem = clique.problem
        taken = np.isin(np.arange(problem.items), clique.all_forms[: clique.fixed])
        self._movable = problem.usable & ~problem.is_anchor & ~taken
        self._attempts: list[tuple[Packing, Iterator[float]]] = []
        self.work = 0

    def turn(self) -> Forms | None:
        """Forms to replace the run's own, one more than it has, once they are found."""
        clique, rules = self.clique, self.rules
        if not self._attempts or len(self._attempts[0][0].forms) <= clique.own:
            packings = (self._with_one_more(clique.forms[len(clique) - clique.own :]) for _ in range(self.threads))
            self._attempts = [(packing, _schedule()) for packing in packings if packing is not None]
        sweep_work = (clique.own + 1) * rules.length * (rules.dense.size // 6 + clique.problem.items // 4 + 500)

        def try_for_a_while(attempt: tuple[Packing, Iterator[float]]) -> tuple[bool, int]:
            work = 0
            while work < TURN_WORK:
                work += sweep_work + 20_000
                if sweep(rules, attempt[0], next(attempt[1])):
                    return True, work
            return False, work

        outcomes = on_threads(try_for_a_while, self._attempts, self.threads)
        self.work = sum(work for _, work in outcomes) or TURN_WORK
        packed = (packing for (packing, _), (is_packed, _) in zip(self._attempts, outcomes, strict=True) if is_packed)
        return next((packing.forms for packing in packed), None)

    def _with_one_more(self, forms: Forms) -> Packing | None:
        problem, rules = self.clique.problem, self.rules
        anchors, dense = len(problem.anchors), len(rules.dense)
        new = list(problem.anchors)
        for item in self.rng.permutation(np.setdiff1d(np.flatnonzero(self._movable), forms)):
            sums = row_sums(rules, [*new, item])
            if not ((sums < rules.lower) | (sums > rules.upper))[dense:].any():
                new.append(item)
            if len(new) == problem.length:
                break
        else:
            return None
        forms = np.vstack([forms, new]).astype(np.int32)
        forms = np.take_along_axis(forms, np.argsort(~problem.is_anchor[forms], axis=1, kind="stable"), axis=1)
        owner = np.full(problem.items, UNUSED, dtype=np.int32)
        owner[forms[:, anchors:]] = np.arange(len(forms))[:, None]
        cost = np.zeros(problem.items, dtype=np.float32)
        return Packing(
            stream=new_stream(self.rng),
            forms=forms,
            owner=owner,
            sums=np.array([row_sums(rules, form) for form in forms]),
            is_broken=np.ones(len(forms), dtype=bool),
            form_costs=np.zeros(len(forms)),
            insets=np.zeros((len(forms), dense, 2)),
            weights=(rules.dense * rules.scale[:dense, None]).astype(np.float32),
            least=np.full_like(rules.dense, -BARRED),
            most=np.full_like(rules.dense, BARRED),
            owner_cost=np.where(self._movable, 0, -BARRED).astype(np.float32),
            cost=cost,
            cost_bits=cost.view(np.int32),
            noise=self.rng.gumbel(size=problem.items + NOISE_OFFSETS).astype(np.float32),
        )


def _schedule() -> Iterator[float]:
    """For each sweep. No one temperature suits every bank, so it cools again and again, each time more slowly."""
    for cycle in itertools.count():
        yield from np.geomspace(HOT, COLD, int(FIRST_SWEEPS * SLOWING**cycle)).tolist()
