"""Underline, indices, ruby, emphasis in East Asian text, and signs in text that runs from right to left."""

import pytest

from itembank.content.direction import item_direction
from itembank.content.from_html import Converter
from itembank.content.markup import render
from itembank.pools.printing import opening

MARKED = [
    ("the [odd **one**]{.underline} out", "the <u>odd <strong>one</strong></u> out"),
    ("H[2]{.sub}O and 1[st]{.sup}", "H<sub>2</sub>O and 1<sup>st</sup>"),
    ("[H[2]{.sub}O]{.underline}!", "<u>H<sub>2</sub>O</u>!"),
    ("[漢字]{.ruby かんじ}を", "<ruby>漢字<rp>(</rp><rt>かんじ</rt><rp>)</rp></ruby>を"),
    ("の**「読み」**として", "の<strong>「読み」</strong>として"),
    ("の*「読み」*として", "の<em>「読み」</em>として"),
    ("**選びなさい。**ただし", "<strong>選びなさい。</strong>ただし"),
    ("A**（甲）**B", "A<strong>（甲）</strong>B"),
    ("**(한국어)**는", "<strong>(한국어)</strong>는"),
    ("の**[語]{.underline}**と", "の<strong><u>語</u></strong>と"),
]


@pytest.mark.parametrize(("text", "html"), MARKED)
def test_markup_is_shown_and_comes_back_from_html(text, html):
    assert render(text, option=True) == html
    converter = Converter(str)
    assert converter.of_html(html) == text and not converter.losses


@pytest.mark.parametrize(
    "text",
    [
        "x^2+y^2, 10~20~30, ++i++",
        "「語」*は、「句」*も",
        "注*、を見よ*。",
        "[a]{.other} []{.sub} [a] {.sub} [a]{.ruby } [a]{u}",
        "Then -4 is less than +2.",
    ],
)
def test_text_that_only_looks_like_markup_is_left_alone(text):
    assert render(text, option=True) == text


def test_what_is_typed_inside_markup_stays_text():
    assert "<b>" not in render("[<b>]{.ruby <b>} [<b>]{.underline}")
    assert Converter(str).of_html("<u>a] b</u>") == "[a&#93; b]{.underline}"
    assert (
        Converter(str).of_html("<ruby><rb>漢</rb><rt>かん</rt>字<rt>じ</rt></ruby>") == "[漢]{.ruby かん}[字]{.ruby じ}"
    )


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("ما قيمة -4؟", "ما قيمة <-4>؟"),
        ("بين (-2.5) و **+7%**", "بين (<-2.5>) و <strong><+7%></strong>"),
        ("مقدار -۴ است", "مقدار <-۴> است"),
        ("حل -4x + 2", "حل \u200e-4x + 2"),
        ("نحو 10[-4]{.sup}", "نحو 10<sup>\u200e-4</sup>"),
        # A range, a Hebrew prefix, a difference, Arabic-Indic digits and a Latin run are right as they are.
        *((text, text) for text in ("من 3-4", "ב-4 ימים", "احسب 5 - 3", "قيمة -٤", "إذا x = -4")),
    ],
)
def test_a_sign_stays_with_its_number(text, shown):
    assert render(text, option=True).replace('<span dir="ltr">', "<").replace("</span>", ">") == shown


def test_an_option_follows_the_rest_of_its_item():
    assert render("-4", option=True) == "-4"
    assert render("-4", option=True, rtl=True) == '<span dir="ltr">-4</span>'
    assert item_direction("$x + y$ ما قيمة", ["-4"], "") == (True, "rtl")
    assert item_direction("Which word means book?", ["كتاب"], "") == (True, "ltr")
    assert item_direction("2 - 6 = ?", ["-4"], "اقرأ") == (True, "rtl")
    assert item_direction("2 - 6 = ?", ["-4"], "") == (False, "ltr")


def test_an_opening_cuts_no_markup_in_two():
    assert opening("Pick ![a](a.png) the [odd one]{.underline} out", 12) == "Pick the <u>odd one</u>…"
