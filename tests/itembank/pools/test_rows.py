import numpy as np
import pytest
from django.core.checks import run_checks
from django.db import IntegrityError, NotSupportedError, connection, transaction

from itembank.models import Assignment, Form, Item, Membership
from itembank.pools.rows import insert_forms, inserting
from itembank.storage.databases import DATABASES
from tests.factories import make_bank, make_pool


@pytest.mark.database
@pytest.mark.django_db(transaction=True)
def test_no_row_is_stored_that_points_at_a_missing_item_or_pool():
    bank = make_bank(items=3)
    pool, first = make_pool(bank, [[0, 1]]), bank.items.first().pk
    far = Item.objects.create(pk=10**12 + 7, bank=bank, code="far").pk
    for pool_id, keys in ((pool.pk, [first, far + 1]), (pool.pk, [first, first + 5]), (pool.pk + 1, [first, far])):
        with pytest.raises(IntegrityError), inserting():
            insert_forms(pool_id, 2, np.array([keys]))
    with inserting():
        insert_forms(pool.pk, 2, np.array([[far, first]]))
    assert list(Membership.objects.filter(form__number=2).order_by("position").values_list("item", flat=True)) == [
        far,
        first,
    ]
    with pytest.raises(IntegrityError), connection.cursor() as cursor:
        cursor.execute("DELETE FROM itembank_form")
    assert Form.objects.count() == 2


@pytest.mark.database
@pytest.mark.only_on("postgresql")
def test_a_form_with_items_or_a_candidate_is_kept_without_waiting_for_the_commit(db):
    pool = make_pool(make_bank(items=3), [[0, 1], [1, 2]])
    with_items, with_candidate = pool.forms.order_by("number")
    with_candidate.memberships.all().delete()
    Assignment.objects.create(pool=pool, form=with_candidate, candidate="c")
    for form in (with_items, with_candidate):
        with pytest.raises(IntegrityError), transaction.atomic():
            form.delete()


def test_an_unsupported_database_is_named_by_a_check_and_stores_no_form(db, monkeypatch):
    pool = make_pool(make_bank(items=2), [[0, 1]])
    assert "itembank.W009" not in [message.id for message in run_checks(tags=["itembank"])]
    monkeypatch.delitem(DATABASES, connection.vendor)
    assert "itembank.W009" in [message.id for message in run_checks(tags=["itembank"])]
    with pytest.raises(NotSupportedError, match="Use SQLite, PostgreSQL"), inserting():
        insert_forms(pool.pk, 2, np.array([pool.items.values_list("item", flat=True)]))
