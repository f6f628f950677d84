"""Has a release write a small database from invented data, and saves it with the answers that the release gave.

Run it with the Python of that release, as docs/development.md shows. It writes `releases/VERSION/` beside itself: for
PostgreSQL or MariaDB if DATABASE_URL names a new, empty database there, and otherwise for SQLite. Its imports are those
of the last release that it wrote.
"""

# ruff: noqa: E402, I001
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

import django
from questions import SITE, answer_to, browser, commands_and_routes, fields_on

scratch = tempfile.TemporaryDirectory()
os.environ |= {f"ITEMBANK_{name}": value for name, value in (SITE | {"HOME": scratch.name}).items()}
# The audit log names the account that runs a command.
os.environ |= {"DJANGO_SETTINGS_MODULE": "itembank.site.settings", "LOGNAME": "operator"}
django.setup()

from django.apps import apps
from django.contrib.auth.models import Group, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from dumps import dump_mariadb, dump_postgresql, dump_sqlite
from PIL import Image as Pillow

import itembank
from assembly.engine.auto import code_start
from assembly.jobs import execute_job
from assembly.models import Blueprint, Job, Origin, Run
from assembly.pools.substitutes import substitutes_for
from assembly.runs import create_run, queue_run, runner
from assembly.workers.bank_queue import BankQueue
from itembank.admin import upload
from itembank.delivery import sweeping
from itembank.delivery.edits import pending_edits
from itembank.delivery.tokens import issue_token, revoke_tokens
from itembank.editing import set_status
from itembank.models import Bank, Comment, DeliveryToken, Image, Item, Pool, Stimulus
from itembank.review import changes
from itembank.review.comments import add_comments

FOLDER = Path(__file__).resolve().parent / "releases" / itembank.__version__
LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)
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
FIELD_TEST = """
length = 4
max_overlap = 2
pass_mark = 0.25
field_test = { count = 1, where = 'batch == "new"' }
information = [{ theta = 0.0, min = 0.8 }, { theta = 0.0, max = 3.0, where = 'topic == "algebra"' }]
rules = [
  { name = "anchor", kind = "include", where = 'id == "E10"' },
  { name = "mixed", kind = "shuffle" },
]
"""
OBJECTIVE = """
length = 4
max_overlap = 0
max_shared_stimuli = 0
forms = 3
objective = { kind = "maximin", theta = [0.0] }
"""
BOOKLETS = """
length = { min = 2, max = 3 }
max_overlap = 0
forms = 3
uses = 1
"""
KILLED = """
import os, signal, sys, django
from django.conf import settings
from django.core.management import execute_from_command_line

django.setup()
from assembly.engine.running import control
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


def call(caller, path, body, status=200, secret=""):
    answer = answer_to(caller, path, body, secret=secret)
    assert answer["status"] == status, (path, answer)
    return answer["json"]


def submit(address, data):
    """Returns the address that the admin goes on to."""
    response = browser().post(address, data)
    assert response.status_code == 302, address
    return response.url


def import_rows(bank, rows, *options):
    with open("items.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, dict.fromkeys(column for row in rows for column in row))
        writer.writeheader()
        writer.writerows(rows)
    manage("import_bank", "items.csv", "--bank", bank, "--scale", 1.7, *options)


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


def picture(width):
    Pillow.new("RGB", (width, 1)).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


def write_banks(rng):
    maths = Bank.objects.create(name="maths", description="Invented.")
    for width, name in enumerate(("plot.png", "map.png"), 1):
        Image.objects.create(bank=maths, name=name, content_type="image/png", data=picture(width))
    rows = {number: question(number, rng) for number in range(1, 37)}
    for number in range(1, 9):
        passage = {"stimulus_title": "Tides", "stimulus_text": "The tide rises.\n\n![map](map.png)"}
        rows[number] |= {"stimulus": f"S{(number + 3) // 4}", "stimulus:genre": "report", **passage}
    rows[10]["stem"] = "Read the plot. ![plot](plot.png)"
    rows[14]["enemies"] = "Q15|Q16"
    import_rows("maths", rows.values())
    import_rows("maths", [{"id": "Q10", "stem": "Read the plot with care. ![plot](plot.png)"}])
    import_rows("plain", [{"id": f"P{n:02}", "a": 1, "b": round(rng.gauss(0, 0.6), 2)} for n in range(32)])

    science = Bank.objects.create(name="science")
    Image.objects.create(bank=science, name="cell.png", content_type="image/png", data=picture(3))
    rows = {number: question(number, rng) | {"id": f"E{number:02}"} for number in range(10, 28)}
    rows[10] |= {"stimulus": "cells", "stimulus_title": "Cells", "stimulus_text": "![A cell](cell.png)"}
    new = [question(number, rng) | {"id": f"F{number}", "a": "", "b": "", "batch": "new"} for number in (1, 2, 3)]
    import_rows("science", [*rows.values(), *new], "--activate")
    import_rows("pilot", [{"id": f"U{n}", "time": 30 + n} for n in range(8)], "--activate")


def most_used(pool, among):
    return pool.items.filter(code__in=among).order_by("-form_count", "code").first().item


def write_published_pool(user):
    """Returns the secret of its token."""
    store_blueprint("exam", "maths", EVERY_RULE)
    assemble("exam", "--pool", "spring", "--forms", 12)
    pool = Pool.objects.get(name="spring")
    call("user", f"pools/{pool.pk}/publish/", {})
    secret = issue_token(token=DeliveryToken(name="test centre", sees_keys=True), pools=[pool])
    for candidate in ("ada", "björn"):
        call("token", f"pools/{pool.pk}/assignments/", {"candidate": candidate}, 201, secret)
    call("token", f"pools/{pool.pk}/usage/", {"records": [{"candidate": "chen", "form": 5}]}, 200, secret)

    set_status(items=[most_used(pool, ["Q21", "Q22", "Q23"])], status="draft", user=user)
    assemble("--extend", "spring", "--forms", 6)
    rare = pool.items.filter(form_count__gt=0, code__gte="Q24").order_by("form_count", "code").first()
    call("user", f"items/{rare.item_id}/retire/", {})
    return secret


def replace_an_item(pool, number):
    scored = pool.forms.get(number=number).memberships.filter(item__in=pool.scored_items.values("item"))
    offers = (substitutes_for(pool, number, member.position) for member in scored.order_by("position"))
    offer = next(offer for offer in offers if offer.found)
    old, new = (offer.terms.snapshot.items[index].item_id for index in (offer.leaver, offer.found[0].item))
    submit(
        f"/admin/itembank/pool/{pool.pk}/forms/{number}/replace/{offer.position}/",
        {"old": old, "new": new, "no_copies": "on"},
    )
    assert pool.forms.get(number=number).memberships.filter(item=new).exists()


def write_exam_day(secret):
    """The pool "summer" has a field test, two revisions of its content, and an edit that waits."""
    store_blueprint("pretest", "science", FIELD_TEST)
    assemble("pretest", "--pool", "summer", "--forms", 14)
    manage("publish_pool", "summer")
    pool = Pool.objects.get(name="summer")
    api, page = f"pools/{pool.pk}", f"/admin/itembank/pool/{pool.pk}"
    DeliveryToken.objects.get().pools.add(pool)
    replace_an_item(pool, 14)
    roster = {"records": [{"candidate": name} for name in ("eve", "farid", "mistake")]}
    call("token", f"{api}/assignments/batch/", roster, 201, secret)
    call("user", f"{api}/assignments/void/", {"candidate": "mistake", "reason": "Not on the roster."})
    call("token", f"{api}/reservations/", {"forms": 2}, 201, secret)
    call("token", f"{api}/usage/", {"records": [{"candidate": "gita", "form": 4}]}, 200, secret)
    released = call("user", f"{api}/reservations/", {"forms": 1}, 201)
    call("user", f"{api}/reservations/{released['id']}/release/", {"reason": "Not printed."})
    submit(f"{page}/pack/", {"title": "Prüfung", "language": "de", "form": "Heft {number}"})

    passage = {"stimulus": "cells", "stimulus_text": "Look closely. ![A cell](cell.png)"}
    import_rows("science", [{"id": "E10", "stem": "What's 11 - 1?", "key": "A", **passage}])
    Image.objects.filter(name="cell.png").update(data=picture(4))
    edits = pending_edits(pool)
    [corrected] = (edit.stamp for edit in edits if edit.items)
    submit(f"{page}/edits/", {"accept": [edit.stamp for edit in edits], "correct": corrected})
    call("token", f"{api}/assignments/", {"candidate": "eve", "attempt": 2}, 201, secret)
    import_rows("science", [{"id": "E10", "stem": "What is 11 - 1?"}])

    call("user", f"{api}/forms/13/withdraw/", {"reason": "Left on a train."})
    rare = pool.scored_items.filter(form_count__gt=0).order_by("form_count", "code").first()
    call("user", f"{api}/items/{rare.item_id}/block/", {"reason": "Seen on a forum."})
    manage("create_token", "kiosk", "--pool", "summer", "--assign-only", "--days", 30)
    revoke_tokens(tokens=DeliveryToken.objects.filter(name="kiosk"))


def write_few_forms():
    store_blueprint("few", "science", OBJECTIVE)
    assemble("few", "--pool", "best", "--seconds", 2)
    pool = Pool.objects.get(name="best")
    replace_an_item(pool, 1)
    call("user", f"pools/{pool.pk}/publish/", {"reuse_forms": True})
    call("user", f"pools/{pool.pk}/close/", {})
    store_blueprint("dealt", "pilot", BOOKLETS)
    assemble("dealt", "--pool", "booklets")
    manage("publish_pool", "booklets")


def write_reviews(writer, reviewer):
    accepted, waiting, returned = Item.objects.filter(code__in=["E11", "E12", "E13"]).order_by("code")
    proposed = [(item, {"stem": f"{item.stem} Explain."}) for item in (accepted, waiting, returned)]
    changes.propose_changes(changes=proposed, user=writer, text="Clearer.")
    changes.propose_changes(changes=[(Stimulus.objects.get(code="cells"), {"title": "Plant cells"})], user=writer)
    changes.accept_changes(items=[accepted], user=reviewer)
    changes.return_changes(owners=[returned], user=reviewer, reason="Too long.")
    add_comments(owners=[waiting], user=reviewer, kind=Comment.Kind.COMMENT, text="Is “explain” needed? 🤔")
    new = Item.objects.create(bank=accepted.bank, code="W1", kind="short", stem="Name it.", key=["ion"], author=writer)
    set_status(items=[new], status="review", user=writer)
    add_comments(owners=[new], user=writer, kind=Comment.Kind.SUBMITTED)


def write_other_pools():
    store_blueprint("resit", "maths", 'earlier_pools = ["spring"]\n' + SMALL)
    assemble("resit", "--pool", "autumn", "--forms", 8)
    store_blueprint("small", "plain", SMALL)
    # So that a small pool takes the way that a million forms would.
    with patch.object(code_start, "CODES", code_start.CODES._replace(pilot_work=0, affordable_work=0)):
        assemble("small", "--pool", "coded", "--forms", 40)
        with (
            patch.object(code_start, "LINEAR", code_start.LINEAR._replace(shortest=0)),
            patch.object(code_start.Designer, "best", return_value=None),
        ):
            assemble("small", "--pool", "linear", "--forms", 8)
    reed_solomon, linear = (Origin.objects.get(pool__name=name).code for name in ("coded", "linear"))
    assert "generator" not in reed_solomon and "generator" in linear
    assemble("small", "--pool", "deleted", "--forms", 2)
    manage("delete_pool", "deleted")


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


def write_jobs():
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
        submit(address, data)
        execute_job(Job.objects.get(state="queued").pk)
    assert set(Job.objects.values_list("state", flat=True)) == {"done"}


def write_queued_work(user):
    """As it stands when the workers are stopped for an upgrade. The patches make small work count as long."""
    apps.get_model("django_q.OrmQ").objects.all().delete()
    assemble("small", "--pool", "unswept", "--forms", 4)
    assemble("small", "--pool", "unwanted", "--forms", 2)
    page = {pool.name: f"/admin/itembank/pool/{pool.pk}" for pool in Pool.objects.all()}
    choices = {"bank": "pilot", "scale": "1.7"}
    file = SimpleUploadedFile("new.csv", b"id,b\nX,0.5")
    preview = submit("/admin/itembank/bank/import/", {"file": file, **choices})
    [fingerprint] = fields_on(browser().get(preview), "fingerprint")
    with (
        patch.object(BankQueue, "has_worker", return_value=True),
        patch.object(upload, "QUICK_BYTES", 0),
        patch.object(sweeping, "STEP_MEMBERSHIPS", 0),
    ):
        browser().get(preview)
        execute_job(Job.objects.get(state="queued").pk)
        submit(preview, {**choices, "import": "", "fingerprint": fingerprint})
        blocked = Pool.objects.get(name="unswept").items.order_by("-form_count", "code").first()
        submit(f"{page['unswept']}/withdrawals/", {"item": blocked.code})
    submit(f"{page['best']}/verify/", {})
    submit(f"{page['unwanted']}/delete/", {"post": "yes"})
    small = Blueprint.objects.get(name="small")
    queue_run(run=create_run(blueprint=small, pool_name="queued", forms=3, seed=1, user=user))
    queued = set(Job.objects.filter(state="queued").values_list("kind", flat=True))
    assert queued == {"bank_task", "sweep_pool", "verify_pool", "delete_pool"}, queued


def forget_this_machine():
    for model in (Run, Job):
        model.objects.exclude(process="").update(process="elsewhere 1")
        # Dead or overdue by any reader's clock.
        model.objects.filter(state__in=["queued", "running"]).exclude(heartbeat_at=None).update(heartbeat_at=LONG_AGO)
    apps.get_model("django_q.OrmQ").objects.update(lock=LONG_AGO)
    # An upload expires after a day.
    apps.get_model("itembank.Upload").objects.update(created_at=datetime(2200, 1, 1, tzinfo=UTC))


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
    for name in ("spring", "autumn", "coded", "linear", "best", "booklets", "unswept"):
        yield "command", f"export_pool {name} --format csv", None
    for name in ("maths", "science"):
        yield "command", f"export_bank {name}", None
    for name in ("exam", "pretest", "few", "dealt"):
        yield "command", f"export_blueprint {name}", None
    yield "user", f"pools/{Pool.objects.get(name='best').pk}/report/", None
    yield "wim", "items/?code=E12", None
    yield "rita", "items/?code=E11", None
    yield "wim", "pools/", None
    yield from exam_day_questions()


def exam_day_questions():
    summer = Pool.objects.get(name="summer")
    pool = f"pools/{summer.pk}"
    for path in ("forms/", "forms/1/table/", "reservations/"):
        yield "token", f"{pool}/{path}", None
    for attempt in (1, 2):
        yield "token", f"{pool}/assignments/", {"candidate": "eve", "attempt": attempt}
        content = call("user", f"{pool}/forms/1/?revision={attempt}", None)
        [image] = content["stimuli"][0]["text"]["images"].values()
        yield "token", image.removeprefix("/api/v1/"), None
        yield "token", f"{pool}/forms/1/export/?format=qti21&revision={attempt}", None
    scores = {"eve": [1, 0, 1, 1, 0], "gita": [0, 1, 0, 0, 1]}
    records = [{"candidate": candidate, "scores": scores[candidate]} for candidate in scores]
    yield "token", f"{pool}/scores/", {"records": records, "transform": [100, 500]}
    for name in ("csv", "jsonl", "tables", "qti30", f"qti30&reservation={summer.reservations.earliest('pk').pk}"):
        yield "token", f"{pool}/export/?format={name}", None
    yield "user", f"{pool}/assignments/", None
    yield "user", f"{pool}/report/", None


def new_user(name, group):
    user = User.objects.create_user(name, password="an invented password", is_staff=True)
    user.groups.add(Group.objects.get(name=group))
    return user


def main():
    manage("migrate")
    user = new_user("ana", "Coordinators")
    write_banks(random.Random(1))
    secret = write_published_pool(user)
    write_exam_day(secret)
    write_few_forms()
    write_reviews(new_user("wim", "Item writers"), new_user("rita", "Reviewers"))
    write_other_pools()
    write_unfinished_runs(user)
    write_jobs()
    write_queued_work(user)
    forget_this_machine()
    answers = [{"question": asked, "answer": answer_to(*asked, secret=secret)} for asked in questions()]
    refused = [entry for entry in answers if entry["answer"].get("status", 200) != 200]
    assert [entry["answer"]["status"] for entry in refused] == [410, 403], refused
    interface = (f"{json.dumps(name)}: {json.dumps(names)}" for name, names in commands_and_routes().items())
    apps.get_model("sessions.Session").objects.all().delete()

    FOLDER.mkdir(parents=True, exist_ok=True)
    lines = ",\n".join(json.dumps(entry, ensure_ascii=False) for entry in answers)
    database, dump = {
        "sqlite": ("sqlite", lambda: dump_sqlite(connection.connection)),
        "postgresql": ("postgresql", lambda: dump_postgresql(os.environ["DATABASE_URL"])),
        "mysql": ("mariadb", lambda: dump_mariadb(connection.settings_dict)),
    }[connection.vendor]
    files = {
        "interface.json": "{\n" + ",\n".join(interface) + "\n}\n",
        "exam.toml": manage("export_blueprint", "exam"),
        f"{database}.json": f'{{"secret": "{secret}", "answers": [\n{lines}\n]}}\n',
        f"{database}.sql": dump(),
    }
    for name, text in files.items():
        (FOLDER / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    with scratch, chdir(scratch.name):
        main()
