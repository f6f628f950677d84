"""Which layout a file's columns are in. A column named d is never guessed at."""

import re

from itembank.errors import UserError
from itembank.importing.cells import has_decimals, listed
from itembank.importing.columns.matching import Columns
from itembank.importing.layouts import LAYOUTS
from itembank.importing.layouts.base import Layout
from itembank.importing.names import family_of, is_parameter, name_key

WITH_OFFSETS = ("offsets", "deviations")


def choose_layout(columns: Columns, asked: str) -> Layout:
    if not asked:
        _refuse_numeric_options(columns)
        _refuse_ratings(columns)
    layout = LAYOUTS[asked or columns.table.layout or _detect(columns)]
    if layout.name in WITH_OFFSETS and "d#" not in _families(columns):
        columns.fields = [re.sub(r"^(?:b|step|threshold|tau)(?=[0-9]+$)", "d", field) for field in columns.fields]
    misfits = [
        column for column in _parameter_columns(columns) if family_of(columns.fields[column]) not in layout.fields
    ]
    if misfits:
        raise UserError(_misfit(columns, misfits, layout if asked else None))
    if layout.name == "catr" and {"d", "u"} <= _families(columns):
        raise UserError("In the catr layout d is the upper asymptote, but the file has u too. Give --map ignore=d.")
    if "d#" in layout.fields and not _families(columns) & {"d", "d#", "b", "b#", "step#"} and _families(columns):
        raise UserError(f"The {layout.name} layout needs b or d, which the file lacks. Name it with --map.")
    return layout


def _parameter_columns(columns: Columns) -> list[int]:
    return [column for column, field in enumerate(columns.fields) if is_parameter(field) and columns.values(column)]


def _families(columns: Columns) -> set[str]:
    return {family_of(columns.fields[column]) for column in _parameter_columns(columns)}


def _detect(columns: Columns) -> str:
    families, header = _families(columns), columns.table.header
    if "par#" in families and "par1" in map(str.lower, header):
        return "testdesign"
    if columns.holding("a1") and families & {"d", "d#"} and families <= set(LAYOUTS["mirt"].fields):
        return "mirt"
    if "a" not in families and columns.holding("a1") and "b" in families and not columns.holding("a2"):
        columns.fields[columns.holding("a1")[0]] = "a"
    return "standard"


def _misfit(columns: Columns, misfits: list[int], asked: Layout | None) -> str:
    labels = listed(map(columns.table.label, misfits))
    has_tau = "tau#" in _families(columns)
    families = {"d#" if family == "tau#" else family for family in _families(columns)}
    fitting = [
        f"--layout {layout.name} ({layout.meaning})"
        for layout in LAYOUTS.values()
        if layout.meaning and families <= set(layout.fields) and (families & {"b", "par#"} or layout.name == "mirt")
        if layout.name in WITH_OFFSETS or not has_tau
    ]
    if asked:
        cause = f"The {asked.name} layout does not use column {labels}."
    elif "d" in families:
        cause = f"Column {labels} could be an intercept (mirt), an upper asymptote (catr) or the scale constant D."
    elif "d#" in families:
        cause = f"Column {labels} could be intercepts, or offsets of steps, which programs add or subtract."
    else:
        cause = f"Column {labels} seems to hold parameters, but its meaning is unclear."
    remedy = f"Give {' or '.join(fitting)}, or" if fitting else "No layout fits all the columns:"
    return f"{cause} {remedy} say what it is, as in --map FIELD={columns.table.label(misfits[0])}."


def _refuse_numeric_options(columns: Columns) -> None:
    lettered = columns.lettered_columns()
    if lettered and columns.holding("key") and not columns.holding("model") and not columns.mapped & set(lettered):
        cells = [cell for column in lettered for cell in columns.values(column)]
        keys = [key for column in columns.holding("key") for key in columns.values(column)]
        if not has_decimals(cells) or any(re.fullmatch("[A-Ha-h]", key) for key in keys):
            mapping = " ".join(f"option{place}=#{column + 1}" for place, column in enumerate(lettered, 1))
            raise UserError(
                f"Columns {listed(map(columns.table.label, lettered))} could be options or parameters. "
                f"For options give --map {mapping}; for parameters, --layout standard."
            )


def _refuse_ratings(columns: Columns) -> None:
    """Writers rate difficulty from 1 to 5, and a location may be a place in a booklet."""
    if _families(columns) != {"b"} or columns.holding("model") or columns.table.layout:
        return
    column = _parameter_columns(columns)[0]
    header, values = columns.table.label(column), columns.values(column)
    if (
        column not in columns.mapped
        and "b" not in name_key(header)
        and len(values) > 2
        and all(map(str.isdigit, values))
    ):
        raise UserError(
            f"Column {header} holds only whole numbers, so it could be a rating and not the IRT parameter b. "
            f"Say which: --map attribute={header} or --map b={header}."
        )
