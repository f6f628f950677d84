"""Chooses what goes into a package, refuses what could not be delivered, and streams the rest."""

from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from itembank.content.checking import item_faults, stimulus_faults
from itembank.content.images import EXTENSIONS
from itembank.errors import UserError
from itembank.models import Pool, PoolItem
from itembank.pools.content import StoredImage, shown_images, shown_items
from itembank.pools.forms import NO_ITEM, Block, as_lists, deliverable_forms, form_blocks, numbered_forms
from itembank.pools.versions import Versions
from itembank.qti.archive import CHUNK, Archive, Entry
from itembank.qti.dialect import DIALECTS, Dialect, identifier
from itembank.qti.forms import FormWriter
from itembank.qti.items import item_document, stimulus_document
from itembank.qti.manifest import Manifest
from itembank.qti.styles import STYLESHEET, STYLESHEET_PATH
from itembank.qti.usage import usage_document
from itembank.storage.sql import batches

NAMED_IN_MESSAGE = 5
Blocks = Callable[[], Iterable[Block]]


def package(
    pool: Pool,
    version: str,
    first: int | None = None,
    numbers: Iterable[int] | None = None,
    keys: bool = True,
    *,
    revision: int | None = None,
    include_withdrawn: bool = False,
    only_version: int = 0,
) -> Iterator[bytes]:
    """A zip of the pool's forms, its `first` ones or those with the given `numbers`, at its present `revision`.

    `version` is "qti21" or "qti30". Only a form that is named can be included though withdrawn. A `UserError` comes
    from this call, before the first byte. Each form comes in all its printed versions, unless `only_version` names one.
    """
    if version not in DIALECTS:
        raise UserError(_("%(version)s is not a version of QTI; use qti21 or qti30.") % {"version": version})
    revision = pool.revision if revision is None else revision
    blocks, items = _selection(pool, first, numbers, include_withdrawn)
    if not items:
        raise UserError(_("There is no form to export: the requested forms are withdrawn, or do not exist."))
    shown = shown_items(pool, revision, [frozen.item_id for frozen in items])
    for frozen in items:
        frozen.item = shown[frozen.item_id]
    images = shown_images(pool, revision)
    _refuse_undeliverable(items, set(images), is_frozen=bool(revision))
    by_path = {f"images/{image.pk}.{EXTENSIONS.get(image.content_type, 'bin')}": image for image in images.values()}
    return _in_chunks(_stream(DIALECTS[version], pool, blocks, items, by_path, keys, only_version))


def _selection(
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
            "QTI needs the text of each item, and %(count)d item has none in the bank: %(codes)s.",
            "QTI needs the text of each item, and %(count)d items have none in the bank: %(codes)s.",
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
        raise UserError(f"{_('Fix these before exporting QTI.')} {_some(faults, ' ')} {id_only}")


def _some(texts: list[str], separator: str) -> str:
    shown = separator.join(texts[:NAMED_IN_MESSAGE])
    more = len(texts) - NAMED_IN_MESSAGE
    return _("%(shown)s (and %(count)d more)") % {"shown": shown, "count": more} if more > 0 else shown


def _stream(
    qti: Dialect,
    pool: Pool,
    blocks: Blocks,
    items: list[PoolItem],
    images: dict[str, StoredImage],
    keys: bool,
    only_version: int,
) -> Iterator[bytes]:
    archive, manifest = Archive(), Manifest(qti, identifier("pool", pool.name))
    image_paths = {image.name: path for path, image in images.items()}
    documents = [item_document(qti, frozen, image_paths, keys=keys) for frozen in items]
    versions, writers = Versions(pool), {}
    for version in [only_version] if only_version else versions.numbers:
        shown = [(frozen, versions.shown(frozen.item, version)) for frozen in items]
        documents += [
            item_document(qti, frozen, image_paths, keys=keys, version=version, shown=item)
            for frozen, item in shown
            if item is not frozen.item
        ]
        own = ((frozen, 1 if item is frozen.item else version) for frozen, item in shown)
        writers[version] = FormWriter(qti, pool, own, version)
    if qti.is_v3:
        stimuli = dict.fromkeys(frozen.item.stimulus for frozen in items)
        documents += [stimulus_document(qti, stimulus, image_paths) for stimulus in stimuli if stimulus]
    for document in [*documents, usage_document(qti, pool, items)]:
        resource_type = qti.usage_type if document.kind == "usage" else qti.resource_type(document.kind)
        manifest.add(resource_type, document.identifier, document.path, document.files, document.needs)
        yield from archive.add(Entry(document.path, document.data))
    for path in sorted({path for document in documents for path in document.files}):
        yield from archive.add(Entry(path, STYLESHEET if path == STYLESHEET_PATH else bytes(images[path].read().data)))
    for numbers, forms in blocks():
        for version, writer in writers.items():
            presented = np.take_along_axis(forms, versions.columns(numbers, forms, version), axis=1)
            for number, form in zip(numbers.tolist(), as_lists(presented), strict=True):
                needs = map(writer.names.__getitem__, form)
                manifest.add(qti.resource_type("test"), writer.identifier(number), writer.path(number), (), needs)
                yield from archive.add(Entry(writer.path(number), writer.write(number, form)))
    yield from archive.add(manifest.close())
    yield from archive.close()


def _in_chunks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """A web server pays for each piece, and there are two for each form."""
    chunk = bytearray()
    for piece in pieces:
        chunk += piece
        if len(chunk) >= CHUNK:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk)
