"""Files as their owners published them."""

from collections import Counter

import numpy as np
import pytest

from itembank import irt
from itembank.models import Bank, Stimulus
from tests.itembank.importing.samples import enemies, near, parameters


def models(items):
    return Counter(item.model for item in items.values())


def test_enem_has_a_row_for_each_booklet(load, test_data):
    mapping = ["--map", "id=CO_ITEM", "a=NU_PARAM_A", "b=NU_PARAM_B", "c=NU_PARAM_C"]
    items = load(test_data / "files/ITENS_PROVA_2023.csv", *mapping, "--where", 'SG_AREA == "MT"', scale=1)
    assert Counter(item.status for item in items.values()) == {"active": 93, "draft": 2}
    assert sum(item.b or 0 for item in items.values()) == pytest.approx(159.60806)
    assert any("differed" in line and "TX_COR" in line for line in load.notes.splitlines())


def test_catr_table_has_no_ids(load, test_data):
    assert "--layout catr" in load.refusal(test_data / "files/tcals.txt", scale=1)
    items = load(test_data / "files/tcals.txt", "--layout", "catr", scale=1)
    assert list(items) == [str(number) for number in range(1, 86)]
    assert parameters(items["1"]) == ("3PL", 2.225, -1.885, 0.21)
    assert items["1"].attributes == {"Group": ["Audio1"]}


def test_three_models_in_one_table(load, test_data):
    items = load(test_data / "files/Rmst_pool.csv")
    assert models(items) == {"3PL": 400, "GPCM": 20, "GRM": 20}
    assert parameters(items["421"]) == near("GRM", 0.855892, -0.313972, -0.185977)


def test_flexmirt_agrees_with_its_report(load, test_data):
    items = load(test_data / "files/3PLM_example-prm.txt", scale=None)
    assert (len(items), Bank.objects.get().scale) == (12, 1)
    assert parameters(items["v1"]) == pytest.approx(("3PL", 1.84, 0.31, 0.25), abs=0.005)


def test_bilog_does_not_say_its_scale(load, test_data):
    assert "--scale" in load.refusal(test_data / "files/C12303PL.PAR", scale=None)
    items = load(test_data / "files/C12303PL.PAR")
    assert (len(items), parameters(items["E01"])) == (64, ("3PL", 0.59758, 0.23543, 0.24776))


@pytest.mark.parametrize("mapping", ["id=C", "id=C a=D b=F c=H d1=J d2=L", "id=C a=D b=F c=H b1=J b2=L"])
def test_timss_steps_are_offsets(load, test_data, mapping):
    items = load(test_data / "files/timss2019_g8_maths.xlsx", "--layout", "offsets", "--map", *mapping.split())
    assert models(items) == {"3PL": 139, "GPCM": 17, "2PL": 145}
    assert items["M042302A"].steps == [0.49158, 0.14204]


def test_timss_is_not_guessed_at(load, test_data):
    assert "--layout offsets" in load.refusal(test_data / "files/timss2019_g8_maths.xlsx", "--map", "id=C")
    assert "--map id=" in load.refusal(test_data / "files/timss2019_g8_maths.xlsx", "--layout", "offsets")


def test_eatata_lists_enemies_in_a_cell(load, test_data):
    items = load(test_data / "files/eatata_items.xlsx", "--map", "enemies=exclusions", scale=None)
    assert (models(items), enemies(items["item_00"])) == ({"": 80}, ["item_01", "item_06"])
    assert Bank.objects.get().scale is None


@pytest.mark.parametrize("name, expected, stimuli", [("science_1000", -3.146117, 0), ("reading_303", -3.158933, 35)])
def test_testdesign_pools_give_its_information(load, test_data, name, expected, stimuli):
    files = {"attributes": test_data / f"cases/banks/itemattrib_{name}.csv"}
    if stimuli:
        files["stimuli"] = test_data / f"cases/banks/stimattrib_{name}.csv"
    items = load(test_data / f"cases/banks/itempool_{name}.csv", scale=None, **files).values()
    information = irt.information([item.parameters for item in items], range(-3, 4), scale=1)
    assert np.log(information).mean() == pytest.approx(expected, abs=1e-6)
    assert all("TYPE" in item.attributes and bool(item.stimulus_id) == bool(stimuli) for item in items)
    assert sum("CONTENT" in stimulus.attributes for stimulus in Stimulus.objects.all()) == stimuli
    load(load.export(), scale=None)
    assert f"0 items created, 0 updated, {len(items):,} unchanged." in load.output
