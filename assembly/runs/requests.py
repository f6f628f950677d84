"""What a page, the API or a command may ask of a run. All of it is quick enough for a request."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

import itembank
from assembly.blueprints.limits import too_many_at_once
from assembly.blueprints.spec import NAME_WIDTH, BlueprintSpec, SpecError
from assembly.blueprints.stored import check_new_spec, check_pass_mark, earlier_pools_of, spec_of
from assembly.engine import MOST_FORMS_AT_ONCE
from assembly.models import Blueprint, Run
from assembly.models.run import ACTIVE, State
from assembly.pools import request_deletion
from assembly.pools.reading import refresh_finished
from assembly.rules.fields import checked_text
from assembly.runs.capacity import check_disk
from assembly.runs.options import Options, RunError, checked_options, options_for
from assembly.workers.claims import is_dead
from assembly.workers.queue import enqueue
from itembank.audit import Door
from itembank.conf import setting
from itembank.errors import UserError
from itembank.models import Bank, Pool
from itembank.storage.locks import locked


def create_run(
    *,
    bank: Bank | None = None,
    spec: BlueprintSpec | None = None,
    blueprint: Blueprint | None = None,
    pool_name: str = "",
    pool: Pool | None = None,
    user: Any = None,
    door: str = Door.PROGRAM,
    apart_from: Sequence[str] = (),
    **options: Any,
) -> Run:
    """Records a run that builds a new pool, or adds forms to one. Nothing happens until `queue_run`.

    Args:
        bank: The bank to draw on. By default the blueprint's own.
        spec: What to build to, in place of what `blueprint` says.
        blueprint: A stored blueprint, which the run copies now.
        pool_name: The name of the new pool.
        pool: A pool to extend, in place of all the above.
        user: Who asked for it.
        door: By which interface, for the audit log: "admin", "api", "command" or "program".
        apart_from: The names of further pools to keep the overlap limit against.
        options: Any of `assembly.runs.options.Options`: `forms`, `seconds`, `method`, `parameters` and so on.

    Raises:
        UserError: Its `field` names the argument at fault.
    """
    wanted = checked_options(**options)
    if pool is not None:
        _check_extensible(pool, wanted.forms)
        bank, spec, pool_name = pool.bank, BlueprintSpec.from_dict(pool.blueprint), pool.name
        first_run = pool.runs.order_by("pk").first()
        blueprint = first_run.blueprint if first_run else None
    else:
        bank = bank or (blueprint.bank if blueprint else None)
        spec = spec or (spec_of(blueprint) if blueprint else None)
        if bank is None or spec is None:
            raise RunError(_("A run needs a blueprint and a bank, or a pool to extend."), "blueprint")
        check_new_spec(spec, blueprint)
        pool_name = _free_name(pool_name)
        earlier_pools_of(spec, bank)
        check_pass_mark(spec.pass_mark, bank)
        wanted = options_for(spec, **options)
        _check_method(spec, wanted)
    if apart_from:
        earlier_pools_of(replace(spec, earlier_pools=tuple(apart_from)), bank)
        spec = replace(spec, earlier_pools=tuple(sorted({*spec.earlier_pools, *apart_from})))
    check_disk(wanted.forms or 1, spec.length)
    _give_up_unstarted(pool_name)
    try:
        with transaction.atomic():
            return Run.objects.create(
                bank=bank,
                blueprint=blueprint,
                spec=spec.as_dict(),
                pool_name=pool_name,
                pool=pool,
                extends=pool is not None,
                version=itembank.__version__,
                created_by=user if getattr(user, "pk", None) else None,
                door=door,
                **wanted.as_columns(),
            )
    except IntegrityError:
        raise RunError(_busy(pool_name), "pool_name" if pool is None else "pool") from None


def queue_run(*, run: Run) -> None:
    """Hands `run`, from `create_run`, to a worker once the present transaction commits."""
    enqueue(run)


@transaction.atomic
def stop_run(*, run: Run) -> None:
    """Ends the search of `run`, whose forms so far are verified and stored. Raises `UserError` if it has ended."""
    _lock(run)
    if run.state not in ACTIVE:
        raise UserError(_("The run has already ended."))
    if run.state == State.QUEUED and not run.attempt:
        cancel_run(run=run)
    elif not run.request:
        run.request = Run.Request.STOP
        run.save(update_fields=["request"])


@transaction.atomic
def cancel_run(*, run: Run) -> None:
    """Ends `run` and discards its forms. A pool that it was extending stays as it was."""
    _lock(run)
    if run.state not in ACTIVE and not run.can_resume:
        raise UserError(_("The run has already ended."))
    run.request = Run.Request.CANCEL
    if run.state != State.RUNNING or is_dead(run):
        # No process is there to do it. Rows left past the end of an extended pool go with its next run.
        run.state, run.finished_at, run.error = State.CANCELLED, timezone.now(), ""
        run.checkpoint.all().delete()
    run.save(update_fields=["request", "state", "finished_at", "error"])
    if run.state == State.CANCELLED and run.pool is not None and not run.extends:
        request_deletion(pool=run.pool)


@transaction.atomic
def resume_run(*, run: Run) -> None:
    """Queues `run` again, to go on from its checkpoint. Raises `UserError` unless it failed with its work kept."""
    _lock(run)
    if not run.can_resume:
        raise UserError(_("Only a failed run that has a checkpoint can be resumed. Start a new one."))
    run.state, run.resumes, run.error, run.finished_at = State.QUEUED, 0, "", None
    try:
        with transaction.atomic():
            run.save(update_fields=["state", "resumes", "error", "finished_at"])
    except IntegrityError:
        raise UserError(_busy(run.pool_name)) from None
    enqueue(run)


def _lock(run: Run) -> None:
    run.refresh_from_db(from_queryset=locked(Run.objects.all()))


def _busy(pool_name: str) -> str:
    message = _('Another run for the pool "%s" has not ended. Wait for it, cancel it, or resume it if it has died.')
    return message % pool_name


def _check_method(spec: BlueprintSpec, wanted: Options) -> None:
    """So that a page can say at once what the run would."""
    if spec.objective and wanted.method != "auto":
        raise RunError(_("%s cannot take an objective. Use auto.") % wanted.method, "method")
    if spec.needs_exact_size and (wanted.forms or 0) > MOST_FORMS_AT_ONCE:
        raise RunError(too_many_at_once(), "forms")


def _check_extensible(pool: Pool, forms: int | None) -> None:
    try:
        refresh_finished(pool, "extended")
    except UserError as error:
        raise RunError(str(error), "pool") from None
    if pool.verification.get("ok") is False:
        raise RunError(_('The pool "%s" failed its last verification. Generate a new pool.') % pool.name, "pool")
    if pool.form_count + (forms or 1) > setting("MAX_FORMS"):
        message = _("A pool may hold %(most)s forms, and this one has %(count)s. Ask for fewer.")
        raise RunError(message % {"most": f"{setting('MAX_FORMS'):,}", "count": f"{pool.form_count:,}"}, "forms")


def _free_name(name: str) -> str:
    try:
        name = checked_text("The pool's name", name, NAME_WIDTH)
    except SpecError as error:
        raise RunError(str(error), "pool_name") from None
    if not name or any(character < " " for character in name):
        raise RunError(_("Give the pool a name, on one line."), "pool_name")
    if pool := Pool.objects.filter(name=name).first():
        messages: dict[str, str] = {
            Pool.Status.BUILDING: _(
                'The pool "%s" is being built, or its run was interrupted. Choose another name, resume the run, '
                "or delete the pool."
            ),
            Pool.Status.DELETING: _('The pool "%s" is being deleted. Choose another name, or wait until it is gone.'),
        }
        taken = _('There is already a pool "%s". Choose another name, or extend that pool.')
        raise RunError(messages.get(pool.status, taken) % name, "pool_name")
    return name


def _give_up_unstarted(pool_name: str) -> None:
    """A run that died with nothing to resume must not keep the name."""
    for run in Run.objects.filter(pool_name=pool_name, state=State.RUNNING, checkpoint=None):
        if is_dead(run):
            cancel_run(run=run)
