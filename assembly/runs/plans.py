"""From a blueprint and a bank, or from a pool, to verified forms in order of presentation. Nothing here is stored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.order import present
from assembly.blueprints.requirements import pinned
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from assembly.blueprints.stored import earlier_pools_of
from assembly.diagnosis import check_blueprint
from assembly.engine import (
    UNASKED_FORMS,
    Problem,
    Progress,
    Result,
    Share,
    Stop,
    StopReason,
    Verification,
    assemble,
    check_method,
    on_threads,
)
from assembly.engine.problem import Forms, no_forms
from assembly.models.work import Origin
from assembly.pools.reading import EarlierPool, read_earlier, read_forms, record_of
from assembly.pools.verifying import check_order
from assembly.runs.capacity import check_memory
from assembly.runs.options import Options
from assembly.workers.processes import default_threads
from itembank.conditions import one_of
from itembank.conf import setting
from itembank.errors import UserError
from itembank.linking import is_linked, sync_bank
from itembank.models import Bank, Item, Pool

# Keeps a condition within its limit of characters.
IDS_IN_A_RULE = 400
FORMS_AT_ONCE = 100_000
WHY_NONE = {
    StopReason.TIME: "Allow more time, or loosen the blueprint; checking it shows which rules bind.",
    StopReason.REQUESTED: "It was stopped before it found one.",
    StopReason.MAXIMAL: "None exists under these rules. Raise the overlap limit, loosen the blueprint, or add items.",
}


class Impossible(UserError):
    """No form meets the blueprint."""

    def __init__(self, message: str, diagnosis: dict[str, Any]) -> None:
        super().__init__(message)
        self.diagnosis = diagnosis


class Breached(UserError):
    """Forms that failed verification."""


@dataclass(frozen=True)
class Plan:
    spec: BlueprintSpec
    snapshot: Snapshot
    # What the whole pool is verified against.
    problem: Problem
    # What new forms must meet, which is stricter where the bank has moved on since the pool froze it.
    for_new_forms: Problem
    # The forms that the pool holds, as presented.
    stored: Forms
    earlier_pools: list[EarlierPool]
    code: dict[str, Any] | None = None
    notes: list[str] = field(default_factory=list)


def plan_from_bank(spec: BlueprintSpec, bank: Bank, forms: int | None) -> Plan:
    """Refreshes a linked bank, reads it, and refuses a blueprint that no form can meet."""
    notes = _refresh(bank)
    bank.refresh_from_db()
    snapshot = Snapshot.of_bank(bank)
    records = [record_of(pool) for pool in earlier_pools_of(spec, bank)]
    earlier, gone = read_earlier(records, snapshot)
    notes += gone + _diagnose(spec, snapshot, earlier, forms)
    spec = pinned(spec, snapshot)
    problem = build_problem(spec, snapshot, earlier=earlier)
    return Plan(spec, snapshot, problem, problem, no_forms(spec.length), records, notes=notes)


def plan_from_pool(pool: Pool) -> Plan:
    """Goes on with the blueprint and the items exactly as the pool froze them."""
    spec, snapshot = BlueprintSpec.from_dict(pool.blueprint), Snapshot.of_pool(pool)
    origin = Origin.objects.filter(pool=pool).first() or Origin()
    earlier, notes = read_earlier(origin.earlier_pools, snapshot)
    problem = build_problem(spec, snapshot, earlier=earlier)
    return Plan(spec, snapshot, problem, problem, read_forms(pool, snapshot), origin.earlier_pools, origin.code, notes)


def brought_up_to_date(plan: Plan, pool: Pool) -> Plan:
    """For an extension: new forms avoid items that may no longer be used, and all that earlier pools hold now."""
    items, notes = pool.items.order_by("item_id"), plan.notes + _refresh(pool.bank)
    unusable = {"items no longer active": items.filter(withdrawn=True) | items.exclude(item__status=Item.Status.ACTIVE)}
    if (most := plan.spec.max_deliveries) is not None:
        unusable[f"items now delivered more than {most:,} times"] = items.filter(item__exposure_count__gt=most)
    rules = list(plan.spec.rules)
    for name, rows in unusable.items():
        if codes := list(rows.values_list("code", flat=True)):
            notes.append(f"New forms leave out {name}: {len(codes):,}.")
            rules += _excluding(name, codes)
    spec = replace(plan.spec, rules=tuple(rules))
    if spec != plan.spec:
        notes += _diagnose(spec, plan.snapshot, None, None)
    if pool.needs_recheck or pool.recheck.get("items_changed"):
        notes.append("Items have been recalibrated. New forms use the parameters that the pool froze, like the rest.")
    earlier_pools = Pool.objects.filter(
        pk__in=[record["id"] for record in plan.earlier_pools], status__in=Pool.FINISHED
    )
    earlier = plan.problem.earlier
    if sum(other.form_count for other in earlier_pools) > len(earlier):
        earlier, _ = read_earlier([record_of(other) for other in earlier_pools], plan.snapshot)
    return replace(plan, for_new_forms=build_problem(spec, plan.snapshot, earlier=earlier), notes=notes)


def _excluding(name: str, codes: Sequence[str]) -> list[RuleSpec]:
    firsts = range(0, len(codes), IDS_IN_A_RULE)
    return [RuleSpec(name, "exclude", where=one_of("id", codes[first : first + IDS_IN_A_RULE])) for first in firsts]


def _refresh(bank: Bank) -> list[str]:
    if not is_linked(bank):
        return []
    result = sync_bank(bank=bank)
    return [str(result), *result.report.notes]


def _diagnose(spec: BlueprintSpec, snapshot: Snapshot, earlier: Forms | None, forms: int | None) -> list[str]:
    """Raises if no form exists, and otherwise returns what is worth logging."""
    diagnosis = check_blueprint(spec, snapshot, quick=True, earlier=earlier, forms=forms)
    if diagnosis.verdict == "impossible":
        raise Impossible(diagnosis.message, diagnosis.as_dict())
    return [*([diagnosis.headline] if diagnosis.verdict == "unknown" else []), *diagnosis.warnings]


def forms_to_aim_for(plan: Plan, options: Options, check_space: Callable[[int | None], int]) -> int:
    """Refuses what the method or the machine cannot do. Returns how many forms to add at most."""
    held = len(plan.stored)
    forms = min(
        check_space(options.max_forms),
        check_memory(options.max_forms, plan.for_new_forms, held),
        max(1, setting("MAX_FORMS") - held),
        options.max_forms or UNASKED_FORMS,
    )
    check_method(plan.for_new_forms, options.method, options.parameters, Stop(forms=held + forms))
    return forms


def search(
    plan: Plan,
    options: Options,
    forms: int,
    stopped: Callable[[], bool],
    on_progress: Callable[[Progress], None],
    *,
    found: Forms | None = None,
    share: Share | None = None,
) -> Result:
    """Adds up to `forms` forms to the stored ones, beginning with any that an earlier attempt `found`."""
    held, threads = len(plan.stored), options.threads or default_threads()
    start = plan.stored if found is None or not len(found) else np.vstack([plan.stored, found])
    is_open_ended = options.max_forms is None and forms == UNASKED_FORMS and len(start) == held
    result = assemble(
        plan.for_new_forms,
        options.method,
        Stop(None if is_open_ended else held + forms, options.max_seconds, stopped),
        options.seed,
        start,
        on_progress,
        threads=threads,
        parameters=options.parameters,
        share=share,
        code=plan.code,
        verify_as=plan.problem,
    )
    new = result.forms[held:]
    if not len(new):
        remedy = WHY_NONE.get(result.reason, WHY_NONE[StopReason.TIME])
        raise UserError(
            " ".join([f"No {'further ' * bool(held)}form was found ({result.reason}).", *result.notes, remedy])
        )
    if len(start) > held:
        # The engine keeps the order of what it starts from, and forms must be numbered in random order.
        new[:] = new[np.random.default_rng(options.seed).permutation(len(new))]
    _present_in_place(plan, new, threads)
    result.forms[:held] = plan.stored
    refuse_breaches(plan, result.forms, result.verification)
    if result.reason == StopReason.TARGET and options.max_forms is None and forms < UNASKED_FORMS:
        result.notes.append(f"{forms:,} forms are the most that memory, disk space and the limit on a pool allow.")
    return result


def _present_in_place(plan: Plan, forms: Forms, threads: int) -> None:
    def reorder(piece: Forms) -> None:
        piece[:] = present(plan.spec, plan.snapshot, piece)

    on_threads(reorder, np.array_split(forms, 1 + len(forms) // FORMS_AT_ONCE), threads)


def refuse_breaches(plan: Plan, forms: Forms, found: Verification) -> None:
    check_order(plan.spec, plan.snapshot, forms, found)
    if not found.ok:
        remedy = (
            "Run verify_pool on the pool." if len(plan.stored) else "This is a fault in the program: please report it."
        )
        raise Breached(f"The forms failed verification, so none was kept. {found.breaches[0].message} {remedy}")
