"""Deletes a mistaken assignment or usage record, and writes it to the audit log."""

from django.db.models import F
from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.errors import UserError
from itembank.models import Assignment
from itembank.pools.delivery.blocking import withdraw_form
from itembank.pools.delivery.counts import changing_forms
from itembank.pools.forms import items_of
from itembank.storage.exposure import add_exposure
from itembank.storage.locks import lock_pool, locking


def void_assignment(
    *, assignment: Assignment, reason: str, return_form: bool | None = None, actor: Actor | None = None
) -> bool:
    """Frees the candidate's attempt, and reverses the counts. Returns whether it withdrew the form.

    Args:
        assignment: Online or offline.
        reason: For the log.
        return_form: Whether a form that nobody else has had may be assigned again. By default that of a usage record
            may, and that of an online assignment may not, since its content has been sent.
        actor: For the log.
    """
    if not reason.strip():
        raise UserError(_("Give a reason: it is kept in the log."))
    pool, form = assignment.pool, assignment.form
    with locking():
        lock_pool(pool.pk)
        if not Assignment.objects.filter(pk=assignment.pk).delete()[0]:
            raise UserError(_("This assignment has been voided already."))
        add_exposure(dict.fromkeys(items_of(form, pool.length), -1))
        with changing_forms(pool, [form.pk]) as row:
            row.update(times_used=F("times_used") - 1)
        detail = (
            f"Candidate {assignment.candidate}, attempt {assignment.attempt}: form {form.number}, revision "
            f"{assignment.revision}, {'reported' if assignment.offline else 'assigned'} at "
            f"{assignment.created_at.isoformat(timespec='seconds')}. {reason.strip()}"
        )
        audit.record(actor, Action.VOID, pool, detail)
        form.refresh_from_db()
        withdraws = not form.times_used and not (assignment.offline if return_form is None else return_form)
        if withdraws:
            withdraw_form(pool=pool, form=form, reason="Its assignment was voided.", actor=actor)
    return withdraws
