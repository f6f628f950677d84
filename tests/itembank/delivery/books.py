"""Recounts, from the assignments alone, every figure that delivery keeps."""

from collections import Counter

from itembank.models import Assignment, Form, Item, Membership, PendingExposure, Pool, PoolItem
from itembank.pools.delivery.withdrawal import retire_items


def retire(*codes):
    return retire_items(items=Item.objects.filter(code__in=codes))


def forms_due_out():
    """The primary keys of the forms that no candidate may be given."""
    blocked = set(PoolItem.objects.filter(withdrawn=True).values_list("pool", "item"))
    rows = Membership.objects.values_list("form", "form__pool", "item", "item__status")
    leaked = {form for form, pool, item, status in rows if status == Item.Status.RETIRED or (pool, item) in blocked}
    return leaked | set(Form.objects.filter(withdrawn_alone=True).values_list("pk", flat=True))


def assert_books_balance():
    uses, out = Counter(Assignment.objects.values_list("form", flat=True)), forms_due_out()
    exposure = Counter()
    for form, item in Membership.objects.values_list("form", "item"):
        exposure[item] += uses[form]
    assert Counter(dict(Item.objects.values_list("pk", "exposure_count"))) == exposure
    assert not PendingExposure.objects.exists()
    for pool in Pool.objects.all():
        forms = list(pool.forms)
        assert [(form.times_used, form.withdrawn) for form in forms] == [(uses[f.pk], f.pk in out) for f in forms]
        unspent = [form for form in forms if not form.times_used and not form.withdrawn]
        assert pool.used_count == sum(form.times_used > 0 for form in forms)
        assert pool.withdrawn_count == sum(form.withdrawn for form in forms)
        assert pool.reserved_count == sum(bool(form.reservation_id) for form in unspent)
        assert pool.left_count == sum(not form.reservation_id for form in unspent)
