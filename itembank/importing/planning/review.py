"""What an import must leave to a reviewer, when its user may not activate items."""

from itembank.importing.planning.changes import Change, Plan
from itembank.models import Item, Stimulus
from itembank.review.changes import REVIEWED, stimuli_in_use


def reviewed_part(change: Change, model: type[Item] | type[Stimulus]) -> Change:
    names = {name.removesuffix("_id") for group in REVIEWED[model] for name in group}
    return change._replace(values={name: value for name, value in change.values.items() if name in names})


def hold_for_review(plan: Plan) -> None:
    plan.needs_review = True
    in_use = stimuli_in_use(change.old.pk for change in plan.stimuli if change.old)
    plan.items = _rest(plan, plan.items, Item, {one.old.pk for one in plan.updated if one.old.status == "active"})
    plan.stimuli = _rest(plan, plan.stimuli, Stimulus, in_use)
    if plan.proposed:
        plan.report.notes.append(
            "These changes to the text, key or parameters of active items take effect only when a reviewer accepts "
            f"them: {len(plan.proposed):,}."
        )


def _rest(plan: Plan, changes: list[Change], model: type[Item] | type[Stimulus], in_use: set[int]) -> list[Change]:
    rest = []
    for change in changes:
        if change.old and change.old.pk in in_use and (held := reviewed_part(change, model)).values:
            plan.proposed.append(held)
            change = change._replace(
                values={name: new for name, new in change.values.items() if name not in held.values}
            )
        if change.values:
            rest.append(change)
    return rest
