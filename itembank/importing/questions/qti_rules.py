"""Runs the response processing of a QTI 2 or 3 item. Whatever it does not know raises `UnknownRule`."""

import math
import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from itembank.content.from_html import Element, name_of
from itembank.importing.questions.documents import attribute, children, decimal, find, text_of
from itembank.importing.questions.question import UnknownRule
from itembank.kinds.short_answer import folded

COMPARISONS = {"lt": operator.lt, "lte": operator.le, "gt": operator.gt, "gte": operator.ge, "match": operator.eq}
ARITHMETIC: dict[str, Callable[..., Any]] = {
    "sum": lambda *values: sum(values),
    "product": lambda *values: math.prod(values),
    "subtract": operator.sub,
    "divide": operator.truediv,
    "max": lambda *values: max(values),
    "min": lambda *values: min(values),
    "integertofloat": lambda value: value,
}
SETS: dict[str, Callable[..., Any]] = {
    "member": lambda value, values: value in values,
    "contains": lambda values, part: part <= values,
    "containersize": lambda values: Decimal(len(values)),
    "delete": lambda value, values: values - {value},
}
TEMPLATES = {"match_correct": "match", "cc2_match": "match", "cc2_match_basic": "match"}
TEMPLATES |= {"map_response": "map", "cc2_map_response": "map"}
NUMBERS = ("float", "integer")


class _Exit(Exception):
    pass


class Rules:
    """A response is a text, a Decimal, or a set of identifiers."""

    def __init__(self, root: Element, declaration: Element) -> None:
        self.name, self._declaration = attribute(declaration, "identifier"), declaration
        self.is_multiple = attribute(declaration, "cardinality") == "multiple"
        self.stated = [text_of(value) for key in find(declaration, "correctresponse") for value in find(key, "value")]
        self._mapping = next(iter(children(declaration, "mapping")), None)
        self._outcomes = {attribute(one, "identifier"): one for one in children(root, "outcomedeclaration")}
        self._processing = next(iter(children(root, "responseprocessing")), root.makeelement("none"))
        self._rules = children(self._processing)
        self._score = next((name for name in self._outcomes if name.upper() == "SCORE"), "SCORE")
        # Rules that only choose feedback are never run.
        self._needed = {self._score, *(attribute(one, "identifier") for one in find(self._processing, "variable"))}
        self._values: dict[str, Any] = {}

    @property
    def insists_on_case(self) -> bool:
        tests = [*find(self._processing, "stringmatch"), *find(self._declaration, "mapentry")]
        return any(attribute(test, "casesensitive") == "true" for test in tests)

    @property
    def has_relative_tolerance(self) -> bool:
        return any(attribute(one, "tolerancemode") == "relative" for one in find(self._processing, "equal"))

    def named_texts(self) -> list[str]:
        values = (one for one in find(self._processing, "basevalue") if attribute(one, "basetype") == "string")
        return [*(attribute(entry, "mapkey") for entry in self._entries()), *map(text_of, values)]

    def named_sets(self) -> list[frozenset[str]]:
        """The identifiers that each condition asks for."""
        groups = find(self._processing, "multiple", "and")
        values = ((one for one in find(group, "basevalue") if not _is_negated(one, group)) for group in groups)
        return [frozenset(map(text_of, own)) for own in values]

    def named_numbers(self) -> Iterator[Decimal]:
        self._values = self._defaults(None)
        yield from (decimal(attribute(entry, "mapkey")) for entry in self._entries())
        for variable in find(self._processing, "variable"):
            if attribute(variable, "identifier") != self.name or name_of(test := variable.getparent()) == "isnull":
                continue
            if name_of(test) not in (*COMPARISONS, "equal", "equalrounded"):
                raise UnknownRule(f"<{name_of(test)}> on a number")
            for other in (one for one in children(test) if one is not variable):
                value = self._value(other)
                yield from (value,) if name_of(test) in COMPARISONS else self._limits(test, value)

    def _entries(self) -> list[Element]:
        return [] if self._mapping is None else children(self._mapping, "mapentry")

    def score(self, response: Any) -> float:
        self._values = self._defaults(response)
        if self._rules:
            with suppress(_Exit):
                self._run(self._rules)
            return float(self._values[self._score] or 0)
        address = attribute(self._processing, "template") or attribute(self._processing, "templatelocation")
        template = address.rpartition("/")[2].removesuffix(".xml")
        # With no processing, the declaration is all that there is to go by.
        how = TEMPLATES.get(template.lower()) if address else "match" if self._mapping is None else "map"
        if not how:
            raise UnknownRule(f'the template "{template[:40]}"')
        return float(self._mapped() if how == "map" else response == self._correct())

    def _defaults(self, response: Any) -> dict[str, Any]:
        values: dict[str, Any] = {self._score: Decimal(0), "numAttempts": Decimal(1), self.name: response}
        for name in self._needed & self._outcomes.keys():
            type, given = attribute(outcome := self._outcomes[name], "basetype"), find(outcome, "value")
            values[name] = _typed(text_of(given[0]), type) if given else Decimal(0) if type in NUMBERS else None
        return values

    def _correct(self) -> Any:
        values = [_typed(text, attribute(self._declaration, "basetype")) for text in self.stated]
        if not values:
            return None
        if self.is_multiple:
            return frozenset(values)
        # The standard allows one value, but some programs list every accepted answer.
        return self._values[self.name] if self._values[self.name] in values else values[0]

    def _mapped(self) -> Decimal:
        response, mapping = self._values[self.name], self._mapping
        if mapping is None:
            raise UnknownRule("a mapping that the item does not have")

        def earned(value: Any) -> Decimal:
            for entry in self._entries():
                key = _typed(attribute(entry, "mapkey"), attribute(self._declaration, "basetype"))
                ignores_case = attribute(self._declaration, "basetype") == "string" and not _heeds_case(entry)
                if key == value or ignores_case and folded(key) == folded(value):
                    return decimal(attribute(entry, "mappedvalue"))
            return decimal(attribute(mapping, "defaultvalue") or "0")

        total = sum(map(earned, response), Decimal(0)) if self.is_multiple else earned(response)
        for name, limit in (("lowerbound", max), ("upperbound", min)):
            total = limit(total, decimal(bound)) if (bound := attribute(mapping, name)) else total
        return total

    def _run(self, rules: list[Element]) -> None:
        for rule in rules:
            if (name := name_of(rule)) == "exitresponse":
                raise _Exit
            if name not in ("responsecondition", "responseprocessingfragment", "setoutcomevalue", "lookupoutcomevalue"):
                raise UnknownRule(f"<{name}>")
            if not self._matters(rule):
                continue
            if name == "responsecondition":
                self._run(self._branch_taken(rule))
            elif name == "responseprocessingfragment":
                self._run(children(rule))
            elif name == "setoutcomevalue" and children(rule):
                self._values[attribute(rule, "identifier")] = self._value(children(rule)[0])
            else:
                raise UnknownRule(f"<{name}>")

    def _matters(self, rule: Element) -> bool:
        return any(
            name_of(one) in ("exitresponse", "include")
            or name_of(one).endswith("outcomevalue")
            and attribute(one, "identifier") in self._needed
            for one in rule.iter()
        )

    def _branch_taken(self, condition: Element) -> list[Element]:
        for branch in children(condition):
            parts = children(branch)
            if name_of(branch) == "responseelse":
                return parts
            if parts and self._value(parts[0]):
                return parts[1:]
        return []

    def _value(self, expression: Element) -> Any:
        """None is QTI's null."""
        name = name_of(expression)
        if name == "basevalue":
            return _typed(text_of(expression), attribute(expression, "basetype"))
        if name in ("variable", "correct", "mapresponse"):
            if (identifier := attribute(expression, "identifier")) not in self._values:
                raise UnknownRule(f'the variable "{identifier[:40]}"')
            return (
                self._values[identifier]
                if name == "variable"
                else self._correct()
                if name == "correct"
                else self._mapped()
            )
        values = [self._value(operand) for operand in children(expression)]
        if name in ("and", "or"):
            return (all if name == "and" else any)(values)
        if name == "isnull":
            return values == [None]
        if name == "multiple":
            return frozenset().union(*(one if isinstance(one, frozenset) else {one} for one in values if one)) or None
        if name in ("not", "stringmatch", "equal", "equalrounded", *COMPARISONS, *ARITHMETIC, *SETS):
            return None if None in values else self._applied(name, expression, values)
        raise UnknownRule(f"<{name}>")

    def _applied(self, name: str, expression: Element, values: list[Any]) -> Any:
        if function := COMPARISONS.get(name) or ARITHMETIC.get(name) or SETS.get(name):
            return function(*values)
        if name == "not":
            return not any(values)
        if len(values) != 2 or attribute(expression, "substring") == "true":
            raise UnknownRule(f"<{name}> on a part of the answer")
        if name == "stringmatch":
            first, second = map(str, values)
            return first == second if _heeds_case(expression) else folded(first) == folded(second)
        given, target = values if self._is_response_first(expression) else values[::-1]
        low, high = self._limits(expression, target)
        has_low, has_high = (attribute(expression, f"include{end}bound") != "false" for end in ("lower", "upper"))
        if name == "equalrounded":
            has_low, has_high = target > 0, target < 0
        return low < given < high or given == low and has_low or given == high and has_high

    def _is_response_first(self, test: Element) -> bool:
        first = children(test)[0]
        return name_of(first) == "variable" and attribute(first, "identifier") == self.name

    def _limits(self, test: Element, target: Any) -> tuple[Decimal, Decimal]:
        """Of the responses that count as equal to the target."""
        if not isinstance(target, Decimal):
            raise UnknownRule(f"<{name_of(test)}> without a number")
        if name_of(test) == "equalrounded":
            figures = int(decimal(attribute(test, "figures")))
            is_places = attribute(test, "roundingmode") == "decimalPlaces"
            step = Decimal(1).scaleb(-figures if is_places else target.adjusted() + 1 - figures)
            rounded = target.quantize(step, "ROUND_HALF_UP")
            return rounded - step / 2, rounded + step / 2
        mode = attribute(test, "tolerancemode") or "exact"
        given = [decimal(text) for text in attribute(test, "tolerance").split() if mode != "exact"] or [Decimal(0)]
        below, above = (one * (abs(target) / 100 if mode == "relative" else 1) for one in (given[0], given[-1]))
        # The tolerance is around the first operand.
        return (target - above, target + below) if self._is_response_first(test) else (target - below, target + above)


def _typed(text: str, base_type: str) -> Any:
    return decimal(text) if base_type in NUMBERS else text == "true" if base_type == "boolean" else text


def _heeds_case(test: Element) -> bool:
    # QTI 3 made a mapping ignore case, unless it is told otherwise.
    default = "false" if "qti-map-entry" in test.tag else "true"
    return (attribute(test, "casesensitive") or default) == "true"


def _is_negated(value: Element, group: Element) -> bool:
    for parent in value.iterancestors():
        if parent is group or name_of(parent) == "not":
            return parent is not group
    return False
