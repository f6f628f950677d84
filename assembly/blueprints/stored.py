"""Blueprints as rows, to and from their plain data."""

from dataclasses import asdict, fields
from itertools import count

from django.db import transaction

from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.spec import MEASURES, NAME_WIDTH, SETTINGS, BlueprintSpec, BoundSpec, RuleSpec, SpecError
from assembly.models import Blueprint, Bound, Rule
from assembly.rules.fields import checked_text, naming
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import shown, suggestion
from itembank.models import Bank, Item, Pool

__all__ = ["duplicate_blueprint", "save_blueprint", "spec_of"]


def rule_spec(rule: Rule) -> RuleSpec:
    """The row need not be saved."""
    return RuleSpec(**{field.name: getattr(rule, field.name) for field in fields(RuleSpec)})


def bound_spec(bound: Bound) -> BoundSpec:
    return BoundSpec(bound.theta, bound.min, bound.max, bound.where)


def spec_of(blueprint: Blueprint) -> BlueprintSpec:
    """Rules are in order of primary key, and each measure's bounds in order of ability."""
    bounds: dict[str, list[BoundSpec]] = {measure: [] for measure in MEASURES}
    for bound in blueprint.bounds.all():
        with naming(str(bound)):
            bounds[bound.measure].append(bound_spec(bound))
    return BlueprintSpec(
        **{name: getattr(blueprint, name) for name in SETTINGS},
        objective=ObjectiveSpec.from_dict(blueprint.objective) if blueprint.objective else None,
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


def snapshot_for(spec: BlueprintSpec, bank: Bank) -> Snapshot:
    snapshot = Snapshot.of_bank(bank, uncalibrated=takes_uncalibrated(spec, bank))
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


@transaction.atomic
def save_blueprint(*, name: str, bank: Bank, spec: BlueprintSpec) -> Blueprint:
    """Creates the blueprint, or replaces all that the bank's blueprint of that name says."""
    name = checked_text("name", name, NAME_WIDTH)
    if not name:
        raise SpecError("A blueprint needs a name.", "name")
    pools = earlier_pools_of(spec, bank)
    values = {key: getattr(spec, key) for key in SETTINGS} | {"objective": spec.as_dict().get("objective", {})}
    blueprint, _ = Blueprint.objects.update_or_create(
        name=name, defaults=values, create_defaults={**values, "bank": bank}
    )
    if blueprint.bank_id != bank.pk:
        raise SpecError(
            f"Blueprint {shown(name)} belongs to bank {shown(blueprint.bank.name)}. Choose another name.", "name"
        )
    blueprint.earlier_pools.set(pools)
    blueprint.bounds.all().delete()
    blueprint.rules.all().delete()
    Bound.objects.bulk_create(
        Bound(blueprint=blueprint, measure=measure, **asdict(bound))
        for measure in MEASURES
        for bound in getattr(spec, measure)
    )
    Rule.objects.bulk_create(Rule(blueprint=blueprint, **asdict(rule)) for rule in spec.rules)
    return blueprint


def duplicate_blueprint(*, blueprint: Blueprint) -> Blueprint:
    suffixes = (" (copy)" if number == 1 else f" (copy {number})" for number in count(1))
    names = (blueprint.name[: NAME_WIDTH - len(suffix)] + suffix for suffix in suffixes)
    name = next(name for name in names if not Blueprint.objects.filter(name=name).exists())
    return save_blueprint(name=name, bank=blueprint.bank, spec=spec_of(blueprint))
