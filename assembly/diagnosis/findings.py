"""A conflict with the number that shows it."""

from collections.abc import Sequence

from assembly.blueprints.requirements import Requirement
from assembly.diagnosis import wording
from assembly.diagnosis.conflicts import Core
from assembly.diagnosis.extremes import extreme, length_range
from assembly.diagnosis.figures import counted, figure, percent, short_of
from assembly.diagnosis.report import FEASIBLE, Conflict, Remark
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.trial import Clock, Trial


def explained(trial: Trial, core: Core, leading: Sequence[str], clock: Clock) -> Conflict:
    """`leading` lists the keys that it would be best to change, which the finding should be about."""
    keys = core.trial.keys
    demands = [Remark(key, wording.demand_text(trial, core.trial.only([key]).parts)) for key in keys]
    rules = trial.only(keys)
    needs_whole_items = core.trial.blend(clock).verdict == FEASIBLE
    lengths = length_range(core.trial, clock.share(0.3), whole_items=needs_whole_items)
    if lengths or not keys:
        demands.append(Remark("length", f"A form has {counted(trial.spec.length, 'item')}."))
    finding = (
        _of_pool(trial, rules)
        or _of_value(core.trial, leading, clock, needs_whole_items)
        or _of_length(rules, length_range(rules, clock) or lengths)
        or "No choice of whole items does all this." * needs_whole_items
    )
    return Conflict([demand.key for demand in demands], demands, finding, core.minimal)


def _of_pool(trial: Trial, rules: Trial) -> str:
    if "max_overlap" in rules.keys:
        anchors = counted(len(trial.problem.anchors), "anchor")
        return f"Any two forms would share the blueprint's {anchors}, so no second form can exist."
    if (cap := rules.spec.max_exposure) and "max_exposure" in rules.keys:
        # The other include rules still exempt their items, but must ask for nothing.
        exempt = set(trial.problem.anchors) - set(rules.problem.anchors)
        if (ceiling := ceiling_of(trial) or (0 if exempt else ceiling_of(rules))) and 1 / ceiling > cap:
            return f"In any pool, some item is in at least {percent(short_of(1 / ceiling, cap))} of the forms."
    return ""


def _of_value(core: Trial, leading: Sequence[str], clock: Clock, whole_items: bool) -> str:
    def rank(part: Requirement) -> int:
        return leading.index(part.key) if part.key in leading else len(leading)

    measured = [part for part in core.parts if part.kind in ("count", "sum", "mean")]
    if len(core.keys) == 1 and (len(measured) > 1 or any(part.kind == "count" for part in measured)):
        # The rule's own words, or the length, give the numbers.
        return ""
    for part in sorted(measured, key=rank)[:3]:
        limit, most = (part.max or 0, False) if part.min is None else (part.min, True)
        others = core.holding(other for other in core.parts if other is not part)
        value = extreme(others, part, clock.share(0.5), most=most, whole_items=whole_items)
        if value is not None and (value < limit if most else value > limit):
            number = figure(short_of(value, limit))
            text = f"{wording.quantity(part)} " + (
                f"can reach {number} at most" if most else f"cannot go below {number}"
            )
            return f"With the rest of these, {text}." if others.parts else f"On this bank, {text}."
    return ""


def _of_length(rules: Trial, lengths: range) -> str:
    if not rules.parts:
        return f"The bank has only {counted(len(rules.snapshot), 'active, calibrated item')}."
    if lengths and rules.spec.length < lengths[0]:
        return f"That takes at least {counted(lengths[0], 'item')}."
    if lengths and rules.spec.length > lengths[-1]:
        return f"That allows at most {counted(lengths[-1], 'item')}."
    return ""
