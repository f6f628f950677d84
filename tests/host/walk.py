"""Runs inside a copy of this project that has had the guide's code added. Its arguments are the guide's commands."""

# ruff: noqa: E402
import html
import importlib
import re
import subprocess
import sys
from pathlib import Path

import django

django.setup()

from django.contrib import admin
from django.core.checks import run_checks
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connections
from django.test import Client
from exams.models import Question, Tag, Task, Teacher, questions_of
from rest_framework.settings import api_settings

from itembank.models import Item, Pool
from tests.serving import PATIENCE_SECONDS, wait_until

# The guide's alias, "legacy", is a read-only connection to the same table.
OWNED = Question.objects.using("owner")
BLUEPRINT = "length = 5\nmax_overlap = 3\ninformation = [{ theta = 0.0, min = 1.0, max = 9.0 }]\n"


def fill_table():
    with connections["owner"].schema_editor() as editor:
        editor.create_model(Question)
    for n in range(33):
        subject = "MA" if n < 30 else "EN"
        row = Question(1000 + n, f"M{n:02}  ", f"Größe {n}?", 1 + n / 100, n / 20 - 1, "algebra", "L", subject)
        row.save(using="owner")


def fill_child_tables():
    science, heat, other = (Tag.objects.create(name=name) for name in ("science", "heat", "history"))
    for pk, tags in ((1, [science, heat]), (2, [science]), (3, [other])):
        task = Task.objects.create(pk=pk, body="Which is <b>water</b>?<br>Choose&nbsp;one &amp; go on.")
        task.tags.set(tags)
        for position, text in ((3, "CO<sub>2</sub>"), (1, "NaCl"), (2, "H<sub>2</sub>O")):
            task.choices.create(position=position, text=text, is_correct=position == 2)
        task.calibrations.create(is_current=pk == 1, slope=1.2, location=0.5)
        task.calibrations.create(is_current=False, slope=0.4, location=-2)


def check_child_tables():
    current, outdated = Item.objects.filter(bank__name="science").order_by("code")
    assert (current.options, current.key, current.kind) == (["NaCl", "H[2]{.sub}O", "CO[2]{.sub}"], ["B"], "single")
    assert "Which is **water**?" in current.stem and "<" not in current.stem and "&amp;" not in current.stem
    assert (current.a, current.b, current.status, current.attributes) == (
        1.2,
        0.5,
        "active",
        {"tags": ["heat", "science"]},
    )
    assert (outdated.model, outdated.status, outdated.options) == ("", "draft", current.options)
    Item.objects.filter(bank__name="science").delete()


def follow_commands(commands):
    call_command("makemigrations", "exams", verbosity=0)
    importlib.invalidate_caches()
    for command in commands:
        call_command(*command.split())
        if command == "migrate":
            fill_child_tables()
    check_child_tables()
    # On MariaDB, django-q warns of an index of its own.
    found = [message for message in run_checks(databases=["default"]) if "django_q" not in repr(message.obj)]
    assert not found, found
    call_command("makemigrations", check=True, dry_run=True)
    item = Item.objects.get(source_key="1002")
    assert (item.code, item.stem, item.a, item.b, item.status) == ("M02", "Größe 2?", 1.02, -0.9, "active")
    assert Item.objects.count() == 30 and item.attributes == {"topic": ["algebra"]}


def assemble_through_the_worker(command):
    OWNED.filter(pk=1000).delete()
    OWNED.filter(pk=1001).update(location=0.25)
    Path("blueprint.toml").write_text(BLUEPRINT)
    call_command("assemble", "blueprint.toml", bank="maths", pool="spring", forms=8, method="rbp", queue=True)
    with Path("worker.log").open("w") as log:
        worker = subprocess.Popen([sys.executable, "-u", "manage.py", command], stdout=log, stderr=log)

    def is_announced():
        output = Path("worker.log").read_text()
        assert worker.poll() is None and "Traceback" not in output, output
        return "spring is ready; its first form is ['M" in output

    try:
        wait_until(is_announced)
    finally:
        worker.terminate()
        worker.wait(PATIENCE_SECONDS)
    pool = Pool.objects.get()
    assert (Item.objects.get(code="M00").status, pool.items.get(code="M01").b) == ("retired", 0.25)
    for form in pool.forms:
        codes = [membership.item.code for membership in form.memberships.order_by("position")]
        assert [row.label.strip() for row in questions_of(form)] == codes and len(codes) == 5


def use_the_admin(client):
    item = Pool.objects.get().forms.get(number=1).memberships.get(position=1).item
    page = client.get(f"/office/itembank/item/{item.pk}/change/").content.decode()
    editable = set(re.findall(r'<(?:input|textarea|select)(?![^>]* disabled)[^>]* name="(\w+)"', page))
    assert "content_reference" in editable and not editable & {"code", "stem", "a", "b", "status"}, editable
    OWNED.filter(pk=item.source_key).update(strand=None, state="N")
    client.post("/office/itembank/bank/", {"action": "refresh", "_selected_action": item.bank_id})
    item.refresh_from_db()
    assert (item.attributes, item.status, item.history.first().history_user) == ({}, "draft", Teacher.objects.get())
    address = f"/office/itembank/item/{item.pk}/change/"
    typed = {"stamp": client.get(address).context["form"].current_stamp, "content_reference": "Q/5"}
    # An item that is in a form must be saved whole, and the table gives it no kind.
    assert list(client.post(address, typed).context["form"].errors) == ["kind"]
    assert client.post(address, typed | {"kind": "open"}).status_code == 302
    assert item.history.filter(content_reference="Q/5", history_user=Teacher.objects.get()).exists()
    upload = {"file": SimpleUploadedFile("own.csv", b"id,b\nX,0.5"), "bank": "own", "scale": "1"}
    assert "fingerprint" in client.post("/office/itembank/bank/import/", upload, follow=True).context


def open_every_kind_of_page(client):
    waiting, seen = ["/office/"], set()
    while waiting:
        address = waiting.pop()
        if (kind := re.sub(r"\d+|\?.*", "", address)) not in seen:
            seen.add(kind)
            response = client.get(address, follow=True)
            assert response.status_code == 200, (address, response.status_code)
            if not response.streaming:
                waiting += map(html.unescape, re.findall(r'<a [^>]*href="(/[^"#]+)', response.content.decode()))
    assert len(seen) > 20, seen


def use_the_api(client):
    assert Client().get("/assembly/api/v1/banks/").status_code in (401, 403)
    assert len(client.get("/assembly/api/v1/items/").json()["results"]) == 30
    for route in ("", "pools/", f"pools/{Pool.objects.get().pk}/forms/1/", "runs/", "schema/", "docs/"):
        assert client.get(f"/assembly/api/v1/{route}").status_code == 200, route
    assert api_settings.DEFAULT_PERMISSION_CLASSES[0].__name__ == "AllowAny"


if __name__ == "__main__":
    django.test.utils.setup_test_environment()
    fill_table()
    follow_commands(sys.argv[1:-1])
    assemble_through_the_worker(sys.argv[-1])
    client = Client()
    client.force_login(Teacher.objects.create(email="head@school.example", is_superuser=True))
    use_the_admin(client)
    open_every_kind_of_page(client)
    use_the_api(client)
    assert not admin.site.is_registered(Item)
