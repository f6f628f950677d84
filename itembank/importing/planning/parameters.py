"""An item's parameters after an import: the row's, on the bank's D, with the item's own for what the row leaves out."""

from collections.abc import Mapping
from typing import Any

from itembank import irt
from itembank.errors import UserError
from itembank.importing.layouts.base import RowParameters, logistic_model
from itembank.importing.reading.reader import Reading
from itembank.importing.report import Report, RowError
from itembank.models import Item
from itembank.models.calibration import PARAMETER_FIELDS, stored_errors

WITH_SLOPE = {"1PL": "2PL", "PCM": "GPCM"}

# D on the normal metric is 1.7, 1.702 or, rarely, 1.749.
NORMAL_SCALES = (1.69, 1.75)


def resolve(
    given: RowParameters, old: irt.Parameters | None, ratio: float, steps_model: str
) -> tuple[irt.Parameters, list[str]]:
    """`ratio` is the file's D over the bank's. Also returns the names of the parameters kept from `old`."""
    values = {name: value for name in "abcu" if (value := getattr(given, name)) is not None}
    steps, kept = given.steps, {}
    # A slope fitted under one family of models says nothing about another.
    if old and bool(old.steps) == (bool(steps) or "b" not in values and bool(old.steps)):
        needed = irt.MODELS[given.model or old.model]
        kept = {name: getattr(old, name) for name in "abcu" if name in needed and name not in values}
        kept = {name: value for name, value in kept.items() if value is not None}
        steps = steps or (old.steps if "steps" in needed else ())
    elif old and not given.model:
        raise RowError(
            "model", f"The item is {old.model} in the bank, but the row does not fit that model. Name its new model."
        )
    merged = kept | values
    model = given.model or _inferred(merged, steps, given, old, steps_model)
    if not given.model and model == "4PL":
        merged.setdefault("c", 0.0)
    # Checked as written, so that a message quotes the file's own number.
    checked = _checked(model, merged, steps)
    merged = {name: value for name, value in merged.items() if name in irt.MODELS[model]}
    if ratio != 1 and "a" not in kept:
        # Da is what the curve depends on, so a model with no slope gains one.
        model, merged["a"] = WITH_SLOPE.get(model, model), checked.slope * ratio
    elif len(merged) == len(kept | values):
        return checked, list(kept)
    return _checked(model, merged, steps), list(kept)


def resolve_errors(given: irt.Errors, item: Item, values: Mapping[str, Any], ratio: float) -> dict[str, Any]:
    """The item's `standard_errors`, given the `values` that it gets. New parameters keep none of the old errors."""
    is_recalibrated = "model" in values
    if not given:
        return {} if is_recalibrated else item.standard_errors
    try:
        after = irt.Parameters(*(values.get(name, getattr(item, name)) for name in PARAMETER_FIELDS))
    except irt.ParameterError:
        return item.standard_errors
    errors = {name: error * (ratio if name == "a" else 1) for name, error in given.items() if name in after.values}
    return stored_errors(after, ({} if is_recalibrated else item.errors) | errors)


def _checked(model: str, values: dict[str, float], steps: tuple[float, ...]) -> irt.Parameters:
    try:
        return irt.Parameters(model, values.get("a"), values.get("b"), values.get("c"), values.get("u"), steps)
    except irt.ParameterError as error:
        raise RowError(error.field, str(error)) from error


def _inferred(
    values: dict[str, float],
    steps: tuple[float, ...],
    given: RowParameters,
    old: irt.Parameters | None,
    steps_model: str,
) -> str:
    if not steps:
        model = logistic_model(values.get("a"), values.get("c"), values.get("u"))
        # Their names sort by how many parameters they have.
        return max(model, old.model) if old else model
    if given.steps_of == "GRM" and "a" not in values:
        raise RowError("a", "These thresholds have no slope. If they are a Rasch model's steps, give --model PCM.")
    if not given.steps_of and old and old.model == "GRM" or given.steps_of == "GRM":
        return "GRM"
    if "a" not in values:
        return "PCM"
    if given.steps_of or old or steps_model:
        return "GPCM"
    raise RowError("steps", "These could be GPCM steps or GRM thresholds. Add a model column, or give --model.")


def slope_ratio(reading: Reading, scale: float | None, report: Report) -> float:
    """What the file's slopes are multiplied by, for the bank's D."""
    file_scale = reading.scale
    if not any(record.given.has_numbers for record in reading.records.values()):
        return file_scale / scale if file_scale and scale else 1.0
    # Another program's file is no more likely to be on the bank's D than on any other.
    if scale is None or file_scale is None and reading.layout.name != "standard":
        raise UserError(
            "The scale constant D of these parameters is not known, and is never guessed. Give --scale 1 for the "
            "logistic metric, or --scale 1.7 (or 1.702) for the normal metric, as the calibration's report says."
        )
    if file_scale is None:
        report.notes.append(
            f"The parameters were read with the bank's D = {scale:g}. If they use another D, give --scale."
        )
    elif file_scale != scale:
        report.notes.append(f"Slopes were converted from D = {file_scale:g} to the bank's D = {scale:g}.")
    if file_scale and file_scale != 1 and not NORMAL_SCALES[0] < file_scale < NORMAL_SCALES[1]:
        report.notes.append(f"Warning: D = {file_scale:g} is unusual; it is nearly always 1, 1.7 or 1.702.")
    return (file_scale or scale) / scale
