"""Requirements and edits in a coordinator's words."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from assembly.blueprints.compiler import is_unmet, unmet_include
from assembly.blueprints.requirements import Requirement
from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.blueprints.words import condition_in_words
from assembly.diagnosis.figures import counted, figure, percent
from assembly.diagnosis.report import Edit
from assembly.diagnosis.trial import Trial
from itembank.conditions import parse
from itembank.conditions.spelling import listed, printable

PARTS_NAMED = 3
SETTING_NAMES = {
    "length": "the length",
    "max_overlap": "the overlap limit",
    "max_exposure": "the exposure cap",
    "max_deliveries": "the limit on deliveries",
    "earlier_pools": "the earlier pools",
    "enemies": "the bank's enemies",
    "withdrawn": "the withdrawn items",
}


def is_bound(part: Requirement) -> bool:
    return part.kind == "sum" and not part.key.startswith("rules.")


def noun(part: Requirement) -> str:
    return "stimulus" if part.on_stimuli else "item"


def nouns(part: Requirement) -> str:
    return "stimuli" if part.on_stimuli else "items"


def matches(part: Requirement) -> str:
    return f" where {printable(condition_in_words(part.where), 200)}" if part.where else ""


def within_sentence(name: str) -> str:
    return name[0].lower() + name[1:]


def name_of(spec: BlueprintSpec, key: str) -> str:
    """As it reads within a sentence."""
    group, _, place = key.partition(".")
    if not place:
        return SETTING_NAMES[key]
    entry = getattr(spec, group)[int(place)]
    return within_sentence(entry.label if group == "rules" else f"{MEASURES[group]} at {entry.theta}")


def demand_text(trial: Trial, parts: Sequence[Requirement]) -> str:
    """What one rule asks, by way of those of its values and sides that are in a conflict."""
    first = parts[0]
    if first.key == "enemies":
        groups = [f"({_codes(trial, part)})" for part in parts]
        return f"The bank's enemies allow a form only one item of each of these sets: {listed(groups)}."
    whole_rule = trial.only([first.key]).parts
    if first.kind == "include":
        parts = [replace(first, members=np.concatenate([part.members for part in parts]))]
    by_value: dict[str, list[Requirement]] = {}
    for part in parts:
        by_value.setdefault(part.part, []).append(part)
    if len(by_value) <= PARTS_NAMED:
        asked = (_asks(trial, same[0], _limits(same, whole_rule[0])) for same in by_value.values())
        return f"{first.name} {'. It '.join(asked)}."
    each = printable(trial.spec.rules[int(first.key.partition(".")[2])].each)
    values = f"each of {len(whole_rule):,} values of {each}"
    match first.kind:
        case "enemies":
            return f"{first.name} allows only one {noun(first)} for {values}."
        case "all-or-none":
            return f"{first.name} takes every {noun(first)} or none for {values}."
    return f"{first.name} asks for {_amount(first, _limits(parts, whole_rule[0]))} for {values}."


def _limits(parts: Sequence[Requirement], whole: Requirement) -> tuple[str, float]:
    """Such as ("at least ", 3), to be followed by the number."""
    low, high = (any(getattr(part, side) is not None for part in parts) for side in ("min", "max"))
    if whole.min == whole.max:
        return "", whole.min or 0
    if low and high:
        return f"{figure(whole.min or 0)} to ", whole.max or 0
    return ("at least ", whole.min or 0) if low else ("at most ", whole.max or 0)


def _amount(part: Requirement, limits: tuple[str, float]) -> str:
    words, number = limits
    if part.kind in ("count", "per-stimulus"):
        return words + counted(number, "item" if part.kind == "per-stimulus" else noun(part))
    return f"a {'total' if part.kind == 'sum' else 'mean'} {printable(part.attribute)} of {words}{figure(number)}"


def _asks(trial: Trial, part: Requirement, limits: tuple[str, float]) -> str:
    size = counted(len(part.members), noun(part))
    match part.kind:
        case "sum" if is_bound(part):
            return f"must be {limits[0]}{figure(limits[1])}"
        case "count" if part.min is not None and (part.where or part.min > len(part.members)):
            return f"asks for {_amount(part, limits)}{matches(part)}; {_supply(trial, part)}"
        case "count":
            return f"asks for {_amount(part, limits)}{matches(part)}"
        case "sum" | "mean":
            over = f" over the {nouns(part)}{matches(part)}" if part.where or part.on_stimuli else ""
            return f"asks for {_amount(part, limits)}{over}" + f"; {_supply(trial, part)}" * (not len(part.members))
        case "per-stimulus":
            return f"takes {_amount(part, limits)} from each chosen stimulus{matches(part)}; {_sizes(trial, part)}"
        case "include":
            if is_unmet(part):
                return unmet_include(part)
            return f"puts {_codes(trial, part)} in every form"
        case "exclude":
            return f"leaves out {size}{matches(part)}"
        case "enemies":
            return f"allows a form only one of {_codes(trial, part)}"
        case "all-or-none" if part.missing:
            return f"rules out {_codes(trial, part)}, since {listed(part.missing)}"
        case "all-or-none":
            return f"takes all or none of {_codes(trial, part)}"
        case "exposure":
            return f"keeps each item, anchors apart, in at most {percent(part.max or 0)} of the forms"
        case "anchors":
            return f"lets two forms share {counted(part.max or 0, 'item')}, anchors included"
    forms = counted(0 if trial.earlier is None else len(trial.earlier), "form")
    return f"of {figure(part.max or 0)} also holds against the {forms} of the earlier pools"


def _codes(trial: Trial, part: Requirement) -> str:
    codes = trial.snapshot.stimulus_codes if part.on_stimuli else trial.snapshot.codes
    return listed([codes[member] for member in part.members])


def _supply(trial: Trial, part: Requirement) -> str:
    """How many matches there are, and how many more could be activated or calibrated."""
    snapshot, count = trial.snapshot, len(part.members)
    if part.on_stimuli:
        return f"{count:,} {'has' if count == 1 else 'have'} active items"
    text = f"{count:,} {'is' if count == 1 else 'are'} active"
    others = parse(part.where).matches(snapshot.item_table, with_others=True)[len(snapshot) :] if part.where else ()
    reasons = Counter(reason for (_, reason), match in zip(snapshot.left_out, others, strict=False) if match)
    left_out = [
        f"{number:,} {'more ' * (not place)}{_state(reason, number)}"
        for place, (reason, number) in enumerate(reasons.items())
    ]
    return f"{text} and calibrated ({listed(left_out)})" if reasons else text


def _state(reason: str, number: int) -> str:
    return f"is {reason}" if number == 1 else "are drafts" if reason == "a draft" else f"are {reason}"


def _sizes(trial: Trial, part: Requirement) -> str:
    held = Counter(trial.snapshot.stimulus_of.tolist())
    sizes = [held[stimulus] for stimulus in part.members]
    if part.min is not None:
        return f"{sum(size >= part.min for size in sizes):,} of {len(sizes):,} have that many"
    return f"there are {counted(len(sizes), 'stimulus')}"


def quantity(part: Requirement) -> str:
    """What a count, sum or mean measures."""
    if is_bound(part):
        return within_sentence(part.name)
    if part.kind == "count":
        return f"the number of {nouns(part)}{matches(part)}"
    return f"the {'total' if part.kind == 'sum' else 'mean'} {printable(part.attribute)}{matches(part)}"


def room_text(ceiling: float) -> str:
    """A bare ceiling would be read as the size of the pool."""
    forms = int(ceiling + 1e-6)
    return f"room for up to {forms:,} forms with no item in common" if forms > 1 else "no room for two disjoint forms"


def edits_text(trial: Trial, edits: Sequence[Edit]) -> str:
    steps = [_edit_text(trial, edit) for edit in edits]
    text = "; ".join(steps[:-1]) + "; and " * (len(steps) > 1) + steps[-1]
    return f"{text[0].upper()}{text[1:]}."


def _edit_text(trial: Trial, edit: Edit) -> str:
    subject = name_of(trial.spec, edit.key)
    if edit.field == "enabled":
        return f"switch off {subject}"
    if edit.field in ("min", "max"):
        subject = f"the {edit.field}imum of {subject}"
    show = percent if edit.key == "max_exposure" else figure
    return f"{'raise' if edit.new > edit.old else 'lower'} {subject} from {show(edit.old)} to {show(edit.new)}"
