"""Comparing pairs in jobs, on this machine's threads or handed to other machines as bytes."""

import io
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Has `comparer_for(common)` answer each job, anywhere, and returns the answers in order.
Share = Callable[[bytes, Sequence[bytes]], Sequence[bytes]]
Arrays = dict[str, NDArray[Any]]


def shared(common: Arrays, jobs: Sequence[Sequence[int]], share: Share) -> list[NDArray[np.int64]]:
    """What `compare_blocks` gives for each job."""
    # Half the bytes to send, if the item numbers are small.
    small = {name: values.astype(np.int16) if values.max() < 2**15 else values for name, values in common.items()}
    answers = share(_pack(small), [_pack({"job": np.array(job)}) for job in jobs])
    return [_unpack(answer)["answer"] for answer in answers]


def comparer_for(common: bytes) -> Callable[[bytes], bytes]:
    """The forms are unpacked once, since that can take as long as a job."""
    # This loads the compiler.
    from assembly.engine.verifier.pairs import compare_blocks

    arrays = {name: values.astype(np.int32) for name, values in _unpack(common).items()}
    return lambda job: _pack({"answer": compare_blocks(arrays, _unpack(job)["job"])})


def _pack(arrays: Arrays) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def _unpack(data: bytes) -> Arrays:
    return dict(np.load(io.BytesIO(data), allow_pickle=False))
