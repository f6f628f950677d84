"""A coordinator uploads a file that needs correcting."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.process]

FILE = "Item;Steepness;b;d;Topic\n007;1,25;-0,5;0,95;géométrie\n008;0,8;61;1;algèbre\n009;-1;0,2;1;algèbre\n"


def test_upload_correct_and_import(page_for, site):
    page = page_for("coordinator")
    page.goto("/admin/itembank/bank/import/")
    upload = {"name": "items.csv", "mimeType": "text/csv", "buffer": FILE.encode("cp1252")}
    page.get_by_label("File of items").set_input_files(upload)
    page.get_by_role("combobox", name="Bank").fill("uploaded")
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("alert")).to_contain_text("upper asymptote")

    page.get_by_label("Layout").select_option("catr")
    page.get_by_label("Read column Steepness as").select_option("a")
    page.get_by_label("Scale constant D").fill("1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Errors")).to_contain_text("must be above 0")
    expect(page.get_by_role("region", name="Warnings")).to_contain_text("b = 61")

    page.get_by_label("Skip invalid rows").check()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator(".messagelist")).to_contain_text("2 items created")
    items = site.run("result = list(Item.objects.filter(bank__name='uploaded').values_list('code', 'a', 'u'))")
    assert sorted(items) == [["007", 1.25, 0.95], ["008", 0.8, None]]
