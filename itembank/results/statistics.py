"""What a pool's results say as a whole. It is stored, and calculated again when the results have changed."""

import math
from collections import Counter
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np
from django.db.models import Count, F, QuerySet
from django.db.models.functions import Floor

from itembank.models import Pool, PoolResults, Result
from itembank.models.results import CURRENT
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.passing import evenly, forecast, raw_moments
from itembank.pools.delivery.scoring import ABSENT, PENDING
from itembank.pools.policy import RAW
from itembank.responses.marking import PoolMarker
from itembank.responses.sheets import Cells, Numbers
from itembank.results.rows import read_records
from itembank.results.subscores import observed_reliability
from itembank.scoring.estimates import Responses
from itembank.scoring.reliability import (
    binomial_sem,
    fitted_normal,
    model_reliability,
    normal_cells,
    normal_classification,
)

# Figures that need item scores use about so many of them, from candidates who are evenly spread over the sitting.
SAMPLED_RESPONSES = 300_000
# Fewer candidates say too little about their distribution.
FEWEST_CANDIDATES = 30
ABILITY_BIN = 0.2


class Quality(TypedDict):
    # The candidates that these figures use.
    sample: int
    reliability: float | None
    # Whether that is coefficient alpha, and not the figure of the response model.
    is_alpha: bool
    # The conditional SEM in raw points, at some true scores and at the cut score.
    true_scores: list[float]
    sems: list[float]
    sem_at_cut: NotRequired[float]
    consistency: NotRequired[float]
    accuracy: NotRequired[float]
    # Of the candidates' true abilities.
    ability_mean: NotRequired[float]
    ability_sd: NotRequired[float]


class Statistics(TypedDict):
    serial: int
    attempts: int
    absent: int
    # Results that are not final: a score is awaited, or else blanks are unexplained.
    pending: int
    unexplained: int
    # The rest is about the final results.
    final: int
    passed: int
    failed: int
    mean: float | None
    sd: float | None
    # Pairs of a value and its number of candidates. An ability stands for the bin that it begins.
    raw_scores: list[tuple[int, int]]
    raw_cuts: list[tuple[int, int]]
    abilities: list[tuple[float, int]]
    # The assignments whose item scores stand for all.
    sampled: list[int]
    quality: Quality | None


class Sample(NamedTuple):
    size: int
    # With credit given, and without the items that do not count.
    counted: Responses
    # A row for each candidate, filled up with -1.
    forms: Numbers


def current_results(pool: Pool) -> QuerySet[Result]:
    return Result.objects.filter(pool=pool, release_number=CURRENT)


def statistics_of(pool: Pool) -> Statistics | None:
    """None if the pool has no results. They must be up to date."""
    if not (state := PoolResults.objects.filter(pk=pool.pk).first()):
        return None
    if state.statistics.get("serial") != state.serial:
        # A policy that is older than the serial would leave wrong figures under it.
        pool.refresh_from_db(fields=["scoring", "revision"])
        state.statistics = _calculated(PoolScorer(pool), state.serial)
        PoolResults.objects.filter(pk=pool.pk, serial=state.serial).update(statistics=state.statistics)
    return state.statistics if state.statistics["attempts"] else None


def sample_of(scorer: PoolScorer, assignments: list[int]) -> Sample:
    sheets = read_records(scorer, assignments, Cells()).sheets
    forms = np.full((len(sheets), scorer.pool.length), -1)
    forms[np.arange(scorer.pool.length) < sheets.lengths[:, None]] = sheets.items
    return Sample(len(sheets), scorer.counted(PoolMarker(scorer).scores(sheets)), forms)


def _calculated(scorer: PoolScorer, serial: int) -> Statistics:
    policy, rows = scorer.policy, current_results(scorer.pool)
    scores, cuts, kinds = Counter[int](), Counter[int](), Counter[object]()
    groups = rows.values_list("raw", "raw_cut", "passed", "is_final", "flag").annotate(Count("assignment"))
    for raw, cut, passed, is_final, flag, count in groups:
        kinds[passed if is_final else ABSENT if ABSENT in flag else PENDING if PENDING in flag else "unexplained"] += (
            count
        )
        if is_final:
            scores[raw or 0] += count
            cuts.update({} if cut is None else {cut: count})
    final, abilities = scores.total(), []
    mean = sum(raw * count for raw, count in scores.items()) / final if final else None
    squares = sum((raw - (mean or 0)) ** 2 * count for raw, count in scores.items())
    if policy.decide != RAW and policy.pass_mark is not None:
        bins = rows.filter(is_final=True).values_list(Floor((F("theta") - policy.pass_mark) / ABILITY_BIN))
        abilities = [
            (round(policy.pass_mark + ABILITY_BIN * place, 6), n) for place, n in bins.annotate(Count("assignment"))
        ]
    keys = np.sort(np.fromiter(rows.filter(is_final=True).values_list("assignment", flat=True), np.int64))
    sampled = keys[evenly(len(keys), SAMPLED_RESPONSES // scorer.pool.length)].tolist()
    return Statistics(
        serial=serial,
        attempts=kinds.total(),
        absent=kinds[ABSENT],
        pending=kinds[PENDING],
        unexplained=kinds["unexplained"],
        final=final,
        passed=kinds[True],
        failed=kinds[False],
        mean=mean,
        sd=math.sqrt(squares / (final - 1)) if final > 1 else None,
        raw_scores=sorted(scores.items()),
        raw_cuts=sorted(cuts.items()),
        abilities=sorted(abilities),
        sampled=sampled,
        quality=_quality(scorer, sample_of(scorer, sampled), cuts) if final >= FEWEST_CANDIDATES else None,
    )


def _quality(scorer: PoolScorer, sample: Sample, cuts: Counter[int]) -> Quality:
    own = Responses(*(column[~scorer.is_credited[sample.counted.items]] for column in sample.counted))
    reliability = observed_reliability(own)
    quality = Quality(
        sample=sample.size, reliability=reliability, is_alpha=reliability is not None, true_scores=[], sems=[]
    )
    if scorer.is_calibrated:
        _add_from_model(quality, scorer, own, sample.forms)
    elif reliability is not None and 0 < reliability < 1:
        _add_classical(quality, scorer, sample, reliability, cuts.most_common(1)[0][0] if cuts else None)
    return quality


def _add_from_model(quality: Quality, scorer: PoolScorer, own: Responses, forms: Numbers) -> None:
    used, items = np.unique(scorer.places[own.items], return_inverse=True)
    parameters, mark = [scorer.items[place] for place in used.tolist()], scorer.policy.pass_mark
    population = fitted_normal(parameters, own._replace(items=items), scorer.scale, scorer.policy.prior)
    quality["ability_mean"], quality["ability_sd"] = population.mean, population.sd
    thetas, weights = normal_cells(population.mean, population.sd)
    expected, variances = raw_moments(scorer, forms, np.append(thetas, mark or 0))
    quality["true_scores"], quality["sems"] = expected[:-1].round(3).tolist(), np.sqrt(variances[:-1]).round(3).tolist()
    if quality["reliability"] is None:
        quality["reliability"] = model_reliability(expected[:-1], variances[:-1], weights)
    if mark is not None:
        found = forecast(scorer, mark, forms, population)
        quality["consistency"], quality["accuracy"] = found["consistency"], found["accuracy"]
        quality["sem_at_cut"] = math.sqrt(variances[-1])


def _add_classical(quality: Quality, scorer: PoolScorer, sample: Sample, reliability: float, cut: int | None) -> None:
    candidates, items, scores = sample.counted
    raw, top = np.bincount(candidates, scores), float(np.bincount(candidates, scorer.points[items]).mean())
    mean, variance = float(raw.mean()), float(raw.var())
    if top > 1:
        true_scores = np.append(np.arange(math.floor(top) + 1), cut or 0)
        sems = binomial_sem(true_scores, top, mean, variance, reliability)
        quality["true_scores"], quality["sems"] = true_scores[:-1].tolist(), sems[:-1].round(3).tolist()
        if cut is not None:
            quality["sem_at_cut"] = float(sems[-1])
    if cut is not None and variance:
        _rate, quality["consistency"], quality["accuracy"] = normal_classification(
            mean, math.sqrt(variance), reliability, cut
        )
