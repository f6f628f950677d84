"""Gives a host's export format each form as plain data."""

import copy
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

from itembank.exporting.frozen import frozen_items
from itembank.models import Item, Pool
from itembank.pools.content import shown_items
from itembank.pools.forms import Block, places_among

FormWriter = Callable[[Pool, Iterator[tuple[int, list[dict[str, Any]]]]], Iterable[str | bytes]]


def writer_of(write: FormWriter, with_content: bool) -> Callable[..., Iterator[bytes]]:
    def write_blocks(pool: Pool, blocks: Iterable[Block], *, revision: int = 0, keys: bool = False) -> Iterator[bytes]:
        items: dict[int, dict[str, Any]] = {pk: dict(item) for pk, item in frozen_items(pool).items()}
        for pk, item in shown_items(pool, revision, items).items() if with_content else ():
            items[pk] |= _content(item, keys)
        chunks = (chunk.encode() if isinstance(chunk, str) else chunk for chunk in write(pool, _forms(items, blocks)))
        # A refusal must come before a download has begun.
        return chain([next(chunks, b"")], chunks)

    return write_blocks


def _content(item: Item, keys: bool) -> dict[str, Any]:
    return {
        "kind": item.kind,
        "stem": item.stem,
        "options": item.options,
        "reference": item.content_reference,
        "stimulus_title": item.stimulus.title if item.stimulus else "",
        "stimulus_text": item.stimulus.text if item.stimulus else "",
        "key": item.key if keys else None,
    }


def _forms(items: dict[int, dict[str, Any]], blocks: Iterable[Block]) -> Iterator[tuple[int, list[dict[str, Any]]]]:
    """Each form has its own copies, so a writer that shuffles the options of one does not change the next."""
    ids, described = list(items), list(items.values())
    for block in blocks:
        for number, places in zip(block[0].tolist(), places_among(ids, block).tolist(), strict=True):
            held = (described[place] for place in places if place >= 0)
            yield number, [{name: copy.copy(value) for name, value in item.items()} for item in held]
