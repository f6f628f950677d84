"""Takes a run from its claim to its end, in a worker or in the foreground."""

import logging
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from django.utils import timezone
from numpy.typing import NDArray

from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import Progress, StoredCode, StrategyRecord, Verification, interrupted_by
from assembly.engine.problem import Forms
from assembly.models.run import Run, State
from assembly.models.work import Checkpoint
from assembly.pools.reading import refresh_finished, scored_part
from assembly.pools.summary import count_uses, objective_record, summarise
from assembly.pools.terms import stated_spec
from assembly.pools.verifying import PoolVerification
from assembly.runs import plans, searching
from assembly.runs.capacity import check_disk
from assembly.runs.checkpoints import load_checkpoint, save_checkpoint
from assembly.runs.endings import end_early
from assembly.runs.field_testing import in_full
from assembly.runs.options import Options
from assembly.runs.plans import Plan
from assembly.runs.reporting import Observer, RunClaim, added_up, phase_and_share, strategies_kept
from assembly.runs.storing import complete_pool, freeze_pool, store_checkpoint
from assembly.workers.claims import ClaimLost, take
from assembly.workers.processes import default_threads
from assembly.workers.sharing import Sharer, sharer_for
from itembank import audit
from itembank.conf import setting
from itembank.errors import UserError
from itembank.models import Form, Pool
from itembank.pools.records import ObjectiveRecord, RunRecord, Summary
from itembank.pools.rows import delete_orphaned_forms
from itembank.storage.connections import DATABASE_ERRORS, first_line, reconnecting
from itembank.storage.transactions import short_transaction

logger = logging.getLogger("assembly")

# A run's heartbeat also carries its progress and the request to stop, so it is quicker than a job's.
BEAT_SECONDS = 0.5
# The engine takes no limit of 0 seconds.
NO_TIME = 1e-6
# Without a code, verifying may take minutes. So a checkpoint is saved first if this share of the interval has passed.
CHECKPOINT_BEFORE_VERIFYING = 1 / 3


def execute_run(run_id: int) -> None:
    """Does the run if it is waiting, and otherwise nothing."""
    run = Run.objects.filter(pk=run_id, state=State.QUEUED).first()
    if run is not None and take(run):
        with suppress(ClaimLost):
            Runner(run).execute()


class Runner:
    def __init__(self, run: Run, observer: Observer | None = None) -> None:
        """The run must just have been taken. With an observer it is in the foreground, and shares no work."""
        self.run = run
        self.claim = RunClaim(run, observer)
        self.threads = run.threads or default_threads()
        self.sharers: list[Sharer] = []

    def execute(self) -> None:
        """Leaves the run done, failed or cancelled, unless it raises `ClaimLost` or the database stays down."""
        with self.claim.beating(min(BEAT_SECONDS, setting("HEARTBEAT_SECONDS"))):
            try:
                with interrupted_by(self.claim.check):
                    self._assemble()
            except ClaimLost:
                raise
            except (Exception, KeyboardInterrupt) as error:
                end_early(self.claim, error)

    def _assemble(self) -> None:
        run, claim = self.run, self.claim
        claim.report("checking")
        claim.write(started_at=run.started_at or timezone.now(), threads=self.threads, phase=run.phase)
        claim.check()
        if run.attempt == 1:
            claim.log(f"Method {run.method}, seed {run.seed}, threads {self.threads}.")
        plan = self._plan()
        saved = load_checkpoint(run, plan.spec.length)
        found = scored_part(saved, plan.snapshot, plan.spec.length)
        if len(found):
            plan = replace(plan, stored_code=run.code)
        if run.extends and len(found):
            found = self._without_what_is_now_ruled_out(plan, saved)
        run.strategies = strategies_kept(run, len(found))
        if run.attempt > 1:
            claim.log(f"Resumed after an interruption, with {len(found):,} forms kept.")
        forms, full, verification = self._verify(plan, found, saved) if run.stop_reason else self._search(plan, found)
        self._store(plan.reached_by(forms), forms, full, verification)

    def _plan(self) -> Plan:
        run = self.run
        if run.pool is None and run.extends:
            raise UserError(f'The pool "{run.pool_name}" has been deleted.')
        if run.pool is None:
            with searching.given_up_if(self.claim.should_stop):
                plan = plans.plan_from_bank(BlueprintSpec.from_dict(run.spec), run.bank, run.max_forms)
        elif run.extends:
            refresh_finished(run.pool, "extended")
            plan = plans.plan_extension(run.pool, run.spec.get("earlier_pools", ()))
        else:
            plan = plans.plan_from_pool(run.pool)
        for note in plan.notes:
            self.claim.log(note)
        return plan

    def _without_what_is_now_ruled_out(self, plan: Plan, found: Forms) -> Forms:
        """An extension may be resumed days later, and its forms join the pool under what holds then."""
        allowed = searching.still_allowed(plan, found, self.threads)
        if len(allowed) < len(found):
            # The search goes on, and gets back the time that it spent on the forms dropped.
            self.run.stop_reason = ""
            self.run.checkpoint_seconds *= len(allowed) / len(found)
            self.claim.write(stop_reason="")
            dropped = len(found) - len(allowed)
            self.claim.log(f"The bank or an earlier pool has changed since, so {dropped:,} forms found are dropped.")
        return allowed

    def _open_pool(self, plan: Plan) -> None:
        """Makes the pool, or clears away what other runs left unfinished in it."""
        run, claim = self.run, self.claim
        with short_transaction():
            claim.write()
            pool = run.pool or freeze_pool(run, plan)
            claim.write(pool=pool)
            if Checkpoint.objects.filter(run__pool=pool).exclude(run=run).delete()[0]:
                claim.log("The forms of an earlier, failed run for this pool were discarded.")
        run.pool = pool
        delete_orphaned_forms(pool.pk, claim.write)

    def _search(self, plan: Plan, found: Forms) -> tuple[Forms, Forms, Verification]:
        """The whole pool: its scored part, then in full."""
        run, claim, held = self.run, self.claim, len(plan.stored)
        options = Options.of_run(run)
        target = max(
            len(found), searching.forms_to_aim_for(plan, options, partial(check_disk, length=plan.spec.full_length))
        )
        self._open_pool(plan)
        before = run.checkpoint_seconds if len(found) else 0.0
        run.curve = [point for point in run.curve if point[0] <= before and point[1] <= len(found)]
        claim.found(len(found), before)
        if options.seconds is not None:
            options = replace(options, seconds=max(NO_TIME, options.seconds - before))
        saved_at = time.monotonic()

        def on_progress(progress: Progress) -> None:
            nonlocal saved_at
            claim.check()
            claim.found(progress.forms - held, before + progress.seconds)
            if progress.attained:
                claim.attained(progress.attained, before + progress.seconds)
            claim.report(*phase_and_share(progress, options.seconds))
            waited = time.monotonic() - saved_at
            share = CHECKPOINT_BEFORE_VERIFYING if progress.phase == "verifying" and progress.code is None else 1
            if waited >= share * setting("CHECKPOINT_SECONDS"):
                saved_at = time.monotonic()
                self._try_checkpoint(progress.snapshot()[held:], progress.code, progress.strategies)

        sharer = self._sharer()
        result = searching.search(plan, options, target, claim.should_stop, on_progress, found=found, share=sharer)
        claim.check()
        claim.found(len(result.forms) - held, before + result.seconds)
        full = in_full(plan, result.forms, options.seed, self.threads)
        claim.report("storing", 0)
        self._checkpoint(full[held:], result.code, result.strategies, stop_reason=str(result.reason))
        run.strategies = added_up([*run.strategies, *result.strategies])
        run.stop_reason, run.code = str(result.reason), result.code
        for note in result.notes:
            claim.log(note)
        claim.log(f"Found {run.forms_found:,} forms in {run.seconds_searched:,.1f} s of search: {result.reason}.")
        return result.forms, full, result.verification

    def _checkpoint(
        self, forms: Forms, stored_code: StoredCode | None, strategies: list[StrategyRecord], **fields: Any
    ) -> None:
        """`strategies` are those of this attempt."""
        fields["strategies"] = added_up([*self.run.strategies, *strategies])
        fields |= {"code": stored_code, "checkpoint_seconds": self.run.seconds_searched, **self.claim.progress()}
        reconnecting(lambda: save_checkpoint(self.claim, forms, **fields))

    def _try_checkpoint(self, forms: Forms, stored_code: StoredCode | None, strategies: list[StrategyRecord]) -> None:
        try:
            self._checkpoint(forms, stored_code, strategies)
        except DATABASE_ERRORS as error:
            # The forms are still in memory, and the database may be well again by the next time.
            logger.warning("%s could not save a checkpoint: %s.", self.run, first_line(error))

    def _verify(self, plan: Plan, found: Forms, saved: Forms) -> tuple[Forms, Forms, Verification]:
        """For a run that was interrupted after its search."""
        self.claim.report("verifying")
        forms = np.vstack([plan.stored, found])
        full = in_full(plan, forms, self.run.seed, self.threads, saved)
        return forms, full, searching.verified(plan, forms, plan.stored_code, self.threads, self._sharer())

    def _sharer(self) -> Sharer | None:
        if sharer := None if self.claim.observer else sharer_for(self.claim, self.threads):
            self.sharers.append(sharer)
        return sharer

    def _store(self, plan: Plan, forms: Forms, full: Forms, verification: Verification) -> None:
        claim = self.claim

        def on_progress(share: float) -> None:
            claim.check()
            claim.report("storing", share)

        on_progress(0)
        uses = count_uses(full, len(plan.snapshot.in_full))
        scored_uses = uses[: len(plan.snapshot)]
        # Storing mostly waits for the database, and the summary needs none.
        with ThreadPoolExecutor(1) as executor:
            summarising = executor.submit(copy_context().run, summarise, plan.terms, forms, scored_uses, self.threads)
            store_checkpoint(claim, plan, full, self.threads, self._sharer(), on_progress)
        summary = summarising.result()
        if helped := sum(sharer.helped for sharer in self.sharers):
            claim.log(f"Other clusters did {helped:,} parts of this run.")
        if record := self._objective_record(plan, forms):
            summary["objective"] = record
        report = PoolVerification(verification, "assembly", plan.terms.earlier.notes).as_dict()
        results: dict[str, Any] = {"verification": report}
        if plan.spec.min_length:
            lengths = (full >= 0).sum(axis=1)
            results |= {"min_length": int(lengths.min()), "length": int(lengths.max())}
        reconnecting(lambda: self._finish(plan, len(forms) - len(plan.stored), uses, summary, results))

    def _objective_record(self, plan: Plan, forms: Forms) -> ObjectiveRecord | None:
        run = self.run
        known = run.attained or (run.pool.summary.get("objective") if run.pool else None)
        stated = plan.stated or (stated_spec(run.pool) if run.pool else plan.spec)
        return objective_record(stated, plan.snapshot, forms, known["bound"]) if known else None

    @short_transaction()
    def _finish(
        self, plan: Plan, added: int, uses: NDArray[np.int64], summary: Summary, results: dict[str, Any]
    ) -> None:
        run, claim = self.run, self.claim
        # Locks the run, and reads a cancel that came at the last moment.
        claim.beat()
        claim.check()
        run.checkpoint.all().delete()
        pool = Pool.objects.get(runs=run)
        if (stored := Form.objects.filter(pool=pool, number__gt=len(plan.stored)).count()) != added:
            raise RuntimeError(f"{stored:,} forms were stored where there should be {added:,}.")
        summary = {**summary, "runs": [*pool.summary.get("runs", ()), self._record(added)]}
        asked, results = max(added, run.max_forms or 0), {**results, "summary": summary}
        if withdrawn := complete_pool(pool, plan, added, asked, uses, run.code, **results):
            claim.log(f"Items were retired or blocked during the run, so {withdrawn:,} forms are withdrawn already.")
        if run.extends:
            detail = f"Forms added: {added:,}, numbered from {len(plan.stored) + 1}. Run {run.pk}."
            audit.record(audit.Actor.of_user(run.created_by, run.door), audit.Action.EXTEND, pool, detail)
        figures = {"forms_found": added, "attained": run.attained, "strategies": run.strategies}
        claim.end(State.DONE, phase="", phase_share=None, code=None, **figures)

    def _record(self, added: int) -> RunRecord:
        """The pool keeps this itself, so that its report does not depend on the run's row."""
        run = self.run
        return {
            "id": run.pk,
            "method": run.method,
            "parameters": run.parameters,
            "seed": run.seed,
            "version": run.version,
            "stop_reason": run.stop_reason,
            "threads": self.threads,
            "forms": added,
            "seconds": round(run.seconds_searched, 2),
            "strategies": run.strategies,
            "resumed": run.attempt > 1,
            "finished_at": timezone.now().isoformat(),
        }
