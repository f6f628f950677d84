import pytest
from django.contrib.auth.models import Group
from django.core.files.uploadedfile import SimpleUploadedFile

from itembank import attributes
from itembank.models import Bank, Image, Item, Pool, Stimulus
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import Page, address, client_in, picture

IMAGES = "/admin/itembank/image/"


def upload(name="My map (1).PNG", data=None):
    return SimpleUploadedFile(name, data or picture())


def test_the_bank_page_shows_information_and_coverage(writer, bank):
    bank.items.update(a=1, b=0)
    bank.items.filter(code="I001").update(status="draft", attributes={"topic": ["algebra", "number"]})
    bank.items.filter(code="I002").update(status="retired")
    bank.items.filter(code="I003").update(attributes={})
    page = Page(writer, address(bank))
    # Four usable items, each D²a²/4.
    assert page.texts("//figure//tr[th='0']/td") == ["2.89"]
    assert page.texts("//div[h3='topic']//tbody/tr") == ["algebra 1 1", "geometry 1 0", "number 1 1", "Not set 1 0"]
    assert page.follow("//div[h3='topic']//a[.='number']").codes == ["I001", "I006"]


def test_a_large_banks_curve_is_an_estimate_and_says_so(writer, db, monkeypatch):
    monkeypatch.setattr(attributes, "SAMPLE", 20)
    bank = make_bank(items=100)
    bank.items.update(a=1, b=0)
    page = Page(writer, address(bank))
    assert page.texts("//figure//tr[th='0']/td") == ["72.25"] and "estimated from a sample" in page.text
    assert "algebra 34 0" in page.text


def test_a_measure_is_summed_up_by_its_range(writer, db):
    bank = make_bank(items=50)
    for words, item in enumerate(bank.items.all(), start=5):
        Item.objects.filter(pk=item.pk).update(attributes={"words": [str(words)]})
    assert "50 values, from 5 to 54" in Page(writer, address(bank)).text


def test_a_new_bank_needs_no_scale_constant_yet(coordinator):
    page = Page(coordinator, "/admin/itembank/bank/add/")
    assert "above 0" in page.submit(name="new", scale="0").errors
    assert "appears here once" in page.submit(name="new", _continue="1").text
    assert Bank.objects.get().scale is None


def test_changing_the_scale_constant_is_confirmed_and_marks_pools(coordinator, bank):
    make_pool(bank, [[0, 1]])
    page = Page(coordinator, address(bank))
    assert "needs its D" in page.submit(scale="").errors
    assert "Tick this" in page.submit(scale="1").errors
    assert "re-checking" in page.submit(scale="1", correcting="on").messages
    assert list(Pool.objects.values_list("scale", "needs_recheck", "bank__scale")) == [(1.7, True, 1)]


@pytest.mark.database
def test_deleting_a_bank_takes_all_that_it_holds_unless_it_has_a_pool(coordinator, bank, item):
    kept = make_bank("kept", items=2)
    make_pool(kept, [[0, 1]])
    item.stimulus = Stimulus.objects.create(bank=bank, code="S")
    item.save()
    item.enemies.add(bank.items.last())
    Image.objects.create(bank=bank, name="x", data=b"")
    assert "Pool: pool" in Page(coordinator, address(kept, "delete")).post({"post": "yes"}).text
    page = Page(coordinator, address(bank, "delete"))
    assert "Items: 6" in page.text
    page.post({"post": "yes"})
    assert (Bank.objects.get(), Item.objects.count(), Item.history.count(), Image.objects.count()) == (kept, 2, 0, 0)


def test_a_linked_bank_is_refreshed_from_its_page(settings, coordinator, writer):
    bank = Bank.objects.create(name="linked")
    settings.ITEMBANK = {"SOURCES": {"linked": {"model": "auth.Group", "fields": {"id": "name"}}}}
    plain = Bank.objects.create(name="plain")
    assert "not linked" in Page(coordinator, "/admin/itembank/bank/").act("refresh", [plain]).messages
    url = Page(coordinator, address(bank)).tree.xpath("//form[@id='refresh-form']/@action")[0]
    assert (writer.post(url).status_code, coordinator.get(url).status_code) == (403, 405)
    coordinator.post(url)
    assert bank.items.count() == Group.objects.count() > 0


def test_a_stimulus_has_the_same_guard_and_history_as_an_item(writer, reviewer, bank, item):
    Page(writer, "/admin/itembank/stimulus/add/").submit(code="S1", text="First")
    stimulus = bank.stimuli.get()
    mine = Page(writer, address(stimulus))
    assert mine.follow("//a[.='Write an item on this stimulus']").values["stimulus"] == [str(stimulus.pk)]
    Page(reviewer, address(stimulus)).submit(text="Second")
    assert "someone else" in mine.submit(text="Mine").errors
    Page(writer, address(stimulus, "history")).follow("//a[.='Revert to this version']").submit()
    assert bank.stimuli.get().text == "First"
    bank.items.filter(pk=item.pk).update(stimulus=stimulus)
    assert "no image named" in Page(writer, address(stimulus)).submit(text="![x](gone.png)").errors
    assert Page(writer, "/admin/itembank/stimulus/").texts("//td[@class='field-item_count']") == ["1"]


def test_an_image_is_uploaded_and_shown_only_to_those_who_may_see_items(writer, client, bank):
    page = Page(writer, IMAGES + "add/")
    assert "![description](My-map-1.PNG)" in page.submit(file=upload()).text
    assert "choose another name" in Page(writer, page.url).submit(file=upload()).errors
    url = address(Image.objects.get(), "file")
    response = writer.get(url)
    assert (response.content, response["Content-Type"]) == (picture(), "image/png")
    assert "no-store" in response["Cache-Control"]
    assert (client.get(url).status_code, client_in(None, "stranger").get(url).status_code) == (302, 403)


@pytest.mark.parametrize(
    "data", [b"<svg onload='alert(1)'/>", b"GIF89a<script>", picture()[:60], picture(format="BMP")]
)
def test_what_is_not_a_whole_picture_is_refused(writer, bank, data):
    assert "not a complete PNG" in Page(writer, IMAGES + "add/").submit(file=upload(data=data)).errors
    response = writer.post(IMAGES + "upload/", {"bank": bank.pk, "file": upload(data=data)})
    assert response.status_code == 400 and not Image.objects.exists()


def test_too_large_an_image_is_refused(settings, writer, bank):
    settings.ITEMBANK = {"MAX_IMAGE_BYTES": 50}
    assert "larger than" in Page(writer, IMAGES + "add/").submit(file=upload()).errors


def test_inserting_an_image_never_replaces_another(writer, bank):
    def insert(colour):
        return writer.post(IMAGES + "upload/", {"bank": bank.pk, "file": upload("a.png", picture(colour))}).json()

    assert [insert(colour)["markdown"] for colour in ("red", "blue", "red")] == [
        f"![description]({name}.png)" for name in ("a", "a-2", "a")
    ]
    assert client_in(None, "stranger").post(IMAGES + "upload/").status_code == 403


@pytest.mark.database
def test_an_image_in_use_stays(coordinator, bank, item):
    image = Image.objects.create(bank=bank, name="é.png", content_type="image/png", data=picture())
    bank.items.filter(pk=item.pk).update(options=["![x](é.png)", "none"])
    assert "seen this image in I001" in Page(coordinator, address(image)).submit(file=upload()).errors
    assert "item I001" in Page(coordinator, address(image, "delete")).post({"post": "yes"}).text
    bank.items.update(status="draft")
    Page(coordinator, address(image)).submit(file=upload(data=picture("blue", "JPEG")))
    assert Image.objects.get().content_type == "image/jpeg"


def test_coverage_says_when_it_leaves_a_value_out(writer, db):
    bank = make_bank(items=42)
    for item in bank.items.all():
        bank.items.filter(pk=item.pk).update(attributes={} if item.code == "I001" else {"author": [item.code]})
    assert "The most common of 41 values." in Page(writer, address(bank)).text


def test_the_download_is_offered_only_to_those_who_may_have_it(writer, reviewer, coordinator, bank):
    for client in (writer, reviewer):
        assert "Download as CSV" not in Page(client, address(bank)).text
        assert client.get(address(bank, "export")).status_code == 403
    assert "Download as CSV" in Page(coordinator, address(bank)).text
    for group in Group.objects.all():
        group.permissions.remove(*group.permissions.filter(codename="view_stimulus"))
    assert "Download as CSV" not in Page(coordinator, address(bank)).text
