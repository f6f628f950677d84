"""How another system marks a question, in terms that every format shares.

A key is found by trying answers against the file's own rules, since what a file calls correct may be out of date.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from itembank.remarks import Remarks

# Moodle writes a third as 33.33333.
NEARLY = 1e-4
LONGEST_LIST = 200


@dataclass
class ForeignMarking:
    remarks: Remarks
    # Takes a set of letters, a text or a Decimal, as the kind has it.
    score: Callable[[Any], float]
    # What the file calls correct, if anything: letters, or texts.
    stated: list[str] = field(default_factory=list)
    # The answers that the rules name: sets of letters, texts, or the numbers at which the score may change.
    named: Iterable[Any] = ()
    letters: list[str] = field(default_factory=list)
    # How many options may be chosen, with 0 for any number.
    most_choices: int = 0
    # Whether the author asked for letter case to count, which many formats do unasked.
    insists_on_case: bool = False

    def best(self, scores: dict[Any, float]) -> list[Any]:
        """The answers that earn most. Any that earn less, or that cost marks, are warned of."""
        top = max(scores.values(), default=0)
        if partial := [answer for answer, score in scores.items() if 0 < score < top * (1 - NEARLY)]:
            self.remarks.warn(f"These answers earned partial credit, and now earn none: {joined(partial)}.")
        if penalised := [answer for answer, score in scores.items() if score < 0]:
            self.remarks.warn(f"These answers had penalties (negative marks), and now score 0: {joined(penalised)}.")
        return [answer for answer, score in scores.items() if score > 0 and score >= top * (1 - NEARLY)]

    def settled(self, key: list[str], *, agrees: bool) -> list[str]:
        """The key that the rules give, or else the stated one. `agrees` says that the stated one earns most."""
        if not key and self.stated:
            self.remarks.doubt(f"No answer earns a point by its rules. Check the key, {joined(self.stated)}.")
        elif not key:
            self.remarks.doubt("It has no key.")
        elif self.stated and not agrees:
            self.remarks.doubt(
                f"It calls {joined(self.stated)} correct, but its rules give most points to {joined(key)}, which is "
                "now the key. Check it."
            )
        return key or self.stated


def joined(answers: Iterable[object]) -> str:
    return ", ".join(map(str, answers))[:LONGEST_LIST]
