"""Our files for other systems: what they hold, and that they import as the same items."""

import base64
import re

import pytest
from django.core.management import CommandError
from lxml import etree

from itembank import hooks
from itembank.errors import UserError
from itembank.exporting import FORMATS, QUESTION_FORMATS, export_pool
from itembank.groups import COORDINATORS, WRITERS
from itembank.models import AuditEntry, Image, Item, Pool, PoolItem
from itembank.models.calibration import stored_errors
from tests.assembly.runs.helpers import command
from tests.itembank.admin.pages import Page, client_in, picture
from tests.itembank.content.texts import HOSTILE
from tests.itembank.exchange.sample import ITEMS, every_kind
from tests.itembank.importing.conftest import load  # noqa: F401
from tests.itembank.importing.test_question_files import zipped
from tests.itembank.qti.sample import unzipped

# ruff: noqa: F811
formats = pytest.mark.parametrize("format", QUESTION_FORMATS)
OWN_SOURCE = re.compile(rb"<!-- itembank-source [^>]*>|(?<=>)[0-9a-f]{64} [A-Za-z0-9+/=]+(?=<)")


@pytest.fixture
def pool(db):
    return every_kind()


def exported(pool, format):
    return b"".join(export_pool(pool, format))


def edited(data, change):
    if not data.startswith(b"PK"):
        return change(data)
    return zipped({path: change(one) if path.endswith(".xml") else one for path, one in unzipped([data]).items()})


def described(item):
    stimulus = item.stimulus and (item.stimulus.code, item.stimulus.title, item.stimulus.text)
    return item.kind, item.stem, item.options, item.key, item.pinned, stimulus, item.parameters, item.attributes


def by_code(items):
    return {item.code: described(item) for item in items}


def moodle_questions(pool):
    return etree.fromstring(exported(pool, "moodle")).findall("question")


@formats
def test_forms_import_as_the_same_items_once_each(pool, load, format):
    Pool.objects.update(versions=3, shuffles_options=True, order_seed=5)
    data = exported(Pool.objects.get(), format)
    assert by_code(load(data, bank="again", scale=None).values()) == by_code(pool.bank.items.all())
    assert "Warning" not in load.notes
    images = {image.name: bytes(image.data) for image in Image.objects.filter(bank__name="again")}
    assert images == {f"{colour}.png": picture(colour) for colour in ("red", "blue", "green")}
    load(data, bank="kinds", scale=None)
    assert f"0 items created, 0 updated, {len(ITEMS)} unchanged." in load.output


@formats
def test_without_our_source_the_marking_rules_give_the_same_keys(pool, load, format):
    items = load(edited(exported(pool, format), lambda data: OWN_SOURCE.sub(b"", data)), bank="again", scale=None)
    keys = {code: (one["kind"], sorted(one["key"])) for code, one in ITEMS.items() if code.isalpha() and code != "open"}
    keys["numeric"] = ("numeric", ["-200 ± 10", "0.3 ± 0.1"])
    assert {code: (items[code].kind, sorted(items[code].key)) for code in keys} == keys and "in doubt" not in load.notes
    assert items["single"].options[1::2] == ITEMS["single"]["options"][1::2] and "proof" in items["open"].key[0]


@formats
def test_a_key_that_was_edited_in_the_file_wins_over_our_source(pool, load, format):
    data = edited(exported(pool, format), lambda data: data.replace(b"Moscow", b"Moskau"))
    assert "Moskau" in load(data, bank="again", scale=None)["short"].key


@formats
def test_a_bank_comes_back_whole_and_what_is_left_out_is_named(pool, load, tmp_path, format):
    bank, single = pool.bank, pool.bank.items.get(code="single")
    single.enemies.add(bank.items.get(code="short"), Item.objects.create(bank=bank, code="no text", model="1PL", b=0))
    errors = stored_errors(single.parameters, {"b": 0.1})
    attributes = {"category": ["Maths/Sums"], "tags": ["a", "b"]}
    bank.items.filter(pk=single.pk).update(status="retired", standard_errors=errors, attributes=attributes)
    bank.items.filter(code="numbers").update(status="draft", key=["A", "B"])
    bank.items.filter(code="short").update(key=[text.strip() for text in HOSTILE if text.isprintable()])
    _out, notes = command("export_bank", "kinds", "--format", format, "--output", file := tmp_path / "bank")
    assert "only the CSV file has them: no text" in notes and "will not mark them: numbers" in notes
    items, own = load(file, bank="again", scale=None), bank.items.exclude(code="no text")
    assert by_code(items.values()) == by_code(own)
    assert {code: item.status for code, item in items.items()} == {item.code: item.status for item in own}
    assert items["single"].errors == {"b": 0.1} and [one.code for one in items["single"].enemies.all()] == ["short"]
    load(file, bank="kinds", scale=None)
    assert "0 items created, 0 updated" in load.output


@formats
def test_drafts_of_every_kind_are_exported_without_a_key(pool, load, tmp_path, format):
    pool.bank.items.update(key=[], status="draft")
    command("export_bank", "kinds", "--format", format, "--output", file := tmp_path / "bank")
    assert by_code(load(file, bank="again", scale=None).values()) == by_code(pool.bank.items.all())
    if format == "moodle":
        assert etree.parse(file).find("question[@type='shortanswer']/answer").get("fraction") == "100"


def test_moodle_gets_a_category_for_each_form_and_names_that_sort_as_presented(pool):
    sections = [{"name": "One", "length": 5, "instructions": "Use **no** calculator."}]
    Pool.objects.update(name="a/b", sections=[*sections, {"name": "Two", "length": 4, "field_test": 1}])
    category, *questions = moodle_questions(Pool.objects.get())
    assert category.findtext("category/text") == "$course$/top/a//b/Form 1"
    names = [one.findtext("name/text") for one in questions]
    assert names == sorted(names) and names[:3] == ["01a One", "01b single", "02 multiple"]
    assert "<strong>no</strong>" in questions[0].findtext("questiontext/text")
    marks = {one.findtext("idnumber"): one.findtext("defaultgrade") for one in questions if one.findtext("idnumber")}
    assert list(marks) == list(ITEMS) and (marks["single"], marks["whole"], marks["pretest"]) == ("1", "3", "0")


def test_what_moodle_would_misread_is_protected(pool):
    pool.bank.items.filter(code="single").update(stem=r"Is f(y) \$\$1\$\$ or $5\% + 5%$ **<** &?")
    single, multiple, _numbers, partial, _whole, short = moodle_questions(pool)[1:7]
    text = single.findtext("questiontext/text")
    assert '<span class="nolink">Is f(y) $<wbr>$1$<wbr>$ or </span>' in text and r"\(5\% + 5\%\)" in text
    assert b"<![CDATA[<h3>" in exported(pool, "moodle") and short.findall("answer/text")[2].text == r"2\*3"
    assert base64.b64decode(single.findtext("questiontext/file")) == picture("red")
    assert f"@@PLUGINFILE@@/{single.find('answer/file').get('name')}" in single.findall("answer/text")[2].text
    fractions = [[answer.get("fraction") for answer in one.findall("answer")] for one in (multiple, partial)]
    assert fractions == [["50", "-100", "50", "-100"], ["50", "50", "-50", "-50"]]


@pytest.mark.parametrize(("right", "shares"), [(3, {33.33333}), (7, {14.28571}), (13, {5, 10}), (21, None)])
def test_moodle_gets_only_shares_that_it_accepts(pool, right, shares):
    letters = [*"ABCDEFGHIJKLMNOPQRSTUV"]
    pool.bank.items.filter(code="multiple").update(options=letters, key=letters[:right])
    if shares is None:
        with pytest.raises(UserError, match="Item multiple: Moodle cannot share"):
            export_pool(pool, "moodle")
        return
    found = [float(answer.get("fraction")) for answer in moodle_questions(pool)[2].findall("answer")][:right]
    assert set(found) == shares and sum(found) == pytest.approx(100, abs=1e-4)


def test_canvas_gets_points_images_and_identifiers_of_each_forms_own(pool):
    Pool.objects.update(versions=2)
    files = unzipped(export_pool(Pool.objects.get(), "qti12"))
    listed = {one.get("href") for one in etree.fromstring(files["imsmanifest.xml"]).iter("{*}file")}
    assert listed == files.keys() - {"imsmanifest.xml"}
    quizzes = [data for data in files.values() if b"<questestinterop" in data]
    items = [item for quiz in quizzes for item in etree.fromstring(quiz).iter("{*}item")]
    assert len({item.get("ident") for item in items}) == 2 * len(ITEMS)
    points = {item.get("title"): item.findall(".//{*}fieldentry")[1].text for item in items}
    assert (points["single"], points["whole"], points["pretest"]) == ("1", "3", "0")
    shown = set(re.findall(r'FILEBASE%24/([^"]+)"', quizzes[0].decode()))
    assert {files[path] for path in shown} == {picture("red"), picture("blue")}


@pytest.mark.parametrize("format", ["moodle", "qti12"])
def test_a_format_that_must_tell_the_keys_is_refused_without_them(pool, tmp_path, format):
    with pytest.raises(UserError, match="without their keys"):
        export_pool(pool, format, keys=False)
    with pytest.raises(CommandError, match="without their keys"):
        command("export_pool", "kinds", "--format", format, "--no-keys", "--reserve", "--output", tmp_path / "file")
    assert not pool.reservations.exists() and not AuditEntry.objects.filter(action="export").exists()


def test_a_qti_test_lets_an_answer_be_changed_and_lists_letter_cases(pool):
    files = unzipped(export_pool(pool, "qti21"))
    assert b'<itemSessionControl maxAttempts="0"/>' in files["tests/form-1.xml"]
    short = etree.fromstring(files[f"items/{PoolItem.objects.get(code='short').item_id}.xml"])
    texts = [test[1].text for test in short.iter("{*}stringMatch")]
    assert texts == ["Москва", "москва", "МОСКВА", "Moscow", "2*3"]


def test_the_banks_page_exports_questions_only_for_those_who_may_see_keys(pool):
    Item.objects.create(bank=pool.bank, code="no text")
    address, client = f"/admin/itembank/bank/{pool.bank.pk}/questions/", client_in(COORDINATORS, "c")
    assert "only the CSV file has them: no text" in Page(client, address).text
    assert b"<quiz>" in b"".join(client.get(address, {"format": "moodle"}).streaming_content)
    assert client_in(WRITERS, "w").get(address, {"format": "moodle"}).status_code == 403


def test_a_hosts_own_format_keeps_a_name_that_is_now_built_in(pool, monkeypatch):
    monkeypatch.setitem(FORMATS, "moodle", FORMATS["moodle"])
    hooks.register_export_format("moodle", lambda *_: ["own"], label="", suffix=".txt", content_type="text/plain")
    assert exported(pool, "moodle") == b"own"
