"""Has a release write a small database from invented data, and saves it with the answers that the release gave.

Run it with the Python of that release, as docs/development.md shows. It writes `releases/VERSION/` beside itself: for
PostgreSQL if DATABASE_URL names a new, empty database, and otherwise for SQLite.
"""

# ruff: noqa: E402
import csv
import io
import json
import os
import random
import signal
import subprocess
import sys
import tempfile
from contextlib import chdir
from datetime import UTC, datetime
from pathlib import Path
from unittest.mock import patch

scratch = tempfile.TemporaryDirectory()
os.environ |= {"DJANGO_SETTINGS_MODULE": "itembank.site.settings", "ITEMBANK_HOME": scratch.name}

import django

django.setup()

from django.apps import apps
from django.contrib.auth.models import Group, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.test import Client
from dumps import dump_postgresql, dump_sqlite
from PIL import Image as Pillow
from questions import answer_to, commands_and_routes

import itembank
from assembly.engine.auto import coding
from assembly.jobs import execute_job
from assembly.models import Blueprint, Job, Origin, Run
from assembly.runs import create_run, runner
from itembank.editing import set_status
from itembank.models import Bank, DeliveryToken, Image, Item, Pool
from itembank.pools.delivery.tokens import issue_token

FOLDER = Path(__file__).resolve().parent / "releases" / itembank.__version__
TOPICS = ("algebra", "geometry", "größe")
SMALL = "length = 4\nmax_overlap = 2\ninformation = [{ theta = 0.0, min = 1.0, max = 3.5 }]\n"
EVERY_RULE = """
length = 8
max_overlap = 5
max_exposure = 0.7
max_deliveries = 100
information = [{ theta = -1.0, min = 1.5, max = 4.5 }, { theta = 1.0, min = 1.5 }]
expected_score = [{ theta = 0.0, min = 3.0, max = 6.0 }]
rules = [
  { name = "every topic", kind = "count", each = "topic", min = 1, max = 4 },
  { name = "one passage", kind = "count", what = "stimulus", min = 1, max = 1 },
  { name = "time", kind = "sum", attribute = "time", min = 380, max = 560 },
  { name = "not too hard", kind = "mean", attribute = "difficulty", where = 'topic != "größe"', max = 0.8 },
  { name = "anchor", kind = "include", where = 'id == "Q10"' },
  { name = "leaked", kind = "exclude", where = 'ID %in% c("Q11")' },
  { name = "pair", kind = "all-or-none", where = 'id in ("Q12", "Q13")' },
  { name = "one long item", kind = "enemies", where = "time >= 90" },
  { name = "two on a passage", kind = "per-stimulus", min = 2, max = 2 },
  { name = "easy first", kind = "order", attribute = "difficulty" },
  { name = "switched off", kind = "count", min = 9, enabled = false },
]
"""
KILLED = """
import os, signal, sys, django
from django.conf import settings
from django.core.management import execute_from_command_line

django.setup()
from assembly.engine import control
from assembly.runs import {module}

def then_die(*given, original={module}.{function}, **named):
    original(*given, **named)
    if {condition}:
        os.kill(os.getpid(), signal.SIGKILL)

{module}.{function} = then_die
control.REPORT_SECONDS = 0
settings.ITEMBANK = dict(CHECKPOINT_SECONDS=0, BATCH_MEMBERSHIPS=16)
execute_from_command_line(sys.argv)
"""


def manage(*arguments):
    call_command(*map(str, arguments), stdout=(output := io.StringIO()), stderr=io.StringIO())
    return output.getvalue()


def assemble(*arguments):
    manage("assemble", *arguments, "--seed", 1, "--threads", 1)


def import_rows(bank, rows):
    with open("items.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, dict.fromkeys(column for row in rows for column in row))
        writer.writeheader()
        writer.writerows(rows)
    manage("import_bank", "items.csv", "--bank", bank, "--scale", 1.7)


def store_blueprint(name, bank, text):
    Path("blueprint.toml").write_text(text, encoding="utf-8")
    manage("import_blueprint", "blueprint.toml", "--bank", bank, "--name", name)
    return Blueprint.objects.get(name=name)


def question(number, rng):
    row = {"id": f"Q{number:02}", "topic": TOPICS[number % 3], "time": 30 + 10 * (number % 7)}
    row |= {"stem": f"What's *{number}* + 1?", "options": f"{number}|{number + 1}", "key": "B"}
    a, b = round(rng.uniform(0.7, 1.3), 2), round(rng.gauss(0, 0.8), 2)
    if number % 10 == 9:
        model = "GRM" if number == 19 else "GPCM"
        steps = {"b1": round(b - 0.5, 2), "b2": round(b + 0.5, 2)}
        return row | {"model": model, "a": a, **steps, "kind": "open", "options": "", "key": "One mark for a step."}
    return row | {"a": a, "b": b, "c": 0.2 if number % 4 == 0 else ""}


def write_banks(rng):
    maths = Bank.objects.create(name="maths", description="Invented.")
    for width, name in enumerate(("plot.png", "map.png"), 1):
        Pillow.new("RGB", (width, 1)).save(data := io.BytesIO(), "PNG")
        Image.objects.create(bank=maths, name=name, content_type="image/png", data=data.getvalue())
    rows = {number: question(number, rng) for number in range(1, 37)}
    for number in range(1, 9):
        passage = {"stimulus_title": "Tides", "stimulus_text": "The tide rises.\n\n![map](map.png)"}
        rows[number] |= {"stimulus": f"S{(number + 3) // 4}", "stimulus:genre": "report", **passage}
    rows[10]["stem"] = "Read the plot. ![plot](plot.png)"
    rows[14]["enemies"] = "Q15|Q16"
    import_rows("maths", rows.values())
    import_rows("maths", [{"id": "Q10", "stem": "Read the plot with care. ![plot](plot.png)"}])
    import_rows("plain", [{"id": f"P{n:02}", "a": 1, "b": round(rng.gauss(0, 0.6), 2)} for n in range(32)])


def most_used(pool, among):
    return pool.items.filter(code__in=among).order_by("-form_count", "code").first().item


def write_published_pool(user, browser):
    """Returns the secret of its token."""
    store_blueprint("exam", "maths", EVERY_RULE)
    assemble("exam", "--pool", "spring", "--forms", 12)
    pool = Pool.objects.get(name="spring")
    assert browser.post(f"/api/v1/pools/{pool.pk}/publish/", {}, "application/json").status_code == 200
    secret = issue_token(token=(token := DeliveryToken(name="test centre", sees_keys=True)))
    token.pools.set([pool])
    centre = Client(SERVER_NAME="localhost", headers={"Authorization": f"Bearer {secret}"})
    for candidate in ("ada", "björn"):
        reply = centre.post(f"/api/v1/pools/{pool.pk}/assignments/", {"candidate": candidate}, "application/json")
        assert reply.status_code == 201
    usage = {"records": [{"candidate": "chen", "form": 5}]}
    assert centre.post(f"/api/v1/pools/{pool.pk}/usage/", usage, "application/json").status_code == 200

    set_status(items=[most_used(pool, ["Q21", "Q22", "Q23"])], status="draft", user=user)
    assemble("--extend", "spring", "--forms", 6)
    rare = pool.items.filter(form_count__gt=0, code__gte="Q24").order_by("form_count", "code").first()
    assert browser.post(f"/api/v1/items/{rare.item_id}/retire/").status_code == 200
    return secret


def write_other_pools():
    store_blueprint("resit", "maths", 'earlier_pools = ["spring"]\n' + SMALL)
    assemble("resit", "--pool", "autumn", "--forms", 8)
    store_blueprint("small", "plain", SMALL)
    # So that a small pool takes the way that a million forms would.
    with patch.multiple(coding, PILOT_WORK=0, AFFORDABLE_WORK=0):
        assemble("small", "--pool", "coded", "--forms", 40)
    assert Origin.objects.get(pool__name="coded").code


def assemble_until_killed(after, *arguments):
    """`after` names the function on whose return the process dies, and the condition on its arguments."""
    module, function, condition = after
    script = KILLED.format(module=module, function=function, condition=condition)
    command = [sys.executable, "-c", script, "assemble", *map(str, arguments), "--seed=1", "--threads=1"]
    assert subprocess.run(command).returncode == -signal.SIGKILL


def write_unfinished_runs(user):
    in_mid_search = ("runner", "save_checkpoint", "5 <= len(given[1]) < 30")
    assemble_until_killed(in_mid_search, "exam", "--pool", "searching", "--forms", 30)
    autumn = Pool.objects.get(name="autumn")
    set_status(items=[most_used(autumn, ["Q17", "Q18", "Q20"])], status="draft", user=user)
    assemble_until_killed(("storing", "store_part", "True"), "--extend", "autumn", "--forms", 10)
    create_run(blueprint=Blueprint.objects.get(name="small"), pool_name="waiting", forms=5, seed=1, user=user)


def write_jobs(browser):
    rule = 'rules = [{ name = "too many", kind = "count", where = \'topic == "algebra"\', min = 5 }]'
    impossible = store_blueprint("impossible", "maths", SMALL + rule)
    runner.execute_run(create_run(blueprint=impossible, pool_name="never", forms=5, seed=1).pk)
    # Slopes alone, so that the order of presentation still holds.
    used = Item.objects.filter(bank__name="maths", code__in=["Q01", "Q02", "Q03", "Q04"])
    import_rows("maths", [{"id": item.code, "a": 3} for item in used])

    blueprint = {row.name: f"/admin/assembly/blueprint/{row.pk}" for row in Blueprint.objects.all()}
    spring = f"/admin/itembank/pool/{Pool.objects.get(name='spring').pk}"
    for address, data in (
        (f"{blueprint['exam']}/check/", {}),
        (f"{blueprint['impossible']}/check/", {}),
        (f"{blueprint['small']}/suggest/", {"source": "bank", "thetas": "0 1", "tolerance": 10}),
        (f"{spring}/verify/", {}),
        (f"{spring}/recheck/", {}),
    ):
        assert browser.post(address, data).status_code == 302, address
        execute_job(Job.objects.get(state="queued").pk)
    assert set(Job.objects.values_list("state", flat=True)) == {"done"}
    upload = {"file": SimpleUploadedFile("new.csv", b"id,b\nX,0.5"), "bank": "new", "scale": "1"}
    assert browser.post("/admin/itembank/bank/import/", upload).status_code == 302


def forget_this_machine():
    for model in (Run, Job):
        model.objects.exclude(process="").update(process="elsewhere 1")
    # Dead by any reader's clock.
    Run.objects.filter(state="running").update(heartbeat_at=datetime(2000, 1, 1, tzinfo=UTC))


def questions():
    """What a later release must answer alike: (caller, what is asked, body)."""
    spring = Pool.objects.get(name="spring")
    pool = f"pools/{spring.pk}"
    withdrawn = spring.forms.filter(withdrawn=True).first().number
    for path in ("pools/", f"{pool}/forms/", f"{pool}/forms/?state=withdrawn", f"{pool}/forms/{withdrawn}/"):
        yield "token", path, None
    yield "token", f"{pool}/forms/{spring.form_count}/", None
    yield "token", f"{pool}/assignments/", {"candidate": "björn"}
    yield "token", f"{pool}/usage/", {"records": [{"candidate": "chen", "form": 5}]}
    for name, code in (("plot.png", "Q10"), ("map.png", most_used(spring, ["Q01", "Q05"]).code)):
        yield "token", f"{pool}/items/{Item.objects.get(code=code).pk}/images/{Image.objects.get(name=name).pk}/", None
    for name in ("csv", "wide", "jsonl", "qti21", "qti30"):
        yield "token", f"{pool}/export/?format={name}", None
    for path in ("banks/", "items/?code=Q14", "stimuli/", "images/", "blueprints/", "runs/", "pools/"):
        yield "user", path, None
    yield "user", f"{pool}/assignments/", None
    yield "user", f"{pool}/report/", None
    for name in ("spring", "autumn", "coded"):
        yield "command", f"export_pool {name} --format csv", None
    yield "command", "export_bank maths", None
    yield "command", "export_blueprint exam", None


def main():
    manage("migrate")
    user = User.objects.create_user("ana", password="an invented password", is_staff=True)
    user.groups.add(Group.objects.get(name="Coordinators"))
    browser = Client(SERVER_NAME="localhost")
    browser.force_login(user)

    write_banks(random.Random(1))
    secret = write_published_pool(user, browser)
    write_other_pools()
    write_unfinished_runs(user)
    write_jobs(browser)
    forget_this_machine()
    answers = [{"question": asked, "answer": answer_to(*asked, secret=secret)} for asked in questions()]
    assert {entry["answer"].get("status", 200) for entry in answers} == {200, 410}, "only a withdrawn form is refused"
    interface = (f"{json.dumps(name)}: {json.dumps(names)}" for name, names in commands_and_routes().items())
    # Both are signed with a key that is not kept.
    for model in ("sessions.Session", "django_q.OrmQ"):
        apps.get_model(model).objects.all().delete()

    FOLDER.mkdir(parents=True, exist_ok=True)
    lines = ",\n".join(json.dumps(entry, ensure_ascii=False) for entry in answers)
    is_sqlite = connection.vendor == "sqlite"
    files = {
        "interface.json": "{\n" + ",\n".join(interface) + "\n}\n",
        "exam.toml": manage("export_blueprint", "exam"),
        f"{connection.vendor}.json": f'{{"secret": "{secret}", "answers": [\n{lines}\n]}}\n',
        f"{connection.vendor}.sql": (
            dump_sqlite(connection.connection) if is_sqlite else dump_postgresql(os.environ["DATABASE_URL"])
        ),
    }
    for name, text in files.items():
        (FOLDER / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    with scratch, chdir(scratch.name):
        main()
