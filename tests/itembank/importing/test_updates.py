"""What an import does to the bank."""

import numpy as np
import pytest

from itembank import irt
from itembank.importing.files.opening import File
from itembank.importing.reading.reader import Options
from itembank.importing.saving import StalePlan
from itembank.importing.services import import_plan, plan_import
from itembank.models import Bank, Item, Stimulus
from tests.factories import make_bank, make_pool
from tests.itembank.importing.samples import enemies, near, parameters

BANK = "id,a,b,c,topic,time\nX,1.2,0.5,0.2,algebra,30\nY,0.8,-1,,number,40\nZ,,,,number,\n"
FAULTY = "id,a,b,c\nA,1,0,0.2\nB,-1,0,0.2\nC,1,x,0.2\nD,1,0,1.2\n,1,0,0\nE,1,,\n"


def test_calibrated_new_items_are_active(load):
    assert {code: item.status for code, item in load(BANK).items()} == {"X": "active", "Y": "active", "Z": "draft"}
    assert load.output == 'Bank "bank": 3 items created, 0 updated, 0 unchanged.\n'


def test_every_fault_is_named_and_nothing_is_saved(load):
    message = load.refusal(FAULTY)
    places = [line.split(":")[0].removeprefix("items.csv, ") for line in message.splitlines()[1:]]
    assert places == ["row 3, column a", "row 4, column b", "row 5, column c", "row 6, column id", "row 7, column b"]


def test_invalid_rows_are_skipped_on_request(load):
    assert list(load(FAULTY, "--skip-invalid")) == ["A"]
    assert "5 invalid rows skipped" in load.output and "Skipped: items.csv, row 3, column a" in load.notes
    assert "no valid item" in load.refusal("id,b\nX,x", "--skip-invalid", bank="other")


def test_a_dry_run_saves_nothing(load):
    assert not load(BANK, "--dry-run") and not Bank.objects.exists()
    assert "3 items created" in load.output
    assert "row 3" in load.refusal(FAULTY, "--dry-run")


@pytest.mark.database
def test_an_update_keeps_what_the_file_does_not_mention(load):
    load(BANK)
    Item.objects.filter(code="X").update(stem="Why?", exposure_count=7, status="review")
    items = load("id,b,TOPIC,time,exposure_count\nX,0.7,geometry,,3\nW,0,number,,4\n", scale=None)
    item = items["X"]
    assert (parameters(item), item.attributes) == (("3PL", 1.2, 0.7, 0.2), {"topic": ["geometry"], "time": ["30"]})
    assert (item.stem, item.exposure_count, item.status, item.version) == ("Why?", 7, "review", 2)
    assert [(one.history_type, one.b) for one in item.history.all()] == [("~", 0.7), ("+", 0.5)]
    assert item.history.first().history_change_reason == "Imported from items.csv"
    assert (items["Y"].version, items["W"].exposure_count, items["W"].attributes) == (1, 4, {"topic": ["number"]})


def test_only_a_named_model_drops_a_parameter(load):
    load(BANK)
    assert parameters(load("id,a,b,c\nX,1,0,\n")["X"]) == ("3PL", 1, 0, 0.2)
    assert "keeps its c" in load.notes
    assert parameters(load("id,model,a,b,c\nX,2PL,1,0,\n")["X"]) == ("2PL", 1, 0)
    assert "Name its new model" in load.refusal("id,a,delta1,delta2\nX,1,0,1\n")
    load("id,model,a,b1,b2,b3\nX,GRM,1.5,-1,0,1\n")
    assert parameters(load("id,b1,b2,b3\nX,-2,0,2\n")["X"]) == ("GRM", 1.5, -2, 0, 2)
    assert parameters(load("id,a\nX,1.1\n")["X"]) == ("GRM", 1.1, -2, 0, 2)
    assert "has 3 steps" in load.refusal("id,b1,b2\nX,-1,1\n")


def test_the_scale_is_never_guessed(load):
    assert "--scale 1.7" in load.refusal(BANK, scale=None)
    assert "always uses D = 1" in load.refusal("id,a1,d\nX,1,0", scale=1.7)
    assert "the file says D = 1" in load.refusal("id,b,scale_D\nX,0,1", scale=1.7)
    for scale in (0, -1, "nan", "inf"):
        assert "such as 1, 1.7" in load.refusal(BANK, scale=scale)
    load("id,topic\nX,algebra", scale=None)
    assert "--scale 1.7" in load.refusal(BANK, scale=None)
    load(BANK)
    assert "--scale 1.7" in load.refusal("id,b,d\nX,0,1", "--layout", "catr", scale=None)


def test_conversion_to_the_banks_scale_keeps_every_curve(load):
    text = "id,model,a,b,c,b1,b2\nA,1PL,,0.5,,,\nB,3PL,1.2,0.5,0.2,,\nC,PCM,,,,1,-1\nD,GRM,0.9,,,-1,1\n"
    Bank.objects.create(name="normal", scale=1.7)
    own, converted = load(text, scale=1), load(text, bank="normal", scale=1)
    curves = [
        irt.information([item.parameters for item in items.values()], range(-3, 4), scale=scale)
        for items, scale in ((own, 1), (converted, 1.7))
    ]
    assert np.allclose(*curves) and [item.model for item in converted.values()] == ["2PL", "3PL", "GPCM", "GRM"]
    load(text, bank="normal", scale=1)
    assert "4 unchanged" in load.output
    assert parameters(load("id,b\nB,0.7", bank="normal", scale=1)["B"]) == near("3PL", 1.2 / 1.7, 0.7, 0.2)


def test_rows_of_one_item_may_differ_in_attributes_only(load):
    assert load("id,b,booklet\nX,,1\nX,0.5,2\nX,0.50,2\n")["X"].attributes == {"booklet": ["1", "2"]}
    assert "row 3, column id" in load.refusal("id,b\nY,0.5\nY,0.6\n")
    assert list(load("id,b\nY,0.5\nY,0.6\nZ,0\n", "--skip-invalid", bank="other")) == ["Z"]


def test_where_chooses_rows_by_header_or_field(load):
    text = "Item;Difficulty;area\nX;0,5;MT\nY;1,5;MT\nZ;2;LC\n"
    assert list(load(text, "--where", 'area == "MT" and b > 1')) == ["Y"]
    assert '"MT"' in load.refusal(text, "--where", 'area == "Mt"')
    assert "No row matches" in load.refusal(text, "--where", "Difficulty > 9")


def test_numbered_rows_never_overwrite_other_items_unasked(load):
    load("a,b\n1.1,0.5\n")
    load("a,b\n1.1,0.5\n")
    assert "--map id=row" in load.refusal("a,b\n1.3,0.1\n")
    assert load("a,b\n1.3,0.1\n", "--map", "id=row")["1"].b == 0.1


@pytest.mark.database
def test_pools_learn_of_retired_and_recalibrated_items(load):
    pool = make_pool(make_bank(items=4), [[0, 1], [2, 3]])
    load("id,topic\nI001,new\n")
    pool.refresh_from_db()
    assert not pool.needs_recheck
    load("id,b,status\nI001,2,\nI003,,Retired\n")
    pool.refresh_from_db()
    assert (pool.needs_recheck, pool.withdrawn_count) == (True, 1) and "1 form was withdrawn" in load.notes


@pytest.mark.database
def test_an_edit_made_meanwhile_is_not_overwritten(load):
    load(BANK)
    plan = plan_import(File("late.csv", b"id,b,stimulus\nN,0,S\nX,2,S\n"), "bank", Options())
    load("id,b\nX,1\n")
    with pytest.raises(StalePlan):
        import_plan(plan=plan, source="late.csv")
    assert (Item.objects.get(code="X").b, Item.objects.count(), Stimulus.objects.count()) == (1, 3, 0)


def test_attributes_and_stimuli_come_from_other_files(load):
    attributes, stimuli = (
        "ID,STID,KEY,difficulty\nX,S1,A,0.7\nY,S1,B,0.4\n",
        "STID,Title,Text,Words\nS1,Bees,They hum.,2\n",
    )
    items = load("id,b\nX,0\nY,1\n", attributes=attributes, stimuli=stimuli)
    assert (items["X"].attributes, items["X"].b) == ({"KEY": ["A"], "difficulty": ["0.7"]}, 0)
    stimulus = items["Y"].stimulus
    assert (stimulus.title, stimulus.text, stimulus.attributes) == ("Bees", "They hum.", {"Words": ["2"]})
    assert "attributes.csv, row 2, column ID" in load.refusal("id,b\nX,0\n", attributes="ID,topic\nQ,a\n")


@pytest.mark.parametrize(
    "text, expected",
    [
        ("X,Y,Z\n", ["X", "Z"]),
        ("item1,item2\nX,Y\nX,Z\n", ["X"]),
        ('id,enemies\nX,"Y, Z"\n', ["X"]),
        ("why,item2,item1\nsame passage,X,Y\n", ["X"]),
        ("enemy,item,why\nX|Z,Y,clue\n", ["X", "Z"]),
        ("id,group\nX,1\nY,1\nZ,2\n", ["X"]),
    ],
)
def test_enemies_come_from_another_file(load, text, expected):
    assert enemies(load(BANK, enemies=text)["Y"]) == expected


def test_enemies_are_only_added_and_must_exist(load):
    load("id,enemies\nitem1,item2\nitem2,\nitem3,\nitem4,\n")
    assert enemies(load("id,enemies\nitem1,item3 item4\n")["item1"]) == ["item2", "item3", "item4"]
    assert 'Did you mean "item2"' in load.refusal("id,enemies\nitem1,Item2\n")
    assert "enemies.csv, row 1" in load.refusal("id\nitem1\n", enemies="item8,item9\nitem1,item2\n")


def test_where_takes_a_range_and_is_held_to_the_limit_on_depth(load, settings):
    text = "id,b,grade\nX,0.5,1\nY,1.5,2\nZ,2.5,3\n"
    assert list(load(text, "--where", "grade %in% 2:3")) == ["Y", "Z"]
    settings.ITEMBANK = {"MAX_CONDITION_DEPTH": 1}
    assert "more than 1 levels deep" in load.refusal(text, "--where", "((grade == 1))")


def test_a_stimulus_attribute_is_kept_or_said_to_be_left_out(load):
    items = load("id,b,stimulus,stimulus:level\nX,0.5,S,\nY,0.5,,2\n", stimuli="id,stimulus:genre\nS,poem\n")
    assert items["X"].stimulus.attributes == {"genre": ["poem"]}
    assert "row 3, column stimulus:level: It was left out" in load.notes


def test_a_limit_may_be_written_as_a_float(load, settings):
    settings.ITEMBANK = {"MAX_FILE_BYTES": 1e6, "MAX_ROWS": 1e0}
    assert list(load("id,b\nX,0.5\n")) == ["X"]
    assert "limit of 1 rows" in load.refusal("id,b\nX,0.5\nY,0.5\n")
