"""The charts of blueprints, runs, pools and forms."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assembly.blueprints.reach import reach
from assembly.blueprints.spec import MEASURES, BlueprintSpec, BoundSpec
from assembly.models import Bound, Run
from assembly.models.run import VALUE_NAMES
from assembly.rules.words import where_clause
from assembly.snapshot import Snapshot
from itembank.charts import Area, Limits, Line, bar_chart, line_chart
from itembank.models import Pool
from itembank.pools.records import Leak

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
    thetas = abilities(spec)
    reached = reach(spec, snapshot, thetas, measure=measure)
    series = [
        Area(_("What the bank can reach"), thetas, reached.least, reached.most),
        Line(_("A typical form"), thetas, reached.typical),
    ]
    if measure == "information":
        charts = [
            _by_ability(_("Information, against what the bank can reach"), measure, series, spec),
            _errors(spec.whole_form_bounds(measure), thetas, reached.typical, reached.most),
        ]
    else:
        charts = [_by_ability(_("Expected score, against what the bank can reach"), measure, series, spec)]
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


def _envelope(pool: Pool, measure: str) -> list[Any]:
    if not (curves := pool.summary.get(measure)) or not curves["min"]:
        return []
    return [Area(_("All forms of the pool"), pool.summary["thetas"], curves["min"], curves["max"])]


def pool_curves(pool: Pool, spec: BlueprintSpec) -> list[str]:
    charts = []
    for measure, title in CURVES.items() if pool.summary.get("thetas") else ():
        mean = Line(_("Their mean"), pool.summary["thetas"], pool.summary[measure]["mean"])
        charts.append(_by_ability(str(title), measure, [*_envelope(pool, measure), mean], spec))
    return charts


def form_curves(pool: Pool, spec: BlueprintSpec, items: Snapshot) -> list[str]:
    thetas, charts = pool.summary.get("thetas") or abilities(spec), []
    for measure, title in CURVES.items() if items.is_calibrated else ():
        own = Line(_("This form"), thetas, items.measure(measure, thetas).sum(axis=1))
        charts.append(_by_ability(str(title), measure, [*_envelope(pool, measure), own], spec))
    return charts


def changed_curves(spec: BlueprintSpec, before: Snapshot, after: Snapshot) -> list[str]:
    thetas, versions = np.arange(-3, 3.01, 0.125), ((_("Now"), before), (_("With this item"), after))
    return [
        _by_ability(
            str(title), measure, [Line(n, thetas, s.measure(measure, thetas).sum(1)) for n, s in versions], spec
        )
        for measure, title in CURVES.items()
    ]


def own_curve(pool: Pool, title: str, information: Any) -> str:
    """One form's information at the pool's abilities. The pool's range behind it gives every form the same axes."""
    series = [*_envelope(pool, "information"), Line(_("This form"), pool.summary["thetas"], information)]
    return line_chart(title, series, x_label=_("Ability"), y_label=_("Information"))


def bounds_against(pool: Pool, spec: BlueprintSpec) -> list[tuple[str, BoundSpec, list[float]]]:
    """Each bound, with the lowest, mean and highest value that the pool's forms have there."""
    rows, with_conditions = [], iter(pool.summary.get("bounds_with_conditions", ()))
    for measure, title in Bound.Measure.choices if pool.summary.get("thetas") else ():
        for bound in getattr(spec, measure):
            place = pool.summary["thetas"].index(bound.theta)
            values = next(with_conditions) if bound.where else {k: v[place] for k, v in pool.summary[measure].items()}
            name = _("%(measure)s at ability %(theta)g") % {"measure": title, "theta": bound.theta}
            rows.append((name + where_clause(bound.where), bound, [values[key] for key in ("min", "mean", "max")]))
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
