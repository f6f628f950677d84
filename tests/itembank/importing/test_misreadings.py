"""Files that could be taken for something else. Each is read rightly, or refused or warned of by its cause."""

import io
import zipfile

import pytest

from itembank.models import Item
from tests.itembank.importing.samples import near, parameters

PARSCALE = """\
A trial

TEST        3    4    {code}    0    1
    1    2    1
GROUP 01
ONE         2X      1.30000   0.10000  -0.20000   0.08000   0.10000   0.03000
   0.00000   0.00000
   0.00000   0.00000
TWO         3Y      0.70000   0.05000   0.50000   0.04000   0.00000   0.00000
TWO         3Z      0.80000   0.05000   1.00000   0.04000   0.00000   0.00000
{categories}
   0.03000   0.03000   0.00000
"""
GRADED, PARTIAL = "   0.40000  -0.40000   0.00000", "   0.00000   0.40000  -0.40000"
OFFSETS = "item,b,d1,d2,d3\nX,0.3,0,0,0\nY,1,0.5,-0.5,0\nZ,0,0.5,0,-0.5"

RIGHT = {
    "codes like headers": ("id,b,level,letter\nX,-1.5,A1,D\nY,1,B2,C", "", [("1PL", -1.5), ("1PL", 1)]),
    "TAM's item_irt": (
        ",item,alpha,beta,tau.Cat1,tau.Cat2\n1,X,1.5,0.5,-1,1\n2,Y,0.9,0.1,NA,NA",
        "",
        [("GPCM", 1.5, -0.5, 1.5), ("2PL", 0.9, 0.1)],
    ),
    "TAM's xsi": (
        ",xsi,se.xsi\nX_Cat2,0.4,0.1\nX_Cat1,-1.1,0.1\nY_Cat1,0.2,0.1",
        "",
        [("PCM", -1.1, 0.4), ("1PL", 0.2)],
    ),
    "offsets that are added": (
        OFFSETS,
        "--layout deviations",
        [("1PL", 0.3), ("PCM", 1.5, 0.5), ("PCM", 0.5, 0, -0.5)],
    ),
    "offsets that are subtracted": (
        OFFSETS,
        "--layout offsets",
        [("1PL", 0.3), ("PCM", 0.5, 1.5), ("PCM", -0.5, 0, 0.5)],
    ),
    "taus": ("id,b,tau1,tau2\nX,1,-0.5,0.5", "--layout deviations", [("PCM", 0.5, 1.5)]),
    "an intercept called c": ("id,a,b,c\nX,2,-0.1,0.2\nY,1.1,-0.3,0.33", "", [("2PL", 2, -0.1), ("2PL", 1.1, -0.3)]),
    "an intercept beside g": (
        "id,a,c,b,g\nX,2,0.2,-0.1,0.1\nY,1,-0.3,0.3,0.2",
        "",
        [("3PL", 2, -0.1, 0.1), ("3PL", 1, 0.3, 0.2)],
    ),
    "an intercept called d": ("id,a,b,d\nX,2,0.5,-1\nY,1,-2,2", "", [("2PL", 2, 0.5), ("2PL", 1, -2)]),
    "IRTPRO": ("Item,Label,a,s.e.,c,s.e.,b,s.e.,logit g,s.e.\n1,X,2,.1,1,.1,-0.5,.1,0,.1", "", [("3PL", 2, -0.5, 0.5)]),
    "IRTPRO's intercepts": ("Item,Label,a,s.e.,c1,s.e.,c2,s.e.\n1,X,2,.1,1,.1,-1,.1", "", [("GRM", 2, -0.5, 0.5)]),
    "irtQ": (
        "id,cats,model,par.1,par.2,par.3\nX,2,1PLM,1.3,0.2,0\nY,3,GPCM,0.8,1,-1\nZ,2,DRM,1.1,0,0.2",
        "",
        [("2PL", 1.3, 0.2), ("GPCM", 0.8, 1, -1), ("3PL", 1.1, 0, 0.2)],
    ),
    "inattention": ("id,a,b,c,inattention\nX,1.2,0,0.2,0.9", "", [("4PL", 1.2, 0, 0.2, 0.9)]),
    "ConQuest": ("  1   0.75000   /* item X */\n  2  -1.00000   /* item Y 2 */", "", [("1PL", 0.75), ("1PL", -1)]),
    "PARSCALE, graded": (
        PARSCALE.format(code=3, categories=GRADED),
        "",
        [("3PL", 1.3, -0.2, 0.1), ("GRM", 0.7, 0.1, 0.9), ("GRM", 0.8, 0.6, 1.4)],
    ),
    "PARSCALE, partial credit": (
        PARSCALE.format(code=7, categories=PARTIAL),
        "",
        [("3PL", 1.3, -0.2, 0.1), ("GPCM", 0.7, 0.1, 0.9), ("GPCM", 0.8, 0.6, 1.4)],
    ),
    "PROMIS": ("item_id,item_model,a,cb1,cb2\nX,GR,2,-1,1", "", [("GRM", 2, -1, 1)]),
    "Rasch thresholds": ("item,Location,Threshold 1,Threshold 2\nX,0.5,1,0", "", [("PCM", 1, 0)]),
    "Rasch with a biserial": ("Item,Measure,Outfit,Discrimination\nX,-1.5,1.02,0.31", "", [("1PL", -1.5)]),
}


@pytest.mark.parametrize("name", RIGHT)
def test_it_is_read_rightly(load, name):
    text, arguments, expected = RIGHT[name]
    items = load(text, *arguments.split(), scale=1)
    assert [parameters(item) for item in items.values()] == [near(*one) for one in expected]
    assert next(iter(items)) == "X"


def archive(path):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as file:
        file.writestr(path, "")
    return data.getvalue()


@pytest.mark.parametrize(
    ("text", "said", "unsaid"),
    [
        (OFFSETS, ["--layout offsets", "--layout deviations"], ["attribute="]),
        ("id,b,tau1,tau2\nX,1,-0.5,0.5", ["--layout offsets", "--layout deviations"], ["mirt"]),
        ("id,b,step1,step2\nX,1,-0.5,0.5", ["--layout offsets", "--layout deviations"], []),
        ("id,threshold1,threshold2\nX,-1,1", ["--model PCM"], []),
        (",xsi\nX,0.5\nX:step1,-0.2", ["item_irt"], []),
        ("id,b\nX.c1,0.5\nX.c2,1.5", ["steps of items"], []),
        ("id,difficulty,discrimination\nX,-1,0.3\nY,2,0.4\nZ,0,0.2", ["correlation"], ["--map a="]),
        ("id,a,b,D-Constant\nX,1,0,1.7", ["the file says D = 1.7"], []),
        ("id,a,b,c\nX,1,0,0.2\nY,1,0,-0.6\nZ,1,0,0.3", ["may be misread"], ["--skip-invalid"]),
        ("  1  0.5  /* item X */\n  2  -0.3  /* item X step 1 */", ["has steps"], ["--skip-invalid"]),
        ("  1  0.5  /* item X */\n  2  -0.3  /* rater 1 */", ["ConQuest"], []),
        (PARSCALE.format(code=3, categories=PARTIAL), ["model 3 cannot be read"], []),
        ("// A note\n::Sum::3 + 4?{=7 ~6}\n", ["GIFT", "Moodle XML"], ["--map"]),
        ("Is ten even? {TRUE}\n\n3 + 4? {=7 ~6}\n", ["GIFT"], ["--map"]),
        ("3 + 4?\nA. 7\nB. 6\nANSWER: A\n", ["Aiken", "Moodle XML"], ["--map"]),
        ('[{"id": "X", "b": 0.5}]', ["JSON"], ["--map"]),
        ("<!DOCTYPE html>\n<table>", ["HTML"], ["--map"]),
        ('<?xml version="1.0"?><items/>', ["XML"], ["--map"]),
        (b"%PDF-1.7\n", ["PDF"], []),
        (b"\x1f\x8b\x08\x00", [".rds"], []),
        (archive("word/document.xml"), ["Word"], []),
    ],
)
def test_it_is_refused_by_its_cause_with_no_advice_that_gives_wrong_values(load, text, said, unsaid):
    message = load.refusal(text, scale=1)
    assert [words for words in said if words not in message] == [words for words in unsaid if words in message] == []


@pytest.mark.parametrize(
    ("header", "cells", "said"),
    [
        ("enemy_cluing", "Y|Z,NA,NA", "--map enemies=enemy_cluing"),
        ("exclusions", "Q,NA,NA", "--map enemies=exclusions"),
        ("nicht_mit", "Y,X,NA", "--map enemies=nicht_mit"),
        ("SetID", "1,1,2", "--map stimulus=SetID"),
        ("stim", "s1,s1,s2", "--map stimulus=stim"),
        ("Konstante", "1.7,1.7,1.7", "--map scale=Konstante"),
        ("scale", "1,1,1", "--map scale=scale"),
        ("Steigung", "1.2,0.8,1.5", "--map a=Steigung"),
        ("slip", "0.05,0.1,0.02", "1 minus a slip rate"),
        ("PROP_CORR", "0.5,0.7,0.9", None),
        ("Anteil", "0.5,0.7,0.9", None),
        ("infit", "1.02,0.97,1.1", None),
        ("topic", "algebra,algebra,number", None),
    ],
)
def test_a_column_that_is_left_over_is_named_if_it_looks_like_more(load, header, cells, said):
    rows = (f"{code},{b},{cell}" for code, b, cell in zip("XYZ", (-1, 0, 2), cells.split(","), strict=True))
    load("\n".join([f"id,b,{header}", *rows]))
    assert said in load.notes if said else "Warning" not in load.notes


def test_numbered_columns_of_measures_are_named_as_likely_steps(load):
    load("id,a,b,k1,k2\nX,1.2,0,-0.5,0.5")
    assert "column k1, k2 was kept as an attribute, so the items have no steps" in load.notes


def test_classical_statistics_are_attributes_of_uncalibrated_items(load):
    items = load("Item,Difficulty,Discrimination\nX,0.9,0.2\nY,0.6,0.4\nZ,0.3,0.5")
    assert {(item.model, item.status) for item in items.values()} == {("", "draft")}
    assert items["X"].attributes == {"Difficulty": ["0.9"], "Discrimination": ["0.2"]}
    assert "classical statistics" in load.notes and "--map" not in load.notes


def test_an_intercept_cannot_be_mapped_to_guessing(load):
    assert "intercept" in load.refusal("id,a,b,k\nX,2,-0.1,0.2\nY,1.1,-0.3,0.33", "--map", "c=k")


def test_row_numbers_are_not_ids(load):
    load(",OwnId,a,b\n1,X,0.7,0\n2,Y,0.9,1")
    assert list(load(",a,b,OwnId\n1,1.4,1,Z\n2,1.2,-1,W")) == ["X", "Y", "Z", "W"]
    load(",a,b\n0,0.7,0\n1,0.9,1")
    assert "would overwrite" in load.refusal(",a,b\n0,1.4,1\n1,1.2,-1")


def test_several_columns_give_enemies(load):
    load("id,b,enemies,cluing,overlap\nX,0,Y,,\nY,0,,Z,W\nZ,0,,,\nW,0,,,", "--map", "enemies=cluing", "enemies=overlap")
    assert sorted(enemy.code for enemy in Item.objects.get(code="Y").enemies.all()) == ["W", "X", "Z"]


def test_jmetrik_states_its_own_scale(load):
    text = "name,model,ncat,scale,aparam,bparam,cparam\nX,L3,2,1,1.1,-0.5,0.2"
    assert "the file says D = 1" in load.refusal(text, scale=1.7)
    item = load(text, scale=None)["X"]
    assert (parameters(item), item.bank.scale) == (near("3PL", 1.1, -0.5, 0.2), 1)


def test_a_winsteps_item_in_a_group_of_its_own_is_warned_of(load):
    load(";ENTRY MEASURE COUNT SCORE G NAME\n 1 -.80 200 140 D X\n 2 .70 200 150 0 Y\n", scale=None)
    assert load.notes.count("may have partial credit") == 1 and "row 3" in load.notes
