"""Writes a stream to a file that is either whole or untouched."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from itembank.errors import UserError


def save_chunks(chunks: Iterable[bytes], path: Path) -> None:
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device must be written to, not replaced.
            with path.open("wb") as file:
                file.writelines(chunks)
        else:
            _replace(chunks, path.resolve())
    except OSError as error:
        raise UserError(f'Cannot write "{path}": {error.strerror}. Choose another file.') from error


def check_writable(path: Path | None) -> None:
    """For a file that reports on work which cannot be repeated."""
    if not path:
        return
    place = path if path.exists() and not path.is_file() else path.resolve().parent
    if path.is_dir() or not (place == path or place.is_dir()) or not os.access(place, os.W_OK):
        raise UserError(f'Cannot write "{path}", so nothing was changed. Choose another file.')


def _replace(chunks: Iterable[bytes], path: Path) -> None:
    unfinished = path.with_name(f".itembank-{secrets.token_hex(6)}.part")
    try:
        with unfinished.open("xb") as file:
            if path.exists():
                shutil.copymode(path, unfinished)
            file.writelines(chunks)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
