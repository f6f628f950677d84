"""No file, however large or broken, gives anything but a bank or a message."""

import tracemalloc
from contextlib import suppress
from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from itembank.errors import UserError
from itembank.importing.files.opening import File
from itembank.importing.layouts import LAYOUTS
from itembank.importing.reading.reader import Options
from itembank.importing.reading.records import add_values
from itembank.importing.services import import_plan, plan_import
from itembank.models import Item
from tests.fuzzing import Shape, is_superlinear
from tests.itembank.importing.samples import ods, xlsx, zipped
from tests.itembank.importing.test_layouts import BILOG, WINSTEPS
from tests.itembank.importing.test_saved_files import CLEAN, ROWS

LONG = [["id", "b"], *([f"I{number}", 0.5] for number in range(11))]
WIDE = [["id", *"efghij"], ["X", *"efghij"]]


@pytest.mark.parametrize("save", [xlsx, ods, lambda rows: "\n".join(",".join(map(str, row)) for row in rows)])
def test_limits_on_rows_columns_and_size(load, settings, save):
    settings.ITEMBANK = {"MAX_ROWS": 10, "MAX_COLUMNS": 6}
    assert "limit of 10 rows" in load.refusal(save(LONG))
    assert "limit of 6 columns" in load.refusal(save(WIDE))
    assert len(load(save(LONG[:-1]))) == 10
    settings.ITEMBANK = {"MAX_FILE_BYTES": 20}
    assert "larger than the limit" in load.refusal(save(LONG))


def stray_cell():
    workbook = openpyxl.Workbook()
    workbook.active["A1"], workbook.active["SF199999"] = "id", "x"
    workbook.save(buffer := BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        stray_cell,
        lambda: ods([["x"] * 20], 'table:number-rows-repeated="900000000"'),
        lambda: ods([["x" * 50_000]], 'table:number-rows-repeated="100000"'),
        lambda: zipped({"xl/workbook.xml": bytes(3 * 2**20)}),
    ],
)
def test_a_small_workbook_cannot_fill_memory(load, settings, make):
    settings.ITEMBANK = {"MAX_UNPACKED_BYTES": 2 * 2**20}
    data = make()
    tracemalloc.start()
    try:
        assert "limit" in load.refusal(data)
        assert tracemalloc.get_traced_memory()[1] < 100 * 2**20
    finally:
        tracemalloc.stop()


def import_or_refuse(data, **options):
    with suppress(UserError):
        plan = plan_import(File("fuzz", data), "fuzz", Options(scale=1, **options))
        import_plan(plan=plan, source="fuzz", skip_invalid=True)
    for item in Item.objects.all():
        assert item.code and (item.parameters or item.b is None and not item.steps)


@st.composite
def damaged(draw, originals):
    data = bytearray(draw(st.sampled_from(originals)))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        piece = st.binary(max_size=3) | st.sampled_from([b'"', b"\n", b",", b"\t", b"9e999", b"-", b"0", b"<"])
        data[start : start + draw(st.integers(0, 8))] = draw(piece)
    return bytes(data)


TEXTS = [CLEAN, BILOG, WINSTEPS, "1\tX\t1\t1\t1\t2\t0\t1\t2\n1\tY\t1\t1\t2\t3\t1\t-3\t2"]


@settings(max_examples=200)
@given(damaged([*(text.encode() for text in TEXTS), CLEAN.encode("utf-16"), xlsx(ROWS), ods(ROWS)]))
def test_damaged_files(db, data):
    import_or_refuse(data)


@given(st.data(), st.sampled_from([xlsx(ROWS), ods(ROWS)]))
def test_damaged_parts_of_workbooks(db, data, workbook):
    with ZipFile(BytesIO(workbook)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = data.draw(
        st.sampled_from([name for name in parts if "sheet" in name or "content" in name or "book" in name])
    )
    import_or_refuse(zipped(parts | {name: data.draw(damaged([parts[name]]))}))


HEADERS = "id model a b c u d b1 b2 d0 d1 d2 a1 ak1 par1 par2 delta1 beta1 stem A B key kind options option2 status"
HEADERS += " enemies stimulus stimulus_text stimulus:x exposure_count scale_D topic attribute: entry measure name"
CELLS = ["", "0", "1", "-1", "0.5", "1e308", "1e-320", "X", "Y", "A", "GRM", "1PL", "PC", "NA", "|", "open", "x" * 300]


@pytest.mark.database
@settings(max_examples=250)
@given(
    st.lists(st.sampled_from(["", *HEADERS.split()]), max_size=5, unique=True),
    st.lists(st.lists(st.sampled_from(CELLS), min_size=6, max_size=6), min_size=1, max_size=3),
    st.sampled_from([""] * 8 + list(LAYOUTS)),
    st.sampled_from(["", "attributes", "stimuli", "enemies"]),
)
def test_tables_of_nonsense(db, header, rows, layout, role):
    data = "\n".join(",".join(row[: len(header) + 1]) for row in [["item", *header], *rows]).encode()
    import_or_refuse(data, layout=layout, **({role: File(role, data)} if role else {}))


def test_rows_of_one_item_add_their_values_in_linear_time():
    def gather(text):
        attributes = {}
        for row in range(len(text)):
            add_values(attributes, "topic", [str(row), "0"])
        assert attributes == {"topic": list(map(str, range(len(text))))}

    assert not is_superlinear(gather, Shape("", "x"), 4000)
