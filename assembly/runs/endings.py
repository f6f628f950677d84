"""What a run that ends without a pool leaves behind: its checkpoint, if that is worth resuming from."""

import logging
from contextlib import suppress

from assembly.engine import EngineError
from assembly.models.run import State
from assembly.pools.deleting import delete_pool
from assembly.runs.plans import Impossible
from assembly.runs.reporting import Cancelled, RunClaim
from assembly.runs.searching import Breached
from itembank.errors import UserError
from itembank.models import Pool
from itembank.pools.rows import delete_orphaned_forms
from itembank.storage.connections import DATABASE_ERRORS, first_line, reconnecting
from itembank.storage.transactions import short_transaction

logger = logging.getLogger("assembly")


def end_early(claim: RunClaim, error: BaseException) -> None:
    run = claim.row
    has_forms = reconnecting(run.checkpoint.exists)
    if isinstance(error, Cancelled):
        _discard(claim, State.CANCELLED)
    elif not has_forms or isinstance(error, Breached):
        diagnosis = error.diagnosis.as_dict() if isinstance(error, Impossible) else {}
        _discard(claim, State.FAILED, error=_explained(claim, error), diagnosis=diagnosis)
    else:
        if run.pool_id is not None and isinstance(error, DATABASE_ERRORS):
            # On a full disk, delivery needs the room more than this run does.
            with suppress(*DATABASE_ERRORS):
                delete_orphaned_forms(run.pool_id, claim.write)
        kept = "The forms found so far are kept: resume the run, or cancel it."
        claim.end(State.FAILED, error=f"{_explained(claim, error)} {kept}", **claim.progress())


def _explained(claim: RunClaim, error: BaseException) -> str:
    if isinstance(error, UserError | EngineError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "The run was interrupted."
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Free some, or ask for fewer forms."
    if isinstance(error, DATABASE_ERRORS):
        return f"The database failed: {first_line(error)}. Check its disk space and its log."
    logger.error("%s crashed.", claim.row, exc_info=error)
    return f"An unexpected error, {error!r}. The log has the details."


def _discard(claim: RunClaim, state: State, **fields: object) -> None:
    run = claim.row
    pool = Pool.objects.filter(runs=run).first()
    claim.report("discarding its forms")
    with short_transaction():
        claim.write(stop_reason="")
        run.checkpoint.all().delete()
    if pool is not None:
        delete_orphaned_forms(pool.pk, claim.write)
    with short_transaction():
        claim.end(state, phase="", phase_share=None, code=None, strategies=[], **fields)
        if pool is not None and pool.status == Pool.Status.BUILDING:
            delete_pool(pool=pool)
