"""Which forms are withdrawn, even before their own rows are updated."""

from collections.abc import Collection

from django.db.models import BooleanField, F, Func, Q

from itembank.models import Form, Pool, PoolItem
from itembank.storage.sql import key_list

# Not EXISTS, which a planner may answer by reading every membership of every pool; nor IS NULL, which it takes to be
# so rare that it would sort a whole pool to find the first few forms.
HOLDS = """COALESCE(
    (SELECT TRUE FROM itembank_membership held WHERE held.form_id = {form} AND held.item_id IN {items} LIMIT 1), FALSE
)"""


def holds(item_ids: Collection[int], form_key: str = "pk") -> Q:
    """The condition that a form holds one of the items."""
    template = HOLDS.format(form="%(expressions)s", items=key_list(item_ids))
    return Q(Func(F(form_key), template=template, output_field=BooleanField()))


def withdrawn_item_ids(pool: Pool) -> list[int]:
    return list(PoolItem.objects.filter(pool=pool, withdrawn=True).values_list("item_id", flat=True))


def is_withdrawn(pool: Pool, form: str = "") -> Q:
    """A condition on forms, or on rows with the relation `form`. Use it at once: it goes out of date."""
    unswept = PoolItem.objects.filter(pool=pool, withdrawn=True, pool__unswept_from__isnull=False)
    marked = Q(form__withdrawn=True) if form else Q(withdrawn=True)
    item_ids = list(unswept.values_list("item_id", flat=True))
    return marked | holds(item_ids, f"{form}_id" if form else "pk") if item_ids else marked


def withdrawn_for(pool: Pool, form: Form, item_ids: Collection[int]) -> list[PoolItem]:
    """Those of the form's items that withdraw it. This brings `form.withdrawn` up to date, without saving it."""
    causes = list(PoolItem.objects.filter(pool=pool, withdrawn=True, item__in=item_ids).order_by("code"))
    form.withdrawn = form.withdrawn or bool(causes)
    return causes
