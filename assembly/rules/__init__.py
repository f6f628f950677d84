"""What each kind of rule means. A kind is one class in `kinds/`, and everything else finds it in `KINDS`.

`SelectionKind` and `Value` are public: with them a host adds a kind of its own, as docs/extending.md shows.
"""

from assembly.rules import kinds  # noqa: F401 (registers them)
from assembly.rules.builder import ProblemBuilder
from assembly.rules.fields import SpecError
from assembly.rules.kind import KINDS, OrderKind, RuleKind, SelectionKind
from assembly.rules.requirement import Requirement
from assembly.rules.spec import RuleSpec
from assembly.rules.tally import Tally, Value

__all__ = [
    "KINDS",
    "OrderKind",
    "ProblemBuilder",
    "Requirement",
    "RuleKind",
    "RuleSpec",
    "SelectionKind",
    "SpecError",
    "Tally",
    "Value",
]
