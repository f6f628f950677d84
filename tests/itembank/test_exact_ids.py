"""Ids and names are compared exactly, whatever the database would do by itself."""

import pytest
from django.apps import apps
from django.core.checks import run_checks
from django.core.management import call_command
from django.db import connection

from itembank.models import Bank, Item, Pool
from itembank.pools.delivery.assigning import assign_form
from itembank.storage.databases import database
from tests.factories import make_bank, make_pool

pytestmark = [pytest.mark.django_db, pytest.mark.database]
ALIKE = ["AB1", "ab1", "ab1 ", "José", "Jose", "😀", "😁"]


def test_candidates_whose_ids_look_alike_get_forms_of_their_own():
    pool = make_pool(make_bank(items=len(ALIKE)), [[place] for place in range(len(ALIKE))])
    Pool.objects.update(status=Pool.Status.PUBLISHED)
    first, again = ([assign_form(pool=pool, candidate=candidate) for candidate in ALIKE] for _ in range(2))
    assert all(one.is_new for one in first) and len({one.assignment.form_id for one in first}) == len(ALIKE)
    assert [one.item_ids for one in again] == [one.item_ids for one in first]


def test_items_and_banks_whose_names_look_alike_stay_apart_and_are_found_in_any_case():
    bank = [Bank.objects.create(name=name) for name in ALIKE][0]
    items = [Item.objects.create(bank=bank, code=name) for name in ALIKE]
    assert [bank.items.get(code=name) for name in ALIKE] == items
    assert list(bank.items.filter(code__icontains="Ab").order_by("pk")) == items[:3]


@pytest.mark.only_on("mysql")
@pytest.mark.django_db(transaction=True)
def test_a_column_that_has_lost_its_collation_is_reported_and_mended():
    assert not any(
        database().inexact_columns(apps.get_app_config(name), connection) for name in ("itembank", "assembly")
    )
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE itembank_bank MODIFY name varchar(100) COLLATE latin1_swedish_ci NOT NULL")
    assert "itembank.W008" in [message.id for message in run_checks(databases=["default"])]
    call_command("migrate", verbosity=0, skip_checks=True)
    found = run_checks(databases=["default"])
    assert [message for message in found if "django_q" not in repr(message.obj)] == []
