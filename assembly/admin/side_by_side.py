"""A small pool's forms, side by side."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assembly.admin import plots
from assembly.blueprints.parts import Part, scales_of
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine.problem import Floats, Forms
from assembly.fairness.extremes import sums_of
from assembly.pools.reading import read_forms
from assembly.pools.replacing import why_not_replaceable
from assembly.rules.matching import values_of
from assembly.rules.words import attribute_label
from assembly.snapshot import Snapshot
from itembank.formatting import number
from itembank.models import Pool
from itembank.pools.delivery.conversion import TableData, tables_of
from itembank.pools.forms import DamagedPool
from itembank.pools.policy import Policy

MOST_ABILITIES = 5
# A label, and a cell for each form.
Line = tuple[str, list[str]]


def side_by_side(pool: Pool, spec: BlueprintSpec) -> dict[str, Any] | None:
    """None for a pool that is too large, or damaged: its verification says how."""
    if not (pool.form_count and pool.is_small and pool.summary):
        return None
    snapshot = Snapshot.of_pool(pool)
    try:
        forms = read_forms(pool, snapshot)
        if forms.min() < -1:
            return None
        lines = [*_of_content(spec, snapshot, forms), *_of_measures(pool, spec, snapshot, forms)]
    except DamagedPool:
        return None
    thetas = pool.summary["thetas"]
    curves = sums_of(snapshot.measure("information", thetas), forms) if thetas else [None] * len(forms)
    cards = [
        {
            "form": row,
            "items": [snapshot.items[item] for item in form[form >= 0]],
            "curve": thetas and plots.own_curve(pool, _("Information of form %d") % row.number, curve),
            "is_replaceable": not why_not_replaceable(pool, row),
        }
        for row, form, curve in zip(pool.forms.order_by("number"), forms, curves, strict=True)
    ]
    return {"cards": cards, "lines": lines, "coverages": list(_coverages(pool, snapshot, forms))}


def _line(label: str, values: Floats, places: int = 2) -> Line:
    return label, [number(value, places) for value in values.tolist()]


def _of_content(spec: BlueprintSpec, snapshot: Snapshot, forms: Forms) -> Iterator[Line]:
    lengths = (forms >= 0).sum(axis=1)
    yield _line(_("Scored items") if spec.field_test_count else _("Items"), lengths)
    if len(forms) > 1:
        yield _line(_("Most items shared with another form"), _most_shared(forms))
    if snapshot.stimulus_codes:
        stimuli = np.append(snapshot.stimulus_of, -1)[forms]
        yield _line(_("Stimuli"), np.array([len(set(form) - {-1}) for form in stimuli.tolist()]))
        if len(forms) > 1:
            yield _line(_("Most stimuli shared with another form"), _most_shared(stimuli))
    summed = [(total.attribute, "sum") for total in (spec.objective.totals if spec.objective else ())]
    summed += [
        (rule.attribute, rule.kind)
        for rule in spec.rules_in_force().values()
        if rule.kind in ("sum", "mean") and not (rule.where or rule.section or rule.each or rule.on_stimuli)
    ]
    for attribute, kind in dict.fromkeys(summed):
        values = values_of(snapshot.item_table.column(attribute), np.arange(len(snapshot), dtype=np.int32))
        label = (_("Total %s") if kind == "sum" else _("Mean %s")) % attribute_label(attribute)
        yield _line(label, sums_of(values[None], forms)[:, 0] / (1 if kind == "sum" else lengths), 3)


def _most_shared(forms: Forms) -> Floats:
    held = [set(form) - {-1} for form in forms.tolist()]
    return np.array([max(len(one & other) for other in held if other is not one) for one in held])


def _of_measures(pool: Pool, spec: BlueprintSpec, snapshot: Snapshot, forms: Forms) -> Iterator[Line]:
    if not snapshot.is_calibrated:
        return
    fairness, policy = pool.summary.get("fairness", {}), Policy.of(pool)
    tables = tables_of(pool, list(range(1, len(forms) + 1))) if policy.has_cut else []
    for place, part in enumerate(scales_of(spec, snapshot)):
        span = fairness.get("sections", [fairness])[place].get("range", (-1, 1))
        own = [table.get("sections", [table])[place] for table in tables]
        lines = _of_scale(spec, part, part.forms(forms, len(snapshot)), span, policy.of_scale(part.name).pass_mark, own)
        yield from ((f"{part.name}: {label}" if part.name else label, cells) for label, cells in lines)


def _of_scale(
    spec: BlueprintSpec, part: Part, forms: Forms, span: list[float], pass_mark: float | None, tables: list[TableData]
) -> Iterator[Line]:
    objective, mark, (low, high) = spec.objective, [] if pass_mark is None else [pass_mark], span
    aimed = [*objective.theta, *(at for at, _ in objective.information + objective.expected_score)] if objective else []
    thetas = sorted(list(dict.fromkeys([*mark, *aimed, (low + high) / 2, low, high]))[:MOST_ABILITIES])
    for measure, label in (("information", _("Information at %s")), ("expected_score", _("Expected score at %s"))):
        for theta, values in zip(thetas, sums_of(part.snapshot.measure(measure, thetas), forms).T, strict=True):
            yield _line(label % (_("the cut score, %s") % number(theta) if theta in mark else number(theta)), values)
    if mark and tables[0]["raw_pass_mark"] is not None:
        marks = [each["raw_pass_mark"] if each["raw_pass_mark"] != len(each["rows"]) else None for each in tables]
        yield _("Raw cut score"), [number(raw) for raw in marks]


def _coverages(pool: Pool, snapshot: Snapshot, forms: Forms) -> Iterator[tuple[str, list[Line]]]:
    held = [[snapshot.items[item] for item in form[form >= 0]] for form in forms]
    for coverage in sorted(pool.summary["coverage"], key=lambda coverage: len(coverage["values"])):
        name, values = coverage["attribute"], [row["value"] for row in coverage["values"] if row["max"]]
        counts = [[sum(value in item.attributes.get(name, ()) for item in form) for form in held] for value in values]
        yield name, [_line(value, np.array(row)) for value, row in zip(values, counts, strict=True)]
