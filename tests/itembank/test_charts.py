import re

from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

from itembank.charts import BOTTOM, LEFT, RIGHT, TOP, Area, Limits, Line, bar_chart, line_chart

AXES = {"x_label": "x", "y_label": "y"}


def table(chart):
    return [[cell.text_content() for cell in row] for row in html.fromstring(chart).iter("tr")]


def test_a_line_is_drawn_to_scale_in_any_language():
    with translation.override("de"):
        chart = line_chart("t", [Line("l", [0, 1, 2], [0, 8, 0])], **AXES)
    assert f'd="M{LEFT}.0 {BOTTOM}.0L{(LEFT + RIGHT) / 2} {TOP}.0L{RIGHT}.0 {BOTTOM}.0"' in chart


def test_every_chart_has_its_numbers_as_a_table():
    series = [Area("b", [0, 1], [1, 2], [3, 4000.4]), Limits("m", [0.5], [None], [2.5])]
    assert table(line_chart("t", series, **AXES)) == [
        ["x", "b: lowest", "b: highest"],
        ["0", "1", "3"],
        ["1", "2", "4,000"],
        ["x", "m: lowest", "m: highest"],
        ["0.5", "–", "2.5"],
    ]
    assert table(bar_chart("t", ["p", "q"], [1, None], **AXES)) == [["x", "y"], ["p", "1"], ["q", "–"]]


def test_labels_stay_text():
    evil = '"><script>'
    bars = bar_chart(evil, [evil], [1], x_label=evil, y_label=evil, levels={evil: 2})
    assert "<script" not in bars + line_chart(evil, [Line(evil, [0], [0]), Area(evil, [0], [0], [1])], **AXES)


@given(st.lists(st.tuples(st.floats() | st.none(), st.floats() | st.none()), max_size=6))
def test_any_numbers_give_a_drawable_chart(points):
    x, y = [point[0] for point in points], [point[1] for point in points]
    chart = line_chart("t", [Line("l", x, y), Area("b", x, y, x), Limits("m", x, y, x)], **AXES)
    assert not re.search(r"nan|inf", "".join(re.findall(r' d="(.*?)"', chart + bar_chart("t", x, y, **AXES))))
