"""A run's options, listed once. `create_run`, the command, the API and the admin all read this list."""

import secrets
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from numbers import Real
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext_lazy as _

from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import METHODS, EngineError, method_named, read_parameters
from itembank.conf import setting
from itembank.errors import UserError

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise as Text

# Where a run is given neither.
DEFAULT_FORMS, DEFAULT_SECONDS = 10_000, 60.0
# An objective is improved until time is up, so it needs a limit.
OBJECTIVE_SECONDS = 30.0
THIRTY_DAYS = 30 * 24 * 3600
# So many bits survive a JSON reader that holds every number as a float.
SEED_BITS = 53


class RunError(UserError):
    """A run that cannot be made as asked. `field` names the argument at fault."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True)
class Option:
    # int, float, str with `choices`, or dict.
    type: type
    label: "Text"
    help: "Text"
    # The field of `Run` that stores it, where that has another name.
    column: str = ""
    # A float must lie above `least`.
    least: int = 0
    most: int = 2**31 - 1
    # Each value, and what it means.
    choices: Mapping[str, str] | None = None
    default: Any = None


def _option(*arguments: Any, **options: Any) -> Any:
    option = Option(*arguments, **options)
    return field(default=option.default, metadata={"option": option})


@dataclass(frozen=True, kw_only=True)
class Options:
    """Use `checked_options` to make one from what a user gave."""

    forms: int | None = _option(
        int,
        _("Number of forms"),
        _("How many forms to make, or for a pool how many more."),
        column="max_forms",
        least=1,
    )
    seconds: float | None = _option(
        float,
        _("Seconds of search"),
        _("How long to search, in seconds. Verifying and storing take extra time."),
        column="max_seconds",
        most=THIRTY_DAYS,
    )
    method: str = _option(
        str,
        _("Method"),
        _("Keep “auto”, the default, unless you are comparing methods."),
        choices={name: method.summary for name, method in METHODS.items()},
        default="auto",
    )
    parameters: Mapping[str, Any] = _option(dict, _("Parameters"), _("The method’s own parameters, by name."))
    seed: int = _option(
        int, _("Seed"), _("Random unless given. It is recorded, so that the run can be repeated."), most=2**63 - 1
    )
    threads: int | None = _option(int, _("Number of threads"), _("Every core unless given."), least=1, most=1024)

    @classmethod
    def of_run(cls, run: Any) -> "Options":
        return cls(**{name: getattr(run, option.column or name) for name, option in OPTIONS.items()})

    def as_columns(self) -> dict[str, Any]:
        return {option.column or name: getattr(self, name) for name, option in OPTIONS.items()}


OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(Options)}


def checked_options(**given: Any) -> Options:
    """Takes the names of `OPTIONS`, with None for a default. Raises `RunError` before anything is done."""
    options = Options(**{name: value for name, value in given.items() if value is not None or name not in OPTIONS})
    for name, option in OPTIONS.items():
        if option.type in (int, float) and (value := getattr(options, name)) is not None:
            _check_number(name, replace(option, most=setting("MAX_FORMS")) if name == "forms" else option, value)
    try:
        at_fault = "method"
        method_named(options.method)
        at_fault = "parameters"
        values = asdict(read_parameters(options.method, options.parameters))
    except EngineError as error:
        raise RunError(str(error), at_fault) from None
    if options.forms is None and options.seconds is None:
        options = replace(options, forms=min(DEFAULT_FORMS, setting("MAX_FORMS")), seconds=DEFAULT_SECONDS)
    return replace(
        options,
        parameters={key: values[key] for key in options.parameters or {}},
        seed=secrets.randbits(SEED_BITS) if options.seed is None else options.seed,
    )


def options_for(spec: BlueprintSpec, **given: Any) -> Options:
    """As `checked_options`, for a new pool, whose blueprint may say how many forms it wants."""
    if given.get("forms") is None:
        given["forms"] = spec.forms
    if spec.needs_exact_size and given["forms"] is None:
        what = "an objective" if spec.objective else "a minimum number of uses"
        raise RunError(f"The blueprint has {what}, so all its forms are assembled together. Say how many.", "forms")
    if spec.objective and given.get("seconds") is None:
        given["seconds"] = OBJECTIVE_SECONDS
    return checked_options(**given)


def _check_number(name: str, option: Option, value: Any) -> None:
    is_number = isinstance(value, Real)
    if option.type is float and not (is_number and option.least < value <= option.most):
        raise RunError(f"The {option.label.lower()} must be above {option.least:,} and at most {option.most:,}.", name)
    if option.type is int and not (is_number and option.least <= value <= option.most and value == int(value)):
        raise RunError(
            f"The {option.label.lower()} must be a whole number from {option.least:,} to {option.most:,}.", name
        )
