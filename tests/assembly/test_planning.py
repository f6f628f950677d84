import csv
import io
from collections import Counter
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.utils import timezone

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.spec import SpecError
from assembly.blueprints.stored import create_blueprint, snapshot_for, spec_of
from assembly.diagnosis import check_blueprint
from assembly.jobs import execute_job
from assembly.models import Job, WritingPlan
from assembly.runs import create_run
from itembank.groups import COORDINATORS, WRITERS
from itembank.models import Assignment, Item, Stimulus
from itembank.pools.delivery.usage import Use, report_usage
from tests.assembly.runs.helpers import built_pool, codes_of, command, executed, new_run, spec
from tests.factories import make_bank
from tests.itembank.admin.pages import Page, client_in

pytestmark = pytest.mark.django_db
ALGEBRA = {"name": "algebra", "kind": "count", "where": 'topic == "algebra"', "min": 4}


def planned(bank, exposure, *options, **blueprint):
    create_blueprint(name="exam", bank=bank, spec=spec(**blueprint))
    out, planned.notes = command("plan_bank", "exam", f"--max-exposure={exposure}", "--by=topic", *options)
    return list(csv.DictReader(io.StringIO(out)))


def add_items(rows, folder):
    with (folder / "new.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, ["id", *(name for name in rows[0] if name != "items")], extrasaction="ignore")
        writer.writeheader()
        each = (row for row in rows for _ in range(int(row["items"])))
        writer.writerows({"id": f"N{number}", **row} for number, row in enumerate(each))
    command("import_bank", folder / "new.csv", "--bank=bank")


def test_the_plan_is_the_fewest_items_of_the_scarce_content():
    rows, totals = planned(make_bank(), 0.11, information=[], rules=[ALGEBRA]), Counter()
    for row in rows:
        totals[row["topic"]] += int(row["items"])
    # Four places at a tenth each take 40 items, and the bank has 20. The other 40 fill the other four.
    assert totals == {"algebra": 20}
    assert list(rows[0]) == ["topic", "b", "items", "model", "a"]
    assert len({row["b"] for row in rows}) > 4
    assert not WritingPlan.objects.exists()


@pytest.mark.parametrize(
    "blueprint",
    [
        {"rules": [ALGEBRA, {"name": "time", "kind": "sum", "attribute": "time", "max": 400}]},
        {
            "information": [{"theta": 1.5, "min": 3.0}],
            "rules": [{"name": "a", "kind": "include", "where": 'id == "I001"'}],
        },
        {"rules": [{"name": "each", "kind": "per-stimulus", "min": 4, "max": 4}]},
    ],
)
def test_items_written_as_planned_let_a_run_keep_the_target(blueprint, tmp_path):
    bank = make_bank()
    if blueprint["rules"][0]["kind"] == "per-stimulus":
        for first in range(1, 60, 5):
            codes = [f"I{number:03}" for number in range(first, first + 5)]
            bank.items.filter(code__in=codes).update(
                stimulus=Stimulus.objects.create(bank=bank, code=first, text="Read.")
            )
    capped = {**blueprint, "max_exposure": 0.08}
    assert check_blueprint(spec(**capped), snapshot_for(spec(**capped), bank), quick=True).verdict == "impossible"
    add_items(planned(bank, 0.08, **blueprint), tmp_path)
    run = executed(new_run(bank, forms=100, blueprint=capped, seconds=60))
    assert run.pool.form_count == 100
    assert run.pool.summary["exposure"]["peak"] <= 0.08


def test_a_bank_that_is_large_enough_needs_nothing_and_an_impossible_blueprint_is_refused():
    assert planned(bank := make_bank(), 0.5) == []
    assert "No new items are needed" in planned.notes
    create_blueprint(name="bad", bank=bank, spec=spec(rules=[ALGEBRA | {"min": 9}]))
    for arguments, message in (
        (("bad", "--by=topic", "--max-exposure=0.1"), "No number of new items"),
        (("exam", "--by=topik", "--max-exposure=0.1"), "They have these: time and topic"),
        (("exam", "--by=topic"), "Give a target"),
        (("exam", "--by=topic", "--max-exposure=2"), "a share above 0"),
    ):
        with pytest.raises(CommandError, match=message):
            command("plan_bank", *arguments)


def test_writers_see_the_latest_plan_and_what_was_added_since():
    blueprint = create_blueprint(name="exam", bank=make_bank(), spec=spec(information=[], rules=[ALGEBRA]))
    coordinator, writer = client_in(COORDINATORS, "coordinator"), client_in(WRITERS, "writer")
    for percent in (5, 11):
        Page(coordinator, f"/admin/assembly/blueprint/{blueprint.pk}/plan/").submit(max_exposure=percent, by="topic")
        execute_job(Job.objects.latest("pk").pk)
    Item.objects.create(bank=blueprint.bank, code="new", attributes={"topic": ["algebra"]})
    page = Page(writer, "/admin/assembly/overview/")
    assert page.texts("//*[@class='as-plan']//tbody/tr/*")[0] == "algebra"
    assert page.texts("//*[@class='as-plan']//tbody/tr/*")[-2:] == ["20", "1"]
    file = writer.get(page.tree.xpath("//a[.='Download the plan as CSV']/@href")[0])
    assert b"".join(file.streaming_content).startswith(b"\xef\xbb\xbftopic,b,items")
    assert writer.post(f"/admin/assembly/writingplan/{WritingPlan.objects.get().pk}/remove/").status_code == 403
    Page(coordinator, f"/admin/assembly/blueprint/{blueprint.pk}/plan/").submit(max_exposure=0.0001, by="topic")
    execute_job((job := Job.objects.latest("pk")).pk)
    job.refresh_from_db()
    assert job.error and job.error in Page(coordinator, f"/admin/assembly/blueprint/{blueprint.pk}/change/").text


@pytest.mark.parametrize("overlap", [0, 1, 2])
def test_the_number_of_forms_that_fit_is_foretold(overlap):
    bank, blueprint = make_bank(items=80), {"max_overlap": overlap}
    snapshot = snapshot_for(spec(**blueprint), bank)
    fit = check_blueprint(spec(**blueprint), snapshot, forms=20_000).fit
    assert fit.verdict == "unlikely"
    assert fit.text.startswith("The 20,000 forms asked for are unlikely to fit.")
    assert check_blueprint(spec(**blueprint), snapshot, forms=fit.likely).fit.verdict == "likely"
    assert built_pool(bank, "p", fit.likely, **blueprint).form_count == fit.likely
    run = executed(new_run(bank, "q", 20_000, blueprint, seconds=0.5))
    assert fit.text in run.log
    assert run.pool.form_count <= fit.most


def test_only_scored_deliveries_since_the_date_rest_an_item():
    bank = make_bank()
    bank.items.filter(code="I060").update(model="", a=None, b=None)
    pool = built_pool(bank, "first", 2, max_overlap=0, field_test={"count": 1})
    command("publish_pool", "first")
    report_usage(pool=pool, uses=[Use(f"c{n}", 1 + n % 2) for n in range(6)])
    Assignment.objects.filter(form__number=1).update(created_at=timezone.now() - timedelta(days=400))
    bank.items.filter(code="I060").update(model="2PL", a=1, b=0)
    old, recent = (set(form) - {"I060"} for form in codes_of(pool))
    since = (timezone.localdate() - timedelta(days=365)).isoformat()

    def left_out(name, **limits):
        built = built_pool(bank, name, 100, information=[], **limits)
        return set(built.items.filter(form_count=0).values_list("code", flat=True)), built

    assert left_out("a", max_deliveries=2)[0] == old | recent | {"I060"}
    assert left_out("b", max_scored_deliveries=2)[0] == old | recent
    assert left_out("c", max_scored_deliveries=3)[0] == set()
    rested, later = left_out("d", max_scored_deliveries=2, deliveries_since=since)
    assert rested == recent

    # An extension counts again, and the forms from before stay valid.
    report_usage(pool=pool, uses=[Use(f"d{n}", 1) for n in range(3)])
    assert executed(create_run(pool=later, forms=20)).state == "done"
    later.refresh_from_db()
    assert (old | recent).isdisjoint(code for form in codes_of(later)[100:] for code in form)
    assert "no violation" in "".join(command("verify_pool", "d"))


def test_the_date_is_read_stored_and_written():
    start = b"length = 8\nmax_overlap = 4\n"
    stated = read_toml(start + b"max_scored_deliveries = 10\ndeliveries_since = 2026-03-01\n")
    assert read_toml(write_toml(stated).encode()) == stated
    assert spec_of(create_blueprint(name="exam", bank=make_bank(), spec=stated)).deliveries_since == "2026-03-01"
    for line in (b"deliveries_since = 2026-03-01", b'max_scored_deliveries = 1\ndeliveries_since = "1/3/26"'):
        with pytest.raises(SpecError, match="date"):
            read_toml(start + line)
