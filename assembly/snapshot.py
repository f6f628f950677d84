"""The items that a blueprint is read against: a bank as it stands, or as a pool froze it."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import Self

import numpy as np
from django.db.models import F
from numpy.typing import ArrayLike

from assembly.engine.problem import Floats, Ints
from itembank import irt
from itembank.conditions import Table, parse
from itembank.conditions.table import Record
from itembank.errors import UserError
from itembank.kinds import key_letters
from itembank.models import Bank, Item, Pool, PoolItem, Stimulus
from itembank.models.calibration import PARAMETER_FIELDS

__all__ = ["Snapshot"]

# What a condition can name beside an item's attributes. An attribute of the same name hides the last five.
FIELDS = ("id", "stimulus", "model", "a", "b", "c", "u", "difficulty", "max_score", "deliveries", "key", "kind")
DERIVED, DERIVED_TEXT = FIELDS[-5:], FIELDS[-2:]
NOT_CALIBRATED = "not calibrated"


class Snapshot:
    """An item's number is its place in `items`.

    `left_out` pairs the bank's other items with the reason, such as "retired", and `other_stimuli` holds the
    attributes of its stimuli by id. Only with them can a misspelt value be told from one that no usable item has,
    so without `left_out` an unknown name or value just matches nothing. `field_test` holds the unscored items, of which
    no bound or rule knows.
    """

    def __init__(
        self,
        items: Sequence[PoolItem],
        scale: float | None,
        left_out: Sequence[tuple[PoolItem, str]] | None = None,
        other_stimuli: Mapping[str, Record] | None = None,
        field_test: Sequence[PoolItem] = (),
    ) -> None:
        if scale is None and any(item.model for item in items):
            raise UserError("The bank has no scale constant D. Set it on the bank's page, or give it with an import.")
        self.items = list(items)
        self.scale = scale
        self.left_out = list(left_out or ())
        self.field_test = list(field_test)
        self.codes = [item.code for item in items]
        self._strict = left_out is not None
        self._other_stimuli = other_stimuli or {}

    @classmethod
    def of_bank(cls, bank: Bank, *, uncalibrated: bool = False) -> Self:
        """Its active items: those with parameters, or with `uncalibrated` all of them."""
        stimuli = {row.pk: row for row in Stimulus.objects.filter(bank=bank).only("code", "attributes")}
        enemies = defaultdict(set)
        pairs = Item.enemies.through.objects.filter(from_item__bank=bank).values_list("from_item", "to_item")
        for one, other in pairs:
            enemies[one].add(other)
            enemies[other].add(one)
        items, left_out = [], []
        copied = ("code", "kind", "attributes", "exposure_count", "standard_errors", *PARAMETER_FIELDS)
        for row in bank.items.order_by("pk").values("pk", "status", "stimulus", "key", *copied):
            stimulus = stimuli.get(row["stimulus"])
            item = PoolItem(
                item_id=row["pk"],
                stimulus_code=stimulus.code if stimulus else "",
                stimulus_attributes=stimulus.attributes if stimulus else {},
                enemy_ids=sorted(enemies.get(row["pk"], ())),
                key_letters=key_letters(row["kind"], row["key"]),
                **{field: row[field] for field in copied},
            )
            if row["status"] != Item.Status.ACTIVE:
                left_out.append((item, {"draft": "a draft", "review": "in review"}.get(row["status"], row["status"])))
            elif not (item.model or uncalibrated):
                left_out.append((item, NOT_CALIBRATED))
            else:
                items.append(item)
        return cls(items, bank.scale, left_out, {row.code: row.attributes for row in stimuli.values()})

    @classmethod
    def of_pool(cls, pool: Pool) -> Self:
        items = list(pool.items.annotate(present_errors=F("item__standard_errors")).order_by("item_id"))
        for item in items:
            # Standard errors may have reached the bank later. They count only if they are of the frozen parameters.
            item.standard_errors = item.standard_errors or item.present_errors
        unscored = [item for item in items if item.field_test]
        return cls([item for item in items if not item.field_test], pool.scale, field_test=unscored)

    def with_field_test(self, where: str) -> Self:
        """Sets aside those of a bank's active, uncalibrated items that meet the condition."""
        known = [*((item, NOT_CALIBRATED if not item.model else "calibrated") for item in self.items), *self.left_out]
        chosen = sorted((item for item, why in known if why == NOT_CALIBRATED), key=lambda item: item.item_id)
        if where and chosen:
            table = Snapshot(chosen, self.scale, [pair for pair in known if pair[1] != NOT_CALIBRATED]).item_table
            chosen = list(compress(chosen, parse(where).matches(table, with_others=True)))
        for item in chosen:
            item.field_test = True
        left_out = [*self.left_out, *((item, "a pretest item") for item in self.items if item.field_test)]
        scored = [item for item in self.items if not item.field_test]
        return type(self)(scored, self.scale, left_out, self._other_stimuli, chosen)

    @cached_property
    def in_full(self) -> "Snapshot":
        """With the pretest items numbered after the others."""
        return Snapshot([*self.items, *self.field_test], self.scale) if self.field_test else self

    def __len__(self) -> int:
        return len(self.items)

    @cached_property
    def is_calibrated(self) -> bool:
        return all(item.model for item in self.items)

    @property
    def usable_words(self) -> str:
        """What makes an item usable here."""
        return "active, calibrated" if self.is_calibrated else "active"

    @cached_property
    def parameters(self) -> list[irt.Parameters]:
        if not self.is_calibrated:
            raise UserError("Items without parameters have no information or expected score. Calibrate them first.")
        found = []
        for item in self.items:
            try:
                found.append(irt.Parameters(*(getattr(item, field) for field in PARAMETER_FIELDS)))
            except irt.ParameterError as error:
                raise UserError(f"Item {item.code}: {error}") from None
        return found

    def measure(self, name: str, thetas: ArrayLike) -> Floats:
        """Each item's "information" or "expected_score", as (ability points, items)."""
        if not self.items:
            return np.empty((np.size(thetas), 0))
        curve = {"information": irt.information, "expected_score": irt.expected_score}[name]
        return curve(self.parameters, thetas, scale=self.scale or 0)

    @cached_property
    def stimulus_codes(self) -> list[str]:
        """A stimulus's number is its place here."""
        return list(dict.fromkeys(item.stimulus_code for item in self.items if item.stimulus_code))

    @cached_property
    def stimulus_of(self) -> Ints:
        """For each item, the number of its stimulus, or -1."""
        numbers = {code: number for number, code in enumerate(self.stimulus_codes)}
        return np.array([numbers.get(item.stimulus_code, -1) for item in self.items], dtype=np.int32)

    @cached_property
    def enemies(self) -> dict[int, set[int]]:
        """For each item that has usable enemies in the bank, their numbers."""
        numbers = {item.item_id: number for number, item in enumerate(self.items)}
        enemies: dict[int, set[int]] = {}
        for one, item in enumerate(self.items):
            for other in {numbers[pk] for pk in item.enemy_ids if pk in numbers} - {one}:
                enemies.setdefault(one, set()).add(other)
                enemies.setdefault(other, set()).add(one)
        return enemies

    @cached_property
    def item_table(self) -> Table:
        everything = [*self.items, *(item for item, _ in self.left_out)]
        attributes = {name.casefold() for item in self.items for name in item.attributes}
        derived = [name for name in DERIVED if name not in attributes]
        records = [_item_record(item, derived, attributes) for item in everything]
        # So that `model != "GRM"` is no mistake in a bank that has none.
        records.append({"model": list(irt.MODELS)} | ({"kind": Item.Kind.values} if "kind" in derived else {}))
        return Table(
            records[: len(self)],
            others=records[len(self) :],
            ids=("id", "stimulus"),
            measures=("a", "b", "c", "u", *(name for name in derived if name not in DERIVED_TEXT)),
            aliases={"stid": "stimulus", "stimulus.id": "stimulus"},
            strict=self._strict and bool(everything),
        )

    @cached_property
    def stimulus_table(self) -> Table:
        """The stimuli that have a usable item; the bank's other stimuli are the table's others."""
        attributes = {item.stimulus_code: item.stimulus_attributes for item in self.items}
        used = {code: attributes[code] for code in self.stimulus_codes}
        unused = {code: values for code, values in self._other_stimuli.items() if code not in used}
        records, others = ([{**values, "id": [code]} for code, values in group.items()] for group in (used, unused))
        aliases = {"stid": "id", "stimulus": "id"}
        return Table(records, others=others, noun="stimulus", aliases=aliases, strict=self._strict)

    def table(self, *, stimuli: bool) -> Table:
        return self.stimulus_table if stimuli else self.item_table

    def unusable(self, record: int, *, stimuli: bool) -> str | None:
        """Says why one of a table's others cannot be used, as in "I007 is retired"."""
        if stimuli:
            return f"{self.stimulus_table.records[record]['id'][0]} has no {self.usable_words} item"
        place = record - len(self)
        return f"{self.left_out[place][0].code} is {self.left_out[place][1]}" if place < len(self.left_out) else None


def _item_record(item: PoolItem, derived: Sequence[str], attributes: Collection[str]) -> Record:
    numbers: dict[str, float | None] = {"a": item.a, "b": item.b, "c": item.c, "u": item.u}
    # A 2PL item has c = 0, and so must match `c < 0.2`.
    implied = () if not item.model else ("a",) if item.steps else irt.NEUTRAL
    numbers.update({name: irt.NEUTRAL[name] for name in implied if numbers[name] is None})
    extra = {
        "difficulty": sum(item.steps) / len(item.steps) if item.steps else item.b,
        "max_score": (len(item.steps) or 1) if item.model else None,
        "deliveries": item.exposure_count,
    }
    numbers.update({name: extra[name] for name in derived if name in extra})
    texts = {"key": item.key_letters, "kind": (item.kind,)}
    return {
        **{f"{name}_se": (str(error),) for name, error in item.errors.items() if f"{name}_se" not in attributes},
        **item.attributes,
        **{f"stimulus.{name}": values for name, values in item.stimulus_attributes.items()},
        **{name: () if value is None else (str(value),) for name, value in numbers.items()},
        **{name: texts[name] for name in derived if name in texts},
        "id": (item.code,),
        "stimulus": (item.stimulus_code,),
        "model": (item.model,),
    }
