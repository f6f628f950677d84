"""The order in which a form presents its items.

A stimulus's items stay together, as one block; any other item is a block of its own. Order rules on stimuli sort the
blocks. Order rules on items sort the items of each block, then tied blocks by their first and their last item.
A shuffle breaks the ties that are left between blocks. It never reorders a block, or parts an all-or-none set.
Sections come before all of that, and anchors with fixed positions are placed last.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.positions import Positions
from assembly.blueprints.sections import section_numbers
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine.problem import Forms, Ints, by_length
from assembly.rules import OrderKind
from assembly.rules.kinds.all_or_none import AllOrNone
from assembly.rules.matching import matching
from assembly.snapshot import Snapshot
from itembank.conditions.table import SortKey

__all__ = ["Presentation"]

Ranks = NDArray[np.int64]

# Places handled at once, which bounds the memory.
PLACES_AT_ONCE = 500_000
BLANK_LAST = (2, 0.0, ())
# Those of SplitMix64.
HASH_FACTORS = (np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB), np.uint64(0x9E3779B97F4A7C15))


class Presentation:
    def __init__(self, spec: BlueprintSpec, snapshot: Snapshot) -> None:
        self.spec, self.snapshot = spec, snapshot
        self.rules = {key: rule for key, rule in spec.rules_in_force().items() if isinstance(rule.meaning, OrderKind)}
        # For each item, its rank and that of its stimulus. Equal values share a rank, and an earlier rule leads.
        self._item_rank = _ranks(list(self._sort_keys(on_stimuli=False)), len(snapshot))
        # The one more is all blank, and stands for "no stimulus", which is number -1.
        of_stimuli = [[*keys, None] for keys in self._sort_keys(on_stimuli=True)]
        self._by_stimulus = _ranks(of_stimuli, len(snapshot.stimulus_codes) + 1)[snapshot.stimulus_of]
        self.section, self.positions = section_numbers(spec.sections, snapshot), Positions(spec, snapshot)
        # What sorts the blocks first.
        self._stimulus_rank = self.section.clip(0) * (self._by_stimulus.max(initial=0) + 1) + self._by_stimulus
        self._block = _blocks(snapshot)
        shuffles = [rule.section for rule in self.rules.values() if getattr(rule.meaning, "shuffles", False)]
        numbers = [place for place, section in enumerate(spec.sections) if section.name in shuffles]
        self._is_shuffled = np.isin(self.section, numbers) | ("" in shuffles)
        self._moves_with = _with_sets_joined(self._block, spec, snapshot) if shuffles or spec.versions else self._block
        # A version moves a set as one, so its items must be together.
        self._regroups = bool(shuffles) or bool((self._moves_with != self._block).any())

    def _sort_keys(self, *, on_stimuli: bool) -> Iterator[list[SortKey | None]]:
        for rule in self.rules.values():
            if rule.on_stimuli == on_stimuli and isinstance(rule.meaning, OrderKind):
                keys = zip(rule.meaning.sort_keys(rule, self.snapshot), matching(rule, self.snapshot), strict=False)
                yield [key if is_within else None for key, is_within in keys]

    def present(self, forms: Forms, seed: int | Sequence[int] = 0) -> Forms:
        """The same forms, each in order of presentation. What no rule settles follows the bank's order."""
        presented, rng = np.full(forms.shape, -1, dtype=np.int32), np.random.default_rng(seed)
        for rows, some in by_length(forms):
            presented[rows, : some.shape[1]] = self._of_one_length(some, rng)
        # With pretest items, the positions are those of the whole form.
        return presented if self.spec.field_test_count else self.positions.placed(presented)

    def _of_one_length(self, forms: Forms, rng: np.random.Generator) -> Forms:
        item_rank, stimulus_rank, block = self._item_rank, self._stimulus_rank, self._block
        has_stimuli = bool(self.snapshot.stimulus_codes)
        in_turn = np.lexsort((item_rank, block) if has_stimuli else (item_rank, stimulus_rank)).astype(np.int32)
        turn_of = np.argsort(in_turn).astype(np.int32)
        by_rule = (has_stimuli or self._regroups) and (item_rank.any() or stimulus_rank.any())
        presented = np.empty(forms.shape, dtype=np.int32)
        step = max(1, PLACES_AT_ONCE // max(1, forms.shape[1]))
        for start in range(0, len(forms), step):
            some = in_turn[np.sort(turn_of[forms[start : start + step]], axis=1)]
            if self._regroups:
                some = _shuffled(some, self._moves_with, self._is_shuffled, rng)
            presented[start : start + step] = _sort_blocks(some, block, item_rank, stimulus_rank) if by_rule else some
        return presented

    def inseparable(self) -> Ints:
        """For each item, a number that it shares with the others of its stimulus, or of its all-or-none set."""
        return _with_sets_joined(self._block, self.spec, self.snapshot).astype(np.int32)

    def leading_ranks(self, scored: int) -> Ints:
        """For each item, its rank under the rule that leads in ordering its section's blocks.

        The first `scored` items are followed by pretest items, whose rank is -1 where that rule says nothing.
        """
        ranks, is_open = np.full(len(self.snapshot), -1, dtype=np.int32), np.ones(len(self.snapshot), dtype=bool)
        for on_stimuli in (True, False):
            for keys in filter(any, self._sort_keys(on_stimuli=on_stimuli)):
                keys = [keys[at] if at >= 0 else None for at in self.snapshot.stimulus_of] if on_stimuli else keys
                has_key = np.array([key is not None for key in keys])
                leads = is_open & np.isin(self.section, self.section[has_key])
                ranks[leads & has_key], is_open = _ranks([keys], len(keys))[leads & has_key], is_open & ~leads
        # A scored item with no value comes last. A pretest item may well have none, as with difficulty.
        ranks[:scored][ranks[:scored] < 0] = len(ranks)
        return ranks

    def ties(self, scored: int) -> list[int | None]:
        """For each item, a number that it shares with those that no order rule tells apart from it.

        It is None for a pretest item that could stand anywhere in an ordered section.
        """
        ties = np.unique(self._by_stimulus * (len(self.snapshot) + 1) + self._item_rank, return_inverse=True)[1]
        leading = self.leading_ranks(scored)
        is_ordered = np.isin(self.section, self.section[(leading >= 0) & (leading < len(leading))])
        return [
            None if is_free else tie for tie, is_free in zip(ties.tolist(), is_ordered & (leading < 0), strict=True)
        ]

    def out_of_order(self, forms: Forms) -> NDArray[np.bool_]:
        """For each pair of neighbours, whether the second should have come sooner. It sorts nothing to find out.

        The pairs are those of `Positions.movable`, since no order rule moves a fixed anchor.
        """
        forms = self.positions.movable(forms)
        blocks = self._block[forms]
        return _out_of_turn(blocks[:, 1:] == blocks[:, :-1], self._item_rank[forms], self._stimulus_rank[forms])

    def parted(self, forms: Forms) -> NDArray[np.bool_]:
        """For each form, whether other items come between those of a stimulus."""
        blocks = self._block[forms]
        repeats = (np.diff(np.sort(blocks, axis=1), axis=1) == 0).sum(axis=1)
        return repeats > (blocks[:, 1:] == blocks[:, :-1]).sum(axis=1)


def _shuffled(forms: Forms, group: Ranks, is_shuffled: NDArray[np.bool_], rng: np.random.Generator) -> Forms:
    """Each form sorts its groups by a hash of its own, so a group's items stay together and in order."""
    keys = group[forms].astype(np.uint64) + rng.integers(2**63, size=(len(forms), 1), dtype=np.uint64)
    for factor in HASH_FACTORS:
        keys = (keys ^ keys >> np.uint64(30)) * factor
    if not is_shuffled.all():
        keys = np.where(is_shuffled[forms], keys, group[forms].astype(np.uint64))
    return np.take_along_axis(forms, np.argsort(keys, axis=1, kind="stable"), axis=1)


def _with_sets_joined(block: Ranks, spec: BlueprintSpec, snapshot: Snapshot) -> Ranks:
    group = block.copy()
    for key, rule in spec.rules_in_force().items():
        for each in rule.meaning.requirements(rule, snapshot, key) if isinstance(rule.meaning, AllOrNone) else ():
            if len(joined := np.unique(group[each.items(snapshot)])) > 1:
                group[np.isin(group, joined)] = joined[0]
    return group


def _sort_blocks(forms: Forms, block: Ranks, item_rank: Ranks, stimulus_rank: Ranks) -> Forms:
    """Each block is already together and in order, so a stable sort on a key that its items share moves it whole."""
    blocks, ranks = block[forms].ravel(), item_rank[forms].ravel()
    starts = np.append(True, blocks[1:] != blocks[:-1])
    starts[:: forms.shape[1]] = True
    ends = np.append(starts[1:], True)
    base = len(item_rank) + 1
    keys = (stimulus_rank[forms.ravel()[starts]] * base + ranks[starts]) * base + ranks[ends]
    places = np.argsort(keys[np.cumsum(starts) - 1].reshape(forms.shape), axis=1, kind="stable")
    return np.take_along_axis(forms, places, axis=1)


def _out_of_turn(joined: NDArray[np.bool_], ranks: Ranks, stimulus_ranks: Ranks) -> NDArray[np.bool_]:
    first, last = ranks.copy(), ranks.copy()
    pairs = range(joined.shape[1])
    for place in pairs:
        first[:, place + 1] = np.where(joined[:, place], first[:, place], ranks[:, place + 1])
    for place in reversed(pairs):
        last[:, place] = np.where(joined[:, place], last[:, place + 1], ranks[:, place])
    by_stimulus, by_first, by_last = (np.diff(key, axis=1) for key in (stimulus_ranks, first, last))
    between_blocks = np.where(by_stimulus != 0, by_stimulus, np.where(by_first != 0, by_first, by_last))
    return np.where(joined, np.diff(ranks, axis=1), between_blocks) < 0


def _blocks(snapshot: Snapshot) -> Ranks:
    """For each item, the number of the first item of its stimulus, or its own."""
    first: dict[str, int] = {}
    codes = (item.stimulus_code for item in snapshot.items)
    return np.array([first.setdefault(code, item) if code else item for item, code in enumerate(codes)], dtype=np.int64)


def _ranks(by_rule: Sequence[list[SortKey | None]], size: int) -> Ranks:
    if not by_rule:
        return np.zeros(size, dtype=np.int64)
    keys = [tuple(key or BLANK_LAST for key in row) for row in zip(*by_rule, strict=True)]
    rank_of = {key: rank for rank, key in enumerate(sorted(set(keys)))}
    return np.array([rank_of[key] for key in keys], dtype=np.int64)
