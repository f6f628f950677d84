"""What an import must leave to a reviewer, when its user may not activate items."""

from typing import Any

from itembank.importing.cells import listed
from itembank.importing.planning.changes import Change, Plan
from itembank.models import ProposedChange
from itembank.review.changes import IN_USE, added_to, changes_of, is_own, stimuli_in_use
from itembank.review.merging import GROUPS

REVIEWED = {name.removesuffix("_id") for group in GROUPS for name in group}


def reviewed_part(change: Change) -> Change:
    return change._replace(values={name: value for name, value in change.values.items() if name in REVIEWED})


def hold_for_review(plan: Plan, user: Any) -> None:
    plan.needs_review = True
    plan.items = _rest(plan, plan.items, {one.old.pk for one in plan.updated if one.old.status in IN_USE})
    of_items = list(plan.proposed)
    plan.stimuli = _rest(plan, plan.stimuli, stimuli_in_use(change.old.pk for change in plan.stimuli if change.old))
    joined: list[Change] = []
    clashing: list[Change] = []
    for changes in (of_items, plan.proposed[len(of_items) :]):
        earlier = changes_of([change.old for change in changes])
        for change in changes:
            if waiting := earlier.get(change.old.pk):
                (clashing if _clashes(change, waiting, user) else joined).append(change)
    left_out = {id(change) for change in clashing}
    plan.proposed = [change for change in plan.proposed if id(change) not in left_out]
    notes = plan.report.notes
    if plan.proposed:
        notes.append(
            "These changes to the text, key or parameters of items in use take effect only when a reviewer accepts "
            f"them: {len(plan.proposed):,}."
        )
    if joined:
        codes = listed([change.code for change in joined])
        notes.append(f"Warning: these already have a change waiting: {codes}. The file's changes are added to it.")
    if clashing:
        notes.append(
            "Warning: the file's changes to the text, key or parameters of these are left out, because they conflict "
            f"with another writer's waiting change: {listed([one.code for one in clashing])}. Edit each on its page."
        )


def _clashes(change: Change, waiting: ProposedChange, user: Any) -> bool:
    values = {name: value for name, value in change.values.items() if name != "stimulus"}
    moves_twice = "stimulus" in change.values and "stimulus_id" in waiting.values
    return not is_own(waiting, user) and (moves_twice or bool(added_to(change.old, waiting, values).conflicts))


def _rest(plan: Plan, changes: list[Change], in_use: set[int]) -> list[Change]:
    rest = []
    for change in changes:
        if change.old and change.old.pk in in_use and (held := reviewed_part(change)).values:
            plan.proposed.append(held)
            change = change._replace(
                values={name: new for name, new in change.values.items() if name not in held.values}
            )
        if change.values:
            rest.append(change)
    return rest
