"""Applies a key that a pool has accepted to candidates who were shown an earlier revision, or takes that back.

Each correction is for one frozen version of an item. A coordinator chooses it, since only a person can tell whether the
new key is right for the question as those candidates saw it.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from difflib import SequenceMatcher

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from itembank import audit
from itembank.audit import Action, Actor
from itembank.content import image_names
from itembank.errors import UserError
from itembank.kinds import kind_named, kind_of, letter
from itembank.models import Assignment, Form, FrozenContent, Item, Pool, ReleasedForm, Reservation
from itembank.pools.content import question_at, shown_item, shown_items
from itembank.pools.policy import ACCEPT, Policy
from itembank.pools.withdrawn import holds
from itembank.storage.locks import lock_bank, locking

# A reworded option is the same option if this share of its start is unchanged.
LEAST_LIKENESS, COMPARED_LENGTH = 0.6, 500


@dataclass(frozen=True)
class Correction:
    """For those who were shown `row`."""

    row: FrozenContent
    code: str
    # None if the pool's key is not an answer that they could have given.
    key: list[str] | None
    is_undo: bool = False

    @property
    def stamp(self) -> str:
        """Equal only for the same change to the same key."""
        change = repr((self.key_in_force, self.key, self.row.replaced_keys))
        return f"{'undo' if self.is_undo else 'key'}-{self.row.pk}-{hashlib.sha256(change.encode()).hexdigest()[:20]}"

    @property
    def key_in_force(self) -> list[str]:
        return self.row.key if self.row.corrected_key is None else self.row.corrected_key

    def assignments(self) -> QuerySet[Assignment]:
        return Assignment.objects.filter(self._shown(), holds([self.row.item_id], "form_id"))

    def reservations(self) -> QuerySet[Reservation]:
        """Their forms may have been sat, and not yet reported."""
        held = Form.objects.filter(holds([self.row.item_id]), pool=self.row.pool_id, reservation__isnull=False)
        released = ReleasedForm.objects.filter(holds([self.row.item_id], "form_id"), reservation=OuterRef("pk"))
        has_item = Exists(held.filter(reservation=OuterRef("pk"))) | Exists(released)
        return Reservation.objects.filter(self._shown(), has_item).order_by("pk")

    def _shown(self) -> Q:
        return Q(pool=self.row.pool_id, revision__gte=self.row.revision) & (
            Q(revision__lt=self.row.until) if self.row.until else Q()
        )


def key_as_shown(old: Item | FrozenContent, new: Item | FrozenContent) -> list[str] | None:
    """The new key in the letters of the old options. None if those who saw them could not have given it."""
    # The earlier revision would lack an image that a scoring guide has gained.
    if old.kind != new.kind or image_names(*new.key) - image_names(*old.key):
        return None
    if (new.kind and not kind_named(new.kind).is_choice) or old.options == new.options:
        return list(new.key)
    places = {letter(place): place for place in range(len(new.options))}
    found = {_earlier_place(old.options, new.options, places[right]) if right in places else -1 for right in new.key}
    return None if -1 in found or len(found) < len(new.key) else [letter(place) for place in sorted(found)]


def accepted_as_shown(pool: Pool, policy: Policy, revision: int, shown: Item) -> list[list[str]]:
    """The further answers that the policy accepts, in the letters of this revision.

    Each holds only for the question that it was accepted for: one changed word can make it wrong.
    """
    found = []
    for one in (one for one in policy.adjustments if one.action == ACCEPT and one.item_id == shown.pk):
        accepted = shown_item(pool, one.revision, one.item_id)
        if question_at(pool, one.revision, accepted) == question_at(pool, revision, shown):
            accepted.key = one.answer.split(",") if kind_of(accepted).is_choice else [one.answer]
            found.append(key_as_shown(shown, accepted))
    return [key for key in found if key]


def revisions_by_question(pool: Pool, item_id: int) -> list[int]:
    """The last revision of each different question that the item has been for some candidate, or is now."""
    last = {}
    for row in FrozenContent.objects.filter(pool=pool, item=item_id).order_by("revision"):
        if not row.until or (seen := Correction(row, "", None)).assignments().exists() or seen.reservations().exists():
            question = question_at(pool, row.revision, shown_item(pool, row.revision, item_id))
            last[question] = row.until - 1 if row.until else pool.revision
    return sorted(last.values())


def _earlier_place(old: list[str], new: list[str], place: int) -> int:
    """Where the option stood before, or -1."""
    text, before = new[place], old[place] if place < len(old) else None
    if text == before or old.count(text) == 1:
        return place if text == before else old.index(text)
    if before is None or before in new or re.findall(r"-?\d+", before) != re.findall(r"-?\d+", text):
        return -1
    likeness = SequenceMatcher(None, before[:COMPARED_LENGTH], text[:COMPARED_LENGTH], autojunk=False).ratio()
    return place if likeness >= LEAST_LIKENESS else -1


def is_key_changed(old: Item | FrozenContent, new: Item | FrozenContent, key_in_force: list[str]) -> bool:
    """Whether the new version has another right answer, as far as can be told."""
    return bool(new.key) and sorted(key_as_shown(old, new) or new.key) != sorted(key_in_force)


def changed_keys(pool: Pool, revision: int, item_ids: Collection[int]) -> set[int]:
    """Those of the items whose key in the bank is not the one that applies to this revision."""
    shown, current = (shown_items(pool, one, item_ids) for one in (revision, 0))
    return {pk for pk, item in shown.items() if is_key_changed(item, current[pk], item.key)}


def open_corrections(pool: Pool) -> list[Correction]:
    """One for each earlier version of an item whose key differs from the pool's, and one to undo each correction."""
    earlier = defaultdict(list)
    for row in FrozenContent.objects.filter(pool=pool, until__isnull=False).order_by("item_id", "revision"):
        earlier[row.item_id].append(row)
    current = FrozenContent.objects.filter(pool=pool, until=None, revision__gt=1, item__pool_items__pool=pool)
    found = []
    for new in current.annotate(code=F("item__pool_items__code")).order_by("item_id"):
        for old in earlier[new.item_id]:
            if is_key_changed(old, new, (one := Correction(old, new.code, key_as_shown(old, new))).key_in_force):
                found.append(one)
            if old.corrected_key is not None or old.replaced_keys:
                found.append(Correction(old, new.code, (old.replaced_keys or [old.key])[-1], is_undo=True))
    return found


def correct_keys(*, pool: Pool, stamps: Collection[str], actor: Actor | None = None) -> int:
    """Their forms give that key from now on, beside the text that they saw. Returns how many attempts it affects.

    `stamps` are those of corrections from `open_corrections`.
    """
    attempts: set[int] = set()
    with locking():
        lock_bank(pool.bank_id)
        chosen = [one for one in open_corrections(pool) if one.stamp in stamps and one.key is not None]
        if len(chosen) < len(set(stamps)):
            raise UserError(_("A key has changed meanwhile, so nothing was done. Review the keys again."))
        if len({one.row.pk for one in chosen}) < len(chosen):
            raise UserError(_("Nothing was done: a key cannot be both corrected and changed back. Tick one of them."))
        for one in chosen:
            row, own = one.row, set(one.assignments().values_list("pk", flat=True))
            attempts |= own
            detail = (
                f"Item {one.code}, version {row.version}, from revision {row.revision}: "
                f"{one.key_in_force} → {one.key}. Attempts affected: {len(own):,}."
            )
            audit.record(actor, Action.UNDO_CORRECTION if one.is_undo else Action.CORRECT_KEY, pool, detail)
            replaced = row.replaced_keys or ([] if row.corrected_key is None else [row.key])
            row.replaced_keys = (replaced[:-1] if one.is_undo else [*replaced, one.key_in_force]) or None
            row.corrected_key = None if one.key == row.key else one.key
            row.save(update_fields=["corrected_key", "replaced_keys"])
    return len(attempts)
