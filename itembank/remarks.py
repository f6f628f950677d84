"""What a reader has to say of one question from another system."""

from dataclasses import dataclass, field


@dataclass(kw_only=True)
class Remarks:
    # What will differ here, each with whether it puts the meaning or the key in doubt.
    losses: dict[str, bool] = field(default_factory=dict)
    # Why the question cannot be held.
    faults: dict[str, None] = field(default_factory=dict)

    def warn(self, loss: str) -> None:
        self.losses.setdefault(loss, False)

    def doubt(self, loss: str) -> None:
        self.losses[loss] = True

    def refuse(self, reason: str) -> None:
        self.faults[reason] = None

    def take(self, other: "Remarks") -> None:
        self.faults |= other.faults
        self.losses |= {loss: is_doubt or self.losses.get(loss, False) for loss, is_doubt in other.losses.items()}
