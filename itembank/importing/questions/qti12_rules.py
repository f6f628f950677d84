"""Runs the response processing of a QTI 1.2 item. Whatever it does not know raises `UnknownRule`."""

import operator
from decimal import Decimal
from typing import Any

from itembank.content.from_html import Element, name_of
from itembank.importing.questions.documents import attribute, children, decimal, find, text_of
from itembank.importing.questions.question import UnknownRule
from itembank.kinds.short_answer import folded

COMPARISONS = {"varlt": operator.lt, "varlte": operator.le, "vargt": operator.gt, "vargte": operator.ge}
ACTIONS = {"set": lambda _old, new: new, "add": operator.add, "subtract": operator.sub, "multiply": operator.mul}
# Canvas repeats a number's limits in the last few.
ATTRIBUTES = {"respident", "case", "index", "margin", "margintype", "precision", "precisiontype"}
# Blackboard's word for full marks.
FULL_MARKS = "SCORE.max"


class Rules:
    """A response is a text, a Decimal, or a set of identifiers."""

    def __init__(self, item: Element, *, takes_several: bool) -> None:
        self._takes_several = takes_several
        self._conditions = find(item, "respcondition")
        self._scoring = [one for one in self._conditions if children(one, "setvar")]
        self._tests = [test for one in self._scoring for test in find(one, "varequal", *COMPARISONS)]
        self._variables = {attribute(one, "varname") or "SCORE" for one in find(item, "setvar")}
        self._declared = {attribute(one, "varname") or "SCORE": one for one in find(item, "decvar")}

    @property
    def insists_on_case(self) -> bool:
        return any(map(_heeds_case, self._tests))

    @property
    def stated(self) -> list[str]:
        """Canvas marks one condition so, if several earn points."""
        marked = (one for one in self._scoring if attribute(one, "correctanswer").lower() == "yes")
        return [text_of(test) for one in marked for test in find(one, "varequal")]

    def named_texts(self) -> list[str]:
        return [text_of(test) for test in self._tests]

    def named_sets(self) -> list[frozenset[str]]:
        """The identifiers that each condition asks for."""
        return [
            frozenset(text_of(test) for test in find(one, "varequal") if name_of(test.getparent()) != "not")
            for one in self._scoring
        ]

    def score(self, response: Any) -> float:
        if len(self._variables) > 1 and "SCORE" not in self._variables:
            raise UnknownRule("several scores")
        name = min(self._variables) if len(self._variables) == 1 else "SCORE"
        declared = self._declared.get(name)
        limits = {one: attribute(declared, one) if declared is not None else "" for one in ("defaultval", "maxvalue")}
        total = decimal(limits["defaultval"] or "0")
        for condition in self._conditions:
            goes_on = attribute(condition, "continue").lower()
            changes = [one for one in children(condition, "setvar") if (attribute(one, "varname") or "SCORE") == name]
            if not (changes or goes_on == "no") or not self._holds(condition, response):
                continue
            actions = [attribute(change, "action").lower() or "set" for change in changes]
            for change, action in zip(changes, actions, strict=True):
                if action not in ACTIONS:
                    raise UnknownRule(f'the action "{action[:40]}"')
                total = ACTIONS[action](total, decimal(text_of(change).replace(FULL_MARKS, "100")))
            # The standard stops by default, but programs that add up points leave the attribute out too.
            if goes_on == "no" or not goes_on and "set" in actions:
                break
        return float(min(total, decimal(limits["maxvalue"])) if limits["maxvalue"].strip("0.") else total)

    def _holds(self, condition: Element, response: Any) -> bool:
        tests = [test for group in children(condition, "conditionvar") for test in children(group)]
        results = [self._passes(test, response) for test in tests]
        # One answer cannot equal several texts, so Canvas means any of them.
        is_list = not self._takes_several and all(name_of(test) == "varequal" for test in tests)
        return any(results) if is_list else all(results)

    def _passes(self, test: Element, response: Any) -> bool:
        name, text = name_of(test), (test.text or "").strip()
        if name in ("and", "or", "not"):
            results = [self._passes(inner, response) for inner in children(test)]
            return all(results) if name == "and" else any(results) if name == "or" else not any(results)
        if name in ("other", "unanswered"):
            return name == "other"
        if name != "varequal" and not (name in COMPARISONS and isinstance(response, Decimal)):
            raise UnknownRule(f"<{name}>")
        if unknown := [key for key in test.attrib if key.lower() not in ATTRIBUTES]:
            raise UnknownRule(f'the attribute "{unknown[0][:40]}"')
        if isinstance(response, Decimal):
            return COMPARISONS.get(name, operator.eq)(response, decimal(text))
        if isinstance(response, frozenset):
            return text in response
        return response == text_of(test) if _heeds_case(test) else folded(response) == folded(text_of(test))


def _heeds_case(test: Element) -> bool:
    return attribute(test, "case").lower() in ("yes", "yescase")
