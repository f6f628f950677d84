import posixpath
import re
from functools import cache

import pytest
from hypothesis import given
from lxml import etree
from qti_convert import downgrade_package_files, upgrade_package_files

from itembank import qti
from itembank.content.markup import convert
from itembank.errors import UserError
from itembank.exporting import export_pool
from itembank.models import Item, PoolItem
from itembank.pools.delivery.withdrawal import retire_items
from itembank.qti import archive
from itembank.qti.dialect import DIALECTS, identifier
from itembank.qti.items import item_document
from itembank.qti.source import source_of
from tests.itembank.admin.pages import picture
from tests.itembank.content.texts import FORMULAS, HOSTILE, markdown
from tests.itembank.qti.sample import files_of, sample_pool, unzipped

SCHEMAS = {
    "imsqti_v2p1": "qti21/qtiv2p1/imsqti_v2p1.xsd",
    "imscp_v1p1": "qti21/imscp_v1p1.xsd",
    "imsqti_usagedata_v2p1": "qti21/qtiv2p1/imsqti_usagedata_v2p1.xsd",
    "imsqtiasi_v3p0": "qti30/imsqti_asiv3p0p1_v1p0.xsd",
    "qti/qtiv3p0/imscp_v1p1": "qti30/imsqtiv3p0_imscpv1p2_v1p0.xsd",
    "imsqti_usagedata_v3p0": "qti30/imsqti_usagedatav3p0_v1p0.xsd",
}
versions = pytest.mark.parametrize("version", DIALECTS)


# Compiling the 3.0 schema takes seconds, and tests with a database run apart from the rest of their module.
@pytest.fixture(scope="session")
def validate(test_data):
    @cache
    def schema(namespace):
        return etree.XMLSchema(file=str(test_data / "qti-schemas" / SCHEMAS[namespace.partition("/xsd/")[2]]))

    return lambda root: schema(etree.QName(root).namespace).assertValid(root)


@pytest.fixture
def pool(db):
    return sample_pool()


def documents(files):
    encoded = {path: data.encode() if isinstance(data, str) else data for path, data in files.items()}
    return {path: etree.fromstring(data) for path, data in encoded.items() if path.endswith(".xml")}


def find(root, name):
    """By its name in 2.1, in a document of either version."""
    hyphenated = re.sub("[A-Z]", lambda capital: "-" + capital[0].lower(), name)
    return list(root.iter(f"{{*}}{name}", f"{{*}}qti-{hyphenated}"))


def resolve(path, href):
    return posixpath.normpath(posixpath.join(posixpath.dirname(path), href))


def forms_in(files):
    """Each test's items, by title, found through its references."""
    roots = documents(files)
    return {
        root.get("identifier"): [
            roots[resolve(path, ref.get("href"))].get("title") for ref in find(root, "assessmentItemRef")
        ]
        for path, root in roots.items()
        if find(root, "assessmentTest")
    }


def keys_in(files):
    items = [root for root in documents(files).values() if find(root, "assessmentItem")]
    return {root.get("title"): [value.text for key in find(root, "correctResponse") for value in key] for root in items}


def assert_whole(files):
    """What the schemas cannot check."""
    roots = documents(files)
    assert roots["imsmanifest.xml"].prefix is None
    resources = {one.get("identifier"): one for one in find(roots["imsmanifest.xml"], "resource")}
    assert {file.get("href") for file in find(roots["imsmanifest.xml"], "file")} == set(files) - {"imsmanifest.xml"}
    for name, resource in resources.items():
        path, root = resource.get("href"), roots[resource.get("href")]
        assert re.fullmatch(r"[a-zA-Z_][a-zA-Z0-9_.-]*", name) and root.get("identifier", name) == name
        references = find(root, "assessmentItemRef") + find(root, "assessmentStimulusRef")
        needs = [one.get("identifierref") for one in find(resource, "dependency")]
        assert [one.get("identifier") for one in references] == needs and len(set(needs)) == len(needs)
        for one in references:
            assert resources[one.get("identifier")].get("href") == resolve(path, one.get("href"))
        for one in find(root, "assessmentItemRef"):
            assert re.fullmatch("imsqti_item_xmlv(2p1|3p0)", resources[one.get("identifier")].get("type"))
        images = {resolve(path, image.get("src")) for image in find(root, "img")}
        assert images | {path} == {file.get("href") for file in find(resource, "file")}
        if choices := {choice.get("identifier") for choice in find(root, "simpleChoice")}:
            assert {value.text for key in find(root, "correctResponse") for value in key} <= choices
        assert {target.get("identifier") for target in find(root, "targetObject")} <= set(resources)


@versions
@pytest.mark.parametrize("keys", [True, False])
def test_every_document_is_valid_and_the_package_whole(pool, validate, version, keys):
    files = files_of(pool, version, keys=keys)
    for root in documents(files).values():
        validate(root)
    assert_whole(files)
    assert {data for path, data in files.items() if path.startswith("images/")} == {picture("red"), picture("blue")}


@versions
def test_the_manifest_names_its_version_and_forms_share_items(pool, version):
    files = unzipped(export_pool(pool, version))
    manifest, suffix = documents(files)["imsmanifest.xml"], {"qti21": "v2p1", "qti30": "v3p0"}[version]
    types = [resource.get("type") for resource in find(manifest, "resource")]
    assert (types.count(f"imsqti_test_xml{suffix}"), types.count(f"imsqti_item_xml{suffix}")) == (2, 8)
    assert version == "qti21" or [part.text for part in find(manifest, "metadata")[0]] == ["QTI Package", "3.0.0"]
    assert forms_in(files)["form-2"] == ["spare", "7 é/<&", "whole", "partial", "open", "multiple", "single"]


def valid_with(validate, version, text):
    item = Item(kind="single", stem=text, options=[text, "x"], key=["A"])
    frozen = PoolItem(item=item, code="x")
    validate(etree.fromstring(item_document(DIALECTS[version], frozen, {"a.png": "a.png"}, keys=True).data))


@versions
def test_real_formulas_are_valid(validate, version):
    for formula in FORMULAS:
        assert not convert(f"${formula}$", {}.get).faults
        valid_with(validate, version, f"${formula}$\n\n$${formula}$$")


@versions
@given(text=markdown)
def test_any_text_without_faults_is_valid(validate, version, text):
    if not any(convert(text, {"a.png": "a"}.get, option=option).faults for option in (True, False)):
        valid_with(validate, version, text)


@versions
def test_hostile_names_and_answers_stay_text(pool, validate, version):
    pool.bank.items.filter(code="short").update(key=HOSTILE)
    pool.bank.stimuli.update(title=HOSTILE[-1], code=HOSTILE[-1])
    pool.name = HOSTILE[-1]
    for root in documents(files_of(pool, version)).values():
        validate(root)
        assert not find(root, "script")


@versions
def test_usage_data_holds_the_frozen_parameters(pool, version):
    pool.bank.items.filter(code="single").update(b=3)
    found = {}
    for one in find(documents(files_of(pool, version))["usage-data.xml"], "ordinaryStatistic"):
        found.setdefault(one[0].get("identifier"), {})[one.get("name")] = one[1].text
    scale = {"Scale-Constant": "1.702"}
    assert found["item-single"] == scale | {"Model": "3PL", "A-Param": "1.2", "B-Param": "-0.5", "C-Param": "0.2"}
    assert found["item-partial"] == scale | {"Model": "PCM", "A-Param": "1.0", "Step-1": "-1", "Step-2": "1"}


@versions
def test_documents_have_what_tao_needs(pool, version):
    roots = documents(files_of(pool, version))
    for root in (root for path, root in roots.items() if path.startswith(("items/", "tests/", "stimuli/"))):
        namespace, schema = root.get("{http://www.w3.org/2001/XMLSchema-instance}schemaLocation").split()
        assert namespace == etree.QName(root).namespace and schema.endswith(".xsd")
    short = next(root for root in roots.values() if find(root, "textEntryInteraction"))
    tests = find(short, "stringMatch")
    assert [test[1].text for test in tests] == [entry.values()[0] for entry in find(short, "mapEntry")] != []
    assert {test.get("caseSensitive", test.get("case-sensitive")) for test in tests} == {"false"}
    assert b'qti_2p0/glossaries/item_statistics"' in etree.tostring(roots["usage-data.xml"])


@versions
def test_without_keys_nothing_tells_an_answer(pool, version):
    tells = re.compile(rb"correct|Lisbo|Full marks|mapping")
    assert len(set(tells.findall(b"".join(files_of(pool, version).values())))) == 4
    assert not tells.search(b"".join(files_of(pool, version, keys=False).values()))
    sources = list(filter(None, map(source_of, files_of(pool, version, keys=False).values())))
    assert sources and not any({"key", "attributes"} & source.keys() for source in sources)


@pytest.mark.parametrize(
    ("version", "reader", "other"),
    [("qti21", upgrade_package_files, "qti30"), ("qti30", downgrade_package_files, "qti21")],
)
def test_an_independent_reader_converts_the_package(pool, validate, version, reader, other):
    converted, ours = reader(files_of(pool, version)).files, files_of(pool, other)
    assert forms_in(converted) == forms_in(ours) and keys_in(converted) == keys_in(ours)
    items = [root for root in documents(converted).values() if find(root, "assessmentItem")]
    for root in items:
        assert etree.QName(root).namespace == DIALECTS[other].namespace
        validate(root)
    assert sum("Look:" in "".join(root.itertext()) for root in items) == 2


@pytest.mark.database
@pytest.mark.parametrize(("options", "form"), [({"first": 1}, "form-1"), ({"numbers": [2]}, "form-2")])
def test_one_form_brings_only_its_own_items(pool, options, form):
    files = files_of(pool, "qti30", **options)
    assert_whole(files)
    assert list(forms_in(files)) == [form] and set(keys_in(files)) == set(forms_in(files)[form])


def test_withdrawn_forms_and_retired_items_stay_out(pool):
    retire_items(items=pool.bank.items.filter(code="short"))
    pool.refresh_from_db()
    for options in ({}, {"first": 1}):
        files = files_of(pool, "qti21", **options)
        assert list(forms_in(files)) == ["form-2"] and "short" not in keys_in(files)
    with pytest.raises(UserError, match="Form 1 is withdrawn"):
        qti.package(pool, "qti21", numbers=[1, 2])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"stem": "", "content_reference": "elsewhere"}, "1 item has none in the bank: single"),
        ({"key": ["D"]}, "Item single: The key names D"),
        ({"stem": "![x](gone.png)"}, "Item single: The bank has no image"),
        ({"kind": ""}, "Item single: Choose the kind"),
    ],
)
def test_what_could_not_be_delivered_is_refused_before_the_first_byte(pool, values, message):
    pool.bank.items.filter(code="single").update(**values)
    with pytest.raises(UserError, match=f"{message}.*csv, wide and jsonl"):
        export_pool(pool, "qti30")


def test_different_ids_get_different_identifiers():
    codes = ["a b", "a_b", "a/b", "é", "è", "x" * 50 + " 1", "x" * 50 + " 2"]
    assert len({identifier("item", code) for code in codes}) == len(codes)


def test_a_large_archive_takes_the_zip64_form(pool, monkeypatch):
    plain = files_of(pool, "qti30")
    monkeypatch.setattr(archive, "LARGEST_SIZE", 500)
    chunks = list(qti.package(pool, "qti30"))
    assert b"PK\6\6" in chunks[-1] and unzipped(chunks) == plain
