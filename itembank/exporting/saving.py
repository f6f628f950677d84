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


def check_writable(path: Path) -> None:
    """Before work that is long, or that cannot be repeated."""
    try:
        folder = path.resolve().parent
        if path.is_dir():
            cause = "it is a folder"
        elif path.exists() and not path.is_file():
            return
        elif not folder.is_dir():
            cause = "its folder does not exist"
        elif not os.access(folder, os.W_OK):
            cause = "its folder is read-only"
        else:
            return
    except OSError as error:
        cause = str(error.strerror)
    raise UserError(f'Cannot write "{path}": {cause}, so nothing was changed. Choose another file.')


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
