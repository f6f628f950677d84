"""Reading the standalone site's variables, with a clear message for each that is wrong."""

import importlib.util
import math
import os
import secrets
import tempfile
import zoneinfo
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import dj_database_url

from itembank.conf import DEFAULTS
from itembank.errors import UserError

# What Django's deployment check asks for.
MIN_KEY_LENGTH = 50
# Threads of the web server and the workers outlive a request, so each keeps its connection for a while.
CONNECTION_SECONDS = 60
# How long a writer waits for SQLite's one lock, which a large import may hold.
SQLITE_WAIT_SECONDS = 60


def home() -> Path:
    folder = Path(os.environ.get("ITEMBANK_HOME") or "itembank-data").expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(folder, error) from error
    return folder


def _unusable(path: Path, error: OSError) -> UserError:
    return UserError(f"Cannot use {path}: {error.strerror}. Set ITEMBANK_HOME to a folder that you may write to.")


def secret_key(folder: Path) -> str:
    if key := os.environ.get("ITEMBANK_SECRET_KEY"):
        if len(key) < MIN_KEY_LENGTH:
            raise UserError(f"ITEMBANK_SECRET_KEY is too short: give it {MIN_KEY_LENGTH} random characters or more.")
        return key
    file = folder / "secret_key"
    try:
        if not file.exists():
            _write_once(file, secrets.token_urlsafe(MIN_KEY_LENGTH))
        key = file.read_text(errors="replace").strip()
    except OSError as error:
        raise _unusable(file, error) from error
    if len(key) < MIN_KEY_LENGTH:
        raise UserError(
            f"{file} does not contain a complete key. Restore it from a backup, or delete it to generate a new one."
        )
    return key


def _write_once(file: Path, text: str) -> None:
    """Private, and whole or absent. Processes that start together end with the same key, since the first link wins."""
    handle, draft = tempfile.mkstemp(dir=file.parent)
    try:
        with os.fdopen(handle, "w") as stream:
            stream.write(text)
        os.link(draft, file)
    except FileExistsError:
        pass
    except OSError:
        # Some file systems have no links.
        if not Path(draft).stat().st_size:
            raise
        os.replace(draft, file)
    finally:
        Path(draft).unlink(missing_ok=True)


def database(folder: Path) -> dict[str, Any]:
    config: dict[str, Any]
    if url := os.environ.get("DATABASE_URL"):
        try:
            config = dict(dj_database_url.parse(url, conn_max_age=CONNECTION_SECONDS, conn_health_checks=True))
        except ValueError:
            # The URL is not repeated: it may hold a password.
            raise UserError(
                "DATABASE_URL cannot be read. Write it as postgres://user:password@host:5432/name, "
                "and percent-encode any punctuation in the password."
            ) from None
    else:
        file = folder / "itembank.sqlite3"
        config = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(file)}
        try:
            # Items are secret, and the folder may have been made by someone else, open to all.
            with suppress(FileExistsError):
                file.touch(mode=0o600, exist_ok=False)
        except OSError as error:
            raise _unusable(file, error) from error
    if config["ENGINE"] == "django.db.backends.sqlite3":
        # Without these, a worker and the web server fail with "database is locked".
        config["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": SQLITE_WAIT_SECONDS,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL",
        }
    elif config["ENGINE"] == "django.db.backends.mysql" and not find_spec("MySQLdb"):
        _use_pymysql()
    return config


def _use_pymysql() -> None:
    try:
        import pymysql
    except ImportError:
        raise UserError('This database needs a driver. Install "django-itembank[mariadb]", or mysqlclient.') from None
    # Django takes this for mysqlclient's version, and refuses an older one.
    pymysql.version_info = max(pymysql.version_info, (2, 2, 1, "final", 0))
    pymysql.install_as_MySQLdb()


def public_url() -> SplitResult | None:
    """The address that users type, where the site is open to other machines."""
    if not (text := os.environ.get("ITEMBANK_URL")):
        return None
    with suppress(ValueError):
        url = urlsplit(text.strip().lower().rstrip("/"))
        extras = url.path or url.query or url.fragment or url.username
        if url.scheme in ("http", "https") and url.hostname and url.port != 0 and not extras:
            return url
    raise UserError(f'ITEMBANK_URL is "{text}". Give only a scheme and a host, such as https://exams.example.org.')


def broker() -> dict[str, str]:
    if not (url := os.environ.get("ITEMBANK_REDIS_URL")):
        return {"orm": "default"}
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise UserError("ITEMBANK_REDIS_URL cannot be read. Write it as redis://host:6379/0.")
    if not importlib.util.find_spec("redis"):
        raise UserError("ITEMBANK_REDIS_URL needs the redis package: install it with `pip install redis`.")
    return {"redis": url}


def time_zone() -> str:
    name = os.environ.get("ITEMBANK_TIME_ZONE") or "UTC"
    try:
        zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise UserError(f'ITEMBANK_TIME_ZONE is "{name}". Give the name of a zone, such as Asia/Tokyo.') from None
    return name


def number(variable: str, default: Any = None, *, least: int = 1) -> Any:
    """A whole number, but for times and shares, which may have a fraction."""
    if not (text := os.environ.get(variable)):
        return default
    value = math.nan
    with suppress(ValueError):
        value = float(text) if variable.endswith(("_SECONDS", "_SHARE")) else int(text)
    if variable.endswith("_SECONDS"):
        fits, wanted = 0 < value < math.inf, "a number of seconds above 0"
    elif variable.endswith("_SHARE"):
        fits, wanted = 0 <= value <= 1, "a share from 0 to 1, such as 0.25"
    else:
        fits, wanted = value >= least, f"a whole number, {least} or more"
    if not fits:
        raise UserError(f'{variable} is "{text}". Give {wanted}.')
    return value


def itembank_numbers() -> dict[str, Any]:
    """The numbers of the ITEMBANK dictionary: ITEMBANK_MAX_ROWS sets MAX_ROWS, and so on."""
    return {
        name: number(f"ITEMBANK_{name}", least=0 if name == "MAX_RESUMES" else 1)
        for name, default in DEFAULTS.items()
        if isinstance(default, int | float | None) and os.environ.get(f"ITEMBANK_{name}")
    }
