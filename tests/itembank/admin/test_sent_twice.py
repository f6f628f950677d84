"""Finds every form of the admin that stores a row, and sends it twice: one after the other, and at once."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from datetime import timedelta
from urllib.parse import urljoin, urlsplit

import pytest
from django.apps import apps
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.db.models import F
from django.test import Client
from django.urls import resolve
from lxml import html

from itembank.admin import once
from itembank.models import DeliveryToken, Item, Submission
from itembank.pools.delivery.usage import Use, report_usage
from tests.access.conftest import subject
from tests.access.test_every_route import routes
from tests.itembank.admin.pages import ITEMS, Page, picture

pytestmark = pytest.mark.database

# Typed into whichever of these fields a form has left empty.
TYPED = {"stem": "Is it?", "options": ["Yes", "No"], "reason": "A slip.", "comment": "Good.", "first": 1, "forms": 2}
KNOWN = {"item_add", "bank_add", "image_add", "deliverytoken_add", "pool_export", "pool_pack", "bank_import"}
KNOWN |= {"stimulus_add", "item_change", "assignment_void", "blueprint_generate", "pool_extend"}


def counts():
    models = (model for model in apps.get_models() if model._meta.app_label in ("itembank", "assembly", "admin"))
    stored = (model for model in models if model._meta.managed and model is not Submission)
    return Counter({model.__name__: model._base_manager.count() for model in stored})


def forms_at(client, address, team):
    """The address and the values of each form of the page, once for each of its named buttons."""
    response = client.get(address, {"bank": team.bank.pk} if address.endswith("/add/") else {})
    if response.status_code != 200 or response.streaming or b"<form" not in response.content:
        return
    for form in html.fromstring(response.content).xpath("//*[@id='content']//form[@method='post']"):
        values = {}
        for name, value in form.form_values():
            values.setdefault(name, []).append(value.removeprefix("\n"))
        name = f"new {sum(counts().values())}"
        typed = TYPED | {"name": name, "code": name, "pool_name": name, "bank": team.bank.pk, "item": team.item.code}
        typed |= {"pools": team.pool.pk, "options-right": 0, "reserve": "on", "file": None}
        fields = form.xpath(".//*[@name]/@name")
        values |= {field: typed[field] for field in typed.keys() & fields if not any(values.get(field, ()))}
        values |= {"count": 1} if "count" in fields else {}
        for button in [{}, *({one.get("name"): one.get("value", "")} for one in form.xpath(".//button[@name]"))]:
            yield urljoin(address, form.get("action") or ""), values | button


def send(client, address, values):
    file = {"file": SimpleUploadedFile("new.png", picture())} if "file" in values else {}
    return client.post(address, values | file)


def test_every_form_that_stores_a_row_stores_it_once(transactional_db):
    team, client = subject("maths"), Client()
    client.force_login(team.client.user)
    # Only an assignment without responses can be voided.
    report_usage(pool=team.pool, uses=[Use("absent", 1)])
    keys = team.keys | {"assignment": team.pool.assignments.get(candidate="absent").pk}
    covered, at_once = set(), threading.Barrier(2)

    def send_on_own_connection(address, values):
        (own := Client()).cookies = deepcopy(client.cookies)
        at_once.wait()
        try:
            return send(own, address, values).status_code
        finally:
            connection.close()

    # Blocking a leak withdraws the forms that other pages need, so it comes last.
    for page in sorted((one for one in routes(keys) if one.startswith("/admin/")), key=lambda one: "/leaks/" in one):
        for address, values in forms_at(client, page, team):
            before = counts()
            with transaction.atomic():
                is_download = send(client, address, values).streaming
                once_only = counts()
                send(client, address, values)
                # Each download is logged.
                assert is_download or counts() == once_only, address
                transaction.set_rollback(True)
            name = resolve(urlsplit(address).path).url_name.partition("_")[2]
            # What only deletes, closes or retires something would take away what later pages need.
            stores = (once_only - before).keys() - {"AuditEntry", "LogEntry"} and not is_download
            if stores and (name in KNOWN or not (before - once_only or "retire" in name)):
                with ThreadPoolExecutor(2) as threads:
                    statuses = list(threads.map(send_on_own_connection, [address] * 2, [values] * 2))
                assert counts() == once_only and set(statuses) <= {200, 302}, address
                covered.add(name)
    assert covered >= KNOWN


def test_every_view_is_guarded_unless_its_admin_says_that_it_stores_nothing():
    guard = once.applied_once(print, admin.site).__code__
    ours = (one for model, one in admin.site._registry.items() if model._meta.app_label in ("itembank", "assembly"))
    unguarded = {route.name for one in ours for route in one.urls if route.callback.__code__ is not guard}
    assert unguarded == {"assembly_blueprint_matches", "itembank_item_preview", "itembank_stimulus_preview"}


def test_a_double_click_gives_one_message_and_a_later_repeat_says_that_nothing_was_done(bank, writer):
    page = Page(writer, ITEMS + "add/")
    values = page.values | {"code": "<b>", "stem": "Is it?", "options": ["Y", "N"], "options-right": 0}
    writer.post(page.url, values := values | {"decision": "submit"})
    assert page.post(values).messages == "<b> is sent to review."
    Submission.objects.update(created_at=F("created_at") - timedelta(minutes=1))
    assert "nothing was done now" in page.post(values).messages and Item.objects.filter(code="<b>").count() == 1


def test_a_refused_form_can_be_sent_again_and_a_new_page_repeats_the_deed(bank, coordinator):
    page = Page(coordinator, "/admin/itembank/deliverytoken/add/")
    assert page.submit(name="north", pools=1).errors and not Submission.objects.exists()
    pool = subject("maths").pool
    pool.bank.groups.clear()
    secret = page.submit(name="north", pools=pool.pk).tree.xpath("//*[@id='secret']/@value")[0]
    reloaded = page.submit(name="north", pools=pool.pk)
    assert "shown only once" in reloaded.messages and secret not in str(list(Submission.objects.values()))
    Page(coordinator, page.url).submit(name="north", pools=pool.pk)
    assert DeliveryToken.objects.filter(name="north").count() == 2
