"""The text formats. Each item's text is prepared once, so that a form costs one join."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from itembank.exporting.cells import guard
from itembank.exporting.frozen import frozen_items
from itembank.models import Pool
from itembank.storage.forms import BLOCK_MEMBERSHIPS, Block, form_blocks, refuse_damage

to_json = partial(json.dumps, ensure_ascii=False, separators=(",", ":"))
# Valid inside JSON strings, but some readers split lines on them.
LINE_BREAKS = {point: f"\\u{point:04x}" for point in (0x85, 0x2028, 0x2029)}


def wide_lines(item_codes: Sequence[str], forms: NDArray[Any]) -> Iterator[bytes]:
    """The `wide` file of forms that are not stored. Each row of `forms` holds places in `item_codes`, as presented."""
    size = max(1, BLOCK_MEMBERSHIPS // forms.shape[1])
    numbers = np.arange(1, len(forms) + 1)
    blocks = ((numbers[low : low + size], forms[low : low + size]) for low in range(0, len(forms), size))
    return _wide(item_codes, forms.shape[1], blocks)


def wide(pool: Pool, first: int | None) -> Iterator[bytes]:
    items = frozen_items(pool)
    return _wide([item["code"] for item in items.values()], pool.length, _blocks_of_places(pool, list(items), first))


def csv(pool: Pool, first: int | None) -> Iterator[bytes]:
    items = frozen_items(pool)
    cells = _texts(_cell(item["code"]) + "\n" for item in items.values())
    positions = _texts(f"{position}," for position in range(1, pool.length + 1))
    yield b"form,position,item\n"
    for numbers, places in _blocks_of_places(pool, list(items), first):
        rows = zip(numbers.tolist(), (positions + cells[places]).tolist(), strict=True)
        yield "".join(f"{number}," + f"{number},".join(row) for number, row in rows).encode()


def jsonl(pool: Pool, first: int | None) -> Iterator[bytes]:
    items = frozen_items(pool)
    tails = _texts(to_json(item).translate(LINE_BREAKS).removeprefix("{") for item in items.values())
    heads = _texts(f'{{"position":{position},' for position in range(1, pool.length + 1))
    start = to_json({"pool": pool.name, "scale": pool.scale}).translate(LINE_BREAKS).removesuffix("}")
    for numbers, places in _blocks_of_places(pool, list(items), first):
        rows = zip(numbers.tolist(), (heads + tails[places]).tolist(), strict=True)
        yield "".join(f'{start},"number":{number},"items":[{",".join(row)}]}}\n' for number, row in rows).encode()


def _wide(item_codes: Sequence[str], length: int, blocks: Iterable[Block]) -> Iterator[bytes]:
    cells = _texts(map(_cell, item_codes))
    yield ("form," + ",".join(f"item_{position}" for position in range(1, length + 1)) + "\n").encode()
    for numbers, places in blocks:
        rows = zip(numbers.tolist(), cells[places].tolist(), strict=True)
        yield "".join(f"{number},{','.join(row)}\n" for number, row in rows).encode()


def _blocks_of_places(pool: Pool, item_ids: list[int], first: int | None) -> Iterator[Block]:
    """The pool's forms, with each item given by its place in the rising list `item_ids`."""
    # The sentinel gives a place to keys past the last.
    known = np.array([*item_ids, np.iinfo(np.int64).max])
    for numbers, items in form_blocks(pool, first):
        places = np.searchsorted(known, items)
        for number in numbers[(known[places] != items).any(axis=1)].tolist():
            refuse_damage(number, f"Form {number} holds an item that is not in its pool.")
        yield numbers, places


def _cell(text: str) -> str:
    text = guard(text)
    # Semicolons and tabs too: a spreadsheet that splits on them would start a new, unguarded cell there.
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"\t\r\n') else text


def _texts(texts: Iterable[str]) -> NDArray[np.object_]:
    return np.array(list(texts), dtype=object)
