"""What waits for a reviewer, and what has come back to its writer."""

from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery

from itembank.access import Access, may_approve
from itembank.conf import setting
from itembank.models import Bank, Comment, Item, ProposedChange, Stimulus
from itembank.review.changes import IN_USE
from itembank.review.comments import Kind, Owner

Status = Item.Status


def _changes(author: Any = None, **conditions: Any) -> QuerySet[ProposedChange]:
    """A change belongs to all its writers. A reviewer who only altered it is not one of them."""
    rows = ProposedChange.objects.filter(**conditions)
    if author is None:
        return rows
    return rows.filter(Q(author=author) if may_approve(author) else Q(author=author) | Q(coauthors=author))


def waiting_items() -> QuerySet[Item]:
    """Not those whose status is for a linked table to decide."""
    decided_there = [name for name, link in setting("SOURCES").items() if "status" in link.get("fields", ())]
    in_review = Q(status=Status.REVIEW) & (~Q(bank__name__in=decided_there) if decided_there else Q())
    return Item.objects.filter(in_review | Q(status__in=IN_USE, pk__in=_changes(is_returned=False).values("item")))


def waiting_stimuli() -> QuerySet[Stimulus]:
    return Stimulus.objects.filter(proposed_change__is_returned=False)


def returned_items(author: Any = None) -> QuerySet[Item]:
    """Drafts whose last word is a return, and items with a returned change."""
    own = {"author": author} if author else {}
    moves = Comment.objects.filter(item=OuterRef("item")).exclude(kind=Kind.COMMENT).order_by("-pk")
    returns = Comment.objects.filter(kind=Kind.RETURNED, pk=Subquery(moves.values("pk")[:1]))
    drafts = Q(status=Status.DRAFT, pk__in=returns.values("item"), **own)
    return Item.objects.filter(drafts | Q(pk__in=_changes(author, is_returned=True).values("item")))


def returned_stimuli(author: Any = None) -> QuerySet[Stimulus]:
    return Stimulus.objects.filter(pk__in=_changes(author, is_returned=True).values("stimulus"))


def stimuli_of(author: Any) -> QuerySet[Stimulus]:
    """Those that they have proposed a change to."""
    return Stimulus.objects.filter(pk__in=_changes(author).values("stimulus"))


def items_of(author: Any) -> QuerySet[Item]:
    """Those that they wrote, or have proposed a change to."""
    return Item.objects.filter(Q(author=author) | Q(pk__in=_changes(author).values("item")))


def last_return(owner: Owner) -> Comment | None:
    return owner.comments.filter(kind=Kind.RETURNED).order_by("pk").last()


def next_waiting(access: Access, after: Owner | None = None) -> Owner | None:
    """Bank by bank in order of writing, items before stimuli, and then round again."""
    waiting = access.rows(waiting_items()), access.rows(waiting_stimuli())
    items, stimuli = (rows.only("code").order_by("bank_id", "pk") for rows in waiting)
    if after is None:
        return items.first() or stimuli.first()
    later = Q(bank__gt=after.bank_id) | Q(bank=after.bank_id, pk__gt=after.pk)
    same, others = (items, stimuli) if isinstance(after, Item) else (stimuli, items)
    return same.filter(later).first() or others.first() or same.exclude(pk=after.pk).first()


def doubted(bank: Bank) -> set[int]:
    """The drafts that came from an import with doubts, and have not been to review since."""
    moves = Comment.objects.filter(item__bank=bank, item__status=Item.Status.DRAFT).exclude(kind=Kind.COMMENT)
    last = dict(moves.order_by("pk").values_list("item", "kind"))
    return {pk for pk, kind in last.items() if kind == Kind.DOUBTED}
