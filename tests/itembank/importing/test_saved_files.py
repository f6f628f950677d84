"""A file as people save it gives the same bank as a clean one."""

import pytest

from tests.itembank.importing.samples import ods, parameters, xlsx

CLEAN = "id,a,b,c,topic,time\n007,1.25,-0.5,0.2,géométrie,1.5\n1E5,0.8,1.5,,número,2\n"
ROWS = [
    ["id", "a", "b", "c", "topic", "time"],
    ["007", 1.25, -0.5, 0.2, "géométrie", 1.5],
    ["1E5", 0.8, 1.5, "", "número", 2],
]
SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "Windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old Mac": CLEAN.replace("\n", "\r"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'id,a,b,c,topic,time\n007,"1,25","-0,5","0,2",géométrie,"1,5"\n1E5,"0,8","1,5",,número,2',
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "headers": CLEAN.replace("id,a,b,c,topic", " ID , A,B\xa0,C , topic"),
    "spaces": CLEAN.replace(",", " , "),
    "title": "Maths bank, 2024,,,,\n\nCalibrated in May\n" + CLEAN,
    "footnote": CLEAN + "\nSource: the 2024 field trial\n",
    "fenced": f"```\n{CLEAN}```\n",
    "unnamed id last": "a,b,c,topic,time,\n1.25,-0.5,0.2,géométrie,1.5,007\n0.8,1.5,,número,2,1E5\n",
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,,,,\n\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "unnamed id": CLEAN.removeprefix("id"),
    "pandas": CLEAN.replace("id", "Unnamed: 0"),
    "R's row names": CLEAN.removeprefix("id,").replace(",,", ",NA,").replace(",", " "),
    "R's row numbers": "," + CLEAN.replace("\n0", "\n1,0").replace("\n1E", "\n2,1E"),
    "minus sign": CLEAN.replace("-", "−"),
    "two files joined": CLEAN.replace("\n1E5", "\nid,a,b,c,topic,time\n1E5"),
    **{f"blank as {word}": CLEAN.replace(",,", f",{word},") for word in ("NA", "n/a", "NaN", "NULL", ".", "#N/A")},
    "xlsx": xlsx([["Our bank"], [], *ROWS], Notes=[["Calibrated in May"]]),
    "ods": ods(ROWS),
}


@pytest.mark.parametrize("name", SAVED)
def test_the_bank_is_the_same(load, name):
    items = load(SAVED[name])
    assert [(code, parameters(item), item.attributes) for code, item in items.items()] == [
        ("007", ("3PL", 1.25, -0.5, 0.2), {"topic": ["géométrie"], "time": ["1.5"]}),
        ("1E5", ("2PL", 0.8, 1.5), {"topic": ["número"], "time": ["2"]}),
    ]


@pytest.mark.parametrize("topic", ["図形の性質", "代数", "表とグラフ", "数", "図形とｸﾞﾗﾌ"])
def test_shift_jis(load, topic):
    assert load(f"id,b,分野\nX,0.5,{topic}\n".encode("cp932"))["X"].attributes == {"分野": [topic]}


def test_another_code_page_must_be_named(load):
    data = "id,b,topic\nX,0.5,геометрия\n".encode("cp1251")
    assert "--encoding" in load.refusal(data)
    assert load(data, "--encoding", "cp1251")["X"].attributes == {"topic": ["геометрия"]}


def test_row_numbers_with_no_header_are_not_slopes(load):
    assert parameters(load("a,b,c\n1,1.2,0.5,\n2,0.9,0.1,\n")["1"]) == ("2PL", 1.2, 0.5)


def test_several_sheets_must_be_chosen_from(load):
    data = xlsx(ROWS, Physics=[["id", "b"], ["P", 0.5]])
    assert "--sheet" in load.refusal(data)
    assert list(load(data, "--sheet", "physics")) == ["P"]


def test_commas_in_an_attribute_stay_where_numbers_have_points(load):
    assert load("id;b;skills\nX;0.5;1,2\n")["X"].attributes == {"skills": ["1,2"]}


@pytest.mark.parametrize(
    "content, words",
    [
        ("", "empty"),
        ("id,a,b\n", "no items"),
        ("id,a,b\nX,1,2,0,5\n", "row 2: The row has 5 cells"),
        ("id,a,b\n1,1,2,0\n2,1,3,1\n", "row 2: The row has 4 cells"),
        ("a,b\n1.2,0.5,0.2\n1.1,0.4,0.2\n", "row 2: The row has 3 cells"),
        ("id a b c\nX 1.2 0.5 0.2\nY 0.5 0.2\n", "row 3: The row has fewer cells"),
        ('id,b,topic\nX,1,"open\nY,2,shut\n', "quotation mark"),
        ("id,a,b\nX,1,1.234,5\n", "4 cells"),
        ("id;a;b\nX;1;1.234,5\n", "not a number"),
        ("id,a,b\nX,1,inf\n", "not a number"),
        ("name of thing;remark\nx;y\nx;z\n", "--map"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a picture"),
        (b"\x7fELF\x02\x01\x01\0\0\0id,b" * 3, "binary"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), ".xls"),
    ],
)
def test_a_malformed_file_is_refused(load, content, words):
    assert words in load.refusal(content)


def test_a_missing_file_is_named(load, tmp_path):
    assert "nowhere.csv" in load.refusal(tmp_path / "nowhere.csv")
