import pytest
from django.template.loader import render_to_string
from lxml import html

from itembank.pools.printing import FORM_TEMPLATE, KEY_TEMPLATE, print_context
from tests.itembank.qti.sample import sample_pool


@pytest.fixture
def form(db):
    return sample_pool().forms.get(number=1)


def printed(form, keys=False):
    return html.fromstring(render_to_string(KEY_TEMPLATE if keys else FORM_TEMPLATE, print_context(form, keys=keys)))


def test_a_form_prints_in_order_with_each_stimulus_once_and_no_key(form):
    page = printed(form)
    assert page.xpath("//*[@class='itembank-number']/text()") == [f"{number}." for number in range(1, 8)]
    assert len(page.find_class("itembank-stimulus")) == 1 and not page.find_class("itembank-notice")
    assert page.xpath("//*[@class='itembank-span']/text()") == ["For questions 1 to 2"]
    assert {source[:22] for source in page.xpath("//img/@src")} == {"data:image/png;base64,"}
    assert "Lisbon" not in page.text_content() and "Full marks" not in page.text_content()


def test_the_key_is_a_page_of_its_own(form):
    rows = [[" ".join(cell.text_content().split()) for cell in row] for row in printed(form, True).xpath("//tbody/tr")]
    assert rows[:4] == [
        ["1", "single", "B", "1"],
        ["2", "multiple", "A, C", "1"],
        ["3", "short", "Lisbon or Lisboa", "1"],
        ["4", "open", "Full marks for a proof.", "3"],
    ]


def test_a_form_that_must_not_be_handed_out_says_so(form):
    form.pool.bank.items.filter(code="short").update(stem="", content_reference="elsewhere")
    form.withdrawn = True
    withdrawn, incomplete = (notice.text_content() for notice in printed(form).find_class("itembank-notice"))
    assert "withdrawn" in withdrawn and incomplete.endswith(": short.")
