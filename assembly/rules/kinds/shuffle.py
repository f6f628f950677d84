"""Whatever order the other rules leave open is drawn at random for each form."""

from django.utils.translation import gettext_lazy as _

from assembly.rules.kind import OrderKind
from assembly.rules.stated import StatedRule
from assembly.snapshot import Snapshot
from itembank.conditions.table import SortKey


class Shuffle(OrderKind):
    name = "shuffle"
    label = _("Shuffled order, different in each form")
    position = 95
    fields = ()
    sentence = _("A form presents its %(items)s in random order, where no other rule orders them")
    name_start = _("shuffled")
    shuffles = True

    def sort_keys(self, rule: StatedRule, snapshot: Snapshot) -> list[SortKey | None]:
        return [None] * len(snapshot.table(stimuli=rule.on_stimuli))
