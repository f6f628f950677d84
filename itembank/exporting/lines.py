"""The text formats. Each item's text is prepared once, so that a form costs one join."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from itembank.exporting.cells import csv_cell
from itembank.exporting.frozen import frozen_items
from itembank.kinds import letter
from itembank.models import Pool
from itembank.pools.content import shown_items
from itembank.pools.delivery.conversion import PoolScorer, rounded_rows
from itembank.pools.forms import BLOCK_MEMBERSHIPS, Block, places_among
from itembank.pools.policy import RAW
from itembank.pools.versions import Versions
from itembank.storage.sql import batches

to_json = partial(json.dumps, ensure_ascii=False, separators=(",", ":"))
# Valid inside JSON strings, but some readers split lines on them.
LINE_BREAKS = {point: f"\\u{point:04x}" for point in (0x85, 0x2028, 0x2029)}


# A row for each version of some forms: its form's number, its version from 0, and its items' places as presented.
Rows = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]


def wide_lines(item_codes: Sequence[str], forms: NDArray[Any]) -> Iterator[bytes]:
    """The `wide` file of forms that are not stored. Each row of `forms` holds places in `item_codes`, as presented."""
    forms = forms[:, : int((forms >= 0).any(axis=0).sum())]
    size = max(1, BLOCK_MEMBERSHIPS // forms.shape[1])
    numbers = np.arange(1, len(forms) + 1)
    blocks = ((numbers[low : low + size], forms[low : low + size]) for low in range(0, len(forms), size))
    return _wide(item_codes, forms.shape[1], ((ones, 0 * ones, places) for ones, places in blocks))


def wide(pool: Pool, blocks: Iterable[Block]) -> Iterator[bytes]:
    items = frozen_items(pool)
    rows = _in_versions(pool, list(items), blocks)
    return _wide([item["code"] for item in items.values()], pool.length, rows, has_versions=pool.versions > 1)


def csv(pool: Pool, blocks: Iterable[Block], revision: int = 0) -> Iterator[bytes]:
    items = frozen_items(pool)
    marks = (",no", ",yes") if pool.field_test_count else ("",)
    starts = [csv_cell(item["code"]) + marks[item["field_test"]] for item in items.values()]
    cells = _texts(f"{start}\n" for start in starts)[None]
    if pool.versions > 1:
        orders = enumerate(_option_orders(pool, revision, list(items)), 1)
        cells = np.array([_texts(f"{a},{n},{b}\n" for a, b in zip(starts, own, strict=True)) for n, own in orders])
    positions = _texts(f"{position}," for position in range(1, pool.length + 1))
    more = b",field_test" * bool(pool.field_test_count) + b",version,options" * (pool.versions > 1)
    yield b"form,position,item" + more + b"\n"
    for numbers, versions, places in _in_versions(pool, list(items), blocks):
        rows = zip(numbers.tolist(), _rows(positions + cells[versions[:, None], places], places), strict=True)
        yield "".join(f"{number}," + f"{number},".join(row) for number, row in rows).encode()


def jsonl(pool: Pool, blocks: Iterable[Block], revision: int = 0) -> Iterator[bytes]:
    items = frozen_items(pool)
    left_out = () if pool.field_test_count else ("field_test",)
    described = [{key: value for key, value in item.items() if key not in left_out} for item in items.values()]
    by_version, labels = [described], [""]
    if pool.versions > 1:
        orders = _option_orders(pool, revision, list(items))
        by_version = [[item | {"options": text} for item, text in zip(described, own, strict=True)] for own in orders]
        labels = [f',"version":{version}' for version in range(1, pool.versions + 1)]
    tails = np.array(
        [_texts(to_json(item).translate(LINE_BREAKS).removeprefix("{") for item in own) for own in by_version]
    )
    heads = _texts(f'{{"position":{position},' for position in range(1, pool.length + 1))
    start = to_json({"pool": pool.name, "scale": pool.scale}).translate(LINE_BREAKS).removesuffix("}")
    for numbers, versions, places in _in_versions(pool, list(items), blocks):
        texts = _rows(heads + tails[versions[:, None], places], places)
        rows = zip(numbers.tolist(), versions.tolist(), texts, strict=True)
        yield "".join(f'{start},"number":{n}{labels[v]},"items":[{",".join(row)}]}}\n' for n, v, row in rows).encode()


def tables(pool: Pool, blocks: Iterable[Block]) -> Iterator[bytes]:
    scorer = PoolScorer(pool)
    policy, has_sections = scorer.policy, "" not in scorer.by_scale
    has_mark, has_scale = policy.has_cut, bool(policy.scale and policy.decide == RAW)
    more = b",raw_pass_mark" * has_mark + b",scaled" * has_scale + b",section" * has_sections
    yield b"form,raw,theta,se,equated" + more + b"\n"
    ends = [f",{csv_cell(name).replace('%', '%%')}" * has_sections for name in scorer.by_scale]
    for numbers, places in _as_places(list(scorer.item_ids), blocks):
        lines: list[str] = []
        for number, *own in zip(
            numbers.tolist(), *(one.tables(places) for one in scorer.by_scale.values()), strict=True
        ):
            for table, end in zip(own, ends, strict=True):
                cut = f",{'' if table.raw_cut is None else table.raw_cut}" * has_mark
                line = f"{number},%d,%.4f,%.4f,%.4f{cut}{',%.14g' * has_scale}{end}\n"
                lines += (line % (raw, *row) for raw, row in enumerate(rounded_rows(table)))
        yield "".join(lines).encode()


def _wide(
    item_codes: Sequence[str], length: int, blocks: Iterable[Rows], *, has_versions: bool = False
) -> Iterator[bytes]:
    # The last is for the empty places of a short form.
    cells, names = _texts([*map(csv_cell, item_codes), ""]), (f"item_{position}" for position in range(1, length + 1))
    yield (",".join(["form", *["version"] * has_versions, *names]) + "\n").encode()
    for numbers, versions, places in blocks:
        starts = numbers.tolist()
        if has_versions:
            starts = [f"{number},{version + 1}" for number, version in zip(starts, versions.tolist(), strict=True)]
        rows = zip(starts, cells[places].tolist(), strict=True)
        yield "".join(f"{start},{','.join(row)}\n" for start, row in rows).encode()


def _in_versions(pool: Pool, item_ids: list[int], blocks: Iterable[Block]) -> Iterator[Rows]:
    orders = Versions(pool)
    for block in blocks:
        numbers, places = block[0], places_among(item_ids, block)
        versions = np.tile(np.arange(pool.versions), len(numbers))
        if pool.versions > 1:
            numbers, forms, places = (each.repeat(pool.versions, axis=0) for each in (*block, places))
            places = np.take_along_axis(places, orders.columns(numbers, forms, versions + 1), axis=1)
        yield numbers, versions, places


def _option_orders(pool: Pool, revision: int, item_ids: list[int]) -> list[list[str]]:
    """For each version and item, the bank's letters in the order shown. Past Z, spaces separate them."""
    versions, found = Versions(pool), {}
    for batch in batches(item_ids):
        for pk, item in shown_items(pool, revision, batch).items():
            orders = (versions.options_of(item, version) for version in versions.numbers)
            found[pk] = [(" " * (len(order) > 26)).join(map(letter, order)) for order in orders]
    return [[found[pk][place] for pk in item_ids] for place in range(pool.versions)]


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
