"""A run's forms in the database, as a few packed batches, until they are stored as rows."""

import hashlib
import io
import zlib
from typing import Any

import numpy as np

from assembly.engine import on_threads
from assembly.engine.problem import Forms, no_forms
from assembly.models.run import Run
from assembly.models.work import Checkpoint
from assembly.workers.claims import Claim
from assembly.workers.processes import default_threads
from itembank.pools.rows import forms_in_a_batch
from itembank.storage.transactions import short_transaction

# How a batch begins that 0.1.0 saved.
UNCOMPRESSED = np.lib.format.MAGIC_PREFIX


def save_checkpoint(claim: Claim[Run], forms: Forms, **fields: Any) -> None:
    """Replaces the checkpoint and writes the run's `fields`, all or nothing. Only changed batches are written."""
    batches = Checkpoint.objects.filter(run=claim.row)
    step = forms_in_a_batch(forms.shape[1])
    # Before the transaction, which on SQLite keeps other writers out.
    offsets = range(0, len(forms), step)
    parts = on_threads(lambda offset: _pack(forms[offset : offset + step]), offsets, default_threads())
    with short_transaction():
        claim.write(**fields)
        saved = dict(batches.values_list("offset", "digest"))
        for offset, packed in zip(offsets, parts, strict=True):
            digest, count = hashlib.sha256(packed).hexdigest(), min(step, len(forms) - offset)
            if saved.pop(offset, None) != digest:
                batches.filter(offset=offset).delete()
                Checkpoint.objects.create(run=claim.row, offset=offset, count=count, digest=digest, forms=packed)
        for offset in saved:
            batches.filter(offset=offset).delete()


def load_checkpoint(run: Run, length: int) -> Forms:
    """The forms have their pretest items only once the search has ended."""
    batches = run.checkpoint.order_by("offset").values_list("forms", flat=True)
    return np.vstack([*map(unpack, batches)] or [no_forms(length)], dtype=np.int32)


def _pack(forms: Forms) -> bytes:
    """Place by place, and low bytes apart from high ones, so that bytes which are alike lie together."""
    is_small = forms.min() >= 0 and forms.max() < 2**16
    places = np.ascontiguousarray(forms, dtype="<u2" if is_small else "<i4")
    buffer = io.BytesIO()
    np.save(buffer, np.ascontiguousarray(places[..., None].view(np.uint8).T), allow_pickle=False)
    compressor = zlib.compressobj(strategy=zlib.Z_HUFFMAN_ONLY)
    return compressor.compress(buffer.getvalue()) + compressor.flush()


def unpack(packed: bytes | memoryview) -> Forms:
    if bytes(packed[: len(UNCOMPRESSED)]) == UNCOMPRESSED:
        return np.load(io.BytesIO(packed), allow_pickle=False)
    planes = np.load(io.BytesIO(zlib.decompress(packed)), allow_pickle=False)
    return np.ascontiguousarray(planes.T).view("<u2" if len(planes) == 2 else "<i4")[..., 0]
