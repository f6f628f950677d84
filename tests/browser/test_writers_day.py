"""A writer's day, with that role's permissions alone, and what a writer could do to a colleague's browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.itembank.admin.pages import picture
from tests.itembank.content.texts import HOSTILE

pytestmark = [pytest.mark.browser, pytest.mark.process]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.locator("#content").get_by_role("link", name=name, exact=True).first.click()


def act(page, code, action):
    page.get_by_role("row", name=code).get_by_role("checkbox").check()
    page.get_by_label("Action:").select_option(label=action)
    page.locator("button[name=index]").click()


def test_a_writers_day(site, page_for):
    site.run("from tests.factories import make_bank; make_bank('Geometry', items=9)")
    page = page_for("writer", username="wren")
    preview = page.locator("#preview")

    # The bank's page shows what there is, and the writer starts with a passage.
    page.goto("/admin/itembank/bank/")
    follow(page, "Geometry")
    expect(page.get_by_role("img", name="Information function")).to_be_visible()
    expect(page.get_by_role("row", name="geometry 3 0")).to_be_visible()
    bank = re.search(r"/bank/(\d+)/", page.url)[1]
    page.goto(f"/admin/itembank/stimulus/add/?bank={bank}")
    page.get_by_label("Id", exact=True).fill("GARDEN")
    page.get_by_label("Text", exact=True).fill("A garden is **square**.\n\n")
    with page.expect_file_chooser() as chooser:
        press(page, "Insert an image")
    chooser.value.set_files({"name": "garden plan.png", "mimeType": "image/png", "buffer": picture("green")})
    expect(page.get_by_label("Text", exact=True)).to_have_value(re.compile(r"\(garden-plan.png\)"))
    page.keyboard.type("A plan")
    expect(preview.get_by_alt_text("A plan")).to_have_js_property("naturalWidth", 40)
    press(page, "Save and continue editing")

    # An item on it. The preview follows the typing, and says what is wrong.
    follow(page, "Write an item on this stimulus")
    expect(page.get_by_label("Id", exact=True)).to_have_value("I010")
    page.get_by_label("Question (stem)").fill(r"Its area is $\frac{9}{4$. How long is a side?")
    expect(preview).to_contain_text("cannot be read")
    page.get_by_label("Question (stem)").fill(r"Its area is $\frac{9}{4}$. How long is a side?")
    expect(preview.locator("mfrac")).to_be_visible()
    press(page, "Add another option")
    for letter, text in zip("ABCDE", ["3", "2", "4.5", "9", "1.5"], strict=True):
        page.get_by_label(f"Option {letter}").fill(text)
    page.get_by_label("topic").fill("geometry")
    page.get_by_label("New attribute").fill("grade")
    page.get_by_label("Its value").fill("7 | 8")
    page.get_by_label("Enemies").fill("I002")
    expect(page.get_by_label("Accepted answers")).to_be_hidden()
    expect(page.get_by_label("Status").locator("option")).to_have_text(["Draft", "In review"])
    page.get_by_label("Status").select_option("review")
    press(page, "Save and continue editing")
    expect(page.locator(".errorlist").first).to_be_visible()
    expect(page.locator(".field-options")).to_contain_text("Mark the correct option")
    page.get_by_label("A is correct").check()
    page.get_by_label("E is correct").press("Space")
    expect(preview).to_contain_text("Key: E")
    page.get_by_label("Status").select_option("draft")
    press(page, "Save and continue editing")
    expect(page.locator(".messagelist")).to_contain_text("added successfully")

    # A colleague saves first. Neither edit is lost unseen.
    colleague = page_for("writer", username="cass", color_scheme="dark")
    colleague.goto(page.url)
    colleague.get_by_label("Option B").fill("2.25")
    press(colleague, "Save")
    expect(colleague.locator(".messagelist")).to_contain_text("changed successfully")
    page.get_by_label("Option D").fill("0.75")
    press(page, "Save")
    expect(page.locator(".itembank-warning").first).to_contain_text(re.compile(r"cass.*Option B\s*2\s*2.25", re.DOTALL))
    page.get_by_label("Or save my version").check()
    press(page, "Save and continue editing")

    # The colleague was right after all.
    follow(page, "History")
    page.locator(".itembank-version", has_text="cass").get_by_role("link", name="Revert").click()
    expect(preview).to_contain_text("2.25")
    press(page, "Save")

    # The writer finds the item and sends it to review; only a reviewer activates it.
    page.goto(f"/admin/itembank/item/?bank={bank}")
    page.get_by_text("By grade").click()
    follow(page, "8")
    expect(page.locator("#result_list tbody tr")).to_have_count(1)
    expect(page.get_by_label("Action:")).not_to_contain_text("Activate")
    act(page, "I010", "Send to review")
    expect(page.get_by_role("row", name="I010")).to_contain_text("In review")
    reviewer = page_for("reviewer")
    reviewer.goto(page.url)
    act(reviewer, "I010", "Activate")
    expect(reviewer.locator(".messagelist")).to_contain_text("Until these are calibrated")

    # After the field trial, it gets its parameters and its curves.
    follow(page, "I010")
    expect(page.get_by_label("Difficulty (b)")).to_be_hidden()
    page.get_by_label("Model").select_option("2PL")
    page.get_by_label("Discrimination (a)").fill("1.1")
    page.get_by_label("Difficulty (b)").fill("0.4")
    press(page, "Save and continue editing")
    reviewer.goto(page.url)
    press(reviewer, "Accept and continue")
    expect(reviewer.locator(".messagelist")).to_contain_text("I010 is approved")
    page.reload()
    expect(page.get_by_role("img", name="Item characteristic curve")).to_be_visible()
    saved = "result = Item.objects.values(*names).get(bank=bank, code='I010')"
    expected = {
        "status": "active",
        "options": ["3", "2.25", "4.5", "9", "1.5"],
        "key": ["E"],
        "attributes": {"topic": ["geometry"], "grade": ["7", "8"]},
        "stimulus__code": "GARDEN",
        "enemies__code": "I002",
        "b": 0.4,
    }
    assert site.run(saved, bank=bank, names=list(expected)) == expected


PLANT = """
    from tests.factories import make_bank, make_pool
    bank = make_bank(short, items=2)
    Bank.objects.filter(pk=bank.pk).update(description=text)
    shared = {"bank": bank, "code": short, "attributes": {short: [short, text]}}
    stimulus = Stimulus.objects.create(**shared, title=short, text=text)
    image = Image.objects.create(bank=bank, name=short, content_type="text/html", data=text.encode())
    item = Item.objects.create(**shared, stimulus=stimulus, model="1PL", b=0, status="active")
    item.stem, item.options, item.key, item.kind, item.content_reference = text, [text, short], [text], "", short
    item._change_reason = text
    item.save()
    item.enemies.add(bank.items.first())
    make_pool(bank, [[0, 2]], name=short)
    for owner in ({"item": item}, {"stimulus": stimulus}):
        Comment.objects.create(**owner, kind="returned", author=short, text=text, differences=[[short, text, text]])
    ProposedChange.objects.create(item=item, values={"stem": short + text}, is_returned=True)
    result = [
        f"item/?bank={bank.pk}", f"item/{item.pk}/change/", f"item/{item.pk}/history/", f"item/{item.pk}/retire/",
        f"item/{item.pk}/delete/", f"item/{bank.items.first().pk}/change/", f"stimulus/{stimulus.pk}/change/",
        "stimulus/", "image/", f"image/{image.pk}/change/", "bank/", f"bank/{bank.pk}/change/",
    ]
"""


def test_nothing_that_a_writer_types_runs_as_script(site, page_for):
    short = "'\"></textarea></title><img src=x id=planted onerror=alert(1)>"
    addresses = site.run(PLANT, short=short, text="\n\n".join([*HOSTILE, short]))
    # A host's site may have no content security policy.
    page, alerts = page_for("admin", bypass_csp=True), []
    page.on("dialog", lambda dialog: (alerts.append(page.url), dialog.dismiss()))
    for address in addresses:
        assert page.goto(f"/admin/itembank/{address}").ok
        expect(page.locator("body")).to_contain_text("id=planted")
        assert not page.locator("#planted, [onerror], [onload], [onmouseover], [href^=javascript]").count(), address
    page.goto(f"/admin/itembank/{addresses[1]}")
    page.get_by_label("Question (stem)").fill(f"Typed {short} $\\text{{{short}}}$")
    expect(page.locator("#preview")).to_contain_text(f"Typed {short}")
    assert not alerts and not page.locator("#planted").count()
