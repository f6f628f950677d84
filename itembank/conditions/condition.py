"""Which records a condition matches. A test of a blank value is neither true nor false, as in R and SQL."""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from itembank.conditions.grammar import (
    Blank,
    Comparison,
    Logic,
    Name,
    Node,
    OneOf,
    Range,
    Value,
    depth_of,
    joined_by,
    parse_tree,
)
from itembank.conditions.spelling import ConditionError, as_number, printable, quote_value, shown, suggestion
from itembank.conditions.table import Column, Mask, Table, sort_key
from itembank.conf import setting

ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@dataclass(frozen=True)
class Condition:
    text: str
    tree: Node = field(compare=False)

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
    """No setting limits it, so that a stored condition always opens. Give new input to `check_limits` too."""
    return Condition(text, parse_tree(text))


def check_limits(text: str) -> None:
    """Refuses a condition that cannot be read, or is deeper than the settings allow. For new input only."""
    if depth_of(parse_tree(text)) > (limit := setting("MAX_CONDITION_DEPTH")):
        raise ConditionError(
            f'The condition nests parentheses or "not" more than {limit} levels deep. Write it more simply.'
        )


def _equalities(tree: Node) -> Iterator[OneOf | Comparison]:
    for node in joined_by(tree, ("and", "or")):
        if isinstance(node, OneOf) or (isinstance(node, Comparison) and node.operator == "=="):
            yield node


class Truth(NamedTuple):
    yes: Mask
    no: Mask

    def negated(self) -> "Truth":
        return Truth(self.no, self.yes)

    def joined(self, word: str, other: "Truth") -> "Truth":
        if word == "and":
            return Truth(self.yes & other.yes, self.no | other.no)
        return Truth(self.yes | other.yes, self.no & other.no)


class _Reading:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.read_as_numbers: dict[str, Column] = {}

    def of(self, tree: Node) -> Truth:
        """A loop, since a stored condition may be deeper than Python can recurse."""
        # For each operator begun: its operands still to read, and the truth of those before them.
        begun: list[tuple[str, Iterator[Node], Truth | None]] = []
        node: Node | None = tree
        while node is not None:
            while isinstance(node, Logic):
                operands = iter(node.operands)
                begun.append((node.operator, operands, None))
                node = next(operands)
            truth, node = self._of_test(node), None
            while begun and node is None:
                word, operands, earlier = begun.pop()
                if word == "not":
                    truth = truth.negated()
                elif earlier is not None:
                    truth = earlier.joined(word, truth)
                if (node := next(operands, None)) is not None:
                    begun.append((word, operands, truth))
        return truth

    def _of_test(self, node: Comparison | OneOf | Blank) -> Truth:
        match node:
            case Blank(name):
                filled = self.table.column(name).filled
                return Truth(~filled, filled)
            case OneOf(name, values, blank_is_no):
                column = self.table.column(name)
                yes = column.holding(self._equal_values(column, values))
                return Truth(yes, ~yes if blank_is_no else column.filled & ~yes)
            case Comparison(name, "!=", other):
                return self._of_test(Comparison(name, "==", other)).negated()
            case Comparison(name, sign, Name(other)):
                return self._between_columns(self.table.column(name), sign, other)
            case Comparison(name, "==", Value() as value):
                return self._of_test(OneOf(name, (value,)))
            case Comparison(name, sign, Value() as value):
                return self._ordering(self.table.column(name), ORDERINGS[sign], value)
        raise TypeError(node)

    def _equal_values(self, column: Column, values: tuple[Value | Range, ...]) -> Iterator[str]:
        by_number: dict[float, list[str]] = {}
        if not column.is_id and any(isinstance(value, Value) and value.number is not None for value in values):
            for text, number in column.numbers.items():
                by_number.setdefault(number, []).append(text)
        for value in values:
            if isinstance(value, Range):
                yield from self._values_in(column, value)
                continue
            if value.is_truth:
                found = [text for text in column.holders if text.casefold() == value.text.casefold()]
            elif value.number is not None and not column.is_id:
                found = by_number.get(value.number, [])
            else:
                found = [text] if (text := column.canonical(value.text)) in column.holders else []
            if not found:
                self._check_unknown(column, value)
            yield from found

    def _values_in(self, column: Column, numbers: Range) -> list[str]:
        """A range may reach past the values that records have, but one that meets none of them is a mistake."""
        found = [text for text, number in column.numbers.items() if number in numbers]
        if column.is_id:
            # Ids are text, so 1:9 holds 7 and not 007.
            found = [text for text in found if text == repr(column.numbers[text]).removesuffix(".0")]
        table = self.table
        if not found and table.strict and table.records and column.name not in table.measures:
            hint = suggestion(str(numbers.start), column.holders) or f"It is blank for every {table.noun}."
            raise ConditionError(f"No {table.noun} has {printable(column.name)} in {numbers}. {hint}")
        return found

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
                    f"{shown(column.name)} is compared with a number, but holds {shown(text)}. Fix that value, or "
                    f"exclude it first: {printable(column.name)} != {shown(text)} and ..."
                )


def _holding_text(column: Column) -> Mask:
    return column.holding(text for text in column.holders if text not in column.numbers)


def _number_or_text(text: str) -> float | str:
    number = as_number(text)
    return text if number is None else number
