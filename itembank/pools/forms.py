"""Reads stored forms as arrays.

The database packs each form's memberships into one text, so that Python handles a row for each form and not for each
membership. That subquery can only be answered through the (form, position) key, whatever the planner's statistics say.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from typing import Any

import numpy as np
from django.db.models import F, Func, QuerySet, TextField, Value
from django.db.models.expressions import RawSQL
from numpy.typing import NDArray

from itembank.errors import UserError
from itembank.models import Form, Pool
from itembank.pools.withdrawn import is_withdrawn
from itembank.storage.databases import database
from itembank.storage.sql import batches, key_list, select

Integers = NDArray[np.int64]
Block = tuple[Integers, Integers]
OnDamage = Callable[[int, str], None]

# Enough that the cost of each query is small, and few enough that a block takes a few megabytes.
BLOCK_MEMBERSHIPS = 50_000
# The database may think it worth compiling the query for so many.
MANY_FORMS = 100
# A membership is packed as item * POSITIONS + position, because aggregates guarantee no order.
POSITIONS = 2**15
# In a block, the padding at the end of a form that is shorter than the pool's longest. No item has this key.
NO_ITEM = 0
# What `unpack` reads of each form.
PACKED = ("number", "packed_items", "length")


class DamagedPool(UserError):
    """Stored rows that no run could have written."""


def packed_items_sql(form_id: str) -> str:
    """The subquery that packs a form's items for `unpack`. `form_id` is an SQL expression."""
    joined = database().joined_sql(f"item_id * {POSITIONS} + position")
    return f"(SELECT {joined} FROM itembank_membership WHERE form_id = {form_id})"


def with_packed_items(forms: QuerySet[Form]) -> QuerySet[Any]:
    """Gives each form that subquery's result, as `packed_items`."""
    template = packed_items_sql("%(expressions)s")
    return forms.annotate(packed_items=Func(F("pk"), template=template, output_field=TextField()))


def _packed_rows(forms: QuerySet[Form], count: int, *more: str) -> list[Any]:
    """For `unpack`, in order. There are at most `count` of them."""
    with database().without_compiling() if count >= MANY_FORMS else nullcontext():
        return sorted(with_packed_items(forms).values_list(*PACKED, *more))


def refuse_damage(number: int, message: str) -> None:
    raise DamagedPool(f"{message} The pool's rows are damaged: verify the pool, and restore them from a backup.")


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
        forms = Form.objects.filter(pool=pool, number__range=(low, high))
        left_out = Value(False) if include_withdrawn else is_withdrawn(pool)
        rows = _packed_rows(forms.annotate(left_out=left_out), high - low + 1, "left_out")
        if len(rows) <= high - low:
            for number in sorted(set(range(low, high + 1)) - {row[0] for row in rows}):
                on_damage(number, f"Form {number} is missing.")
        kept = [row[:-1] for row in rows if not row[-1]][:wanted]
        numbers, items = unpack(kept, pool.length, on_damage)
        wanted -= len(numbers)
        if len(numbers):
            yield numbers, items


def unpack(rows: Sequence[Sequence[Any]], length: int, on_damage: OnDamage = refuse_damage) -> Block:
    """Turns the `PACKED` values of forms into a block. `length` is the pool's."""
    own_lengths = {own or length for _number, _packed, own in rows}
    if own_lengths <= {length}:
        return _unpack_alike(rows, length, on_damage)
    items = np.full((len(rows), max(length, *own_lengths)), NO_ITEM, dtype=np.int64)
    numbers = np.array([row[0] for row in rows], dtype=np.int64)
    for own in own_lengths:
        found, forms = _unpack_alike([row for row in rows if (row[2] or length) == own], own, on_damage)
        items[np.isin(numbers, found), :own] = forms
    is_valid = items[:, 0] != NO_ITEM
    return numbers[is_valid], items[is_valid]


def as_lists(items: Integers, filler: int = NO_ITEM) -> list[list[int]]:
    """Each form of a block at its own length."""
    if not items.size or (items[:, -1] != filler).all():
        return items.tolist()
    return [form[form != filler].tolist() for form in items]


def _unpack_alike(rows: Sequence[Sequence[Any]], length: int, on_damage: OnDamage) -> Block:
    full_numbers, texts = [], []
    for number, packed, _own in rows:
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
    is_valid = (np.take_along_axis(positions, order, axis=1) == np.arange(1, length + 1)).all(axis=1)
    for number in numbers[~is_valid].tolist():
        on_damage(number, f"The positions in form {number} do not run from 1 to {length}.")
    return numbers[is_valid], np.take_along_axis(items, order, axis=1)[is_valid]


def places_among(item_ids: Sequence[int] | Integers, block: Block) -> Integers:
    """The block's items, each as its place in the rising list `item_ids`. A short form is padded with -1."""
    numbers, items = block
    # The sentinel gives a place to keys past the last.
    known = np.append(item_ids, np.iinfo(np.int64).max)
    places = np.searchsorted(known, items)
    places[is_empty := items == NO_ITEM] = -1
    for number in numbers[((known[places] != items) & ~is_empty).any(axis=1)].tolist():
        refuse_damage(number, f"Form {number} holds an item that is not in its pool.")
    return places


def forms_among(pool: Pool, numbers: Iterable[int]) -> QuerySet[Form]:
    """Given `pool.forms` and a long list of numbers, SQLite would scan the whole pool."""
    # As literals, which are not limited in number, and which Django does not prepare one by one.
    listed = key_list(number for number in numbers if number <= pool.form_count)
    return pool.stored_forms.filter(number__in=RawSQL(listed[1:-1], ()))


def numbered_forms(pool: Pool, numbers: Iterable[int]) -> Iterator[Block]:
    """Those forms, withdrawn or not, in order and once each."""
    for batch in batches(numbers):
        rows = {row[0]: row for row in _packed_rows(forms_among(pool, batch), len(batch))}
        yield unpack([rows.get(number, (number, None, None)) for number in batch], pool.length)


def deliverable_forms(pool: Pool, numbers: Iterable[int]) -> Iterator[Block]:
    """Those of the forms that exist and are not withdrawn, in order."""
    for batch in batches(numbers):
        if rows := _packed_rows(forms_among(pool, batch).exclude(is_withdrawn(pool)), len(batch)):
            yield unpack(rows, pool.length)


def items_of(form: Form, length: int) -> list[int]:
    """The primary keys of one form's items, as presented. `length` is the pool's."""
    length = form.length or length
    rows = select("SELECT position, item_id FROM itembank_membership WHERE form_id = %s ORDER BY position", form.pk)
    if [position for position, _item in rows] != list(range(1, length + 1)):
        refuse_damage(form.number, f"The positions in form {form.number} do not run from 1 to {length}.")
    return [item for _position, item in rows]
