"""All that a blueprint asks of one form, read against a bank's or a pool's items."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from assembly.blueprints.deliveries import COUNTS, limit_name
from assembly.blueprints.sections import members_of, refuse_ambiguity, section_named
from assembly.blueprints.spec import MEASURES, BlueprintSpec, BoundSpec
from assembly.engine.problem import Ints
from assembly.rules import Requirement, RuleSpec, SpecError
from assembly.rules.bounds import BOUND_KINDS, SectionLength
from assembly.rules.fields import naming
from assembly.rules.kinds.all_or_none import AllOrNone
from assembly.rules.kinds.enemies import BankEnemies, Enemies
from assembly.rules.kinds.exclude import Exclude
from assembly.rules.matching import matching, numbers_in
from assembly.rules.requirement import NO_MEMBERS
from assembly.snapshot import Snapshot
from itembank.conditions import parse, quote_name
from itembank.conditions.spelling import listed, printable, shown
from itembank.conditions.table import Mask
from itembank.pools.records import Exclusion


def requirements_of(spec: BlueprintSpec, snapshot: Snapshot, exclusions: Sequence[Exclusion] = ()) -> list[Requirement]:
    """What a solver is given. Raises SpecError for a rule that does not fit the bank."""
    stated = stated_requirements(spec, snapshot, exclusions)
    excluded = excluded_by(stated, snapshot)
    for requirement in stated:
        refuse_blanks(requirement, snapshot, excluded)
    if len(spec.sections) > 1:
        sets = [each.items(snapshot) for each in stated if isinstance(each.kind, AllOrNone)]
        refuse_ambiguity(spec.sections, snapshot, ~excluded, sets)
    return [*stated, *map(bank_enemies, _enemy_cliques(snapshot))]


def stated_requirements(
    spec: BlueprintSpec, snapshot: Snapshot, exclusions: Sequence[Exclusion] = ()
) -> list[Requirement]:
    """Bounds first, information leading. The bank's own enemies are not among them."""
    found = [*_bounds(spec, snapshot), *_sections(spec, snapshot)]
    for key, rule in spec.rules_in_force().items() if len(snapshot) else ():
        found += rule.meaning.requirements(rule, snapshot, key)
    for key in (key for key in COUNTS if getattr(spec, key) is not None):
        found.append(Requirement(key, limit_name(spec, key), Exclude(), numbers_in(overused(spec, snapshot, [key]))))
    if spec.anchor_positions and len(others := beside_anchors(fixed_items(found), snapshot)):
        # A stimulus whose number of items varied would move the anchors after it.
        found.append(Requirement("anchor_positions", "Fixing the anchors' positions", Exclude(), others))
    return found + exclusion_requirements(exclusions, snapshot)


def exclusion_requirements(exclusions: Sequence[Exclusion], snapshot: Snapshot) -> list[Requirement]:
    item_ids = [item.item_id for item in snapshot.items]
    return [
        Requirement(
            f"exclusions.{exclusion['reason']}",
            f"The exclusion of {exclusion['reason']}",
            Exclude(),
            numbers_in(np.isin(item_ids, exclusion["item_ids"])),
        )
        for exclusion in exclusions
    ]


def bank_enemies(items: Sequence[int]) -> Requirement:
    return Requirement("enemies", "The bank's enemies", BankEnemies(), np.array(sorted(items), dtype=np.int32))


def field_test_enemies(spec: BlueprintSpec, snapshot: Snapshot) -> dict[int, set[int]]:
    """For each pretest item, by the numbers of `snapshot.in_full`: its enemies in the bank, or under a rule."""
    whole = snapshot.in_full
    enemies = {item: set(whole.enemies.get(item, ())) for item in range(len(snapshot), len(whole))}
    for key, rule in spec.rules_in_force().items():
        for group in rule.meaning.requirements(rule, whole, key) if isinstance(rule.meaning, Enemies) else ():
            items = group.items(whole)
            units = whole.stimulus_of[items] if group.on_stimuli else items
            for item, unit in zip(items[items >= len(snapshot)].tolist(), units[items >= len(snapshot)], strict=True):
                enemies[item].update(items[units != unit].tolist())
    return enemies


def exclusions_to_freeze(spec: BlueprintSpec, snapshot: Snapshot) -> list[Exclusion]:
    """What rules exclude for want of an unusable item, which a pool does not keep and so could not tell."""
    incomplete = [requirement for requirement in stated_requirements(spec, snapshot) if requirement.missing]
    item_ids = [snapshot.items[item].item_id for item in np.flatnonzero(excluded_by(incomplete, snapshot))]
    return [Exclusion(reason="sets that lacked a member", item_ids=item_ids)] if item_ids else []


def excluded_by(requirements: Sequence[Requirement], snapshot: Snapshot) -> Mask:
    excluded = np.zeros(len(snapshot), dtype=bool)
    for requirement in requirements:
        excluded[requirement.kind.excluded(requirement, snapshot)] = True
    return excluded


def items_to_use(requirements: Sequence[Requirement], snapshot: Snapshot) -> Mask:
    """Those that `uses` holds for: not the anchors, the excluded, or the rest of a set of which one is excluded."""
    left_out = excluded_by(requirements, snapshot)
    sets = [each.members for each in requirements if isinstance(each.kind, AllOrNone) and not each.on_stimuli]
    while broken := [members for members in sets if left_out[members].any() and not left_out[members].all()]:
        left_out[np.concatenate(broken)] = True
    left_out[anchors_of(requirements)] = True
    return ~left_out


def anchors_of(requirements: Sequence[Requirement]) -> Ints:
    return np.unique(np.concatenate([NO_MEMBERS, *(each.kind.anchors(each) for each in requirements)]))


def fixed_items(requirements: Sequence[Requirement]) -> Ints:
    """The anchors, and the other items of their all-or-none sets."""
    fixed = anchors_of(requirements)
    sets = [each.members for each in requirements if isinstance(each.kind, AllOrNone) and not each.on_stimuli]
    while joined := [members for members in sets if 0 < np.isin(members, fixed).sum() < len(members)]:
        fixed = np.unique(np.concatenate([fixed, *joined]))
    return fixed


def beside_anchors(anchors: Ints, snapshot: Snapshot) -> Ints:
    """The other items of their stimuli."""
    stimuli = snapshot.stimulus_of
    return np.setdiff1d(numbers_in(np.isin(stimuli, stimuli[anchors]) & (stimuli >= 0)), anchors)


def overused(spec: BlueprintSpec, snapshot: Snapshot, keys: Iterable[str] = COUNTS) -> Mask:
    limits = {COUNTS[key]: limit for key in keys if (limit := getattr(spec, key)) is not None}
    return np.array([any(getattr(item, name) > limits[name] for name in limits) for item in snapshot.items], dtype=bool)


def match_count(rule: RuleSpec, snapshot: Snapshot) -> int:
    """The usable items, or stimuli, that meet the rule's condition. Raises SpecError for a name that the bank lacks."""
    rule.meaning.requirements(rule, snapshot, "")
    return int(matching(rule, snapshot)[: len(snapshot.table(stimuli=rule.on_stimuli))].sum())


def _bounds(spec: BlueprintSpec, snapshot: Snapshot) -> Iterator[Requirement]:
    for measure in MEASURES:
        bounds = getattr(spec, measure)
        curves = snapshot.measure(measure, [bound.theta for bound in bounds]) if bounds else ()
        for place, (bound, values) in enumerate(zip(bounds, curves, strict=True)):
            key, name, kind = f"{measure}.{place}", bound.name(measure), BOUND_KINDS[measure](bound.theta)
            members = numbers_in(counted_by(spec, bound, measure, snapshot))
            limits = bound.min, bound.max, bound.where
            yield Requirement(key, name, kind, members, False, values[members], *limits, section=bound.section)


def _sections(spec: BlueprintSpec, snapshot: Snapshot) -> Iterator[Requirement]:
    is_left = np.full(len(snapshot), bool(spec.sections))
    for place, section in enumerate(spec.sections):
        is_left &= ~(members := members_of(section, snapshot))
        key, kind, length = f"sections.{place}", SectionLength(), section.length
        yield Requirement(key, section.label, kind, numbers_in(members), min=length, max=length, where=section.where)
    if is_left.any():
        yield Requirement("sections", "The division into sections", Exclude(), numbers_in(is_left))


def counted_by(spec: BlueprintSpec, bound: BoundSpec, measure: str, snapshot: Snapshot) -> Mask:
    """The usable items that a bound is about. Raises SpecError for a name that the bank lacks."""
    counts = np.ones(len(snapshot), dtype=bool)
    if bound.section:
        counts = members_of(section_named(spec.sections, bound.section), snapshot)
    # An ability on the bank's scale says nothing of a section that has its own.
    for section in (section for section in spec.sections if section.own_scale and not bound.section):
        counts &= ~members_of(section, snapshot)
    if not bound.where or not len(snapshot):
        return counts
    with naming(bound.name(measure), "where"):
        return counts & parse(bound.where).matches(snapshot.item_table, with_others=True)[: len(snapshot)]


def refuse_blanks(requirement: Requirement, snapshot: Snapshot, excluded: Mask) -> None:
    """Counting a blank as 0 would let a form run over its time in silence. An excluded item needs no number."""
    if not requirement.attribute or not np.isnan(requirement.values).any():
        return
    choosable = snapshot.stimulus_of[~excluded] if requirement.on_stimuli else numbers_in(~excluded)
    if not len(faulty := np.intersect1d(requirement.members[np.isnan(requirement.values)], choosable)):
        return
    codes = snapshot.stimulus_codes if requirement.on_stimuli else snapshot.codes
    column = snapshot.table(stimuli=requirement.on_stimuli).column(requirement.attribute)
    if filled := [record for record in faulty if column.cells[record]]:
        fault = f"{printable(codes[filled[0]])} has {listed([*map(shown, column.cells[filled[0]])])}."
    else:
        remedy = f"Fill it in, or add to the condition: {printable(quote_name(column.name))} is not blank"
        if column.name == "b":
            remedy = 'Use the attribute "difficulty", which for an item with steps is their mean.'
        fault = f"it is blank for {listed([codes[record] for record in faulty])}. {remedy}"
    message = f"{requirement.name}: It needs one number under {shown(column.name)} for each match, but {fault}"
    raise SpecError(message, "attribute")


def _enemy_cliques(snapshot: Snapshot) -> Iterator[list[int]]:
    """The bank's pairs of enemies, gathered into groups of mutual enemies, which solvers handle far better."""
    enemies = snapshot.enemies
    uncovered = {one: set(others) for one, others in enemies.items()}
    for one in sorted(enemies):
        while uncovered[one]:
            group, candidates = [one], uncovered[one]
            while candidates:
                group.append(min(candidates))
                candidates = candidates & enemies[group[-1]]
            for member in group:
                uncovered[member].difference_update(group)
            yield group
