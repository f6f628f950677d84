"""A QTI 2.1 or 3.0 package, as a stream."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.models import Pool
from itembank.qti.archive import Archive, Entry, in_chunks
from itembank.qti.dialect import DIALECTS, Dialect, identifier
from itembank.qti.forms import FormWriter
from itembank.qti.items import item_document, stimulus_document
from itembank.qti.manifest import Manifest
from itembank.qti.selection import Selection, of_pool
from itembank.qti.styles import STYLESHEET, STYLESHEET_PATH
from itembank.qti.usage import usage_document


def package(
    pool: Pool,
    version: str,
    first: int | None = None,
    numbers: Iterable[int] | None = None,
    keys: bool = True,
    **choices: Any,
) -> Iterator[bytes]:
    """`version` is "qti21" or "qti30", and the forms are chosen as by `of_pool`. A `UserError` comes from this call."""
    if version not in DIALECTS:
        raise UserError(_("%(version)s is not a version of QTI; use qti21 or qti30.") % {"version": version})
    return write_package(DIALECTS[version], of_pool(pool, first, numbers, **choices), keys)


def write_package(qti: Dialect, selection: Selection, keys: bool) -> Iterator[bytes]:
    return in_chunks(_stream(qti, selection, keys))


def _stream(qti: Dialect, selection: Selection, keys: bool) -> Iterator[bytes]:
    owner, items = "pool" if selection.pool else "bank", selection.items
    archive, manifest = Archive(), Manifest(qti.manifest_head, identifier(owner, selection.name))
    image_paths = {name: f"images/{file}" for name, file in selection.file_names.items()}
    documents = [item_document(qti, one.frozen, image_paths, keys=keys, exported=one) for one in items]
    writers = {}
    for version in selection.version_numbers:
        assert selection.pool
        own = [(one, 1 if one.item is one.frozen.item else version) for one in selection.in_version(version).values()]
        documents += [
            item_document(qti, one.frozen, image_paths, keys=keys, version=version, exported=one)
            for one, number in own
            if number > 1
        ]
        writers[version] = FormWriter(qti, selection.pool, ((one.frozen, number) for one, number in own), version)
    if qti.is_v3:
        stimuli = dict.fromkeys(one.item.stimulus for one in items)
        documents += [stimulus_document(qti, stimulus, image_paths) for stimulus in stimuli if stimulus]
    for document in [*documents, usage_document(qti, owner, selection)]:
        resource_type = qti.usage_type if document.kind == "usage" else qti.resource_type(document.kind)
        manifest.add(resource_type, document.identifier, document.path, document.files, document.needs)
        yield from archive.add(Entry(document.path, document.data))
    images = {path: selection.images[name] for name, path in image_paths.items()}
    for path in sorted({path for document in documents for path in document.files}):
        yield from archive.add(Entry(path, STYLESHEET if path == STYLESHEET_PATH else bytes(images[path].read().data)))
    for number, version, form in selection.forms():
        writer = writers[version]
        needs = map(writer.names.__getitem__, form)
        manifest.add(qti.resource_type("test"), writer.identifier(number), writer.path(number), (), needs)
        yield from archive.add(Entry(writer.path(number), writer.write(number, form)))
    yield from archive.add(manifest.close())
    yield from archive.close()
