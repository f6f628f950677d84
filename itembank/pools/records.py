"""The shapes of the JSON that a pool stores. The API's report serves most of it, so keys are only ever added."""

from typing import NotRequired, TypedDict

from itembank.pools.fairness_records import Remarks


class Exclusion(TypedDict):
    """Items that forms leave out because of what the bank held at the time, which a pool's frozen items do not show."""

    # Such as "items no longer active".
    reason: str
    item_ids: list[int]


class EarlierPool(TypedDict):
    """A copy of its state at the time, since it may be extended or deleted."""

    id: int
    name: str
    forms: int
    # Only for a later pool that was kept further from this one than this one's own limit asks.
    limit: NotRequired[int]


class Stage(TypedDict):
    """The constraints beside the blueprint when a run added forms. They apply up to the next stage's first form."""

    first_form: int
    exclusions: list[Exclusion]
    earlier_pools: list[EarlierPool]


class MeanForm(TypedDict):
    # Its expected score, at evenly spaced abilities between these two.
    range: list[float]
    scores: list[float]
    top: float


class Reference(TypedDict):
    """`Pool.reference`. It is a copy, since that pool may be extended or deleted."""

    name: str
    # By the name of the scale.
    forms: dict[str, MeanForm]


class BreachRecord(TypedDict):
    kind: str
    # The form's number, or None if the pool as a whole is at fault.
    form: int | None
    message: str


class VerificationRecord(TypedDict):
    """`Pool.verification`."""

    ok: bool
    forms: int
    pairs: int
    largest_overlap: int | None
    pairs_proved: int
    breach_count: int
    breaches: list[BreachRecord]
    # "assembly" or "rows"
    source: str
    notes: list[str]
    checked_at: str
    message: str


class BrokenLimit(TypedDict):
    # Of a bound or rule.
    name: str
    # The forms that break it.
    outside: int


class PresentFairness(TypedDict):
    """With the parameters that the bank held at a re-check."""

    score_gap: float
    raw_scores_comparable: bool
    equally_precise: bool


class RecheckRecord(TypedDict):
    """`Pool.recheck`."""

    forms: int
    outside: int
    items_changed: int
    items_uncalibrated: int
    limits: list[BrokenLimit]
    examples: list[int]
    # Absent where release 0.1.0 made the record, which did not check enemies, sets, stimuli and order.
    every_rule: NotRequired[bool]
    # The rest is absent before release 0.3.0. See `itembank.pools.standing` for the first two.
    basis: NotRequired[str]
    outside_forms: NotRequired[str]
    # Items in forms with changed attributes or new enemies.
    items_edited: NotRequired[int]
    # Of the forms checked, and of those that are not outside. None if no parameter changed, or there is no such form.
    fairness: NotRequired[PresentFairness | None]
    fairness_within: NotRequired[PresentFairness | None]
    checked_at: str
    message: str


class Envelope(TypedDict):
    """Over all forms, at each of the summary's `thetas`."""

    min: list[float]
    mean: list[float]
    max: list[float]


class BoundValues(TypedDict):
    """Over all forms, for a bound that counts only some items."""

    measure: str
    theta: float
    where: str
    min: float
    mean: float
    max: float


class Exposure(TypedDict):
    """Shares of the forms, over the items that are neither anchors nor excluded."""

    peak: float
    least_possible: float | None
    cap: float | None
    mean: float
    sd: float
    median: float
    usable: int
    unused: int
    anchors: int
    anchor_ids: list[int]


class Overlap(TypedDict):
    # How many of the `pairs` share 0, 1, 2... items.
    counts: list[int]
    pairs: int
    sampled: bool
    mean: float | None
    limit: int


class ValueCoverage(TypedDict):
    value: str
    # The pool's items that have the value, and how many of them a form holds.
    items: int
    min: int
    mean: float
    max: int


class Coverage(TypedDict):
    attribute: str
    values: list[ValueCoverage]


class EarlierPoolSize(TypedDict):
    name: str
    forms: int


class KeptApart(TypedDict):
    """Another pool, of which the first `forms` forms were compared."""

    id: int
    forms: int
    limit: int


class StageRecord(TypedDict):
    """What lets publishing tell, without comparing them, that two pools keep an overlap limit."""

    last_form: int
    apart_from: list[KeptApart]


class StrategyUse(TypedDict):
    name: str
    forms: int
    seconds: float


class RunRecord(TypedDict):
    id: int
    method: str
    parameters: dict[str, float]
    seed: int
    version: str
    stop_reason: str
    threads: int
    forms: int
    seconds: float
    # Absent where an earlier release made the run.
    strategies: NotRequired[list[StrategyUse]]
    resumed: bool
    finished_at: str


class ObjectiveRecord(TypedDict):
    kind: str
    # The value of the current forms, and the best possible value for a pool of the first run's size.
    value: float
    bound: float
    gap: float


class Leak(TypedDict):
    """For a candidate who has learnt the scored items of so many forms, on any form of the pool."""

    forms: int
    items_known: float
    # None without parameters, and the last also without a cut score.
    points_gained: float | None
    chance_of_passing: float | None


class LeakCandidate(TypedDict):
    theta: float
    # Without a leak.
    chance_of_passing: float | None


class LeakFigures(TypedDict, total=False):
    """Absent before release 0.3.0. Verifying the pool adds them."""

    leaks: list[Leak]
    leak_candidate: LeakCandidate | None


class Curves(TypedDict):
    thetas: list[float]
    information: Envelope
    expected_score: Envelope


class ScaleCurves(Curves):
    name: str
    length: int


class Summary(Curves, LeakFigures):
    """`Pool.summary`."""

    # If a section has a scale of its own, each scale has curves, and the whole form has none.
    sections: NotRequired[list[ScaleCurves]]
    # Both are absent from a pool of release 0.1.0. Verifying it adds the second.
    bounds_with_conditions: NotRequired[list[BoundValues]]
    fairness: NotRequired[Remarks]
    exposure: Exposure
    overlap: Overlap
    coverage: list[Coverage]
    earlier_pools: list[EarlierPoolSize]
    runs: list[RunRecord]
    # Absent from a pool of release 0.1.0.
    stages: NotRequired[list[StageRecord]]
    objective: NotRequired[ObjectiveRecord]
