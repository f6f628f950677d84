"""What an import would change in a bank, worked out without writing."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any, NamedTuple

from itembank import irt
from itembank.errors import UserError
from itembank.importing.cells import listed, quoted
from itembank.importing.enemies import enemy_pairs
from itembank.importing.parameters import doubts, resolve
from itembank.importing.questions import resolve_question
from itembank.importing.reading import Reading
from itembank.importing.records import Attributes, Record, combine
from itembank.importing.report import Place, Report, RowError, counted
from itembank.importing.tables import clean
from itembank.models import Bank, Item, Stimulus
from itembank.models.calibration import PARAMETER_FIELDS

ALL_STATUSES = tuple(Item.Status.values)


class Change(NamedTuple):
    """`old` is None for a new row. `values` holds only what differs; an item's stimulus is given by its id."""

    code: str
    old: Any
    values: dict[str, Any]
    # For its history, where that of the whole plan would not do.
    reason: str = ""


@dataclass
class Plan:
    bank: Bank
    scale: float | None
    report: Report
    items: list[Change] = field(default_factory=list)
    stimuli: list[Change] = field(default_factory=list)
    enemies: set[tuple[str, str]] = field(default_factory=set)
    former_enemies: set[tuple[str, str]] = field(default_factory=set)
    unchanged: int = 0

    @property
    def created(self) -> list[Change]:
        return [change for change in self.items if change.old is None]

    @property
    def updated(self) -> list[Change]:
        return [change for change in self.items if change.old is not None]

    @property
    def invalid_rows(self) -> int:
        return len({(problem.source, problem.row) for problem in self.report.errors})

    def __str__(self) -> str:
        return f'Bank "{self.bank.name}": {self.summary()}.'

    def summary(self) -> str:
        created = len(self.created)
        parts = [f"{counted(created, 'item')} created", f"{len(self.items) - created:,} updated"]
        parts.append(f"{self.unchanged:,} unchanged")
        extras = [
            (len(self.stimuli), "stimulus", "stimuli", "created or updated"),
            (len(self.enemies), "pair of enemies", "pairs of enemies", "added"),
            (len(self.former_enemies), "pair of enemies", "pairs of enemies", "removed"),
            (self.invalid_rows, "invalid row", "invalid rows", "skipped"),
        ]
        return ", ".join(parts + [f"{counted(count, one, many)} {deed}" for count, one, many, deed in extras if count])


class Planner:
    """`statuses` are those that the user may give an item. `locked` fields belong to a linked table."""

    def __init__(
        self, bank: Bank, reading: Reading, *, statuses: Collection[str] = ALL_STATUSES, locked: Collection[str] = ()
    ) -> None:
        self.reading, self.statuses, self.locked = reading, statuses, locked
        self.report = reading.report.copy()
        self.items = {item.code: item for item in bank.items.all()} if bank.pk else {}
        self.stimuli = {stimulus.code: stimulus for stimulus in bank.stimuli.all()} if bank.pk else {}
        self.stimulus_codes = {stimulus.pk: code for code, stimulus in self.stimuli.items()}
        self.spellings = _spellings(self.items.values())
        self.blank = Item()
        self.plan = Plan(bank, bank.scale or reading.scale, self.report)
        self.ratio = self._ratio()
        self.accepted: list[Record] = []

    def make_plan(self) -> Plan:
        for record in self._records():
            old = self.find(record)
            try:
                values = self.item_values(record, old)
            except RowError as error:
                self.report.error(record.place, error.field, str(error))
                continue
            self.accepted.append(record)
            if values:
                self.plan.items.append(Change(record.code, old, values))
            else:
                self.plan.unchanged += 1
        self._plan_stimuli()
        self.plan_enemies()
        self._review()
        return self.plan

    def _ratio(self) -> float:
        file_scale, scale = self.reading.scale, self.plan.scale
        if not any(record.given.has_numbers for record in self.reading.records.values()):
            return 1.0
        if scale is None:
            raise UserError(
                "The scale constant D of these parameters is not known, and is never guessed. Give --scale 1 for the "
                "logistic metric, or --scale 1.7 (or 1.702) for the normal metric, as the calibration's report says."
            )
        if file_scale is None:
            self.report.notes.append(f"The parameters were read on the bank's D = {scale:g}. If not, give --scale.")
        elif file_scale != scale:
            self.report.notes.append(f"Slopes were converted from D = {file_scale:g} to the bank's D = {scale:g}.")
        if file_scale and file_scale != 1 and not 1.69 < file_scale < 1.75:
            self.report.notes.append(f"Warning: D = {file_scale:g} is unusual; it is nearly always 1, 1.7 or 1.702.")
        return (file_scale or scale) / scale

    def _records(self) -> list[Record]:
        records = dict(self.reading.records)
        for code, extra in self.reading.attribute_records.items():
            if code in records:
                first = records[code]
                records[code] = first = replace(
                    first, values=dict(first.values), attributes=dict(first.attributes), enemies=list(first.enemies)
                )
                combine(first, extra, self.report)
            elif code in self.reading.filtered:
                continue
            elif code in self.items:
                records[code] = extra
            else:
                self.report.error(extra.place, "id", f"No item has the id {quoted(code)}.")
        extras = self.reading.attribute_records
        if extras and (missing := [code for code in records if code not in extras]):
            self.report.notes.append(f"Warning: the file of attributes has no row for {listed(missing, 5)}.")
        return [record for record in records.values() if record.is_valid]

    def find(self, record: Record) -> Item | None:
        return self.items.get(record.code)

    def item_values(self, record: Record, old: Item | None) -> dict[str, Any]:
        """What the record changes."""
        item, given = old or self.blank, record.values
        values = self.parameter_values(record, old) | resolve_question(given, item)
        values |= {name: given[name] for name in ("stimulus", "source_key") if name in given}
        values["attributes"] = merged_attributes(item.attributes, record.attributes, self.spellings)
        # An older file must not undo deliveries.
        values["exposure_count"] = max(item.exposure_count, given.get("exposure_count", 0))
        values["status"] = self.status(record, old, is_calibrated=bool(values.get("model")))
        values = self.differences(old, values)
        if self.locked:
            self._check_locks(record, old, values)
        return values if old else {**values, "code": record.code}

    def differences(self, old: Item | None, values: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in values.items() if not is_same(self.current(old, name), value)}

    def current(self, item: Item | None, name: str) -> Any:
        item = item or self.blank
        return self.stimulus_codes.get(item.stimulus_id or 0, "") if name == "stimulus" else getattr(item, name)

    def parameter_values(self, record: Record, old: Item | None) -> dict[str, Any]:
        given = record.given
        try:
            before = old.parameters if old else None
        except irt.ParameterError:
            before = None
        if not given.has_numbers and not (given.model and before):
            if given.model:
                self.report.warn(record.place, "model", "The row has a model but no parameters: it is uncalibrated.")
            return {}
        after, kept = resolve(given, before, self.ratio, self.reading.steps_model)
        values = {name: getattr(after, name) for name in PARAMETER_FIELDS} | {"steps": list(after.steps)}
        if before and all(is_same(getattr(before, name), getattr(after, name)) for name in PARAMETER_FIELDS):
            return {}
        for name, message in doubts(after, self.plan.scale or 1):
            self.report.warn(record.place, name, message)
        if blank := [name for name in kept if name in record.place.labels]:
            self.report.warn(record.place, blank[0], f"It is blank, so the item keeps its {' and '.join(blank)}.")
        if not given.model and not before and given.a is None and "a" in record.place.labels:
            self.report.warn(record.place, "a", "It is blank, so the item was read with a slope of 1.")
        if before and before.steps and len(before.steps) != len(after.steps) and not given.model:
            raise RowError("steps", f"The item has {len(before.steps)} steps in the bank. Give all, or name its model.")
        return values

    def status(self, record: Record, old: Item | None, *, is_calibrated: bool) -> str:
        if "status" not in record.values:
            return old.status if old else "active" if is_calibrated and "active" in self.statuses else "draft"
        status = record.values["status"]
        if status != (old or self.blank).status and status not in self.statuses:
            raise RowError("status", f"You do not have the permission to make an item {status}.")
        if old and old.status == "retired" != status:
            if "retired" not in self.statuses:
                raise RowError("status", "You do not have the permission to bring back a retired item.")
            self.report.warn(record.place, "status", f"The item was retired, and becomes {status}.")
        return status

    def _check_locks(self, record: Record, old: Item | None, values: dict[str, Any]) -> None:
        if old is None:
            raise RowError("id", "The bank is linked to a table, and new items come only from there.")
        changed = [*values, *(["enemies"] if record.enemies else [])]
        attributes = values.get("attributes", {})
        changed += [f"attributes.{name}" for name in attributes if attributes[name] != old.attributes.get(name)]
        for name in changed:
            if name in self.locked:
                raise RowError("id", f"{name} comes from the bank's linked table; change it there.")

    def _plan_stimuli(self) -> None:
        listed_stimuli, spellings = self.reading.stimulus_records, _spellings(self.stimuli.values())
        found: dict[str, Record] = {}
        for record in self.accepted:
            texts = {name: value for name, value in record.values.items() if name.startswith("stimulus_")}
            if code := record.values.get("stimulus") or self.current(self.items.get(record.code), "stimulus"):
                part = Record(record.place, code, values=texts, attributes=dict(record.stimulus_attributes))
                if found.setdefault(code, part) is not part:
                    combine(found[code], part, self.report)
                elif listed_stimuli is not None and code not in listed_stimuli and code not in self.stimuli:
                    self.report.warn(record.place, "stimulus", f"{quoted(code)} is not in the file of stimuli.")
            elif texts:
                self.report.warn(record.place, next(iter(texts)), "It was left out: the row has no stimulus id.")
        for code, record in (listed_stimuli or {}).items():
            combine(found.setdefault(code, Record(record.place, code)), record, self.report)
        for code, record in found.items():
            old = self.stimuli.get(code)
            values = {name.removeprefix("stimulus_"): text for name, text in record.values.items()}
            values["attributes"] = merged_attributes(old.attributes if old else {}, record.attributes, spellings)
            values = {name: value for name, value in values.items() if not (old and is_same(getattr(old, name), value))}
            if not record.is_valid:
                values = {}
            if old is None or values:
                self.plan.stimuli.append(Change(code, old, values if old else {**values, "code": code}))

    def existing_enemies(self) -> set[tuple[str, str]]:
        codes = {item.pk: code for code, item in self.items.items()}
        links = Item.enemies.through.objects.filter(from_item__bank=self.plan.bank.pk or 0)
        pairs = ((codes.get(one), codes.get(other)) for one, other in links.values_list("from_item", "to_item"))
        return {(one, other) for one, other in pairs if one and other and one < other}

    def wanted_enemies(self) -> set[tuple[str, str]]:
        known = self.items.keys() | {record.code for record in self.accepted}
        left_out = self.reading.filtered | self.reading.records.keys()
        pairs: list[tuple[Place, str, str]] = []
        for record in self.accepted:
            for cell in record.enemies:
                codes = cell.split() if cell not in known and known.issuperset(cell.split()) else [cell]
                pairs += [(record.place, record.code, code) for code in codes]
        if self.reading.enemy_table:
            pairs += enemy_pairs(*self.reading.enemy_table, known | left_out)
        strangers = {(place[:2], code): place for place, *codes in pairs for code in codes if code not in known}
        for count, ((_, code), place) in enumerate(strangers.items()):
            if code in left_out:
                self.report.warn(place, "enemies", f"The enemy {quoted(code)} is not being imported.")
            else:
                near = get_close_matches(code, known, 1) if count < 3 and len(code) <= 100 else []
                hint = f" Did you mean {quoted(near[0])}?" if near else ""
                self.report.error(place, "enemies", f"No item has the id {quoted(code)}.{hint}")
        return {(min(codes), max(codes)) for _, *codes in pairs if codes[0] != codes[1] and known.issuperset(codes)}

    def plan_enemies(self) -> None:
        if wanted := self.wanted_enemies():
            self.plan.enemies = wanted - self.existing_enemies()

    def _review(self) -> None:
        """What shows only in the file as a whole."""
        notes, created = self.report.notes, self.plan.created
        if self.reading.guessed_ids and self.plan.updated:
            raise UserError(
                "The file has no ids, and numbering its rows would overwrite items that the bank already has. "
                "Name the id column with --map id=COLUMN, or give --map id=row if the rows are those same items."
            )
        if uncalibrated := sum("model" not in change.values for change in created):
            notes.append(f"New items with no parameters, which no form can use yet: {uncalibrated:,}.")
        if waiting := sum(
            "model" in new and not old.model and new.get("status", old.status) in ("draft", "review")
            for _, old, new, _ in self.plan.updated
        ):
            notes.append(f"Items that are now calibrated, but stay out of forms until activated: {waiting:,}.")
        if self.reading.steps_model:
            notes.append("Warning: steps that do not all rise were read as GPCM. If they are not, give --model.")
        difficulties = [record.given.b for record in self.accepted if record.given.b is not None]
        if len(difficulties) >= 10 and all(0 <= b <= 1 for b in difficulties):
            notes.append("Warning: every b lies between 0 and 1. Are they proportions correct, not IRT difficulties?")
        folded = {code.casefold().lstrip("0"): code for code in self.items}
        if twins := [
            f"{code} ({folded[key]})" for code, *_ in created if (key := code.casefold().lstrip("0")) in folded
        ]:
            notes.append(f"Warning: new ids differ from the bank's only in case or leading zeros: {listed(twins, 5)}.")


def _spellings(owners: Collection[Item] | Collection[Stimulus]) -> dict[str, str]:
    names = {name for owner in owners for name in owner.attributes}
    return {name.casefold(): name for name in sorted(names)} | {name: name for name in names}


def merged_attributes(old: Attributes, new: Attributes, spellings: dict[str, str]) -> Attributes:
    """A header in another letter case updates the attribute that the bank has."""
    return old | {spellings.get(name) or spellings.get(name.casefold(), name): values for name, values in new.items()}


def is_same(old: Any, new: Any) -> bool:
    """Whether they differ only as saving a file makes them: in outer spaces, line ends or the last digits."""
    if old == new:
        return True
    if isinstance(old, str) and isinstance(new, str):
        return clean(old) == new
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-13)
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return len(old) == len(new) and all(map(is_same, old, new))
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(is_same(old[name], new[name]) for name in old)
    return False
