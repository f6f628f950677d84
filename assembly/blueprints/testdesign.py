"""The constraints file of the R package TestDesign."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from assembly.blueprints.limits import check_entries, check_rule
from assembly.blueprints.spec import BlueprintSpec
from assembly.figures import figure
from assembly.rules import KINDS, RuleSpec, SpecError
from assembly.rules.fields import naming
from assembly.rules.words import amount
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


def add_constraints(spec: BlueprintSpec, data: bytes, note: Callable[[str], None]) -> BlueprintSpec:
    """The blueprint with a rule for each of the file's rows. Rows that are OFF become rules that are not enabled.

    `note` is told wherever the rules are not what their rows would suggest.
    """
    rules = _read_rules(data, spec)
    rules = [_mean_over_the_form(rule, spec, rules, note) for rule in rules]
    rules = [*_with_the_last_order(rules, note), *_limits_of_stimuli(rules, note)]
    if added := [rule for rule in rules if rule not in spec.rules]:
        check_entries("rules", len(spec.rules) + len(added))
    return replace(spec, rules=(*spec.rules, *added))


def length_in(data: bytes) -> tuple[int, int] | None:
    """The fewest and the most items that the file's rows allow a form, if they say."""
    counts = [rule for rule in _read_rules(data, None) if rule.enabled and _counts_all(rule, "item")]
    if not (highs := [rule.max for rule in counts if rule.max]):
        return None
    return int(min(min(highs), max(1, *(rule.min or 1 for rule in counts)))), int(min(highs))


def _read_rules(data: bytes, spec: BlueprintSpec | None) -> list[RuleSpec]:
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
                _check_length(rule, spec)
                check_rule(rule)
                rules.append(rule)
    return rules


def _mean_over_the_form(
    rule: RuleSpec, spec: BlueprintSpec, rules: Sequence[RuleSpec], note: Callable[[str], None]
) -> RuleSpec:
    """TestDesign divides the total of a mean's matches by all the items, or stimuli, of the form."""
    if rule.kind != "mean" or not rule.where:
        return rule
    fewest: float | None = spec.shortest
    most: float | None = spec.length
    if rule.on_stimuli:
        counts = [other for other in rules if other.enabled and _counts_all(other, "stimulus")]
        fewest, most = (counts[-1].min, counts[-1].max) if counts else (None, None)
    nouns = "stimuli" if rule.on_stimuli else "items"
    if fewest is None or most is None:
        if rule.enabled:
            note(
                f"{rule.label} is the mean of its matches. TestDesign would divide their total by the number of "
                "stimuli, which this file does not set."
            )
        return rule
    # As there, the limits hold whichever number of stimuli a form has, and equal limits take the least.
    low = None if rule.min is None else float(f"{rule.min * (fewest if rule.min == rule.max else most):.12g}")
    high = None if rule.max is None else float(f"{rule.max * fewest:.12g}")
    if low is not None and high is not None and low > high:
        raise SpecError(
            f"{rule.label}: TestDesign reads it as a total of at least {figure(low)} and at most {figure(high)}, "
            "which no form can meet. Widen it, or fix the number of stimuli."
        )
    if rule.enabled:
        note(
            f"{rule.label} is read as a total, {amount(low, high)}: TestDesign divides by the number of all the "
            f'{nouns} in a form. For the mean of the matches alone, write a rule of kind "mean" in the blueprint.'
        )
    return replace(rule, kind="sum", min=low, max=high)


def _with_the_last_order(rules: Sequence[RuleSpec], note: Callable[[str], None]) -> Iterator[RuleSpec]:
    """TestDesign keeps one order of items, and one of stimuli."""
    last = {rule.what: rule for rule in rules if rule.enabled and rule.kind == "order"}
    for rule in rules:
        if rule.enabled and rule.kind == "order" and rule is not last[rule.what]:
            note(f"{rule.label} is disabled: TestDesign keeps only the last order, {shown(last[rule.what].name)}.")
            yield replace(rule, enabled=False)
        else:
            yield rule


def _limits_of_stimuli(rules: Sequence[RuleSpec], note: Callable[[str], None]) -> list[RuleSpec]:
    """As in TestDesign, rows that are OFF count here too."""
    if not any(rule.what == "stimulus" for rule in rules) or any(rule.kind == "per-stimulus" for rule in rules):
        return []
    note('With no "Per Stimulus" row, the items taken from each stimulus follow its own LB and UB, as in TestDesign.')
    return [RuleSpec("LB and UB of each stimulus", "stimulus-limits")]


def _counts_all(rule: RuleSpec, what: str) -> bool:
    return (rule.kind, rule.what, rule.where, rule.each) == ("count", what, "", "")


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
        # A row is often disabled because it is unfinished.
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
        takes_limits = "min" in KINDS[kind].fields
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
        raise SpecError(
            f"In {column}, {shown(cell)} could be thousands or a decimal. Remove the separator, or add a 0."
        )
    try:
        return read_number(cell)
    except ValueError:
        raise SpecError(f"{column} must be a number, not {shown(cell)}.") from None


def _check_length(rule: RuleSpec, spec: BlueprintSpec | None) -> None:
    if spec is None or not rule.enabled or not _counts_all(rule, "item"):
        return
    is_too_short = spec.length < (rule.min or 0)
    if is_too_short or (rule.max is not None and spec.shortest > rule.max):
        side = "" if rule.min == rule.max else "at least " if is_too_short else "at most "
        raise SpecError(
            f"{rule.label} asks for {side}{rule.min if is_too_short else rule.max:g} items in a form, but the "
            f"blueprint's length is {spec.length_in_words}. Change one of them.",
            "length",
        )
