"""How one form stands against each bound and rule, and how many items a rule matches."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assembly.blueprints.order import order_breaches
from assembly.blueprints.requirements import Requirement, matching, requirements_of, rule_requirements
from assembly.blueprints.snapshot import Snapshot
from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from assembly.engine.problem import TOLERANCE, Ints

__all__ = ["RuleValue", "match_count", "rule_values"]


@dataclass(frozen=True)
class RuleValue:
    key: str
    name: str
    # A count, sum or mean. None for order, and where there is nothing to take it of.
    value: float | None
    min: float | None
    max: float | None
    met: bool


def match_count(rule: RuleSpec, snapshot: Snapshot) -> int:
    """The usable items, or stimuli, that meet the rule's condition. Raises SpecError for a name that the bank lacks."""
    # Blanks in a sum are left to the check of the whole blueprint, since another rule may exclude those items.
    rule_requirements(rule, snapshot, excluded=np.ones(len(snapshot), dtype=bool))
    return int(matching(rule, snapshot)[: len(snapshot.table(stimuli=rule.on_stimuli))].sum())


def rule_values(spec: BlueprintSpec, snapshot: Snapshot, form: Sequence[int] | Ints) -> list[RuleValue]:
    """`form` holds item numbers in order of presentation. A rule with `each` has a line for each value."""
    items = np.asarray(form, dtype=np.int32)
    stimuli = snapshot.stimulus_of[items]
    taken = np.bincount(stimuli[stimuli >= 0], minlength=len(snapshot.stimulus_codes))
    chosen = np.bincount(items, minlength=len(snapshot))
    lines: list[RuleValue] = []
    for part in requirements_of(spec, snapshot):
        counts = (taken if part.on_stimuli else chosen)[part.members]
        if part.kind == "per-stimulus":
            lines += (
                _line(part, int(count), part.min, part.max, f"{part.name} ({snapshot.stimulus_codes[stimulus]})")
                for stimulus, count in zip(part.members, counts, strict=True)
                if count
            )
        elif part.kind in ("enemies", "all-or-none") and lines and lines[-1].key == part.key:
            # A bank may have thousands of such groups, so only the worst is shown.
            lines[-1] = max(lines[-1], _value(part, counts > 0), key=lambda line: (not line.met, line.value))
        else:
            lines.append(_value(part, counts > 0))
    in_order = not order_breaches(spec, snapshot, items[None])
    for place, rule in enumerate(spec.rules):
        if rule.enabled and rule.kind == "order":
            lines.append(RuleValue(f"rules.{place}", rule.label, None, None, None, in_order))
    return lines


def _value(part: Requirement, held: np.ndarray) -> RuleValue:
    count, size = int(held.sum()), len(part.members) + len(part.missing)
    match part.kind:
        case "sum":
            return _line(part, float(part.values[held].sum()), part.min, part.max)
        case "mean":
            return _line(part, float(part.values[held].mean()) if count else None, part.min, part.max)
        case "include":
            return _line(part, count, size, size)
        case "exclude":
            return _line(part, count, None, 0)
        case "enemies":
            return _line(part, count, None, 1, part.name if count < 2 else "")
        case "all-or-none":
            return _line(part, count, size if count else 0, size if count else 0)
    return _line(part, count, part.min, part.max)


def _line(part: Requirement, value: float | None, low: float | None, high: float | None, name: str = "") -> RuleValue:
    met = (
        value is not None
        and (low is None or value >= low - TOLERANCE * max(1, abs(low)))
        and (high is None or value <= high + TOLERANCE * max(1, abs(high)))
    )
    return RuleValue(part.key, name or part.label, value, low, high, met)
