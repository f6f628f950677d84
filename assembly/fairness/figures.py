"""How fair a pool is, from every one of its forms."""

from typing import cast

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.domains import Domain, judged_domains
from assembly.blueprints.parts import scales_of
from assembly.blueprints.spec import BlueprintSpec
from assembly.blueprints.standard import first_policy
from assembly.engine.problem import Floats, Forms
from assembly.fairness.extremes import extremes
from assembly.fairness.implausible import implausible_among
from assembly.fairness.standard import FINE_STEP, SCORE_GAP, STEP, Range, judged_ranges
from assembly.fairness.uncertainty import uncertainty_of
from assembly.fairness.words import findings_in, warnings_in, without_parameters
from assembly.snapshot import Snapshot
from itembank.pools.delivery.leaks import leak_figures
from itembank.pools.delivery.passing import at_the_mark
from itembank.pools.delivery.scoring import Scorer
from itembank.pools.fairness_records import (
    DomainFigures,
    Fairness,
    Figures,
    PassMark,
    Remarks,
    ScaleFairness,
    Spread,
    by_scale,
)
from itembank.pools.policy import Policy
from itembank.pools.records import LeakFigures
from itembank.scoring.estimates import LEAST_INFORMATION

EVERYWHERE = Range(-4, 4).points(STEP / 2)
DECIMALS = 3


def fairness_of(
    spec: BlueprintSpec,
    snapshot: Snapshot,
    forms: Forms,
    uses: NDArray[np.int64],
    threads: int,
    policy: Policy | None = None,
) -> Remarks:
    """`uses` counts the forms that hold each item. With parameters, the answer is a whole `Fairness`.

    The default policy is that of a new pool.
    """
    if not snapshot.is_calibrated:
        return without_parameters(len(forms))
    policy = policy or first_policy(spec)
    if spec.has_own_scales:
        found = []
        for part in scales_of(spec, snapshot):
            own = part.forms(forms, len(snapshot)), uses[part.items], threads, policy.of_scale(part.name)
            found.append(cast(ScaleFairness, {"name": part.name, **fairness_of(part.spec, part.snapshot, *own)}))
        return by_scale(found)
    if spec.min_length:
        forms = forms[:, : int((forms >= 0).any(axis=0).sum())]
    ranges, mark = judged_ranges(spec, snapshot), [] if spec.pass_mark is None else [spec.pass_mark]
    measured, judged = (np.union1d(abilities.points(FINE_STEP), mark) for abilities in ranges)
    thetas = np.union1d(judged, EVERYWHERE)
    curves, is_judged = snapshot.measure("expected_score", thetas), np.isin(thetas, judged)
    scores, information = (
        extremes(each, forms, threads) for each in (curves, snapshot.measure("information", measured))
    )
    gaps = scores[1] - scores[0]
    widest, widest_anywhere = int(np.where(is_judged, gaps, -1).argmax()), int(gaps.argmax())
    ratios = information[1] / np.maximum(information[0], LEAST_INFORMATION)
    unlike = int(ratios.argmax())
    errors = np.maximum(information[::-1], LEAST_INFORMATION) ** -0.5
    listed = np.flatnonzero(np.isin(measured, [*ranges.information.points(STEP), *mark])).tolist()
    figures = Figures(
        forms=len(forms),
        range=list(ranges.expected_score),
        score_gap=round(float(gaps[widest]), DECIMALS),
        expected_score=_spread(thetas, scores, widest),
        score_gap_anywhere=round(float(gaps[widest_anywhere]), DECIMALS),
        expected_score_anywhere=_spread(thetas, scores, widest_anywhere),
        raw_scores_comparable=_is_comparable(gaps[widest]),
        information_ratio=round(float(ratios[unlike]), DECIMALS)
        if information[0, unlike] > LEAST_INFORMATION
        else None,
        information=_spread(measured, information, unlike),
        standard_errors=[_spread(measured, errors, place) for place in listed],
        pass_mark=_at_the_mark(policy, snapshot, forms, uses),
        implausible_items=implausible_among(snapshot, uses > 0),
        uncertainty=uncertainty_of(
            snapshot, forms, uses, ranges.expected_score, float(gaps[widest]), float(thetas[widest])
        ),
    )
    if not spec.has_narrow_verdict:
        figures["information_range"] = list(ranges.information)
        figures["domains"] = [
            _of_domain(domain, judged, extremes(curves[is_judged] * domain.members(spec, snapshot), forms, threads))
            for domain in judged_domains(spec)
        ]
    return Fairness(**figures, findings=findings_in(figures), warnings=warnings_in(figures))


def _is_comparable(gap: float) -> bool:
    return round(float(gap), 2) <= SCORE_GAP


def _of_domain(domain: Domain, thetas: Floats, scores: Floats) -> DomainFigures:
    widest = int((gaps := scores[1] - scores[0]).argmax())
    return DomainFigures(
        name=domain.name,
        where=domain.where,
        section=domain.section,
        score_gap=round(float(gaps[widest]), DECIMALS),
        expected_score=_spread(thetas, scores, widest),
        raw_scores_comparable=_is_comparable(gaps[widest]),
    )


def _spread(thetas: Floats, envelope: Floats, place: int) -> Spread:
    least, most = envelope[:, place].round(DECIMALS).tolist()
    return Spread(theta=float(thetas[place]), min=least, max=most)


def _at_the_mark(policy: Policy, snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64]) -> PassMark | None:
    if policy.pass_mark is None:
        return None
    return at_the_mark(_scorer(policy, snapshot, forms, uses), policy.pass_mark, forms, np.arange(1, len(forms) + 1))


def leaks_of(
    spec: BlueprintSpec, snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64], policy: Policy | None
) -> LeakFigures:
    policy, item_ids = policy or first_policy(spec), [item.item_id for item in snapshot.items]
    if snapshot.is_calibrated and not spec.has_own_scales:
        scorer = _scorer(policy, snapshot, forms, uses)
    else:
        scorer = Scorer("", item_ids, [], None, policy, tops=[1] * len(item_ids))
    return leak_figures(scorer, forms, uses, len(forms))


def _scorer(policy: Policy, snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64]) -> Scorer:
    item_ids, shares = [item.item_id for item in snapshot.items], uses / len(forms)
    return Scorer("", item_ids, snapshot.parameters, snapshot.scale, policy, shares=shares, length=forms.shape[1])
