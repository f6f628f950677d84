"""The editor's buttons and its guard on unsaved text, and where Chromium draws what language tests need."""

import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser.test_coordinator import press

pytestmark = [pytest.mark.browser, pytest.mark.process]

ITEM = """
    from tests.factories import make_bank, make_pool
    bank = make_bank(name, items=2)
    bank.items.filter(code="I001").update(**values)
    result = bank.items.get(code="I001").pk, make_pool(bank, [[0, 1]], name=name).pk
"""
# How far right and down the first letter of `other` lies from that of `one`, within `root`.
OFFSET = """(root, [one, other]) => {
    const box = (text) => {
        const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT), range = new Range();
        while (!walker.nextNode().data.includes(text));
        const at = walker.currentNode.data.indexOf(text);
        range.setStart(walker.currentNode, at), range.setEnd(walker.currentNode, at + 1);
        return range.getBoundingClientRect();
    };
    return [box(other).x - box(one).x, box(other).bottom - box(one).bottom];
}"""
ARABIC = {"stem": "ما هو العدد الأصغر من -4 في [السطر]{.underline}؟", "options": ["+7", "−9", "[漢]{.ruby か}"]}


def test_each_button_marks_up_the_selection_and_undo_takes_it_back(site, page_for):
    page = page_for("reviewer")
    page.goto(f"/admin/itembank/item/{site.run(ITEM, name='Buttons', values={})[0]}/change/")
    option = page.get_by_label("Option B")
    tags = {"Bold": "strong", "Italic": "em", "Underline": "u", "Subscript": "sub", "Superscript": "sup"}
    for name, tag in (tags | {"Formula": "math"}).items():
        option.fill("a x b")
        option.evaluate("box => box.setSelectionRange(1, 4)")
        press(page, name)
        expect(page.locator(f"#preview .itembank-option {tag}")).to_have_text("x")
    page.keyboard.press("ControlOrMeta+z")
    expect(option).to_have_value("a x b")
    option.fill("漢字")
    option.select_text()
    press(page, "Ruby")
    page.keyboard.insert_text("かんじ")
    expect(page.locator("#preview rt")).to_have_text("かんじ")
    page.get_by_label("Question (stem)").press("End")
    press(page, "Table")
    expect(page.locator("#preview th")).to_have_text(["x", "y"])


def test_an_open_page_still_saves_after_a_new_login_in_another_tab(site, page_for):
    page = page_for("reviewer")
    page.goto(f"/admin/itembank/item/{site.run(ITEM, name='New login', values={})[0]}/change/")
    # A login does the same to this cookie.
    page.context.add_cookies([{"name": "csrftoken", "value": "n" * 32, "url": site.url}])
    page.get_by_label("Question (stem)").fill("Typed afterwards")
    expect(page.locator("#preview")).to_contain_text("Typed afterwards")
    press(page, "Save")
    expect(page.locator(".messagelist")).to_contain_text("changed successfully")


def test_save_stays_in_reach_and_unsaved_text_is_not_lost_without_a_question(site, page_for):
    page, questions = page_for("reviewer", viewport={"width": 1100, "height": 600}), []
    page.on("dialog", lambda dialog: (questions.append(dialog.type), dialog.dismiss()))
    page.goto(address := f"/admin/itembank/item/{site.run(ITEM, name='Not saved yet', values={})[0]}/change/")
    for label in ("Id", "Enemies"):
        page.get_by_label(label, exact=True).click()
        expect(page.get_by_role("button", name="Save", exact=True)).to_be_in_viewport(ratio=1)
    page.goto(address)
    assert not questions

    def try_to_leave():
        with page.expect_event("dialog"):
            page.get_by_role("link", name="Home").click(no_wait_after=True)
        expect(page.get_by_label("Question (stem)")).to_have_value("Half a $\\frac{1$ thought")

    page.get_by_label("Question (stem)").fill("Half a $\\frac{1$ thought")
    expect(page.get_by_text("Unsaved", exact=True).last).to_be_visible()
    try_to_leave()
    press(page, "Save")
    expect(page.locator(".errornote")).to_be_visible()
    try_to_leave()
    page.get_by_label("Question (stem)").fill("A whole thought")
    press(page, "Save")
    expect(page.locator(".messagelist")).to_contain_text("changed successfully")
    assert questions == ["beforeunload"] * 2


def assert_drawn_rightly(root):
    for sign, digit in ("-4", "+7", "−9"):
        assert root.evaluate(OFFSET, [sign, digit])[0] > 0, sign
    assert root.evaluate(OFFSET, ["ما", "-"])[0] < 0
    assert root.evaluate(OFFSET, ["漢", "か"])[1] < -5
    expect(root.get_by_text("السطر", exact=True)).to_have_css("text-decoration-line", "underline")


def test_signs_ruby_and_underline_are_drawn_rightly_in_the_preview_print_the_api_and_qti(site, page_for, tmp_path):
    item, pool = site.run(ITEM, name="Arabic", values=ARABIC)
    page = page_for("coordinator", bypass_csp=True)
    page.goto(f"/admin/itembank/item/{item}/change/")
    assert_drawn_rightly(page.locator("#preview .itembank-question"))
    page.goto(f"/admin/itembank/pool/{pool}/forms/1/print/")
    assert_drawn_rightly(page.locator(".itembank-question").first)

    content = page.request.get(f"/api/v1/pools/{pool}/forms/1/").json()["items"][0]["content"]
    parts = "".join(f"<div>{part['html']}</div>" for part in (content["stem"], *content["options"]))
    page.set_content(f'<main dir="{content["direction"]}">{parts}</main>')
    assert content["direction"] == "rtl"
    assert_drawn_rightly(page.locator("main"))

    for version in ("qti21", "qti30"):
        site.manage("export_pool", "Arabic", "--format", version, "--output", tmp_path / "package.zip")
        package = zipfile.ZipFile(tmp_path / "package.zip")
        document = package.read(f"items/{item}.xml").decode()
        assert 'href="../styles/itembank.css"' in document
        page.set_content(f"<style>{package.read('styles/itembank.css').decode()}</style><main>{document}</main>")
        assert_drawn_rightly(page.locator("main"))
