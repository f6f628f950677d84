"""Requirements and edits in a coordinator's words."""

from collections.abc import Sequence

from assembly.blueprints.spec import MEASURES, BlueprintSpec
from assembly.diagnosis.report import Edit
from assembly.diagnosis.subproblem import Subproblem
from assembly.figures import figure, percent
from assembly.rules import Requirement

SETTING_NAMES = {
    "length": "the length",
    "max_overlap": "the overlap limit",
    "max_exposure": "the exposure cap",
    "uses": "the limit on uses",
    "max_shared_stimuli": "the limit on shared stimuli",
    "forms": "the number of forms",
    "max_deliveries": "the limit on deliveries",
    "max_scored_deliveries": "the limit on scored deliveries",
    "earlier_pools": "the earlier pools",
    "sections": "the division into sections",
    "anchor_positions": "the anchors' positions",
    "enemies": "the bank's enemies",
}


def within_sentence(name: str) -> str:
    return name[0].lower() + name[1:]


def name_of(spec: BlueprintSpec, key: str) -> str:
    """As it reads within a sentence."""
    group, _, place = key.partition(".")
    if not place:
        return SETTING_NAMES[key]
    entry = getattr(spec, group)[int(place)]
    return within_sentence(entry.name(group) if group in MEASURES else entry.label)


def demand_text(whole: Subproblem, pieces: Sequence[Requirement]) -> str:
    """What one rule asks, by way of those of its groups and sides that are in a conflict."""
    return pieces[0].kind.describe(pieces, whole.under(pieces[0].key), whole.snapshot)


def whole_forms(ceiling: float) -> int:
    """A solver's 2.9999999 is 3."""
    return int(ceiling + 1e-6)


def room_text(ceiling: float) -> str:
    """A bare ceiling would be read as the size of the pool."""
    forms = whole_forms(ceiling)
    return f"room for up to {forms:,} forms with no item in common" if forms > 1 else "no room for two disjoint forms"


def edits_text(subproblem: Subproblem, edits: Sequence[Edit]) -> str:
    steps = [_edit_text(subproblem, edit) for edit in edits]
    text = "; ".join(steps[:-1]) + "; and " * (len(steps) > 1) + steps[-1]
    return f"{text[0].upper()}{text[1:]}."


def _edit_text(subproblem: Subproblem, edit: Edit) -> str:
    subject = name_of(subproblem.spec, edit.key)
    if edit.field == "enabled":
        return f"disable {subject}"
    if edit.field in ("min", "max"):
        subject = f"the {edit.field}imum of {subject}"
    show = percent if edit.key == "max_exposure" else figure
    return f"{'raise' if edit.new > edit.old else 'lower'} {subject} from {show(edit.old)} to {show(edit.new)}"
