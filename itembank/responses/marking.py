"""Marks answers against the key that applies to what each candidate saw."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from itembank.importing.cells import is_blank
from itembank.kinds import Kind, kind_of
from itembank.models import Item
from itembank.pools.content import shown_items
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.key_corrections import accepted_as_shown
from itembank.pools.delivery.scoring import AWAITED, LARGEST_SCORE, NOT_PRESENTED, UNEXPLAINED, Result, Scorer
from itembank.pools.forms import NO_ITEM
from itembank.pools.versions import Versions, shown_letters
from itembank.responses.sheets import BLANK, OMITTED, SKIPPED, Cell, Numbers, Sheets
from itembank.scoring.estimates import Responses
from itembank.storage.sql import batches

# Up to this many possible combinations, a table finds those that occur faster than sorting does.
LARGEST_TABLE = 5_000_000

# From a revision and items' primary keys to their content.
Loader = Callable[[int, Collection[int]], dict[int, Item]]


class Key(NamedTuple):
    """How one version of an item is marked."""

    code: str
    kind: Kind
    options: list[str]
    # The key, and then any further accepted answers. Each is a list of letters or of texts.
    keys: list[list[str]]
    # The highest score that a marker may give.
    top: int
    item_id: int = 0
    pinned: Sequence[str] = ()
    stem: str = ""

    @property
    def points(self) -> int:
        return self.top if self.top < LARGEST_SCORE else 1

    def mark(self, cell: Cell) -> int:
        if cell is BLANK:
            return AWAITED if self.kind.is_marked_by_hand else UNEXPLAINED
        if isinstance(cell, int):
            return NOT_PRESENTED if cell == SKIPPED else cell
        return 0 if cell == OMITTED else max(self.kind.score(key, cell, self.points) for key in self.keys)


class Marker:
    """It reads each version of an item when it is first needed, and keeps it."""

    def __init__(self, scorer: Scorer, codes: Sequence[str], load: Loader, revisions: Sequence[int] = (0,)) -> None:
        self.scorer, self.codes, self._load, self._revisions = scorer, codes, load, revisions
        # By revision and item number.
        self._keys: dict[tuple[int, int], Key] = {}

    def keys(self, versions: Collection[tuple[int, int]]) -> dict[tuple[int, int], Key]:
        """It holds at least those of these revisions and item numbers."""
        unread = defaultdict(list)
        for revision, item in set(versions) - self._keys.keys():
            unread[revision].append(item)
        for revision, items in unread.items():
            shown = self._load(revision, [self.scorer.item_ids[item] for item in items])
            for item in items:
                content = shown.get(self.scorer.item_ids[item]) or Item()
                keys = [content.key, *self._accepted(revision, content)]
                top = int(self.scorer.tops[item])
                self._keys[revision, item] = Key(
                    self.codes[item],
                    kind_of(content),
                    content.options,
                    keys,
                    top,
                    content.pk,
                    content.pinned,
                    content.stem,
                )
        return self._keys

    def option_order(self, key: Key, version: int) -> list[int]:
        """As `Versions.option_order`. Empty where the options are shown as the bank has them."""
        return []

    def in_version(self, key: Key, version: int) -> Key:
        """With its options and letters as that version prints them."""
        if not (order := self.option_order(key, version)):
            return key
        keys = [shown_letters(letters, order) for letters in key.keys]
        return key._replace(options=[key.options[place] for place in order], keys=keys)

    def as_printed(self, key: Key, cell: Cell, version: int) -> Cell:
        """A stored cell, in the letters of that version."""
        order = self.option_order(key, version)
        return ",".join(shown_letters(cell.split(","), order)) if order and isinstance(cell, str) else cell

    def short_texts(self) -> set[str]:
        """The options, keys and accepted answers of any revision that could pass for a blank."""
        texts = {one.answer for one in self.scorer.policy.adjustments}
        for revision in self._revisions:
            for batch in batches(self.scorer.item_ids):
                texts.update(
                    text for item in self._load(revision, batch).values() for text in (*item.options, *item.key)
                )
        return {text for text in texts if is_blank(text.strip())}

    def _accepted(self, revision: int, shown: Item) -> list[list[str]]:
        return []

    def distinct(self, revisions: Numbers, items: Numbers, cells: Numbers) -> tuple[list[tuple[Key, int]], Numbers]:
        """The different pairs of a key and a cell's number among some entries, and each entry's place in that list."""
        if not len(items):
            return [], np.empty(0, dtype=np.intp)
        (seen_revisions, revisions), (seen_cells, cells) = _renumbered(revisions), _renumbered(cells)
        shape = (len(seen_revisions), len(self.codes), len(seen_cells))
        found, places = _renumbered((revisions.astype(np.int64) * shape[1] + items) * shape[2] + cells)
        revisions, items, cells = np.unravel_index(found, shape)
        versions = list(zip(seen_revisions[revisions].tolist(), items.tolist(), strict=True))
        keys = self.keys(versions)
        return list(zip([keys[one] for one in versions], seen_cells[cells].tolist(), strict=True)), places

    def scores(self, sheets: Sheets) -> Responses:
        pairs, places = self.distinct(sheets.revisions[sheets.owners], sheets.items, sheets.cells)
        marks = np.array([key.mark(sheets.values.known[cell]) for key, cell in pairs], dtype=np.int32)
        return Responses(sheets.owners, sheets.items, marks[places])

    def results(self, sheets: Sheets) -> list[Result]:
        return self.scorer.results(self.scores(sheets), len(sheets))


class PoolMarker(Marker):
    scorer: PoolScorer

    def __init__(self, scorer: PoolScorer) -> None:
        pool = scorer.pool

        def load(revision: int, item_ids: Collection[int]) -> dict[int, Item]:
            return shown_items(pool, min(revision, pool.revision), item_ids)

        super().__init__(scorer, scorer.codes, load, range(1, max(pool.revision, 1) + 1))

    @cached_property
    def versions(self) -> Versions:
        return Versions(self.scorer.pool)

    def option_order(self, key: Key, version: int) -> list[int]:
        if version <= 1 or not key.kind.is_choice:
            return []
        return self.versions.option_order(key.item_id, len(key.options), key.pinned, version)

    def columns(self, numbers: Numbers, forms: Numbers, versions: Numbers) -> Numbers:
        """As `Versions.columns`, for forms that are given by their items' numbers."""
        return self.versions.columns(numbers, np.append(self.scorer.item_ids, NO_ITEM)[forms], versions)

    def _accepted(self, revision: int, shown: Item) -> list[list[str]]:
        return accepted_as_shown(self.scorer.pool, self.scorer.policy, revision, shown)


def _renumbered(numbers: Numbers) -> tuple[Numbers, Numbers]:
    """As `np.unique` with its inverse, for numbers from 0."""
    if (size := int(numbers.max()) + 1) > LARGEST_TABLE:
        return np.unique(numbers, return_inverse=True)
    is_seen = np.zeros(size, dtype=bool)
    is_seen[numbers] = True
    return np.flatnonzero(is_seen), (np.cumsum(is_seen, dtype=np.int32) - 1)[numbers]
