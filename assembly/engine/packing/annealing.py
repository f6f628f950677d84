"""Trades items among disjoint forms and the unused items, until every form is within its bounds.

A form costs the square of how far it is outside its bounds, so that a shortage spreads over all forms. Each form's
bounds are drawn in while it keeps missing them (the method of multipliers).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.random_numbers import RandomStream, below, uniform
from assembly.engine.compute.references import by_reference
from assembly.engine.form_rules import Rules, Singles, add_to_sums, outside
from assembly.engine.problem import Floats, Forms, Ints
from assembly.engine.search.repair import cheapest
from assembly.engine.search.state import BARRED, NOISE_OFFSETS

# The share of a miss by which a bound is drawn in, the margin aimed for, and the most that it is drawn in.
# Like all costs here, they are in units of a typical swap.
INSET_RATE, MARGIN, MOST_INSET = 0.1, 0.02, 3.0
# More than any entry of the table of noise, so that no cost less its noise is negative.
MOST_NOISE = 30
# The owner of an item that no form holds.
UNUSED = -1


@by_reference
class Packing(NamedTuple):
    stream: RandomStream
    # Anchors first.
    forms: Forms
    owner: Ints
    sums: Floats
    is_broken: NDArray[np.bool_]
    form_costs: Floats
    # How far each form's lower and upper bounds are drawn in, for each dense row.
    insets: Floats
    # The dense rows in units of a typical swap; and for each item, the least and most that its form needs in its place.
    weights: Singles
    least: Singles
    most: Singles
    # For each item, what its form costs now; far below nothing for one that may not move.
    owner_cost: Singles
    cost: Singles
    cost_bits: Ints
    # Gumbel noise: the least of cost - temperature × noise is a draw from the Boltzmann distribution.
    noise: Singles


@kernel
def sweep(rules: Rules, packing: Packing, temperature: float) -> bool:
    """About one trade for each place. True as soon as every form is valid."""
    forms, anchors = len(packing.forms), len(rules.anchors)
    for form in range(forms):
        _draw_in_bounds(rules, packing, form)
        _refresh(rules, packing, form)
    for _ in range(forms * (rules.length - anchors)):
        form = _any_broken(packing)
        if form < 0:
            return True
        # Half of the trades start from any form, so that valid forms give up their slack.
        if uniform(packing.stream) < 0.5:
            form = below(packing.stream, forms)
        place = anchors + below(packing.stream, rules.length - anchors)
        item = _draw_partner(packing, packing.forms[form, place], temperature)
        if item >= 0 and _keeps_sparse_rows(rules, packing, packing.forms[form, place], item):
            _trade(rules, packing, form, place, item)
    return False


@helper
def _draw_in_bounds(rules: Rules, packing: Packing, form: int) -> None:
    for row in range(len(rules.dense)):
        total, scale = packing.sums[form, row], rules.scale[row]
        for side, miss in ((0, rules.lower[row] - total), (1, total - rules.upper[row])):
            inset = packing.insets[form, row, side] + INSET_RATE * (miss * scale + MARGIN)
            packing.insets[form, row, side] = min(max(inset, 0.0), MOST_INSET)


@helper
def _refresh(rules: Rules, packing: Packing, form: int) -> None:
    sums, items = packing.sums[form], packing.forms[form, len(rules.anchors) :]
    sums[:] = 0.0
    for item in packing.forms[form]:
        add_to_sums(rules, sums, item, 1.0)
    cost, is_broken = 0.0, False
    for row in range(len(rules.dense)):
        short = (rules.lower[row] - sums[row]) * rules.scale[row] + packing.insets[form, row, 0]
        room = (rules.upper[row] - sums[row]) * rules.scale[row] - packing.insets[form, row, 1]
        cost += max(short, 0.0) ** 2 + min(room, 0.0) ** 2
        is_broken |= outside(sums[row], rules.lower[row], rules.upper[row]) > 0
        for item in items:
            packing.least[row, np.uint32(item)] = short + packing.weights[row, np.uint32(item)]
            packing.most[row, np.uint32(item)] = room + packing.weights[row, np.uint32(item)]
    packing.is_broken[form], packing.form_costs[form] = is_broken, cost
    for item in items:
        packing.owner_cost[np.uint32(item)] = cost


@helper
def _any_broken(packing: Packing) -> int:
    broken = 0
    for is_broken in packing.is_broken:
        broken += is_broken
    skip = below(packing.stream, broken)
    for form in range(len(packing.is_broken)):
        skip -= packing.is_broken[form]
        if skip < 0:
            return form
    return -1


@helper(fastmath=True)
def _draw_partner(packing: Packing, leaver: int, temperature: float) -> int:
    """An item of another form, or an unused one, by what the trade would cost both forms. -1 leaves things alone."""
    cost, owner_cost, zero, owner = packing.cost, packing.owner_cost, np.float32(0), packing.owner
    noise, jitter, form = packing.noise[below(packing.stream, NOISE_OFFSETS) :], np.float32(temperature), owner[leaver]
    # Staying put costs `stay`. Costs are kept above nothing, where floats sort as their bits do.
    highest = 0.0
    for form_cost in packing.form_costs:
        highest = max(highest, form_cost)
    stay = np.float32(owner_cost[leaver] + highest + MOST_NOISE * temperature)
    base = np.float32(stay - owner_cost[leaver])
    for item in range(len(cost)):
        cost[item] = np.float32(BARRED) if owner[item] == form else base - owner_cost[item] - jitter * noise[item]
    for row in range(len(packing.weights)):
        weights, least, most = packing.weights[row], packing.least[row], packing.most[row]
        own_weight, own_least, own_most = weights[leaver], least[leaver], most[leaver]
        for item in range(len(cost)):
            here = max(own_least - weights[item], zero) ** 2 + max(weights[item] - own_most, zero) ** 2
            there = max(least[item] - own_weight, zero) ** 2 + max(own_weight - most[item], zero) ** 2
            cost[item] += here + there
    partner = cheapest(packing.cost_bits, len(cost))
    return partner if cost[partner] < stay - jitter * noise[leaver] else -1


@helper
def _keeps_sparse_rows(rules: Rules, packing: Packing, first: int, second: int) -> bool:
    keeps = True
    for leaver, entrant in ((np.int64(first), np.int64(second)), (np.int64(second), np.int64(first))):
        if packing.owner[leaver] == UNUSED:
            continue
        sums = packing.sums[packing.owner[leaver]]
        for item, other, sign in ((leaver, entrant, -1.0), (entrant, leaver, 1.0)):
            for entry in range(rules.sparse_starts[item], rules.starts[item + 1]):
                row, change = rules.entry_row[entry], rules.entry_weight[entry]
                for twin in range(rules.sparse_starts[other], rules.starts[other + 1]):
                    change -= rules.entry_weight[twin] * (rules.entry_row[twin] == row)
                keeps &= outside(sums[row] + sign * change, rules.lower[row], rules.upper[row]) == 0
    return keeps


@helper
def _trade(rules: Rules, packing: Packing, form: int, place: int, item: int) -> None:
    leaver, other = packing.forms[form, place], np.int64(packing.owner[item])
    packing.forms[form, place] = item
    packing.owner[item], packing.owner[leaver] = form, other
    _refresh(rules, packing, form)
    if other == UNUSED:
        packing.owner_cost[leaver] = 0
        for row in range(len(packing.weights)):
            packing.least[row, leaver], packing.most[row, leaver] = -BARRED, BARRED
        return
    for spot in range(rules.length):
        if packing.forms[other, spot] == item:
            packing.forms[other, spot] = leaver
    _refresh(rules, packing, other)
