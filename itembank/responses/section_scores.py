"""The figures of a result by section, from the text in which `Scorer.results` gives them."""

from typing import Any, NamedTuple

import orjson

from itembank.exporting.cells import csv_cell
from itembank.models import Pool
from itembank.pools.sections import section_scales, sections_of

DECISIONS = {None: "", True: "yes", False: "no"}


class SectionScore(NamedTuple):
    name: str
    raw: int | None
    # None also where the top scores are not known.
    top: int | None


class ScaleScore(NamedTuple):
    name: str
    raw: int | None
    theta: float | None
    se: float | None
    scaled: float | None
    passed: bool | None
    raw_cut: int | None


class SectionChange(NamedTuple):
    name: str
    raw_before: int | None
    passed_before: bool | None
    raw_after: int | None
    passed_after: bool | None


class SectionScores:
    def __init__(self, pool: Pool | None) -> None:
        sections = sections_of(pool) if pool else []
        self._sections, self.scales = [one.name for one in sections], [one.name for one in section_scales(sections)]
        self.columns = [f"{figure}:{name}" for name in self._sections for figure in ("raw", "max")]
        self.columns += [f"{figure}:{name}" for name in self.scales for figure in ScaleScore._fields[2:]]

    def read(self, text: str | None) -> tuple[list[SectionScore], list[ScaleScore]]:
        of_sections, of_scales = orjson.loads(text) if text else ([], [])
        return (
            [SectionScore(name, *row) for name, row in zip(self._sections, of_sections, strict=False)],
            [ScaleScore(name, *row) for name, row in zip(self.scales, of_scales, strict=False)],
        )

    def values(self, text: str | None) -> list[Any]:
        """For the `columns`."""
        if not text:
            return [None] * len(self.columns)
        of_sections, of_scales = orjson.loads(text)
        return [value for row in (*of_sections, *(row[1:] for row in of_scales)) for value in row]

    def as_dict(self, text: str | None) -> dict[str, Any]:
        return dict(zip(self.columns, self.values(text), strict=True))

    def differences(self, before: str | None, after: str | None) -> list[SectionChange]:
        """The sections and scales whose raw score or decision differs."""
        old, new = (self._outcomes(text) for text in (before, after))
        changed = (name for name in old | new if old.get(name) != new.get(name))
        return [SectionChange(name, *old.get(name, (None, None)), *new.get(name, (None, None))) for name in changed]

    def _outcomes(self, text: str | None) -> dict[str, tuple[int | None, bool | None]]:
        sections, scales = self.read(text)
        return {one.name: (one.raw, None) for one in sections} | {one.name: (one.raw, one.passed) for one in scales}

    @property
    def header(self) -> str:
        """This and `cells` go on the end of a line of CSV."""
        return "".join(f",{csv_cell(name)}" for name in self.columns)

    def cells(self, text: str | None) -> str:
        return "".join(f",{_cell(value)}" for value in self.values(text)) if self.columns else ""


def lacks_a_scale(text: str | None) -> bool:
    """Whether the candidate has no score at all on one of the scales."""
    return text is not None and any(raw is None for raw, *_rest in orjson.loads(text)[1])


def _cell(value: float | bool | None) -> str:
    if value is None or isinstance(value, bool):
        return DECISIONS[value]
    return f"{value:.4f}" if isinstance(value, float) else str(value)
