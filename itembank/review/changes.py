"""Changes to what is in use, by someone who may not activate items. Whoever writes here holds the bank's lock."""

import copy
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from django.db.models import Q
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from itembank import editing
from itembank.models import Comment, Item, ProposedChange, Stimulus
from itembank.models.calibration import PARAMETER_FIELDS, errors_in_words
from itembank.pools.delivery.edits import Difference, side_by_side
from itembank.pools.delivery.withdrawal import mark_recalibrated
from itembank.review.comments import ROWS_IN_A_STATEMENT, Kind, Owner, about, add_comments, new_comment
from itembank.review.merging import ANSWER, GROUPS, Merged, Values, merge
from itembank.storage.sql import batches

Row = TypeVar("Row", bound=Owner)
# A retired item may be restored, and is the record of what candidates saw.
IN_USE = (Item.Status.ACTIVE, Item.Status.RETIRED)
# Estimates are of one question and one key, so a later edit of these conflicts with them.
QUESTION = ("stem", *ANSWER, "content_reference", "stimulus_id")


def is_in_use(owner: Owner) -> bool:
    return owner.status in IN_USE if isinstance(owner, Item) else bool(stimuli_in_use([owner.pk]))


def stimuli_in_use(keys: Iterable[int]) -> set[int]:
    used: Any = Item.objects.filter(status__in=IN_USE).values_list("stimulus", flat=True).distinct()
    return {key for batch in batches(keys) for key in used.filter(stimulus__in=batch)}


def reviewed_values(approved: Owner, edited: Owner) -> Values:
    """Those of `edited` that differ, by whole groups."""
    groups = (group for group in GROUPS if hasattr(approved, group[0]))
    differing = (group for group in groups if values_of(approved, group) != values_of(edited, group))
    return values_of(edited, (name for group in differing for name in group))


def values_of(owner: Owner, names: Iterable[str]) -> Values:
    return {name: getattr(owner, name) for name in names}


def merged_with(approved: Owner, change: ProposedChange) -> Merged:
    """What accepting the change would store, given any edits that were approved while it waited."""
    merged = merge(change.base, values_of(approved, change.values), change.values)
    relied_on = (name for name in change.base if name not in change.values)
    merged.conflicts.extend(name for name in relied_on if change.base[name] != getattr(approved, name))
    return merged


def added_to(approved: Owner, change: ProposedChange | None, given: Mapping[str, Any]) -> Merged:
    """The change together with a further edit of the approved version. In a conflict, that edit's values are taken."""
    waiting = merged_with(approved, change).values if change else {}
    values = reviewed_values(approved, with_values(approved, given))
    before = values_of(approved, values)
    merged = merge(before, before | waiting, values)
    return Merged(waiting | merged.values, merged.conflicts)


def is_own(change: ProposedChange, user: Any) -> bool:
    """Whether nobody else has worked on it."""
    return change.author_names == [user.get_username()]


def set_values(owner: Owner, values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        # Earlier releases let a stimulus be deleted while a change waited.
        if name != "stimulus_id" or value is None or Stimulus.objects.filter(pk=value).exists():
            setattr(owner, name, value)


def with_values(owner: Row, values: Mapping[str, Any]) -> Row:
    """An unsaved copy."""
    set_values(edited := copy.copy(owner), values)
    return edited


def differences(approved: Any, values: Mapping[str, Any]) -> list[Difference]:
    edited = with_values(approved, values)
    parts = side_by_side(approved, edited) if isinstance(approved, Item) else []
    for name in ("code", *((*PARAMETER_FIELDS, "standard_errors") if parts else ("title", "text"))):
        label = capfirst(str(approved._meta.get_field(name).verbose_name))
        parts.append(Difference(label, *(_as_text(getattr(row, name)) for row in (approved, edited))))
    return [part for part in parts if part.before != part.after]


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        return errors_in_words(value)
    return ", ".join(map(str, value)) if isinstance(value, list) else "" if value is None else str(value)


def changes_of(owners: Collection[Owner]) -> dict[int, ProposedChange]:
    """By the primary key of the owner, all of which are items or all stimuli."""
    name = "item" if any(isinstance(owner, Item) for owner in owners) else "stimulus"
    rows = ProposedChange.objects.select_related("author").prefetch_related("coauthors")
    found = (row for batch in batches(owner.pk for owner in owners) for row in rows.filter(**{f"{name}__in": batch}))
    return {getattr(row, f"{name}_id"): row for row in found}


def proposed_versions(bank_id: int) -> Iterator[Owner]:
    """The bank's items and stimuli that have a change, as that change would make them. Never save them."""
    rows = ProposedChange.objects.filter(Q(item__bank=bank_id) | Q(stimulus__bank=bank_id))
    for change in rows.select_related("item", "stimulus"):
        if owner := change.item or change.stimulus:
            yield with_values(owner, change.values)


def propose_changes(
    *, changes: Sequence[tuple[Owner, Values]], user: Any, text: str = "", is_resolved: bool = False
) -> None:
    """Each takes the place of any earlier change to its owner, keeps that change's authors, and waits for a reviewer.

    A conflict of the earlier change stays one, unless the user says that it `is_resolved`.
    """
    earlier, rows = changes_of([owner for owner, _values in changes]), []
    for owner, values in changes:
        base = values_of(owner, [*values, *(QUESTION if values.get("standard_errors") else ())])
        if not (row := earlier.get(owner.pk)):
            rows.append(ProposedChange(**about(owner), values=values, base=base, author=user))
            continue
        conflicts = () if is_resolved else merged_with(owner, row).conflicts
        row.base = base | {name: row.base[name] for name in conflicts if name in base}
        row.values, row.is_returned, row.author = values, False, row.author or user
        row.save()
        if user and user != row.author:
            row.coauthors.add(user)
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
    """The items are locked, and each has a change that is free of conflicts."""
    changes = changes_of(items)
    for item in items:
        set_values(item, merged_with(item, changes[item.pk]).values)
        item._change_reason = acceptance_note(changes[item.pk])  # type: ignore[attr-defined]
    if names := {name for change in changes.values() for name in change.values}:
        Item.objects.bulk_update(items, sorted(names), ROWS_IN_A_STATEMENT)
    editing.record_change(items=items, user=user)
    forget_changes(items)
    add_comments(owners=items, user=user, kind=Kind.APPROVED)
    mark_recalibrated(item_ids=[pk for pk, change in changes.items() if "model" in change.values])


def acceptance_note(change: ProposedChange) -> str:
    """For the history, whose entry names the reviewer."""
    names = ", ".join(change.author_names)
    return _("Accepted the change by %s.") % names if names else _("Accepted a proposed change.")
