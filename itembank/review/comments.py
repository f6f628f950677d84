"""The thread under an item or a stimulus."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from itembank.audit import LONGEST_NAME, Actor
from itembank.models import Comment, Item, Stimulus

Owner: TypeAlias = Item | Stimulus
Kind = Comment.Kind
# What a move to each status says in the thread.
MOVES: dict[str, str] = {Item.Status.REVIEW: Kind.SUBMITTED, Item.Status.ACTIVE: Kind.APPROVED}
ROWS_IN_A_STATEMENT = 100


def about(owner: Owner) -> dict[str, int]:
    """The column that names the owner, in a comment or a proposed change."""
    return {f"{owner._meta.model_name}_id": owner.pk}


def new_comment(owner: Owner, user: Any, kind: str, text: str = "", differences: Sequence[Any] = ()) -> Comment:
    """Unsaved."""
    author = Actor.of_user(user).name[:LONGEST_NAME]
    return Comment(**about(owner), kind=kind, author=author, text=text, differences=[*differences])


def add_comments(*, owners: Iterable[Owner], user: Any, kind: str, text: str = "") -> None:
    Comment.objects.bulk_create((new_comment(owner, user, kind, text) for owner in owners), ROWS_IN_A_STATEMENT)
