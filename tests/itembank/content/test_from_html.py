import lxml.html
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from itembank.content.formulas import FormulaError, to_mathml
from itembank.content.from_html import Converter
from itembank.content.from_mathml import to_latex
from itembank.content.markup import convert
from tests.itembank.content.texts import FORMULAS


def shown(markdown, option=False):
    markup = convert(markdown, str, option=option)
    assert not markup.faults
    return " ".join(lxml.html.fragment_fromstring(markup.xhtml, "div").text_content().split())


@pytest.mark.parametrize(
    ("html", "markdown"),
    [
        ("<p>One <b>two </b>three</p><p></p><div>four<br>five</div>", "One **two** three\n\nfour\nfive"),
        ("H<sub>2</sub>O, x<sup>-1</sup>, 2<sup>k</sup>", "H[2]{.sub}O, x[-1]{.sup}, 2[k]{.sup}"),
        (r"$5 and $6; \(a_1*b\) and $$c_2$$", r"\$5 and \$6; \(a_1*b\) and $$c_2$$"),
        ("<ol start=3><li>a</li><li>b<ul><li>c</li></ul></li></ol>", "3. a\n4. b\n   \n   * c"),
        ("<ol type=I><li>a</li><li>b</li></ol>", "I. a\nII. b"),
        (
            "<table><tr><th>x</th><th>2|y|</th></tr><tr><td>1</td></tr></table>",
            "| x | 2\\|y\\| |\n| --- | --- |\n| 1 |  |",
        ),
        ("<pre>if a &lt; b:\n  *c</pre>", "```\nif a < b:\n  *c\n```"),
        (
            '<img src="a b.png" alt="A [plot]"> <a href="https://example.org/a">it</a>',
            "![A plot](a%20b.png) [it](https://example.org/a)",
        ),
        ("<math><msup><mi>x</mi><mn>2</mn></msup></math>", r"\({x}^{2}\)"),
        ('2<i>x</i> a<b>"b]"</b>c', '2[x]{.italic} a["b&#93;"]{.bold}c'),
        ("The <u>&nbsp;&nbsp;&nbsp;</u> sat.", "The _____ sat."),
        ('The <span style="text-decoration: underline">   </span> sat.', "The _____ sat."),
        (r"$$x=1<br>+<span>2</span>$$", "$$x=1 +2$$"),
        ("<ol><li>a</li></ol><ol><li>b</li></ol>", "1. a\n\n1) b"),
        ("1. A sentence. Fill in _____.", r"1\. A sentence. Fill in _____."),
    ],
)
def test_html_becomes_markdown_with_nothing_lost(html, markdown):
    converter = Converter(str)
    assert converter.of_html(html) == markdown and not converter.losses and not converter.faults


@pytest.mark.parametrize(
    ("html", "loss", "fault"),
    [
        ('<p style="text-decoration: underline">The word</p>', "underlining", ""),
        ("<b><p>a</p><p>b</p></b>", "Bold", ""),
        (r"\(x<b>2</b>\)", "formula", ""),
        ('a<span style="display:none">key</span><script>x()</script>', "hidden", ""),
        ("<audio src=a.mp3></audio>", "", "audio"),
        ("<table><tr><td colspan=2>a</td></tr></table>", "", "merged"),
        ("<s>not</s>", "", "struck"),
        ("<math><mmultiscripts/></math>", "", "mmultiscripts"),
        ("<span>" * 150 + "a", "", "nested"),
        ("<div>" * 5000 + "a", "", "nested"),
    ],
)
def test_what_is_lost_is_reported(html, loss, fault):
    converter = Converter(str)
    assert "key" not in converter.of_html(html)
    assert loss in " ".join(converter.losses) and fault in " ".join(converter.faults)


@given(st.lists(st.text("ab1 .)*_`[]!<>&;#$|~=+-:/", min_size=1, max_size=8), min_size=1, max_size=3), st.booleans())
def test_plain_text_is_shown_as_it_was(lines, option):
    lines = [line.replace("$$", "$").replace("$$", "$") for line in lines]
    html = "<br>".join(line.replace("&", "&amp;").replace("<", "&lt;") for line in lines)
    assert shown(Converter(str).of_html(html), option) == " ".join(" ".join(lines).split())


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_formula_comes_back_from_mathml_with_the_same_signs(formula):
    def signs(mathml):
        return sorted("".join("".join(mathml.itertext()).split()))

    mathml = etree.fromstring(to_mathml(formula, block=False))
    try:
        latex = to_latex(mathml)
    except FormulaError as error:
        assert "menclose" in str(error)
    else:
        assert signs(etree.fromstring(to_mathml(latex, block=False))) == signs(mathml)
