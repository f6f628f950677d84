"""No text crashes a parser, or costs more than linear time. `ITEMBANK_TEST_MORE_SEEDS` adds longer texts."""

from contextlib import suppress
from html import escape

import pytest
from lxml import etree

from assembly.blueprints.files import read_toml
from assembly.blueprints.testdesign import length_in
from itembank import conditions
from itembank.admin.differences import marked
from itembank.content.checking import description_faults
from itembank.content.direction import direction_of
from itembank.content.effort import TooIntricate
from itembank.content.formulas import MAX_CHARACTERS, to_mathml
from itembank.content.from_html import Converter
from itembank.content.from_text import as_typed
from itembank.content.markup import convert, render
from itembank.exchange.html import html_of
from itembank.exporting.cells import csv_cell
from itembank.importing.cells import has_decimals, is_number, join_list, split_list
from itembank.importing.files.opening import File
from itembank.importing.files.tables import cell_text
from itembank.importing.names import family_of, name_key
from itembank.importing.planning.enemies import _role
from itembank.importing.planning.likeness import words_in
from itembank.importing.questions.moodle import _markdown_as_html
from itembank.importing.reading.markup_doubts import lost_signs
from itembank.importing.reading.reader import Options, Reading
from itembank.kinds import NUMERIC
from itembank.linking.html_text import MARKUP, WRAPPED, image_name
from itembank.pools.printing import opening
from itembank.responses import options
from itembank.responses.faults import Faults
from itembank.responses.layouts import read_responses
from tests.fuzzing import MORE_SEEDS, Shape, is_superlinear, shapes

SIGNS = [*" \n\t\\\"'`|,;:.-+=_*$#%&!?/<>()[]{}^~@01№aZא漢「」\u3000\u0301\u0316\uff9e", "  ", "\n\n", "\r"]
MARKDOWN = [*SIGNS, "$$", "**", "![", "](", "[a]", "]{.sub}", "]{.ruby ", r"\(", r"\)", r"\[", r"\]", "> ", "- ", "1. "]
MARKDOWN += ["# a\n", "```", "|-|-|\n", "a|b\n", "<http://a>", "(http://a)", "&amp;", "___", "2*3", "-1", "$a$"]
LATEX = [*"{}^_&'[]()|1a ", "\\\\", r"\begin{matrix}", r"\end{matrix}", r"\begin{array}{c|c}", r"\end{array}", "{a}"]
LATEX += [
    rf"\{name} "
    for name in [
        "frac",
        "sqrt",
        "left",
        "right",
        "middle",
        "over",
        "choose",
        "text",
        "mathbf",
        "not",
        "hline",
        "limits",
        "color",
    ]
]
LATEX += [
    rf"\{name}"
    for name in ["hspace{", "operatorname{", "substack{", "sideset", "genfrac", "bf", "big", "style{", "above", "mod"]
]
TAGS = [
    "p",
    "b",
    "i",
    "u",
    "sup",
    "a",
    "li",
    "ul",
    "ol",
    "table",
    "tr",
    "td",
    "pre",
    "code",
    "blockquote",
    "ruby",
    "rt",
    "h1",
    "math",
    "mi",
    "mrow",
    "mfrac",
    "mfenced",
    "mtable",
]
HTML = [*SIGNS, *(f"<{slash}{tag}>" for tag in TAGS for slash in ("", "/")), "<br>", "<img src=a alt=", "<!--", "&#1;"]
HTML += [
    r"\(",
    r"\[",
    "$$",
    "<b>a</b>",
    "<td>a",
    "<p style='display",
    "<a href=http://a>",
    "&nbsp;",
    "<p style='",
    "<p class='",
]
MATHML = [f"<{tag}>a</{tag}>" for tag in ("mi", "mn", "mo", "mtext", "mrow", "mtr", "mspace", "semantics")] + ["a", " "]
MATHML += [f"<{tag}><mi>a</mi><mo>_</mo></{tag}>" for tag in ("mfrac", "msub", "mover", "mroot", "mfenced", "mtable")]
CONDITION = [*SIGNS, "a == 1", " and ", " or ", "not ", "a in ", " %in% ", "c(", "1,", "1:2", "is.na(", "“", "<a"]
TABLE = [*SIGNS, "id,a,b\n", "id,stem,key,options\n", "id,b,topic\n", "x,1,", "1.00000", "_Cat1", "item ", "par", "/*"]
TABLE += ["candidate,item,score\n", "candidate,x,y\n", ";ENTRY MEASURE NAME\n", "ID,TYPE,WHAT,CONDITION,LB,UB\n"]
TOML = [*SIGNS, "length = 5\n", "[[rules]]\n", "where = '", "a.", "a = ", '"""', "information = [", "{theta=0,min=1},"]
PARSCALE_ITEM = "BLOCK       2I001" + "   1.00000" * 6 + "\n"


def markup(text):
    etree.fromstring(f"<div>{convert(text, str).xhtml}</div>")


def moodle_markdown(text):
    with suppress(TooIntricate):
        _markdown_as_html(text)


def item_file(text):
    Reading().read(File("items.csv", text.encode()), Options(scale=1))


def cell(text):
    # Their caches would hide the cost of a second call.
    name_key.cache_clear(), family_of.cache_clear()
    return split_list(join_list([cell_text(text)])), is_number(text), has_decimals([text]), _role(text), csv_cell(text)


# Each parser, what its texts are made of, and the length that a text may have.
PARSERS = {
    "markup": (markup, MARKDOWN, 200_000),
    "option": (lambda text: render(text, option=True, rtl=True), MARKDOWN, 200_000),
    "prose": (lambda text: (direction_of(f"א{text}"), opening(text, 80), description_faults(text)), MARKDOWN, 200_000),
    "cell markup": (lambda text: (lost_signs(text, option=False), as_typed(text), words_in([text])), MARKDOWN, 200_000),
    "exported html": (lambda text: html_of(text, str), MARKDOWN, 200_000),
    "moodle markdown": (moodle_markdown, [*MARKDOWN, "<p>", "<!--", "<a "], 200_000),
    "number": (
        lambda text: NUMERIC.faults([], NUMERIC.key_from([text])),
        [*SIGNS, "+-", " to ", "e9", ",000"],
        200_000,
    ),
    "formula": (lambda text: to_mathml(text, block=True), LATEX, MAX_CHARACTERS - 100),
    "html": (lambda text: Converter(str).of_html(text), HTML, 200_000),
    "mathml": (lambda text: Converter(str).of_html(f"<math>{text}</math>"), MATHML, 200_000),
    "linked": (lambda text: (WRAPPED.fullmatch(text), MARKUP.search(text), image_name(text)), HTML, 200_000),
    "condition": (conditions.check_limits, CONDITION, 99_000),
    "differences": (lambda text: marked(f"a{text}a", f"b{text[::2]}b"), SIGNS, 200_000),
    "cell": (cell, SIGNS, 200_000),
    "item file": (item_file, TABLE, 200_000),
    "response file": (
        lambda text: read_responses(text.encode(), {"x", "y"}, Faults(""), options.Reading(), bool, None),
        TABLE,
        200_000,
    ),
    "constraints": (lambda text: length_in(text.encode()), TABLE, 200_000),
    "blueprint": (lambda text: read_toml(text.encode()), TOML, 200_000),
}
# Each was quadratic, and shows it at that length.
FOUND = [
    ("markup", Shape("[a]{.ruby", " ", end="x"), 12_000),
    ("markup", Shape("", "$$a\n\n"), 8000),
    ("markup", Shape("", "> # a\nb\n"), 8000),
    ("prose", Shape("", r"\("), 12_000),
    ("prose", Shape("", r"\\["), 40_000),
    ("prose", Shape("", "]("), 40_000),
    ("html", Shape("", r"\\("), 12_000),
    ("cell markup", Shape("", r"\\("), 12_000),
    ("markup", Shape("a|b\n-|-\na|b|", r"\\("), 12_000),
    ("html", Shape("<p", " a№=1", ">x"), 200_000),
    ("item file", Shape("<assessmentItem", ' a№="1"', "/>"), 60_000),
    ("item file", Shape('<assessmentItem xmlns="', "u", '">', "<b/>", "</assessmentItem>"), 30_000),
    ("cell", Shape("", "\\", end="a"), 12_000),
    ("cell", Shape(".", "1", end="a"), 12_000),
    ("cell", Shape("a", "\u0301", "", "\u0316"), 24_000),
    ("item file", Shape(PARSCALE_ITEM, "1"), 12_000),
]


@pytest.mark.parametrize(("name", "shape", "length"), FOUND)
def test_texts_that_were_slow_take_linear_time(name, shape, length):
    assert not is_superlinear(PARSERS[name][0], shape, length)


@pytest.mark.parametrize("seed", range(1 + MORE_SEEDS))
@pytest.mark.parametrize("name", PARSERS)
def test_random_texts_crash_nothing_and_take_linear_time(name, seed):
    parse, pieces, longest = PARSERS[name]
    length = min(longest, 40_000 if seed else 3000)
    assert not [shape for shape in shapes(pieces, seed, 20) if is_superlinear(parse, shape, length)]


def test_the_fuzzer_tells_quadratic_from_linear():
    assert is_superlinear(lambda text: [sum(range(len(text))) for _ in text], Shape("", "a"), 2500)
    assert not is_superlinear(lambda text: [sum(range(1000)) for _ in text], Shape("", "a"), 2500)


def test_markup_that_is_too_intricate_is_shown_as_typed_and_is_a_fault():
    text = "|a" * 200 + "|\n" + "|-" * 200 + "|\n" + "<b>\n" * 200
    shown = convert(text, str)
    assert escape(text) in shown.xhtml and "fill in table rows" in shown.faults[0]


def test_an_html_table_is_not_filled_out_to_the_square_of_its_size():
    converter = Converter(str)
    assert converter.of_html("<table><tr>" + "<td>" * 100 + "<tr><td>" * 100) == ""
    assert "lack most of their cells" in str(converter.faults)


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{'  ' * (line % 9)}- a\n" for line in range(900)),
        ("> " * 4 + "a\n" + "b\n" * 20) * 20,
        "|a" * 20 + "|\n" + "|-" * 20 + "|\n" + ("|" * 21 + "\n") * 200,
        "a\n\n" * 2000,
    ],
    ids=["lists", "quotations", "empty cells", "paragraphs"],
)
def test_dense_markup_is_not_too_intricate(text):
    assert not convert(text, str).faults
