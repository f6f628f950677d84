"""What a blueprint asks of one form, with every condition resolved to the items or stimuli that it matches."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import MEASURES, BlueprintSpec, RuleSpec, SpecError, naming
from assembly.engine.problem import Floats, Ints
from itembank.conditions import Column, parse, quote_name, quote_value
from itembank.conditions.spelling import listed, printable, shown
from itembank.conditions.table import Mask


@dataclass(frozen=True, eq=False)
class Requirement:
    """A bound, a rule, or one value's share of a rule with `each`."""

    # Where the blueprint says it: "rules.3", "information.0", "max_deliveries", or "enemies" for the bank's own.
    key: str
    name: str
    # A rule's kind; bounds are sums.
    kind: str
    # Numbers of items, or of stimuli.
    members: Ints
    on_stimuli: bool = False
    # For a sum or a mean, each member's value.
    values: Floats = field(default_factory=lambda: np.empty(0))
    min: float | None = None
    max: float | None = None
    # The condition that chose the members, and the attribute that is summed.
    where: str = ""
    attribute: str = ""
    # Such as 'skill = 7', for one value's share of a rule.
    part: str = ""
    # Such as "I007 is retired", for what the rule needs and cannot have.
    missing: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.name} ({self.part})" if self.part else self.name


def requirements_of(spec: BlueprintSpec, snapshot: Snapshot, *, exclude_withdrawn: bool = False) -> list[Requirement]:
    """Bounds first, information leading. Order rules are checked against the bank, but ask nothing of a choice."""
    found = list(_bounds(spec, snapshot))
    if len(snapshot):
        excluded = _excluded_items(spec, snapshot)
        for place, rule in enumerate(spec.rules):
            if rule.enabled:
                found += rule_requirements(rule, snapshot, key=f"rules.{place}", excluded=excluded)
    found += (Requirement("enemies", "The bank's enemies", "enemies", group) for group in _enemy_groups(snapshot))
    if spec.max_deliveries is not None:
        name = f"The limit of {spec.max_deliveries:,} deliveries"
        found.append(Requirement("max_deliveries", name, "exclude", _numbers(overused(spec, snapshot))))
    if exclude_withdrawn:
        withdrawn = _numbers(np.array([item.withdrawn for item in snapshot.items], dtype=bool))
        found.append(Requirement("withdrawn", "The withdrawal of retired items", "exclude", withdrawn))
    return found


def matching(rule: RuleSpec, snapshot: Snapshot) -> Mask:
    """Which records of the rule's table, its others included, meet its condition."""
    table = snapshot.table(stimuli=rule.on_stimuli)
    with naming(rule.label, "where"):
        if rule.on_stimuli and table.strict and not table.records:
            raise SpecError("It is about stimuli, and the bank has none. Import them, or apply it to items.", "what")
        if rule.where:
            return parse(rule.where).matches(table, with_others=True)
    return np.ones(len(table.records), dtype=bool)


def column_of(rule: RuleSpec, snapshot: Snapshot, key: str) -> Column:
    """The column that the rule's "each" or "attribute" names."""
    with naming(rule.label, key):
        return snapshot.table(stimuli=rule.on_stimuli).column(getattr(rule, key))


def rule_requirements(
    rule: RuleSpec, snapshot: Snapshot, *, key: str = "", excluded: Mask | None = None
) -> list[Requirement]:
    """Raises SpecError where the rule does not fit the bank. The `excluded` items need no value to sum."""
    matches = matching(rule, snapshot)
    if rule.kind == "order":
        column_of(rule, snapshot, "attribute")
        return []
    size = len(snapshot.table(stimuli=rule.on_stimuli))
    found = []
    for part, where, records in _groups(rule, snapshot, matches):
        members = records[records < size]
        found.append(
            Requirement(
                key,
                rule.label,
                rule.kind,
                members,
                rule.on_stimuli,
                _values(rule, snapshot, members, excluded) if rule.attribute else np.empty(0),
                rule.min,
                rule.max,
                where,
                rule.attribute,
                part,
                _missing(rule, snapshot, records[records >= size]),
            )
        )
    return found


def pinned(spec: BlueprintSpec, snapshot: Snapshot) -> BlueprintSpec:
    """The blueprint for a pool to keep, whose frozen items cannot show that an all-or-none set lacks a member.

    The rest of such a set gets an exclude rule, so that resuming or extending the pool leaves it out too.
    """
    broken = [
        part
        for rule in spec.rules
        if rule.enabled and rule.kind == "all-or-none" and len(snapshot)
        for part in rule_requirements(rule, snapshot)
        if part.missing
    ]
    added = []
    for what, codes in (("item", snapshot.codes), ("stimulus", snapshot.stimulus_codes)):
        sets = [part for part in broken if part.on_stimuli == (what == "stimulus")]
        if members := sorted({member for part in sets for member in part.members}):
            where = f"id in ({', '.join(quote_value(codes[member]) for member in members)})"
            added.append(RuleSpec("the rest of all-or-none sets that lack a member", "exclude", what, where))
    return replace(spec, rules=(*spec.rules, *(rule for rule in added if rule not in spec.rules)))


def _numbers(mask: Mask) -> Ints:
    return np.flatnonzero(mask).astype(np.int32)


def _bounds(spec: BlueprintSpec, snapshot: Snapshot) -> Iterator[Requirement]:
    everything = np.arange(len(snapshot), dtype=np.int32)
    for measure, title in MEASURES.items():
        bounds = getattr(spec, measure)
        curves = snapshot.measure(measure, [bound.theta for bound in bounds]) if bounds else ()
        for place, (bound, values) in enumerate(zip(bounds, curves, strict=True)):
            name = f"{title} at {bound.theta}"
            yield Requirement(f"{measure}.{place}", name, "sum", everything, False, values, bound.min, bound.max)


def overused(spec: BlueprintSpec, snapshot: Snapshot) -> Mask:
    limit = np.inf if spec.max_deliveries is None else spec.max_deliveries
    return np.array([item.exposure_count > limit for item in snapshot.items], dtype=bool)


def _excluded_items(spec: BlueprintSpec, snapshot: Snapshot) -> Mask:
    excluded = overused(spec, snapshot)
    for rule in spec.rules:
        if rule.enabled and rule.kind == "exclude":
            matches = matching(rule, snapshot)
            excluded |= (
                np.isin(snapshot.stimulus_of, _numbers(matches)) if rule.on_stimuli else matches[: len(snapshot)]
            )
    return excluded


def _groups(rule: RuleSpec, snapshot: Snapshot, matches: Mask) -> Iterator[tuple[str, str, Ints]]:
    """The matches as one group, or as one for each value that a usable match holds: its name, condition, records."""
    if not rule.each:
        yield "", rule.where, _numbers(matches)
        return
    column = column_of(rule, snapshot, "each")
    size = len(snapshot.table(stimuli=rule.on_stimuli))
    for value, holders in column.holders.items():
        records = np.array([record for record in holders if matches[record]], dtype=np.int32)
        if len(records) and records[0] < size:
            where = f"{quote_name(column.name)} == {value if value in column.numbers else quote_value(value)}"
            part = f"{printable(column.name)} = {printable(value)}"
            yield part, f"{where} and ({rule.where})" if rule.where else where, records


def _values(rule: RuleSpec, snapshot: Snapshot, members: Ints, excluded: Mask | None) -> Floats:
    """Counting a blank as 0 would let a form run over its time in silence, so it is refused."""
    column = column_of(rule, snapshot, "attribute")
    cells = (column.cells[member] for member in members)
    values = np.array([column.numbers.get(cell[0], np.nan) if len(cell) == 1 else np.nan for cell in cells])
    bad = ~(np.abs(values) <= 1e12)
    if bad.any():
        usable = np.ones(len(snapshot), dtype=bool) if excluded is None else ~excluded
        choosable = snapshot.stimulus_of[usable] if rule.on_stimuli else _numbers(usable)
        if len(faulty := np.intersect1d(members[bad], choosable)):
            raise SpecError(f"{rule.label}: {_no_number(rule, snapshot, column, faulty)}", "attribute")
    return np.where(bad, 0.0, values)


def _no_number(rule: RuleSpec, snapshot: Snapshot, column: Column, faulty: Ints) -> str:
    codes = snapshot.stimulus_codes if rule.on_stimuli else snapshot.codes
    start = f"A {rule.kind} needs one number under {shown(column.name)} for each match"
    if filled := [record for record in faulty if column.cells[record]]:
        return f"{start}, but {printable(codes[filled[0]])} has {listed([*map(shown, column.cells[filled[0]])])}."
    remedy = f"Fill it in, or add to the condition: {printable(quote_name(column.name))} is not blank"
    if column.name == "b":
        remedy = 'Use the attribute "difficulty", which for an item with steps is their mean.'
    return f"{start}, but it is blank for {listed([codes[record] for record in faulty])}. {remedy}"


def _missing(rule: RuleSpec, snapshot: Snapshot, unusable: Ints) -> tuple[str, ...]:
    """A set needs all its members. An include rule needs those that it names by id, but not all that it describes."""
    if rule.kind == "include":
        unusable = unusable[parse(rule.where).named(snapshot.table(stimuli=rule.on_stimuli), "id")[unusable]]
    elif rule.kind != "all-or-none":
        return ()
    return tuple(filter(None, (snapshot.unusable(record, stimuli=rule.on_stimuli) for record in unusable)))


def _enemy_groups(snapshot: Snapshot) -> Iterator[Ints]:
    """The bank's pairs of enemies, gathered into groups of mutual enemies, which solvers handle far better."""
    numbers = {item.item_id: number for number, item in enumerate(snapshot.items)}
    enemies: dict[int, set[int]] = {}
    for one, item in enumerate(snapshot.items):
        for other in {numbers[pk] for pk in item.enemy_ids if pk in numbers} - {one}:
            enemies.setdefault(one, set()).add(other)
            enemies.setdefault(other, set()).add(one)
    uncovered = {one: set(others) for one, others in enemies.items()}
    for one in sorted(enemies):
        while uncovered[one]:
            group, candidates = [one], uncovered[one]
            while candidates:
                group.append(min(candidates))
                candidates = candidates & enemies[group[-1]]
            for member in group:
                uncovered[member].difference_update(group)
            yield np.array(sorted(group), dtype=np.int32)
