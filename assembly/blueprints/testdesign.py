"""The constraints file of the R package TestDesign."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from assembly.blueprints.spec import KINDS, BlueprintSpec, RuleSpec, SpecError, naming
from itembank.conditions.spelling import listed, shown, suggestion
from itembank.conf import setting
from itembank.importing.cells import is_blank, read_number
from itembank.importing.files.decoding import EncodingError
from itembank.importing.files.tables import Table, read_rows, take_header

REQUIRED = ("TYPE", "WHAT", "CONDITION", "LB", "UB")
COLUMNS = ("CONSTRAINTID", "CONSTRAINT", *REQUIRED, "ONOFF")
TYPES = {
    **dict.fromkeys(["Number", "Count"], "count"),
    "Sum": "sum",
    **dict.fromkeys(["Average", "Mean"], "mean"),
    "Include": "include",
    **dict.fromkeys(["Exclude", "Not", "NotInclude"], "exclude"),
    **dict.fromkeys(["AllOrNone", "IIF"], "all-or-none"),
    **dict.fromkeys(["Enemy", "MutuallyExclusive", "XOR"], "enemies"),
    "Order": "order",
}
WHATS = {"Item": "item", **dict.fromkeys(["Stimulus", "Passage", "Set", "Testlet"], "stimulus")}
SWITCHES = {"ON": "on", "OFF": "off"}
WHOLE_FORM = ("", "TEST", "PERTEST")
PER_STIMULUS = ("PERSTIMULUS", "PERPASSAGE", "PERSET", "PERTESTLET")


def add_constraints(spec: BlueprintSpec, data: bytes) -> BlueprintSpec:
    """The blueprint with a rule for each of the file's rows. Rows that are OFF become rules that are not enabled."""
    with as_utf8():
        table = take_header(read_rows(data), lambda cell: _folded(cell) in COLUMNS)
    header = _checked_header(table)
    if not table.rows:
        raise SpecError("The file has no constraints under its header.")
    if len(table.rows) > (limit := setting("MAX_RULES")):
        raise SpecError(f"The file has {len(table.rows):,} constraints; the limit is {limit:,}.")
    rules = []
    for place, (number, cells) in enumerate(table.rows, 1):
        with naming(f"Row {number}"):
            if any(cells[len(header) :]) or re.fullmatch(r"[^(]*\)", "".join(cells[header.index("LB") :][:1])):
                raise SpecError(
                    "Its cells do not line up with the header. Put a condition that holds commas in quotes."
                )
            row = {name: "" if is_blank(cell) else cell for name, cell in zip(header, cells, strict=False)}
            if rule := _switched_rule(row, row.get("CONSTRAINTID") or f"C{place}", table.delimiter):
                _check_length(rule, spec.length)
                rules.append(rule)
    return replace(spec, rules=(*spec.rules, *(rule for rule in rules if rule not in spec.rules)))


@contextmanager
def as_utf8() -> Iterator[None]:
    """The reader of item files may ask for --encoding, an option that blueprints do without."""
    try:
        yield
    except EncodingError as error:
        raise SpecError(f"{error.cause} Save it as UTF-8.") from None


def _folded(word: str) -> str:
    return re.sub(r"[\s_./-]", "", word).upper()


def _checked_header(table: Table) -> list[str]:
    header = [_folded(name) for name in table.header]
    if missing := [name for name in REQUIRED if name not in header]:
        raise SpecError(
            f"The file has no column {listed(missing)}. "
            "A constraints file has the columns CONSTRAINT_ID, TYPE, WHAT, CONDITION, LB, UB and ONOFF."
        )
    if repeated := [name for name in COLUMNS if header.count(name) > 1]:
        raise SpecError(f"The file has more than one column {repeated[0]}; keep one.")
    return header


def _switched_rule(row: dict[str, str], name: str, delimiter: str) -> RuleSpec | None:
    if _choice("ONOFF", row.get("ONOFF") or "ON", SWITCHES) == "on":
        return _rule(row, name, delimiter)
    try:
        return replace(_rule(row, name, delimiter), enabled=False)
    except SpecError:
        # A row is often switched off because it is unfinished.
        return None


def _choice(column: str, cell: str, meanings: dict[str, str]) -> str:
    for word, meaning in meanings.items():
        if _folded(word) == _folded(cell):
            return meaning
    raise SpecError(f"{column} cannot be {shown(cell) if cell else 'blank'}. {suggestion(cell, meanings)}")


def _rule(row: dict[str, str], name: str, delimiter: str) -> RuleSpec:
    with naming(f"Rule {shown(name)}"):
        kind = _choice("TYPE", row.get("TYPE", ""), TYPES)
        what = _choice("WHAT", row.get("WHAT", ""), WHATS)
        takes_limits = "min" in KINDS[kind]
        low, high = (_limit(key, row.get(key, ""), delimiter) if takes_limits else None for key in ("LB", "UB"))
        if takes_limits and low is None and high is None:
            raise SpecError("Give LB, UB or both.")
    condition = row.get("CONDITION", "")
    where = each = attribute = ""
    if kind == "count" and _folded(condition) in PER_STIMULUS:
        kind, what = "per-stimulus", "item"
    elif kind == "count" and _folded(condition) in WHOLE_FORM:
        pass
    elif kind == "count" and not re.search(r"[=<>%(!&|\"']| (?:is|in) ", condition):
        each = condition.strip("`")
    elif kind in ("sum", "mean", "order"):
        attribute, where = _attribute_and_filter(condition)
    else:
        where = condition
    return RuleSpec(name, kind, what, where, each, attribute, low, high)


def _attribute_and_filter(condition: str) -> tuple[str, str]:
    """Reads `WORDS`, `WORDS, DOK == 1` and `WORDS[DOK == 1]`."""
    parts = re.fullmatch(r"([^,\[]*)(?:,(.*)|\[(.*)\])", condition, re.DOTALL)
    attribute, where = (parts[1], parts[2] or parts[3] or "") if parts else (condition, "")
    return attribute.strip().strip("`"), where


def _limit(column: str, cell: str, delimiter: str) -> float | None:
    if re.fullmatch(r"[+-]?inf", cell, re.IGNORECASE):
        return float(cell)
    grouping = r"\." if delimiter == ";" else ","
    if re.fullmatch(rf"-?[1-9][0-9]{{0,2}}{grouping}[0-9]{{3}}", cell):
        raise SpecError(f"In {column}, {shown(cell)} could be thousands or a decimal. Drop the mark, or add a 0.")
    try:
        return read_number(cell)
    except ValueError:
        raise SpecError(f"{column} must be a number, not {shown(cell)}.") from None


def _check_length(rule: RuleSpec, length: int) -> None:
    if not rule.enabled or (rule.kind, rule.what, rule.where, rule.each) != ("count", "item", "", ""):
        return
    nearest = min(max(length, rule.min or 0), length if rule.max is None else rule.max)
    if nearest != length:
        asked = (
            f"{nearest:g}" if rule.min == rule.max else f"{'at least' if nearest > length else 'at most'} {nearest:g}"
        )
        raise SpecError(
            f"{rule.label} asks for {asked} items in a form, but the blueprint's length is {length}. "
            "Change one of them.",
            "length",
        )
