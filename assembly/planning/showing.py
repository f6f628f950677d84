"""The plans that item writers see on their home page."""

from collections import Counter
from typing import Any, NamedTuple

from django.db.models import Max

from assembly.models import WritingPlan
from assembly.planning.planner import Plan
from itembank.importing.cells import join_list
from itembank.importing.names import is_parameter
from itembank.models import Bank, Item
from itembank.storage.locks import lock_bank, locking


class Line(NamedTuple):
    value: str
    # For each level of difficulty.
    counts: list[int]
    total: int
    # Items with this value that were added to the bank after the plan was made.
    added: int


def last_item(bank: Bank) -> int:
    return bank.items.aggregate(last=Max("pk"))["last"] or 0


def show_plan(*, bank: Bank, name: str, plan: Plan, after_item: int) -> WritingPlan:
    """It takes the place of any earlier plan for a blueprint of this name."""
    with locking():
        lock_bank(bank.pk)
        WritingPlan.objects.filter(bank=bank, name=name).delete()
        return WritingPlan.objects.create(bank=bank, name=name, plan=plan, after_item=after_item)


def plan_table(stored: WritingPlan) -> dict[str, Any]:
    """By content and difficulty."""
    plan, counts = stored.plan, Counter[tuple[str, str]]()
    for value, level, items, *_rest in plan["rows"]:
        counts[value, level] += int(items)
    levels = sorted({level for _value, level in counts}, key=lambda level: float(level or 0))
    newer = Item.objects.filter(bank=stored.bank_id, pk__gt=stored.after_item).exclude(status=Item.Status.RETIRED)
    added = Counter(join_list(own.get(plan["by"], [])) for own in newer.values_list("attributes", flat=True))
    rows = {value: [counts[value, level] for level in levels] for value, _level in counts}
    lines = [Line(value, own, sum(own), added[value]) for value, own in rows.items()]
    further = [name for name in plan["columns"][3:] if name != "model" and not is_parameter(name)]
    return {"stored": stored, "levels": levels, "lines": lines, "further": further}
