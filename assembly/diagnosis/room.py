"""How much room a blueprint leaves, and which rules take the rest."""

from collections.abc import Sequence

from assembly.diagnosis import wording
from assembly.diagnosis.conflicts import irreducible, pieces
from assembly.diagnosis.extremes import forced_items
from assembly.diagnosis.report import IMPOSSIBLE, Remark, Room
from assembly.diagnosis.subproblem import Clock, Subproblem
from assembly.engine import least_peak
from assembly.figures import counted, percent
from assembly.rules import Requirement
from itembank.conditions.spelling import listed

# Rules that cost less than this share of the ceiling are not worth naming.
NEGLIGIBLE = 0.005
MOST_NAMED = 8


def ceiling_of(subproblem: Subproblem) -> float:
    """The linear program's bound on disjoint forms: one over the least peak exposure. 0 if there is no form."""
    if len(subproblem.problem.anchors) == subproblem.spec.length:
        return 1.0
    peak = least_peak(subproblem.problem)
    return 0.0 if peak is None else 1 / peak


def room_of(subproblem: Subproblem, clock: Clock) -> Room:
    subproblem = subproblem.for_single_forms().without(["max_exposure", "max_overlap", "earlier_pools"])
    ceiling = max(1.0, ceiling_of(subproblem))
    usable = int(subproblem.problem.usable.sum())
    forced = forced_items(subproblem, clock) if ceiling < 1 + NEGLIGIBLE else []
    binding = _binding(subproblem, ceiling, clock, advise=not forced)
    anchors = len(subproblem.problem.anchors)
    sharing = " If forms share items, many more are possible." if subproblem.spec.max_overlap > anchors else ""
    text = (
        f"With {counted(usable, 'usable item')} there is {wording.room_text(ceiling)}"
        f"{', not counting anchors' if anchors else ''} (the ceiling on disjoint forms is {ceiling:,.2f}).{sharing}\n"
        f"The least possible peak exposure is {percent(float(f'{1 / ceiling:.3g}'))}."
    )
    if forced:
        text += f"\nAlthough no include rule asks for it, the rules put {listed(forced)} in every form."
    if not binding and clock.left and len(subproblem.problem.anchors) < subproblem.spec.length:
        text += "\nNo rule is binding. Only the number of items limits the pool, so new items of any kind would help."
    return Room(usable, ceiling, 1 / ceiling, text, binding)


def _binding(whole: Subproblem, ceiling: float, clock: Clock, *, advise: bool) -> list[Remark]:
    """The rules that bind are those in conflict with an exposure cap just under the least possible."""
    cap = whole.capped((1 - NEGLIGIBLE) / ceiling).requirements[-1]
    anchors = [requirement for requirement in whole.requirements if len(requirement.kind.anchors(requirement))]

    def verdict(requirements: Sequence[Requirement]) -> str:
        return whole.holding([*requirements, *anchors, cap]).relaxation(clock).verdict

    if verdict(whole.requirements) != IMPOSSIBLE:
        return []
    others = whole.without({requirement.key for requirement in anchors})
    keys, _ = irreducible(others.keys, lambda keys: verdict(others.only(keys).requirements))
    needed, finished = irreducible(pieces(others.only(keys).requirements), verdict)
    if not finished:
        return []
    binding = whole.holding(needed)
    gains = {key: ceiling_of(whole.without([key])) if clock.left else ceiling for key in binding.keys}
    remarks = []
    for key in sorted(gains, key=lambda key: -gains[key])[:MOST_NAMED]:
        gain = f" Without it the ceiling would be {gains[key]:,.2f}." * (round(gains[key], 2) > round(ceiling, 2))
        advice = _advice(binding.under(key)) if advise or len(gains) == 1 else ""
        remarks.append(Remark(key, f"{wording.demand_text(whole, binding.under(key))}{gain} {advice}".strip()))
    return remarks


def _advice(binding: Sequence[Requirement]) -> str:
    """What kind of item would ease the rule. What is scarce comes before what is too common."""
    same_side = [piece for piece in binding if piece.min is not None] or binding
    first = same_side[0]
    if first.group and len(same_side) > 1:
        return first.kind.advice(first, f" for {listed([piece.group for piece in same_side], MOST_NAMED)}")
    return first.kind.advice(first, first.where_clause)
