"""Recounts, from the assignments alone, every figure that delivery keeps."""

from collections import Counter

from itembank.delivery.withdrawal import retire_items
from itembank.models import Assignment, Item, Membership, Pool


def retire(*codes):
    return retire_items(items=Item.objects.filter(code__in=codes))


def assert_books_balance():
    uses = Counter(Assignment.objects.values_list("form", flat=True))
    exposure, leaked = Counter(), set()
    for form, item, status in Membership.objects.values_list("form", "item", "item__status"):
        exposure[item] += uses[form]
        if status == Item.Status.RETIRED:
            leaked.add(form)
    assert Counter(dict(Item.objects.values_list("pk", "exposure_count"))) == exposure
    for pool in Pool.objects.all():
        forms = list(pool.forms)
        assert [(form.times_used, form.withdrawn) for form in forms] == [(uses[f.pk], f.pk in leaked) for f in forms]
        assert pool.used_count == sum(form.times_used > 0 for form in forms)
        assert pool.withdrawn_count == sum(form.withdrawn for form in forms)
        assert pool.left_count == sum(not form.times_used and not form.withdrawn for form in forms)
