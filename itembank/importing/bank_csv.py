"""A bank as the CSV file that imports as that same bank."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator

from itembank import audit
from itembank.audit import Action, Actor
from itembank.exporting.cells import guard
from itembank.importing.cells import column_letter, escape, join_list
from itembank.importing.names import ATTRIBUTE, ENEMY_SEPARATORS, STIMULUS_ATTRIBUTE, field_of, name_key
from itembank.kinds import kind_named
from itembank.models import Bank, Item
from itembank.storage.sql import in_order

ALWAYS = ("id", "model", "a", "b", "c")
QUESTION = ("kind", "stem", "key")


def export_bank(bank: Bank, actor: Actor | None = None) -> Iterator[bytes]:
    audit.record(actor, Action.EXPORT, bank, "The whole bank, with keys.")
    rows = list(_rows(bank))
    used = dict.fromkeys(name for row in rows for name, cell in row.items() if cell)
    has_text = any(name in QUESTION or name.startswith("option_") for name in used)
    names = sorted({*ALWAYS, *(QUESTION if has_text else ()), *used}, key=_order)
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(guard(_header(name, has_text)) for name in names)
    for start in range(0, len(rows) or 1, 1000):
        writer.writerows([guard(row.get(name, "")) for name in names] for row in rows[start : start + 1000])
        yield buffer.getvalue().encode()
        buffer.seek(0)
        buffer.truncate()


def _rows(bank: Bank) -> Iterator[dict[str, str]]:
    enemies = defaultdict(list)
    links = Item.enemies.through.objects.filter(from_item__bank=bank).order_by("to_item")
    for item_id, enemy_code in links.values_list("from_item", "to_item__code"):
        enemies[item_id].append(enemy_code)
    stimuli, described = {stimulus.pk: stimulus for stimulus in bank.stimuli.all()}, set()
    for item in in_order(bank.items.all()):
        row = {name: "" if (value := getattr(item, name)) is None else repr(value) for name in "abcu"}
        row |= {f"b{place}": repr(step) for place, step in enumerate(item.steps, 1)}
        row |= {f"{name}_se": repr(error) for name, error in item.errors.items()}
        row |= {"id": escape(item.code), "model": item.model, "status": item.status, "kind": item.kind}
        row |= {"scale_D": str(bank.scale or ""), "exposure_count": str(item.exposure_count or "")}
        row |= {"stem": escape(item.stem), "content_reference": escape(item.content_reference)}
        row |= {f"option_{_option_name(place)}": escape(text) for place, text in enumerate(item.options)}
        row["key"] = escape("\n".join(item.key)) if kind_named(item.kind).is_marked_by_hand else join_list(item.key)
        row["pinned_options"] = join_list(item.pinned)
        row["enemies"] = join_list(enemies[item.pk], ENEMY_SEPARATORS)
        row |= {ATTRIBUTE + name: join_list(values) for name, values in item.attributes.items()}
        if stimulus := stimuli.get(item.stimulus_id or 0):
            row["stimulus"] = escape(stimulus.code)
            # Once is enough for a long passage.
            if stimulus.pk not in described:
                described.add(stimulus.pk)
                row |= {"stimulus_title": escape(stimulus.title), "stimulus_text": escape(stimulus.text)}
                row |= {STIMULUS_ATTRIBUTE + name: join_list(values) for name, values in stimulus.attributes.items()}
        yield row


def _option_name(place: int) -> str:
    return column_letter(place) if place < 26 else str(place + 1)


ORDER = [
    *(*ALWAYS, "u", *(f"b{place}" for place in range(1, 100))),
    *(f"{name}_se" for name in (*"abcu", *(f"b{place}" for place in range(1, 100)))),
    *("scale_D", "status", "kind", "stem"),
    *(f"option_{_option_name(place)}" for place in range(99)),
    *(
        "key",
        "pinned_options",
        "content_reference",
        "enemies",
        "exposure_count",
        "stimulus",
        "stimulus_title",
        "stimulus_text",
    ),
]


def _order(name: str) -> tuple[int, str]:
    return ORDER.index(name) if name in ORDER else len(ORDER), name


def _header(name: str, has_text: bool) -> str:
    """An attribute keeps its prefix only where its bare name would read as a field."""
    bare = name.removeprefix(ATTRIBUTE)
    field = field_of(bare)
    is_outranked = field in ("id", "kind") and name_key(bare) != field
    is_harmless = is_outranked and (field == "id" or not has_text) or field == "key" and not has_text
    return bare if is_harmless or field is None and not (has_text and len(bare) == 1) else name
