"""Forms 1 and 5 hold I003, with its image and stimulus; forms 1 and 3 hold I001."""

import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assembly.pools import delete_pool
from itembank.models import AuditEntry, Image, ImageFile, Item, Pool, Stimulus
from itembank.pools.delivery.key_corrections import key_as_shown
from tests.assembly.runs.helpers import command
from tests.callers import FORMS, make_image
from tests.factories import make_pool
from tests.itembank.admin.pages import Page, address, picture

pytestmark = pytest.mark.database


def package(client, path):
    response = client.get(path)
    assert response.status_code == 200, response.content
    archive = zipfile.ZipFile(io.BytesIO(b"".join(response.streaming_content)))
    return {name: archive.read(name) for name in archive.namelist()}


def shown(exam, form):
    """All that a delivery system can fetch of a form."""
    texts = [item["content"]["stem"] for item in form["items"]] + [one["text"] for one in form["stimuli"]]
    images = {path: exam.token.get(path).content for text in texts for path in text["images"].values()}
    packages = [package(exam.token, f"{exam.at}/forms/{form['number']}/export/?format=qti{n}") for n in (21, 30)]
    return form["items"], form["stimuli"], images, packages


def content(form, code):
    return next(item["content"] for item in form["items"] if item["code"] == code)


def accept(client, exam, *, correct=False):
    page = Page(client, exam.page("edits"))
    ticked = ["accept", "correct"] if correct else ["accept"]
    return page.post({name: page.tree.xpath(f"//input[@name='{name}']/@value") for name in ticked})


def by_editor(exam, client, tmp_path):
    assert "until a coordinator accepts" in Page(client, address(exam.item)).submit(stem="Changed.").messages


def by_upload(exam, client, tmp_path):
    file = SimpleUploadedFile("keys.csv", b"id,key\nI001,B\nI003,C\n")
    preview = Page(client, "/admin/itembank/bank/import/").post({"bank": "bank", "file": file})
    assert "until a coordinator accepts" in preview.text
    assert "2 updated" in preview.submit({"import": "1"}).messages


def by_command(exam, client, tmp_path):
    (file := tmp_path / "items.csv").write_text("id,stem\nI003,Changed.\n")
    assert (
        "until a coordinator accepts the change: pool"
        in command("import_bank", file, "--bank", "bank", "--on-conflict=update")[1]
    )


def by_stimulus_editor(exam, client, tmp_path):
    Page(client, address(exam.stimulus)).submit(title="Waves", text="The tide falls.")


def by_plain_writes(exam, client, tmp_path):
    Image.objects.filter(name="plot.png").update(data=picture())
    Item.objects.update(options=["x", "y"], stimulus=None)
    Stimulus.objects.all().delete()
    Image.objects.filter(name="map.png").delete()


@pytest.mark.parametrize("edit", [by_editor, by_upload, by_command, by_stimulus_editor, by_plain_writes])
def test_an_edit_reaches_only_those_who_come_after_it_is_accepted(exam, coordinator, tmp_path, edit):
    before, unassigned = shown(exam, exam.form("ada")), exam.token.get(f"{exam.at}/forms/5/").json()
    printed = Page(coordinator, exam.page("forms/1/print")).text
    assert len(before[2]) == 2
    edit(exam, coordinator, tmp_path)
    assert shown(exam, exam.form("ada")) == before and exam.token.get(f"{exam.at}/forms/5/").json() == unassigned
    assert "not reached this pool" in Page(coordinator, exam.page("change")).text
    assert "not reached “pool”" in Page(coordinator, "/admin/").text

    page = accept(coordinator, exam)
    assert "get revision 2" in page.messages and "shows what the bank holds" in page.text
    assert shown(exam, exam.form("ada")) == before
    assert exam.token.get(f"{exam.at}/forms/1/").json() == exam.form("ada")
    assert Page(coordinator, exam.page("forms/1/print")).text.replace("Revision 1 ", "") == printed
    last = [exam.ask(name).json() for name in "bcde"][-1]
    assert (last["revision"], exam.ask("ada").json()["revision"]) == (2, 1)
    assert shown(exam, last["form"])[:2] != shown(exam, unassigned)[:2]
    assert content(last["form"], "I003")["stem"]["markdown"] == Item.objects.get(code="I003").stem


def test_the_page_shows_the_difference_and_who_is_affected(exam, coordinator):
    for name in ("ada", "bo", "cy"):
        exam.ask(name)
    Item.objects.filter(code="I001").update(stem="What is 0 + 2?", key=["B"])
    Item.objects.filter(code="I009").update(stem="<i>Unused</i>")
    page = Page(coordinator, exam.page("edits"))
    assert page.texts("//section[1]//del") == ["1", "A"] and page.texts("//section[1]//ins") == ["2", "B"]
    assert "Forms that hold it: 2. Attempts so far: 2." in page.text and "In no form yet" in page.text
    assert not page.tree.xpath("//i")
    assert page.follow("//a[.='Who has had it']").texts("//*[@class='field-candidate']") == ["cy", "ada"]


def test_only_what_was_seen_and_ticked_is_accepted(exam, coordinator):
    Item.objects.filter(code__in=["I001", "I002"]).update(stem="Changed.")
    page = Page(coordinator, exam.page("edits"))
    first, second = page.tree.xpath("//input[@name='accept']/@value")
    Item.objects.filter(code="I002").update(key=["C"])
    assert "nothing was accepted" in page.post({"accept": [first, second]}).messages
    assert "Nothing was ticked" in page.post({}).messages
    assert "1 edit was accepted" in page.post({"accept": first}).messages
    form = exam.form("ada")
    assert [content(form, code)["stem"]["markdown"] for code in ("I001", "I002")] == ["Changed.", "What is 1 + 1?"]


@pytest.mark.parametrize("fault", [{"key": ["F"]}, {"stem": ""}, {"stem": "![x](absent.png)"}])
def test_an_edit_that_breaks_an_item_cannot_be_accepted(exam, coordinator, fault):
    Item.objects.filter(code="I001").update(**fault)
    page = Page(coordinator, exam.page("edits"))
    assert "Fix this in the bank" in page.text and not page.tree.xpath("//input[@name='accept']")


def test_an_accepted_text_brings_its_new_image_and_a_replaced_image_has_a_new_path(exam, coordinator):
    old_path = content(exam.form("ada"), "I003")["stem"]["images"]["plot.png"]
    Image.objects.filter(name="plot.png").update(data=picture())
    Item.objects.filter(code="I006").update(stem="![new](unused.png) ![old](map.png)")
    accept(coordinator, exam)
    form = exam.token.get(f"{exam.at}/forms/5/").json()
    paths = [old_path, *(path for code in ("I003", "I006") for path in content(form, code)["stem"]["images"].values())]
    expected = [exam.image.data, picture(), exam.images["map.png"].data, exam.images["unused.png"].data]
    assert [exam.token.get(path).content for path in paths] == expected


def test_an_image_that_was_missing_can_be_accepted_later(exam, coordinator):
    exam.image.delete()
    exam.pool = make_pool(exam.bank, FORMS, name="second")
    command("publish_pool", "second")
    make_image(exam.bank, "plot.png")
    printed = exam.page("forms/1/print")
    assert "not ready to hand out" in Page(coordinator, printed).text
    accept(coordinator, exam)
    assert "not ready to hand out" not in Page(coordinator, printed).text


@pytest.mark.parametrize("at_once", [True, False])
def test_a_corrected_key_reaches_those_who_have_sat_and_is_logged(exam, coordinator, at_once):
    before = content(exam.form("ada"), "I001")
    # The right option is now "3", which they saw as C.
    Item.objects.filter(code="I001").update(options=["3", "2", "1"], stem="What is 0 + 3?")
    page = accept(coordinator, exam, correct=at_once)
    if not at_once:
        assert content(exam.form("ada"), "I001") == before and "from A to C. Attempts: 1." in page.text
        page = accept(coordinator, exam, correct=True)
    assert "corrected for 1 attempt" in page.messages and "earlier key" not in page.text
    assert content(exam.form("ada"), "I001") == before | {"key": ["C"], "original_key": ["A"]}
    item = package(exam.token, f"{exam.at}/forms/1/export/?format=qti21")[
        f"items/{Item.objects.get(code='I001').pk}.xml"
    ]
    assert b"<value>C</value>" in item and b"0 + 1" in item
    assert Page(coordinator, exam.page("forms/1/key")).texts("(//table)[1]//tr[2]/td[2]") == ["C"]
    assert content(exam.token.get(f"{exam.at}/forms/3/").json(), "I001")["key"] == ["A"]
    entry = AuditEntry.objects.get(action="correct_key")
    assert entry.actor == "coordinator" and "I001" in entry.detail and "['A'] → ['C']" in entry.detail


@pytest.mark.parametrize(
    ("new", "key"),
    [
        ({"key": ["B"]}, ["B"]),
        ({"options": ["z", "y", "x"], "key": ["A", "B"]}, ["B", "C"]),
        ({"options": ["x", "y", "new"], "key": ["C"]}, None),
        ({"kind": "short", "options": [], "key": ["x"]}, None),
    ],
)
def test_a_key_is_corrected_only_to_what_could_have_been_chosen(new, key):
    old = {"kind": "multiple", "options": ["x", "y", "z"], "key": ["A"]}
    assert key_as_shown(Item(**old), Item(**old | new)) == key


def test_a_sitting_on_a_withdrawn_or_reused_form_is_fetched_by_its_revision(exam, coordinator, staff):
    before = package(exam.token, (path := f"{exam.at}/forms/1/export/?format=qti30"))
    exam.ask("ada")
    Item.objects.update(stem="Changed.")
    accept(coordinator, exam)
    exam.token.post(f"{exam.at}/usage/", {"records": [{"candidate": "bo", "form": 1}]})
    staff.post(f"{exam.at}/forms/1/withdraw/")
    assert [one["revision"] for one in staff.get(f"{exam.at}/assignments/").json()["results"]] == [1, 2]
    assert exam.token.get(path).status_code == 410 and package(exam.token, f"{path}&revision=1") == before
    assert exam.token.get(f"{path}&revision=3").status_code == 404


def test_forms_that_went_out_offline_keep_their_revision(exam, coordinator, staff):
    reservation = exam.token.post(f"{exam.at}/reservations/", {"forms": 1}).json()["id"]
    before = package(exam.token, (path := f"{exam.at}/export/?format=qti21&reservation={reservation}"))
    Item.objects.update(stem="Changed.")
    accept(coordinator, exam)
    assert package(exam.token, path) == before
    records = [
        {"candidate": "a", "form": 1},
        {"candidate": "b", "form": 2},
        {"candidate": "c", "form": 3, "revision": 1},
    ]
    assert exam.token.post(f"{exam.at}/usage/", {"records": [{**records[0], "revision": 3}]}).status_code == 409
    exam.token.post(f"{exam.at}/usage/", {"records": records})
    assert [one["revision"] for one in staff.get(f"{exam.at}/assignments/").json()["results"]] == [1, 2, 1]


def test_a_key_is_corrected_on_reserved_forms_before_their_use_is_reported(exam, coordinator):
    exam.token.post(f"{exam.at}/reservations/", {"forms": 1})
    Item.objects.filter(code="I001").update(key=["B"])
    accept(coordinator, exam, correct=True)
    form = exam.token.get(f"{exam.at}/forms/1/").json()
    assert (form["revision"], content(form, "I001")["key"]) == (1, ["B"])


def test_publishing_again_accepts_nothing_and_says_so(exam, staff):
    staff.post(f"{exam.at}/retire/")
    Item.objects.filter(code="I001").update(key=["B"])
    assert "1 edit in the bank has not been accepted" in " ".join(staff.post(f"{exam.at}/publish/").json()["warnings"])
    assert content(exam.form("ada"), "I001")["key"] == ["A"]


def test_pools_share_their_images_bytes_and_the_last_to_go_takes_them(exam):
    second = make_pool(exam.bank, FORMS, name="second")
    command("publish_pool", "second")
    delete_pool(pool=exam.pool)
    assert ImageFile.objects.count() == 2
    delete_pool(pool=second)
    assert not ImageFile.objects.exists() and not Pool.objects.exists()
