"""What the verifier found."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from itertools import islice
from typing import Any

BREACHES_LISTED = 100
BREACHES_OF_A_KIND = 20


@dataclass(frozen=True)
class Breach:
    # length, item, row, anchor, excluded, enemies, bundle, stimulus, exposure or overlap
    kind: str
    # The form's row, from 0; None where the pool as a whole is at fault.
    form: int | None
    message: str


@dataclass
class Verification:
    forms: int
    pairs: int
    # Among the pool's own forms; None where some pairs were proved and not compared.
    largest_overlap: int | None = None
    # Pairs that keep the limit because both forms are distinct words of one code.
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

    def as_dict(self) -> dict[str, Any]:
        return {"ok": self.ok, **asdict(self)}
