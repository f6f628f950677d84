"""The stimuli that an import creates or changes, from its items' rows and from a file of stimuli."""

from collections.abc import Iterator

from itembank.importing.cells import quoted
from itembank.importing.names import STIMULUS_ATTRIBUTE
from itembank.importing.planning.changes import Change, attribute_spellings, is_same, merged_attributes
from itembank.importing.reading.records import Record, combine
from itembank.importing.report import Report
from itembank.models import Stimulus


def stimulus_changes(
    items: list[tuple[Record, str]], listed: dict[str, Record] | None, existing: dict[str, Stimulus], report: Report
) -> Iterator[Change]:
    """`items` pairs each item's record with the id of its stimulus."""
    found: dict[str, Record] = {}
    for record, code in items:
        texts = {name: value for name, value in record.values.items() if name.startswith("stimulus_")}
        if code:
            part = Record(record.place, code, values=texts, attributes=dict(record.stimulus_attributes))
            if found.setdefault(code, part) is not part:
                combine(found[code], part, report)
            elif listed is not None and code not in listed and code not in existing:
                report.warn(record.place, "stimulus", f"{quoted(code)} is not in the file of stimuli.")
        elif fields := [*texts, *(STIMULUS_ATTRIBUTE + name for name in record.stimulus_attributes)]:
            report.warn(record.place, fields[0], "It was left out, because the row has no stimulus id.")
    for code, record in (listed or {}).items():
        combine(found.setdefault(code, Record(record.place, code)), record, report)
    spellings = attribute_spellings(existing.values())
    for code, record in found.items():
        old, values = existing.get(code), {}
        if record.is_valid:
            values = {name.removeprefix("stimulus_"): text for name, text in record.values.items()}
            values["attributes"] = merged_attributes(old.attributes if old else {}, record.attributes, spellings)
        if old is None:
            yield Change(code, None, {**values, "code": code})
        elif changed := {name: value for name, value in values.items() if not is_same(getattr(old, name), value)}:
            yield Change(code, old, changed)
