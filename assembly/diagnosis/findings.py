"""A conflict with the number that shows it."""

from collections.abc import Sequence

from assembly.diagnosis import wording
from assembly.diagnosis.conflicts import InfeasibleSet
from assembly.diagnosis.extremes import extreme, forced_items, length_range, size_range
from assembly.diagnosis.report import FEASIBLE, Conflict, Remark
from assembly.diagnosis.room import ceiling_of
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.diagnosis.tuning import TUNING
from assembly.figures import counted, figure, percent, short_of
from assembly.rules.quantity import QuantityKind
from assembly.rules.requirement import GROUPS_NAMED
from itembank.conditions.spelling import listed

# Each takes a solve, and the first that misses its limit is the one reported.
QUANTITIES_TRIED = 3


def explained(whole: Subproblem, conflict: InfeasibleSet, leading: Sequence[str], clock: Clock) -> Conflict:
    """`leading` lists the keys that it would be best to change, which the finding should be about."""
    narrowed = conflict.subproblem
    keys, rules = narrowed.keys, whole.only(narrowed.keys)
    demands = [Remark(key, wording.demand_text(whole, narrowed.under(key))) for key in keys]
    length = f"{whole.spec.length_in_words} item{'s' * (whole.spec.length != 1)}"
    if _is_of_size(narrowed, clock):
        return _of_size(narrowed, demands, length, conflict.minimal, clock)
    needs_whole_items = narrowed.relaxation(clock).verdict == FEASIBLE
    lengths = length_range(narrowed, clock.share(TUNING.lengths_in_a_finding), whole_items=needs_whole_items)
    if lengths or not keys:
        demands.append(Remark("length", f"A form has {length}."))
    # Where the demands speak of a rule's every group, so must the finding.
    in_full = any(len({piece.group for piece in narrowed.under(key)}) > GROUPS_NAMED for key in keys)
    by_length = _of_length(rules, (in_full and length_range(rules, clock)) or lengths)
    given = "Together with the others listed here" if lengths and len(keys) > 1 else f"In a form of {length}"
    given += " that meets the others" if not lengths and len(keys) > 1 else ""
    finding = (
        _of_pool(whole, rules, clock)
        or (rules.requirements[0].kind.remedy(rules.requirements) if len(keys) == 1 else "")
        or ("" if any(requirement.has_values for requirement in rules.requirements) else by_length)
        or _of_value(narrowed, leading, given, clock, needs_whole_items)
        or by_length
        or ("No selection of items meets all of these." if needs_whole_items else "")
    )
    return Conflict([demand.key for demand in demands], demands, finding, conflict.minimal)


def _is_of_size(conflict: Subproblem, clock: Clock) -> bool:
    """Whether it is there only because forms must go together."""
    if not (conflict.spec.needs_exact_size or {"uses", "max_shared_stimuli"} & set(conflict.keys)):
        return False
    return conflict.for_single_forms().relaxation(clock).verdict == FEASIBLE


def _of_size(conflict: Subproblem, demands: list[Remark], length: str, minimal: bool, clock: Clock) -> Conflict:
    forms = conflict.spec.forms if conflict.spec.needs_exact_size else None
    sizes, usable = size_range(conflict, clock), int(conflict.problem.usable.sum())
    demands.append(Remark("length", f"A form has {length}, and the bank has {counted(usable, 'usable item')}."))
    if forms:
        demands.append(Remark("forms", f"The pool has {counted(forms, 'form')}."))
    if not sizes:
        finding = "No number of forms meets all of these." if clock.left else ""
    elif forms and forms < sizes[0]:
        finding = f"That takes at least {counted(sizes[0], 'form')}."
    elif forms in sizes:
        finding = ""
    else:
        finding = f"That allows at most {counted(sizes[-1], 'form')}."
    return Conflict([demand.key for demand in demands], demands, finding, minimal)


def _of_pool(subproblem: Subproblem, rules: Subproblem, clock: Clock) -> str:
    if "max_overlap" in rules.keys:
        anchors = len(subproblem.problem.anchors)
        return (
            f"Any two forms would share the blueprint's {counted(anchors, 'anchor')}, so no second form can exist. "
            f"The limit is {anchors - subproblem.spec.max_overlap:,} too low."
        )
    if "max_exposure" not in rules.keys:
        return ""
    if forced := forced_items(subproblem, clock):
        return f"The rules put {listed(forced)} in every form. Only an include rule exempts an item from the cap."
    cap = subproblem.spec.max_exposure or 1
    # The whole blueprint's figure is the one to act on, where its other rules leave any form.
    if (ceiling := ceiling_of(subproblem)) and 1 / ceiling > cap:
        least = max(float(f"{1 / ceiling:.3g}"), short_of(1 / ceiling, cap))
        return f"The least possible peak exposure is {percent(least)}."
    return ""


def _of_value(conflict: Subproblem, leading: Sequence[str], given: str, clock: Clock, whole_items: bool) -> str:
    measured = [(piece, piece.kind) for piece in conflict.requirements if isinstance(piece.kind, QuantityKind)]
    if len(conflict.keys) == 1 and (len(measured) > 1 or not all(piece.has_values for piece, _ in measured)):
        # The rule's own words, or the length, give the numbers.
        return ""
    measured.sort(key=lambda pair: leading.index(pair[0].key) if pair[0].key in leading else len(leading))
    for piece, kind in measured[:QUANTITIES_TRIED]:
        limit, most = (piece.max or 0, False) if piece.min is None else (piece.min, True)
        others = conflict.holding(other for other in conflict.requirements if other is not piece)
        value = extreme(others, piece, clock.share(TUNING.one_figure), most=most, whole_items=whole_items)
        if value is not None and (value < limit if most else value > limit):
            number = figure(short_of(value, limit))
            outcome = f"can reach {number} at most" if most else f"cannot go below {number}"
            return f"{given}, {kind.quantity(piece)} {outcome}."
    return ""


def _of_length(rules: Subproblem, lengths: range) -> str:
    if not rules.requirements:
        return f"The bank has only {counted(len(rules.snapshot), f'{rules.snapshot.usable_words} item')}.{_more(rules)}"
    if lengths and rules.spec.length < lengths[0]:
        return f"That takes at least {counted(lengths[0], 'item')}."
    if lengths and rules.spec.shortest > lengths[-1]:
        return f"That allows at most {counted(lengths[-1], 'item')}."
    return ""


def _more(rules: Subproblem) -> str:
    waiting = sum(reason == "not calibrated" for _, reason in rules.snapshot.left_out)
    if not waiting or rules.spec.needs_parameters:
        return ""
    return f" Let the blueprint use items without parameters too, and it has {waiting:,} more."
