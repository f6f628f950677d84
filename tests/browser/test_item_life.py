"""An item's life in Chromium: written, returned, approved, field-tested, calibrated, and scored in a later pool."""

import csv
import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.test_coordinator import open_blueprint, press
from tests.serving import fetch

pytestmark = [pytest.mark.browser, pytest.mark.process]

# The site is shared with other tests, which may have left work in the queue, and may or may not have made a bank.
NOTHING_WAITING = """
    ProposedChange.objects.all().delete()
    Item.objects.filter(status="review").update(status="draft")
    Bank.objects.create(name="Another")
"""


def generate_and_publish(site, page, name):
    """Returns a function that posts to the pool's routes."""
    press(page, "Generate forms")
    page.get_by_label("How many forms?").fill("30")
    page.get_by_text("Pool name, method and parameters").click()
    page.locator("#id_pool_name").fill(name)
    press(page, "Generate")
    press(page, "Open the pool")
    press(page, "Publish")
    page.locator("#content button.main").click()
    expect(page.locator(".messagelist")).to_contain_text("published")
    pool = re.search(r"/pool/(\d+)/", page.url)[1]
    secret = site.manage("create_token", name, "--pool", name).strip()
    headers = {"Authorization": f"Bearer {secret}", "Content-Type": "application/json"}
    return lambda path, body: json.loads(
        fetch(f"{site.url}/api/v1/pools/{pool}/{path}/", headers, json.dumps(body)).text
    )


def raw_score_for_one_answer(post, candidate, code):
    """The item as delivered, and the raw score of a candidate who gets only that one right."""
    items = post("assignments", {"candidate": candidate})["form"]["items"]
    scores = [int(item["code"] == code) for item in items]
    result = post("scores", {"records": [{"candidate": candidate, "scores": scores}]})["records"][0]
    return items[scores.index(1)], result["raw"]


def test_from_a_new_item_to_its_use_in_a_scored_form(site, page_for, tmp_path):
    site.run(NOTHING_WAITING)
    writer, reviewer = page_for("writer", username="ines"), page_for("reviewer", username="ravi")
    coordinator = page_for("coordinator")
    open_blueprint(site, coordinator, "Life")

    writer.reload()
    press(writer, "Write an item")
    press(writer, "Life")
    writer.get_by_label("Id", exact=True).fill("NEW1")
    stem = writer.get_by_label("Question (stem)")
    stem.fill("Which is not prime?")
    stem.evaluate("box => box.setSelectionRange(9, 13)")
    press(writer, "Underline")
    expect(writer.locator("#preview u")).to_have_text("not")
    for letter, text in zip("ABC", ["7", "9", "15"], strict=True):
        writer.get_by_label(f"Option {letter}").fill(text)
    writer.get_by_label("B is correct").check()
    writer.get_by_label("New attribute").fill("batch")
    writer.get_by_label("Its value").fill("2027")
    press(writer, "Send to review")
    expect(writer.locator(".messagelist")).to_contain_text("NEW1 is sent to review")

    reviewer.reload()
    press(reviewer, "Start reviewing")
    press(reviewer, "Return and continue")
    expect(reviewer.get_by_label("reason for returning")).to_be_focused()
    reviewer.keyboard.type("15 is not prime either.")
    press(reviewer, "Return and continue")
    expect(reviewer.locator("#as-queue")).to_contain_text("Nothing is waiting")

    writer.get_by_role("link", name="Home").click()
    expect(writer.locator("#as-came-back")).to_contain_text("ravi: 15 is not prime either.")
    press(writer, "NEW1")
    item_page = writer.url
    writer.get_by_label("Option C").fill("13")
    press(writer, "Send to review")
    expect(writer.locator(".messagelist")).to_contain_text("sent to review")
    reviewer.reload()
    press(reviewer, "Start reviewing")
    press(reviewer, "Approve and continue")
    expect(reviewer.locator(".messagelist")).to_contain_text("NEW1 is approved")

    # Second thoughts, which nobody has accepted, must not reach the field test.
    writer.goto(item_page)
    writer.get_by_label("Option A").fill("1")
    press(writer, "Save and continue editing")
    expect(writer.locator("#itembank-change")).to_contain_text("waiting for review")

    blueprint_page = coordinator.url
    coordinator.get_by_label("Pretest items in each form").fill("1")
    coordinator.get_by_label("Only pretest items where").fill('batch == "2027"')
    post = generate_and_publish(site, coordinator, "Life, spring")
    for candidate in ("a", "b", "c"):
        item, raw = raw_score_for_one_answer(post, candidate, "NEW1")
        assert (item["field_test"], raw, item["content"]["options"][0]["html"]) == (True, 0, "7")
    assert "<u>not</u>" in item["content"]["stem"]["html"]
    coordinator.get_by_role("link", name="Home").click()
    expect(coordinator.get_by_role("row", name="Life, spring").first).to_contain_text("Fewest deliveries: 3")

    # Its parameters come back as mirt writes them, and they too wait for a reviewer.
    press(writer, "Discard the change")
    expect(writer.locator("dl")).to_contain_text(re.compile("Delivered 3 times.*as a pretest item", re.DOTALL))
    with (file := tmp_path / "mirt.csv").open("w", newline="") as target:
        csv.writer(target).writerows([["", "a1", "d", "g", "u"], ["NEW1", 1.87, -0.374, 0, 1]])
    press(writer, "Life")
    press(writer, "Import a file")
    writer.get_by_label("File of items").set_input_files(file)
    writer.locator("#id_scale").fill("1")
    press(writer, "Preview")
    expect(writer.locator(".import-counts")).to_contain_text("1 for review")
    press(writer, "Import")
    expect(writer.locator(".messagelist")).to_contain_text("1 change sent to review")
    reviewer.goto("/admin/")
    press(reviewer, "Start reviewing")
    expect(reviewer.locator("#itembank-change")).to_contain_text("2PL")
    press(reviewer, "Accept and continue")
    expect(reviewer.locator(".messagelist")).to_contain_text("NEW1 is approved")

    coordinator.goto(blueprint_page)
    coordinator.get_by_label("Pretest items in each form").fill("0")
    press(coordinator, "Add a rule")
    coordinator.get_by_label("What should the rule do?").select_option("include")
    coordinator.get_by_label("Attribute", exact=True).first.select_option("batch")
    coordinator.get_by_label("2027").check()
    press(coordinator, "Save the rule")
    item, raw = raw_score_for_one_answer(generate_and_publish(site, coordinator, "Life, autumn"), "d", "NEW1")
    assert (item["field_test"], raw, item["a"], item["b"]) == (False, 1, pytest.approx(1.1), pytest.approx(0.2))
