"""Columns that have a parameter's name, and values that show them to be something else."""

import re
from collections import Counter

from itembank.errors import UserError
from itembank.importing.cells import is_number, listed, read_number
from itembank.importing.columns.matching import Columns
from itembank.importing.names import family_of, field_of, is_parameter, name_key

# Classical statistics go by the same words. A header that says "IRT" or "b" is believed.
PLAIN_WORDS = re.compile(r"(?:item)?(?:diff(?:iculty)?|disc(?:rim(?:ination)?)?|困難度|難易度|識別力)(?:value|val)?")
RASCH_FIT = re.compile("infit|outfit|msq")
# So many true difficulties would seldom all lie between 0 and 1, nor slopes all below the greatest likely correlation.
FEWEST_PROPORTIONS, FEWEST_CORRELATIONS, GREATEST_CORRELATION = 5, 3, 0.7
# Each of three numbers may be rounded to two decimals.
ROUNDING = 0.005
STEP_ROW = re.compile(r"(.+?)(?:_cat|[.:_ ]step ?|\.c)[0-9]{1,2}", re.IGNORECASE)
MOST_WORDS_IN_HEADER = 4


def numbers_in(columns: Columns, column: int) -> list[float]:
    """Empty unless every value is a number."""
    cells = columns.values(column)
    return [read_number(cell) or 0 for cell in cells] if all(map(is_number, cells)) else []


def set_aside_misreadings(columns: Columns) -> None:
    """Makes attributes of them, with a note; or refuses, where that too could give wrong values."""
    _intercepts(columns)
    if not columns.holding("model", "c"):
        _classical_statistics(columns)


def _intercepts(columns: Columns) -> None:
    """Some programs print c or d, the intercept, beside the a and b that it follows from."""
    for column, field in enumerate(columns.fields):
        header = name_key(columns.table.header[column])
        step = re.fullmatch("[cd]([0-9]{1,2})", header)
        if field not in ("c", "d") and not (step and family_of(field) in ("d#", "other#")):
            continue
        difficulties = columns.holding(*(f"{name}{step[1]}" for name in ("b", "threshold")) if step else "b")
        slopes = columns.holding("a", "a1")
        if slopes and difficulties and _is_minus_product(columns, column, slopes[0], difficulties[0]):
            label = columns.table.label(column)
            if column in columns.mapped and field == "c":
                raise UserError(f"Column {label} equals -a·b in every row, so it is an intercept, and not guessing.")
            if column not in columns.mapped:
                columns.make_attribute(column)
                columns.notes.append(f"Column {label} equals -a·b, so it is an intercept, and is kept as an attribute.")


def _is_minus_product(columns: Columns, *places: int) -> bool:
    rows, fitting = 0, {1.0, 1.7, 1.702}
    for cells in zip(*map(columns.table.column, places), strict=True):
        if all(map(is_number, cells)):
            intercept, a, b = (read_number(cell) or 0 for cell in cells)
            slack = ROUNDING * (abs(a) + abs(b) + 1)
            if not (fitting := {scale for scale in fitting if abs(intercept + scale * a * b) <= scale * slack}):
                return False
            rows += abs(intercept) > 2 * slack
    # In one row it could be chance.
    return rows > 1


def _classical_statistics(columns: Columns) -> None:
    def plain(field: str) -> list[int]:
        found = [column for column in columns.holding(field) if column not in columns.mapped]
        return [column for column in found if PLAIN_WORDS.fullmatch(name_key(columns.table.header[column]))]

    def within(column: int, low: float, high: float, fewest: int) -> bool:
        values = numbers_in(columns, column)
        return len(values) >= fewest and all(low <= value <= high for value in values)

    correlations = [column for column in plain("a") if within(column, -1, GREATEST_CORRELATION, FEWEST_CORRELATIONS)]
    fewest = FEWEST_CORRELATIONS if correlations else FEWEST_PROPORTIONS
    proportions = [column for column in plain("b") if within(column, 0, 1, fewest)]
    is_rasch = any(RASCH_FIT.search(name_key(header)) for header in columns.table.header)
    if proportions:
        aside = proportions + [column for column in plain("a") if within(column, -1, 1, 1)]
        reason = "looks like classical statistics: proportions correct, or correlations"
    elif is_rasch and plain("a"):
        aside, reason = plain("a"), "is next to Rasch fit statistics, so it only describes the fit"
    elif correlations:
        label = columns.table.label(correlations[0])
        raise UserError(
            f"Column {label} is never above {GREATEST_CORRELATION}, so it could be a correlation with the total "
            f"score. If it is, give --map attribute={label}. If it is the IRT slope, name the column a."
        )
    else:
        return
    for column in aside:
        columns.make_attribute(column)
    columns.doubted.update(aside)
    columns.notes.append(
        f"Warning: column {listed(map(columns.table.label, aside))} {reason}. It is kept as an attribute. If it is an "
        "IRT parameter, name the column a or b."
    )


def refuse_rows_of_steps(columns: Columns) -> None:
    """Some programs give each step a row, which would otherwise become a dichotomous item."""
    families = {family_of(field) for field in columns.fields if is_parameter(field)}
    ids = [cell for column in columns.holding("id") for cell in columns.values(column)]
    if families == {"b"} and not columns.holding("model"):
        items = Counter(found[1] for cell in ids if (found := STEP_ROW.fullmatch(cell)))
        if several := [item for item, rows in items.items() if rows > 1]:
            raise UserError(
                f"The rows seem to be steps of items, such as {several[0]}, and not items. Give each item one row, "
                "with its steps as b1, b2 and so on. If each row is an item, add a model column that says 1PL."
            )


def refuse_questions_without_header(columns: Columns) -> None:
    """The first question would be taken for the header, and be lost."""

    def is_sentence(cell: str) -> bool:
        return cell.endswith(("?", "？", "؟")) or len(cell.split()) > MOST_WORDS_IN_HEADER

    header = columns.table.header
    names = [column for column, name in enumerate(header) if len(name) > 2 and field_of(name)]
    has_numbers = any(is_parameter(field) and numbers_in(columns, n) for n, field in enumerate(columns.fields))
    for column in range(0 if names or has_numbers else len(header)):
        cells = columns.values(column)
        is_key_or_unmapped = not columns.mapped or any(len(header[one]) <= 2 for one in columns.holding("key"))
        if is_sentence(header[column]) and 2 * sum(map(is_sentence, cells)) >= len(cells) and is_key_or_unmapped:
            raise UserError(
                "The file seems to be a table of questions with no header: its first row is a question. Add a first "
                "row that names the columns, such as: question, option A, option B, key."
            )
