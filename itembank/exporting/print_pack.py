"""The print pack: booklets and answer sheets for candidates and, apart from them, the keys."""

from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from itembank.content.wording import Wording
from itembank.errors import UserError
from itembank.models import Form, Membership, Pool, Reservation
from itembank.pools.delivery.conversion import tables_of
from itembank.pools.delivery.key_corrections import changed_keys
from itembank.pools.delivery.reserving import issued_forms
from itembank.pools.delivery.scoring import NotCalibrated
from itembank.pools.printing import ImageAddress, incomplete_items, print_context
from itembank.pools.withdrawn import is_withdrawn

# A browser lays out the whole pack at once.
MOST_FORMS = 100
TEMPLATES = {"booklets": "itembank/pack/candidates.html", "keys": "itembank/pack/keys.html"}


def pack_context(
    pool: Pool,
    part: str,
    reservation: Reservation | None,
    number: int | None = None,
    address: ImageAddress | None = None,
) -> dict[str, Any]:
    """For one of `TEMPLATES`: a reservation's forms, or only that `number`. With no reservation, it is a proof."""
    rows = pool.forms if reservation is None else issued_forms(reservation)
    if reservation and reservation.released_at and part != "keys":
        raise UserError(_("This reservation has been released, so only its keys can be printed."))
    # A form that has been printed keeps its key.
    rows = rows if reservation and part == "keys" else rows.exclude(is_withdrawn(pool))
    forms = list((rows if number is None else rows.filter(number=number)).order_by("number")[: MOST_FORMS + 1])
    if not forms:
        raise UserError(_("There is no form to print: the requested forms are withdrawn, or have been released."))
    if reservation and len(forms) > MOST_FORMS:
        raise UserError(_("A print pack holds up to %d forms. Reserve fewer at a time.") % MOST_FORMS)
    pages, wording = [], Wording(pool)
    for form in forms[:MOST_FORMS]:
        form.pool = pool
        revision = reservation.revision if reservation else pool.revision
        for version in range(1, pool.versions + 1):
            pages.append(print_context(form, part == "keys", revision, address, version))
    context = {"pool": pool, "forms": pages, "wording": wording, "is_proof": reservation is None}
    context |= {
        "is_cut": len(forms) > MOST_FORMS,
        "most": MOST_FORMS,
        "is_released": bool(reservation and reservation.released_at),
    }
    if part != "keys":
        return {**context, "instructions": wording.instructions}
    changed = changed_keys(pool, revision, {item.item_id for page in pages for item, *_rest in page["rows"]})
    for page in pages:
        page["changed_keys"] = [item.code for item, *_rest in page["rows"] if item.item_id in changed]
    try:
        for page, table in zip(pages, tables_of(pool, [page["form"].number for page in pages]), strict=True):
            page["table"] = table
    except NotCalibrated as error:
        context["why_no_table"] = str(error)
    return context


class Readiness(NamedTuple):
    """What to know before printing some forms. The first two are ids of items, and the others numbers of forms."""

    incomplete: list[str]
    changed_keys: list[str]
    withdrawn: list[int]
    numbers: list[int]


def readiness(pool: Pool, forms: QuerySet[Form], revision: int) -> Readiness:
    rows = list(forms.annotate(is_out=is_withdrawn(pool)).values_list("pk", "number", "is_out")[:MOST_FORMS])
    held = Membership.objects.filter(form__in=[pk for pk, _number, _is_out in rows]).values_list("item", flat=True)
    codes = dict(pool.items.filter(item__in=set(held)).values_list("item_id", "code"))
    return Readiness(
        sorted(codes[pk] for pk in incomplete_items(pool, revision, codes)),
        sorted(codes[pk] for pk in changed_keys(pool, revision, codes)),
        [number for _pk, number, is_out in rows if is_out],
        [number for _pk, number, is_out in rows if not is_out],
    )
