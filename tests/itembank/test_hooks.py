"""Mistakes in the use of hooks. tests/host/test_without_assembly.py runs the documented examples."""

import pytest
from django.core.exceptions import ImproperlyConfigured

from itembank import hooks
from itembank.admin.pools.pool import pool_admin
from itembank.errors import UserError
from itembank.exporting import FORMATS, export_pool, reserve_for_export
from itembank.models import AuditEntry
from tests.assembly.admin.helpers import text, url
from tests.factories import make_bank, make_pool

FILE = {"label": "Own", "suffix": ".txt", "content_type": "text/plain"}


@pytest.fixture
def pool(db):
    return make_pool(make_bank(items=3), [[0, 1], [0, 2]])


@pytest.fixture(autouse=True)
def undone(monkeypatch):
    monkeypatch.setattr(hooks, "ACTIONS", dict(hooks.ACTIONS))
    monkeypatch.setattr(hooks, "PANELS", {page: list(panels) for page, panels in hooks.PANELS.items()})
    yield
    FORMATS.pop("own", None)


def test_a_name_cannot_replace_one_that_is_there():
    for name in ("csv", "No good"):
        with pytest.raises(ImproperlyConfigured):
            hooks.register_export_format(name, print, **FILE)
    with pytest.raises(ImproperlyConfigured):
        hooks.register_pool_action("extend", print)
    hooks.register_pool_action("publish", print)
    with pytest.raises(ImproperlyConfigured, match="itembank_pool_publish"):
        pool_admin().get_urls()


def test_a_panels_text_stays_text_and_its_refusal_leaves_the_page_open(pool, admin_client):
    def refuse(request, pool):
        raise UserError("The <shop> is closed.")

    hooks.register_pool_panel(lambda request, pool: "<b>plain</b>")
    hooks.register_pool_panel(refuse)
    hooks.register_pool_panel(lambda request, form: {2: f"<i>{form}</i>"}, page="form")
    shown = text(admin_client.get(url("itembank_pool_change", pool)))
    assert "<b>plain</b>" in shown and "The <shop> is closed." in shown
    assert "<i>Form 1</i>" in text(admin_client.get(url("itembank_pool_form", pool, 1)), "//tbody/tr[2]")


def test_a_format_that_refuses_a_pool_leaves_nothing_reserved_or_exported(pool):
    def refuse(pool, forms):
        raise UserError("Not this pool.")
        yield

    hooks.register_export_format("own", refuse, **FILE)
    with pytest.raises(UserError, match="Not this pool"):
        reserve_for_export(pool=pool, format="own", first=1)
    with pytest.raises(UserError, match="Not this pool"):
        export_pool(pool, "own")
    pool.refresh_from_db()
    assert pool.left_count == 2 and not AuditEntry.objects.filter(action="export")


def test_a_format_may_change_the_items_of_one_form_without_changing_the_next(pool):
    def write(pool, forms):
        for _number, items in forms:
            items[0]["options"].reverse()
            yield "".join(items[0]["options"]) + " "

    hooks.register_export_format("own", write, **FILE, with_content=True)
    assert b"".join(export_pool(pool, "own")) == b"321 321 "
