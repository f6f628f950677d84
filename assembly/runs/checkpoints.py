"""A run's forms in the database, as a few packed batches, until they are stored as rows."""

import hashlib
import io
from typing import Any

import numpy as np

from assembly.engine.problem import Forms, no_forms
from assembly.models.run import Run
from assembly.models.work import Checkpoint
from assembly.pools.rows import forms_in_a_batch
from assembly.workers.claims import Claim
from assembly.workers.connections import short_transaction


def save_checkpoint(claim: Claim[Run], forms: Forms, **fields: Any) -> None:
    """Replaces the checkpoint and writes the run's `fields`, all or nothing. Only changed batches are written."""
    batches = Checkpoint.objects.filter(run=claim.row)
    step = forms_in_a_batch(forms.shape[1])
    with short_transaction():
        claim.write(**fields)
        saved = dict(batches.values_list("offset", "digest"))
        for offset in range(0, len(forms), step):
            batch = forms[offset : offset + step]
            packed = _pack(batch)
            digest = hashlib.sha256(packed).hexdigest()
            if saved.pop(offset, None) != digest:
                batches.filter(offset=offset).delete()
                Checkpoint.objects.create(run=claim.row, offset=offset, count=len(batch), digest=digest, forms=packed)
        for offset in saved:
            batches.filter(offset=offset).delete()


def load_checkpoint(run: Run, length: int) -> Forms:
    batches = run.checkpoint.order_by("offset").values_list("forms", flat=True)
    return np.vstack([no_forms(length), *map(unpack, batches)], dtype=np.int32)


def _pack(forms: Forms) -> bytes:
    buffer = io.BytesIO()
    is_small = forms.min() >= 0 and forms.max() < 2**16
    np.save(buffer, forms.astype(np.uint16 if is_small else np.int32), allow_pickle=False)
    return buffer.getvalue()


def unpack(packed: bytes | memoryview) -> Forms:
    return np.load(io.BytesIO(packed), allow_pickle=False)
