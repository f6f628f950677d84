"""Blueprints as rows, to and from their plain data."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, fields
from datetime import date
from itertools import count
from typing import Any

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assembly.blueprints.limits import check_spec
from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.sections import SectionSpec
from assembly.blueprints.spec import MEASURES, NAME_WIDTH, SETTINGS, BlueprintSpec, BoundSpec, RuleSpec, SpecError
from assembly.blueprints.standard import check_same_scales
from assembly.models import Blueprint, Bound, Rule
from assembly.rules.fields import checked_text, naming
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import shown, suggestion
from itembank.models import Bank, Item, Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.cut_scores import check_cut_score
from itembank.pools.delivery.scored_deliveries import scored_deliveries
from itembank.storage.locks import locked
from itembank.storage.sql import in_order

__all__ = ["create_blueprint", "duplicate_blueprint", "replace_blueprint", "save_blueprint", "spec_of"]

# It does not say which bank, since the user may not see that bank.
NAME_TAKEN = gettext_lazy("A blueprint has this name already, in this bank or another. Choose another name.")


class NameTaken(SpecError):
    def __init__(self) -> None:
        super().__init__(str(NAME_TAKEN), "name")


def rule_spec(rule: Rule) -> RuleSpec:
    """The row need not be saved."""
    return RuleSpec(**{field.name: getattr(rule, field.name) for field in fields(RuleSpec)})


def bound_spec(bound: Bound) -> BoundSpec:
    return BoundSpec(bound.theta, bound.min, bound.max, bound.where, bound.section)


def sections_of(blueprint: Blueprint) -> tuple[SectionSpec, ...]:
    return tuple(SectionSpec(**section) for section in blueprint.sections)


def frame_of(blueprint: Blueprint) -> BlueprintSpec:
    """Its lengths and sections alone, to which a rule can be applied while other parts are at fault."""
    settings = {name: getattr(blueprint, name) for name in ("length", "min_length", "field_test_count")}
    return BlueprintSpec(**settings, max_overlap=0, sections=sections_of(blueprint))


def spec_of(blueprint: Blueprint) -> BlueprintSpec:
    """Rules are in order of primary key, and each measure's bounds in order of ability."""
    bounds: dict[str, list[BoundSpec]] = {measure: [] for measure in MEASURES}
    for bound in blueprint.bounds.all():
        with naming(str(bound)):
            bounds[bound.measure].append(bound_spec(bound))
    return BlueprintSpec(
        **{name: getattr(blueprint, name) for name in SETTINGS},
        objective=ObjectiveSpec.from_dict(blueprint.objective) if blueprint.objective else None,
        sections=sections_of(blueprint),
        anchor_positions=blueprint.anchor_positions,
        reference_pool=blueprint.reference_pool.name if blueprint.reference_pool else "",
        earlier_pools=tuple(sorted(blueprint.earlier_pools.values_list("name", flat=True))),
        information=tuple(bounds["information"]),
        expected_score=tuple(bounds["expected_score"]),
        rules=tuple(map(rule_spec, blueprint.rules.all())),
    )


def blueprint_named(name: str, *, or_file: bool = False) -> Blueprint:
    if blueprint := Blueprint.objects.filter(name=checked_text("The name", name)).first():
        return blueprint
    hint = suggestion(name, Blueprint.objects.values_list("name", flat=True))
    raise SpecError(f'There is no {"file or stored " if or_file else ""}blueprint "{name}". {hint}'.rstrip())


def takes_uncalibrated(spec: BlueprintSpec, bank: Bank) -> bool:
    """Where it says so, or needs no parameters from a bank that has none."""
    calibrated = bank.items.filter(status=Item.Status.ACTIVE).exclude(model="")
    return spec.uncalibrated or not (spec.needs_parameters or calibrated.exists())


def check_pass_mark(mark: float | None, bank: Bank) -> None:
    calibrated = bank.items.exclude(model="").exclude(status=Item.Status.RETIRED).only("bank", *PARAMETER_FIELDS)
    check_cut_score(mark, (parameters for item in in_order(calibrated) if (parameters := item.parameters)))


def check_pass_marks(spec: BlueprintSpec, bank: Bank) -> None:
    check_pass_mark(spec.pass_mark, bank)
    for section in spec.sections:
        with naming(section.label):
            check_pass_mark(section.pass_mark, bank)


def snapshot_for(spec: BlueprintSpec, bank: Bank) -> Snapshot:
    check_pass_marks(spec, bank)
    snapshot = Snapshot.of_bank(bank, uncalibrated=takes_uncalibrated(spec, bank))
    if spec.max_scored_deliveries is not None:
        counts = scored_deliveries(bank.pk, spec.deliveries_since)
        for item in snapshot.items:
            item.scored_deliveries = counts[item.item_id]
    with naming("field_test", "field_test_where"):
        return snapshot.with_field_test(spec.field_test_where) if spec.field_test_count else snapshot


def earlier_pools_of(spec: BlueprintSpec, bank: Bank) -> list[Pool]:
    """Item ids mean nothing across banks, so a pool of another bank is refused."""
    pools = {pool.name: pool for pool in bank.pools.filter(status__in=Pool.FINISHED).only("name", "bank")}
    for name in spec.earlier_pools:
        if name not in pools:
            message = f"earlier_pools: bank {shown(bank.name)} has no finished pool {shown(name)}."
            raise SpecError(f"{message} {suggestion(name, pools)}".rstrip(), "earlier_pools")
    return [pools[name] for name in spec.earlier_pools]


def reference_pool_of(spec: BlueprintSpec, bank: Bank) -> Pool | None:
    if not spec.reference_pool:
        return None
    pools = bank.pools.filter(status__in=Pool.FINISHED)
    if not (pool := pools.filter(name=spec.reference_pool).first()):
        message = f"The reference pool must be a finished pool of the bank {shown(bank.name)}."
        hint = suggestion(spec.reference_pool, pools.values_list("name", flat=True))
        raise SpecError(f"{message} It has none called {shown(spec.reference_pool)}. {hint}".strip(), "reference_pool")
    if not pool.is_calibrated:
        message = f"The pool {shown(pool.name)} has items without parameters, so it cannot be a reference."
        raise SpecError(message, "reference_pool")
    check_same_scales(pool, spec)
    return pool


def lock_blueprint(blueprint: Blueprint) -> Blueprint:
    """The row as it is now. Whoever changes a blueprint, its bounds or its rules holds this lock."""
    if current := locked(Blueprint.objects.filter(pk=blueprint.pk)).first():
        return current
    raise SpecError(_("The blueprint “%s” has been deleted.") % blueprint)


def check_new_spec(spec: BlueprintSpec, source: Blueprint | None) -> None:
    """Applies the site's limits, unless `spec` derives from a stored blueprint that is past one already."""
    try:
        check_spec(spec)
    except SpecError:
        try:
            if source is not None:
                check_spec(spec_of(source))
        except SpecError:
            return
        raise


def create_blueprint(*, name: str, bank: Bank, spec: BlueprintSpec) -> Blueprint:
    """Raises `NameTaken`, and changes nothing, if any blueprint has the name."""
    check_spec(spec)
    return _create(name, bank, spec)


@transaction.atomic
def _create(name: str, bank: Bank, spec: BlueprintSpec) -> Blueprint:
    if not (name := checked_text("name", name, NAME_WIDTH)):
        raise SpecError("A blueprint needs a name.", "name")
    try:
        blueprint = Blueprint.objects.create(name=name, bank=bank, **_columns(spec, bank))
    except IntegrityError:
        raise NameTaken from None
    _store_parts(blueprint, spec)
    return blueprint


@transaction.atomic
def replace_blueprint(*, blueprint: Blueprint, spec: BlueprintSpec) -> Blueprint:
    """Replaces all that it says, except its name and its bank."""
    blueprint = lock_blueprint(blueprint)
    check_new_spec(spec, blueprint)
    for key, value in _columns(spec, blueprint.bank).items():
        setattr(blueprint, key, value)
    blueprint.save()
    _store_parts(blueprint, spec)
    return blueprint


@transaction.atomic
def save_blueprint(*, name: str, bank: Bank, spec: BlueprintSpec) -> Blueprint:
    """Creates the blueprint, or replaces the bank's blueprint of that name. Use it only where that was asked for."""
    if not (blueprint := locked(Blueprint.objects.filter(name=checked_text("name", name, NAME_WIDTH))).first()):
        return create_blueprint(name=name, bank=bank, spec=spec)
    if blueprint.bank_id != bank.pk:
        raise SpecError(
            f"Blueprint {shown(name)} belongs to bank {shown(blueprint.bank.name)}. Choose another name.", "name"
        )
    return replace_blueprint(blueprint=blueprint, spec=spec)


def _columns(spec: BlueprintSpec, bank: Bank) -> dict[str, Any]:
    since = date.fromisoformat(spec.deliveries_since) if spec.deliveries_since else None
    data: Any = {"objective": {}, "sections": [], "anchor_positions": False, **spec.as_dict()}
    converted = {key: data[key] for key in ("objective", "sections", "anchor_positions")}
    converted |= {"deliveries_since": since, "reference_pool": reference_pool_of(spec, bank)}
    return {key: getattr(spec, key) for key in SETTINGS} | converted


def _store_parts(blueprint: Blueprint, spec: BlueprintSpec) -> None:
    check_pass_marks(spec, blueprint.bank)
    blueprint.earlier_pools.set(earlier_pools_of(spec, blueprint.bank))
    blueprint.bounds.all().delete()
    Bound.objects.bulk_create(
        Bound(blueprint=blueprint, measure=measure, **asdict(bound))
        for measure in MEASURES
        for bound in getattr(spec, measure)
    )
    _store_rules(blueprint, spec.rules)


def _store_rules(blueprint: Blueprint, rules: Sequence[RuleSpec]) -> None:
    """A rule that keeps its name and place keeps its row, since someone may have its page open."""
    kept: list[int] = []
    for row, rule in zip(blueprint.rules.all(), rules, strict=False):
        if row.name != rule.name:
            break
        if changed := {key: value for key, value in asdict(rule).items() if getattr(row, key) != value}:
            Rule.objects.filter(pk=row.pk).update(**changed)
        kept.append(row.pk)
    blueprint.rules.filter(pk__gt=max(kept, default=0)).delete()
    Rule.objects.bulk_create(Rule(blueprint=blueprint, **asdict(rule)) for rule in rules[len(kept) :])


def duplicate_blueprint(*, blueprint: Blueprint) -> Blueprint:
    spec = spec_of(blueprint)
    for number in count(1):
        suffix = " (copy)" if number == 1 else f" (copy {number})"
        with suppress(NameTaken):
            name = blueprint.name[: NAME_WIDTH - len(suffix)] + suffix
            copy = _create(name, blueprint.bank, spec)
            break
    return copy
