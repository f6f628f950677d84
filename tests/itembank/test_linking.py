"""A linked bank. The host's table is played by another bank's items; tests/host links real ones."""

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from itembank.errors import UserError
from itembank.importing.files.opening import File
from itembank.importing.reading.reader import Options
from itembank.importing.services import plan_import
from itembank.linking import is_linked, mapped_fields, sync_bank
from itembank.models import Bank, Item
from itembank.pools.delivery.withdrawal import retire_items
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import Page, address

pytestmark = [pytest.mark.django_db, pytest.mark.database]

SAME_NAMES = ("model", "a", "b", "c", "steps", "stem", "options", "key")


@pytest.fixture
def link(settings):
    entry = {
        "model": "itembank.Item",
        "filter": {"bank__name": "host", "status": "active"},
        "scale": 1.7,
        "fields": {"id": "code", "enemies": "enemies__code"} | {name: name for name in SAME_NAMES},
        "attributes": {"topic": "attributes__topic"},
    }
    settings.ITEMBANK = {"SOURCES": {"linked": entry}}
    return entry


@pytest.fixture
def host(link):
    return make_bank("host", items=4).items


def sync():
    sync_bank(bank=(bank := Bank(name="linked")))
    return {item.code: item for item in bank.items.all()}


def test_the_bank_follows_its_table(host):
    host.filter(code="I002").update(model="GRM", b=None, steps=[-1, 0.5], attributes={"topic": ["a|b", "NA"]})
    items = sync()
    for row in host.all():
        item = items[row.code]
        assert [getattr(item, name) for name in SAME_NAMES] == [getattr(row, name) for name in SAME_NAMES]
        assert (item.source_key, item.status, item.attributes["topic"]) == (
            str(row.pk),
            "active",
            row.attributes["topic"],
        )
    bank = Bank.objects.get(name="linked")
    assert bank.scale == 1.7 and bank.synced_at and is_linked(bank) and not is_linked(host.instance)
    assert {"code", "u", "options", "attributes.topic"} < mapped_fields(bank) and "status" not in mapped_fields(bank)
    with CaptureQueriesContext(connection) as queries:
        assert "0 updated, 4 unchanged" in str(sync_bank(bank=bank))
    assert not any(query["sql"].startswith(('UPDATE "itembank_item"', "INSERT")) for query in queries)


def test_a_null_blanks_mapped_fields_only(host):
    item = sync()["I001"]
    Item.objects.filter(pk=item.pk).update(attributes={"topic": ["x"], "own": ["y"]}, content_reference="ours")
    host.filter(code="I001").update(model="1PL", a=None, attributes={}, stem="", code="renamed")
    after = sync()["renamed"]
    assert (after.pk, after.model, after.a, after.stem) == (item.pk, "1PL", None, "")
    assert (after.attributes, after.content_reference) == ({"own": ["y"]}, "ours")


def test_an_unfit_row_waits_as_a_draft_until_it_is_fixed_and_an_active_item_that_breaks_is_named(host):
    host.filter(code="I001").update(key=[])
    assert [item.status for _code, item in sorted(sync().items())] == ["draft", *["active"] * 3]
    host.filter(code="I001").update(key=["B"])
    host.filter(code="I002").update(stem="![a cat](missing.png)")
    assert "now have faults: I002" in " ".join(sync_bank(bank=Bank(name="linked")).report.notes)
    assert {item.status for item in sync().values()} == {"active"}


def test_a_table_without_keys_is_not_judged(host, link):
    del link["fields"]["key"]
    assert {item.status for item in sync().values()} == {"active"}


def test_a_vanished_row_retires_its_item_until_it_returns(host):
    items = sync()
    pool = make_pool(items["I001"].bank, [[0, 1], [2, 3]])
    retire_items(items=[items["I002"]])
    host.filter(code__in=["I002", "I003"]).update(status="draft")
    assert sync()["I003"].status == "retired"
    host.update(status="active")
    assert [item.status for _, item in sorted(sync().items())] == ["active", "retired", "active", "active"]
    pool.refresh_from_db()
    assert list(pool.forms.order_by("number").values_list("withdrawn", flat=True)) == [True, False]


def test_a_reloaded_row_keeps_its_item(host):
    item, row = sync()["I001"], host.get(code="I001")
    row.delete()
    row.save()
    assert (sync()["I001"].pk, sync()["I001"].source_key) == (item.pk, str(row.pk))


def test_an_item_turns_active_once_calibrated(host):
    host.filter(code="I001").update(model="", a=None, b=None)
    assert sync()["I001"].status == "draft"
    host.filter(code="I001").update(b=0.5)
    assert sync()["I001"].status == "active"


def test_enemies_are_added_and_removed(host):
    first, second, third, fourth = host.order_by("code")
    host.filter(pk=fourth.pk).update(status="draft")
    for enemies, expected in [([second, fourth], ["I002"]), ([third], ["I003"]), ([], [])]:
        first.enemies.set(enemies)
        assert [enemy.code for enemy in sync()["I001"].enemies.all()] == expected


def test_a_table_on_another_scale_is_converted(host):
    Bank.objects.create(name="linked", scale=1)
    assert sync()["I001"].a == pytest.approx(1.7 * host.get(code="I001").a)


def test_a_bad_row_or_an_empty_table_changes_nothing(host):
    sync()
    host.update(b=3)
    host.filter(code="I002").update(a=-1)
    with pytest.raises(UserError, match=f"row {host.get(code='I002').pk}, column a: The slope"):
        sync()
    host.update(status="draft")
    with pytest.raises(UserError, match="gave no rows"):
        sync()
    assert Item.objects.filter(bank__name="linked", status="active", version=1).count() == 4


def test_two_rows_cannot_share_an_id(host, link):
    link["fields"] = {"id": "kind"}
    with pytest.raises(UserError, match="duplicate"):
        sync()
    link |= {"fields": {"id": "code"}, "key": "kind"}
    with pytest.raises(UserError, match='"key" that is unique'):
        sync()


def test_a_table_that_cannot_be_read_is_named(host):
    def fail(execute, sql, parameters, many, context):
        return execute(sql.replace("JOIN", "JOIN missing_table CROSS JOIN"), parameters, many, context)

    with connection.execute_wrapper(fail), pytest.raises(UserError, match="cannot be read"):
        sync()


def test_a_file_cannot_change_what_the_table_sets(host):
    sync()
    plan = plan_import(File("x", b"id,b,topic,own\nI001,3,,\nI002,,new,\nI003,,,1\nNEW,1,,"), "linked", Options())
    assert ([problem.row for problem in plan.report.errors], len(plan.updated)) == ([2, 3, 5], 1)


def test_the_command(host, capsys):
    call_command("sync_bank", "linked", "--dry-run")
    assert "4 items created" in capsys.readouterr().out and Bank.objects.count() == 1
    with pytest.raises(CommandError, match="Linked banks: linked"):
        call_command("sync_bank", "host")


@pytest.mark.parametrize("field", ["stem", "option2", "key", "stimulus_title", "stimulus_text"])
def test_a_tables_na_is_text(host, link, field):
    host.update(content_reference="NA")
    link["fields"] = {"id": "code", "stimulus": "kind", field: "content_reference"}
    link["fields"] |= {"option1": "code"} if field == "option2" else {}
    item = sync()["I001"]
    assert "NA" in [item.stem, *item.options, *item.key, item.stimulus.title, item.stimulus.text]


def test_neither_a_page_nor_a_file_changes_a_stimulus_that_the_table_sets(host, link, admin_client):
    link["fields"] = {"id": "code", "stimulus": "code", "stimulus_text": "stem"}
    stimulus = sync()["I001"].stimulus
    assert not Page(admin_client, address(stimulus)).submit(code="S", title="Ours", text="Other").errors
    stimulus.refresh_from_db()
    assert (stimulus.code, stimulus.title, stimulus.text) == ("I001", "Ours", "What is 0 + 1?")
    items = File("items", b"id,own\nI001,1")
    with pytest.raises(UserError, match='text of stimulus "I001" comes from'):
        plan_import(items, "linked", Options(stimuli=File("stimuli", b"id,text\nI001,Other")))
    assert plan_import(items, "linked", Options(stimuli=File("stimuli", b"id,title\nI001,New"))).stimuli


def test_advice_names_no_option_of_the_import_command(host, link):
    host.filter(code="I001").update(model="", a=None, b=None, c=None)
    notes = " ".join(sync_bank(bank=Bank(name="linked"), dry_run=True).report.notes)
    assert "activate them" in notes and "--" not in notes
    del link["fields"]["model"]
    host.filter(code="I002").update(model="GRM", b=None, c=None, steps=[-1, 0.5])
    with pytest.raises(UserError, match='map a column to "model"'):
        sync()
