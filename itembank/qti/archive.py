"""A zip file written as a stream.

`zipfile` keeps an object for each entry, half a gigabyte at a million forms. Here the directory waits on disk.
"""

import struct
import zlib
from collections.abc import Iterable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

# Bytes handed to the web server at a time.
CHUNK = 2**18
# An entry or the directory moves from memory to disk at this size.
IN_MEMORY_BYTES = 4 * 2**20
# Sizes, offsets and counts that reach these limits move to Zip64 fields.
LARGEST_SIZE, LARGEST_COUNT = 0xFFFFFFFF, 0xFFFF
_IN_ZIP64 = 0xFFFFFFFF
_DEFLATED, _PLAIN_VERSION, _ZIP64_VERSION = 8, 20, 45
# 1 January 1980, so that the same pool gives the same bytes.
_DATE = 1 << 5 | 1


def _scratch() -> IO[bytes]:
    return SpooledTemporaryFile(max_size=IN_MEMORY_BYTES)


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(CHUNK):
            yield chunk


def in_chunks(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """A web server pays for each piece, and there are two for each form."""
    chunk = bytearray()
    for piece in pieces:
        chunk += piece
        if len(chunk) >= CHUNK:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk)


class Entry:
    """One file, compressed as it is written, so that its sizes are known before its header goes out."""

    def __init__(self, name: str, data: bytes = b"") -> None:
        self.name = name.encode("ascii")
        self.size = self.checksum = 0
        self.file = _scratch()
        self._compressor = zlib.compressobj(wbits=-zlib.MAX_WBITS)
        self.write(data)

    def write(self, data: bytes) -> None:
        self.size += len(data)
        self.checksum = zlib.crc32(data, self.checksum)
        self.file.write(self._compressor.compress(data))

    def finish(self) -> int:
        """Returns the compressed size."""
        self.file.write(self._compressor.flush())
        return self.file.tell()


class Archive:
    def __init__(self) -> None:
        self._directory = _scratch()
        self._offset = self._count = 0

    def add(self, entry: Entry) -> Iterator[bytes]:
        packed = entry.finish()
        header = b"PK\3\4" + _description(entry, packed)
        self._directory.write(b"PK\1\2" + struct.pack("<H", _ZIP64_VERSION) + _description(entry, packed, self._offset))
        self._offset += len(header) + packed
        self._count += 1
        yield header
        yield from _chunks(entry.file)

    def close(self) -> Iterator[bytes]:
        count, size, start = self._count, self._directory.tell(), self._offset
        yield from _chunks(self._directory)
        if count >= LARGEST_COUNT or max(size, start) >= LARGEST_SIZE:
            versions = (_ZIP64_VERSION, _ZIP64_VERSION)
            yield b"PK\6\6" + struct.pack("<Q2H2L4Q", 44, *versions, 0, 0, count, count, size, start)
            yield b"PK\6\7" + struct.pack("<LQL", 0, start + size, 1)
            count, size, start = 0xFFFF, _IN_ZIP64, _IN_ZIP64
        yield b"PK\5\6" + struct.pack("<4H2LH", 0, 0, count, count, size, start, 0)


def _description(entry: Entry, packed: int, offset: int | None = None) -> bytes:
    """An entry's local header or, given its offset, its record in the directory."""
    numbers = [entry.size, packed, *([] if offset is None else [offset])]
    extra = b""
    if max(numbers) >= LARGEST_SIZE:
        extra = struct.pack(f"<2H{len(numbers)}Q", 1, 8 * len(numbers), *numbers)
        numbers = [_IN_ZIP64] * len(numbers)
    version = _ZIP64_VERSION if extra else _PLAIN_VERSION
    fields = struct.pack("<5H3L", version, 0, _DEFLATED, 0, _DATE, entry.checksum, numbers[1], numbers[0])
    fields += struct.pack("<2H", len(entry.name), len(extra))
    if offset is not None:
        fields += struct.pack("<3H2L", 0, 0, 0, 0, numbers[2])
    return fields + entry.name + extra
