"""Which items or stimuli a rule is about, and their values."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from assembly.engine.problem import Floats, Ints
from assembly.rules.fields import SpecError, naming
from assembly.rules.stated import StatedRule
from assembly.snapshot import Snapshot
from itembank.conditions import Column, parse, quote_name, quote_value
from itembank.conditions.spelling import printable, shown
from itembank.conditions.table import Mask

# Beside a larger value, the others would be lost in a sum's rounding.
LARGEST_VALUE = 1e12


class Group(NamedTuple):
    # Such as "skill = 7". Empty where the rule has one group.
    name: str
    where: str
    # The usable matches, and the others: drafts, retired items and the like.
    members: Ints
    unusable: Ints


def numbers_in(mask: Mask) -> Ints:
    return np.flatnonzero(mask).astype(np.int32)


def matching(rule: StatedRule, snapshot: Snapshot) -> Mask:
    """Which records of the rule's table, its others included, meet its condition."""
    table = snapshot.table(stimuli=rule.on_stimuli)
    with naming(rule.label, "where"):
        if rule.on_stimuli and table.strict and not table.records:
            raise SpecError("It is about stimuli, and the bank has none. Import them, or apply it to items.", "what")
        matches = np.ones(len(table.records), dtype=bool)
        if rule.where:
            matches = parse(rule.where).matches(table, with_others=True)
        if not rule.within:
            return matches
        items = parse(rule.within).matches(snapshot.item_table, with_others=True)
    if rule.on_stimuli:
        return matches & np.isin(np.arange(len(matches)), snapshot.stimulus_of[items[: len(snapshot)]])
    return matches & items


def column_of(rule: StatedRule, snapshot: Snapshot, key: str) -> Column:
    """The column that the rule's "each" or "attribute" names."""
    with naming(rule.label, key):
        return snapshot.table(stimuli=rule.on_stimuli).column(getattr(rule, key))


def groups_of(rule: StatedRule, snapshot: Snapshot) -> Iterator[Group]:
    """The matches as one group, or with `each` as one for every value that a usable match holds."""
    matches, usable = matching(rule, snapshot), len(snapshot.table(stimuli=rule.on_stimuli))
    if not rule.each:
        records = numbers_in(matches)
        yield Group("", rule.where, records[records < usable], records[records >= usable])
        return
    column = column_of(rule, snapshot, "each")
    for value, holders in column.holders.items():
        records = np.array([record for record in holders if matches[record]], dtype=np.int32)
        if len(records) and records[0] < usable:
            where = f"{quote_name(column.name)} == {value if value in column.numbers else quote_value(value)}"
            yield Group(
                f"{printable(column.name)} = {printable(value)}",
                f"{where} and ({rule.where})" if rule.where else where,
                records[records < usable],
                records[records >= usable],
            )


def values_of(column: Column, members: Ints) -> Floats:
    """NaN for a member that has no number, or several."""
    cells = (column.cells[member] for member in members)
    values = np.array([column.numbers.get(cell[0], np.nan) if len(cell) == 1 else np.nan for cell in cells])
    return np.where(np.abs(values) <= LARGEST_VALUE, values, np.nan)


def why_unusable(rule: StatedRule, snapshot: Snapshot, records: Ints) -> tuple[str, ...]:
    """Such as "I007 is retired", for each of a group's unusable matches."""
    return tuple(filter(None, (snapshot.unusable(int(record), stimuli=rule.on_stimuli) for record in records)))


def values_passed_over(rule: StatedRule, snapshot: Snapshot) -> list[str]:
    """Values of `each` that only drafts, retired items and the like have, among the rule's matches."""
    matches, usable = matching(rule, snapshot), len(snapshot.table(stimuli=rule.on_stimuli))
    unused = []
    for value, holders in column_of(rule, snapshot, "each").holders.items():
        first = next((record for record in holders if matches[record]), None)
        if first is not None and first >= usable and snapshot.unusable(first, stimuli=rule.on_stimuli):
            unused.append(shown(value))
    return unused
