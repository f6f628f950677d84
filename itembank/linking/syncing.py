"""Refreshes a bank from its linked table, which is only ever read."""

import re
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import Any

from itembank.audit import Actor, Door
from itembank.errors import UserError
from itembank.importing.cells import escape, join_list, listed, quoted, split_list
from itembank.importing.columns.matching import Columns
from itembank.importing.files.tables import Row, Table, clean
from itembank.importing.layouts import LAYOUTS
from itembank.importing.names import ATTRIBUTE, ENEMY_SEPARATORS, family_of, is_attribute
from itembank.importing.planning.changes import Change, Plan
from itembank.importing.planning.fitness import CONTENT, Fitness
from itembank.importing.planning.linked import mapped_fields
from itembank.importing.planning.planner import Planner
from itembank.importing.planning.pools import pool_notes
from itembank.importing.planning.questions import resolve_question
from itembank.importing.questions.images import Images
from itembank.importing.reading.reader import Reading
from itembank.importing.reading.records import Record, merge_repeats
from itembank.importing.reading.rows import RecordReader
from itembank.importing.report import RowError, first_lines
from itembank.importing.saving import StalePlan, save_plan
from itembank.importing.services import image_reader
from itembank.linking.host_rows import HostRow, Letters, host_rows
from itembank.linking.html_text import HtmlText
from itembank.linking.proportion import RefreshHeld, question_about
from itembank.linking.sources import Source, source_named
from itembank.models import Bank, Item
from itembank.pools.delivery.withdrawal import RETIRED_AGAIN

REASON = "Refreshed from the linked table"
# Stored in the history, where it marks the items that come back with their rows: never reword it.
VANISHED = "Its row left the linked table"
# Two runs that start together both refresh the bank, and the slower must plan again.
ATTEMPTS = 3
# A table has NULL for a blank, so in these its NA is text.
TEXTS = ("id", "stem", "option#", "key", "stimulus", "stimulus_title", "stimulus_text")
# Advice that names an option of `import_bank`, and what takes its place where there is no file.
ADVICE = {r"give --activate": "activate them", r"give --model( [A-Z]+)?": 'map a column to "model" in the link'}


def sync_bank(*, bank: Bank, user: Any = None, dry_run: bool = False, cautious: bool = False) -> Plan:
    """Creates or refreshes a bank from its linked table, all or nothing.

    Args:
        bank: The bank, whose name is a key of `ITEMBANK["SOURCES"]`. An unsaved `Bank(name=...)` will do: the bank
            of that name is found or created, and this instance gets its primary key.
        user: Whom the items' history names. Their permissions are not checked.
        dry_run: Only work out what would change.
        cautious: Refuse to retire more than `REFRESH_RETIRE_SHARE` of the items in use.

    Returns:
        What changed, or would: `summary()` gives the counts as text, and `report.notes` lists remarks.

    Raises:
        UserError: The bank is not linked, or its table cannot be read, has an invalid row or has lost all its rows.
    """
    return refresh(bank, user=user, actor=Actor.of_user(user, Door.PROGRAM), dry_run=dry_run, cautious=cautious)


def refresh(
    bank: Bank,
    *,
    user: Any = None,
    actor: Actor | None = None,
    dry_run: bool = False,
    cautious: bool = False,
    confirmed: str = "",
    wait: bool = True,
    on_progress: Callable[[float], None] = lambda share: None,
) -> Plan:
    """As `sync_bank`. `confirmed` is the digest of a held refresh that a person has agreed to."""
    source = source_named(bank.name)
    for attempt in range(1, ATTEMPTS + 1):
        current = Bank.objects.filter(name=bank.name).first() or Bank(name=bank.name)
        plan = _SyncPlanner(current, source).make_plan()
        if plan.report.errors:
            heading = (
                f'Bank "{bank.name}" was not refreshed. Fix these rows of its table, or exclude them with "filter":'
            )
            raise UserError(_for_a_link("\n".join([heading, *first_lines(plan.report.errors)])))
        plan.report.notes[:] = [*map(_for_a_link, plan.report.notes), *pool_notes(plan)]
        if (held := question_about(plan)) and held["digest"] != confirmed:
            if cautious and not dry_run:
                Bank.objects.filter(pk=current.pk).update(held_refresh=held)
                raise RefreshHeld(f"{held['question']} The refresh was skipped. Confirm it on the bank's page.")
            plan.report.notes.append(held["question"])
        if dry_run:
            break
        try:
            impact = save_plan(plan=plan, reason=REASON, user=user, actor=actor, wait=wait, on_progress=on_progress)
        except StalePlan:
            if attempt == ATTEMPTS:
                raise
        else:
            plan.report.notes += [str(impact)] if impact else []
            bank.pk, bank.scale, bank.synced_at = plan.bank.pk, plan.bank.scale, plan.bank.synced_at
            break
    return plan


def _for_a_link(message: str) -> str:
    for option, advice in ADVICE.items():
        message = re.sub(option, advice, message)
    return message


def _cells(source: Source, key: str, row: HostRow, html: HtmlText) -> Iterator[tuple[str, str]]:
    """The row as a file would have it."""

    def text_of(name: str, value: Any) -> str:
        value = source.meaning(name.removeprefix(ATTRIBUTE), value)
        return "" if value is None else html.converted(key, name, clean(str(value).replace("\0", "")))

    for name, found in row.items():
        if found and isinstance(found[0], Letters):
            yield name, join_list(found[0])
            continue
        is_list = len(found) > 1 or any(isinstance(value, list | tuple) for value in found)
        values = (one for value in found for one in (value if isinstance(value, list | tuple) else [value]))
        # A blank keeps its place among options and steps, so that it is refused, and the later ones do not move up.
        places = [text_of(name, value) for value in values]
        texts = list(filter(None, places))
        if name == "steps":
            steps = places if is_list else split_list("".join(texts).strip("[]"), "|;,")
            yield from ((f"b{place}", step) for place, step in enumerate(steps, 1))
        elif name == "options" and is_list:
            yield from ((f"option{place}", escape(text)) for place, text in enumerate(places, 1))
        elif is_attribute(name) or is_list:
            yield name, join_list(texts, ENEMY_SEPARATORS if name == "enemies" else "|")
        else:
            yield name, escape("".join(texts)) if family_of(name) in TEXTS else "".join(texts)


def _read(source: Source, bank: Bank) -> Reading:
    html = HtmlText(source, Images(image_reader(bank)))
    found = host_rows(source).items()
    rows = [{**dict(_cells(source, key, row, html)), "source_key": escape(key)} for key, row in found]
    header = list(dict.fromkeys(name for row in rows for name in row))
    table = Table([Row(0, [row.get(name, "") for name in header]) for row in rows], source.model, header)
    columns = Columns(table)
    columns.fields = list(header)
    table.header = [str(source.fields.get(name, name)) for name in header]
    reading = Reading(layout=LAYOUTS[source.layout], report=html.report, images=html.images.new)
    reading.report.notes += html.notes()
    reader = RecordReader(source.model, columns, reading.layout, reading.report)
    records = [reader.read(0, row["source_key"], cells) for row, (_, cells) in zip(rows, table.rows, strict=True)]
    for record in records:
        record.doubts = list(html.doubts[record.values.get("source_key", "")])
    reading.set_records(merge_repeats(records, reading.report), source.scale)
    return reading


class _SyncPlanner(Planner):
    """Unlike a file, the table is the truth for its mapped fields: a NULL there blanks ours."""

    def __init__(self, bank: Bank, source: Source) -> None:
        super().__init__(bank, _read(source, bank))
        self.source, self.mapped = source, mapped_fields(bank)
        # The table may name enemies that its filter leaves out.
        self.named |= {
            item_code
            for record in self.reading.records.values()
            for cell in record.enemies
            for item_code in cell.split()
        }
        self.now_unfit: list[str] = []
        self.by_key = {item.source_key: item for item in self.items.values() if item.source_key}
        self.source_keys = {record.values.get("source_key") for record in self.reading.records.values()}

    def make_plan(self) -> Plan:
        if not self.reading.records and not self.report.errors and self.by_key:
            raise UserError(
                f"The linked table of {self.source.model} gave no rows, which would retire every item, so the bank "
                'was not changed. Check the table, and the "database" and "filter" of its link.'
            )
        plan = super().make_plan()
        present = {item.pk for record in self.accepted if (item := self.find(record))}
        plan.absent = {item.pk for item in self.by_key.values()} - present
        gone = [item for item in self.by_key.values() if item.pk in plan.absent and item.status != "retired"]
        plan.items += [Change(item.code, item, {"status": "retired"}, VANISHED) for item in gone]
        if self.now_unfit:
            self.report.notes.append(f"Warning: these active items now have faults: {listed(self.now_unfit, 10)}.")
        if gone:
            self.report.notes.append(f"Items retired because their rows are gone: {len(gone):,}.")
        return plan

    def identified(self, records: list[Record]) -> tuple[list[Record], dict[str, Record] | None]:
        """The table's own keys say which item a row is."""
        return records, None

    def check_doubts(self, record: Record, old: Item | None, values: dict[str, Any]) -> None:
        if record.doubts and values.keys() & CONTENT:
            self.plan.doubts[record.code] = record.doubts

    def find(self, record: Record) -> Item | None:
        """By key, so that an id can change; else by id, so that a table can be reloaded with new keys."""
        if item := self.by_key.get(record.values["source_key"]):
            return item
        item = self.items.get(record.code)
        return item if item and item.source_key not in self.source_keys else None

    def item_values(self, record: Record, old: Item | None) -> dict[str, Any]:
        if self.items.get(record.code, old) is not old:
            raise RowError("id", f'{quoted(record.code)} is the id of another row\'s item. Is the "key" stable?')
        values = {name: self.current(None, name) for name in self.mapped if _is_plain(name)}
        own = old or self.blank
        question = Item(**{name: getattr(own, name) for name in ("kind", "options", "key") if name not in self.mapped})
        values |= {**self.parameter_values(record, None), **resolve_question(record.values, question)}
        values |= {name: record.values[name] for name in ("stimulus", "source_key") if name in record.values}
        kept = {name: value for name, value in own.attributes.items() if f"attributes.{name}" not in self.mapped}
        values |= {"code": record.code, "attributes": kept | record.attributes}
        values["status"] = self._status(record, old, is_calibrated=bool(values.get("model")) and not record.doubts)
        return self.differences(old, values)

    def _status(self, record: Record, old: Item | None, *, is_calibrated: bool) -> str:
        if "status" in self.mapped:
            return record.values.get("status", "draft")
        # An item that someone retired, perhaps because it leaked, stays retired.
        is_new = old is None or old.status == "draft" and not old.model or _has_returned(old)
        return old.status if old and not is_new else "active" if is_calibrated else "draft"

    def names_keys(self) -> bool:
        return "key" in self.mapped

    def check_fitness(self, record: Record, change: Change, fitness: Fitness) -> None:
        """A calibrated item that was left a draft for its faults becomes active once the table has fixed them."""
        _code, old, values, _reason = change
        is_waiting = old and old.status == "draft" and "status" not in self.mapped and values.get("model", old.model)
        if (
            is_waiting
            and not record.doubts
            and values.keys() & CONTENT
            and fitness.bars(old, {})
            and fitness.faults(old)
        ):
            values["status"] = "active"
        super().check_fitness(record, change, fitness)

    def keep_inactive(self, change: Change) -> None:
        """Its row is there, so it is no longer retired."""
        if change.old and change.old.status == "retired":
            change.values["status"] = "draft"

    def unfit_while_active(self, change: Change, column: str, message: str) -> None:
        """The table decides, and one row must not stop the refresh of all others."""
        self.now_unfit.append(change.code)

    def plan_enemies(self) -> None:
        if "enemies" in self.mapped:
            renamed = {change.old.code: change.code for change in self.plan.updated}
            pairs = ([renamed.get(item_code, item_code) for item_code in pair] for pair in self.existing_enemies())
            wanted, existing = self.wanted_enemies(), {(min(pair), max(pair)) for pair in pairs}
            former_ids = renamed.keys() - set(renamed.values())
            wanted = {pair for pair in wanted if former_ids.isdisjoint(pair)}
            self.plan.enemies, self.plan.former_enemies = wanted - existing, existing - wanted


def _is_plain(name: str) -> bool:
    return name not in ("enemies", "stimulus_title", "stimulus_text") and not name.startswith("attributes.")


def _has_returned(item: Item) -> bool:
    """Whether it is retired only because its row was gone. Edits since then do not change that."""
    if item.status != "retired":
        return False
    changes = item.history.order_by("-history_id").values_list("status", "history_change_reason")
    reasons = [reason for _status, reason in takewhile(lambda change: change[0] == "retired", changes)]
    return reasons[-1:] == [VANISHED] and RETIRED_AGAIN not in reasons
