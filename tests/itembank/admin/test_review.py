"""An item's way through review, and the changes that wait for a reviewer, by every door."""

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile

from assembly.snapshot import Snapshot
from itembank.groups import WRITERS
from itembank.importing.files.opening import File
from itembank.importing.reading.reader import Options
from itembank.importing.saving import StalePlan
from itembank.importing.services import import_plan, plan_import
from itembank.models import Item, ProposedChange, Stimulus
from itembank.pools.content import shown_items
from itembank.pools.delivery.publishing import publish_pool, publishing_warnings
from tests.callers import make_image
from tests.factories import make_pool
from tests.itembank.admin.pages import ITEMS, Page, address, client_in

pytestmark = pytest.mark.database

QUESTION = {"stem": "Is $x^2$ even?", "options": ["Yes", "No"], "options-right": "0"}


def written(client, code="N1", decision="submit", **values):
    page = Page(client, ITEMS + "add/").submit({"code": code, "decision": decision, **QUESTION, **values})
    assert not page.errors
    return Item.objects.get(code=code)


def fresh(row):
    return type(row).objects.get(pk=row.pk)


def thread(row):
    return [(comment.author, comment.kind, comment.text) for comment in row.comments.order_by("pk")]


def home(client, section):
    return " ".join(Page(client, "/admin/").texts(f"//*[@id='as-{section}']"))


def buttons(page):
    return page.tree.xpath("//button[@name='decision']/@value")


def test_an_item_is_returned_with_a_reason_mended_and_approved_and_the_reviewer_goes_on(bank, writer, reviewer):
    first, second = written(writer, comment="For the spring."), written(writer, "N2")
    assert (first.status, first.author.username) == ("review", "writer")
    assert buttons(Page(writer, address(first))) == [] and "New items: 2" in home(reviewer, "queue")

    page = Page(reviewer, "", reviewer.get(ITEMS + "review/", follow=True))
    assert page.url == address(first) and "For the spring." in page.text
    assert "Say why" in page.submit(decision="return").errors and fresh(first).status == "review"
    page = page.submit(decision="return", comment="<b>B</b> is right too.")
    assert page.url == address(second) and fresh(first).status == "draft"
    page = page.submit(decision="approve", stem="Is $x^2$ ever odd?")
    assert page.url == "/admin/" and "Nothing is waiting" in page.messages
    assert (fresh(second).status, fresh(second).stem) == ("active", "Is $x^2$ ever odd?")

    assert "N1" in home(writer, "came-back") and "reviewer: <b>B</b> is right too." in home(writer, "came-back")
    assert not home(client_in(WRITERS, "other"), "came-back")
    assert Page(writer, ITEMS + "?writer=me&review=returned").codes == ["N1"]
    page = Page(writer, address(first))
    assert "B</b> is right too" in page.texts("//*[@id='itembank-returned']")[0]
    page.submit(decision="submit", options=["Yes", "Never"])
    assert not home(writer, "came-back")
    Page(reviewer, address(first)).submit(decision="approve")
    assert thread(first) == [
        ("writer", "submitted", "For the spring."),
        ("reviewer", "returned", "<b>B</b> is right too."),
        ("writer", "submitted", ""),
        ("reviewer", "approved", ""),
    ]


def test_a_writer_decides_nothing_and_nothing_is_approved_unseen(bank, writer, reviewer):
    stimulus = Stimulus.objects.create(bank=bank, code="S", text="Read this.")
    item = written(writer, stimulus=stimulus.pk)
    for decision in ("approve", "return", "anything"):
        assert "cannot take that step" in Page(writer, address(item)).submit(decision=decision, comment="Fine.").errors
    page = Page(reviewer, address(item))
    Page(writer, address(item)).submit(stem="Something else")
    assert "someone else changed" in page.submit(decision="approve").errors
    page = Page(reviewer, address(item))
    Page(writer, address(stimulus)).submit(text="Read that.")
    page = page.submit(decision="approve")
    assert "stimulus has changed" in page.errors and "Read that." in page.text and fresh(item).status == "review"
    assert not page.submit(decision="approve").errors and fresh(item).status == "active"


EDITS = [
    ({"stem": "Reworded"}, "stem", "Reworded"),
    ({"options": ["1", "2", "4"]}, "options", ["1", "2", "4"]),
    ({"options-right": "1"}, "key", ["B"]),
    ({"kind": "multiple"}, "kind", "multiple"),
    ({"content_reference": "shelf 4"}, "content_reference", "shelf 4"),
    ({"b": "2.5"}, "b", 2.5),
    ({"model": "", "a": "", "b": ""}, "model", ""),
]


@pytest.mark.parametrize(("edit", "name", "value"), EDITS)
def test_the_approved_version_stays_in_use_until_a_reviewer_accepts(bank, item, writer, reviewer, edit, name, value):
    pool = make_pool(bank, [[0, 1]])
    page = Page(writer, address(item)).submit({**edit, "attributes:topic": "shapes"})
    assert "waits for a reviewer" in page.messages
    assert (getattr(fresh(item), name), fresh(item).status) == (getattr(item, name), "active")
    assert fresh(item).attributes["topic"] == ["shapes"] and Snapshot.of_bank(bank).items[0].b == item.b
    publish_pool(pool=pool)
    assert shown_items(pool, 1, [item.pk])[item.pk].stem == item.stem and not fresh(pool).needs_recheck

    page = Page(reviewer, "", reviewer.get(ITEMS + "review/", follow=True))
    assert page.url == address(item) and page.texts("//*[@id='itembank-change']//tbody/tr")
    page.submit()
    assert getattr(fresh(item), name) == getattr(item, name)
    Page(reviewer, address(item)).submit(decision="approve")
    assert getattr(fresh(item), name) == value and not ProposedChange.objects.exists()
    latest = item.history.latest("history_id")
    assert (latest.history_user.username, latest.history_change_reason) == (
        "reviewer",
        "Accepted the change by writer.",
    )
    assert fresh(pool).needs_recheck == (name in ("b", "model"))


def test_a_change_is_built_on_returned_resent_and_discarded_without_touching_the_item(item, writer, reviewer):
    Page(writer, address(item)).submit(stem="First try")
    page = Page(client_in(WRITERS, "other"), address(item))
    assert page.values["stem"] == ["First try"]
    stale = Page(reviewer, address(item))
    page.submit(b="1.25")
    assert "someone else changed" in stale.submit(decision="approve").errors
    Page(reviewer, address(item)).submit(decision="return", comment="Too hard.")
    assert "Too hard." in home(page.client, "came-back") and "Nothing is waiting" in home(reviewer, "queue")

    # While it is with its writer, a reviewer can mend the approved version.
    page = Page(reviewer, address(item))
    assert page.values["stem"] == [item.stem] and buttons(page) == ["discard"]
    page.submit({"options-right": "1"})
    Page(writer, address(item)).submit({"attributes:topic": "shapes"})
    assert fresh(item).key == ["B"] and ProposedChange.objects.get().is_returned
    Page(writer, address(item)).submit(decision="submit", comment="I stand by it.")
    change = ProposedChange.objects.get()
    assert not change.is_returned and (change.values["stem"], change.values["b"]) == ("First try", 1.25)

    page = Page(writer, address(item)).submit(decision="discard")
    assert not ProposedChange.objects.exists() and page.values["stem"] == [item.stem] and "First try" in page.text
    assert (fresh(item).stem, fresh(item).b, fresh(item).key) == (item.stem, item.b, ["B"])
    Page(writer, address(item)).submit(stem="Second try")
    Page(writer, address(item)).submit(stem=item.stem)
    assert not ProposedChange.objects.exists() and thread(item)[-1] == ("writer", "discarded", "")


def test_reverting_and_moving_to_another_stimulus_wait_too(bank, item, writer, reviewer):
    Page(reviewer, address(item)).submit(stem="As the reviewer has it")
    assert fresh(item).stem == "As the reviewer has it"
    Page(writer, address(item, "history")).follow("//a[contains(@href, 'revert')]").submit()
    stimulus = Stimulus.objects.create(bank=bank, code="S", text="Read.")
    Page(writer, address(item)).submit(stimulus=stimulus.pk)
    assert (fresh(item).stem, fresh(item).stimulus) == ("As the reviewer has it", None)
    assert ProposedChange.objects.get().values == {"stem": item.stem, "stimulus_id": stimulus.pk}
    stimulus.delete()
    Page(reviewer, address(item)).submit(decision="approve")
    assert (fresh(item).stem, fresh(item).stimulus) == (item.stem, None)


def test_the_stimulus_of_an_active_item_is_held_back_as_well(bank, item, writer, reviewer):
    stimulus = Stimulus.objects.create(bank=bank, code="S", text="Read.")
    Page(writer, address(stimulus)).submit(text="Read this.")
    bank.items.filter(pk=item.pk).update(stimulus=stimulus)
    Page(writer, address(stimulus)).submit(text="Read that.", title="Tides")
    assert (fresh(stimulus).text, fresh(stimulus).title) == ("Read this.", "")
    page = Page(reviewer, "", reviewer.get(ITEMS + "review/", follow=True))
    page.submit(decision="return", comment="Why?")
    assert "Why?" in home(writer, "came-back")
    Page(writer, address(stimulus)).submit(decision="submit")
    Page(reviewer, address(stimulus)).submit(decision="approve")
    assert (fresh(stimulus).text, fresh(stimulus).title) == ("Read that.", "Tides")


def test_a_change_to_an_item_that_has_left_use_is_taken_in_by_saving(item, writer, reviewer):
    Page(writer, address(item)).submit(stem="Reworded")
    Page(reviewer, ITEMS).act("return_to_draft", [item])
    assert "Nothing is waiting" in home(reviewer, "queue") and fresh(item).stem == item.stem
    Page(writer, address(item)).submit(decision="submit")
    assert (fresh(item).stem, fresh(item).status) == ("Reworded", "review") and not ProposedChange.objects.exists()


FILE = b"""id,stem,b,topic,stimulus,stimulus_text
I001,Reworded,,shapes,,
I002,,1.5,,,
I003,,,,S,Read that.
I004,,,,T,New passage
N1,A new one,,,,
"""


def test_a_writers_import_waits_for_review_and_is_accepted_in_bulk_once_seen(bank, writer, reviewer):
    bank.items.filter(code="I003").update(
        stimulus=(stimulus := Stimulus.objects.create(bank=bank, code="S", text="Read."))
    )
    before = list(bank.items.order_by("pk").values("stem", "a", "b", "stimulus"))
    Page(writer, address(bank.items.get(code="I002"))).submit(stem="By hand")
    upload = {"bank": bank.name, "file": SimpleUploadedFile("items.csv", FILE)}
    preview = Page(writer, "/admin/itembank/bank/import/").submit(upload)
    assert "wholly different" in preview.text and "choose “Update the bank’s item”" in preview.text
    preview = preview.submit({"on_conflict": "update", "preview": "yes"})
    assert "4 for review" in preview.text
    assert "4 changes sent to review" in preview.submit({"import": "yes"}).messages
    assert list(bank.items.order_by("pk").values("stem", "a", "b", "stimulus"))[:6] == before
    assert fresh(stimulus).text == "Read." and bank.items.get(code="I001").attributes["topic"] == ["shapes"]
    assert bank.items.get(code="N1").author.username == "writer"

    listing = Page(reviewer, ITEMS + "?review=waiting")
    assert listing.codes == ["I001", "I002", "I004"] and listing.text.count("Change waiting") == 3
    question = listing.act("accept_changes", bank.items.all())
    assert "Reworded" in question.text and "1.5" in question.text
    Page(writer, address(bank.items.get(code="I001"))).submit(stem="Unseen")
    question = question.submit()
    assert "Nothing was done" in question.text and "Unseen" in question.text
    assert "3 changes are accepted" in question.submit().messages
    after = {item.code: item for item in bank.items.all()}
    assert (after["I001"].stem, after["I002"].stem, after["I002"].b) == ("Unseen", "By hand", 1.5)
    assert (after["I002"].a, after["I004"].stimulus.code) == (before[1]["a"], "T")
    assert after["I002"].history.latest("history_id").history_change_reason == "Accepted the change by writer."
    assert "accept_changes" not in Page(writer, ITEMS).tree.xpath("//option/@value")


def test_an_import_does_not_change_a_stimulus_that_came_into_use_since_its_preview(bank, writer):
    stimulus, user = Stimulus.objects.create(bank=bank, code="S", text="Read."), User.objects.get()
    plan = plan_import(File("a.csv", b"id,stimulus,stimulus_text\nN1,S,Read that.\n"), bank.name, Options(), user=user)
    bank.items.update(stimulus=stimulus)
    with pytest.raises(StalePlan):
        import_plan(plan=plan, source="a.csv", user=user)


def test_several_are_returned_with_one_reason(bank, item, writer, reviewer):
    new = written(writer)
    Page(writer, address(item)).submit(stem="Reworded")
    question = Page(reviewer, ITEMS).act("return_with_reason", bank.items.all())
    assert "2 items" in question.text and question.submit().errors
    question.submit(reason="Not this syllabus.")
    assert (fresh(new).status, fresh(item).status) == ("draft", "active")
    assert home(writer, "came-back").count("Not this syllabus.") == 2


@pytest.mark.parametrize("description", ["description", "", " ", "Image 2", "map.png", "…"])
def test_a_placeholder_description_passes_no_door_of_review(bank, item, writer, reviewer, description):
    make_image(bank, "map.png")
    image = f"![{description}](map.png)"
    draft = written(writer, decision="", stem=f"Where? {image}")
    assert "Describe the image" in Page(writer, address(draft)).submit(decision="submit").errors
    assert "Describe the image" in Page(reviewer, ITEMS).act("activate", [draft]).messages
    assert "Describe the image" in Page(writer, address(item)).submit(options=["1", image]).errors
    stimulus = Stimulus.objects.create(bank=bank, code="S", text=image)
    page = Page(writer, address(draft)).submit(decision="submit", stem="Where?", stimulus=stimulus.pk)
    assert "Describe the image" in page.errors and fresh(draft).status == "draft"
    ProposedChange.objects.create(item=item, values={"stem": image})
    assert "Describe the image" in Page(reviewer, address(item)).submit(decision="approve").errors
    assert "unfinished" in Page(reviewer, ITEMS).act("accept_changes", [item]).messages
    Page(writer, address(draft)).submit(decision="submit", stem="Where? ![A map of Peru](map.png)")
    assert fresh(draft).status == "review"


def test_the_list_has_the_author_and_the_last_change_and_shows_formulas(bank, writer, reviewer):
    item = written(writer, stem="A long lead. " * 8 + r"Is $\frac{1}{2} + \frac{1}{3}$ small? And more.")
    Page(reviewer, address(item)).submit(decision="approve")
    page = Page(reviewer, ITEMS + f"?writer={item.author_id}")
    assert page.codes == ["N1"] and page.texts("//td[@class='field-written_by']") == ["writer"]
    assert page.texts("//td[@class='field-last_change']/small") == ["reviewer"]
    assert len(page.tree.xpath("//td[@class='field-text']//mfrac")) == 2 and "frac" not in page.text
    assert Page(reviewer, ITEMS + "?o=7").codes and Page(reviewer, ITEMS + "?writer=x").codes == []


def test_publishing_warns_of_items_that_have_gone_back_to_their_writers(bank, item):
    pool = make_pool(bank, [[0, 1]])
    assert "gone back" not in " ".join(publishing_warnings(pool))
    bank.items.filter(code__in=["I001", "I005"]).update(status="draft")
    assert "1 item in its forms has gone back" in " ".join(publishing_warnings(pool))
