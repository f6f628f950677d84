"""Simple conditions as a list of choices that must all hold, for pages that build them with no syntax."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from itembank.conditions.grammar import Comparison, Logic, Node, OneOf, Range, Value, joined_by, parse_tree
from itembank.conditions.spelling import ConditionError, as_number, one_of, quote_name


@dataclass(frozen=True)
class Clause:
    """The attribute has one of `values` (none of them, if `negated`), or else lies from `low` to `high`."""

    attribute: str
    values: tuple[str, ...] = ()
    negated: bool = False
    low: float | None = None
    high: float | None = None


def write_clauses(clauses: Sequence[Clause]) -> str:
    tests: list[str] = []
    for clause in clauses:
        limits = [(sign, limit) for sign, limit in ((">=", clause.low), ("<=", clause.high)) if limit is not None]
        if any(as_number(str(limit)) is None for _, limit in limits):
            raise ConditionError("The ends of a range must be finite numbers.")
        tests += (f"{quote_name(clause.attribute)} {sign} {str(limit).removesuffix('.0')}" for sign, limit in limits)
        if clause.values or not limits:
            tests.append(one_of(clause.attribute, clause.values, negated=clause.negated))
    return " and ".join(tests)


def read_clauses(text: str) -> list[Clause] | None:
    """None for a condition that clauses cannot say with just the same meaning."""
    clauses: list[Clause] = []
    for test in joined_by(parse_tree(text), ("and",)) if text.strip() else ():
        if (clause := _clause(test)) is None:
            return None
        last = clauses[-1] if clauses else None
        if last and clause.high is not None and last == Clause(clause.attribute, low=last.low):
            clauses[-1] = replace(last, high=clause.high)
        else:
            clauses.append(clause)
    return clauses


def _clause(test: Node) -> Clause | None:
    match test:
        case OneOf(name, values):
            return _choice(name, values, negated=False)
        case Logic("not", (OneOf(name, values, blank_is_no=False),)):
            return _choice(name, values, negated=True)
        case Comparison(name, "==" | "!=" as sign, Value() as value):
            return _choice(name, (value,), negated=sign == "!=")
        case Comparison(name, ">=", Value(number=float(number))):
            return Clause(name, low=number)
        case Comparison(name, "<=", Value(number=float(number))):
            return Clause(name, high=number)
    return None


def _choice(name: str, choices: Sequence[Value | Range], *, negated: bool) -> Clause | None:
    values = [choice for choice in choices if isinstance(choice, Value)]
    # A range is no list, since it may name values that no record has; nor is it low to high, since 1:2 lacks 1.5.
    if len(values) < len(choices):
        return None
    # Clauses quote their values, and in quotes 0.5 would no longer match 0.50, nor TRUE match True.
    if any(value.is_truth or (value.number is not None and not value.text.isdigit()) for value in values):
        return None
    return Clause(name, tuple(value.text for value in values), negated)
