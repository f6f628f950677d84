"""From each stimulus that it holds, a form takes from that stimulus's own LB to its UB items, as in TestDesign."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext_lazy as _

from assembly.figures import counted
from assembly.rules.fields import LARGEST_NUMBER, SpecError
from assembly.rules.kinds.per_stimulus import PerStimulus
from assembly.rules.matching import matching
from assembly.rules.requirement import Asked, Requirement
from assembly.rules.stated import StatedRule
from assembly.snapshot import Snapshot
from itembank.conditions import Column
from itembank.conditions.spelling import listed, printable, shown

LIMIT_ATTRIBUTES = ("LB", "UB")


class StimulusLimits(PerStimulus):
    name = "stimulus-limits"
    label = _("Items from each stimulus, as its own LB and UB say")
    position = 85
    fields = ("where",)
    sentence = _("A form takes from each of its %(items)s as many items as the attributes LB and UB there allow")
    name_start = _("each stimulus’s own limits")

    def requirements(self, rule: StatedRule, snapshot: Snapshot, key: str) -> list[Requirement]:
        """One for each pair of limits. A blank sets no limit."""
        table = snapshot.stimulus_table
        if not len(table):
            return []
        known = {name.casefold() for name in table.names}
        columns = [table.column(name) if name.casefold() in known else None for name in LIMIT_ATTRIBUTES]
        by_limits: dict[tuple[int | None, int | None], list[int]] = {}
        for stimulus in np.flatnonzero(matching(rule, snapshot)[: len(table)]).tolist():
            place = f"{rule.label}: Stimulus {printable(snapshot.stimulus_codes[stimulus])}"
            low, high = (_limit(column, stimulus, place) for column in columns)
            if low is not None and high is not None and low > high:
                raise SpecError(f"{place} has an LB of {low}, above its UB of {high}. Correct one of them.")
            if (low, high) != (None, None):
                by_limits.setdefault((low, high), []).append(stimulus)
        return [
            Requirement(
                key,
                rule.label,
                self,
                np.array(stimuli, dtype=np.int32),
                on_stimuli=True,
                min=low,
                max=high,
                group=f"LB {'blank' if low is None else low}, UB {'blank' if high is None else high}",
            )
            for (low, high), stimuli in by_limits.items()
        ]

    def loosest(self, requirement: Requirement, length: int) -> None:
        """The limits are the bank's, so no edit of the blueprint moves them."""
        return None

    def demand(self, requirement: Requirement, asked: Asked, snapshot: Snapshot) -> str:
        items = asked.words + counted(asked.number, "item")
        return f"takes {items} from each of {requirement.listed_members(snapshot)} that is chosen"

    def demand_of_all(self, groups: Sequence[Requirement], asked: Asked, snapshot: Snapshot) -> str:
        return "takes from each chosen stimulus as many items as its LB and UB allow"

    def warning(self, rule: StatedRule, requirements: Sequence[Requirement], snapshot: Snapshot) -> str:
        if requirements:
            return ""
        return f"{rule.label} finds no stimulus with an LB or a UB, so it sets no limit on the items taken from one."


def _limit(column: Column | None, stimulus: int, place: str) -> int | None:
    if column is None or not (cell := column.cells[stimulus]):
        return None
    number = column.numbers.get(cell[0], -1.0)
    if len(cell) > 1 or not (0 <= number <= LARGEST_NUMBER and number.is_integer()):
        raise SpecError(f"{place} has {listed([*map(shown, cell)])} under {column.name}. Give one number of items.")
    return int(number)
