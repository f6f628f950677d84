"""What a file says of one question, whatever its format."""

from dataclasses import dataclass, field

from itembank.content.from_html import Converter


@dataclass
class Question:
    # Its `losses` are warnings, and its `faults` say why the question cannot be held.
    converter: Converter
    code: str = ""
    kind: str = ""
    stem: str = ""
    options: list[str] = field(default_factory=list)
    # As `Item.key`.
    key: list[str] = field(default_factory=list)
    pinned: list[str] = field(default_factory=list)
    attributes: dict[str, list[str]] = field(default_factory=dict)
    # Its id, title and text.
    stimulus: tuple[str, str, str] | None = None
    stimulus_attributes: dict[str, list[str]] = field(default_factory=dict)
    # Usage data as the cells of a table would have it: model, scale, a, b, c, u, b1 and so on.
    statistics: dict[str, str] = field(default_factory=dict)
    # Features that items do not have, and that change no question: feedback, shuffling.
    dropped: set[str] = field(default_factory=set)

    def refuse(self, reason: str) -> None:
        self.converter.faults[reason] = None

    def warn(self, loss: str) -> None:
        self.converter.losses[loss] = None

    def accept_best(self, scores: dict[str, float]) -> list[str]:
        """The answers that earn most. Any that earn less are warned of."""
        best = max(scores.values(), default=0)
        if partial := [answer for answer, score in scores.items() if 0 < score < best]:
            self.warn(f"These answers earned partial credit, and now earn none: {', '.join(partial)[:200]}.")
        return [answer for answer, score in scores.items() if score == best > 0]

    def set_short_answers(self, answers: list[str]) -> None:
        """Letter case is ignored here, so each is kept once."""
        spellings: dict[str, str] = {}
        for answer in filter(None, answers):
            spellings.setdefault(answer.casefold(), answer)
        self.kind, self.key = "short", list(spellings.values())
