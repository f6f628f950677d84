"""What the verifier found."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import TypedDict

# Enough to show what is wrong, and few enough to store and to read.
BREACHES_LISTED = 100
BREACHES_OF_A_KIND = 20


class BreachDict(TypedDict):
    """A `Breach` as JSON."""

    kind: str
    form: int | None
    message: str


class VerificationDict(TypedDict):
    """A `Verification` as JSON."""

    ok: bool
    forms: int
    pairs: int
    largest_overlap: int | None
    pairs_proved: int
    breach_count: int
    breaches: list[BreachDict]


@dataclass(frozen=True)
class Breach:
    """One rule that one form, one pair or the whole pool breaks."""

    # length, item, row, anchor, excluded, enemies, bundle, stimulus, exposure, uses or overlap
    kind: str
    # The form's row, from 0; None where the pool as a whole is at fault.
    form: int | None
    message: str


@dataclass
class Verification:
    """How many forms and pairs were checked, and what they break. Every breach is counted, and the first few listed."""

    forms: int
    pairs: int
    # Among the pool's own forms; None where some pairs were proved and not compared.
    largest_overlap: int | None = None
    # Pairs that keep the limit because both forms are distinct codewords of one Reed-Solomon code.
    pairs_proved: int = 0
    breach_count: int = 0
    breaches: list[Breach] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return self.breach_count == 0

    def add(self, count: int, breaches: Iterable[Breach]) -> None:
        """Count all and list a few of each kind, so that one common fault does not hide the rest."""
        self.breach_count += int(count)
        for breach in islice(breaches, BREACHES_OF_A_KIND):
            listed = [other.kind for other in self.breaches]
            if len(listed) < BREACHES_LISTED and listed.count(breach.kind) < BREACHES_OF_A_KIND:
                self.breaches.append(breach)

    def as_dict(self) -> VerificationDict:
        return VerificationDict(
            ok=self.ok,
            forms=self.forms,
            pairs=self.pairs,
            largest_overlap=self.largest_overlap,
            pairs_proved=self.pairs_proved,
            breach_count=self.breach_count,
            breaches=[BreachDict(kind=each.kind, form=each.form, message=each.message) for each in self.breaches],
        )
