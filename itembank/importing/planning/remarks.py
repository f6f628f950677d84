"""Mistakes that show only in a file as a whole."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from itembank.importing.cells import listed, quoted
from itembank.importing.names import is_parameter
from itembank.importing.planning.changes import Plan
from itembank.importing.reading.reader import Reading
from itembank.kinds import kind_named, letters_of
from itembank.models import Item

# Fewer difficulties than this may all lie between 0 and 1 by chance.
FEWEST_TO_JUDGE = 6
# Past this share of the rows, faults are no longer slips.
MOST_SLIPS = 0.2


def remarks(plan: Plan, reading: Reading, item_codes: Collection[str], held_back: Collection[str]) -> Iterator[str]:
    created = plan.created
    with_status = {item_code for item_code, record in reading.records.items() if "status" in record.values}
    inactive = (new for new in created if new.values.get("status") != "active" and new.code not in held_back)
    inactive = (new for new in inactive if new.code not in plan.doubts and new.code not in with_status)
    if doubted := [new.code for new in created if new.code in plan.doubts and new.values.get("status") != "active"]:
        yield (
            f"Warning: the meaning or the key of these new items is in doubt, so they stay drafts: {listed(doubted)}. "
            "Each has a comment that says why."
        )
    if uncalibrated := sum("model" not in new.values for new in inactive):
        remedy = "To pretest them, or to assemble forms without parameters, give --activate."
        yield f"New items with no parameters, which no form can use yet: {uncalibrated:,}. {remedy}"
    calibrated = [change for change in plan.updated if "model" in change.values and not change.old.model]
    if waiting := sum(change.values.get("status", change.old.status) in ("draft", "review") for change in calibrated):
        yield f"Items that are now calibrated, but stay out of forms until they are activated: {waiting:,}."
    if reading.steps_model:
        yield (
            "Warning: some steps do not increase, so the items with no model were read as GPCM. If that is wrong, "
            "give --model."
        )
    difficulties = [record.given.b for record in reading.records.values() if record.given.b is not None]
    if len(difficulties) >= FEWEST_TO_JUDGE and all(0 <= b <= 1 for b in difficulties):
        yield "Warning: every b lies between 0 and 1. Are they proportions correct, and not IRT difficulties?"
    # A spreadsheet drops leading zeros.
    folded = {_folded(item_code): item_code for item_code in item_codes}
    if alike := [
        f"{item_code} ({folded[_folded(item_code)]})" for item_code, *_ in created if _folded(item_code) in folded
    ]:
        yield f"Warning: new ids differ from the bank's only in case or leading zeros: {listed(alike, 5)}."


def key_change(old: Item, values: dict[str, Any]) -> str:
    """Nothing for a draft that has yet to be calibrated, or where the right options only change places."""
    if not values.keys() & {"key", "options"} or not old.key or not (old.model or old.status == "active"):
        return ""

    def texts(key: list[str], options: list[str]) -> list[str]:
        return [dict(zip(letters_of(options), options, strict=True)).get(one, one) for one in key]

    before, after = texts(old.key, old.options), texts(values.get("key", old.key), values.get("options", old.options))
    if sorted(before) == sorted(after) or kind_named(old.kind).is_marked_by_hand:
        return ""
    return f"Its right answer changes from {listed(map(quoted, before), 5)} to {listed(map(quoted, after), 5)}."


def stimulus_notes(plan: Plan, items: Iterable[Item]) -> list[str]:
    edited = {one.old.pk for one in plan.stimuli if one.old and one.old.text and "text" in one.values}
    using = [item.code for item in items if item.stimulus_id in edited and item.status == "active"]
    return [f"Warning: the stimulus of these active items changes. Check their keys: {listed(using)}."] * bool(using)


def _folded(item_code: str) -> str:
    return item_code.casefold().lstrip("0")


def doubt_about(plan: Plan, reading: Reading) -> str:
    """Why the valid rows may be as wrong as the invalid ones, so that skipping those must not be advised."""
    rows, columns = max(len(reading.records), 1), reading.columns
    labels = (
        {columns.table.label(n) for n, field in enumerate(columns.fields) if is_parameter(field)} if columns else set()
    )
    # A typing mistake says nothing of what a column means.
    impossible = Counter(
        problem.column
        for problem in plan.report.errors
        if problem.column in labels and "not a number" not in problem.message
    )
    for column, count in impossible.most_common(1):
        if count > MOST_SLIPS * rows:
            return (
                f"Column {column} has impossible values in so many rows that the whole column may be misread. Check "
                "what it contains."
            )
    if columns and plan.invalid_rows > max(rows / 2, 2):
        return "So many rows are invalid that the file may be misread: check its columns and its layout."
    return ""
