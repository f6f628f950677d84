"""QTI packages and Moodle XML."""

import base64
import io
import re
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from itembank import qti
from itembank.content.markup import render
from itembank.groups import WRITERS
from itembank.models import Image, Item
from tests.itembank.admin.pages import Page, client_in, picture
from tests.itembank.importing.samples import near, parameters
from tests.itembank.qti.sample import files_of, sample_pool

CHOICE = """<choiceInteraction responseIdentifier="R" shuffle="true"><prompt>Which?</prompt>
<simpleChoice identifier="x">One <feedbackInline>No.</feedbackInline></simpleChoice>
<simpleChoice identifier="y">Two</simpleChoice></choiceInteraction>"""


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", compression) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return data.getvalue()


def item_xml(body=CHOICE, identifier="X", key="y"):
    return f"""<assessmentItem xmlns="http://www.imsglobal.org/xsd/imsqti_v2p1" identifier="{identifier}" title="T">
    <responseDeclaration identifier="R" cardinality="single" baseType="identifier">
    <correctResponse><value>{key}</value></correctResponse></responseDeclaration><itemBody>{body}</itemBody></assessmentItem>"""


def usage_xml(*pairs):
    statistic = '<ordinaryStatistic name="{}"><targetObject identifier="X"/><value>{}</value></ordinaryStatistic>'
    return f"<usageData>{''.join(statistic.format(*pair) for pair in pairs)}</usageData>"


def quiz(*questions):
    return f'<?xml version="1.0"?><quiz>{"".join(questions)}</quiz>'


def moodle(kind, code, more="", text="Which?", files=""):
    return f"""<question type="{kind}"><name><text>{code}</text></name>
    <questiontext format="html"><text><![CDATA[{text}]]></text>{files}</questiontext>{more}</question>"""


def answers(**fractions):
    return "".join(f'<answer fraction="{share}"><text>{text}</text></answer>' for text, share in fractions.items())


def described(item):
    stimulus = item.stimulus and (item.stimulus.code, item.stimulus.title, item.stimulus.text)
    return item.kind, item.stem, item.options, item.key, stimulus, item.parameters, item.attributes, item.status


@pytest.mark.parametrize("version", ["qti21", "qti30"])
def test_our_own_package_imports_as_the_same_items(load, version):
    pool = sample_pool()
    for rows in (pool.items, pool.bank.items):
        rows.filter(code="single").update(attributes={"topic": ["a|b", "NA"]})
    package = b"".join(qti.package(pool, version))
    items = load(package, bank="again", scale=None)
    assert {code: described(item) for code, item in items.items()} == {
        one.code: described(one) for one in pool.bank.items.all()
    }
    assert items["open"].bank.scale == 1.702 and "Warning" not in load.notes
    images = Image.objects.filter(bank__name="again")
    assert {image.name: bytes(image.data) for image in images} == {
        f"{one}.png": picture(one) for one in ("red", "blue")
    }
    load(package, bank="sample", scale=None)
    assert "0 items created, 0 updated, 8 unchanged." in load.output


@pytest.mark.parametrize("version", ["qti21", "qti30"])
def test_a_package_that_was_edited_elsewhere_is_read_from_its_xml(load, version):
    pool = sample_pool()
    files = {
        path: data.replace(b"Question", b"Task").replace(b"Look", b"See")
        for path, data in files_of(pool, version).items()
    }
    items = load(zipped(files), bank="again", scale=None)
    for old in pool.bank.items.exclude(code="7 é/<&"):
        new = items[old.code]
        assert (new.kind, new.key, new.parameters, len(new.options)) == (
            old.kind,
            old.key,
            old.parameters,
            len(old.options),
        )
        assert render(old.stem.replace("Question", "Task")).count("<mn>") == render(new.stem).count("<mn>") == 2
        assert re.search(r"Task \d: is .* \*\*small\*\*\?", new.stem)
    assert "See:" in (items["single"].stimulus.text if version == "qti30" else items["single"].stem)


def test_an_image_never_replaces_one_of_the_same_name(load):
    def package(code, colour):
        return zipped({"a/item.xml": item_xml(f'<img src="../pic.png"/>{CHOICE}', code), "pic.png": picture(colour)})

    load(package("X", "red"))
    items = load(package("Y", "blue"))
    shown = {code: Image.objects.get(name=re.search(r"\((.*)\)", item.stem)[1]) for code, item in items.items()}
    assert {code: bytes(image.data) for code, image in shown.items()} == {"X": picture("red"), "Y": picture("blue")}
    load(package("Y", "blue"))
    assert "1 unchanged." in load.output


def test_another_systems_item_with_its_categories_stimulus_and_usage_data(load):
    manifest = """<manifest><resources xml:base="in/"><resource type="imsqti_item_xmlv2p1" href="x.qti"><metadata><lom>
    <keyword><string>easy</string></keyword><taxonPath><taxon><entry>Maths</entry></taxon><taxon><entry>Sums</entry></taxon>
    </taxonPath></lom></metadata></resource></resources></manifest>"""
    include = '<include xmlns="http://www.w3.org/2001/XInclude" href="../tides.xml"/>'
    files = {
        "imsmanifest.xml": manifest,
        "in/x.qti": item_xml(include + CHOICE),
        "tides.xml": "<div><p>Tides.</p></div>",
    }
    files["usage.xml"] = usage_xml(("A-Parm", 1.2), ("B-Param", -0.5), ("P-value", 0.6))
    assert "never guessed" in load.refusal(zipped(files), scale=None)
    item = load(zipped(files))["X"]
    assert described(item)[:5] == ("single", "Which?", ["One", "Two"], ["B"], ("tides", "", "Tides."))
    assert item.attributes == {"category": ["Maths/Sums"], "tags": ["easy"], "title": ["T"], "P-value": ["0.6"]}
    assert parameters(item) == near("2PL", 1.2, -0.5)
    assert "feedback (in X); shuffling (in X)" in load.notes


@pytest.mark.parametrize("more", [("D-Param", 0.3), ("B-Param", 2)])
def test_parameters_in_doubt_are_left_out_with_a_warning(load, more):
    item = load(zipped({"x.xml": item_xml(), "usage.xml": usage_xml(("B-Param", 1), more)}))["X"]
    assert not item.model and "parameters are left out" in load.notes


@pytest.mark.parametrize(
    "address", ["../../../etc/hostname", "/etc/hostname", "https://example.invalid/a.png", "a.svg"]
)
def test_an_image_that_cannot_be_taken_is_named_and_its_item_stays_a_draft(load, address):
    files = {
        "x.xml": item_xml(f'<img src="{address}"/>{CHOICE}'),
        "a.svg": "<svg/>",
        "u.xml": usage_xml(("B-Param", 1)),
    }
    item = load(zipped(files))["X"]
    assert (item.status, item.model, Image.objects.count()) == ("draft", "1PL", 0) and "is left out" in load.notes


@pytest.mark.parametrize(
    ("document", "said"),
    [
        (item_xml('<orderInteraction responseIdentifier="R"/>', "Y"), "order interaction"),
        (item_xml(CHOICE * 2, "Y"), "2 interactions"),
        (item_xml(f"<printedVariable/>{CHOICE}", "Y"), "template"),
        (item_xml(f'<object type="audio/mpeg" data="a.mp3"/>{CHOICE}', "Y"), "<object>"),
        (item_xml(identifier="Y", key="A"), "names no option"),
        (item_xml(identifier="Y")[:-9], "not well-formed"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "absent.txt">]>' + item_xml(f"&e;{CHOICE}", "Y"), "entities"),
    ],
)
def test_an_item_that_cannot_be_held_is_listed_and_skipped_only_on_request(load, document, said):
    package = zipped({"x.xml": item_xml(), "y.xml": document})
    message = load.refusal(package)
    assert said in message and "--skip-invalid" in message
    assert list(load(package, "--skip-invalid")) == ["X"] and said in load.notes


def test_packages_that_are_refused_whole(load, settings):
    assert "no QTI item" in load.refusal(zipped({"a.xml": "<questestinterop/>"}))
    assert "no QTI item" in load.refusal(zipped({"items.csv": "id,b"}))
    assert "Deflate" in load.refusal(zipped({"x.xml": item_xml()}, zipfile.ZIP_BZIP2))
    assert "do not apply" in load.refusal(item_xml(), "--map", "id=A")
    listed = '<manifest><resource type="imsqti_item_xmlv3p0" href="gone.xml"/></manifest>'
    assert "missing from the package" in load.refusal(zipped({"imsmanifest.xml": listed, "x.xml": item_xml()}))
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    assert "entit" in load.refusal(f'<!DOCTYPE quiz [<!ENTITY e0 "ha">{laughs}]><quiz>&e9;</quiz>')
    settings.ITEMBANK = {"MAX_UNPACKED_BYTES": 2**20}
    assert "limit of 1 MB" in load.refusal(zipped({"x.xml": item_xml(), "padding": " " * 2**20}))


def test_moodle_questions_of_each_kind(load):
    file = f'<file name="a b.png" path="/" encoding="base64">{base64.b64encode(picture()).decode()}</file>'
    document = quiz(
        '<question type="category"><category><text>$course$/top/Maths</text></category></question>',
        moodle("multichoice", "S", answers(a=0, b=100, c=50), r'\(x^2\) <img src="@@PLUGINFILE@@/a%20b.png">', file),
        moodle("multichoice", "M", answers(a=50, b=-100, c=50) + "<single>false</single><idnumber>M1</idnumber>"),
        moodle("shortanswer", "W", answers(Lisbon=100, LISBON=100, Porto=0) + "<tags><tag><text>t</text></tag></tags>"),
        moodle("essay", "E", '<graderinfo format="html"><text>&lt;b&gt;Proof&lt;/b&gt;</text></graderinfo>'),
        moodle("matching", "N"),
        moodle("numerical", "T", '<answer fraction="100"><text>3</text><tolerance>0.1</tolerance></answer>'),
    )
    message = load.refusal(document, scale=None)
    assert '"N": It is of the type "matching"' in message
    items = load(document.encode("utf-16"), "--skip-invalid", scale=None)
    assert {code: (item.kind, item.key) for code, item in items.items()} == {
        "S": ("single", ["B"]),
        "M1": ("multiple", ["A", "C"]),
        "W": ("short", ["Lisbon"]),
        "E": ("open", ["**Proof**"]),
        "T": ("numeric", ["3 ± 0.1"]),
    }
    assert items["S"].stem == r"\(x^2\) ![](a-b.png)" and bytes(Image.objects.get(name="a-b.png").data) == picture()
    assert items["W"].attributes == {"category": ["Maths"], "tags": ["t"]} and "now earn none: C" in load.notes


def test_a_writer_previews_and_imports_a_package(db):
    package = b"".join(qti.package(pool := sample_pool(), "qti30"))
    bank = type(pool.bank).objects.create(name="again", scale=1.702)
    page = Page(client_in(WRITERS, "writer"), "/admin/itembank/bank/import/")
    preview = page.post({"bank": "again", "file": SimpleUploadedFile("items.zip", package)})
    assert "8 new" in preview.text and "2 new images" in preview.text and not bank.items.exists()
    assert "8 items created" in preview.submit({"import": "1"}).messages and bank.images.count() == 2


def test_the_published_files(load, test_data):
    folder = test_data / "questions"
    items = load(folder / "qti21.zip", scale=None)
    assert {code: item.kind for code, item in items.items()} == dict(
        zip([f"VE-IP-0{n}" for n in range(1, 6)], ["single", "single", "multiple", "short", "open"], strict=True)
    )
    assert (
        items["VE-IP-05"].stem.count("![") == Image.objects.count() == 3
        and "apip_VE_IP_02.svg is left out" in load.notes
    )
    assert (items["VE-IP-02"].options[3], items["VE-IP-02"].key) == (r"\(\frac{1}{3}\)", ["D"])
    (item,) = load(folder / "qti30.zip", bank="three", scale=None).values()
    assert item.key == ["A"] and "(sign.png)" in item.stem
    stems = {
        code: item.stem for code, item in load(folder / "mathematik2scales.xml", bank="moodle", scale=None).items()
    }
    items = load(folder / "mathematik2scales.csv", "--map", "id=label", "attribute=model", bank="moodle", scale=1)
    assert len(stems) == 3 and {code: item.stem for code, item in items.items() if item.model} == stems
    assert all("itembank-fault" not in render(stem) for stem in stems.values()) and Item.objects.count() == 9
