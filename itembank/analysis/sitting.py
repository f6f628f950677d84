"""A pool's stored responses as tables, with a row for each attempt in the order in which they were recorded."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from itembank.kinds import kind_named
from itembank.kinds.short_answer import folded
from itembank.models import Item
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.key_corrections import key_as_shown
from itembank.responses.marking import Key, PoolMarker
from itembank.responses.sheets import ENTRIES_AT_ONCE, OMITTED, OMITTED_CELL, Cell, Numbers, Sheets
from itembank.results.rows import all_records

# The number of the answer where a response came as a score, or is an option that the item no longer has.
NO_ANSWER = 0
# A sitting is divided into up to so many periods, each with at least so many attempts.
PERIODS, FEWEST_IN_A_PERIOD = 10, 100
# If the periods explain more of the variance of the total scores, the attempts were sorted by score, and not by time.
MOST_EXPLAINED = 0.5


class Answer(NamedTuple):
    item: int
    # Letters as the pool shows them now, a short answer, or `OMITTED`.
    text: str


class Block(NamedTuple):
    period: int
    rows: slice


@dataclass(frozen=True)
class Sitting:
    """Where a candidate has no score, the item's number is `nothing`, which is one more than the last."""

    items: Numbers
    scores: Numbers
    # Places in `known_answers`.
    answers: Numbers
    # For each attempt.
    revisions: Numbers
    known_answers: list[Answer]
    # Each item as the pool shows it now.
    keys: list[Key]

    def __len__(self) -> int:
        return len(self.items)

    @property
    def nothing(self) -> int:
        return len(self.keys)

    @cached_property
    def periods(self) -> int:
        count = int(np.clip(len(self) // FEWEST_IN_A_PERIOD, 1, PERIODS))
        totals = self.scores.sum(axis=1)
        if (
            count == 1
            or np.var([part.mean() for part in np.array_split(totals, count)]) > MOST_EXPLAINED * totals.var()
        ):
            return 1
        return count

    def within(self, is_kept: Numbers) -> "Sitting":
        """With only the responses to some of the items."""
        if is_kept[:-1].all():
            return self
        kept = is_kept[self.items]
        items = np.where(kept, self.items, self.nothing).astype(self.items.dtype)
        return replace(self, items=items, scores=self.scores * kept, answers=self.answers * kept)

    def blocks(self) -> Iterator[Block]:
        size = max(1, ENTRIES_AT_ONCE // self.items.shape[1])
        for period, (start, end) in enumerate(pairwise(np.linspace(0, len(self), self.periods + 1).astype(int))):
            yield from (Block(period, slice(first, min(first + size, end))) for first in range(start, end, size))


class _Answers(dict[Answer, int]):
    def __missing__(self, answer: Answer) -> int:
        self[answer] = len(self)
        return self[answer]


def read_sitting(scorer: PoolScorer) -> Sitting:
    """Marked by the keys in force and any further accepted answers. Dropping and crediting change no mark here."""
    pool, marker, nothing = scorer.pool, PoolMarker(scorer), len(scorer.item_ids)
    used = np.flatnonzero(
        np.isin(scorer.item_ids, list(pool.items.filter(form_count__gt=0).values_list("item", flat=True)))
    )
    shown = marker.keys([(pool.revision, item) for item in used.tolist()])
    keys = [
        shown.get((pool.revision, item)) or Key(code, kind_named(""), [], [[]], 1)
        for item, code in enumerate(scorer.codes)
    ]
    known, numbers = _Answers({Answer(nothing, OMITTED): NO_ANSWER}), {code: n for n, code in enumerate(scorer.codes)}

    def answer_number(key: Key, cell: Cell) -> int:
        text = _as_shown_now(key, keys[numbers[key.code]], cell) if isinstance(cell, str) else None
        return NO_ANSWER if text is None else known[Answer(numbers[key.code], text)]

    def tables(sheets: Sheets) -> tuple[Numbers, ...]:
        pairs, places = marker.distinct(sheets.revisions[sheets.owners], sheets.items, sheets.cells)
        cells = [(key, sheets.values.known[cell]) for key, cell in pairs]
        marks = np.array([key.mark(cell) for key, cell in cells], dtype=np.int16)[places]
        answers = np.array([answer_number(*pair) for pair in cells], dtype=np.int32)[places]
        # Someone who omitted everything was absent, and says nothing about any item.
        is_present = sheets.having((marks >= 0) & (sheets.cells != OMITTED_CELL))
        is_held, found = np.arange(pool.length) < sheets.lengths[:, None], []
        for values, filler in ((sheets.items, nothing), (marks, 0), (answers, NO_ANSWER)):
            values = np.where(marks >= 0, values, filler)
            table = np.full(is_held.shape, filler, np.min_scalar_type(max(filler, values.max(initial=0))))
            table[is_held] = values
            found.append(table[is_present])
        return (*found, sheets.revisions[is_present])

    empty = (*np.empty((3, 0, pool.length), dtype=np.uint8), np.empty(0, dtype=np.int64))
    parts = zip(empty, *(tables(records.sheets) for records in all_records(scorer)), strict=True)
    items, scores, answers, revisions = map(np.concatenate, parts)
    return Sitting(items, scores, answers, revisions, list(known), keys)


def _as_shown_now(seen: Key, now: Key, answer: str) -> str | None:
    if answer == OMITTED or not seen.kind.is_choice:
        return folded(answer)
    if seen.options == now.options:
        return answer
    chosen = Item(kind=seen.kind.name, options=seen.options, key=answer.split(","))
    letters = key_as_shown(Item(kind=now.kind.name, options=now.options), chosen)
    return ",".join(letters) if letters else None
