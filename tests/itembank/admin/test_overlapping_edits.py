"""Two people at one item, bank or list: nothing of either is lost, and nothing unseen is applied."""

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile

from itembank.groups import WRITERS
from itembank.models import AuditEntry, Bank, DeliveryToken, Image, Item, ProposedChange, Stimulus
from itembank.review.merging import merge
from tests.assembly.admin.helpers import make_blueprint
from tests.assembly.runs.helpers import command
from tests.callers import make_image, secret_for
from tests.factories import make_pool
from tests.itembank.admin.pages import ITEMS, Page, address, client_in
from tests.itembank.admin.test_review import fresh, home

pytestmark = pytest.mark.database


def imported(tmp_path, text):
    (file := tmp_path / "items.csv").write_text(text)
    command("import_bank", file, "--bank", "bank")


def answer(options, key):
    return {"kind": "single", "options": list(options), "key": [key]}


@pytest.mark.parametrize(
    ("current", "proposed", "merged"),
    [
        (answer("xyz", "B"), answer("xyZ", "A"), answer("xyZ", "B")),
        (answer("Xyz", "A"), answer("xyZ", "A"), answer("XyZ", "A")),
        (answer("xyZ", "A"), answer("xyz", "B"), answer("xyZ", "B")),
        (answer("xyz", "B"), answer("xYz", "B"), answer("xYz", "B")),
        (answer("xyz", "B"), answer("xYz", "A"), None),
        (answer("xyz", "B"), answer("xyz", "C"), None),
        (answer("xyz", "B"), answer("xzy", "A"), None),
        (answer("xyz", "B"), answer("xyzw", "A"), None),
        (answer("xy1", "A"), answer("xy2", "A"), None),
    ],
)
def test_answers_merge_only_while_each_letter_keeps_its_meaning(current, proposed, merged):
    values, conflicts = merge(answer("xyz", "A"), current, proposed)
    assert (None if conflicts else values) == merged


@pytest.mark.parametrize("in_bulk", [False, True])
def test_accepting_a_wording_keeps_a_key_that_was_corrected_meanwhile(item, writer, reviewer, tmp_path, in_bulk):
    Page(writer, address(item)).submit(options=["1", "2", "three"])
    imported(tmp_path, "id,key\nI001,B\n")
    if in_bulk:
        Page(reviewer, ITEMS).act("accept_changes", [item]).submit()
    else:
        Page(reviewer, address(item)).submit(decision="approve")
    assert (fresh(item).options, fresh(item).key) == (["1", "2", "three"], ["B"])


def test_a_conflict_outlasts_the_writers_next_save_and_goes_to_the_reviewer(item, writer, reviewer, tmp_path):
    Page(writer, address(item)).submit(options=["1", "3", "2"])
    imported(tmp_path, "id,key\nI001,B\n")
    Page(writer, address(item)).submit(stem="Again?", resolved="on")
    assert "in conflict" in Page(reviewer, ITEMS).act("accept_changes", [item]).messages
    page = Page(reviewer, address(item))
    assert "KeyAB" in page.texts("//*[@id='itembank-conflict']")[0]
    assert "conflicts" in page.submit(decision="approve").errors and fresh(item).key == ["B"]
    page.submit({"options-right": "2"}, decision="approve", resolved="on")
    assert (fresh(item).stem, fresh(item).options, fresh(item).key) == ("Again?", ["1", "3", "2"], ["C"])


def test_an_import_joins_a_waiting_change_part_by_part(item, writer):
    Page(writer, address(item)).submit(options=["1", "2", "three"])
    other, file = client_in(WRITERS, "other"), SimpleUploadedFile("keys.csv", b"id,key\nI001,B\n")
    preview = Page(other, "/admin/itembank/bank/import/").submit(file=file, bank="bank")
    assert "already have a change waiting: I001" in preview.text
    preview.submit({"import": "1"})
    change = ProposedChange.objects.get()
    assert change.values == answer(["1", "2", "three"], "B") and change.author_names == ["writer", "other"]


def test_neither_an_import_nor_a_revert_drops_another_writers_change(item, writer, reviewer):
    Page(reviewer, address(item)).submit(stem="Second?")
    Page(writer, address(item)).submit({"options-right": "1"})
    other, file = client_in(WRITERS, "other"), SimpleUploadedFile("a.csv", b"id,options,key,t\nI001,3|2|1,C,x\n")
    preview = Page(other, "/admin/itembank/bank/import/").submit(file=file, bank="bank")
    assert "another writer's waiting change: I001" in preview.text
    preview.submit({"import": "1"})
    revert = Page(other, f"{address(item)}?revert={item.history.earliest().history_id}")
    assert "Discard that first" in revert.submit().errors
    assert ProposedChange.objects.get().values == answer("123", "B") and fresh(item).attributes["t"] == ["x"]


def test_a_blueprint_and_a_packs_wording_survive_an_expired_login(bank, coordinator):
    (user := User.objects.get(username="coordinator")).set_password("secret")
    user.save()
    pool, blueprint = make_pool(bank, [[0, 1]]), make_blueprint(bank)
    pages = {f"/admin/assembly/blueprint/{blueprint.pk}/change/": "name", address(pool, "pack"): "title"}
    for url, field in pages.items():
        coordinator.force_login(user)
        page = Page(coordinator, url)
        values = dict(page.tree.xpath("//form[.//*[@name='writer']]")[0].form_values())
        coordinator.logout()
        back = page.post(values | {field: "Typed"}).post({"username": user, "password": "secret", "next": url})
        assert back.tree.xpath(f"//input[@name='{field}']/@value") == ["Typed"] and "not saved yet" in back.text
    assert fresh(blueprint).name == blueprint.name and not fresh(pool).wording


def test_a_change_that_a_reviewer_alters_goes_back_to_its_writer_and_names_both(item, writer, reviewer):
    Page(writer, address(item)).submit(stem="First?")
    stale = Page(writer, address(item))
    Page(reviewer, address(item)).submit(stem="Second?", decision="return", comment="Check my wording.")
    assert "Check my wording." in home(writer, "came-back") and not home(reviewer, "came-back")
    assert "Second?" in stale.submit(stem="Third?").texts("//div[contains(@class, 'itembank-warning')]")[0]
    Page(writer, address(item)).submit(decision="submit")
    Page(reviewer, address(item)).submit(decision="approve")
    assert item.history.latest().history_change_reason == "Accepted the change by writer, reviewer."


@pytest.mark.parametrize(("status", "edit"), [("active", {"code": "new"}), ("retired", {"stem": "New?"})])
def test_a_new_id_and_an_edit_of_a_retired_item_wait_for_review(item, writer, reviewer, status, edit):
    Item.objects.filter(pk=item.pk).update(status=status)
    Page(writer, address(item)).submit(edit)
    assert not Item.objects.filter(**edit).exists() and Page(reviewer, ITEMS + "?review=waiting").codes == ["I001"]
    Page(reviewer, address(item)).submit(decision="approve")
    assert Item.objects.get(**edit).status == status


def test_two_changes_cannot_take_one_id(bank, writer, reviewer):
    items = list(bank.items.order_by("pk")[:2])
    for item in items:
        Page(writer, address(item)).submit(code="same")
    Page(reviewer, ITEMS).act("accept_changes", items).submit()
    assert "is taken" in Page(reviewer, address(items[1])).submit(decision="approve").errors
    assert [fresh(item).code for item in items] == ["same", "I002"]


def test_what_only_a_waiting_change_uses_cannot_be_deleted_and_its_bank_can(item, writer, admin_client):
    image, stimulus = make_image(item.bank, "a.png"), Stimulus.objects.create(bank=item.bank, code="S", text="Read.")
    Page(writer, address(item)).submit(stem="![a circle](a.png)", stimulus=stimulus.pk, comment="Better.")
    for row in (image, stimulus):
        assert "I001" in Page(admin_client, address(row, "delete")).post({"post": "yes"}).text
    assert Image.objects.exists() and Stimulus.objects.exists()
    ProposedChange.objects.get().coauthors.add(User.objects.get(username="admin"))
    Page(admin_client, address(item.bank, "delete")).post({"post": "yes"})
    assert not Bank.objects.exists() and not ProposedChange.objects.exists()


def test_a_change_to_a_stimulus_is_in_the_lists_and_counts(item, writer, reviewer):
    stimulus = Stimulus.objects.create(bank=item.bank, code="S", text="Read.")
    Stimulus.objects.create(bank=item.bank, code="other")
    Item.objects.filter(pk=item.pk).update(stimulus=stimulus)
    Page(writer, address(stimulus)).submit(text="Read well.")
    assert "Waiting for review1" in home(writer, "own-work")
    listed = Page(reviewer, "/admin/").follow("//*[@id='as-queue']//a[contains(., 'stimuli')]")
    assert listed.codes == ["S"] and "Change waiting" in listed.text


def test_two_filters_outlast_a_search_and_a_save(bank, coordinator):
    page = Page(coordinator, ITEMS + "?attribute=topic&value=algebra&attribute=time&value=60")
    query = dict(page.tree.xpath("//form[@id='changelist-search']")[0].form_values()) | {"q": "What"}
    assert page.codes == Page(coordinator, "", coordinator.get(ITEMS, query)).codes == ["I004"]
    assert page.follow("//th[@class='field-code']/a").submit(_save="Save").codes == ["I004"]
    assert page.follow("//details[contains(summary, 'topic')]//a[. = 'All']").codes == ["I004"]


def test_a_bulk_action_takes_in_only_what_its_page_showed(bank, writer, coordinator):
    items = list(bank.items.filter(code__in=["I001", "I004"]))
    question = Page(coordinator, ITEMS + "?attribute=topic&value=algebra").act("retire", items, select_across=1)
    Page(coordinator, address(bank.items.get(code="I002"))).submit()
    bank.items.filter(code="I002").update(attributes={"topic": ["algebra"]})
    again = question.submit()
    assert "I001, I002, I004" in again.texts("//*[@id='as-stale']")[0] and not bank.items.filter(status="retired")

    bank.items.update(status="review")
    listed = Page(coordinator, ITEMS)
    Page(writer, address(items[0])).submit(stem="Unseen?")
    done = listed.act("activate", items, latest_version=listed.values["latest_version"])
    assert f"Not changed: {items[0]}" in done.messages
    assert [fresh(item).status for item in items] == ["review", "active"]


def test_a_stale_page_of_a_bank_or_token_shows_the_change_and_keeps_what_was_typed(bank, coordinator):
    secret_for(make_pool(bank, [[0, 1]]), sees_keys=True)
    token = DeliveryToken.objects.get()
    for row, change, shown in ((bank, {"scale": 1}, "1.71.0"), (token, {"sees_keys": False}, "YesNo")):
        page = Page(coordinator, address(row))
        type(row).objects.update(**change)
        again = page.submit(name="Typed")
        assert shown in again.texts("//*[@id='as-stale']")[0] and again.values["name"] == ["Typed"]
        assert type(row).objects.filter(name=row.name, **change).exists()


def test_deleting_a_token_is_logged(bank, admin_client):
    secret_for(make_pool(bank, [[0, 1]]))
    Page(admin_client, address(DeliveryToken.objects.get(), "delete")).post({"post": "yes"})
    assert AuditEntry.objects.get(action="delete_token", bank=bank).actor == "admin"


@pytest.mark.parametrize("is_new", [False, True])
def test_text_survives_an_expired_login_for_its_writer_alone(item, writer, is_new):
    User.objects.create_superuser("other", password="secret")
    (user := User.objects.get(username="writer")).set_password("secret")
    user.save()
    url = ITEMS + "add/" if is_new else address(item)
    for name in ("other", "writer"):
        writer.force_login(user)
        page = Page(writer, url)
        writer.logout()
        login = page.submit(stem="An hour of work")
        back = login.post({"username": name, "password": "secret", "next": url})
        assert ("An hour of work" in back.values["stem"]) == (name == "writer")
    assert not Item.objects.filter(stem="An hour of work").exists() and "not saved yet" in back.text
    back.submit()
    assert Item.objects.filter(stem="An hour of work").exists() if is_new else ProposedChange.objects.exists()


def test_the_preview_of_an_import_shows_where_a_long_text_changes(item, coordinator):
    Item.objects.filter(pk=item.pk).update(stem=(start := "Long words. " * 100) + "Is it red?")
    file = SimpleUploadedFile("items.csv", f"id,stem\nI001,{start}Is it blue?\n".encode())
    preview = Page(coordinator, "/admin/itembank/bank/import/").submit(file=file, bank="bank")
    assert "Is it red?" in preview.text and "Is it blue?" in preview.text
