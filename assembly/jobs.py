"""Work that is too long for a request and too short to need a run."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django.db import transaction

from assembly import pools
from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.blueprints.stored import lock_blueprint, replace_blueprint, snapshot_for, spec_of
from assembly.blueprints.versions import version_of
from assembly.diagnosis import check_blueprint
from assembly.diagnosis.report import FEASIBLE
from assembly.diagnosis.same_standard import suggest_for_bank
from assembly.diagnosis.tuning import TUNING
from assembly.engine import EngineError
from assembly.models import Blueprint, Job
from assembly.models.run import State
from assembly.planning.planner import plan_bank
from assembly.planning.showing import last_item, show_plan
from assembly.pools.terms import earlier_forms_of
from assembly.workers.claims import Claim, ClaimLost, take
from assembly.workers.processes import default_threads
from assembly.workers.queue import enqueue
from assembly.workers.sharing import sharer_for
from itembank import tasks
from itembank.conf import setting
from itembank.errors import UserError
from itembank.models import Pool
from itembank.storage.connections import DATABASE_ERRORS, first_line
from itembank.storage.locks import locking

__all__ = ["queue_job"]

logger = logging.getLogger("assembly")
BEAT_SECONDS = 1
ON_BLUEPRINTS = (Job.Kind.CHECK_BLUEPRINT, Job.Kind.SUGGEST_BOUNDS, Job.Kind.PLAN_BANK)


def queue_job(
    *, kind: str, blueprint: Blueprint | None = None, pool: Pool | None = None, arguments: dict[str, Any] | None = None
) -> Job:
    """Asking again for a job that is still waiting returns that job."""
    if (blueprint if Job.Kind(kind) in ON_BLUEPRINTS else pool) is None:
        raise ValueError(f"{kind} needs a {'blueprint' if kind in ON_BLUEPRINTS else 'pool'}.")
    if pool is not None and kind == Job.Kind.DELETE_POOL:
        return pools.request_deletion(pool=pool)
    with transaction.atomic():
        for job in Job.objects.filter(kind=kind, blueprint=blueprint, pool=pool, state=State.QUEUED):
            if job.arguments == (arguments or {}):
                return job
        job = Job.objects.create(kind=kind, blueprint=blueprint, pool=pool, arguments=arguments or {})
        enqueue(job)
    return job


class JobClaim(Claim[Job]):
    """Progress leaves with the heartbeat, since the work's own connection may be inside a long transaction."""

    def report(self, phase: str, share: float | None) -> None:
        self.row.phase, self.row.phase_share = phase, share

    def beat(self) -> None:
        self.write(phase=self.row.phase, phase_share=self.row.phase_share)


def execute_job(job_id: int) -> None:
    job = Job.objects.filter(pk=job_id, state=State.QUEUED).first()
    if job is None or not take(job):
        return
    claim = JobClaim(job)
    with suppress(ClaimLost), claim.beating(min(BEAT_SECONDS, setting("HEARTBEAT_SECONDS"))):
        try:
            if job.kind == Job.Kind.SUGGEST_BOUNDS:
                _suggest_until_settled(claim)
            else:
                claim.end(State.DONE, result=_result(claim))
        except ClaimLost:
            raise
        except (UserError, EngineError) as error:
            claim.end(State.FAILED, error=str(error))
        except DATABASE_ERRORS as error:
            claim.end(State.FAILED, error=f"The database failed: {first_line(error)}. Fix that, and try again.")
        except Exception as error:
            logger.exception("%s crashed.", job)
            claim.end(State.FAILED, error=f"An unexpected error, {error!r}. The worker's log has the details.")


def _result(claim: JobClaim) -> Mapping[str, object]:
    job = claim.row
    if job.kind in (Job.Kind.BANK_TASK, Job.Kind.SWEEP_POOL):
        task = tasks.Task(job.created_by, job.pool, claim.report, in_worker=True)
        return tasks.run(job.arguments.get("task", job.kind), job.arguments, task)
    if job.kind == Job.Kind.PLAN_BANK:
        return _plan(claim)
    return _check(claim) if job.kind == Job.Kind.CHECK_BLUEPRINT else _on_pool(claim)


def _read_blueprint(claim: JobClaim) -> tuple[Blueprint, BlueprintSpec]:
    """It may have changed since the job was asked for, so the job records which version it is about."""
    job = claim.row
    if not (blueprint := Blueprint.objects.filter(jobs=job).first()):
        raise UserError("The blueprint has been deleted.")
    spec = spec_of(blueprint)
    job.arguments["digest"] = version_of(blueprint, spec)
    claim.write(arguments=job.arguments)
    return blueprint, spec


def _check(claim: JobClaim) -> Mapping[str, object]:
    blueprint, spec = _read_blueprint(claim)
    snapshot, seconds = snapshot_for(spec, blueprint.bank), claim.row.arguments.get("seconds", TUNING.seconds)
    earlier = earlier_forms_of(spec, blueprint.bank, snapshot)
    return check_blueprint(spec, snapshot, seconds=seconds, earlier=earlier).as_dict()


def _plan(claim: JobClaim) -> Mapping[str, object]:
    blueprint, spec = _read_blueprint(claim)
    asked, after_item = {name: claim.row.arguments[name] for name in ("max_exposure", "by")}, last_item(blueprint.bank)
    plan = plan_bank(spec, snapshot_for(spec, blueprint.bank), **asked)
    show_plan(bank=blueprint.bank, name=blueprint.name, plan=plan, after_item=after_item)
    return {}


def _suggest_until_settled(claim: JobClaim) -> None:
    """Starts again if the blueprint is saved meanwhile, since that may call for other bounds."""
    arguments = claim.row.arguments
    asked = {name: value for name, value in arguments.items() if name not in ("digest", "apply", "replaces")}
    while True:
        blueprint, spec = _read_blueprint(claim)
        try:
            suggestion = suggest_for_bank(spec, blueprint.bank, **asked)
        except UserError:
            with locking():
                if version_of(lock_blueprint(blueprint)) == arguments["digest"]:
                    raise
            continue
        # The job ends under the lock, so that every save comes either before this comparison or after the result.
        with locking():
            if version_of(lock_blueprint(blueprint)) != arguments["digest"]:
                continue
            result = {**suggestion.as_dict(), "blueprint": suggestion.spec.as_dict()}
            # Bounds or an objective that the coordinator has given meanwhile are never overruled unasked.
            bounds = {measure: spec.as_dict().get(measure) for measure in MEASURES}
            has_own = spec.objective or (
                any(not bound.where for measure in MEASURES for bound in getattr(spec, measure))
                and bounds != arguments.get("replaces")
            )
            if arguments.get("apply") and suggestion.verdict == FEASIBLE and not has_own:
                result["applied"] = spec_of(replace_blueprint(blueprint=blueprint, spec=suggestion.spec)).as_dict()
            claim.end(State.DONE, result=result)
            return


def _on_pool(claim: JobClaim) -> Mapping[str, object]:
    kind, pool = claim.row.kind, claim.row.pool
    if kind == Job.Kind.DELETE_POOL:
        if pool is not None:
            pools.delete_pool(pool=pool)
        return {}
    if pool is None:
        raise UserError("The pool has been deleted.")
    if kind == Job.Kind.RECHECK_POOL:
        return pools.recheck_pool(pool=pool).as_dict()
    return pools.verify_pool(pool=pool, share=sharer_for(claim, default_threads())).as_dict()
