"""How a run is to search, checked before anything is done."""

import secrets
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from assembly.engine import EngineError, method_named, read_parameters
from itembank.conf import setting
from itembank.errors import UserError

DEFAULT_FORMS, DEFAULT_SECONDS = 10_000, 60.0
MOST_SECONDS = 30 * 24 * 3600
MOST_THREADS = 1024
MOST_SEED = 2**63 - 1


class RunError(UserError):
    """A run that cannot be made as asked. `field` names the argument at fault."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True)
class Options:
    """Named as the fields of a run."""

    method: str
    parameters: dict[str, Any]
    # Forms to add, beside those that the pool holds.
    max_forms: int | None
    max_seconds: float | None
    seed: int
    threads: int | None


def checked_options(
    *,
    method: str = "auto",
    parameters: Mapping[str, Any] | None = None,
    forms: int | None = None,
    seconds: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Options:
    try:
        field = "method"
        method_named(method)
        field = "parameters"
        values = asdict(read_parameters(method, parameters))
    except EngineError as error:
        raise RunError(str(error), field) from None
    _check_whole("forms", "The number of forms", forms, 1, setting("MAX_FORMS"))
    _check_whole("seed", "The seed", seed, 0, MOST_SEED)
    _check_whole("threads", "The number of threads", threads, 1, MOST_THREADS)
    if seconds is not None and not 0 < seconds <= MOST_SECONDS:
        raise RunError(f"The seconds of search must be above 0 and at most {MOST_SECONDS:,} (30 days).", "seconds")
    if forms is None and seconds is None:
        forms, seconds = min(DEFAULT_FORMS, setting("MAX_FORMS")), DEFAULT_SECONDS
    # 53 bits survive a JSON reader that holds every number as a float.
    seed = secrets.randbits(53) if seed is None else seed
    return Options(method, {key: values[key] for key in parameters or {}}, forms, seconds, seed, threads)


def _check_whole(field: str, name: str, value: int | None, least: int, most: int) -> None:
    if value is not None and not (least <= value <= most and value == int(value)):
        raise RunError(f"{name} must be a whole number from {least:,} to {most:,}.", field)
