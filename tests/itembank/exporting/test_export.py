import csv
import io
import json

import numpy as np
import pytest
from asgiref.sync import async_to_sync
from django.core.management import CommandError, call_command

from itembank.errors import UserError
from itembank.exporting import download, export_pool, wide_lines
from itembank.models import Form, Item, Membership, Pool
from itembank.pools.delivery.withdrawal import retire_items
from itembank.pools.forms import form_blocks
from tests.factories import make_bank, make_pool

pytestmark = [pytest.mark.django_db, pytest.mark.database]

FORMS = [[2, 0, 1], [3, 5, 4], [0, 6, 3], [7, 1, 4], [5, 2, 7]]
WIDE = [
    "form,item_1,item_2,item_3",
    "1,I003,I001,I002",
    "2,I004,I006,I005",
    "3,I001,I007,I004",
    "4,I008,I002,I005",
    "5,I006,I003,I008",
]


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setattr("itembank.pools.forms.BLOCK_MEMBERSHIPS", 6)
    bank = make_bank(items=9)
    make_pool(bank, FORMS[::-1], name="another")
    return make_pool(bank, FORMS)


def exported(pool, format, **options):
    pool.refresh_from_db()
    return b"".join(export_pool(pool, format, **options)).decode()


def test_wide_lists_items_in_order_of_presentation(pool):
    assert exported(pool, "wide").splitlines() == WIDE


def test_forms_that_are_not_stored_give_the_same_wide_file():
    codes = [f"I{number:03}" for number in range(1, 10)]
    assert b"".join(wide_lines(codes, np.array(FORMS))).decode().splitlines() == WIDE


def test_csv_has_a_row_for_each_membership(pool):
    expected = [f"{n},{p},I{place + 1:03}" for n, form in enumerate(FORMS, 1) for p, place in enumerate(form, 1)]
    assert exported(pool, "csv").splitlines() == ["form,position,item", *expected]


def test_jsonl_carries_the_frozen_parameters_and_d(pool):
    item = Item.objects.get(code="I003")
    Item.objects.update(a=9, b=9)
    forms = [json.loads(line) for line in exported(pool, "jsonl").splitlines()]
    assert [(form["number"], form["scale"]) for form in forms] == [(number, 1.7) for number in range(1, 6)]
    frozen = {"model": "2PL", "a": item.a, "b": item.b, "c": None, "u": None, "steps": []}
    assert forms[0]["items"][0] == {"position": 1, "id": item.pk, "code": "I003", "stimulus": "", **frozen}


def test_first_counts_forms_that_are_not_withdrawn(pool):
    retire_items(items=Item.objects.filter(code="I001"))
    assert exported(pool, "wide", first=2).splitlines() == [WIDE[0], WIDE[2], WIDE[4]]
    assert exported(pool, "wide", first=10**30).splitlines() == [WIDE[0], WIDE[2], WIDE[4], WIDE[5]]


def test_rows_of_an_unfinished_extension_are_left_out(pool):
    Pool.objects.update(form_count=3)
    assert exported(pool, "wide").splitlines() == WIDE[:4]


def test_awkward_ids_stay_one_cell_of_text(pool):
    for old, new in {"I003": "=1+1", "I001": 'a,"b"\nc', "I002": "x;=2\u2028"}.items():
        pool.items.filter(code=old).update(code=new)
    cells = ["'=1+1", 'a,"b"\nc', "x;=2\u2028"]
    assert list(csv.reader(io.StringIO(exported(pool, "wide"))))[1][1:] == cells
    assert [row[2] for row in csv.reader(io.StringIO(exported(pool, "csv")))][1:4] == cells
    assert json.loads(exported(pool, "jsonl").splitlines()[0])["items"][0]["code"] == "=1+1"


def test_a_stream_reads_only_what_has_been_asked_for(pool, django_assert_num_queries):
    blocks = form_blocks(pool)
    with django_assert_num_queries(2):
        assert next(blocks)[0].tolist() == [1, 2]


def test_a_download_streams_under_asgi(pool, django_assert_num_queries):
    response = download(export_pool(pool, "wide"), pool.name, "wide")

    async def first_two_chunks():
        chunks = aiter(response)
        return await anext(chunks) + await anext(chunks)

    with django_assert_num_queries(2):
        assert async_to_sync(first_two_chunks)().decode().splitlines() == WIDE[:3]


def test_a_pool_name_cannot_break_the_download_header(pool):
    pool.name = '../"a"\r\nSet-Cookie: b'
    assert download(iter(()), pool.name, "csv")["Content-Disposition"] == 'attachment; filename="a-set-cookie-b.csv"'


def test_each_kind_of_damage_is_reported(pool):
    rows = Membership.objects.filter(form__pool=pool)
    rows.filter(form__number=1, position=2).delete()
    Membership.objects.create(form=pool.forms.get(number=2), position=4, item=Item.objects.first())
    rows.filter(form__number=3, position=3).update(position=7)
    rows.filter(form__number=5).delete()
    Form.objects.filter(pool=pool, number=5).delete()
    damage = {}
    assert [numbers.tolist() for numbers, _ in form_blocks(pool, on_damage=damage.__setitem__)] == [[4]]
    assert damage == {
        1: "Form 1 holds 2 items, not 3.",
        2: "Form 2 holds 4 items, not 3.",
        3: "The positions in form 3 do not run from 1 to 3.",
        5: "Form 5 is missing.",
    }


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"status": "building"}, {}, "Being built"),
        ({"withdrawn_count": 5}, {}, "Every form"),
        ({}, {"first": 0}, "at least 1"),
        ({}, {"format": "xls"}, "not a format"),
    ],
)
def test_refusals_come_before_the_first_byte(pool, change, options, message):
    vars(pool).update(change)
    with pytest.raises(UserError, match=message):
        export_pool(pool, **{"format": "csv", **options})


def test_the_command_writes_to_a_file_or_to_standard_output(pool, tmp_path, capsys):
    call_command("export_pool", "pool", format="wide", output=tmp_path / "p.csv")
    call_command("export_pool", "pool", format="wide", first=1)
    assert (tmp_path / "p.csv").read_text().splitlines() == WIDE
    assert capsys.readouterr().out.splitlines() == WIDE[:2]
    with pytest.raises(CommandError, match="Cannot write"):
        call_command("export_pool", "pool", format="wide", output=tmp_path / "nowhere" / "p.csv")


def test_a_failed_export_leaves_the_earlier_file_alone(pool, tmp_path):
    (tmp_path / "p.csv").write_text("earlier")
    pool.items.filter(code="I008").delete()
    with pytest.raises(CommandError, match="Form 4 holds an item that is not in its pool"):
        call_command("export_pool", "pool", format="wide", output=tmp_path / "p.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
