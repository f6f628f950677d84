"""The print pack: booklets and answer sheets for candidates and, apart from them, the keys."""

from typing import Any

from django.utils.translation import gettext as _

from itembank.content.wording import Wording
from itembank.errors import UserError
from itembank.models import Pool, Reservation
from itembank.pools.delivery.conversion import NotCalibrated, tables_of
from itembank.pools.printing import print_context
from itembank.pools.withdrawn import is_withdrawn

# Every image is embedded in every booklet that shows it.
MOST_FORMS = 100
TEMPLATES = {"booklets": "itembank/pack/candidates.html", "keys": "itembank/pack/keys.html"}


def pack_context(pool: Pool, part: str, reservation: Reservation | None, number: int | None = None) -> dict[str, Any]:
    """For one of `TEMPLATES`: a reservation's forms, or only that `number`. With no reservation, it is a proof."""
    rows = (pool.forms if reservation is None else reservation.forms.filter(pool=pool)).exclude(is_withdrawn(pool))
    forms = list((rows if number is None else rows.filter(number=number)).order_by("number")[: MOST_FORMS + 1])
    if not forms:
        raise UserError(_("There is no form to print: the requested forms are withdrawn, or have been released."))
    if reservation and len(forms) > MOST_FORMS:
        raise UserError(_("A print pack holds up to %d forms. Reserve fewer at a time.") % MOST_FORMS)
    pages, wording = [], Wording(pool)
    for form in forms[:MOST_FORMS]:
        form.pool = pool
        pages.append(print_context(form, part == "keys", reservation.revision if reservation else pool.revision))
    context = {"pool": pool, "forms": pages, "wording": wording, "is_proof": reservation is None}
    if part != "keys":
        return {**context, "instructions": wording.instructions}
    try:
        for page, table in zip(pages, tables_of(pool, [page["form"].number for page in pages]), strict=True):
            page["table"] = table
    except NotCalibrated as error:
        context["why_no_table"] = str(error)
    return context
