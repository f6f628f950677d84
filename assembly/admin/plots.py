"""The charts of blueprints, runs, pools and forms."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assembly.blueprints.parts import Part, scales_of
from assembly.blueprints.reach import reach
from assembly.blueprints.spec import MEASURES, BlueprintSpec, BoundSpec
from assembly.models import Bound, Run
from assembly.models.run import VALUE_NAMES
from assembly.rules.words import where_clause
from assembly.snapshot import Snapshot
from itembank.charts import Area, Limits, Line, bar_chart, line_chart
from itembank.models import Pool
from itembank.pools.records import Curves, Leak

THETAS = np.arange(-3, 3.01, 0.25)
# Past this, a score says next to nothing, and the plot's scale would hide the part that matters.
LARGEST_ERROR_DRAWN = 1.5

CURVES = {
    "information": gettext_lazy("Test information function"),
    "expected_score": gettext_lazy("Test characteristic curve"),
}


def abilities(spec: BlueprintSpec) -> Any:
    return np.union1d(THETAS, [bound.theta for measure in MEASURES for bound in getattr(spec, measure)])


def _bounds(bounds: Sequence[BoundSpec]) -> Limits:
    return Limits(_("Bounds"), *([getattr(bound, key) for bound in bounds] for key in ("theta", "min", "max")))


def _by_ability(title: str, measure: str, series: list[Any], spec: BlueprintSpec) -> str:
    label = Bound.Measure(measure).label
    return line_chart(
        title, [*series, _bounds(spec.whole_form_bounds(measure))], x_label=_("Ability"), y_label=str(label)
    )


def bank_reach(spec: BlueprintSpec, snapshot: Snapshot, measure: str) -> tuple[list[str], dict[float, Any]]:
    """The charts of a measure's bounds against the bank, and the least and most that it reaches at each ability."""
    if spec.has_own_scales:
        return [_reach_of(part, measure)[0][0] for part in scales_of(spec, snapshot) if len(part.items)], {}
    return _reach_of(scales_of(spec, snapshot)[0], measure)


def _reach_of(part: Part, measure: str) -> tuple[list[str], dict[float, Any]]:
    spec, snapshot = part.spec, part.snapshot
    thetas = abilities(spec)
    reached = reach(spec, snapshot, thetas, measure=measure)
    series = [
        Area(_("What the bank can reach"), thetas, reached.least, reached.most),
        Line(_("A typical form"), thetas, reached.typical),
    ]
    if measure == "information":
        charts = [
            _by_ability(_titled(_("Information, against what the bank can reach"), part.name), measure, series, spec),
            _errors(spec.whole_form_bounds(measure), thetas, reached.typical, reached.most),
        ]
    else:
        title = _titled(_("Expected score, against what the bank can reach"), part.name)
        charts = [_by_ability(title, measure, series, spec)]
    return charts, dict(zip(thetas.tolist(), zip(reached.least, reached.most, strict=True), strict=True))


def _errors(bounds: Sequence[BoundSpec], thetas: Any, typical: Any, most: Any) -> str:
    def errors(information: Any) -> Any:
        with np.errstate(divide="ignore"):
            return 1 / np.sqrt(np.array(information, dtype=float))

    limits = _bounds(bounds)
    top = max(LARGEST_ERROR_DRAWN, 2 * errors(typical).min())
    series = [
        Line(label, thetas, np.where(errors(curve) <= top, errors(curve), np.nan))
        for label, curve in ((_("The best that the bank can reach"), most), (_("A typical form"), typical))
    ]
    allowed = Limits(limits.label, limits.x, errors(limits.high), errors(limits.low))
    title = _("Conditional standard error of measurement (lower is better)")
    return line_chart(title, [*series, allowed], x_label=_("Ability"), y_label=_("Standard error"))


def run_curve(run: Run) -> str:
    if points := run.attained.get("curve"):
        seconds, values, bounds = zip(*points, [run.seconds_searched, *points[-1][1:]], strict=True)
        name = capfirst(VALUE_NAMES[run.attained["kind"]])
        series = [Line(_("The best pool so far"), seconds, values), Line(_("Best possible value"), seconds, bounds)]
        return line_chart(_("Progress of the objective"), series, x_label=_("Seconds of search"), y_label=str(name))
    if not run.forms_found or len(run.curve) < 2:
        return ""
    line = Line(_("Forms"), *zip(*run.curve, strict=True))
    return line_chart(_("Forms against time"), [line], x_label=_("Seconds of search"), y_label=_("Forms"))


def _envelope(curves: Curves, measure: str) -> list[Any]:
    if not curves.get("thetas"):
        return []
    ends: Any = curves[measure]  # type: ignore[literal-required]
    return [Area(_("All forms of the pool"), curves["thetas"], ends["min"], ends["max"])]


def _titled(title: object, scale: str) -> str:
    return f"{scale}: {title}" if scale else str(title)


def pool_curves(pool: Pool, spec: BlueprintSpec) -> list[str]:
    charts, scales = [], scales_of(spec, Snapshot([], None))
    for part, curves in zip(scales, pool.summary.get("sections", [pool.summary]), strict=False):
        for measure, title in CURVES.items() if curves.get("thetas") else ():
            series = [*_envelope(curves, measure), Line(_("Their mean"), curves["thetas"], curves[measure]["mean"])]
            charts.append(_by_ability(_titled(title, part.name), measure, series, part.spec))
    return charts


def form_curves(pool: Pool, spec: BlueprintSpec, items: Snapshot) -> list[str]:
    charts, scales = [], scales_of(spec, items) if items.is_calibrated else []
    for part, curves in zip(scales, pool.summary.get("sections", [pool.summary]), strict=False):
        thetas = curves.get("thetas") or abilities(spec)
        for measure, title in CURVES.items():
            own = Line(_("This form"), thetas, part.snapshot.measure(measure, thetas).sum(axis=1))
            charts.append(
                _by_ability(_titled(title, part.name), measure, [*_envelope(curves, measure), own], part.spec)
            )
    return charts


def changed_curves(spec: BlueprintSpec, before: Snapshot, after: Snapshot) -> list[str]:
    thetas, charts = np.arange(-3, 3.01, 0.125), []
    for old, new in zip(scales_of(spec, before), scales_of(spec, after), strict=True):
        for measure, title in CURVES.items() if set(old.snapshot.codes) != set(new.snapshot.codes) else ():
            versions = ((_("Now"), old), (_("With this item"), new))
            lines = [Line(label, thetas, part.snapshot.measure(measure, thetas).sum(1)) for label, part in versions]
            charts.append(_by_ability(_titled(title, old.name), measure, lines, old.spec))
    return charts


def own_curve(pool: Pool, title: str, information: Any) -> str:
    """One form's information at the pool's abilities. The pool's range behind it gives every form the same axes."""
    series = [*_envelope(pool.summary, "information"), Line(_("This form"), pool.summary["thetas"], information)]
    return line_chart(title, series, x_label=_("Ability"), y_label=_("Information"))


def bounds_against(pool: Pool, spec: BlueprintSpec) -> list[tuple[str, BoundSpec, list[float]]]:
    """Each bound, with the lowest, mean and highest value that the pool's forms have there."""
    rows, with_conditions = [], iter(pool.summary.get("bounds_with_conditions", ()))
    for measure, title in Bound.Measure.choices if pool.summary else ():
        for bound in getattr(spec, measure):
            if spec.is_on_whole_form(bound):
                place = pool.summary["thetas"].index(bound.theta)
                values = {key: each[place] for key, each in pool.summary[measure].items()}
            else:
                values = next(with_conditions)
            name = _("%(measure)s at ability %(theta)g") % {"measure": title, "theta": bound.theta}
            name += where_clause(bound.where, bound.section)
            rows.append((name, bound, [values[key] for key in ("min", "mean", "max")]))
    return rows


def exposure(pool: Pool) -> str:
    if not (figures := pool.summary.get("exposure")):
        return ""
    anchors = set(figures["anchor_ids"])
    items = pool.scored_items.order_by("-form_count", "code").values_list("item_id", "code", "form_count")
    uses = {code: 100 * count / pool.form_count for item_id, code, count in items if item_id not in anchors}
    levels = {_("Least possible peak"): figures["least_possible"], _("Cap"): figures["cap"]}
    return bar_chart(
        _("Exposure by item"),
        list(uses),
        list(uses.values()),
        x_label=_("Item, most used first"),
        y_label=_("Per cent of forms"),
        levels={label: 100 * share for label, share in levels.items() if share is not None},
    )


def overlap(pool: Pool) -> str:
    if not (figures := pool.summary.get("overlap")) or not figures["pairs"]:
        return ""
    return bar_chart(
        _("Overlap between two forms (sampled)") if figures["sampled"] else _("Overlap between two forms"),
        range(len(figures["counts"])),
        [100 * count / figures["pairs"] for count in figures["counts"]],
        x_label=_("Items in common"),
        y_label=_("Per cent of pairs"),
    )


def leaks_from_none(pool: Pool) -> list[Leak]:
    chance = (pool.summary.get("leak_candidate") or {}).get("chance_of_passing")
    return [Leak(forms=0, items_known=0, points_gained=0, chance_of_passing=chance), *pool.summary.get("leaks", ())]


def leak_chart(pool: Pool) -> str:
    if not pool.summary.get("leaks"):
        return ""
    leaks = leaks_from_none(pool)
    sizes, known = [leak["forms"] for leak in leaks], [leak["items_known"] / pool.scored_length for leak in leaks]
    lines = [Line(_("Items known"), sizes, 100 * np.array(known))]
    if leaks[0]["chance_of_passing"] is not None:
        lines.append(Line(_("Chance of passing"), sizes, 100 * np.array([leak["chance_of_passing"] for leak in leaks])))
    return line_chart(_("The effect of a leak"), lines, x_label=_("Leaked forms"), y_label=_("Per cent"))
