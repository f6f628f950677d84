"""A growing pool, indexed so that one form can be compared with 512 others at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.bit_vectors import (
    BITS,
    WORDS,
    Bits,
    Words,
    any_set,
    broadcast,
    load,
    lowest_bit,
    store,
    zero_words,
)
from assembly.engine.compute.compiling import helper, kernel
from assembly.engine.compute.references import by_reference
from assembly.engine.problem import Forms, Ints, Problem

# Copying a block of the index pays once each line of it is read so often.
READS_FOR_A_COPY = 4


@by_reference
class Index(NamedTuple):
    """What kernels see of a clique."""

    forms: Forms
    # For each item, one bit for each form that holds it.
    holders: Words
    size: int
    # The forms before this row are never removed.
    fixed: int
    limit: int


class Clique:
    """Its rows are the earlier pools' forms, then the forms that the run started with, then the run's own."""

    def __init__(self, problem: Problem, start: Forms, most: int | None = None) -> None:
        """It takes no memory for more than the `most` forms that it is expected to hold."""
        self.problem = problem
        self._most = 2**62 if most is None else len(problem.earlier) + most
        self.earlier = len(problem.earlier)
        self.fixed = self.earlier + len(start)
        self.uses = np.bincount(start.ravel(), minlength=problem.items)
        self._size = self.fixed
        width = max(problem.length, problem.earlier.shape[1] if self.earlier else 0)
        self._forms = np.full((self.fixed, width), -1, dtype=np.int32)
        self._forms[: self.earlier, : problem.earlier.shape[1]] = problem.earlier[:, :width]
        self._forms[self.earlier :, : problem.length] = start
        self._holders = zero_words(problem.items, 0)
        # A pool of codewords may never need the index, which is as large as the forms.
        self._indexed = 0

    def __len__(self) -> int:
        return self._size - self.earlier

    @property
    def forms(self) -> Forms:
        return self._forms[self.earlier : self._size, : self.problem.length]

    @property
    def all_forms(self) -> Forms:
        """Earlier pools' too, filled up with -1."""
        return self._forms[: self._size]

    def without_own(self) -> "Clique":
        return Clique(self.problem, self.forms[: self.fixed - self.earlier])

    @property
    def own(self) -> int:
        """How many forms this run has added."""
        return self._size - self.fixed

    def index(self, room: int = 0) -> Index:
        """With `room` for so many more forms. Valid until the clique next changes."""
        self._make_room(room)
        words = -(-(self._size + room) // BITS) * WORDS
        if words > self._holders.shape[1]:
            # An odd number of cache lines to a row keeps the rows from evicting each other.
            wider = zero_words(self.problem.items, (-(-self._grown(room) // BITS) | 1) * WORDS)
            wider[:, : self._holders.shape[1]] = self._holders
            self._holders = wider
        index = Index(self._forms, self._holders, self._size, self.fixed, self.problem.overlap_limit)
        _flip_rows(index, self._indexed, self._size)
        self._indexed = self._size
        return index

    def append(self, forms: Forms) -> None:
        """Add forms that are known to fit."""
        self._make_room(len(forms))
        self._forms[self._size : self._size + len(forms), : self.problem.length] = forms
        self._size += len(forms)
        self.uses += np.bincount(forms.ravel(), minlength=self.problem.items)

    def admit(self, forms: Forms, room: int, quota: NDArray[np.int64], *, checked: bool) -> int:
        """Add, in turn, up to `room` of the forms that fit and take no item past its `quota`, and count them.

        If `checked`, they already fit the clique as it stands, and are compared only with each other.
        """
        index = self.index(min(room, len(forms)))
        added = _admit(
            index, np.ascontiguousarray(forms, dtype=np.int32), self._size if checked else 0, room, self.uses, quota
        )
        self._indexed = self._size = self._size + added
        return added

    def fitting(self, forms: Forms) -> NDArray[np.bool_]:
        """Which of the forms, each taken alone, keep the overlap limit with the clique."""
        fits = np.ones(len(forms), dtype=bool)
        screen(self.index(), np.ascontiguousarray(forms, dtype=np.int32), fits)
        return fits

    def clashes(self, form: Ints) -> NDArray[np.int32]:
        """The rows of the index that share too many items with the form."""
        index = self.index()
        rows, flags = np.empty(index.size + 1, dtype=np.int32), zero_words(WORDS)
        over, _ = survey(index, np.ascontiguousarray(form, dtype=np.int32), rows, flags)
        return rows[:over]

    def remove(self, rows: NDArray[np.integer]) -> None:
        """Remove some of the run's own forms, by their rows in the index."""
        index = self.index()
        for row in sorted(rows.tolist(), reverse=True):
            last = self._size - 1
            self.uses[self._forms[row, : self.problem.length]] -= 1
            _flip_rows(index, row, row + 1)
            if row < last:
                _flip_rows(index, last, last + 1)
                self._forms[row] = self._forms[last]
                _flip_rows(index, row, row + 1)
            self._indexed = self._size = last

    def replace_own(self, forms: Forms) -> None:
        """Put forms that are known to fit in place of all of the run's own."""
        forms = forms.copy()
        if self._indexed > self.fixed:
            _flip_rows(self.index(), self.fixed, self._size)
            self._indexed = self.fixed
        self._size = self.fixed
        self.uses = np.bincount(self.forms.ravel(), minlength=self.problem.items)
        self.append(forms)

    def _grown(self, room: int) -> int:
        needed = self._size + room
        return self._most if needed <= self._most < 3 * needed else needed * 3 // 2

    def _make_room(self, room: int) -> None:
        if self._size + room > len(self._forms):
            longer = np.empty((self._grown(room), self._forms.shape[1]), dtype=np.int32)
            longer[: self._size] = self._forms[: self._size]
            longer[self._size :, self.problem.length :] = -1
            self._forms = longer


@kernel
def _flip_rows(index: Index, first: int, end: int) -> None:
    for row in range(first, end):
        for item in index.forms[row]:
            if item >= 0:
                index.holders[item, row >> 6] ^= np.uint64(1) << np.uint64(row & 63)


@helper(forceinline=True)
def holds(index: Index, row: int, item: int) -> bool:
    return index.holders[np.uint32(item), np.uint32(row) >> 6] >> np.uint64(row & 63) & np.uint64(1) != 0


@helper(forceinline=True)
def _add_two(total: Bits, first: Bits, second: Bits) -> tuple[Bits, Bits]:
    either = first ^ second
    return total ^ either, (first & second) | (total & either)


@helper(forceinline=True)
def _add_pair(total: Bits, holders: Words, form: Ints, place: int, word: int) -> tuple[Bits, Bits]:
    stride = holders.shape[1]
    first, second = form[np.uint64(place)], form[np.uint64(place + 1)]
    return _add_two(total, load(holders, first * stride + word), load(holders, second * stride + word))


@helper(forceinline=True)
def compare(holders: Words, form: Ints, word: int, limit: int) -> tuple[Bits, Bits]:
    """Of the 512 forms from `word` on: those that share more than `limit` items with the form, and exactly `limit`.

    The counters start at all ones less the limit, so they are full at the limit and overflow past it.
    """
    start = ~limit
    ones, twos, fours, eights = broadcast(start), broadcast(start >> 1), broadcast(start >> 2), broadcast(start >> 3)
    high4, high5, high6 = broadcast(start >> 4), broadcast(start >> 5), broadcast(start >> 6)
    high7, high8, high9, over = broadcast(start >> 7), broadcast(start >> 8), broadcast(start >> 9), broadcast(0)
    place = 0
    while place < len(form):
        if place + 8 <= len(form):
            ones, two_a = _add_pair(ones, holders, form, place, word)
            ones, two_b = _add_pair(ones, holders, form, place + 2, word)
            twos, four_a = _add_two(twos, two_a, two_b)
            ones, two_a = _add_pair(ones, holders, form, place + 4, word)
            ones, two_b = _add_pair(ones, holders, form, place + 6, word)
            twos, four_b = _add_two(twos, two_a, two_b)
            fours, carry = _add_two(fours, four_a, four_b)
            place += 8
        else:
            carry = load(holders, form[np.uint64(place)] * holders.shape[1] + word)
            ones, carry = ones ^ carry, ones & carry
            twos, carry = twos ^ carry, twos & carry
            fours, carry = fours ^ carry, fours & carry
            place += 1
        eights, carry = eights ^ carry, eights & carry
        high4, carry = high4 ^ carry, high4 & carry
        if limit >= 32:
            high5, carry = high5 ^ carry, high5 & carry
            high6, carry = high6 ^ carry, high6 & carry
            high7, carry = high7 ^ carry, high7 & carry
            high8, carry = high8 ^ carry, high8 & carry
            high9, carry = high9 ^ carry, high9 & carry
        over = over | carry
    full = ones & twos & fours & eights & high4 & high5 & high6 & high7 & high8 & high9
    return over, full ^ (full & over)


def screen(index: Index, forms: Forms, fits: NDArray[np.bool_]) -> None:
    """Clear `fits` for each form that clashes with the clique. Block by block, so that the index is read once."""
    items = len(index.holders)
    _screen(index, forms, fits, zero_words(items if forms.size > READS_FOR_A_COPY * items else 0, WORDS))


@kernel
def _screen(index: Index, forms: Forms, fits: NDArray[np.bool_], block: Words) -> None:
    """The lines of a block lie far apart. If `block` has room, they are first copied side by side."""
    for word in range(0, (index.size + 63) >> 6, WORDS):
        for item in range(len(block)):
            store(block, item * WORDS, load(index.holders, item * index.holders.shape[1] + word))
        holders, first = (block, 0) if len(block) else (index.holders, word)
        for form in range(len(forms)):
            if fits[form] and any_set(compare(holders, forms[form], first, index.limit)[0]):
                fits[form] = False


@kernel
def survey(index: Index, form: Ints, rows: Ints, flags: Words) -> tuple[int, int]:
    """List the forms over the limit at the front of `rows`, and as many as fit of those at the limit at its back."""
    over = full = 0
    for word in range(0, (index.size + 63) >> 6, WORDS):
        past_limit, at_limit = compare(index.holders, form, word, index.limit)
        if not any_set(past_limit | at_limit):
            continue
        store(flags, 0, past_limit)
        for offset in range(WORDS):
            bits = flags[offset]
            while bits and over < len(rows):
                rows[over] = (word + offset) * 64 + lowest_bit(bits)
                over += 1
                full = min(full, len(rows) - over)
                bits &= bits - np.uint64(1)
        store(flags, 0, at_limit)
        for offset in range(WORDS):
            bits = flags[offset]
            while bits and over + full < len(rows):
                row = (word + offset) * 64 + lowest_bit(bits)
                if row < index.size:
                    full += 1
                    rows[len(rows) - full] = row
                bits &= bits - np.uint64(1)
    return over, full


@kernel
def _admit(
    index: Index, forms: Forms, unchecked: int, room: int, uses: NDArray[np.int64], quota: NDArray[np.int64]
) -> int:
    size = index.size
    for form in forms:
        fits = size - index.size < room
        for item in form:
            fits &= uses[item] < quota[item]
        word = unchecked // BITS * WORDS
        while fits and word * 64 < size:
            fits = not any_set(compare(index.holders, form, word, index.limit)[0])
            word += WORDS
        if fits:
            for place in range(len(form)):
                index.forms[size, place] = form[place]
                uses[form[place]] += 1
            _flip_rows(index, size, size + 1)
            size += 1
    return size - index.size
