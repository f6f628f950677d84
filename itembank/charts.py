"""Charts as inline SVG in the admin's colours, each with a table of its numbers as the text alternative."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.template.loader import render_to_string
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.text import Truncator
from django.utils.translation import gettext as _

__all__ = ["Area", "Limits", "Line", "Points", "bar_chart", "line_chart"]

# Lists or arrays. None and NaN are gaps.
Numbers = Any

WIDTH, HEIGHT = 520, 280
LEFT, RIGHT, TOP, BOTTOM = 68, 505, 12, 234
# Mid-tones that stand out on both themes. Dashes tell lines apart without colour.
COLOURS = ("var(--link-fg, #417893)", "#d9730d", "#2e9e5b", "#b565c9", "#d64550", "#8a8a8a")
DASHES = ("none", "7 3", "2 3", "9 3 2 3")
TABLE_ROWS = 25


@dataclass(frozen=True)
class Line:
    label: str
    x: Numbers
    y: Numbers


class Points(Line):
    """Drawn as dots, which no line joins."""


@dataclass(frozen=True)
class Area:
    """The shaded area between two curves."""

    label: str
    x: Numbers
    low: Numbers
    high: Numbers


@dataclass(frozen=True)
class Limits:
    """A bracket at each x; an end that is None is open."""

    label: str
    x: Numbers
    low: Numbers
    high: Numbers


Series = Line | Area | Limits


def line_chart(title: str, series: Sequence[Series], *, x_label: str, y_label: str) -> SafeString:
    series = [one for one in series if len(one.x)]
    across = _Axis((one.x for one in series), LEFT, RIGHT)
    up = _Axis([[0], *(values for one in series for _label, values in _columns(one))], BOTTOM, TOP, rounded=True)
    shapes, legend = [], []
    lines_drawn = 0
    for index, one in enumerate(series):
        colour = COLOURS[index % len(COLOURS)]
        if isinstance(one, Points):
            paint = _fill(colour, opacity="1")
            path, sample = "".join(map(_dot, across.place(one.x), up.place(one.y))), _dot(12, 6)
        elif isinstance(one, Line):
            paint = _stroke(colour, DASHES[lines_drawn % len(DASHES)])
            path, sample = _polyline(across.place(one.x), up.place(one.y)), "M0 6H24"
            lines_drawn += 1
        elif isinstance(one, Area):
            paint = _fill(colour, opacity="0.25")
            path, sample = _area(across.place(one.x), up.place(one.low), up.place(one.high)), "M0 1H24V11H0Z"
        else:
            paint = _stroke("var(--body-fg, #333)", "none")
            path, sample = (
                _brackets(across.place(one.x), up.place(one.low), up.place(one.high)),
                "M7 1h10M12 1v10M7 11h10",
            )
        shapes.append((path, paint))
        legend.append((one.label, sample, paint))
    tables = [_table(x_label, group) for group in _sharing_x(series)]
    return _figure(title, x_label, y_label, across.marks(), up.marks(), shapes, legend, tables)


def bar_chart(
    title: str,
    labels: Sequence[object],
    values: Numbers,
    *,
    x_label: str,
    y_label: str,
    levels: Mapping[str, float] | None = None,
    edges: Mapping[str, int] | None = None,
) -> SafeString:
    """One bar for each label. `levels` are labelled horizontal lines, such as a cap.

    `edges` are labelled vertical lines, each before the bar with that index, such as a cut score.
    """
    levels = levels or {}
    up = _Axis([[0], values, list(levels.values())], BOTTOM, TOP, rounded=True)
    step = (RIGHT - LEFT) / max(len(labels), 1)
    width = min(step * 0.8, 60) if step > 4 else step
    centres = LEFT + step * (np.arange(len(labels)) + 0.5)
    floor = up.place([0])[0]
    bars = "".join(
        f"M{centre - width / 2:.2f} {floor:.1f}V{top:.1f}h{width:.2f}V{floor:.1f}Z"
        for centre, top in zip(centres, up.place(values), strict=True)
        if math.isfinite(top)
    )
    shapes, legend = [(bars, _fill(COLOURS[0], opacity="0.85"))], []
    for index, (label, level) in enumerate(levels.items(), start=1):
        paint = _stroke(COLOURS[index % len(COLOURS)], DASHES[index % len(DASHES)])
        shapes.append((_polyline([LEFT, RIGHT], up.place([level, level])), paint))
        legend.append((f"{label}: {_number(level)}", "M0 6H24", paint))
    for index, (label, bar) in enumerate((edges or {}).items(), start=len(levels) + 1):
        paint = _stroke(COLOURS[index % len(COLOURS)], DASHES[index % len(DASHES)])
        shapes.append((_polyline([LEFT + step * bar] * 2, [BOTTOM, TOP]), paint))
        legend.append((label, "M0 6H24", paint))
    names = [Truncator(str(label)).chars(14) for label in labels]
    every = math.ceil((7 * max(map(len, names), default=0) + 10) / step)
    marks = [(f"{centre:.1f}", name) for centre, name in zip(centres, names, strict=True)][::every]
    rows = [(str(label), [_number(value)]) for label, value in zip(labels, _floats(values), strict=True)]
    return _figure(title, x_label, y_label, marks, up.marks(), shapes, legend, [([x_label, y_label], rows)])


class _Axis:
    """Maps values to pixels."""

    def __init__(self, data: Iterable[Numbers], start: int, end: int, *, rounded: bool = False) -> None:
        values = np.concatenate([[], *map(_floats, data)])
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
        if high - low <= 1e-9 * max(abs(low), 1):
            high = low + max(abs(low), 1)
        power = 10.0 ** math.floor(math.log10((high - low) / 8))
        self.step = next(power * factor for factor in (1, 2, 5, 10, 20) if (high - low) / (power * factor) <= 8)
        if rounded:
            low, high = math.floor(low / self.step) * self.step, math.ceil(high / self.step) * self.step
        self.low, self.high, self.start, self.end = low, high, start, end

    def place(self, values: Numbers) -> Numbers:
        return self.start + (_floats(values) - self.low) / (self.high - self.low) * (self.end - self.start)

    def marks(self) -> list[tuple[str, str]]:
        first, last = math.ceil(self.low / self.step - 1e-9), math.floor(self.high / self.step + 1e-9)
        ticks = [self.step * count for count in range(first, last + 1)]
        return [(f"{place:.1f}", _number(tick)) for place, tick in zip(self.place(ticks), ticks, strict=True)]


def _floats(values: Numbers) -> Numbers:
    numbers = np.array(values, dtype=np.float64)
    return np.where(np.abs(numbers) < 1e300, numbers, np.nan)


def _number(value: float) -> str:
    if not math.isfinite(value):
        return "–"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value + 0.0:.4g}"


def _stroke(colour: str, dashes: str) -> SafeString:
    return format_html(
        'fill="none" stroke="{}" stroke-width="2" stroke-linejoin="round" stroke-dasharray="{}"', colour, dashes
    )


def _fill(colour: str, *, opacity: str) -> SafeString:
    return format_html('fill="{}" fill-opacity="{}"', colour, opacity)


def _polyline(x: Numbers, y: Numbers) -> str:
    points = [f"{a:.1f} {b:.1f}" for a, b in zip(x, y, strict=True) if math.isfinite(a + b)]
    if len(points) == 1:
        return f"M{points[0]}m-2 0h4"
    return "M" + "L".join(points) if points else ""


def _dot(x: float, y: float) -> str:
    return f"M{x - 4:.1f} {y:.1f}a4 4 0 1 0 8 0a4 4 0 1 0 -8 0" if math.isfinite(x + y) else ""


def _area(x: Numbers, low: Numbers, high: Numbers) -> str:
    outline = _polyline([*x, *x[::-1]], [*low, *high[::-1]])
    return outline and outline + "Z"


def _brackets(x: Numbers, low: Numbers, high: Numbers) -> str:
    path = ""
    for place, bottom, top in zip(x, low, high, strict=True):
        ends = [end for end in (bottom, top) if math.isfinite(end + place)]
        if ends:
            # An open end is a short tail that points the way the value may go.
            start = bottom if math.isfinite(bottom) else min(top + 14, BOTTOM)
            stop = top if math.isfinite(top) else max(bottom - 14, 0)
            path += f"M{place:.1f} {start:.1f}V{stop:.1f}" + "".join(f"M{place - 5:.1f} {end:.1f}h10" for end in ends)
    return path


def _columns(series: Series) -> Iterator[tuple[str, Numbers]]:
    if isinstance(series, Line):
        yield series.label, series.y
    else:
        yield _("%(series)s: lowest") % {"series": series.label}, series.low
        yield _("%(series)s: highest") % {"series": series.label}, series.high


def _sharing_x(series: Sequence[Series]) -> Iterable[list[Series]]:
    groups: dict[bytes, list[Series]] = {}
    for one in series:
        groups.setdefault(_floats(one.x).tobytes(), []).append(one)
    return groups.values()


Table = tuple[list[str], list[tuple[str, list[str]]]]


def _table(x_label: str, series: Sequence[Series]) -> Table:
    """Curves are thinned to a readable number of rows; limits never are."""
    x = _floats(series[0].x)
    columns = [(label, _floats(values)) for one in series for label, values in _columns(one)]
    every = 1 if any(isinstance(one, Limits) for one in series) else math.ceil(len(x) / TABLE_ROWS)
    places = sorted({*range(0, len(x), every), len(x) - 1})
    rows = [(_number(round(x[place], 9)), [_number(values[place]) for _label, values in columns]) for place in places]
    return [x_label, *(label for label, _values in columns)], rows


def _figure(
    title: str,
    x_label: str,
    y_label: str,
    x_marks: list[tuple[str, str]],
    y_marks: list[tuple[str, str]],
    shapes: list[tuple[str, SafeString]],
    legend: list[tuple[str, str, SafeString]],
    tables: list[Table],
) -> SafeString:
    frame = {"width": WIDTH, "height": HEIGHT, "left": LEFT, "right": RIGHT, "bottom": BOTTOM}
    frame |= {"centre": (LEFT + RIGHT) // 2, "middle": (TOP + BOTTOM) // 2}
    context = {
        "title": title,
        "x_label": x_label,
        "y_label": y_label,
        "x_marks": x_marks,
        "y_marks": y_marks,
        "shapes": shapes,
        "legend": legend,
        # A bar for each item makes thousands of rows, too many for a template loop.
        "tables": [(head, format_html_join("", "<tr>{}</tr>", map(_row, rows))) for head, rows in tables],
        **{name: str(pixels) for name, pixels in frame.items()},
    }
    return render_to_string("itembank/chart.html", context)


def _row(row: tuple[str, list[str]]) -> tuple[SafeString]:
    name, numbers = row
    # `_number` writes no markup.
    return (format_html('<th scope="row">{}</th>', name) + SafeString(f"<td>{'</td><td>'.join(numbers)}</td>"),)
