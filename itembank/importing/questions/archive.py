"""A zip file, read in memory within the limits. Its paths are only ever names: nothing is written to disk."""

import posixpath
import zlib
from io import BytesIO
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from itembank.conf import setting
from itembank.errors import UserError

FAILURES = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
DAMAGED = "The zip file is damaged, or has a password. Export it again."


class Archive:
    def __init__(self, data: bytes) -> None:
        try:
            self._zip = ZipFile(BytesIO(data))
        except FAILURES:
            raise UserError(DAMAGED) from None
        files = (entry for entry in self._zip.infolist() if not entry.filename.endswith("/"))
        named = {posixpath.normpath(entry.filename.replace("\\", "/")): entry for entry in files}
        # macOS adds a file of its own for each.
        self._entries = {path: entry for path, entry in named.items() if not posixpath.basename(path).startswith("._")}
        self._folded = {path.casefold(): path for path in self._entries}
        self.paths = list(self._entries)

    def check_size(self) -> None:
        if sum(entry.file_size for entry in self._entries.values()) > (most := setting("MAX_UNPACKED_BYTES")):
            raise UserError(f"The package unpacks to more than the limit of {most / 2**20:g} MB. Export it in parts.")
        # Only these two are never unpacked past their stated size.
        if any(entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for entry in self._entries.values()):
            raise UserError("The package is compressed in an unusual way. Zip it again, with Deflate.")

    def resolve(self, base: str, address: str) -> str | None:
        """The file that an address in the file `base` leads to."""
        paths = (posixpath.join(posixpath.dirname(base), one.replace("\\", "/")) for one in (address, unquote(address)))
        for path in map(posixpath.normpath, paths):
            if found := (path if path in self._entries else self._folded.get(path.casefold())):
                return found
        return None

    def read(self, path: str) -> bytes:
        entry = self._entries[path]
        try:
            with self._zip.open(entry) as file:
                return file.read(entry.file_size + 1)
        except FAILURES:
            raise UserError(DAMAGED) from None
