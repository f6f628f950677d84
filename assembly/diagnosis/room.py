"""How much room a blueprint leaves, and which rules take the rest."""

from collections.abc import Sequence

import numpy as np

from assembly.blueprints.requirements import Requirement
from assembly.diagnosis import wording
from assembly.diagnosis.conflicts import irreducible, pieces
from assembly.diagnosis.extremes import forced_items
from assembly.diagnosis.figures import counted, percent, rounded
from assembly.diagnosis.report import IMPOSSIBLE, Remark, Room
from assembly.diagnosis.trial import Clock, Trial
from assembly.engine import least_peak
from itembank.conditions.spelling import listed, printable

# Rules that cost less than this share of the ceiling are not worth naming.
NEGLIGIBLE = 0.005
MOST_NAMED = 8


def ceiling_of(trial: Trial) -> float:
    """The linear program's bound on disjoint forms: one over the least peak exposure. 0 if there is no form."""
    if len(trial.problem.anchors) == trial.spec.length:
        return 1.0
    peak = least_peak(trial.problem)
    return 0.0 if peak is None else 1 / peak


def room_of(trial: Trial, clock: Clock) -> Room:
    trial = trial.without(["max_exposure", "max_overlap", "earlier_pools"])
    ceiling = max(1.0, ceiling_of(trial))
    usable = int(trial.problem.usable.sum())
    forced = forced_items(trial, clock) if ceiling < 1 + NEGLIGIBLE else []
    binding = _binding(trial, ceiling, clock, advise=not forced)
    anchors = len(trial.problem.anchors)
    sharing = " Forms that share items can be far more." if trial.spec.max_overlap > anchors else ""
    text = (
        f"With {counted(usable, 'usable item')} there is {wording.room_text(ceiling)}"
        f"{', anchors apart' if anchors else ''} (the ceiling on disjoint forms is {ceiling:,.2f}).{sharing}\n"
        f"The least possible peak exposure is {percent(float(f'{1 / ceiling:.3g}'))}."
    )
    if forced:
        text += f"\nWith no include rule to ask for it, the rules put {listed(forced)} in every form."
    if not binding and clock.left and len(trial.problem.anchors) < trial.spec.length:
        text += "\nNo rule binds: only the number of items does, so new items of any kind would help."
    return Room(usable, ceiling, 1 / ceiling, text, binding)


def _binding(trial: Trial, ceiling: float, clock: Clock, *, advise: bool) -> list[Remark]:
    """The rules that bind are those in conflict with an exposure cap just under the least possible."""
    cap = trial.capped((1 - NEGLIGIBLE) / ceiling).parts[-1]
    anchors = [part for part in trial.parts if part.kind == "include" and not part.on_stimuli]

    def verdict(parts: Sequence[Requirement]) -> str:
        return trial.holding([*parts, *anchors, cap]).blend(clock).verdict

    if verdict(trial.parts) != IMPOSSIBLE:
        return []
    others = trial.without({part.key for part in anchors})
    keys, _ = irreducible(others.keys, lambda keys: verdict(others.only(keys).parts))
    parts, finished = irreducible(list(pieces(others.only(keys).parts)), verdict)
    if not finished:
        return []
    gains = {}
    for key in dict.fromkeys(part.key for part in parts):
        gains[key] = ceiling_of(trial.without([key])) if clock.left else ceiling
    remarks = []
    for key in sorted(gains, key=lambda key: -gains[key])[:MOST_NAMED]:
        own = [part for part in parts if part.key == key]
        gain = f" Without it the ceiling would be {gains[key]:,.2f}." * (gains[key] > ceiling + 0.005)
        advice = _advice(trial, own) if advise or len(gains) == 1 else ""
        remarks.append(Remark(key, f"{wording.demand_text(trial, own)}{gain} {advice}".strip()))
    return remarks


def _advice(trial: Trial, parts: Sequence[Requirement]) -> str:
    """What kind of item would ease the rule."""
    scarce = [part for part in parts if part.min is not None]
    part = (scarce or parts)[0]
    things = wording.nouns(part)
    where = wording.matches(part)
    if part.part and len(same := scarce or parts) > 1:
        where = f" for {listed([other.part for other in same], 8)}"
    if part.key.startswith("information."):
        theta = trial.spec.information[int(part.key.partition(".")[2])].theta
        if scarce:
            return f"Write items that discriminate well at a difficulty near {theta:g}."
        return f"Write items that tell less at {theta:g}: further from it in difficulty, or less discriminating."
    if wording.is_bound(part):
        return f"Write {'easier' if scarce else 'harder'} items."
    if part.kind == "count" and part.where:
        return f"Write more {things}{where}." if scarce else f"Write more {things} other than those{where}."
    if part.kind in ("sum", "mean"):
        typical = rounded(float(np.median(part.values)), up=bool(scarce)) if len(part.values) else 0
        side = "above" if scarce else "below"
        return f"Write {things}{where} whose {printable(part.attribute)} is {side} the usual {typical:g}."
    if part.kind == "per-stimulus" and scarce:
        return "Write more items for the stimuli that have few."
    return ""
