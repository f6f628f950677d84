"""Chooses what goes into a file of questions, from a pool or a bank, and refuses what could not be delivered."""

import copy
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from itembank.content.checking import item_faults, stimulus_faults
from itembank.content.images import EXTENSIONS
from itembank.errors import UserError
from itembank.kinds import Kind, kind_named
from itembank.models import Bank, Item, Pool, PoolItem
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.content import StoredImage, shown_images, shown_items
from itembank.pools.forms import NO_ITEM, Block, as_lists, deliverable_forms, form_blocks, numbered_forms
from itembank.pools.versions import Versions
from itembank.storage.sql import batches, in_order

NAMED_IN_MESSAGE = 5
Blocks = Callable[[], Iterable[Block]]


class Exported(NamedTuple):
    # Its `item` is as the bank has it.
    frozen: PoolItem
    # As the file shows it: with the options of a version, and without a key that is not valid.
    item: Item
    # What only the export of a bank tells, such as the status.
    in_bank: dict[str, Any] = {}

    @property
    def kind(self) -> Kind:
        return kind_named(self.item.kind)

    @property
    def points(self) -> int:
        return len(self.frozen.steps) or 1


@dataclass
class Selection:
    name: str
    scale: float | None
    items: list[Exported]
    # By name.
    images: dict[str, StoredImage]
    # None for a bank, which has no forms.
    pool: Pool | None = None
    blocks: Blocks = list
    version_numbers: Iterable[int] = ()
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def file_names(self) -> dict[str, str]:
        """Of the images. Their own names could tell an answer."""
        return {name: f"{one.pk}.{EXTENSIONS.get(one.content_type, 'bin')}" for name, one in self.images.items()}

    @cached_property
    def _versions(self) -> Versions:
        assert self.pool
        return Versions(self.pool)

    def in_version(self, version: int) -> dict[int, Exported]:
        """By the item's primary key."""
        return {one.item.pk: one._replace(item=self._versions.shown(one.item, version)) for one in self.items}

    def forms(self) -> Iterator[tuple[int, int, list[int]]]:
        """The number, the version and the items' primary keys, in order of presentation."""
        for numbers, forms in self.blocks():
            for version in self.version_numbers:
                presented = np.take_along_axis(forms, self._versions.columns(numbers, forms, version), axis=1)
                for number, form in zip(numbers.tolist(), as_lists(presented), strict=True):
                    yield number, version, form


def of_pool(
    pool: Pool,
    first: int | None = None,
    numbers: Iterable[int] | None = None,
    *,
    revision: int | None = None,
    include_withdrawn: bool = False,
    only_version: int = 0,
) -> Selection:
    """The pool's forms, its `first` ones or those with the given `numbers`, by default at its present revision.

    Only a form that is named can be included though withdrawn. Each form comes in all its printed versions, unless
    `only_version` names one.
    """
    revision = pool.revision if revision is None else revision
    blocks, items = _forms_and_items(pool, first, numbers, include_withdrawn)
    if not items:
        raise UserError(_("There is no form to export: the requested forms are withdrawn, or do not exist."))
    shown = shown_items(pool, revision, [frozen.item_id for frozen in items])
    for frozen in items:
        frozen.item = shown[frozen.item_id]
    images = shown_images(pool, revision)
    _refuse_undeliverable(items, set(images), is_frozen=bool(revision))
    exported = [Exported(frozen, frozen.item) for frozen in items]
    versions = [only_version] if only_version else range(1, pool.versions + 1)
    return Selection(pool.name, pool.scale, exported, images, pool, blocks, versions)


def of_bank(bank: Bank) -> Selection:
    """Every item that has a question, whatever its status. Those that are left out or unfinished are named."""
    selection = Selection(bank.name, bank.scale, [], shown_images(Pool(bank=bank), 0))
    stimuli, held, left_out, unfinished = bank.stimuli.in_bulk(), dict[int, Item](), [], []
    for item in in_order(bank.items.all()):
        item.stimulus = stimuli.get(item.stimulus_id or 0)
        if item.stem.strip() and item.kind and (len(item.options) > 1 or not kind_named(item.kind).is_choice):
            held[item.pk] = item
        else:
            left_out.append(item.code)
    enemies: dict[int, list[str]] = defaultdict(list)
    links = Item.enemies.through.objects.filter(from_item__bank=bank).order_by("to_item")
    for one, other in links.values_list("from_item", "to_item"):
        enemies[one] += [held[other].code] if other in held else []
    for item in held.values():
        shown = item
        if kind_named(item.kind).faults(item.options, item.key):
            (shown := copy.copy(item)).key = []
            unfinished.append(item.code)
        frozen = PoolItem(
            item=item, **{name: getattr(item, name) for name in ("code", "attributes", *PARAMETER_FIELDS)}
        )
        frozen.stimulus_attributes = item.stimulus.attributes if item.stimulus else {}
        in_bank = {name: getattr(item, name) for name in ("status", "content_reference", "exposure_count", "errors")}
        selection.items.append(Exported(frozen, shown, in_bank | {"enemies": enemies[item.pk]}))
    if not held:
        raise UserError(_("No item of this bank has a question with its kind and options. Export it as CSV."))
    messages = (
        (_("These items lack a question, a kind or options, so only the CSV file has them: %s."), left_out),
        (_("These items have no valid key, so another system will not mark them: %s."), unfinished),
    )
    selection.warnings = [message % _some(codes, ", ") for message, codes in messages if codes]
    return selection


def _forms_and_items(
    pool: Pool, first: int | None, numbers: Iterable[int] | None, include_withdrawn: bool
) -> tuple[Blocks, list[PoolItem]]:
    """A way to read the chosen forms, and the items in them."""
    frozen = PoolItem.objects.filter(pool=pool).order_by("item_id")
    if numbers is None and (first is None or first >= pool.form_count):
        items = list(frozen.filter(form_count__gt=0, withdrawn=False)) if pool.withdrawn_count < pool.form_count else []
        return (lambda: _made_of(items, form_blocks(pool))), items

    def read() -> Iterable[Block]:
        if numbers is None:
            return form_blocks(pool, first)
        return numbered_forms(pool, wanted) if include_withdrawn else deliverable_forms(pool, wanted)

    wanted = set(numbers or ())
    item_ids: set[int] = set()
    found: list[int] = []
    for block_numbers, forms in read():
        item_ids.update(np.unique(forms).tolist())
        found += block_numbers.tolist() if wanted else [int(block_numbers[-1])]
    if missing := wanted - set(found):
        raise UserError(_("Form %(number)d is withdrawn, or does not exist.") % {"number": min(missing)})

    def read_again() -> Iterable[Block]:
        # A form withdrawn in between must not let in a later one, whose items were not checked.
        trimmed = ((ones[ones <= found[-1]], forms[ones <= found[-1]]) for ones, forms in read())
        return _made_of(items, takewhile(lambda block: len(block[0]), trimmed))

    items = [item for batch in batches(item_ids) for item in frozen.filter(item__in=batch)]
    return read_again, items


def _made_of(items: list[PoolItem], blocks: Iterable[Block]) -> Iterator[Block]:
    """Leaves out a form that is restored while the package is written, if the package lacks its items."""
    item_ids = np.array([NO_ITEM, *(item.item_id for item in items)])
    for numbers, forms in blocks:
        whole = np.isin(forms, item_ids).all(axis=1)
        yield numbers[whole], forms[whole]


def _refuse_undeliverable(items: list[PoolItem], images: set[str], *, is_frozen: bool) -> None:
    id_only = _("The formats csv, wide and jsonl list items by id, and need no content.")
    if is_frozen:
        id_only = _("A change in the bank takes effect after it is accepted on the pool's page.") + " " + id_only
    if empty := [frozen.code for frozen in items if not frozen.item.stem.strip()]:
        message = ngettext(
            "This format needs the text of each item, and %(count)d item has none in the bank: %(codes)s.",
            "This format needs the text of each item, and %(count)d items have none in the bank: %(codes)s.",
            len(empty),
        )
        raise UserError(f"{message % {'count': len(empty), 'codes': _some(empty, ', ')}} {id_only}")
    faults = [
        _("Item %(code)s: %(fault)s") % {"code": frozen.code, "fault": fault}
        for frozen in items
        for _field, fault in item_faults(frozen.item, images)
    ]
    faults += [
        _("Stimulus %(code)s: %(fault)s") % {"code": stimulus.code, "fault": fault}
        for stimulus in dict.fromkeys(frozen.item.stimulus for frozen in items)
        if stimulus
        for fault in stimulus_faults(stimulus, images)
    ]
    if faults:
        raise UserError(f"{_('Fix these before exporting.')} {_some(faults, ' ')} {id_only}")


def _some(texts: list[str], separator: str) -> str:
    shown = separator.join(texts[:NAMED_IN_MESSAGE])
    more = len(texts) - NAMED_IN_MESSAGE
    return _("%(shown)s (and %(count)d more)") % {"shown": shown, "count": more} if more > 0 else shown
