"""Reads stored forms as arrays.

The database packs each form's memberships into one text, so that Python handles a row for each form and not for each
membership. That subquery can only be answered through the (form, position) key, whatever the planner's statistics say.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from django.db.models import F, Func, OuterRef, QuerySet, Subquery, TextField, Value
from numpy.typing import NDArray

from itembank.errors import UserError
from itembank.models import Form, Membership, Pool
from itembank.storage.sql import batches, select
from itembank.storage.withdrawn import is_withdrawn

Integers = NDArray[np.int64]
Block = tuple[Integers, Integers]
OnDamage = Callable[[int, str], None]

# Enough that the cost of a query is spread thin, and few enough that a block takes a few megabytes.
BLOCK_MEMBERSHIPS = 50_000
# A membership travels as item * POSITIONS + position, because aggregates promise no order.
POSITIONS = 2**15


class DamagedPool(UserError):
    """Stored rows that no run could have written."""


class Joined(Func):
    function = "GROUP_CONCAT"
    output_field = TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template="STRING_AGG((%(expressions)s)::text, ',')", **context)


def with_packed_items(forms: QuerySet[Form]) -> QuerySet[Any]:
    """Gives each form `packed_items`, which `unpack` reads."""
    packed = Joined(F("item_id") * POSITIONS + F("position"))
    return forms.annotate(packed_items=Subquery(Membership.objects.filter(form=OuterRef("pk")).values(packed=packed)))


def refuse_damage(number: int, message: str) -> None:
    raise DamagedPool(f"{message} The pool's rows are damaged: run verify_pool, and restore them from a backup.")


def form_blocks(
    pool: Pool, first: int | None = None, include_withdrawn: bool = False, *, on_damage: OnDamage = refuse_damage
) -> Iterator[Block]:
    """The pool's forms in order, a block at a time: their numbers, and their items' primary keys as presented.

    A form that is missing, short, long or wrongly numbered inside goes to `on_damage(number, message)` and is left out.
    """
    wanted = pool.form_count if first is None else first
    size = max(1, BLOCK_MEMBERSHIPS // pool.length)
    for low in range(1, pool.form_count + 1, size):
        if wanted <= 0:
            return
        high = min(low + size - 1, pool.form_count)
        forms = with_packed_items(Form.objects.filter(pool=pool, number__range=(low, high)))
        left_out = Value(False) if include_withdrawn else is_withdrawn(pool)
        rows = sorted(forms.annotate(left_out=left_out).values_list("number", "left_out", "packed_items"))
        if len(rows) <= high - low:
            for number in sorted(set(range(low, high + 1)) - {row[0] for row in rows}):
                on_damage(number, f"Form {number} is missing.")
        kept = [(number, packed) for number, is_left_out, packed in rows if not is_left_out][:wanted]
        numbers, items = unpack(kept, pool.length, on_damage)
        wanted -= len(numbers)
        if len(numbers):
            yield numbers, items


def unpack(rows: Sequence[tuple[int, str | None]], length: int, on_damage: OnDamage = refuse_damage) -> Block:
    """Turns pairs of a form's number and its `packed_items` into a block."""
    full_numbers, texts = [], []
    for number, packed in rows:
        held = packed.count(",") + 1 if packed else 0
        if packed and held == length:
            full_numbers.append(number)
            texts.append(packed)
        else:
            on_damage(number, f"Form {number} holds {held} items, not {length}.")
    numbers = np.array(full_numbers, dtype=np.int64)
    values = np.fromstring(",".join(texts), dtype=np.int64, sep=",").reshape(len(texts), length)
    items, positions = np.divmod(values, POSITIONS)
    order = np.argsort(positions, axis=1, kind="stable")
    sound = (np.take_along_axis(positions, order, axis=1) == np.arange(1, length + 1)).all(axis=1)
    for number in numbers[~sound].tolist():
        on_damage(number, f"The positions in form {number} do not run from 1 to {length}.")
    return numbers[sound], np.take_along_axis(items, order, axis=1)[sound]


def places_among(item_ids: Sequence[int] | Integers, block: Block) -> Integers:
    """The block's items, each as its place in the rising list `item_ids`."""
    numbers, items = block
    # The sentinel gives a place to keys past the last.
    known = np.append(item_ids, np.iinfo(np.int64).max)
    places = np.searchsorted(known, items)
    for number in numbers[(known[places] != items).any(axis=1)].tolist():
        refuse_damage(number, f"Form {number} holds an item that is not in its pool.")
    return places


def forms_among(pool: Pool, numbers: Iterable[int]) -> QuerySet[Form]:
    """Given `pool.forms` and a long list of numbers, SQLite would walk the whole pool."""
    return pool.stored_forms.filter(number__in=[number for number in numbers if number <= pool.form_count])


def numbered_forms(pool: Pool, numbers: Iterable[int]) -> Iterator[Block]:
    """Those forms, withdrawn or not, in order and once each."""
    for batch in batches(numbers):
        rows = dict(with_packed_items(forms_among(pool, batch)).values_list("number", "packed_items"))
        yield unpack([(number, rows.get(number)) for number in batch], pool.length)


def forms_in_force(pool: Pool, numbers: Iterable[int]) -> Iterator[Block]:
    """Those of the forms that exist and are not withdrawn, in order."""
    for batch in batches(numbers):
        forms = with_packed_items(forms_among(pool, batch).exclude(is_withdrawn(pool)))
        if rows := sorted(forms.values_list("number", "packed_items")):
            yield unpack(rows, pool.length)


def items_of(form: Form, length: int) -> list[int]:
    """The primary keys of one form's items, as presented."""
    rows = select("SELECT position, item_id FROM itembank_membership WHERE form_id = %s ORDER BY position", form.pk)
    if [position for position, _item in rows] != list(range(1, length + 1)):
        refuse_damage(form.number, f"The positions in form {form.number} do not run from 1 to {length}.")
    return [item for _position, item in rows]
