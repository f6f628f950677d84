"""Review on the page of an item or a stimulus: which version the user edits, and what saving or deciding does."""

import copy
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from itembank import editing, linking
from itembank.access import Access, may_approve
from itembank.admin.differences import marked
from itembank.models import Comment, Item
from itembank.review import changes, queue
from itembank.review.comments import MOVES, Kind, Owner, add_comments
from itembank.review.merging import Values

SUBMIT, APPROVE, RETURN, DISCARD = "submit", "approve", "return", "discard"
Status = Item.Status
STATUS_AFTER = {SUBMIT: Status.REVIEW, APPROVE: Status.ACTIVE, RETURN: Status.DRAFT}


class Review:
    """Puts a proposed change into the instance, unless the user is a reviewer and it has been returned."""

    def __init__(self, instance: Any, user: Any) -> None:
        self.user, self.approved, self.may_approve = user, copy.copy(instance), may_approve(user)
        self.change = changes.changes_of([instance]).get(instance.pk) if instance.pk else None
        self.is_waiting = bool(self.change and not self.change.is_returned)
        self.shows_change = self.is_waiting or bool(self.change and not self.may_approve)
        self.is_in_use = bool(instance.pk) and changes.is_in_use(instance)
        # Whether a plain save leaves the approved version as it is.
        self.holds_back = self.is_in_use and (self.is_waiting or not self.may_approve)
        # Once saved: what to tell the user in place of the admin's own words.
        self.outcome = ""
        self.proposed, self.conflicts = changes.merged_with(instance, self.change) if self.change else ({}, [])
        # Whether the user has said that what they save settles the conflicts.
        self.is_resolved = False
        if self.shows_change:
            changes.set_values(instance, self.proposed)

    def applies_change(self, decision: str) -> bool:
        """Whether saving with this decision would make the proposed change the stored version."""
        return self.shows_change and decision != DISCARD and not self._is_held(decision)

    def _is_held(self, decision: str) -> bool:
        return (self.holds_back or (self.is_of_change and decision in (SUBMIT, RETURN))) and decision != APPROVE

    @property
    def may_resolve(self) -> bool:
        return self.shows_change and (self.may_approve or not self.is_in_use)

    @cached_property
    def is_of_change(self) -> bool:
        """Whether a decision is on a proposed change, and not on the item's status."""
        return bool(self.change) and (self.is_in_use or not isinstance(self.approved, Item))

    @cached_property
    def decisions(self) -> set[str]:
        owner, offered = self.approved, {DISCARD} if self.change else set()
        if self.is_of_change:
            if self.is_waiting:
                return offered | {APPROVE, RETURN} if self.may_approve else offered
            return offered if self.may_approve else offered | {SUBMIT}
        if not isinstance(owner, Item) or "status" in linking.mapped_fields(owner.bank):
            return offered
        if owner.status == Status.REVIEW and self.may_approve:
            return offered | {APPROVE, RETURN}
        return offered | {SUBMIT} if owner.status == Status.DRAFT else offered

    def differences(self) -> list[tuple[str, str, str]]:
        found = changes.differences(self.approved, self.proposed)
        return [(label, *marked(before, after)) for label, before, after in found]

    def conflicting_edits(self) -> list[tuple[str, str, str]]:
        """What was approved, in the parts that are in conflict, after the change was proposed."""
        base = {name: self.change.base[name] for name in self.conflicts} if self.change else {}
        if all(value is None for value in base.values()):
            return []
        found = changes.differences(changes.with_values(self.approved, base), changes.values_of(self.approved, base))
        return [(label, *marked(before, after)) for label, before, after in found]

    @cached_property
    def thread(self) -> list[Comment]:
        return list(self.approved.comments.order_by("pk")) if self.approved.pk else []

    @cached_property
    def moves(self) -> list[Comment]:
        return [comment for comment in self.thread if comment.kind != Kind.COMMENT]

    @property
    def last_return(self) -> Comment | None:
        """While the writer has yet to answer it."""
        last = self.moves[-1] if self.moves else None
        is_open = self.change.is_returned if self.change else getattr(self.approved, "status", "") == Status.DRAFT
        return last if is_open and last and last.kind == Kind.RETURNED else None

    @cached_property
    def next(self) -> Owner | None:
        return queue.next_waiting(Access(self.user), self.approved)

    def hold_back(self, edited: Owner, decision: str) -> Values:
        """Takes out of `edited` what may not be saved yet, and returns it."""
        values = changes.reviewed_values(self.approved, edited)
        if not (self._is_held(decision) or (decision == DISCARD and self.shows_change)):
            return {}
        changes.set_values(edited, changes.values_of(self.approved, values))
        return values

    def note(self, decision: str) -> str:
        """For the history."""
        return changes.acceptance_note(self.change) if self.change and self.applies_change(decision) else ""

    def record(self, saved: Owner, held: Values, decision: str, text: str) -> None:
        """Once the row is saved."""
        words, kind = {"name": saved}, self._kind_of_move(saved, decision)
        if decision == DISCARD:
            changes.forget_changes([saved])
            kind, self.outcome = Kind.DISCARDED, _("The change to %(name)s is discarded.") % words
        elif held and (decision == SUBMIT or self._is_new(held)):
            changes.propose_changes(
                changes=[(saved, held)],
                user=self.user,
                text="" if decision == RETURN else text,
                is_resolved=self.is_resolved and self.may_resolve,
            )
            text = text if decision == RETURN else ""
            message = _("Your change to %(name)s waits for a reviewer. Until then, the approved version stays in use.")
            self.outcome = message % words
        elif self.shows_change and not held:
            changes.forget_changes([saved])
            kind = kind or (Kind.DISCARDED if self.holds_back else "")
        if decision == RETURN:
            changes.return_changes(owners=[saved], user=self.user, reason=text)
        elif kind or text:
            add_comments(owners=[saved], user=self.user, kind=kind or Kind.COMMENT, text=text)
        outcomes = {
            APPROVE: _("%(name)s is approved."),
            RETURN: _("%(name)s is returned to its writer, with your reason."),
            SUBMIT: _("%(name)s is sent to review."),
        }
        self.outcome = outcomes[decision] % words if decision in outcomes else self.outcome

    def _is_new(self, held: Values) -> bool:
        if self.change is None or (self.is_resolved and self.may_resolve):
            return True
        return held != changes.reviewed_values(self.approved, changes.with_values(self.approved, self.proposed))

    def _kind_of_move(self, saved: Owner, decision: str) -> str:
        if decision == APPROVE:
            return Kind.APPROVED
        if (
            isinstance(saved, Item)
            and self.approved.status != saved.status
            and self.approved.status in editing.UNRELEASED
        ):
            return MOVES.get(saved.status, "")
        return ""
