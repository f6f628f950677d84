"""A bank's items as the blueprint pages see them. Checks and runs always read the bank afresh."""

import time
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any

from django.db.models import Count, Q, Sum
from django.utils.translation import gettext as _

from assembly.blueprints.stored import spec_of, takes_uncalibrated
from assembly.models import Blueprint
from assembly.rules.words import FIELD_LABELS
from assembly.snapshot import Snapshot
from itembank.conditions import Table
from itembank.errors import UserError
from itembank.models import Bank, Item

# Reading a larger bank for every page, and for every tick of a box, would be felt.
MOST_ITEMS_READ_AFRESH = 1500
# So that even an edit that bypasses the items' versions shows in the end.
SECONDS_KEPT = 600
# A number with more values than this is chosen by range, not from a list.
MOST_NUMBERS_LISTED = 100


class PageSnapshot(Snapshot):
    # Why its pretest items could not be set aside.
    fault = ""

    @cached_property
    def attributes(self) -> dict[str, list[dict[str, Any]]]:
        """What the rule editor offers."""
        return {"item": _attributes_of(self.item_table), "stimulus": _attributes_of(self.stimulus_table)}


def cached_snapshot(blueprint: Blueprint) -> PageSnapshot:
    bank, uncalibrated, field_test = blueprint.bank, blueprint.uncalibrated, None
    # The pages must open on a blueprint that is at fault, so that it can be fixed.
    with suppress(UserError):
        uncalibrated = takes_uncalibrated(spec := spec_of(blueprint), bank)
        field_test = spec.field_test_where if spec.field_test_count else None
    items = bank.items.aggregate(
        count=Count("pk"),
        active=Count("pk", filter=Q(status=Item.Status.ACTIVE)),
        **{f"{field}s": Sum(field) for field in ("id", "version", "exposure_count")},
    )
    if items["count"] <= MOST_ITEMS_READ_AFRESH:
        return _read(bank, uncalibrated, field_test)
    stimuli = bank.stimuli.aggregate(Sum("id"), Sum("version"))
    period = time.monotonic() // SECONDS_KEPT
    state = (bank.created_at, bank.scale, period, *items.values(), *stimuli.values())
    return _kept(bank, uncalibrated, field_test, state)


@lru_cache(maxsize=1)
def _kept(bank: Bank, uncalibrated: bool, field_test: str | None, state: tuple[Any, ...]) -> PageSnapshot:
    return _read(bank, uncalibrated, field_test)


def _read(bank: Bank, uncalibrated: bool, field_test: str | None) -> PageSnapshot:
    snapshot = PageSnapshot.of_bank(bank, uncalibrated=uncalibrated)
    try:
        return snapshot if field_test is None else snapshot.with_field_test(field_test)
    except UserError as error:
        snapshot.fault = _("The condition on pretest items: %s") % error
        return snapshot


def _attributes_of(table: Table) -> list[dict[str, Any]]:
    """The bank's own attributes first, each with its values and their counts."""
    found: list[dict[str, Any]] = []
    for name in sorted(table.names, key=lambda name: name in FIELD_LABELS):
        if name in table.measures:
            # Sorting every item's own a and b is the dearest step, and nobody picks them from a list.
            if any(record.get(name) for record in table.records[: len(table)]):
                found.append({"name": name, "label": FIELD_LABELS.get(name, name), "numeric": True, "values": []})
        elif values := table.values(name):
            column = table.column(name)
            numeric = not column.is_id and all(value in column.numbers for value in values)
            listed = [] if numeric and len(values) > MOST_NUMBERS_LISTED else list(values.items())
            found.append({"name": name, "label": FIELD_LABELS.get(name, name), "numeric": numeric, "values": listed})
    return found
