"""The shape of a pool's fairness figures, as it stores them and the API's report serves them."""

from collections.abc import Mapping
from typing import Any, NotRequired, TypedDict

# The most that two forms may differ by in expected score. About half a point can change a rounded score.
SCORE_GAP = 0.6


class ImplausibleItem(TypedDict):
    id: str
    # Such as "a = 0.05, b = 11.4".
    remark: str


class Spread(TypedDict):
    """The least and the greatest value that a form has at one ability."""

    theta: float
    min: float
    max: float


class FormAtTheMark(TypedDict):
    form: int
    expected_score: float
    # The form's own raw cut score. It and the common one are None where the ability decides.
    raw_mark: int | None
    # The chance that a candidate at the cut score passes: by the common raw cut score, and by the form's own.
    chance_by_common_mark: float
    chance_by_own_mark: float


class Forecast(TypedDict):
    """For candidates whose abilities are normal. The last three are shares of them."""

    mean: float
    sd: float
    reliability: float
    pass_rate: float
    consistency: float
    accuracy: float


class PassMark(TypedDict):
    theta: float
    # The raw cut score of the form that is nearest to the mean.
    common_raw_mark: int | None
    hardest: FormAtTheMark
    easiest: FormAtTheMark
    # The least and greatest chance by each form's own raw cut score. In a large pool, only some forms are used.
    chances_by_own_marks: list[float]
    forms_with_own_marks: int
    # The rest is absent before release 0.3.0. The hardest and the easiest form are those among so many.
    forms_compared: NotRequired[int]
    # The stamp of the scoring policy that the figures follow.
    policy: NotRequired[str]
    forecast: NotRequired[Forecast]


class Uncertainty(TypedDict):
    """How far forms may really differ, given that the parameters are estimates."""

    # Items in the forms, with standard errors and without. Those without are taken as exact.
    items: int
    items_without: int
    # The largest gap in true expected score is as likely to be above this as below it, and it is at this ability.
    score_gap: float
    theta: float
    # There, the standard deviation of a form's error about that of the mean form.
    error_sd: float


class DomainFigures(TypedDict):
    """A section, or the items that meet the condition of a bound on the expected score."""

    name: str
    where: str
    section: str
    # In the pool's range.
    score_gap: float
    expected_score: Spread
    raw_scores_comparable: bool


class Figures(TypedDict):
    forms: int
    # The lowest and highest ability at which expected scores are judged.
    range: list[float]
    # Where expected scores lie furthest apart: in the range, and at any ability from -4 to 4.
    score_gap: float
    expected_score: Spread
    score_gap_anywhere: float
    expected_score_anywhere: Spread
    raw_scores_comparable: bool
    # Where information lies furthest apart, as a ratio. None if some form has none there.
    information_ratio: float | None
    information: Spread
    # At each half unit of the range of information, and at the cut score.
    standard_errors: list[Spread]
    pass_mark: PassMark | None
    implausible_items: list[ImplausibleItem]
    # None if no standard error is known. It is absent before release 0.3.0.
    uncertainty: NotRequired[Uncertainty | None]
    # Both are absent for a pool with a narrow verdict, whose information is judged in `range`.
    information_range: NotRequired[list[float]]
    domains: NotRequired[list[DomainFigures]]


class Remarks(TypedDict):
    """The figures as sentences for a coordinator. They are all that a pool without parameters has."""

    findings: list[str]
    warnings: list[str]


class Fairness(Figures, Remarks):
    pass


class ScaleFairness(Fairness):
    name: str


class FairnessByScale(Remarks):
    """For a pool in which a section has a scale of its own."""

    raw_scores_comparable: bool
    sections: list[ScaleFairness]


def has_narrow_verdict(fairness: Mapping[str, Any]) -> bool:
    """Whether the figures cover only total scores where the bank measures well, as they did before release 0.3.0."""
    return any("range" in one and "information_range" not in one for one in fairness.get("sections", [fairness]))


def by_scale(scales: list[ScaleFairness]) -> FairnessByScale:
    return FairnessByScale(
        findings=[f"{one['name']}: {text}" for one in scales for text in one["findings"]],
        warnings=[f"{one['name']}: {text}" for one in scales for text in one["warnings"]],
        raw_scores_comparable=all(one["raw_scores_comparable"] for one in scales),
        sections=scales,
    )
