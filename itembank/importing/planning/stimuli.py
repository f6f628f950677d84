"""The stimuli that an import creates or changes, from its items' rows and from a file of stimuli."""

from collections.abc import Iterator

from itembank.content.limits import excesses
from itembank.importing.cells import quoted
from itembank.importing.names import STIMULUS_ATTRIBUTE
from itembank.importing.planning.changes import Change, attribute_spellings, is_same, merged_attributes
from itembank.importing.reading.records import Record, combine
from itembank.importing.report import Report
from itembank.models import Stimulus


def stimulus_changes(
    items: list[tuple[Record, str]], from_file: dict[str, Record] | None, existing: dict[str, Stimulus], report: Report
) -> Iterator[Change]:
    """`items` pairs each item's record with the id of its stimulus."""
    found: dict[str, Record] = {}
    for record, stimulus_code in items:
        texts = {name: value for name, value in record.values.items() if name.startswith("stimulus_")}
        if stimulus_code:
            from_item = Record(record.place, stimulus_code, values=texts, attributes=dict(record.stimulus_attributes))
            if found.setdefault(stimulus_code, from_item) is not from_item:
                combine(found[stimulus_code], from_item, report)
            elif from_file is not None and stimulus_code not in from_file and stimulus_code not in existing:
                report.warn(record.place, "stimulus", f"{quoted(stimulus_code)} is not in the file of stimuli.")
        elif fields := [*texts, *(STIMULUS_ATTRIBUTE + name for name in record.stimulus_attributes)]:
            report.warn(record.place, fields[0], "It was left out, because the row has no stimulus id.")
    for stimulus_code, record in (from_file or {}).items():
        combine(found.setdefault(stimulus_code, Record(record.place, stimulus_code)), record, report)
    spellings = attribute_spellings(existing.values())
    for stimulus_code, record in found.items():
        old, values = existing.get(stimulus_code), {}
        if record.is_valid:
            values = {name.removeprefix("stimulus_"): text for name, text in record.values.items()}
            values["attributes"] = merged_attributes(old.attributes if old else {}, record.attributes, spellings)
        changed = {name: value for name, value in values.items() if not (old and is_same(getattr(old, name), value))}
        for name, message in excesses(changed, spellings):
            report.error(record.place, name and f"stimulus_{name}", message)
            changed = {}
        if old is None:
            yield Change(stimulus_code, None, {**changed, "code": stimulus_code})
        elif changed:
            yield Change(stimulus_code, old, changed)
