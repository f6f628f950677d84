"""From the text of a condition to its tree."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken

from itembank.conditions.spelling import NAME, NUMBER, ConditionError, as_number, shown, unquote

# Room for a list of some thousands of ids. Nothing recurses over a tree, so this is the only bound on its depth.
MAX_CHARACTERS = 100_000
# Each level of a list copies the values within it, and nobody writes more than c(-(1:3), 7).
MAX_LIST_DEPTH = 10
# R's own allowance for rounding in a range.
RANGE_TOLERANCE = 1e-10

GRAMMAR = rf"""
?start: either
?either: both (_OR both)*
?both: negation (_AND negation)*
?negation: _NOT negation -> negation
     | test
?test: "(" either ")"                      -> group
     | operand (OPERATOR operand)+         -> comparison
     | name "%in%" values                  -> r_in
     | name _IN values                     -> plain_in
     | name _NOT _IN values                -> plain_not_in
     | _IS_NA "(" name ")"                 -> blank
     | name _IS "blank"i                   -> blank
     | name _IS _NOT "blank"i              -> not_blank
?operand: name | value
?values: term
     | term ":" term                       -> range
?term: value                               -> single
     | "c"? "(" _list ")"                  -> joined
     | "[" _list "]"                       -> joined
     | "-" term                            -> negative
_list: values ("," values)* ","?
name: NAME | QUOTED_NAME
value: NUMBER | TEXT | TRUTH

_OR.2: /\|\|?|or(?![\w.])/i
_AND.2: /&&?|and(?![\w.])/i
_NOT.2: /!(?!=)|not(?![\w.])/i
_IN.2: /in(?![\w.])/i
_IS.2: /is(?![\w.])/i
_IS_NA.2: /is\.na(?![\w.])/i
TRUTH.2: /(?:true|false)(?![\w.])/i
OPERATOR: /[=!<>]=|[=<>]/
NAME: /{NAME}/
QUOTED_NAME: /`(?:[^`\\]|\\.)+`/s
NUMBER: /{NUMBER}L?(?![\w.])/
TEXT: /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|“[^”]*”|‘[^’]*’/s
%ignore /\s+/
"""

MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True)
class Name:
    text: str


@dataclass(frozen=True)
class Value:
    text: str
    # Set when the value was written as a number, without quotes.
    number: float | None = None
    # TRUE or FALSE without quotes, which match in any letter case.
    is_truth: bool = False


@dataclass(frozen=True)
class Range:
    """R's `start:end`: the numbers from `start` toward `end` in steps of 1. They are tested for, and never listed."""

    start: float
    end: float

    def __contains__(self, number: float) -> bool:
        low, high = sorted((self.start, self.end))
        is_on_a_step = abs(math.remainder(number - self.start % 1, 1)) <= RANGE_TOLERANCE
        return is_on_a_step and low - RANGE_TOLERANCE <= number <= high + RANGE_TOLERANCE

    def __str__(self) -> str:
        return f"{self.start:.15g}:{self.end:.15g}"


@dataclass(frozen=True)
class Comparison:
    name: str
    operator: str
    other: Name | Value


@dataclass(frozen=True)
class OneOf:
    name: str
    values: tuple[Value | Range, ...]
    # R's %in% answers "no" for a blank, where every other test answers "unknown".
    blank_is_no: bool = False


@dataclass(frozen=True)
class Blank:
    name: str


@dataclass(frozen=True, eq=False)
class Logic:
    operator: str
    operands: tuple["Node", ...] = field(repr=False)
    # How many brackets and "not"s enclose its deepest test.
    depth: int


Node = Comparison | OneOf | Blank | Logic


def depth_of(node: Node) -> int:
    return node.depth if isinstance(node, Logic) else 0


def joined_by(tree: Node, operators: Collection[str]) -> Iterator[Node]:
    """What these operators join at the top of a tree, from left to right."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Logic) and node.operator in operators:
            waiting += reversed(node.operands)
        else:
            yield node


def _logic(operator: str, operands: list[Node], levels: int = 0) -> Logic:
    return Logic(operator, tuple(operands), levels + max(map(depth_of, operands)))


class _List(NamedTuple):
    """What follows "in", or a piece of that."""

    values: tuple[Value | Range, ...]
    depth: int = 0


def _nested(values: list[Value | Range], inner_depth: int) -> _List:
    if inner_depth >= MAX_LIST_DEPTH:
        raise ConditionError(
            f"The condition has a list that is nested more than {MAX_LIST_DEPTH} levels deep. Write it as one list."
        )
    return _List(tuple(values), inner_depth + 1)


def _range_end(end: _List) -> float:
    match end.values:
        case (Value(number=float(number)),):
            return number
    raise ConditionError("Each end of a range is one number, without quotes, as in 1:3.")


def _negative(value: Value | Range) -> Value | Range:
    if isinstance(value, Range):
        return Range(-value.start, -value.end)
    if value.number is None:
        raise ConditionError(f"A minus sign goes before a number, and {shown(value.text)} is not one.")
    return Value(value.text[1:] if value.text[0] == "-" else "-" + value.text.lstrip("+"), -value.number)


def _compare(left: Name | Value, operator: str, right: Name | Value) -> Comparison:
    operator = "==" if operator == "=" else str(operator)
    if isinstance(left, Name):
        return Comparison(left.text, operator, right)
    if isinstance(right, Name):
        return Comparison(right.text, MIRRORED[operator], left)
    raise ConditionError(
        f"The condition compares {shown(left.text)} with {shown(right.text)}, and neither is an attribute. "
        "Write an attribute's name without quotes, or between `backticks` if it holds spaces."
    )


class _Builder(Transformer[Token, Node]):
    """Called as the parser reduces, so no input can make it recurse."""

    def either(self, children: list[Node]) -> Node:
        return _logic("or", children)

    def both(self, children: list[Node]) -> Node:
        return _logic("and", children)

    def negation(self, children: list[Node]) -> Node:
        return _logic("not", children, levels=1)

    def group(self, children: list[Node]) -> Node:
        return _logic("and", children, levels=1)

    def comparison(self, children: list[Any]) -> Node:
        pairs = zip(pairwise(children[::2]), children[1::2], strict=True)
        return _logic("and", [_compare(left, operator, right) for (left, right), operator in pairs])

    def r_in(self, children: list[Any]) -> Node:
        return OneOf(children[0].text, children[1].values, blank_is_no=True)

    def plain_in(self, children: list[Any]) -> Node:
        return OneOf(children[0].text, children[1].values)

    def plain_not_in(self, children: list[Any]) -> Node:
        return _logic("not", [self.plain_in(children)])

    def blank(self, children: list[Name]) -> Node:
        return Blank(children[0].text)

    def not_blank(self, children: list[Name]) -> Node:
        return _logic("not", [self.blank(children)])

    def single(self, children: list[Value]) -> _List:
        return _List((children[0],))

    def joined(self, children: list[_List]) -> _List:
        return _nested([value for inner in children for value in inner.values], max(inner.depth for inner in children))

    def negative(self, children: list[_List]) -> _List:
        return _nested([_negative(value) for value in children[0].values], children[0].depth)

    def range(self, children: list[_List]) -> _List:
        return _List((Range(*map(_range_end, children)),))

    def name(self, children: list[Token]) -> Name:
        return Name(str(children[0]) if children[0].type == "NAME" else unquote(children[0]))

    def value(self, children: list[Token]) -> Value:
        token = children[0]
        if token.type == "TEXT":
            return Value(unquote(token))
        if token.type == "TRUTH":
            return Value(str(token), is_truth=True)
        # R marks a whole number with L.
        text = token.removesuffix("L")
        return Value(text, as_number(text))


@cache
def _parser() -> Lark:
    return Lark(GRAMMAR, parser="lalr", transformer=_Builder(), maybe_placeholders=False)


def parse_tree(text: str) -> Node:
    if len(text) > MAX_CHARACTERS:
        raise ConditionError(f"The condition is longer than {MAX_CHARACTERS:,} characters; use an attribute instead.")
    try:
        tree: Any = _parser().parse(text)
    except UnexpectedInput as error:
        raise ConditionError(_explain(text, error)) from None
    return tree


def _explain(text: str, error: UnexpectedInput) -> str:
    example = 'A condition looks like: topic == "algebra" and b > 1'
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        cause = "lacks a closing parenthesis" if text.count("(") > text.count(")") else "ends too soon"
        return f"The condition {shown(text)} {cause}. {example}"
    place = error.pos_in_stream or 0
    rest = text[place:]
    expected = getattr(error, "expected", None) or getattr(error, "allowed", None) or ()
    if rest[:1] in "\"'`“‘" and not isinstance(error, UnexpectedToken):
        hint = "A quotation mark is never closed."
    elif rest.startswith(":"):
        hint = 'A range goes after "in" or "%in%", as in: level in 1:3'
    elif "TEXT" in expected and rest[:1].isalnum():
        hint = 'Put text in quotes, as in "1A".'
    elif "OPERATOR" in expected and rest[:1].isalnum():
        hint = 'Put text in "quotes", and an attribute whose name holds spaces between `backticks`.'
    else:
        hint = example
    return f"The condition cannot be read from character {place + 1}, at {shown(rest)}. {hint}"
