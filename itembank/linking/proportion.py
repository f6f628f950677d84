"""Tells a refresh that is out of proportion, as that of a half-loaded table is, from an ordinary one."""

import hashlib

from itembank.conf import setting
from itembank.errors import UserError
from itembank.importing.cells import listed
from itembank.importing.planning.changes import Plan
from itembank.models import Item, Pool, PoolItem


class RefreshHeld(UserError):
    """Nothing was saved. The bank keeps the question, for a person to answer on its page."""


def question_about(plan: Plan) -> dict[str, str]:
    """As `Bank.held_refresh`. Empty unless the plan retires more than one item, and too many of those in use."""
    retiring = {change.old.pk: change.code for change in plan.updated if change.values.get("status") == "retired"}
    if len(retiring) < 2:
        return {}
    active = Item.objects.filter(bank=plan.bank, status=Item.Status.ACTIVE).values_list("pk", flat=True)
    in_forms = PoolItem.objects.filter(pool__bank=plan.bank, pool__status__in=Pool.FINISHED, form_count__gt=0)
    in_forms = in_forms.filter(withdrawn=False).exclude(pool__status=Pool.Status.RETIRED)
    for in_use in (set(active), set(in_forms.values_list("item", flat=True))):
        lost = [code for pk, code in retiring.items() if pk in in_use]
        if len(lost) > max(1, setting("REFRESH_RETIRE_SHARE") * len(in_use)):
            question = (
                f'Refreshing the bank "{plan.bank.name}" retires {len(lost):,} of {len(in_use):,} items in use, and '
                f"withdraws every form that holds one: {listed(lost)}. Check that the linked table is complete."
            )
            return {"question": question, "digest": hashlib.sha256(repr(sorted(retiring)).encode()).hexdigest()}
    return {}
