"""Disjoint forms: to fit one more, swap items among all the forms and the unused items until every form is valid."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.clique import Clique
from assembly.engine.compiled import Dice, below, helper, kernel, new_dice, uniform
from assembly.engine.parts import on_threads
from assembly.engine.problem import Floats, Forms, Ints, Problem
from assembly.engine.search.rules import Rules, Singles, add_to_sums, outside
from assembly.engine.search.state import BARRED

UNUSED = -1
# Item pairs priced, times rows, in one turn: about a tenth of a second.
TURN_WORK = 1_000_000_000


class Packing(NamedTuple):
    dice: Dice
    # Anchors first.
    forms: Forms
    owner: Ints
    sums: Floats
    # For each form and dense row. It grows while the row stays broken, which passes the shortage on to other forms.
    penalty: Floats
    # For each dense row and item: the least and most that the item's form needs in its place, and that form's penalty.
    least: Singles
    most: Singles
    item_penalty: Singles
    # For each item, what its form costs now; far below nothing for one that may not move.
    standing: Singles
    frozen_until: NDArray[np.int64]
    cost: Singles
    moves: NDArray[np.int64]
    tune: Floats


def can_pack(problem: Problem, rules: Rules) -> bool:
    """Rows that are not dense are only kept from breaking, so a form with none of their items must meet them."""
    sparse = slice(len(rules.dense), None)
    return (
        problem.overlap_limit == len(problem.anchors)
        and problem.stimuli is None
        and bool((rules.lower[sparse] <= 0).all() and (rules.upper[sparse] >= 0).all())
    )


TUNE = [0.3, 0.999, 3, 0.0]


class Packer:
    def __init__(self, clique: Clique, rules: Rules, rng: np.random.Generator, threads: int) -> None:
        self.clique, self.rules, self.rng, self.threads = clique, rules, rng, threads
        problem = clique.problem
        taken = np.isin(np.arange(problem.items), clique.all_forms[: clique.fixed])
        self._movable = problem.usable & ~problem.is_anchor & ~taken
        # One attempt for each thread.
        self._packings: list[Packing] = []
        self.work = 0

    def turn(self) -> Forms | None:
        """Forms to replace the run's own, one more than it has, once they are found."""
        clique, rules, packings = self.clique, self.rules, self._packings
        if not packings or len(packings[0].forms) <= clique.own:
            attempts = (self._with_one_more(clique.forms[len(clique) - clique.own :]) for _ in range(self.threads))
            packings[:] = filter(None, attempts)
        per_move = rules.length * (rules.dense.size + 4 * clique.problem.items + 1000)
        before = sum(int(packing.moves[0]) for packing in packings)
        moves = 1 + TURN_WORK // per_move
        packed = on_threads(lambda packing: _rearrange(rules, packing, moves), packings, self.threads)
        moves = sum(int(packing.moves[0]) for packing in packings) - before
        self.work = (moves + 1) * per_move // 10 if packings else TURN_WORK
        return packings[packed.index(True)].forms if any(packed) else None

    def _with_one_more(self, forms: Forms) -> Packing | None:
        problem, rules = self.clique.problem, self.rules
        anchors, dense = len(problem.anchors), len(rules.dense)
        spare = self.rng.permutation(np.setdiff1d(np.flatnonzero(self._movable), forms))
        new, sums = list(problem.anchors), np.zeros(len(rules.lower))
        for item in new:
            _add_item(rules, sums, item, 1.0)
        for item in spare:
            if len(new) < problem.length:
                _add_item(rules, sums, item, 1.0)
                if ((sums < rules.lower) | (sums > rules.upper))[dense:].any():
                    _add_item(rules, sums, item, -1.0)
                else:
                    new.append(item)
        if len(new) < problem.length:
            return None
        forms = np.vstack([forms, new]).astype(np.int32)
        forms = np.take_along_axis(forms, np.argsort(~problem.is_anchor[forms], axis=1, kind="stable"), axis=1)
        owner = np.full(problem.items, UNUSED, dtype=np.int32)
        owner[forms[:, anchors:]] = np.arange(len(forms))[:, None]
        return Packing(
            new_dice(self.rng),
            forms,
            owner,
            np.zeros((len(forms), len(rules.lower))),
            np.tile(rules.scale[:dense], (len(forms), 1)),
            *(np.zeros_like(rules.dense) for _ in range(3)),
            np.where(self._movable, 0, -BARRED).astype(np.float32),
            np.zeros(problem.items, dtype=np.int64),
            np.zeros(problem.items, dtype=np.float32),
            np.zeros(16, dtype=np.int64),
            np.array(TUNE, dtype=float),
        )


@kernel
def _add_item(rules: Rules, sums: Floats, item: int, times: float) -> None:
    add_to_sums(rules, sums, item, times)


@kernel
def _rearrange(rules: Rules, packing: Packing, moves: int) -> bool:
    for form in range(len(packing.forms)):
        _refresh(rules, packing, form)
    for _ in range(moves):
        form = _any_broken(rules, packing)
        if form < 0:
            return True
        packing.moves[0] += 1
        place, item, change = _best_swap(rules, packing, form)
        if change < packing.tune[3] - 1e-6:
            _swap(rules, packing, form, place, item)
        if change > -1e-6:
            _raise_penalties(rules, packing, form)
    return False


@helper
def _refresh(rules: Rules, packing: Packing, form: int) -> None:
    sums, cost = packing.sums[form], 0.0
    sums[:] = 0.0
    for item in packing.forms[form]:
        add_to_sums(rules, sums, item, 1.0)
    for row in range(len(rules.dense)):
        cost += packing.penalty[form, row] * outside(sums[row], rules.lower[row], rules.upper[row])
    for item in packing.forms[form, len(rules.anchors) :]:
        packing.standing[item] = cost
        for row in range(len(rules.dense)):
            packing.least[row, item] = rules.lower[row] - sums[row] + rules.dense[row, item]
            packing.most[row, item] = rules.upper[row] - sums[row] + rules.dense[row, item]
            packing.item_penalty[row, item] = packing.penalty[form, row]


@helper
def _any_broken(rules: Rules, packing: Packing) -> int:
    found, seen = -1, 0
    for form in range(len(packing.forms)):
        miss = 0.0
        for row in range(len(rules.dense)):
            miss += outside(packing.sums[form, row], rules.lower[row], rules.upper[row])
        if miss > 0:
            seen += 1
            if below(packing.dice, seen) == 0:
                found = form
    return found


@helper(fastmath=True)
def _best_swap(rules: Rules, packing: Packing, form: int) -> tuple[int, int, float]:
    best, best_place, best_item, cost = np.float32(BARRED / 2), -1, -1, packing.cost
    places, now = rules.length - len(rules.anchors), packing.moves[0]
    first = below(packing.dice, places)
    for step in range(places):
        place = len(rules.anchors) + (first + step) % places
        leaver = packing.forms[form, place]
        if packing.frozen_until[leaver] > now:
            continue
        _price_swaps(rules, packing, leaver)
        is_better = False
        for item in range(len(cost)):
            is_better |= cost[item] < best
        for item in range(len(cost) if is_better else 0):
            if cost[item] < best and packing.owner[item] != form and packing.frozen_until[item] <= now:
                other = packing.owner[item]
                if _keeps_sparse(rules, packing.sums[form], leaver, item) and (
                    other == UNUSED or _keeps_sparse(rules, packing.sums[other], item, leaver)
                ):
                    best, best_place, best_item = cost[item], place, item
        # A swap that clearly helps is taken without looking further.
        if best < -0.5 * packing.standing[leaver]:
            break
    return best_place, best_item, best


@helper(fastmath=True, forceinline=True)
def _price_swaps(rules: Rules, packing: Packing, leaver: int) -> None:
    """For each item, the change in both forms' costs if it traded places with the leaver."""
    cost, standing, zero = packing.cost, packing.standing, np.float32(0)
    own_standing = standing[leaver]
    for item in range(len(cost)):
        cost[item] = -own_standing - standing[item]
    for row in range(len(rules.dense)):
        weights, least, most, penalty = (
            rules.dense[row],
            packing.least[row],
            packing.most[row],
            packing.item_penalty[row],
        )
        own_weight, own_least, own_most, own_penalty = weights[leaver], least[leaver], most[leaver], penalty[leaver]
        for item in range(len(cost)):
            here = max(max(own_least - weights[item], weights[item] - own_most), zero)
            there = max(max(least[item] - own_weight, own_weight - most[item]), zero)
            cost[item] += own_penalty * here + penalty[item] * there


@helper
def _keeps_sparse(rules: Rules, sums: Floats, leaver: int, entrant: int) -> bool:
    keeps = True
    for item, other, sign in ((np.int64(leaver), np.int64(entrant), -1.0), (np.int64(entrant), np.int64(leaver), 1.0)):
        for entry in range(rules.sparse_starts[item], rules.starts[item + 1]):
            row, change = rules.entry_row[entry], rules.entry_weight[entry]
            for twin in range(rules.sparse_starts[other], rules.starts[other + 1]):
                change -= rules.entry_weight[twin] * (rules.entry_row[twin] == row)
            keeps &= outside(sums[row] + sign * change, rules.lower[row], rules.upper[row]) == 0
    return keeps


@helper
def _swap(rules: Rules, packing: Packing, form: int, place: int, item: int) -> None:
    leaver, other = packing.forms[form, place], np.int64(packing.owner[item])
    packing.forms[form, place] = item
    packing.owner[item], packing.owner[leaver] = form, other
    packing.frozen_until[item] = packing.frozen_until[leaver] = (
        packing.moves[0] + 1 + int(packing.tune[2] * uniform(packing.dice))
    )
    _refresh(rules, packing, form)
    if other == UNUSED:
        packing.standing[leaver] = 0
        packing.item_penalty[:, leaver] = 0
        return
    for spot in range(rules.length):
        if packing.forms[other, spot] == item:
            packing.forms[other, spot] = leaver
    _refresh(rules, packing, other)


@helper
def _raise_penalties(rules: Rules, packing: Packing, form: int) -> None:
    for row in range(len(rules.dense)):
        if outside(packing.sums[form, row], rules.lower[row], rules.upper[row]) > 0:
            packing.penalty[form, row] += packing.tune[0] * rules.scale[row]
    _refresh(rules, packing, form)
    # One form at a time forgets a little, so that old shortages fade.
    other = below(packing.dice, len(packing.forms))
    for row in range(len(rules.dense)):
        packing.penalty[other, row] = rules.scale[row] + packing.tune[1] * (
            packing.penalty[other, row] - rules.scale[row]
        )
    _refresh(rules, packing, other)
