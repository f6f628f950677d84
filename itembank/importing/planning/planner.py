"""Compares records with the bank, to find what would change. Writes nothing."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from itembank import irt
from itembank.content import image_names
from itembank.content.checking import stored_images
from itembank.content.limits import excesses
from itembank.editing import may_move
from itembank.errors import UserError
from itembank.importing.cells import listed, quoted
from itembank.importing.planning import keys
from itembank.importing.planning.changes import Change, Plan, attribute_spellings, is_same, merged_attributes
from itembank.importing.planning.enemies import enemy_pairs
from itembank.importing.planning.fitness import CONTENT, Fitness
from itembank.importing.planning.identity import Identities
from itembank.importing.planning.parameters import resolve, resolve_errors, slope_ratio
from itembank.importing.planning.questions import key_cells, resolve_question, with_tolerance
from itembank.importing.planning.remarks import doubt_about, key_change, remarks, stimulus_notes
from itembank.importing.planning.stimuli import stimulus_changes
from itembank.importing.reading.reader import Reading
from itembank.importing.reading.records import LONGEST, Record, combine
from itembank.importing.report import RowError
from itembank.models import Bank, Item
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.review.queue import doubted

CURVE = ("model", "slope", "b", "floor", "ceiling", "steps")
# The search for a near id reads every id, so it is spent on the first few errors.
ERRORS_WITH_SUGGESTIONS = 3
NO_IDS = (
    "The file has no ids, and numbering its rows would overwrite items that the bank already has. Name the id column "
    "with --map id=COLUMN, or give --map id=row if the rows are those same items."
)


class Planner:
    """`user`, if given, limits the changes of status. `locked` fields belong to a linked table.

    With `activate`, drafts of which the file gives no status become active, calibrated or not.
    """

    def __init__(
        self,
        bank: Bank,
        reading: Reading,
        *,
        user: Any = None,
        locked: Collection[str] = (),
        activate: bool = False,
        on_conflict: str = "",
    ) -> None:
        self.reading, self.locked, self.activate, self.on_conflict = reading, locked, activate, on_conflict
        self.keys = reading.keys
        self.may_move = cache(lambda old, new: user is None or may_move(user, old, new))
        self.report = reading.report.copy()
        self.items = {item.code: item for item in bank.items.all()} if bank.pk else {}
        self.stimuli = {stimulus.code: stimulus for stimulus in bank.stimuli.all()} if bank.pk else {}
        self.stimulus_codes = {stimulus.pk: stimulus.code for stimulus in self.stimuli.values()}
        self.spellings = attribute_spellings(self.items.values())
        self.images = reading.images.keys() | (stored_images(bank.pk) if bank.pk else set())
        # Every id that the bank or the file has, imported or not.
        self.named = self.items.keys() | reading.records.keys() | reading.filtered
        self.blank, self.doubted = Item(), doubted(bank) if bank.pk else set()
        self.plan = Plan(bank, bank.scale or reading.scale, self.report)
        self.ratio = slope_ratio(reading, self.plan.scale, self.report)
        self.accepted: list[Record] = []
        # The ids of the items that would have become active, if they were fit.
        self.held_back: list[str] = []

    def make_plan(self) -> Plan:
        changed: list[tuple[Record, Change]] = []
        records, stimulus_records = self.identified(self._records())
        for record in records:
            old = self.find(record)
            try:
                self._check_enemies(record)
                values = self.item_values(record, old)
                for name, message in excesses(values, self.spellings):
                    raise RowError(name, message)
                self.check_doubts(record, old, values)
            except RowError as error:
                self.report.error(record.place, error.field, str(error))
                continue
            self.accepted.append(record)
            if values:
                changed.append((record, Change(record.code, old, values)))
            else:
                self.plan.unchanged += 1
        if self.reading.guessed_ids and any(change.old for _record, change in changed):
            raise UserError(NO_IDS)
        members = [
            (record, record.values.get("stimulus") or self.current(self.find(record), "stimulus"))
            for record in self.accepted
        ]
        self.plan.stimuli += stimulus_changes(members, stimulus_records, self.stimuli, self.report)
        self._add_changes(changed)
        self.report.notes += stimulus_notes(self.plan, self.items.values())
        self.plan_enemies()
        self._plan_images()
        self.report.notes += remarks(self.plan, self.reading, self.items, set(self.held_back))
        self.plan.doubt = doubt_about(self.plan, self.reading)
        self.report.notes += [f"Warning: {self.plan.doubt}"] if self.plan.doubt else []
        self.report.sort()
        return self.plan

    def identified(self, records: list[Record]) -> tuple[list[Record], dict[str, Record] | None]:
        """The records of items and of stimuli, under the ids that they are to have."""
        identities, errors = (
            Identities(self.items, self.stimuli, self.on_conflict, self.report),
            len(self.report.errors),
        )
        records = identities.settled(records, self.reading.stimulus_records or {})
        if self.reading.guessed_ids and len(self.report.errors) > errors:
            raise UserError(f"{NO_IDS} If they are new items, give --on-conflict add.")
        self.named |= {record.code for record in records}
        if not self.keys and self.reading.columns and not self.reading.columns.is_export:
            self.keys = keys.style_of(cell for one in records for cell in key_cells(one.values, self.find(one)))
        if "stimulus_text" in self.locked:
            # Any change is refused for that reason.
            return records, self.reading.stimulus_records
        return identities.with_stimuli(records, self.reading.stimulus_records)

    def check_doubts(self, record: Record, old: Item | None, values: dict[str, Any]) -> None:
        """They matter only if the import brings the text or the key. An item in use takes no doubtful one."""
        if not record.doubts or old and not values.keys() & {*CONTENT, "status"}:
            return
        if old and values.keys() & CONTENT and values.get("status", old.status) == "active":
            message = "The item is active, so it is not changed. Edit it on its page, or make it a draft first."
            raise RowError("", f"{record.label}: {record.doubts[0]} {message}")
        for doubt in record.doubts:
            self.report.warn(record.place, "", f"{record.label}: {doubt}")
        if values.keys() & CONTENT:
            self.plan.doubts[record.code] = record.doubts

    def _add_changes(self, changed: list[tuple[Record, Change]]) -> None:
        """Once the stimuli are planned, since an item's fitness depends on its stimulus."""
        texts = {change.code: change.values["text"] for change in self.plan.stimuli if "text" in change.values}
        changes = [change for _record, change in changed]
        fitness = Fitness(list(self.items.values()), changes, self.stimuli, texts, self.images, self.names_keys())
        refused = set()
        for record, change in changed:
            try:
                self.check_fitness(record, change, fitness)
            except RowError as error:
                self.report.error(record.place, error.field, str(error))
                refused.add(record.code)
                continue
            if change.values:
                self.plan.items.append(change)
            else:
                self.plan.unchanged += 1
        self.accepted = [record for record in self.accepted if record.code not in refused]
        if self.held_back:
            self.report.notes.append(
                f"Warning: these items have faults, so they are not activated: {listed(self.held_back, 10)}."
            )
        on_edited = (item for item in self.items.values() if self.current(item, "stimulus") in texts)
        if broken := [
            item.code
            for item in on_edited
            if item.status == "active"
            and fitness.bars(item, {})
            and fitness.faults(item, {})
            and not fitness.faults(item)
        ]:
            self.report.notes.append(f"Warning: the new text of their stimulus has faults: {listed(broken, 5)}.")

    def names_keys(self) -> bool:
        """An exported bank gives each item's status, and has a column for keys even if it keeps none."""
        fields = self.reading.columns.fields if self.reading.columns else ()
        return "key" in fields and "status" not in fields

    def check_fitness(self, record: Record, change: Change, fitness: Fitness) -> None:
        """Warns of the item's faults, and takes back its activation if it has any."""
        _code, old, values, _reason = change
        is_activated = values.get("status") == "active"
        if not (values.keys() & CONTENT or (is_activated and fitness.applies)):
            return
        faults = fitness.faults(old, values)
        if faults and fitness.bars(old, values):
            if is_activated:
                del values["status"]
                self.held_back.append(change.code)
                self.keep_inactive(change)
            elif old and values.get("status", old.status) == "active" and not fitness.faults(old):
                self.unfit_while_active(change, *faults[0])
        elif not values.get("stem", (old or self.blank).stem):
            return
        for column, message in faults:
            # Files of parameters often quote the stem alone.
            if column != "kind" or fitness.bars(old, values):
                self.report.warn(record.place, column, message)

    def keep_inactive(self, change: Change) -> None:
        """The item keeps the status that it has."""

    def unfit_while_active(self, change: Change, column: str, message: str) -> None:
        raise RowError(column, f"{message} The item is active: fix this, or give it the status draft.")

    def _plan_images(self) -> None:
        """Only those of the items that are imported."""
        if self.reading.images:
            values = [record.values for record in self.accepted]
            texts = {own.get(name, "") for own in values for name in ("stem", "key", "stimulus_text")}
            texts.update(text for own in values if "options" in own for text in own["options"].texts)
            shown = image_names(*texts)
            self.plan.images = {name: image for name, image in self.reading.images.items() if name in shown}

    def _records(self) -> list[Record]:
        records = dict(self.reading.records)
        for item_code, extra in self.reading.attribute_records.items():
            if item_code in records:
                first = records[item_code]
                records[item_code] = first = replace(
                    first, values=dict(first.values), attributes=dict(first.attributes), enemies=list(first.enemies)
                )
                combine(first, extra, self.report)
            elif item_code in self.reading.filtered:
                continue
            elif item_code in self.items:
                records[item_code] = extra
            else:
                self.report.error(extra.place, "id", self._unknown(item_code))
        extras = self.reading.attribute_records
        if extras and (missing := [item_code for item_code in records if item_code not in extras]):
            self.report.notes.append(f"Warning: the file of attributes has no row for {listed(missing, 5)}.")
        return [record for record in records.values() if record.is_valid]

    def find(self, record: Record) -> Item | None:
        return self.items.get(record.code)

    def item_values(self, record: Record, old: Item | None) -> dict[str, Any]:
        """What the record changes."""
        record = with_tolerance(record, item := old or self.blank)
        given = record.values
        values = {
            **self.parameter_values(record, old),
            **resolve_question(given, item, self.keys, self.reading.is_plain),
        }
        values |= {name: given[name] for name in ("stimulus", "source_key") if name in given}
        values["standard_errors"] = resolve_errors(record.errors, item, values, self.ratio)
        # Earlier releases kept b_se and the like as attributes, and rules may read those.
        errors = {
            f"{name}_se": [f"{error:g}"] for name, error in record.errors.items() if f"{name}_se" in self.spellings
        }
        values["attributes"] = merged_attributes(item.attributes, errors | record.attributes, self.spellings)
        # An older file must not undo deliveries.
        values["exposure_count"] = max(item.exposure_count, given.get("exposure_count", 0))
        values["status"] = self.status(record, old, is_calibrated=bool(values.get("model")))
        values = self.differences(old, values)
        if self.locked:
            self._check_locks(record, old, values)
        if old and (words := key_change(old, values)):
            self.report.warn(record.place, "key", f"{record.label}: {words}")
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
        if before and all(is_same(getattr(before, name), getattr(after, name)) for name in CURVE):
            return {}
        for name, message in irt.implausible_parameters(after, self.plan.scale or 1):
            self.report.warn(record.place, name, message)
        if blank := [name for name in kept if name in record.place.labels]:
            self.report.warn(record.place, blank[0], f"It is blank, so the item keeps its {' and '.join(blank)}.")
        if not given.model and not before and given.a is None and "a" in record.place.labels:
            self.report.warn(record.place, "a", "It is blank, so the item was read with a slope of 1.")
        if before and before.steps and len(before.steps) != len(after.steps) and not given.model:
            raise RowError(
                "steps", f"The item has {len(before.steps)} steps in the bank. Give all of them, or name its model."
            )
        return values

    def status(self, record: Record, old: Item | None, *, is_calibrated: bool) -> str:
        before, status = (old or self.blank).status, record.values.get("status")
        if record.doubts and status in (None, "active") and (not old or before == "draft" and not status):
            return before
        if status is None and self.activate and old and old.pk in self.doubted and "stem" not in record.values:
            message = (
                "It was imported with a doubt, so it stays a draft. Read its comment, and activate it on its page."
            )
            self.report.warn(record.place, "", f"{record.label}: {message}")
        elif status is None and self.activate and before == "draft":
            status = "active"
        if status is None:
            return "active" if not old and is_calibrated and self.may_move(before, "active") else before
        if not self.may_move(before, status):
            raise RowError("status", f"You do not have permission to move an item from {before} to {status}.")
        if old and old.pk in self.doubted and record.values.get("status") == "active":
            self.report.warn(record.place, "status", f"{record.label}: It was imported with a doubt. Read its comment.")
        if before == "retired" != status:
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

    def existing_enemies(self) -> set[tuple[str, str]]:
        item_codes = {item.pk: item_code for item_code, item in self.items.items()}
        links = Item.enemies.through.objects.filter(from_item__bank=self.plan.bank.pk or 0)
        pairs = (
            (item_codes.get(one), item_codes.get(other)) for one, other in links.values_list("from_item", "to_item")
        )
        return {(one, other) for one, other in pairs if one and other and one < other}

    def _enemies_of(self, record: Record) -> Iterator[str]:
        for cell in record.enemies:
            yield from cell.split() if cell not in self.named and self.named.issuperset(cell.split()) else [cell]

    def _check_enemies(self, record: Record) -> None:
        for item_code in self._enemies_of(record):
            if item_code not in self.named:
                raise RowError("enemies", self._unknown(item_code))

    def _unknown(self, item_code: str) -> str:
        may_search = len(self.report.errors) < ERRORS_WITH_SUGGESTIONS and len(item_code) <= LONGEST["id"]
        near = get_close_matches(item_code, self.named, 1) if may_search else []
        return f"No item has the id {quoted(item_code)}." + (f" Did you mean {quoted(near[0])}?" if near else "")

    def wanted_enemies(self) -> set[tuple[str, str]]:
        kept = self.items.keys() | {record.code for record in self.accepted}
        pairs = [
            (record.place, record.code, item_code) for record in self.accepted for item_code in self._enemies_of(record)
        ]
        if self.reading.enemy_table:
            if not (listed_pairs := list(enemy_pairs(*self.reading.enemy_table, self.named))):
                raise UserError("The file of enemies names no pair. Put the ids of two or more items in each row.")
            pairs += listed_pairs
        absent = {
            (place[:2], item_code): place
            for place, *item_codes in pairs
            for item_code in item_codes
            if item_code not in kept
        }
        for (_, item_code), place in absent.items():
            if item_code in self.named:
                self.report.warn(place, "enemies", f"The enemy {quoted(item_code)} is not being imported.")
            else:
                self.report.error(place, "enemies", self._unknown(item_code))
        return {
            (min(item_codes), max(item_codes))
            for _, *item_codes in pairs
            if item_codes[0] != item_codes[1] and kept.issuperset(item_codes)
        }

    def plan_enemies(self) -> None:
        if wanted := self.wanted_enemies():
            self.plan.enemies = wanted - self.existing_enemies()
