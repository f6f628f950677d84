"""A coordinator's day in Chromium, against `serve` and its worker, with that role's permissions alone."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.factories import TOPICS
from tests.serving import ENDLESS_SECONDS, wait_until

pytestmark = [pytest.mark.browser, pytest.mark.process]

BLUEPRINT = """
    from tests.assembly.admin.helpers import make_blueprint
    from tests.factories import make_bank

    result = make_blueprint(make_bank(name, items=items), name, **changes).pk
"""


def press(page, name):
    content = page.locator("#content")
    content.get_by_role("button", name=name, exact=True).or_(
        content.get_by_role("link", name=name, exact=True)
    ).first.click()


def tab_to(page, target):
    element = target.element_handle()
    for _ in range(150):
        if element.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"The keyboard cannot reach {target}")


def open_blueprint(site, page, name, items=60, **changes):
    page.goto(f"/admin/assembly/blueprint/{site.run(BLUEPRINT, name=name, items=items, changes=changes)}/change/")


def test_from_an_uploaded_bank_to_a_published_pool_and_its_report(site, page_for, tmp_path):
    rng = np.random.default_rng(1)
    rows = [f"M{number},{rng.uniform(0.7, 1.5):.2f},{rng.normal():.2f},{TOPICS[number % 3]}" for number in range(150)]
    (file := tmp_path / "maths.csv").write_text("\n".join(["id,a,b,topic", *rows]))
    page = page_for("coordinator")

    press(page, "Import a bank")
    page.get_by_label("File of items").set_input_files(file)
    page.locator("#id_bank").fill("Day bank")
    page.locator("#id_scale").fill("1.7")
    press(page, "Preview")
    press(page, "Import")

    page.get_by_role("link", name="Home").click()
    expect(page.locator("[aria-current=step]")).to_contain_text("Day bank")
    press(page, "Write a blueprint")
    page.get_by_label("I will set the bounds").check()
    page.get_by_label("Name", exact=True).fill("Day")
    page.get_by_label("Items in a form").fill("12")
    page.get_by_label("Items that two forms may share").fill("5")
    press(page, "Continue")

    press(page, "Add a rule")
    page.get_by_label("Apply it separately").select_option("topic")
    page.get_by_label("At least").fill("3")
    press(page, "Save the rule")
    press(page, "Add a rule")
    page.get_by_label("Attribute", exact=True).select_option("topic")
    page.get_by_label("geometry").check()
    expect(page.locator("#as-matches")).to_have_text("Matches 50 of 150 items.")
    page.get_by_label("At least").fill("9")
    expect(page.locator("#as-sentence")).to_have_text("A form has at least 9 items where topic is geometry.")
    press(page, "Save the rule")

    # Nine of geometry and three of each other topic do not fit in twelve.
    press(page, "Check")
    expect(page.locator("#as-check")).to_contain_text("impossible")
    expect(page.locator("#as-check")).to_be_in_viewport()
    expect(page.locator("#rules tr", has_text="In conflict").locator("th")).to_have_text(
        ["each topic", "topic is geometry"]
    )
    press(page, "topic is geometry")
    expect(page.get_by_label("geometry")).to_be_checked()
    page.get_by_label("At least").fill("5")
    press(page, "Save the rule")

    press(page, "Suggest bounds")
    press(page, "Suggest")
    press(page, "Use these bounds")
    expect(page.locator("#as-check")).to_contain_text("Forms exist")

    press(page, "Generate forms")
    page.get_by_label("How many forms?").fill("200")
    press(page, "Generate")
    expect(page.locator(".as-note.good")).to_contain_text("200 verified forms")
    press(page, "Open the pool")
    expect(page.locator("#as-verification")).to_contain_text("all 19,900 pairs")
    press(page, "Verify again")
    expect(page.locator("#as-verification")).to_contain_text("Checked from the stored forms")

    press(page, "Publish")
    expect(page.get_by_role("heading", name="Publish “Day”?")).to_be_visible()
    press(page, "Publish")
    expect(page.locator(".as-badge").first).to_have_text("Published")

    press(page, "Export")
    with page.expect_download() as download:
        press(page, "Download")
    forms = [line.split(",")[1:] for line in download.value.path().read_text().splitlines()[1:]]
    assert len(forms) == 200
    assert min(sum(TOPICS[int(code[1:]) % 3] == "geometry" for code in form) for form in forms) >= 5
    press(page, "Go back")

    press(page, "Browse forms")
    press(page, "Form 2")
    expect(page.locator("#as-items tbody th")).to_have_text(forms[1])
    page.locator(".breadcrumbs").get_by_role("link", name="Day").click()

    press(page, "Report")
    expect(page.locator("#as-runs")).to_contain_text(site.run("result = str(Run.objects.get(pool_name='Day').seed)"))
    page.emulate_media(media="print", color_scheme="dark")
    expect(page.locator("#header")).to_be_hidden()
    expect(page.locator("body")).to_have_css("color", "rgb(0, 0, 0)")


def test_a_run_is_watched_stopped_and_kept_and_another_cancelled(site, page_for):
    page = page_for("coordinator")
    open_blueprint(site, page, "Watched", items=300, length=20, max_overlap=3, information=[])

    def start(button):
        """The bank does not hold the million forms at which such a run would end."""
        page.get_by_label(re.compile("How many")).fill("")
        page.get_by_label(re.compile("How long")).fill(str(ENDLESS_SECONDS // 60))
        press(page, button)
        expect(page.get_by_role("button", name="Stop and keep")).to_be_visible()

    press(page, "Generate forms")
    start("Generate")
    expect(page.get_by_role("img", name="Forms against time")).to_be_visible()
    expect(page.locator(".as-figures > div", has_text="Time left")).to_contain_text("hours")
    wait_until(lambda: site.run("result = Run.objects.get(pool_name='Watched').forms_found"))
    press(page, "Stop and keep")
    press(page, "Open the pool")
    count_forms = "result = list(Pool.objects.filter(name='Watched').values_list('form_count', flat=True))"
    [kept] = site.run(count_forms)
    assert kept > 0

    press(page, "Extend")
    start("Extend")
    press(page, "Cancel")
    press(page, "Yes, cancel the run")
    expect(page.get_by_text("This run was cancelled.")).to_be_visible()
    assert site.run(count_forms) == [kept]


def test_bounds_and_rules_are_edited_and_mended_by_keyboard_alone(site, page_for):
    page = page_for("coordinator")
    open_blueprint(site, page, "Keys")

    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    def enter(name):
        button = page.get_by_role("button", name=name, exact=True).first
        expect(button).to_be_visible()
        page.wait_for_load_state()
        tab_to(page, button)
        page.keyboard.press("Enter")

    enter("Remove")
    enter("Add a bound")
    keys("1", "Tab", "9", "0")
    expect(page.get_by_text("Unsaved", exact=True)).to_be_visible()
    enter("Add a rule")

    tab_to(page, attribute := page.get_by_label("Attribute", exact=True))
    # Typing its first letters would depend on the pause between them.
    keys(*["ArrowDown"] * attribute.locator("option").all_text_contents().index("topic"))
    assert attribute.input_value() == "topic"
    keys("Tab", "Tab", "Tab", "Space")
    expect(page.locator("#as-matches")).to_have_text("Matches 20 of 60 items.")
    tab_to(page, page.get_by_label("At most"))
    keys("3", "Enter")

    expect(page.locator("#rules")).to_contain_text("at most 3 items")
    enter("Check")
    expect(page.locator("#information")).to_contain_text("In conflict")
    enter("Apply")
    expect(page.locator("#as-check")).to_contain_text("Forms exist")
    stored = site.run("""
        blueprint = Blueprint.objects.get(name="Keys")
        result = [list(blueprint.bounds.values_list("theta", "min")), list(blueprint.rules.values_list("where", "max"))]
    """)
    [[theta, least]], rules = stored
    assert (theta, rules) == (1, [['topic == "algebra"', 3]])
    assert 0 < least < 90
