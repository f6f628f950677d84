"""`export_bank` writes a file that imports as the same bank."""

import csv
import io

import pytest
from django.db import transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from itembank.importing.files.tables import clean
from itembank.models import Bank, Item, Stimulus
from tests.factories import make_bank
from tests.itembank.importing.samples import enemies, parameters

AWKWARD = ["=1+1", "'=A1", "@x", "-", "+1", "NA", "\\NA", "\\N", "007", "1E5", "1,5", "a|b", "x\\", '"q"', "a;b", "é"]
NAMES = ["a", "B", "A", "d", "id", "name", "KEY", "type", "status", "difficulty", "=x", "attribute:x", "stimulus:x"]
words = st.sampled_from(AWKWARD) | st.text("ab1 ,;|\\\"'=$.", min_size=1, max_size=6).map(clean).filter(bool)
prose = words | st.just("Two\nlines, $|x|$")
attributes = st.dictionaries(st.sampled_from(NAMES), st.lists(words, min_size=1, max_size=2, unique=True), max_size=3)
calibrations = st.sampled_from(
    [
        {},
        {"model": "1PL", "b": -1e-7},
        {"model": "3PL", "a": 1 / 3, "b": 0.0, "c": 0.0},
        {"model": "4PL", "a": 1.0, "b": 2.0, "c": 0.1, "u": 0.9},
        {"model": "PCM", "steps": [0.5]},
        {"model": "GRM", "a": 1.5, "steps": [-1.0, 0.25]},
    ]
)
questions = st.one_of(
    st.just({}),
    st.fixed_dictionaries({"content_reference": words}),
    *(
        st.fixed_dictionaries({"stem": prose, "kind": st.just(kind), "options": options, "key": key})
        for kind, options, key in [
            ("multiple", st.lists(prose, min_size=2, max_size=3), st.just(["B"])),
            ("short", st.just([]), st.lists(words, min_size=1, max_size=2, unique=True)),
            ("open", st.just([]), st.lists(prose, max_size=1)),
        ]
    ),
)
rows = st.tuples(calibrations, questions, attributes, st.sampled_from(Item.Status.values))


def contents(name):
    return [
        (item.code, item.status, parameters(item), item.kind, item.stem, item.options, item.key, item.attributes)
        + (item.content_reference, enemies(item), item.stimulus and (item.stimulus.text, item.stimulus.attributes))
        for item in Item.objects.filter(bank__name=name).order_by("pk")
    ]


@settings(max_examples=30, phases=[Phase.generate])
@given(st.dictionaries(words, rows, min_size=1, max_size=3), words, prose, attributes)
def test_any_bank_comes_back_the_same(load, items, code, text, traits):
    with transaction.atomic():
        bank = Bank.objects.create(name="bank", scale=1.702)
        stimulus = Stimulus.objects.create(bank=bank, code=code, text=text, attributes=traits)
        Item.objects.bulk_create(
            Item(bank=bank, code=code, status=status, attributes=own, stimulus=stimulus, **calibration, **question)
            for code, (calibration, question, own, status) in items.items()
        )
        first, *others = bank.items.order_by("pk")
        first.enemies.set(others)
        exported = load.export()
        load(exported, scale=None)
        assert load.output.endswith(f"0 items created, 0 updated, {len(items)} unchanged.\n"), exported
        load(exported, bank="copy", scale=None)
        assert contents("copy") == contents("bank") and Bank.objects.get(name="copy").scale == 1.702
        transaction.set_rollback(True)


def test_a_spreadsheet_runs_no_cell(load):
    load('id,b,question,=name\n=X,-0.5,"=HYPERLINK(""x"")",@SUM(1)\n')
    (row,) = csv.DictReader(io.StringIO(load.export()))
    assert list(row)[:5] == ["id", "model", "a", "b", "c"]
    assert (row["id"], row["b"], row["stem"], row["'=name"]) == ("'=X", "-0.5", '\'=HYPERLINK("x")', "'@SUM(1)")


@pytest.mark.parametrize("fields", [{"stem": " Two\r\nlines "}, {"a": 1.0, "model": "1PL"}, {"c": 0.0}, {"kind": ""}])
def test_what_the_file_cannot_tell_apart_is_no_change(load, fields):
    make_bank(items=2).items.update(**fields)
    load(load.export(), scale=None)
    assert "0 updated" in load.output
