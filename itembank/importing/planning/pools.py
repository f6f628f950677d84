"""What a plan means for the pools that are being delivered."""

from itembank.importing.planning.changes import Plan
from itembank.models import Item
from itembank.pools.delivery.edits import COMPARED, edits_waiting
from itembank.pools.delivery.withdrawal import still_delivered
from itembank.storage.sql import batches

CONTENT = {*COMPARED, "stimulus"}
SET_BACK = (Item.Status.DRAFT, Item.Status.REVIEW)


def pool_notes(plan: Plan) -> list[str]:
    updated = plan.updated
    edited = [change.old.pk for change in updated if change.values.keys() & CONTENT]
    for batch in batches(one.old.pk for one in plan.stimuli if one.old and one.values.keys() & {"title", "text"}):
        edited += Item.objects.filter(stimulus__in=batch).values_list("pk", flat=True)
    set_back = [change.old.pk for change in updated if change.values.get("status") in SET_BACK]
    return [note for note in (edits_waiting(edited), still_delivered(set_back)) if note]
