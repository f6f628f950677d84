"""The images that a file of questions brings, under names that replace none of the bank's."""

import base64
import hashlib
import posixpath
from collections.abc import Callable
from itertools import count
from pathlib import PurePosixPath
from urllib.parse import unquote

from itembank.content.images import EXTENSIONS, content_type_of, name_for
from itembank.errors import UserError


class Images:
    def __init__(self, stored: Callable[[str], bytes | None]) -> None:
        """`stored` gives the bank's image of a name."""
        self.stored = stored
        # The data and content type of each that the bank lacks, by name.
        self.new: dict[str, tuple[bytes, str]] = {}
        # Why an image could not be taken, by the name that its text goes on using.
        self.left_out: dict[str, str] = {}
        self._names: dict[tuple[str, bytes], str] = {}

    def name_of(self, address: str, data: bytes | None, name: str = "") -> str:
        """`data` is None where the file lacks the image. `name` is tried first."""
        if address.startswith("data:"):
            data, address = decoded(address.partition(",")[2]), ""
        wanted = name or name_for(unquote(posixpath.basename(address.partition("?")[0])))
        key = (wanted, hashlib.sha256(data or address.encode()).digest())
        if key not in self._names:
            self._names[key] = self._add(wanted, data, key[1].hex()[:8])
        return self._names[key]

    def _add(self, wanted: str, data: bytes | None, digest: str) -> str:
        try:
            if data is None:
                raise UserError("It is not in the file, and images are never downloaded.")
            content_type = content_type_of(data)
        except UserError as error:
            data, content_type, reason = None, "", str(error)
        path = PurePosixPath(wanted)
        suffix = path.suffix or (f".{EXTENSIONS[content_type]}" if content_type else "")
        # A digest and not a number, so that importing the same file again finds the same names.
        others = (f"{path.stem[:70]}-{digest}{f'-{place}' * (place > 1)}{suffix}" for place in count(1))
        name = wanted if path.suffix else next(others)
        while (
            held := self.new[name][0] if name in self.new else self.stored(name)
        ) is not None or name in self.left_out:
            if held is not None and held == data:
                return name
            name = next(others)
        if data is None:
            self.left_out[name] = reason
        else:
            self.new[name] = data, content_type
        return name


def decoded(text: str) -> bytes | None:
    try:
        return base64.b64decode(text)
    except ValueError:
        return None
