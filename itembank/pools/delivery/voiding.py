"""Takes back a mistaken assignment or usage record. The audit log keeps it, and what was seen is remembered."""

from django.db.models import F
from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.models import Assignment, ResponseRecord, VoidedAssignment
from itembank.pools.delivery.blocking import withdraw_form
from itembank.pools.delivery.counts import changing_forms
from itembank.pools.forms import items_of
from itembank.storage.exposure import add_exposure
from itembank.storage.locks import lock_pool, lock_results, locking


def void_assignment(
    *, assignment: Assignment, reason: str, return_form: bool | None = None, actor: Actor | None = None
) -> bool:
    """Frees the candidate's attempt, and reverses the counts. Returns whether it withdrew the form.

    Args:
        assignment: Online or offline.
        reason: For the log.
        return_form: Whether the form was never seen, and so may be assigned again. By default that of a usage record
            may, and that of an online assignment may not, since its content has been sent.
        actor: For the log.
    """
    if not reason.strip():
        raise UserError(_("Give a reason: it is kept in the log."))
    pool, form = assignment.pool, assignment.form
    with locking():
        lock_results(pool.pk)
        if ResponseRecord.objects.filter(pk=assignment.pk).exists():
            raise UserError(_("This candidate's responses are stored. Erase them first, on the pool's results page."))
        lock_pool(pool.pk)
        if not Assignment.objects.filter(pk=assignment.pk).delete()[0]:
            raise UserError(_("This assignment has been voided already."))
        add_exposure(dict.fromkeys(item_ids := items_of(form, pool.length), -1))
        was_seen = not (assignment.offline if return_form is None else return_form)
        VoidedAssignment.objects.create(
            bank_id=pool.bank_id,
            pool=pool,
            form=form,
            assignment_key=assignment.pk,
            candidate=assignment.candidate,
            item_ids=item_ids,
            was_seen=was_seen,
        )
        with changing_forms(pool, [form.pk]) as row:
            row.update(times_used=F("times_used") - 1)
        detail = (
            f"Candidate {assignment.candidate}, attempt {assignment.attempt}: form {form.number}, revision "
            f"{assignment.revision}, {'reported' if assignment.offline else 'assigned'} at "
            f"{assignment.created_at.isoformat(timespec='seconds')}. {reason.strip()}"
        )
        audit.record(actor, Action.VOID, pool, detail)
        form.refresh_from_db()
        withdraws = was_seen and not form.times_used
        if withdraws:
            withdraw_form(pool=pool, form=form, reason="Its assignment was voided.", actor=actor)
    return withdraws
