"""From the text of a condition to its tree."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken

from itembank.conditions.spelling import NAME, NUMBER, ConditionError, as_number, shown, unquote
from itembank.conf import setting

# Room for a list of some thousands of ids.
MAX_CHARACTERS = 100_000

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
values: "c"? "(" _list ")" | "[" _list "]" | value
_list: value ("," value)* ","?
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
NUMBER: /{NUMBER}(?![\w.])/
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
class Comparison:
    name: str
    operator: str
    other: Name | Value


@dataclass(frozen=True)
class OneOf:
    name: str
    values: tuple[Value, ...]
    # R's %in% answers "no" for a blank, where every other test answers "unknown".
    blank_is_no: bool = False


@dataclass(frozen=True)
class Blank:
    name: str


@dataclass(frozen=True)
class Logic:
    operator: str
    parts: tuple["Node", ...]
    depth: int


Node = Comparison | OneOf | Blank | Logic


def _depth(node: Node) -> int:
    return node.depth if isinstance(node, Logic) else 0


def _logic(operator: str, parts: list[Node], levels: int = 0) -> Logic:
    depth = levels + max(map(_depth, parts))
    if depth > (limit := setting("MAX_CONDITION_DEPTH")):
        raise ConditionError(f'The condition has brackets or "not" more than {limit} deep; write it more simply.')
    return Logic(operator, tuple(parts), depth)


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

    def either(self, parts: list[Node]) -> Node:
        return _logic("or", parts)

    def both(self, parts: list[Node]) -> Node:
        return _logic("and", parts)

    def negation(self, parts: list[Node]) -> Node:
        return _logic("not", parts, levels=1)

    def group(self, parts: list[Node]) -> Node:
        return _logic("and", parts, levels=1)

    def comparison(self, parts: list[Any]) -> Node:
        pairs = zip(pairwise(parts[::2]), parts[1::2], strict=True)
        return _logic("and", [_compare(left, operator, right) for (left, right), operator in pairs])

    def r_in(self, parts: list[Any]) -> Node:
        return OneOf(parts[0].text, parts[1], blank_is_no=True)

    def plain_in(self, parts: list[Any]) -> Node:
        return OneOf(parts[0].text, parts[1])

    def plain_not_in(self, parts: list[Any]) -> Node:
        return _logic("not", [self.plain_in(parts)])

    def blank(self, parts: list[Name]) -> Node:
        return Blank(parts[0].text)

    def not_blank(self, parts: list[Name]) -> Node:
        return _logic("not", [self.blank(parts)])

    def values(self, parts: list[Value]) -> tuple[Value, ...]:
        return tuple(parts)

    def name(self, parts: list[Token]) -> Name:
        return Name(str(parts[0]) if parts[0].type == "NAME" else unquote(parts[0]))

    def value(self, parts: list[Token]) -> Value:
        token = parts[0]
        if token.type == "TEXT":
            return Value(unquote(token))
        return Value(str(token), as_number(token), is_truth=token.type == "TRUTH")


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
        cause = "lacks a closing bracket" if text.count("(") > text.count(")") else "ends too soon"
        return f"The condition {shown(text)} {cause}. {example}"
    place = error.pos_in_stream or 0
    rest = text[place:]
    expected = getattr(error, "expected", None) or getattr(error, "allowed", None) or ()
    if rest[:1] in "\"'`“‘" and not isinstance(error, UnexpectedToken):
        hint = "A quotation mark is never closed."
    elif "TEXT" in expected and rest[:1].isalnum():
        hint = 'Put text in quotes, as in "1A".'
    elif "OPERATOR" in expected and rest[:1].isalnum():
        hint = 'Put text in "quotes", and an attribute whose name holds spaces between `backticks`.'
    else:
        hint = example
    return f"The condition cannot be read from character {place + 1}, at {shown(rest)}. {hint}"
