"""Runs in this process: to a pool, from a checkpoint, or to a file."""

import time
from contextlib import suppress
from pathlib import Path

from django.db import IntegrityError, transaction

from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import EngineError, Progress, Result
from assembly.fairness.figures import fairness_of
from assembly.models.run import ACTIVE, Run, State
from assembly.pools.summary import count_uses
from assembly.runs import plans, searching
from assembly.runs.capacity import check_file
from assembly.runs.field_testing import in_full
from assembly.runs.options import Options
from assembly.runs.reporting import Observer, phase_and_share
from assembly.runs.runner import Runner
from assembly.workers.claims import ClaimLost, is_dead, take
from assembly.workers.processes import default_threads
from itembank.errors import UserError
from itembank.exporting import wide_lines
from itembank.exporting.saving import check_writable, save_chunks
from itembank.models import Bank, Pool
from itembank.pools.fairness_records import Remarks

# Between looks at a run's heartbeat. The user is told why only once the wait can be felt.
LOOK_SECONDS, LOOKS_BEFORE_A_NOTE = 0.25, 8


def run_here(run: Run, observer: Observer) -> None:
    """Raises `UserError` unless the run ends done."""
    try:
        with transaction.atomic():
            taken = take(run)
    except IntegrityError:
        taken = False
    if not taken:
        raise UserError(f'Another process is working on the pool "{run.pool_name}". Watch it in the admin.')
    with suppress(ClaimLost):
        Runner(run, observer).execute()
    try:
        run.refresh_from_db()
    except Run.DoesNotExist:
        raise UserError("The run was deleted.") from None
    if run.state in ACTIVE:
        raise UserError(f"{run} was considered dead, and another process has taken it over. Watch it in the admin.")
    if run.state != State.DONE:
        remedy = " To resume it, use assemble --resume." * run.can_resume
        raise UserError(run.error + remedy or "The run was cancelled, and its forms were discarded.")


def interrupted_run(pool_name: str, observer: Observer) -> Run:
    """The pool's unfinished run. If another machine held it, this waits until its heartbeat tells whether it lives."""
    runs = Run.objects.filter(pool_name=pool_name).order_by("-pk")
    run = runs.filter(state__in=ACTIVE).first() or next((run for run in runs if run.can_resume), None)
    if run is None:
        if Pool.objects.filter(name=pool_name, status__in=Pool.FINISHED).exists():
            raise UserError(f'The pool "{pool_name}" has no interrupted run. To add forms to it, use --extend.')
        raise UserError(f'There is no interrupted run for a pool "{pool_name}". Start one with --pool.')
    last_beat, looks = run.heartbeat_at, 0
    while run.state == State.RUNNING and not is_dead(run):
        if run.heartbeat_at != last_beat or observer.wants_stop():
            raise UserError(f"{run} is still running. Wait for it, or stop it in the admin.")
        if (looks := looks + 1) == LOOKS_BEFORE_A_NOTE:
            observer.note("Waiting to see whether the run's process is still alive.")
        time.sleep(LOOK_SECONDS)
        run.refresh_from_db()
    return run if run.state in ACTIVE or run.can_resume else interrupted_run(pool_name, observer)


def assemble_file(
    spec: BlueprintSpec, bank: Bank, options: Options, path: Path, observer: Observer
) -> tuple[Result, Remarks]:
    """Writes the `wide` file, and stores nothing."""
    check_writable(path)

    def on_progress(progress: Progress) -> None:
        phase, share = phase_and_share(progress, options.seconds)
        observer.show(phase, progress.forms, progress.seconds, share)

    with searching.given_up_if(observer.wants_stop):
        plan = plans.plan_from_bank(spec, bank, options.forms)
    for note in plan.notes:
        observer.note(note)
    if plan.spec.versions:
        observer.note("The file holds version 1 of each form. For the others, store a pool and export it.")
    threads, length, codes = options.threads or default_threads(), plan.spec.full_length, plan.snapshot.in_full.codes
    try:
        forms = searching.forms_to_aim_for(plan, options, lambda count: check_file(count, length, codes, path))
        observer.note(f"Method {options.method}, seed {options.seed}, threads {threads}.")
        result = searching.search(plan, options, forms, observer.wants_stop, on_progress)
        full = in_full(plan, result.forms, options.seed, threads)
    except EngineError as error:
        raise UserError(str(error)) from None
    for note in result.notes:
        observer.note(note)
    observer.show("writing", len(result.forms), result.seconds, None)
    save_chunks(wide_lines(codes, full), path)
    uses = count_uses(result.forms, len(plan.snapshot))
    return result, fairness_of(spec, plan.snapshot, result.forms, uses, threads, plan.terms.policy)
