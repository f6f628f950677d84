"""Changes that people make to items: who may make them, and the history that they leave."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from itembank.access import may_approve, may_retire
from itembank.models import Item
from itembank.storage.sql import batches

Status = Item.Status
UNRELEASED = (Status.DRAFT, Status.REVIEW)


def may_move(user: Any, old: str, new: str) -> bool:
    """Writers move items between draft and review. What goes before candidates, or stops doing so, is not for them."""
    if old == new or (old in UNRELEASED and new in UNRELEASED):
        return True
    return may_retire(user) if new == Status.RETIRED else may_approve(user)


def record_change(*, items: Sequence[Item], user: Any, note: str = "") -> None:
    """For items that the caller has locked and changed without `save()`."""
    for batch in batches(item.pk for item in items):
        Item.objects.filter(pk__in=batch).update(version=F("version") + 1)
    Item.history.bulk_history_create(items, update=True, default_user=user, default_change_reason=note)


def set_status(*, items: Sequence[Item], status: str, user: Any) -> None:
    """Retiring withdraws forms too, and is done by `withdrawal.retire_items`."""
    for item in items:
        item.status = status
    for batch in batches(item.pk for item in items):
        Item.objects.filter(pk__in=batch).update(status=status)
    record_change(items=items, user=user)


def set_attribute(*, items: Iterable[Item], name: str, values: list[str], user: Any) -> int:
    """No values remove the attribute. Returns the number of items that changed."""
    changed = [item for item in items if item.attributes.get(name, []) != values]
    for item in changed:
        item.attributes = {key: held for key, held in (item.attributes | {name: values}).items() if held}
    Item.objects.bulk_update(changed, ["attributes"], batch_size=200)
    record_change(items=changed, user=user)
    return len(changed)


def set_enemies(*, item: Item, enemies: Collection[Item], user: Any) -> None:
    """Enmity is mutual, so the other items' histories tell of it. The caller records the item's own change."""
    before = set(item.enemies.all())
    item.enemies.set(enemies)
    record_change(items=list(set(enemies) - before), user=user, note=enemies_note([], [item]))
    record_change(items=list(before - set(enemies)), user=user, note=enemies_note([item], []))


def make_enemies(*, items: Sequence[Item], user: Any) -> None:
    """Makes each of the items an enemy of all the others."""
    new_enemies = {item: set(items) - {item, *item.enemies.all()} for item in items}
    for item, added in new_enemies.items():
        if added:
            item.enemies.add(*added)
            record_change(items=[item], user=user, note=enemies_note([], added))


def enemies_note(before: Iterable[Item], after: Iterable[Item]) -> str:
    old, new = {item.code for item in before}, {item.code for item in after}
    changes = ((_("Enemies added: %s."), new - old), (_("Enemies removed: %s."), old - new))
    return " ".join(sentence % ", ".join(sorted(item_codes)) for sentence, item_codes in changes if item_codes)
