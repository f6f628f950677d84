"""A blueprint's pretest, read against the items: which can be dealt, and what must be left out to make room."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from assembly.blueprints.presentation import Presentation
from assembly.blueprints.requirements import anchors_of, field_test_enemies, stated_requirements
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
        self.available = sorted(set(usable) - set(self.against_anchors))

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
            return ""
        asked = f"Each form needs {counted(self.count, 'pretest item')}, but"
        if len(self.snapshot.field_test) < self.count:
            found = counted(len(self.snapshot.field_test), "active item")
            where = where_clause(self.spec.field_test_where)
            return f"{asked} the bank has {found} without parameters{where}. Activate more, or lower the count."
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
        enemies = [self._scored_enemies(item) for item in self.fallback]
        worst_form = Counter(chain.from_iterable(enemies)).most_common(self.spec.length)
        barred = min(sum(items for _enemy, items in worst_form), sum(map(bool, enemies)))
        if len(self.fallback) - barred >= self.count:
            return []
        item_ids = {self.snapshot.items[enemy].item_id for enemy in chain.from_iterable(enemies[: self.count])}
        return [Exclusion(reason=MAKING_ROOM, item_ids=sorted(item_ids))]

    def warnings(self, forms: int | None) -> Iterator[str]:
        whole = self.snapshot.in_full
        if self.against_anchors:
            codes = listed([whole.codes[item] for item in self.against_anchors])
            yield f"These pretest items are enemies of an anchor item, so they will not be used: {codes}."
        for exclusion in self.exclusions():
            codes = listed([item.code for item in self.snapshot.items if item.item_id in exclusion["item_ids"]])
            yield f"These enemies of pretest items are left out, so that every form can get its pretest items: {codes}."
        if forms and forms * self.count < len(self.available):
            yield (
                f"The pool has room for {forms * self.count:,} of the {len(self.available):,} pretest items. To "
                "pretest them all, ask for more forms or raise the count."
            )

    def for_engine(self) -> FieldTestItems:
        whole = self.snapshot.in_full
        presentation, numbers = Presentation(self.spec, whole), np.arange(len(whole))
        pairs = sorted((enemy, item) for item in self.available for enemy in self.enemies[item])
        holders, enemies = np.array(pairs, dtype=np.int32).reshape(-1, 2).T
        starts: Ints = np.searchsorted(holders, np.arange(len(whole) + 1)).astype(np.int32)
        return FieldTestItems(
            self.count,
            whole.stimulus_of,
            presentation.sections_with_pretest(len(self.snapshot)),
            presentation.inseparable(),
            starts,
            enemies.copy(),
            np.isin(numbers, self.available),
            np.isin(numbers, self.fallback),
        )
