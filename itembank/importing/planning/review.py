"""What an import must leave to a reviewer, when its user may not activate items."""

from itembank.importing.cells import listed
from itembank.importing.planning.changes import Change, Plan
from itembank.review.changes import IN_USE, changes_of, stimuli_in_use
from itembank.review.merging import GROUPS

REVIEWED = {name.removesuffix("_id") for group in GROUPS for name in group}


def reviewed_part(change: Change) -> Change:
    return change._replace(values={name: value for name, value in change.values.items() if name in REVIEWED})


def hold_for_review(plan: Plan) -> None:
    plan.needs_review = True
    plan.items = _rest(plan, plan.items, {one.old.pk for one in plan.updated if one.old.status in IN_USE})
    of_items = [change.old for change in plan.proposed]
    plan.stimuli = _rest(plan, plan.stimuli, stimuli_in_use(change.old.pk for change in plan.stimuli if change.old))
    if plan.proposed:
        plan.report.notes.append(
            "These changes to the text, key or parameters of items in use take effect only when a reviewer accepts "
            f"them: {len(plan.proposed):,}."
        )
    for owners in (of_items, [change.old for change in plan.proposed[len(of_items) :]]):
        if earlier := changes_of(owners):
            codes = listed([owner.code for owner in owners if owner.pk in earlier])
            plan.report.notes.append(
                f"Warning: these already have a change waiting: {codes}. The two are merged. Where both change the "
                "same part, the file's version replaces the other, which stays in the comments."
            )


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
