"""The text formats. Each item's text is prepared once, so that a form costs one join."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from itembank.exporting.cells import csv_cell
from itembank.exporting.frozen import frozen_items
from itembank.models import Pool
from itembank.pools.delivery.conversion import PoolScorer, rounded_rows
from itembank.pools.forms import BLOCK_MEMBERSHIPS, Block, places_among
from itembank.pools.policy import RAW

to_json = partial(json.dumps, ensure_ascii=False, separators=(",", ":"))
# Valid inside JSON strings, but some readers split lines on them.
LINE_BREAKS = {point: f"\\u{point:04x}" for point in (0x85, 0x2028, 0x2029)}


def wide_lines(item_codes: Sequence[str], forms: NDArray[Any]) -> Iterator[bytes]:
    """The `wide` file of forms that are not stored. Each row of `forms` holds places in `item_codes`, as presented."""
    forms = forms[:, : int((forms >= 0).any(axis=0).sum())]
    size = max(1, BLOCK_MEMBERSHIPS // forms.shape[1])
    numbers = np.arange(1, len(forms) + 1)
    blocks = ((numbers[low : low + size], forms[low : low + size]) for low in range(0, len(forms), size))
    return _wide(item_codes, forms.shape[1], blocks)


def wide(pool: Pool, blocks: Iterable[Block]) -> Iterator[bytes]:
    items = frozen_items(pool)
    return _wide([item["code"] for item in items.values()], pool.length, _as_places(list(items), blocks))


def csv(pool: Pool, blocks: Iterable[Block]) -> Iterator[bytes]:
    items = frozen_items(pool)
    marks = (",no", ",yes") if pool.field_test_count else ("",)
    cells = _texts(csv_cell(item["code"]) + marks[item["field_test"]] + "\n" for item in items.values())
    positions = _texts(f"{position}," for position in range(1, pool.length + 1))
    yield b"form,position,item" + b",field_test" * bool(pool.field_test_count) + b"\n"
    for numbers, places in _as_places(list(items), blocks):
        rows = zip(numbers.tolist(), _rows(positions + cells[places], places), strict=True)
        yield "".join(f"{number}," + f"{number},".join(row) for number, row in rows).encode()


def jsonl(pool: Pool, blocks: Iterable[Block]) -> Iterator[bytes]:
    items = frozen_items(pool)
    left_out = () if pool.field_test_count else ("field_test",)
    described = ({key: value for key, value in item.items() if key not in left_out} for item in items.values())
    tails = _texts(to_json(item).translate(LINE_BREAKS).removeprefix("{") for item in described)
    heads = _texts(f'{{"position":{position},' for position in range(1, pool.length + 1))
    start = to_json({"pool": pool.name, "scale": pool.scale}).translate(LINE_BREAKS).removesuffix("}")
    for numbers, places in _as_places(list(items), blocks):
        rows = zip(numbers.tolist(), _rows(heads + tails[places], places), strict=True)
        yield "".join(f'{start},"number":{number},"items":[{",".join(row)}]}}\n' for number, row in rows).encode()


def tables(pool: Pool, blocks: Iterable[Block]) -> Iterator[bytes]:
    scorer = PoolScorer(pool)
    has_mark, has_scale = scorer.policy.pass_mark is not None, bool(scorer.policy.scale and scorer.policy.decide == RAW)
    yield b"form,raw,theta,se,equated" + b",raw_pass_mark" * has_mark + b",scaled" * has_scale + b"\n"
    for numbers, places in _as_places(list(scorer.item_ids), blocks):
        lines: list[str] = []
        for number, table in zip(numbers.tolist(), scorer.tables(places), strict=True):
            cut = f",{'' if table.raw_cut is None else table.raw_cut}" * has_mark
            line = f"{number},%d,%.4f,%.4f,%.4f{cut}{',%.14g' * has_scale}\n"
            lines += (line % (raw, *row) for raw, row in enumerate(rounded_rows(table)))
        yield "".join(lines).encode()


def _wide(item_codes: Sequence[str], length: int, blocks: Iterable[Block]) -> Iterator[bytes]:
    # The last is for the empty places of a short form.
    cells = _texts([*map(csv_cell, item_codes), ""])
    yield ("form," + ",".join(f"item_{position}" for position in range(1, length + 1)) + "\n").encode()
    for numbers, places in blocks:
        rows = zip(numbers.tolist(), cells[places].tolist(), strict=True)
        yield "".join(f"{number},{','.join(row)}\n" for number, row in rows).encode()


def _rows(texts: NDArray[np.object_], places: NDArray[Any]) -> list[list[str]]:
    """Without the empty places of short forms."""
    if (places[:, -1] >= 0).all():
        return texts.tolist()
    return [row[held >= 0].tolist() for row, held in zip(texts, places, strict=True)]


def _as_places(item_ids: list[int], blocks: Iterable[Block]) -> Iterator[Block]:
    """With each item given by its place in the rising list `item_ids`."""
    return ((block[0], places_among(item_ids, block)) for block in blocks)


def _texts(texts: Iterable[str]) -> NDArray[np.object_]:
    return np.array(list(texts), dtype=object)
