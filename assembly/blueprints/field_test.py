"""A blueprint's pretest, read against the items: which can be dealt, and what must be left out to make room."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from assembly.blueprints.presentation import Presentation
from assembly.blueprints.requirements import (
    anchors_of,
    beside_anchors,
    field_test_enemies,
    fixed_items,
    stated_requirements,
)
from assembly.blueprints.sections import section_numbers
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import FieldTestItems
from assembly.engine.problem import Ints
from assembly.figures import counted
from assembly.rules.words import where_clause
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import listed
from itembank.pools.records import Exclusion

# Pools store this text, and an extension compares it, so it must not be reworded.
MAKING_ROOM = "enemies of pretest items"


class FieldTest:
    """`exclusions` are those of the forms to come. A blueprint without a pretest asks for nothing here."""

    def __init__(self, spec: BlueprintSpec, snapshot: Snapshot, exclusions: Sequence[Exclusion] = ()) -> None:
        self.spec, self.snapshot, self.count = spec, snapshot, spec.field_test_count or 0
        self.enemies = field_test_enemies(spec, snapshot) if self.count else {}
        excluded = {item_id for exclusion in exclusions for item_id in exclusion["item_ids"]}
        usable = [item for item in self.enemies if snapshot.in_full.items[item].item_id not in excluded]
        anchors = anchors_of(stated_requirements(spec, snapshot)).tolist() if any(self.enemies.values()) else []
        self.against_anchors = [item for item in usable if not self.enemies[item].isdisjoint(anchors)]
        self.section = section_numbers(spec.sections if self.count else (), snapshot.in_full)
        self.unplaced = self._unplaced(usable)
        self.available = sorted(set(usable) - set(self.against_anchors) - set(self.unplaced))
        # Sections are dealt in turn, so an earlier one must not bar what a later one may need.
        needed = set(self.fallback) if len(spec.sections) > 1 else set()
        self.unplaced += [
            item
            for item in self.available
            if any(enemy in needed and self.section[enemy] > self.section[item] for enemy in self.enemies[item])
        ]
        self.available = sorted(set(self.available) - set(self.unplaced))

    def _unplaced(self, usable: list[int]) -> list[int]:
        """Those in no section, those that would part a stimulus, and those on the stimulus of a fixed anchor."""
        whole, found = self.snapshot.in_full, {item for item in usable if self.section[item] < 0}
        if usable and self.spec.anchor_positions:
            anchors = fixed_items(stated_requirements(self.spec, self.snapshot))
            found |= set(beside_anchors(anchors, whole).tolist())
        sections: dict[int, int] = {}
        for item in np.flatnonzero((whole.stimulus_of >= 0) & (self.section >= 0)).tolist():
            if sections.setdefault(whole.stimulus_of[item], self.section[item]) != self.section[item]:
                found.add(item)
        return sorted(found.intersection(usable))

    def _in_section(self, number: int) -> list[int]:
        return [item for item in self.fallback if self.section[item] == number]

    @cached_property
    def counts(self) -> list[int]:
        """How many each section gets. By default that is in proportion to its pretest items, so that uses are even."""
        sections = self.spec.sections
        if not sections or any(section.field_test is not None for section in sections):
            return [section.field_test or 0 for section in sections] or [self.count]
        sizes = np.bincount(self.section[self.available], minlength=len(sections))
        most, counts = [len(self._in_section(number)) for number in range(len(sections))], np.zeros_like(sizes)
        for _ in range(self.count):
            counts[np.where(counts < most, sizes / (counts + 0.5), 0).argmax()] += 1
        return counts.tolist()

    def _scored_enemies(self, item: int) -> list[int]:
        return [enemy for enemy in self.enemies[item] if enemy < len(self.snapshot)]

    @cached_property
    def fallback(self) -> list[int]:
        """Items of which no two are enemies, those with the fewest scored enemies first."""
        found: dict[int, None] = {}
        for item in sorted(self.available, key=lambda item: (len(self._scored_enemies(item)), len(self.enemies[item]))):
            if not any(enemy in found for enemy in self.enemies[item]):
                found[item] = None
        return list(found)

    def refusal(self) -> str:
        """Empty if every form can be given its share."""
        if len(self.fallback) >= self.count:
            for number, section in enumerate(self.spec.sections):
                if (found_here := len(self._in_section(number))) < self.counts[number]:
                    needed = counted(self.counts[number], "pretest item")
                    return f"{section.label} needs {needed}, but only {found_here:,} can be used in it. Activate more."
            return ""
        asked = f"Each form needs {counted(self.count, 'pretest item')}, but"
        if len(self.snapshot.field_test) < self.count:
            found = counted(len(self.snapshot.field_test), "active item")
            where = where_clause(self.spec.field_test_where)
            return f"{asked} the bank has {found} without parameters{where}. Activate more, or lower the count."
        if self.unplaced:
            return f"{asked} only {len(self.fallback):,} can be used. {self._unplaced_warning()}"
        if len(self.available) + len(self.against_anchors) < self.count:
            return (
                f"{asked} too many of the pool's pretest items are blocked or no longer active. Restore some, or "
                "generate a new pool."
            )
        return (
            f"{asked} only {len(self.fallback):,} were found that are enemies neither of an anchor nor of each other. "
            "Activate more, or lower the count."
        )

    def exclusions(self) -> list[Exclusion]:
        """Nothing, unless a form could hold so many enemies of pretest items that too few of those were left."""
        item_ids: set[int] = set()
        for number, count in enumerate(self.counts):
            enemies = [self._scored_enemies(item) for item in self._in_section(number)]
            worst_form = Counter(chain.from_iterable(enemies)).most_common(self.spec.length)
            barred = min(sum(items for _enemy, items in worst_form), sum(map(bool, enemies)))
            if len(enemies) - barred < count:
                item_ids |= {self.snapshot.items[enemy].item_id for enemy in chain.from_iterable(enemies[:count])}
        return [Exclusion(reason=MAKING_ROOM, item_ids=sorted(item_ids))] * bool(item_ids)

    def _unplaced_warning(self) -> str:
        codes = listed([self.snapshot.in_full.codes[item] for item in self.unplaced])
        return (
            f"These pretest items will not be used: {codes}. Each is in no section, or in another section than its "
            "stimulus or its enemy, or it shares a stimulus with an anchor whose position is fixed."
        )

    def warnings(self, forms: int | None) -> Iterator[str]:
        whole = self.snapshot.in_full
        if self.against_anchors:
            codes = listed([whole.codes[item] for item in self.against_anchors])
            yield f"These pretest items are enemies of an anchor item, so they will not be used: {codes}."
        if self.unplaced:
            yield self._unplaced_warning()
        for number, section in enumerate(self.spec.sections):
            if self._in_section(number) and not self.counts[number]:
                yield f"{section.label} has pretest items, but no position for them. Raise the count to pretest them."
        for exclusion in self.exclusions():
            codes = listed([item.code for item in self.snapshot.items if item.item_id in exclusion["item_ids"]])
            yield f"These enemies of pretest items are left out, so that every form can get its pretest items: {codes}."
        if forms and forms * self.count < len(self.available):
            yield (
                f"The pool has room for {forms * self.count:,} of the {len(self.available):,} pretest items. To "
                "pretest them all, ask for more forms or raise the count."
            )

    def for_engine(self, section: int = 0) -> FieldTestItems:
        whole = self.snapshot.in_full
        presentation, numbers = Presentation(self.spec, whole), np.arange(len(whole))
        pairs = sorted((enemy, item) for item in self.available for enemy in self.enemies[item])
        holders, enemies = np.array(pairs, dtype=np.int32).reshape(-1, 2).T
        starts: Ints = np.searchsorted(holders, np.arange(len(whole) + 1)).astype(np.int32)
        return FieldTestItems(
            self.counts[section],
            whole.stimulus_of,
            presentation.leading_ranks(len(self.snapshot)),
            presentation.inseparable(),
            starts,
            enemies.copy(),
            np.isin(numbers, self.available) & (self.section == section),
            np.isin(numbers, self.fallback),
        )
