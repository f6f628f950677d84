"""The orders in which a pool's forms are printed. Version 1 is the stored form, with the bank's order of options.

The others follow from values that the pool has frozen. Papers exist in these orders, so the method must never change.
"""

import copy
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from itembank.errors import UserError
from itembank.kinds import kind_named, kind_of, letter
from itembank.models import Item, Pool
from itembank.pools.forms import NO_ITEM, Integers
from itembank.storage.sql import key_list, select

# In an assignment: a usage report did not say, so the responses must.
UNKNOWN_VERSION = 0
ORDERING = """
    SELECT item_id, section, block, COALESCE(tie, -1), is_fixed FROM itembank_poolitem
    WHERE pool_id = %s {chosen} ORDER BY item_id
"""
# Those of SplitMix64.
STEP, FACTORS = np.uint64(0x9E3779B97F4A7C15), (np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB))
RUN_BITS, PLACES_AT_ONCE = 16, 500_000
REFERS_TO_PLACE = re.compile(r"\b(all|none|both|neither) of (the above|these|the preceding)\b", re.IGNORECASE)
NAMES_LETTERS = re.compile(r"^(?i:both |neither |only )?[A-E](, [A-E]){0,3},? (and|or|nor) [A-E]( only)?\.?$")


class Versions:
    """`item_ids` limit it to the items that will be asked about."""

    def __init__(self, pool: Pool, item_ids: Collection[int] | None = None) -> None:
        self.numbers, self._seed = range(1, pool.versions + 1), pool.order_seed
        self._shuffles_options = pool.shuffles_options
        chosen = "" if item_ids is None else f"AND item_id IN {key_list(item_ids)}"
        rows = select(ORDERING.format(chosen=chosen), pool.pk) if pool.versions > 1 else []
        # The end of a short form stays where it is, as a fixed anchor does.
        table = np.array([(NO_ITEM, -1, -1, -1, True), *rows], dtype=np.int64).T
        self._item_ids, self._section, self._block, self._tie, self._is_fixed = *table[:4], table[4] > 0

    def columns(self, numbers: Integers, forms: Integers, versions: Integers | int) -> Integers:
        """For each form, given by its items' primary keys: the stored column that each position shows."""
        columns = np.tile(np.arange(forms.shape[1]), (len(forms), 1))
        versions = np.broadcast_to(versions, len(forms))
        rows, size = np.flatnonzero(versions > 1), max(1, PLACES_AT_ONCE // forms.shape[1])
        for some in (rows[first : first + size] for first in range(0, len(rows), size)):
            columns[some] = self._shuffled(numbers[some], np.searchsorted(self._item_ids, forms[some]), versions[some])
        return columns

    def presented(self, number: int, item_ids: Sequence[int], version: int) -> list[int]:
        if version <= 1:
            return list(item_ids)
        (columns,) = self.columns(np.array([number]), np.array([item_ids]), version)
        return [item_ids[column] for column in columns.tolist()]

    def _shuffled(self, numbers: Integers, items: Integers, versions: Integers) -> Integers:
        """Blocks change places within a run, which is those in a row that no section or order rule tells apart."""
        section, block, is_fixed = self._section[items], self._block[items], self._is_fixed[items]
        tie = _carried_on(self._tie[items], (self._tie[items] >= 0) & ~is_fixed)
        starts = _changes(block)
        ends = np.roll(starts, -1, axis=1)
        first, last = _carried_on(tie, starts), _carried_on(tie[:, ::-1], ends[:, ::-1])[:, ::-1]
        runs = np.cumsum(_changes(section) | _changes(first) | _changes(last), axis=1).astype(np.uint64)
        draws = self._drawn(versions[:, None], numbers[:, None], _carried_on(self._item_ids[items], starts))
        keys = runs << np.uint64(64 - RUN_BITS) | draws >> np.uint64(RUN_BITS)
        order = np.argsort(np.where(is_fixed, ~np.uint64(0), keys), axis=1, kind="stable")
        columns = np.tile(np.arange(items.shape[1]), (len(items), 1))
        columns[~is_fixed] = order[~np.take_along_axis(is_fixed, order, axis=1)]
        return columns

    def _drawn(self, *values: Any) -> NDArray[np.uint64]:
        state = np.array([self._seed], dtype=np.uint64)
        for value in values:
            state = state + STEP + np.asarray(value).astype(np.uint64)
            for factor, shift in zip(FACTORS, (30, 27), strict=True):
                state = (state ^ state >> np.uint64(shift)) * factor
            state ^= state >> np.uint64(31)
        return state

    def option_order(self, item_id: int, count: int, pinned: Collection[str], version: int) -> list[int]:
        """For each option as it is shown, its place in the bank. It is the same in every form."""
        order = list(range(count))
        if version > 1 and self._shuffles_options and not self._is_fixed[np.searchsorted(self._item_ids, item_id)]:
            free = [place for place in order if letter(place) not in pinned]
            for place, drawn in zip(free, np.argsort(self._drawn(version, 0, item_id, free)).tolist(), strict=True):
                order[place] = free[drawn]
        return order

    def options_of(self, item: Item, version: int) -> list[int]:
        count = len(kind_named(item.kind).shown_options(item.options))
        return self.option_order(item.pk, count, item.pinned, version)

    def shown(self, item: Item, version: int) -> Item:
        """The item as the version prints it, with its key in those letters."""
        if (order := self.options_of(item, version)) == sorted(order):
            return item
        shown = copy.copy(item)
        shown.options, shown.pinned = [item.options[place] for place in order], []
        shown.key = shown_letters(item.key, order) if kind_of(item).is_choice else item.key
        return shown


def check_version(pool: Pool, version: int) -> None:
    if not 1 <= version <= pool.versions:
        message = _("The pool's forms have no version %(asked)d. Their number of versions is %(last)d.")
        raise UserError(message % {"asked": version, "last": pool.versions})


def unpinned(items: QuerySet[Item]) -> Iterator[str]:
    """The ids of those that shuffling would probably spoil. Only English wording is recognised."""
    for code, options, pinned in items.order_by("code").values_list("code", "options", "pinned"):
        free = [text for place, text in enumerate(options) if letter(place) not in pinned]
        if any(map(REFERS_TO_PLACE.search, free)) or (len(free) > 1 and any(map(NAMES_LETTERS.search, options))):
            yield code


def shown_letters(letters: Sequence[str], order: Sequence[int]) -> list[str]:
    """From the bank's letters. Whatever is not one of them stays as it is."""
    return _translated(letters, {letter(stored): place for place, stored in enumerate(order)})


def bank_letters(letters: Sequence[str], order: Sequence[int]) -> list[str]:
    return _translated(letters, {letter(place): stored for place, stored in enumerate(order)})


def _translated(letters: Sequence[str], places: dict[str, int]) -> list[str]:
    known = sorted(places[one] for one in letters if one in places)
    return [*map(letter, known), *(one for one in letters if one not in places)]


def _changes(values: Integers) -> NDArray[np.bool_]:
    """Whether each differs from the one before it in its row. The first always does."""
    return np.diff(values, axis=1, prepend=values[:, :1] - 1) != 0


def _carried_on(values: Integers, is_own: NDArray[np.bool_]) -> Integers:
    """Where a value is not its own, the last one before it in its row that is."""
    return np.take_along_axis(values, np.maximum.accumulate(is_own * np.arange(values.shape[1]), axis=1), axis=1)
