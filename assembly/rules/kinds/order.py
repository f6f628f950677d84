"""A form presents its items, or its stimuli, in ascending order of an attribute."""

from django.utils.translation import gettext_lazy as _

from assembly.rules.kind import OrderKind
from assembly.rules.matching import column_of
from assembly.rules.stated import StatedRule
from assembly.snapshot import Snapshot
from itembank.conditions.table import SortKey, sort_key


class Order(OrderKind):
    name = "order"
    label = _("Order of presentation")
    position = 90
    fields = ("attribute",)
    sentence = _("A form presents its %(items)s in order of %(attribute)s")
    name_start = _("order by %(attribute)s")
    needs_numbers = False

    def sort_keys(self, rule: StatedRule, snapshot: Snapshot) -> list[SortKey | None]:
        cells = column_of(rule, snapshot, "attribute").cells[: len(snapshot.table(stimuli=rule.on_stimuli))]
        return [min(map(sort_key, cell), default=None) for cell in cells]
