"""The bounds that a pool has reached by its objective. It is verified against them, and extended within them."""

from collections.abc import Iterator
from dataclasses import replace

from assembly.blueprints.spec import MEASURES, BlueprintSpec, BoundSpec, RuleSpec
from assembly.engine.problem import Forms
from assembly.fairness.extremes import sums_of
from assembly.figures import rounded
from assembly.objectives.rows import FAIR_GAP, POINTS_FOR_DOUBLE, TOTAL, ObjectiveRows, Row, objective_rows, weights_of
from assembly.snapshot import Snapshot

# Enough to keep apart what the search can tell apart.
DIGITS = 6
Band = tuple[Row, float, float | None]


def with_bounds_reached(spec: BlueprintSpec, snapshot: Snapshot, forms: Forms) -> BlueprintSpec:
    if (rows := objective_rows(spec, snapshot)) is None:
        return spec
    bounds = {
        measure: {(bound.theta, bound.where, bound.section): bound for bound in getattr(spec, measure)}
        for measure in MEASURES
    }
    rules = list(spec.rules)
    for row, exact_low, exact_high in _bands(rows, forms, len(snapshot)):
        low = rounded(exact_low, up=False, digits=DIGITS)
        high = None if exact_high is None else rounded(exact_high, up=True, digits=DIGITS)
        if row.measure == TOTAL:
            name = f"total {row.at}, as reached"
            rules.append(RuleSpec(name, "sum", attribute=str(row.at), min=low, max=high, section=row.section))
            continue
        theta = float(row.at)
        old = bounds[row.measure].get((theta, "", row.section), BoundSpec(theta, 0))
        highs = [limit for limit in (old.max, high) if limit is not None]
        low = min([max(low, old.min or 0), *highs])
        bounds[row.measure][theta, "", row.section] = BoundSpec(theta, low, min(highs, default=None), "", row.section)
    information, score = (tuple(sorted(bounds[measure].values(), key=lambda b: b.theta)) for measure in MEASURES)
    return replace(spec, information=information, expected_score=score, rules=tuple(rules))


def _bands(rows: ObjectiveRows, forms: Forms, items: int) -> Iterator[Band]:
    value = rows.value(forms, items)
    for row in rows.own:
        yield (row, value, None) if rows.objective.kind == "maximin" else (row, row.target - value, row.target + value)
    sums = sums_of(weights_of(rows.alike, items), forms)
    gap = FAIR_GAP if rows.objective.fair else value
    for row, low, high in zip(rows.alike, sums.min(axis=0).tolist(), sums.max(axis=0).tolist(), strict=True):
        # Where forms agree more closely than they must, later ones may use the room.
        if row.measure == "information":
            stretch = max(1.0, (1 + gap / POINTS_FOR_DOUBLE) * low / high) ** 0.5 if high else 1
            yield row, low / stretch, high * stretch
        else:
            room = max(0.0, gap - (high - low)) / 2
            yield row, low - room, high + room
