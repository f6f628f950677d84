"""Columns that were kept as attributes, though they look like something that changes the forms."""

import re
from collections import defaultdict
from collections.abc import Iterator

from itembank.importing.cells import has_decimals, is_blank, listed, split_list
from itembank.importing.columns.matching import Columns
from itembank.importing.columns.misreadings import numbers_in
from itembank.importing.columns.standard_errors import error_columns
from itembank.importing.names import ATTRIBUTE, ENEMY_SEPARATORS, family_of, is_parameter

# Words that hint at a parameter, in a header that is not one of its usual names.
HINTS = {
    "a": r"a|a[ij]|disc.*|slope.*",
    "b": r"b|b[ij]|diffi.*|location|logits?",
    "c": r"c|c[ij]|guess.*|lower",
    "u": r"upper|ceiling|asymptote",
    "b1": r"steps?|thresh.*",
}
# The parameter that a model must have before each, and the least and greatest value that it usually takes.
USUAL_RANGES = {"a": ("b", 0.01, 10), "c": ("a", 0, 0.5), "u": ("c", 0.75, 1)}
# Errors, fit and classical statistics, which share those ranges.
STATISTIC = re.compile(
    r"se|sd|sem|err|error|std|stderr|p|pval.*|prop.*|pct|percent.*|mean|avg|corr.*|r|rit|rir|r?p?bis.*|ptbis.*|ptm.*|pb"
    r"|.*fit|.*msq|zstd|chi.*|rmse.*|time|seconds|minutes|weight|facility|rate|omit.*|exposure|score"
)
CLASSICAL = re.compile(r"p|pval.*|prop.*|pct|percent.*|facility|r?p?bis.*|ptbis.*|corr.*|rit|rir")
ENEMIES = re.compile(r"enem.*|exclu.*|clu(?:e|es|ing|eing)|conflict.*|incompat.*")
STIMULUS = re.compile(r"stim.*|passages?|testlets?|set|setid|itemset|scenario|vignette")
SCALE = re.compile(r"d|scal.*|metric|constant")
# Programs write 9.99, 99 and the like for an error that they could not estimate.
LEAST_CODE = 9
STEP_FAMILIES = {"b#", "step#", "threshold#", "d#"}


def words_of(header: str) -> list[str]:
    return re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())


def warnings_about(columns: Columns) -> Iterator[str]:
    header, errors = columns.table.header, error_columns(columns)
    left = [
        column
        for column, field in enumerate(columns.fields)
        if field == ATTRIBUTE + header[column] and columns.values(column)
        if column not in {*columns.mapped, *columns.table.fields, *columns.doubted, *errors.values()}
    ]
    families = {
        family_of(field)
        for column, field in enumerate(columns.fields)
        if is_parameter(field) and columns.values(column)
    }
    ids = {cell for column in columns.holding("id") for cell in columns.values(column)}
    steps = _numbered_series(columns, left) if families and not families & {*STEP_FAMILIES, "par#"} else []
    if steps:
        yield (
            f"Warning: column {listed(header[column] for column in steps)} was kept as an attribute, so the items "
            "have no steps. If those are absolute steps or thresholds, name the columns b1, b2 and so on."
        )
    for column in left:
        label = header[column]
        if field := _likely_link(columns, column, ids) or (
            column not in steps and _likely_parameter(columns, column, families)
        ):
            yield f"Warning: column {label} was kept as an attribute. If it is {field}, give --map {field}={label}."
        elif families and any(re.fullmatch(r"slip.*|careless.*", word) for word in words_of(label)):
            yield f"Warning: column {label} was kept as an attribute. The upper asymptote u is 1 minus a slip rate."
    for name, column in errors.items():
        if (largest := max(numbers_in(columns, column), default=0)) >= LEAST_CODE:
            yield f"Warning: column {header[column]} gives {name} a standard error of {largest:g}. Is that a code?"
    for column in sorted(columns.mapped):
        if columns.fields[column] in ("a", "b") and any(map(CLASSICAL.fullmatch, words_of(header[column]))):
            yield f"Warning: column {header[column]} is named like a classical statistic, not an IRT parameter."


def _likely_link(columns: Columns, column: int, ids: set[str]) -> str:
    words, cells = words_of(columns.table.header[column]), columns.values(column)
    if any(map(ENEMIES.fullmatch, words)) or _names_other_items(columns, column, ids):
        return "enemies"
    if any(map(STIMULUS.fullmatch, words)) and set(words) <= {
        *filter(STIMULUS.fullmatch, words),
        "id",
        "code",
        "no",
        "item",
    }:
        return "stimulus" if not columns.holding("stimulus") and not has_decimals(cells) else ""
    return ""


def _names_other_items(columns: Columns, column: int, ids: set[str]) -> bool:
    """Not where ids are numbers, which any count would match."""
    own = columns.table.column(columns.holding("id")[0]) if ids else []
    found = False
    for item_code, cell in zip(own, columns.table.column(column), strict=False):
        if cell and not is_blank(cell):
            named = split_list(cell, ENEMY_SEPARATORS)
            if not ids.issuperset(named) or named == [item_code] or cell.isdigit():
                return False
            found = True
    return found


def _likely_parameter(columns: Columns, column: int, families: set[str]) -> str:
    words, values = words_of(columns.table.header[column]), numbers_in(columns, column)
    is_constant = len(set(values)) == 1 and bool(families) and not columns.holding("scale")
    if is_constant and (values[0] in (1.7, 1.702) or values[0] == 1 and any(map(SCALE.fullmatch, words))):
        return "scale"
    if families & {"par#", "a#"} or any(map(STATISTIC.fullmatch, words)) or not has_decimals(columns.values(column)):
        return ""
    missing = [name for name in HINTS if not families & (STEP_FAMILIES if name == "b1" else {name})]
    hinted = (name for name in missing if any(re.fullmatch(HINTS[name], word) for word in words))
    is_proportion = bool(values) and min(values) >= 0 and max(values) <= 1
    if name := next(hinted, ""):
        return "" if name in ("a", "b") and is_proportion and len(values) > 2 else name
    # Under a header in another language, a parameter would leave too simple a model unnoticed.
    for name, (needs, low, high) in USUAL_RANGES.items():
        fits = values and all(low <= value <= high for value in values) and not (name == "a" and is_proportion)
        if fits and name in missing and needs in families and not columns.holding("model"):
            return name
    return ""


def _numbered_series(columns: Columns, left: list[int]) -> list[int]:
    """Columns such as k1, k2 and k3 that hold measures, and not proportions."""
    by_stem = defaultdict(list)
    for column in left:
        header = columns.table.header[column]
        if (found := re.fullmatch(r"(\D*)[0-9]{1,2}", header)) and not any(map(STATISTIC.fullmatch, words_of(header))):
            by_stem[found[1]].append(column)
    for series in by_stem.values():
        values = [value for column in series for value in numbers_in(columns, column)]
        if (
            len(series) > 1
            and values
            and (min(values) < 0 or max(values) > 1)
            and has_decimals(columns.values(series[0]))
        ):
            return series
    return []
