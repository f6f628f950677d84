"""What a run starts from: a blueprint and a bank, or a pool. Nothing here is stored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.deliveries import overused_now
from assembly.blueprints.field_test import MAKING_ROOM, FieldTest
from assembly.blueprints.requirements import anchors_of, exclusions_to_freeze, stated_requirements
from assembly.blueprints.settling import settled
from assembly.blueprints.spec import BlueprintSpec
from assembly.blueprints.standard import first_policy, with_marks_of
from assembly.blueprints.stored import earlier_pools_of, reference_pool_of, snapshot_for
from assembly.diagnosis import Diagnosis, check_blueprint
from assembly.diagnosis.report import IMPOSSIBLE
from assembly.engine import Problem, StoredCode
from assembly.engine.problem import Forms, no_forms, padded
from assembly.models.work import Origin
from assembly.objectives.reached import with_bounds_reached
from assembly.objectives.rows import objective_rows
from assembly.pools.reading import read_in_full, scored_part
from assembly.pools.terms import EarlierForms, Terms, as_they_stand, pools_to_avoid
from assembly.runs.tighter_limits import with_tighter_limits
from assembly.snapshot import Snapshot
from itembank.errors import UserError
from itembank.linking import is_linked, sync_bank
from itembank.linking.proportion import RefreshHeld
from itembank.models import Bank, Item, Pool
from itembank.pools.delivery.grouping import moved_items
from itembank.pools.delivery.standards import reference_record
from itembank.pools.drift import drift_of
from itembank.pools.records import Exclusion, Reference, Stage

NO_ROOM = (
    "An extension keeps the pool's own blueprint and items, so changes to the blueprint and new items in the bank do "
    "not make room in it. Generate a new pool, and keep the overlap limit against this one."
)


class Impossible(UserError):
    """No form meets the blueprint."""

    def __init__(self, diagnosis: Diagnosis) -> None:
        super().__init__(diagnosis.message)
        self.diagnosis = diagnosis


@dataclass(frozen=True)
class Plan:
    # Its last stage is that of the forms to come.
    terms: Terms
    # The forms that the pool holds, as presented: their scored part, and with their pretest items.
    stored: Forms
    stored_in_full: Forms
    stored_code: StoredCode | None = None
    notes: list[str] = field(default_factory=list)
    # Once `spec` holds the bounds that an objective has reached, the blueprint as it was asked for.
    stated: BlueprintSpec | None = None
    # For a pool that has yet to be made.
    reference: Reference | None = None

    @property
    def spec(self) -> BlueprintSpec:
        return self.terms.spec

    @property
    def snapshot(self) -> Snapshot:
        return self.terms.snapshot

    @property
    def problem(self) -> Problem:
        """What the search is given."""
        return self._posed[0]

    @property
    def stored_are_earlier(self) -> bool:
        """Whether the problem holds the stored forms, so that the search must not start from them."""
        return self._posed[1]

    @cached_property
    def _posed(self) -> tuple[Problem, bool]:
        stage, forms_of = self.terms.stages[-1], self.terms.earlier.of
        earlier = forms_of(stage["earlier_pools"])
        spec = self.spec.for_more_forms() if len(self.stored) else self.spec
        problem = build_problem(spec, self.snapshot, earlier=earlier, exclusions=stage["exclusions"])
        if rows := objective_rows(spec, self.snapshot):
            problem = replace(problem, objective=rows.for_engine(problem.items))
        tighter = [(forms_of([pool]), pool["limit"]) for pool in stage["earlier_pools"] if "limit" in pool]
        return with_tighter_limits(problem, self.stored, tighter) if tighter else (problem, False)

    def reached_by(self, forms: Forms) -> "Plan":
        """With the bounds that these forms have reached, if this is the first run of a pool with an objective."""
        if len(self.stored) or self.spec.objective is None:
            return self
        spec = with_bounds_reached(self.spec, self.snapshot, forms)
        return replace(self, terms=replace(self.terms, spec=spec), stated=self.spec)


def plan_from_bank(spec: BlueprintSpec, bank: Bank, forms: int | None) -> Plan:
    """Refreshes a linked bank, reads it, and refuses a blueprint that no pool of up to `forms` forms can meet."""
    notes = _refresh(bank)
    bank.refresh_from_db()
    if reference := reference_pool_of(spec, bank):
        spec = with_marks_of(reference, spec, overrule=False)
        notes.append(f'The scoring policy and the scale of equated scores are those of the pool "{reference.name}".')
    snapshot = snapshot_for(spec, bank)
    earlier, earlier_pools = EarlierForms(snapshot), as_they_stand(earlier_pools_of(spec, bank))
    diagnosis = check_blueprint(spec, snapshot, quick=True, earlier=earlier.of(earlier_pools), forms=forms)
    notes += earlier.notes + _worth_logging(diagnosis)
    exclusions = [*exclusions_to_freeze(spec, snapshot), *FieldTest(spec, snapshot).exclusions()]
    stage = Stage(first_form=1, exclusions=exclusions, earlier_pools=earlier_pools)
    terms = Terms(settled(spec, snapshot), snapshot, (stage,), earlier, first_policy(spec, reference))
    empty = no_forms(spec.length), no_forms(spec.full_length)
    return Plan(terms, *empty, notes=notes, reference=reference_record(reference) if reference else None)


def plan_from_pool(pool: Pool) -> Plan:
    """Goes on with the blueprint and the items exactly as the pool froze them."""
    terms = Terms.of_pool(pool)
    terms.earlier.of(terms.stages[-1]["earlier_pools"])
    stored_code = Origin.objects.filter(pool=pool).values_list("code", flat=True).first()
    full = padded(read_in_full(pool, terms.snapshot), terms.spec.full_length)
    return Plan(terms, scored_part(full, terms.snapshot, terms.spec.length), full, stored_code, terms.earlier.notes)


def plan_extension(pool: Pool, apart_from: Sequence[str] = ()) -> Plan:
    """New forms also avoid items that may no longer be used, and all that earlier and later pools hold now."""
    notes = _refresh(pool.bank)
    plan = plan_from_pool(pool)
    first, exclusions = plan.terms.stages[0], list(_no_longer_usable(pool, plan.spec))
    exclusions += _new_enemies(pool, plan, [*first["exclusions"], *exclusions])
    notes += plan.notes
    notes += (f"New forms leave out {each['reason']}: {len(each['item_ids']):,}." for each in exclusions)
    all_exclusions = [each for each in first["exclusions"] if each["reason"] != MAKING_ROOM] + exclusions
    if exclusions:
        _check_room(plan, all_exclusions)
    all_exclusions += FieldTest(plan.spec, plan.snapshot, all_exclusions).exclusions()
    if pool.needs_recheck or pool.recheck.get("items_changed"):
        notes.append("Items have been recalibrated. New forms use the parameters that the pool froze, like the rest.")
    # The blueprint's own are known by their keys, and a name may have passed to another pool.
    others = pools_to_avoid(pool, [name for name in apart_from if name not in plan.spec.earlier_pools])
    for other in others:
        limit = other.get("limit", plan.spec.max_overlap)
        notes.append(f'New forms share at most {limit} items with those of the pool "{other["name"]}".')
    stage = Stage(first_form=len(plan.stored) + 1, exclusions=all_exclusions, earlier_pools=others)
    return replace(plan, terms=plan.terms.with_stage(stage), notes=notes)


def _check_room(plan: Plan, exclusions: list[Exclusion]) -> None:
    """Of a check's answer it keeps the cause alone, since an extension could follow none of its advice."""
    diagnosis = check_blueprint(plan.spec.for_more_forms(), plan.snapshot, quick=True, exclusions=exclusions)
    if diagnosis.verdict == IMPOSSIBLE:
        headline = (
            "Proved impossible: no form can be added without the items that are left out, such as "
            "those that are blocked or no longer active. Restore them, "
            f"if you can. {NO_ROOM}"
        )
        raise Impossible(Diagnosis(IMPOSSIBLE, headline, diagnosis.conflicts))


def _new_enemies(pool: Pool, plan: Plan, exclusions: list[Exclusion]) -> list[Exclusion]:
    """The pool's frozen items do not know these pairs, so new forms do without one item of each, never an anchor."""
    drift = drift_of(pool, every_item=True)
    if not (changed := drift.items_with("enemy_ids")):
        return []
    usable = changed.difference(*(each["item_ids"] for each in exclusions if each["reason"] != MAKING_ROOM))
    known = {item.item_id: item.enemy_ids for item in plan.snapshot.in_full.items}
    enemies = {pk: usable.intersection(drift.values[pk]["enemy_ids"]).difference(known[pk]) for pk in usable}
    anchors = {plan.snapshot.items[item].item_id for item in anchors_of(stated_requirements(plan.spec, plan.snapshot))}
    kept = usable & anchors
    for pk in sorted(usable - anchors, key=lambda pk: (len(enemies[pk]), pk)):
        if enemies[pk].isdisjoint(kept):
            kept.add(pk)
    return [Exclusion(reason="items that have become enemies", item_ids=sorted(usable - kept))] * (usable != kept)


def _no_longer_usable(pool: Pool, spec: BlueprintSpec) -> Iterator[Exclusion]:
    items = pool.items.order_by("item_id")
    unusable = {"items no longer active": items.filter(withdrawn=True) | items.exclude(item__status=Item.Status.ACTIVE)}
    unusable["items moved to or from a stimulus"] = items.filter(item__in=moved_items(pool))
    for reason, rows in unusable.items():
        if item_ids := list(rows.values_list("item_id", flat=True)):
            yield Exclusion(reason=reason, item_ids=item_ids)
    yield from (overused for overused in overused_now(spec, pool) if overused["item_ids"])


def _refresh(bank: Bank) -> list[str]:
    if not is_linked(bank):
        return []
    try:
        result = sync_bank(bank=bank, cautious=True)
    except RefreshHeld as held:
        return [f"{held} This run uses the bank as it was."]
    return [str(result), *result.report.notes]


def _worth_logging(diagnosis: Diagnosis) -> list[str]:
    """Raises if no form exists. That the check found none is not worth a note: the run is about to settle it."""
    if diagnosis.verdict == IMPOSSIBLE:
        raise Impossible(diagnosis)
    return [*diagnosis.warnings, *([diagnosis.fit.text] if diagnosis.fit else [])]
