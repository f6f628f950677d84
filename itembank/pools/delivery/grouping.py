"""Items that have moved to another stimulus since their pool was assembled and verified.

A form presents the items of a stimulus together. Its order is fixed, so a move can separate them.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import groupby
from typing import Any

from django.db.models import OuterRef, Subquery, Value
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.models import FrozenContent, FrozenStimulus, Pool
from itembank.pools.forms import PACKED, as_lists, unpack, with_packed_items
from itembank.pools.withdrawn import holds, withdrawn_item_ids
from itembank.storage.sql import BATCH, batches

# The primary key of each item's stimulus, by that of the item.
Stimuli = Mapping[int, int | None]


def shown_stimuli(pool: Pool) -> Stimuli:
    if pool.revision:
        return dict(FrozenContent.objects.filter(pool=pool, until=None).values_list("item_id", "stimulus_key"))
    return dict(pool.items.values_list("item_id", "item__stimulus"))


def moved_items(pool: Pool) -> list[int]:
    """The primary keys of those that the pool shows with other companions than it was assembled with."""
    shown: Any = "item__stimulus__code"
    if pool.revision:
        content = FrozenContent.objects.filter(pool=pool, until=None, item=OuterRef(OuterRef("item")))
        own = FrozenStimulus.objects.filter(
            pool=pool, until=None, stimulus_key=Subquery(content.values("stimulus_key")[:1])
        )
        shown = Subquery(own.values("code")[:1])
    renamed = pool.items.exclude(stimulus_code=Coalesce(shown, Value(""))).order_by("item_id")
    if not (suspects := list(renamed.values_list("item_id", flat=True))):
        return []
    # A stimulus that only has a new id keeps its items.
    before, now = (
        _companions(dict(pool.items.values_list("item_id", "stimulus_code"))),
        _companions(shown_stimuli(pool)),
    )
    return [pk for pk in suspects if before.get(pk, {pk}) != now.get(pk, {pk})]


def _companions(stimuli: Mapping[int, Any]) -> dict[int, set[int]]:
    members = defaultdict(set)
    for pk, stimulus in stimuli.items():
        members[stimulus].add(pk)
    return {pk: members[stimulus] for pk, stimulus in stimuli.items() if stimulus}


def split_form(pool: Pool, stimuli: Stimuli, moved: Collection[int], restoring: int | None = None) -> int | None:
    """The number of the first form with a `moved` item, and no withdrawn one, that splits a stimulus."""
    withdrawn = set(withdrawn_item_ids(pool)) - {restoring}
    forms = with_packed_items(pool.forms.filter(holds(moved), *([holds([restoring])] if restoring else [])))
    after = 0
    while moved and (rows := list(forms.filter(number__gt=after).order_by("number").values_list(*PACKED)[:BATCH])):
        numbers, items = unpack(rows, pool.length)
        for number, form in zip(numbers.tolist(), as_lists(items), strict=True):
            runs = [key for key, _run in groupby(map(stimuli.get, form)) if key]
            if len(set(runs)) < len(runs) and withdrawn.isdisjoint(form):
                return number
        after = rows[-1][0]
    return None


def refuse_split(pool: Pool, restoring: int | None = None) -> None:
    """A pool that no run has verified was written straight to rows, and has no record of the stimuli that it had."""
    if (
        pool.verification
        and (moved := moved_items(pool))
        and (number := split_form(pool, shown_stimuli(pool), moved, restoring))
    ):
        message = _(
            "Form %(number)d would separate the items of a stimulus, because these items have moved to or from a "
            "stimulus since the pool was built: %(codes)s. Move them back, or keep them blocked in the pool."
        )
        raise UserError(message % {"number": number, "codes": _codes(pool, moved)})


def verification_caveats(pool: Pool) -> list[str]:
    """Why the verdict on the forms as they were assembled may not hold for the forms as they are shown."""
    message = _("These items have moved to or from a stimulus, so rules on stimuli may no longer hold: %s.")
    return [message % codes] if (codes := _codes(pool, moved_items(pool))) else []


def _codes(pool: Pool, item_ids: list[int]) -> str:
    """Of those that are in forms, the first few."""
    rows = pool.items.filter(form_count__gt=0, withdrawn=False)
    codes = sorted(
        code for batch in batches(item_ids) for code in rows.filter(item__in=batch).values_list("code", flat=True)
    )
    return ", ".join(codes[:10]) + ", …" * (len(codes) > 10)
