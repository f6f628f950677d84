"""Keeps a pool's counts of forms correct through any change to those forms."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import Count, F, Q, QuerySet

from itembank.models import Form, Pool

UNUSED = Q(withdrawn=False, times_used=0)
COUNTED = {
    "used_count": Q(times_used__gt=0),
    "withdrawn_count": Q(withdrawn=True),
    "reserved_count": UNUSED & Q(reservation__isnull=False),
    "left_count": UNUSED & Q(reservation__isnull=True),
}
USE = "UPDATE itembank_form SET times_used = times_used + %s WHERE id IN {forms}"


@contextmanager
def changing_forms(pool: Pool, form_ids: list[int]) -> Iterator[QuerySet[Form]]:
    """Gives one batch of a locked pool's forms, to be updated."""
    forms = Form.objects.filter(pk__in=form_ids)
    counts = {name: Count("pk", filter=condition) for name, condition in COUNTED.items()}
    before = forms.aggregate(**counts)
    yield forms
    after = forms.aggregate(**counts)
    Pool.objects.filter(pk=pool.pk).update(**{name: F(name) + after[name] - before[name] for name in COUNTED})
