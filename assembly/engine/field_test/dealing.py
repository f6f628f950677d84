"""Gives each form the pretest items and the positions that have been used least so far."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.interruptions import check_interruptions
from assembly.engine.compute.parts import on_threads
from assembly.engine.compute.random_numbers import RandomStream, below, new_stream
from assembly.engine.compute.references import by_reference
from assembly.engine.field_test.items import FieldTestItems
from assembly.engine.problem import EngineError, Forms, Ints

FORMS_IN_A_CALL = 20_000
# Threads deal parts of at least so many forms. Each part is even to within one use.
FORMS_IN_A_PART = 100_000
# The bits below a gap's number order the items within it.
GAP_SHIFT = 32
Counts = NDArray[np.int64]
Mask = NDArray[np.bool_]


@by_reference
class Dealer(NamedTuple):
    # As in `FieldTestItems`.
    stimulus: Ints
    order: Ints
    block: Ints
    starts: Ints
    enemies: Ints
    is_fallback: Mask
    # For each stimulus, whether the pool has it in its scored part.
    is_scored_stimulus: Mask
    # A ring through the available items of each stimulus.
    next_sibling: Ints
    # The available items by rising uses, and each item's place among them.
    ranking: Ints
    rank: Ints
    uses: Counts
    # For each number of uses, the first place in the ranking with more.
    level_ends: Counts
    position_uses: Counts
    # An item is barred, and a stimulus is on the form, where these equal `attempt[0]`.
    barred: Counts
    shown: Counts
    attempt: Counts
    # For the form in hand: its pretest items, and the gaps of its scored part that they go into.
    chosen: Ints
    wanted: Ints
    gaps: Counts
    stream: RandomStream


def deal(
    items: FieldTestItems, forms: Forms, earlier: Forms, rng: np.random.Generator, threads: int, others: Forms
) -> Forms:
    dealt = np.full((len(forms), forms.shape[1] + items.per_form), -1, dtype=np.int32)
    parts, is_scored = max(1, min(threads, len(forms) // FORMS_IN_A_PART)), _scored_stimuli(items, forms)
    streams = rng.spawn(parts)

    def deal_part(part: int) -> None:
        start, end = (len(forms) * edge // parts for edge in (part, part + 1))
        # One part makes up for what the earlier forms left uneven.
        dealer = _dealer(items, is_scored, forms[start:end], earlier[:0] if part else earlier, streams[part])
        for first in range(start, end, FORMS_IN_A_CALL):
            check_interruptions()
            some = slice(first, min(first + FORMS_IN_A_CALL, end))
            own, rest = (np.ascontiguousarray(each[some], dtype=np.int32) for each in (forms, others))
            if not _deal_forms(dealer, own, rest, dealt[some]):
                raise EngineError("A form has too many enemies of the pretest items to take its share of them.")

    on_threads(deal_part, range(parts), parts)
    return dealt


def _scored_stimuli(items: FieldTestItems, forms: Forms) -> Mask:
    # The last places are for no stimulus, and for the end of a short form.
    is_scored, is_held = np.zeros(items.stimulus.max() + 2, dtype=bool), np.zeros(len(items.stimulus) + 1, dtype=bool)
    if (items.stimulus[items.is_available] >= 0).any():
        is_held[forms] = True
        is_scored[items.stimulus[is_held[:-1]]], is_scored[-1] = True, False
    return is_scored


def _dealer(items: FieldTestItems, is_scored: Mask, forms: Forms, earlier: Forms, rng: np.random.Generator) -> Dealer:
    size = len(items.stimulus)
    # The last place is for the end of a short form.
    was_dealt = np.append(items.is_available, False)[earlier]
    uses = np.bincount(earlier[was_dealt], minlength=size)
    position_uses = np.zeros(forms.shape[1] + items.per_form, dtype=np.int64)
    position_uses[: earlier.shape[1]] = was_dealt.sum(axis=0)
    available = rng.permutation(np.flatnonzero(items.is_available)).astype(np.int32)
    ranking, rank = available[np.argsort(uses[available], kind="stable")], np.zeros(size, dtype=np.int32)
    rank[ranking] = np.arange(len(ranking))
    next_sibling = np.arange(size, dtype=np.int32)
    for stimulus in set(items.stimulus[available].tolist()) - {-1}:
        siblings = available[items.stimulus[available] == stimulus]
        next_sibling[siblings] = np.roll(siblings, 1)
    return Dealer(
        items.stimulus,
        items.order,
        items.block,
        items.starts,
        items.enemies,
        items.is_fallback,
        is_scored,
        next_sibling,
        ranking,
        rank,
        uses.astype(np.int64),
        np.cumsum(np.bincount(uses[available], minlength=uses.max() + len(forms) + 1), dtype=np.int64),
        position_uses,
        barred=np.zeros(size, dtype=np.int64),
        shown=np.zeros(len(is_scored), dtype=np.int64),
        attempt=np.zeros(1, dtype=np.int64),
        chosen=np.zeros(items.per_form, dtype=np.int32),
        wanted=np.zeros(items.per_form, dtype=np.int32),
        gaps=np.zeros(items.per_form, dtype=np.int64),
        stream=new_stream(rng),
    )


@kernel
def _deal_forms(dealer: Dealer, forms: Forms, others: Forms, dealt: Forms) -> bool:
    for row in range(len(forms)):
        length = forms.shape[1]
        while length and forms[row, length - 1] < 0:
            length -= 1
        form, attempts = forms[row, :length], 0
        while not _choose_items(dealer, form, others[row], attempts > 0):
            attempts += 1
            if attempts > 1:
                return False
        for item in dealer.chosen:
            _count_use(dealer, item)
        _choose_positions(dealer, length)
        _choose_gaps(dealer, form)
        _merge(dealer, form, dealt[row])
    return True


@helper
def _choose_items(dealer: Dealer, form: Ints, others: Ints, falls_back: bool) -> bool:
    dealer.attempt[0] += 1
    for item in others:
        if item >= 0:
            _bar_enemies(dealer, item)
    for item in form:
        _bar_enemies(dealer, item)
        dealer.shown[dealer.stimulus[item]] = dealer.attempt[0]
    for nth in range(len(dealer.chosen)):
        # A stimulus takes time to read, so one that is opened is used up.
        item = _least_used_sibling(dealer, dealer.chosen[nth - 1], falls_back) if nth else -1
        for any_stimulus in (False, True):
            if item < 0:
                item = _least_used(dealer, falls_back, any_stimulus)
        if item < 0:
            return False
        dealer.chosen[nth], dealer.barred[item] = item, dealer.attempt[0]
        _bar_enemies(dealer, item)
    return True


@helper(forceinline=True)
def _bar_enemies(dealer: Dealer, item: int) -> None:
    for place in range(dealer.starts[item], dealer.starts[item + 1]):
        dealer.barred[dealer.enemies[place]] = dealer.attempt[0]


@helper(forceinline=True)
def _is_free(dealer: Dealer, item: int, falls_back: bool) -> bool:
    return dealer.barred[item] != dealer.attempt[0] and (dealer.is_fallback[item] or not falls_back)


@helper
def _least_used_sibling(dealer: Dealer, item: int, falls_back: bool) -> int:
    best, other = -1, dealer.next_sibling[item]
    while other != item:
        if _is_free(dealer, other, falls_back) and (best < 0 or dealer.uses[other] < dealer.uses[best]):
            best = other
        other = dealer.next_sibling[other]
    return best


@helper
def _least_used(dealer: Dealer, falls_back: bool, any_stimulus: bool) -> int:
    """An item on a stimulus that is scored elsewhere waits for a form that has it, unless `any_stimulus` will do."""
    first = 0
    while first < len(dealer.ranking):
        end = dealer.level_ends[dealer.uses[dealer.ranking[first]]]
        place = first + below(dealer.stream, end - first)
        for _ in range(first, end):
            item = dealer.ranking[place]
            stimulus = dealer.stimulus[item]
            waits = dealer.is_scored_stimulus[stimulus] and dealer.shown[stimulus] != dealer.attempt[0]
            if _is_free(dealer, item, falls_back) and (any_stimulus or not waits):
                return item
            place = place + 1 if place + 1 < end else first
        first = end
    return -1


@helper(forceinline=True)
def _count_use(dealer: Dealer, item: int) -> None:
    dealer.level_ends[dealer.uses[item]] -= 1
    place, last = dealer.rank[item], dealer.level_ends[dealer.uses[item]]
    other = dealer.ranking[last]
    dealer.ranking[place], dealer.rank[other] = other, place
    dealer.ranking[last], dealer.rank[item] = item, last
    dealer.uses[item] += 1


@helper
def _choose_positions(dealer: Dealer, length: int) -> None:
    """The least used of each stretch of the form. The stretches start anywhere, so there is no pattern to spot."""
    count = len(dealer.wanted)
    total = length + count
    position = below(dealer.stream, total)
    for nth in range(count):
        best = position
        for _ in range(nth * total // count, (nth + 1) * total // count):
            best = position if dealer.position_uses[position] < dealer.position_uses[best] else best
            position = position + 1 if position + 1 < total else 0
        place = nth
        while place and dealer.wanted[place - 1] > best:
            dealer.wanted[place] = dealer.wanted[place - 1]
            place -= 1
        dealer.wanted[place] = best


@helper
def _choose_gaps(dealer: Dealer, form: Ints) -> None:
    """Gap n lies before the form's item n. In a gap, what joins the block before it leads; then order ranks rise."""
    count = len(dealer.chosen)
    turn = below(dealer.stream, count)
    for nth in range(count):
        item, turn = dealer.chosen[nth], turn + 1 if turn + 1 < count else 0
        stimulus, gap = dealer.stimulus[item], dealer.wanted[turn] - turn
        if stimulus >= 0 and dealer.shown[stimulus] == dealer.attempt[0]:
            dealer.gaps[nth] = _gap_on_stimulus(dealer, form, stimulus) << GAP_SHIFT
        elif stimulus >= 0 and nth and dealer.stimulus[dealer.chosen[nth - 1]] == stimulus:
            dealer.gaps[nth] = dealer.gaps[nth - 1]
        else:
            for order in (np.int64(dealer.order[item]), -1):
                if not _is_open(dealer, form, gap, order):
                    gap = _any_open_gap(dealer, form, gap, order)
            dealer.gaps[nth] = (gap << GAP_SHIFT) + dealer.order[item] + 2


@helper(forceinline=True)
def _is_open(dealer: Dealer, form: Ints, gap: int, order: int) -> bool:
    has_before, has_after = gap > 0, gap < len(form)
    if has_before and has_after and dealer.block[form[gap - 1]] == dealer.block[form[gap]]:
        return False
    is_late = has_before and dealer.order[form[gap - 1]] > order
    is_early = has_after and dealer.order[form[gap]] < order
    return order < 0 or not (is_late or is_early)


@helper
def _any_open_gap(dealer: Dealer, form: Ints, otherwise: int, order: int) -> int:
    found, seen = otherwise, 0
    for gap in range(len(form) + 1):
        if _is_open(dealer, form, gap, order):
            seen += 1
            found = found if below(dealer.stream, seen) else gap
    return found


@helper
def _gap_on_stimulus(dealer: Dealer, form: Ints, stimulus: int) -> int:
    found, seen = 0, 0
    for place in range(len(form)):
        if dealer.stimulus[form[place]] == stimulus:
            seen += 1
            found = found if below(dealer.stream, seen) else place + 1
    return found


@helper
def _merge(dealer: Dealer, form: Ints, dealt: Ints) -> None:
    chosen, gaps, copied = dealer.chosen, dealer.gaps, 0
    for nth in range(1, len(chosen)):
        place = nth
        while place and gaps[place - 1] > gaps[place]:
            gaps[place - 1], gaps[place] = gaps[place], gaps[place - 1]
            chosen[place - 1], chosen[place] = chosen[place], chosen[place - 1]
            place -= 1
    for nth in range(len(chosen) + 1):
        gap = gaps[nth] >> GAP_SHIFT if nth < len(chosen) else len(form)
        for place in range(copied, gap):
            dealt[place + nth] = form[place]
        if nth < len(chosen):
            dealt[gap + nth], copied = chosen[nth], gap
            dealer.position_uses[gap + nth] += 1
