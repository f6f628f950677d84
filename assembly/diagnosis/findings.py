"""A conflict with the number that shows it."""

from collections.abc import Sequence

from assembly.blueprints.requirements import Requirement
from assembly.diagnosis import wording
from assembly.diagnosis.conflicts import Core
from assembly.diagnosis.extremes import extreme, forced_items, length_range
from assembly.diagnosis.figures import counted, figure, percent, short_of
from assembly.diagnosis.report import FEASIBLE, Conflict, Remark
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.trial import Clock, Trial
from itembank.conditions.spelling import listed


def explained(trial: Trial, core: Core, leading: Sequence[str], clock: Clock) -> Conflict:
    """`leading` lists the keys that it would be best to change, which the finding should be about."""
    keys = core.trial.keys
    demands = [Remark(key, wording.demand_text(trial, core.trial.only([key]).parts)) for key in keys]
    rules = trial.only(keys)
    needs_whole_items = core.trial.blend(clock).verdict == FEASIBLE
    lengths = length_range(core.trial, clock.share(0.3), whole_items=needs_whole_items)
    length = counted(trial.spec.length, "item")
    if lengths or not keys:
        demands.append(Remark("length", f"A form has {length}."))
    # Where the demands speak of a rule's every value, so must the finding.
    in_full = any(len({part.part for part in core.trial.only([key]).parts}) > wording.PARTS_NAMED for key in keys)
    by_length = _of_length(rules, (in_full and length_range(rules, clock)) or lengths)
    given = "With the rest of these" if lengths and len(keys) > 1 else f"In a form of {length}"
    given += " that meets the rest" if not lengths and len(keys) > 1 else ""
    finding = (
        _of_pool(trial, rules, clock)
        or _of_supply(rules)
        or (by_length if all(part.kind not in ("sum", "mean") for part in rules.parts) else "")
        or _of_value(core.trial, leading, given, clock, needs_whole_items)
        or by_length
        or ("No choice of whole items does all this." if needs_whole_items else "")
    )
    return Conflict([demand.key for demand in demands], demands, finding, core.minimal)


def _of_pool(trial: Trial, rules: Trial, clock: Clock) -> str:
    if "max_overlap" in rules.keys:
        anchors = len(trial.problem.anchors)
        return (
            f"Any two forms would share the blueprint's {counted(anchors, 'anchor')}, so no second form can exist. "
            f"The limit is {anchors - trial.spec.max_overlap:,} short."
        )
    if "max_exposure" not in rules.keys:
        return ""
    if forced := forced_items(trial, clock):
        return f"The rules put {listed(forced)} in every form. Only an include rule exempts an item from the cap."
    cap = trial.spec.max_exposure or 1
    # The whole blueprint's figure is the one to act on, where its other rules leave any form.
    if (ceiling := ceiling_of(trial)) and 1 / ceiling > cap:
        least = max(float(f"{1 / ceiling:.3g}"), short_of(1 / ceiling, cap))
        return f"The least possible peak exposure is {percent(least)}."
    return ""


def _of_supply(rules: Trial) -> str:
    """What the bank would need, where one rule asks for more than it has."""
    if len(rules.keys) != 1:
        return ""
    if rules.parts[0].kind == "include" and rules.parts[0].missing:
        return "Make each of these active and calibrated, or take it out of the rule."
    short = [(part, (part.min or 0) - len(part.members)) for part in rules.parts if part.kind == "count"]
    needs = [f"{lack:,} more{wording.matches(part)}" for part, lack in short if lack > 0]
    return f"To keep the rule, the bank needs usable {wording.nouns(short[0][0])}: {listed(needs)}." if needs else ""


def _of_value(core: Trial, leading: Sequence[str], given: str, clock: Clock, whole_items: bool) -> str:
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
            outcome = f"can reach {number} at most" if most else f"cannot go below {number}"
            return f"{given}, {wording.quantity(part)} {outcome}."
    return ""


def _of_length(rules: Trial, lengths: range) -> str:
    if not rules.parts:
        return f"The bank has only {counted(len(rules.snapshot), 'active, calibrated item')}."
    if lengths and rules.spec.length < lengths[0]:
        return f"That takes at least {counted(lengths[0], 'item')}."
    if lengths and rules.spec.length > lengths[-1]:
        return f"That allows at most {counted(lengths[-1], 'item')}."
    return ""
