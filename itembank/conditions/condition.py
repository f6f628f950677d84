"""Which records a condition matches. A test of a blank value is neither true nor false, as in R and SQL."""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from itembank.conditions.grammar import Blank, Comparison, Logic, Name, Node, OneOf, Value, parse_tree
from itembank.conditions.spelling import ConditionError, as_number, printable, quote_value, shown, suggestion
from itembank.conditions.table import Column, Mask, Table, sort_key

ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True)
class Condition:
    text: str
    tree: Node

    def matches(self, table: Table, *, with_others: bool = False) -> Mask:
        """One answer for each record, followed on request by one for each of the table's others."""
        reading = _Reading(table)
        truth = reading.of(self.tree)
        reading.refuse_text_read_as_number(undecided=~(truth.yes | truth.no))
        return truth.yes if with_others else truth.yes[: len(table)]

    def named(self, table: Table, name: str) -> Mask:
        """The records, others included, that it spells out by their value under `name`, as in `id in ("A", "B")`."""
        reading = _Reading(table)
        spelled = [reading.of(test).yes for test in _equalities(self.tree) if table.column(test.name).name == name]
        return reduce(operator.or_, spelled, np.zeros(len(table.records), dtype=bool))


def parse(text: str) -> Condition:
    return Condition(text, parse_tree(text))


def _equalities(node: Node) -> Iterator[OneOf | Comparison]:
    if isinstance(node, Logic) and node.operator != "not":
        for part in node.parts:
            yield from _equalities(part)
    elif isinstance(node, OneOf) or (isinstance(node, Comparison) and node.operator == "=="):
        yield node


class Truth(NamedTuple):
    yes: Mask
    no: Mask

    def negated(self) -> "Truth":
        return Truth(self.no, self.yes)


class _Reading:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.read_as_numbers: dict[str, Column] = {}

    def of(self, node: Node) -> Truth:
        match node:
            case Logic("not", parts):
                return self.of(parts[0]).negated()
            case Logic("and", parts):
                return reduce(lambda a, b: Truth(a.yes & b.yes, a.no | b.no), map(self.of, parts))
            case Logic(_, parts):
                return reduce(lambda a, b: Truth(a.yes | b.yes, a.no & b.no), map(self.of, parts))
            case Blank(name):
                filled = self.table.column(name).filled
                return Truth(~filled, filled)
            case OneOf(name, values, blank_is_no):
                column = self.table.column(name)
                yes = column.holding(self._equal_values(column, values))
                return Truth(yes, ~yes if blank_is_no else column.filled & ~yes)
            case Comparison(name, "!=", other):
                return self.of(Comparison(name, "==", other)).negated()
            case Comparison(name, sign, Name(other)):
                return self._between_columns(self.table.column(name), sign, other)
            case Comparison(name, "==", Value() as value):
                return self.of(OneOf(name, (value,)))
            case Comparison(name, sign, Value() as value):
                return self._ordering(self.table.column(name), ORDERINGS[sign], value)
        raise TypeError(node)

    def _equal_values(self, column: Column, values: tuple[Value, ...]) -> Iterator[str]:
        by_number: dict[float, list[str]] = {}
        if not column.is_id and any(value.number is not None for value in values):
            for text, number in column.numbers.items():
                by_number.setdefault(number, []).append(text)
        for value in values:
            if value.is_truth:
                found = [text for text in column.holders if text.casefold() == value.text.casefold()]
            elif value.number is not None and not column.is_id:
                found = by_number.get(value.number, [])
            else:
                found = [text] if (text := column.canonical(value.text)) in column.holders else []
            if not found:
                self._check_unknown(column, value)
            yield from found

    def _check_unknown(self, column: Column, value: Value) -> None:
        table, name = self.table, printable(column.name)
        if not value.text.strip():
            raise ConditionError(f"A blank never equals anything; to find blanks, write: {name} is blank")
        is_measure = column.name in table.measures and value.number is not None
        if table.strict and table.records and not is_measure:
            hint = suggestion(value.text, column.holders) or f"It is blank for every {table.noun}."
            raise ConditionError(f"No {table.noun} has {name} {shown(value.text)}. {hint}")

    def _ordering(self, column: Column, holds: Callable[[Any, Any], bool], value: Value) -> Truth:
        limit = as_number(value.text)
        if limit is None:
            if column.is_numeric and self.table.strict:
                raise ConditionError(f"{shown(column.name)} holds numbers, and {shown(value.text)} is not one.")
            key = sort_key(value.text)
            yes = column.holding(text for text in column.holders if holds(sort_key(text), key))
            return Truth(yes, column.filled & ~yes)
        self.read_as_numbers[column.name] = column
        yes = column.holding(text for text, number in column.numbers.items() if holds(number, limit))
        return Truth(yes, column.filled & ~yes & ~_holding_text(column))

    def _between_columns(self, column: Column, sign: str, other_name: str) -> Truth:
        try:
            other = self.table.column(other_name)
        except ConditionError as error:
            hint = f"If it is a value, put it in quotes: {printable(quote_value(other_name))}."
            raise ConditionError(f"{error} {hint}") from None
        holds = ORDERINGS.get(sign, operator.eq)
        key: Callable[[str], Any] = sort_key if sign in ORDERINGS else _number_or_text
        pairs = zip(column.cells, other.cells, strict=True)
        yes = np.array([any(holds(key(a), key(b)) for a in left for b in right) for left, right in pairs], dtype=bool)
        return Truth(yes, column.filled & other.filled & ~yes)

    def refuse_text_read_as_number(self, undecided: Mask) -> None:
        """`grade >= 3` must not pass over "K" or "3,5" in silence, unless the rest of the condition settles them."""
        for column in self.read_as_numbers.values():
            doubtful = np.flatnonzero((_holding_text(column) & undecided)[: len(self.table)])
            if len(doubtful):
                text = next(text for text in column.cells[doubtful[0]] if text not in column.numbers)
                raise ConditionError(
                    f"{shown(column.name)} is compared with a number, but holds {shown(text)}. Mend that value, "
                    f"or rule it out first: {printable(column.name)} != {shown(text)} and ..."
                )


def _holding_text(column: Column) -> Mask:
    return column.holding(text for text in column.holders if text not in column.numbers)


def _number_or_text(text: str) -> float | str:
    number = as_number(text)
    return text if number is None else number
