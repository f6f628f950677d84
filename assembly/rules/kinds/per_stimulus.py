"""From each matching stimulus that it holds, a form takes from min to max items."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext_lazy as _

from assembly.figures import counted
from assembly.rules.builder import ProblemBuilder
from assembly.rules.kind import SelectionKind
from assembly.rules.requirement import Asked, Requirement
from assembly.rules.tally import Tally, Value
from assembly.snapshot import Snapshot
from itembank.conditions.spelling import printable


class PerStimulus(SelectionKind):
    name = "per-stimulus"
    label = _("Items from each stimulus")
    position = 80
    fields: tuple[str, ...] = ("where", "min", "max")
    sentence = _("A form takes %(amount)s items from each of its %(items)s")
    name_start = _("items from each stimulus")
    always_on_stimuli = True
    breach = "stimulus"

    def compile(self, requirement: Requirement, problem: ProblemBuilder) -> None:
        problem.limit_items_taken(requirement.members, requirement.min, requirement.max)

    def tallied(self, requirement: Requirement, snapshot: Snapshot) -> list[Requirement]:
        return [
            replace(requirement, members=member, group=printable(snapshot.stimulus_codes[member[0]]))
            for member in requirement.members[:, None]
        ]

    def value(self, tally: Tally) -> Value:
        return Value(tally.items, np.where(tally.count > 0, tally.min, 0), tally.max)

    def loosest(self, requirement: Requirement, length: int) -> tuple[float, float] | None:
        return 0, length

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        stimuli = len(requirement.members)
        if requirement.min is None:
            supply = f"there are {counted(stimuli, 'stimulus')}"
        else:
            sizes = np.bincount(snapshot.stimulus_of + 1)[requirement.members + 1]
            supply = f"{(sizes >= requirement.min).sum():,} of {stimuli:,} have that many"
        items = asked.words + counted(asked.number, "item")
        return f"takes {items} from each chosen stimulus{requirement.where_clause}; {supply}"

    def advice(self, requirement: Requirement, where: str) -> str:
        return "" if requirement.min is None else "Write more items for the stimuli that have few."
