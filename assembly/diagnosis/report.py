"""What a check found, as data for pages and as text for commands."""

from dataclasses import asdict, dataclass, field
from typing import Any

from itembank.pools.fairness_records import ImplausibleItem

FEASIBLE, IMPOSSIBLE, UNKNOWN = "feasible", "impossible", "unknown"


@dataclass(frozen=True)
class Remark:
    # Where the blueprint says it, as in `Requirement.key`.
    key: str
    text: str


@dataclass(frozen=True)
class Conflict:
    """Demands that are proved not to hold together."""

    keys: list[str]
    demands: list[Remark]
    # By how much they miss, where one number says so.
    finding: str = ""
    # Whether it was also proved that none of them can be left out.
    minimal: bool = True

    def lines(self, title: str) -> list[str]:
        lines = [f"{title}:", *(f"  - {demand.text}" for demand in self.demands)]
        doubt = "" if self.minimal else "Time ran out, so some of these may not be part of the conflict."
        return lines + [f"  {text}" for text in (self.finding, doubt) if text]


@dataclass(frozen=True)
class Edit:
    key: str
    # "min", "max" or "enabled"; for one of the blueprint's settings, its name.
    field: str
    old: Any
    new: Any


@dataclass(frozen=True)
class Change:
    """Edits after which a form was found that meets the whole blueprint."""

    text: str
    edits: list[Edit]


@dataclass(frozen=True)
class Room:
    usable_items: int
    # No more forms than this can be disjoint, not counting anchors.
    ceiling: float
    least_exposure: float
    text: str
    binding: list[Remark]


@dataclass(frozen=True)
class Fit:
    """An estimate of whether the forms that were asked for fit. See `assembly.diagnosis.pool_size`."""

    forms: int | None
    # "likely", "uncertain" or "unlikely". None if no number was asked for.
    verdict: str | None
    likely: int
    most: int
    text: str


@dataclass(frozen=True)
class Diagnosis:
    verdict: str
    headline: str
    conflicts: list[Conflict] = field(default_factory=list)
    # Alternatives, the least first.
    changes: list[Change] = field(default_factory=list)
    room: Room | None = None
    warnings: list[str] = field(default_factory=list)
    # The ids of one valid form's items.
    form: list[str] = field(default_factory=list)
    # All of those that one of the warnings speaks of.
    implausible_items: list[ImplausibleItem] = field(default_factory=list)
    # Time ran out while looking for a change, so there may be one, or a smaller one than those listed.
    timed_out: bool = False
    fit: Fit | None = None

    @property
    def message(self) -> str:
        blocks = [[self.headline]]
        for number, conflict in enumerate(self.conflicts, 1):
            blocks.append(conflict.lines(f"Conflict {number}" if len(self.conflicts) > 1 else "The conflict"))
        if self.changes:
            single = "A change that is enough" if self.timed_out else "The smallest change found"
            title = "Any one of these changes is enough" if len(self.changes) > 1 else single
            blocks.append([f"{title}:", *(f"  - {change.text}" for change in self.changes)])
        if self.timed_out:
            sought = (
                "the smallest change, so a smaller one may be enough" if self.changes else "a change that is enough"
            )
            blocks.append([f"Time ran out while looking for {sought}. Check the blueprint again with more time."])
        if self.fit:
            blocks.append([self.fit.text])
        if self.room:
            blocks.append([self.room.text])
            if self.room.binding:
                blocks.append(["Binding constraints:", *(f"  - {remark.text}" for remark in self.room.binding)])
        if self.warnings:
            blocks.append([f"Warning: {warning}" for warning in self.warnings])
        return "\n\n".join("\n".join(block) for block in blocks)

    def as_dict(self) -> dict[str, Any]:
        return {**asdict(self), "message": self.message}
