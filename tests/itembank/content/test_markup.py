import pytest
from hypothesis import given
from lxml import html

from itembank.content import formulas, image_names, render
from itembank.content.checking import text_faults
from itembank.content.markup import convert
from tests.itembank.content.texts import HOSTILE, markdown

TAGS = "div p br hr h1 h2 h3 h4 h5 h6 em strong code pre blockquote ul ol li span a img table thead tbody tr th td"


def shown(text, **options):
    return html.fragment_fromstring(render(text, {"a.png": "/a"}.get, **options), create_parent=True)


@pytest.mark.parametrize(
    "text",
    [
        "It costs $5, or $10 for two.",
        "Between US$ 3 and R$ 4",
        "Fill in ____ and ______.",
        "2*3*4 and a*b*c",
        "x_1 + x_2 < y > z & w",
        "What does <b>this</b> tag do?",
        "[a + b](c)",
        "[1]: a note",
        "- 3 + 5 = ?",
        "f[x](javascript:alert(1))",
    ],
)
def test_what_only_looks_like_markup_is_shown_as_typed(text):
    assert shown(text).text_content().strip() == text


@pytest.mark.parametrize("text", ["> 5", "- 3", "+ 2", "1. e4", "# of cats", "---", "1984."])
def test_an_option_keeps_its_sign(text):
    assert shown(text, option=True).text_content() == text


def test_markdown_formulas_tables_and_images():
    tree = shown(
        "**Solve** $x^2$\n\n$$\\frac{1}{2}$$\n\n|a|\n|-:|\n|1|\n\n![A *map*](a.png) [help](https://example.org)"
    )
    for xpath in ("p/strong", "p/math//msup", "div/math[@display='block']//mfrac", "table//td[@class='align-right']"):
        assert tree.xpath(xpath)
    assert tree.xpath("//img/@*") == ["/a", "A map"]
    assert tree.xpath("//a/@href") == ["https://example.org"]


@pytest.mark.parametrize(("text", "formula"), [("2$x$", "x"), ("$x$2", "x"), ("$5$ or $6$", "5"), ("$a<b$", "a<b")])
def test_a_formula_is_told_from_money(text, formula):
    found = [math.text_content() for math in shown(text).iter("math")]
    # Beside a digit, a dollar sign is money.
    assert found[:1] == ([] if "2" in text else [formula])


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (r"$\frac{1}$", "missing"),
        (r"$x^$", "missing"),
        (r"$\frac{1}{2$", "missing"),
        (r"$x}$", "missing"),
        (r"$\nonsense{x}$", r"\nonsense is not a known command"),
        (r"$\def\a{\a\a}\a$", "macro"),
        ("$" + "{" * 200 + "x" + "}" * 200 + "$", "nested"),
        ("$" + "x" * 6000 + "$", "longer"),
        ("![x](https://example.org/track.png)", "no image named"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_shown_is_a_fault(text, fault):
    assert fault in convert(text, {}.get).faults[0]
    assert shown(text).find_class("itembank-fault")


@pytest.mark.parametrize("formula", ["50% + 1", r"50\% + 1", r"\text{50%} + 1", r"\text{50\%} + 1"])
def test_a_percent_sign_hides_nothing(formula):
    assert shown(f"${formula}$").text_content().strip() == "50%+1"


def test_latexs_own_delimiters_are_formulas_too():
    found = shown(r"2\(x^2\) and \[ \frac{1}{2} \], but not \( alone").iter("math")
    assert [(math.get("display"), math.text_content()) for math in found] == [("inline", "x2"), ("block", "12")]
    assert text_faults(r"\(x^\)", ())


def test_image_names_come_from_parsing():
    assert image_names("![a](é%20.png) `![b](code.png)`", "![c](<two words.png>)") == {"é .png", "two words.png"}


def assert_inert(markup):
    allowed = {*TAGS.split(), *formulas.ELEMENTS}
    for element in html.fragment_fromstring(markup, create_parent=True).iter():
        assert element.tag in allowed
        assert not [name for name in element.attrib if name.startswith("on") or name == "style"]
        assert element.get("src", "/a") == "/a"
        assert element.get("href", "https:").lower().startswith(("http:", "https:", "mailto:"))


@pytest.mark.parametrize("text", HOSTILE)
def test_known_attacks_are_inert_even_before_the_sanitiser(text):
    assert_inert(convert(text, {"a.png": "/a"}.get).xhtml)


@given(markdown)
def test_no_text_becomes_script(text):
    assert_inert(convert(text, {"a.png": "/a"}.get).xhtml)
    assert_inert(render(text, {"a.png": "/a"}.get))
