"""Changes to what is in use, by someone who may not activate items. Whoever writes here holds the bank's lock."""

import copy
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from itembank import editing
from itembank.models import Comment, Item, ProposedChange, Stimulus
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.delivery.edits import Difference, side_by_side
from itembank.pools.delivery.withdrawal import mark_recalibrated
from itembank.review.comments import ROWS_IN_A_STATEMENT, Kind, Owner, about, add_comments, new_comment
from itembank.storage.sql import batches

Row = TypeVar("Row", bound=Owner)
Values = dict[str, Any]
# The columns that need review. Those of a group make sense only together, so a change holds all of them or none.
REVIEWED: dict[type, list[tuple[str, ...]]] = {
    Item: [("stem",), ("kind", "options", "key"), ("content_reference",), ("stimulus_id",), PARAMETER_FIELDS],
    Stimulus: [("title",), ("text",)],
}


def is_in_use(owner: Owner) -> bool:
    if isinstance(owner, Item):
        return owner.status == Item.Status.ACTIVE
    return bool(stimuli_in_use([owner.pk]))


def stimuli_in_use(keys: Iterable[int]) -> set[int]:
    active: Any = Item.objects.filter(status=Item.Status.ACTIVE).values_list("stimulus", flat=True).distinct()
    return {key for batch in batches(keys) for key in active.filter(stimulus__in=batch)}


def reviewed_values(approved: Owner, edited: Owner) -> Values:
    """Those of `edited` that differ."""
    groups = REVIEWED[Item if isinstance(approved, Item) else Stimulus]
    differing = (group for group in groups if any(getattr(approved, name) != getattr(edited, name) for name in group))
    return {name: getattr(edited, name) for group in differing for name in group}


def set_values(owner: Owner, values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        # The stimulus may have been deleted while the change waited.
        if name != "stimulus_id" or value is None or Stimulus.objects.filter(pk=value).exists():
            setattr(owner, name, value)


def with_values(owner: Row, values: Mapping[str, Any]) -> Row:
    """An unsaved copy."""
    set_values(edited := copy.copy(owner), values)
    return edited


def differences(approved: Any, values: Mapping[str, Any]) -> list[Difference]:
    edited = with_values(approved, values)
    parts = side_by_side(approved, edited) if isinstance(approved, Item) else []
    for name in PARAMETER_FIELDS if parts else ("title", "text"):
        label = capfirst(str(approved._meta.get_field(name).verbose_name))
        parts.append(Difference(label, *(_as_text(getattr(row, name)) for row in (approved, edited))))
    return [part for part in parts if part.before != part.after]


def _as_text(value: Any) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)


def changes_of(owners: Collection[Owner]) -> dict[int, ProposedChange]:
    """By the primary key of the owner, all of which are items or all stimuli."""
    name = "item" if any(isinstance(owner, Item) for owner in owners) else "stimulus"
    rows = ProposedChange.objects.select_related("author")
    found = (row for batch in batches(owner.pk for owner in owners) for row in rows.filter(**{f"{name}__in": batch}))
    return {getattr(row, f"{name}_id"): row for row in found}


def propose_changes(*, changes: Sequence[tuple[Owner, Values]], user: Any, text: str = "") -> None:
    """Each takes the place of any earlier change to its owner, and waits for a reviewer."""
    forget_changes([owner for owner, _values in changes])
    rows = (ProposedChange(**about(owner), values=values, author=user) for owner, values in changes)
    ProposedChange.objects.bulk_create(rows, ROWS_IN_A_STATEMENT)
    comments = (new_comment(owner, user, Kind.PROPOSED, text, differences(owner, values)) for owner, values in changes)
    Comment.objects.bulk_create(comments, ROWS_IN_A_STATEMENT)


def forget_changes(owners: Collection[Owner]) -> None:
    for batch in batches(change.pk for change in changes_of(owners).values()):
        ProposedChange.objects.filter(pk__in=batch).delete()


def return_changes(*, owners: Collection[Owner], user: Any, reason: str) -> None:
    for batch in batches(change.pk for change in changes_of(owners).values()):
        ProposedChange.objects.filter(pk__in=batch).update(is_returned=True)
    add_comments(owners=owners, user=user, kind=Kind.RETURNED, text=reason)


def accept_changes(*, items: Sequence[Item], user: Any) -> None:
    """The items are locked, and each has a change."""
    changes = changes_of(items)
    for item in items:
        set_values(item, changes[item.pk].values)
        item._change_reason = acceptance_note(changes[item.pk])  # type: ignore[attr-defined]
    if names := {name for change in changes.values() for name in change.values}:
        Item.objects.bulk_update(items, sorted(names), ROWS_IN_A_STATEMENT)
    editing.record_change(items=items, user=user)
    forget_changes(items)
    add_comments(owners=items, user=user, kind=Kind.APPROVED)
    mark_recalibrated(item_ids=[pk for pk, change in changes.items() if "model" in change.values])


def acceptance_note(change: ProposedChange) -> str:
    """For the history, whose entry names the reviewer."""
    if change.author is None:
        return _("Accepted a proposed change.")
    return _("Accepted the change by %s.") % change.author.get_username()
