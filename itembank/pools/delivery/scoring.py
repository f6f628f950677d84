"""Candidates' results, from their item scores and the forms that they were given. Nothing here is stored."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import ArrayLike, NDArray

from itembank import irt
from itembank.errors import UserError
from itembank.models import Pool
from itembank.pools.cut_scores import check_cut_score
from itembank.pools.delivery.conversion import NotCalibrated, PoolParameters
from itembank.scoring.estimates import Responses, estimate
from itembank.scoring.grids import Prior
from itembank.scoring.tables import DECIMALS
from itembank.storage.sql import batches, select

INCOMPLETE, UNCALIBRATED = "incomplete", "uncalibrated"
LARGEST_NUMBER = 1e9
FORMS_GIVEN = """
    SELECT given.candidate, given.attempt, form.number
    FROM itembank_assignment given JOIN itembank_form form ON form.id = given.form_id
    WHERE given.pool_id = %s AND given.candidate IN ({})
"""


@dataclass(frozen=True)
class Scoring:
    """How abilities are estimated and reported. The scaled score is `slope` times ability, plus `intercept`."""

    method: str = "eap"
    prior: Prior = field(default_factory=Prior)
    slope: float = 1.0
    intercept: float = 0.0
    # An ability.
    pass_mark: float | None = None

    def __post_init__(self) -> None:
        if not (0 < self.slope <= LARGEST_NUMBER and abs(self.intercept) <= LARGEST_NUMBER):
            raise UserError(_("A reporting scale needs a slope above 0 and then an intercept, such as 100 and 500."))
        if self.pass_mark is not None and not math.isfinite(self.pass_mark):
            raise UserError(_("The cut score must be a number."))


class Result(NamedTuple):
    raw: int
    # None where items have no parameters.
    theta: float | None
    se: float | None
    scaled: float | None
    flags: tuple[str, ...]
    # None without a cut score.
    passed: bool | None


def results(
    items: Sequence[irt.Parameters], responses: Responses, scale: float, scoring: Scoring, length: ArrayLike = 0
) -> list[Result]:
    """One for each candidate, each of whom must have a response. Fewer than their `length` are flagged."""
    check_cut_score(scoring.pass_mark, items, scoring.slope, scoring.intercept)
    found = estimate(items, responses, scale=scale, method=scoring.method, prior=scoring.prior)
    figures: NDArray[np.float64] = np.array([found.theta, found.se, scoring.slope * found.theta + scoring.intercept])
    short = (np.bincount(responses.candidates) < np.asarray(length)).tolist()
    rows = zip(found.raw.tolist(), *(figures.round(DECIMALS) + 0.0).tolist(), found.flag.tolist(), short, strict=True)
    mark = scoring.pass_mark
    return [
        Result(raw, theta, se, scaled, (flag,) * bool(flag) + (INCOMPLETE,) * is_short, _passes(theta, mark))
        for raw, theta, se, scaled, flag, is_short in rows
    ]


def pool_results(pool: PoolParameters, responses: Responses, scoring: Scoring, lengths: ArrayLike) -> list[Result]:
    """As `results`, for forms of those `lengths` in full. Without parameters there are raw scores alone.

    Pretest items are ignored, so each candidate must have a response to another.
    """
    if pool.pool.field_test_count:
        items = pool.among_scored(np.asarray(responses.items))
        responses = Responses(responses.candidates[items >= 0], items[items >= 0], responses.scores[items >= 0])
        lengths = np.asarray(lengths) - pool.pool.field_test_count
    if pool.is_calibrated:
        return results(pool.items, responses, pool.pool.scale or 0, scoring, lengths)
    if scoring.pass_mark is not None:
        raise NotCalibrated(pool.pool)
    raw, given = np.bincount(responses.candidates, responses.scores), np.bincount(responses.candidates)
    return [
        Result(int(score), None, None, None, (UNCALIBRATED,) + (INCOMPLETE,) * is_short, None)
        for score, is_short in zip(raw.tolist(), (given < np.asarray(lengths)).tolist(), strict=True)
    ]


def _passes(theta: float, pass_mark: float | None) -> bool | None:
    return None if pass_mark is None else theta >= pass_mark


def forms_given(pool: Pool, candidates: Iterable[str]) -> dict[str, dict[int, int]]:
    """For each of those who have had a form of the pool, its number on each attempt."""
    given: dict[str, dict[int, int]] = defaultdict(dict)
    for batch in batches(candidates):
        for candidate, attempt, number in select(FORMS_GIVEN.format(", ".join(["%s"] * len(batch))), pool.pk, *batch):
            given[candidate][attempt] = number
    return dict(given)
