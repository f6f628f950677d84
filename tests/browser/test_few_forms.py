"""A testing office's day in Chromium: four forms, one item swapped, and paper to hand out."""

import io
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.test_coordinator import press

pytestmark = [pytest.mark.browser, pytest.mark.process]

BANK = """
    from itembank.site.demo.bank import simulate_bank

    result = simulate_bank(name=name).pk
"""


def printed(page, path):
    expect(page.locator(".itembank-running-head").first).to_be_visible()
    page.wait_for_load_state()
    return [sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf(path=path, format="A4"))).pages]


def test_from_three_answers_to_booklets_and_keys(site, page_for, tmp_path):
    page = page_for("coordinator")
    page.goto(f"/admin/assembly/blueprint/add/?bank={site.run(BANK, name='Office bank')}")
    expect(page.get_by_label("A few forms")).to_be_checked()
    page.get_by_label("How many forms?").fill("4")
    page.get_by_label("Is there a cut score?").fill("0.5")
    page.get_by_label("Items in a form").fill("20")
    page.get_by_label("Name", exact=True).fill("Office")
    press(page, "Continue")

    expect(page.get_by_label("At which abilities?")).to_have_value("0.5")
    press(page, "Add a rule")
    page.get_by_label("What should the rule do?").select_option("shuffle")
    press(page, "Save the rule")
    press(page, "Add a rule")
    page.get_by_label("Apply it separately").select_option("key")
    page.get_by_label("At most").fill("7")
    press(page, "Save the rule")
    press(page, "Generate forms")
    page.get_by_label("How long may the search take").fill("0.05")
    press(page, "Generate")
    expect(page.locator(".as-note.good")).to_contain_text(re.compile("4 verified forms.*least information"))

    press(page, "Open the pool")
    expect(page.locator(".as-card figure")).to_have_count(4)
    press(page, "Read it, or replace an item")
    before = page.locator("#as-items tbody th").all_inner_texts()
    page.get_by_role("link", name=f"Replace {before[2]}").click()
    substitute = page.locator("#as-item-1").inner_text()
    press(page, "Use this item")
    expect(page.locator(".messagelist")).to_contain_text("verified again")
    assert set(page.locator("#as-items tbody th").all_inner_texts()) == {*before, substitute} - {before[2]}

    page.locator(".breadcrumbs").get_by_role("link", name="Office").click()
    press(page, "Print pack")
    page.get_by_label("Title").fill("Prova de matemática e leitura")
    page.get_by_label("Instructions on the cover").fill("Você tem **90 minutos**.\n\n- Use caneta preta.\n- Não dobre.")
    page.get_by_text("Fixed wording").click()
    page.get_by_label("Form {number}").fill("Caderno {number}")
    press(page, "Reserve the forms for printing")
    press(page, "Booklets and answer sheets")
    expect(page.locator(".itembank-form-name")).to_have_text([f"Caderno {number}" for number in (1, 2, 3, 4)])
    expect(page.locator(".itembank-proof, .itembank-notice")).to_have_count(0)
    sheets = printed(page, tmp_path / "booklets.pdf")
    assert all(len(set(re.findall(r"Caderno \d", text))) == 1 for text in sheets)
    for number in (1, 2, 3, 4):
        cover, *booklet, answer_sheet = [text for text in sheets if f"Caderno {number}" in text]
        assert "Use caneta preta" in cover and "Answer sheet" in answer_sheet and len(booklet) >= 2
        assert [re.match(r"\d*", text)[0] for text in booklet] == [str(at + 1) for at in range(len(booklet))]
    page.go_back()
    press(page, "Keys and conversion tables")
    _overview, *keys = printed(page, tmp_path / "keys.pdf")
    assert all(len(set(re.findall(r"Caderno \d", text))) == 1 for text in keys)
    assert sum("Position" in text and "raw cut score" in text for text in keys) == 4
