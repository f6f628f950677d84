"""Gives the questions of one file an id each."""

import hashlib
from collections import Counter
from typing import Any

from itembank.importing.questions.question import Question

LONGEST_NAME = 90


def with_digest(name: str, *content: Any) -> str:
    """The same for one question in every file, so that importing it again finds it."""
    return f"{name[:LONGEST_NAME]} {hashlib.sha256(repr(content).encode()).hexdigest()[:8]}".strip()


def with_own_ids(questions: list[Question]) -> tuple[list[Question], list[str]]:
    """Copies of a question count once, as where several forms hold it. Returns notes too."""
    distinct: dict[Any, Question] = {}
    for question in questions:
        identity = id(question) if question.converter.faults else (question.code, question.content)
        distinct.setdefault(identity, question)
    codes = Counter(question.code for question in distinct.values())
    for question in distinct.values():
        if codes[question.code] > 1 and question.spare_code:
            question.attributes |= {"title": [question.code]} if question.is_named else {}
            question.code, question.spare_code = question.spare_code, question.code
    copies = len(questions) - len(distinct)
    return list(distinct.values()), [f"Further copies of a question were left out: {copies:,}."] * bool(copies)
