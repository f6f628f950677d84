"""Counts the items that forms share, for 512 pairs at a time, with one bit of each count in each register."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.bit_vectors import BITS, WORDS, Bits, Words, any_set, broadcast, load, store, zero_words
from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.problem import Forms, Ints
from assembly.engine.verifier.report import BREACHES_OF_A_KIND

Tally = NDArray[np.int64]


def compare_blocks(common: dict[str, NDArray[Any]], job: NDArray[np.int64]) -> Tally:
    """Row 0 holds the pairs over the limit, the largest overlap, and how many (form, other, shared) rows follow."""
    items, limit, skip = common["settings"].tolist()
    forms = np.ascontiguousarray(common["forms"], dtype=np.int32)
    others = common.get("others", forms)
    if forms[:, -1].min() < 0:
        # An empty place reads a line that no form holds.
        forms = np.where(forms < 0, np.int32(items), forms)
    tally = np.zeros((1 + BREACHES_OF_A_KIND, 3), dtype=np.int64)
    holders, flagged = zero_words(items + 1, WORDS), zero_words(WORDS)
    for first in range(job[0] * BITS, len(others), job[1] * BITS):
        holders[:] = 0
        _mark_holders(others[first : first + BITS], holders)
        _compare_block(forms, holders, first, skip, limit, flagged, tally)
    return tally[: 1 + tally[0, 2]]


@kernel
def _mark_holders(block: Forms, holders: Words) -> None:
    for bit in range(len(block)):
        for item in block[bit]:
            if item >= 0:
                holders[item, bit // 64] |= np.uint64(1) << np.uint64(bit % 64)


@kernel
def _compare_block(
    forms: Forms, holders: Words, first: int, skip: int, limit: int, flagged: Words, tally: Tally
) -> None:
    for form in range(0 if skip < 0 else max(skip, first + 1), len(forms)):
        # A pair matters only if it breaks the limit or sets a new record.
        threshold = min(limit, tally[0, 1])
        # The short counter overflows at 32; the rare larger limit is settled by the recount.
        suspects = _sharing_more_than(forms[form], holders, threshold)
        if any_set(suspects):
            store(flagged, 0, suspects)
            for bit in range(BITS if skip < 0 else min(BITS, form - first)):
                if flagged[bit // 64] >> np.uint64(bit % 64) & np.uint64(1):
                    _record(tally, form, first + bit, _recount(forms[form], holders, bit), limit)


@helper(forceinline=True)
def _full_adder(first: Bits, second: Bits, third: Bits) -> tuple[Bits, Bits]:
    odd = second ^ third
    return first ^ odd, (second & third) | (first & odd)


@helper(forceinline=True)
def _holders_at(form: Ints, holders: Words, place: int) -> Bits:
    return load(holders, form[np.uint64(place)] * WORDS)


@helper(forceinline=True)
def _add_four(ones: Bits, twos: Bits, form: Ints, holders: Words, place: int) -> tuple[Bits, Bits, Bits]:
    ones, low = _full_adder(ones, _holders_at(form, holders, place), _holders_at(form, holders, place + 1))
    ones, high = _full_adder(ones, _holders_at(form, holders, place + 2), _holders_at(form, holders, place + 3))
    twos, carry = _full_adder(twos, low, high)
    return ones, twos, carry


@helper(forceinline=True)
def _sharing_more_than(form: Ints, holders: Words, threshold: int) -> Bits:
    """Each pair counts up from 31 - threshold, so that passing the threshold carries out of its five bits."""
    start = 31 - min(threshold, 31)
    ones, twos, fours = broadcast(start), broadcast(start >> 1), broadcast(start >> 2)
    eights, sixteens, passed = broadcast(start >> 3), broadcast(start >> 4), broadcast(0)
    for eighth in range(len(form) >> 3):
        ones, twos, low = _add_four(ones, twos, form, holders, 8 * eighth)
        ones, twos, high = _add_four(ones, twos, form, holders, 8 * eighth + 4)
        fours, carry = _full_adder(fours, low, high)
        eights, carry = eights ^ carry, eights & carry
        sixteens, passed = sixteens ^ carry, passed | (sixteens & carry)
    for place in range(len(form) & ~7, len(form)):
        carry = _holders_at(form, holders, place)
        ones, carry = ones ^ carry, ones & carry
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights, carry = eights ^ carry, eights & carry
        sixteens, passed = sixteens ^ carry, passed | (sixteens & carry)
    return passed


@helper
def _recount(form: Ints, holders: Words, bit: int) -> int:
    shared = 0
    for item in form:
        shared += holders[item, bit // 64] >> np.uint64(bit % 64) & np.uint64(1) != 0
    return shared


@helper
def _record(tally: Tally, form: int, other: int, shared: int, limit: int) -> None:
    tally[0, 1] = max(tally[0, 1], shared)
    if shared > limit:
        tally[0, 0] += 1
        if tally[0, 2] < len(tally) - 1:
            tally[0, 2] += 1
            example = tally[tally[0, 2]]
            example[0], example[1], example[2] = form, other, shared
