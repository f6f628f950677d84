"""How fair a pool is, from every one of its forms."""

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.spec import BlueprintSpec
from assembly.engine.problem import Floats, Forms
from assembly.fairness.extremes import extremes
from assembly.fairness.implausible import implausible_among
from assembly.fairness.standard import FINE_STEP, SCORE_GAP, STEP, Range, judged_range
from assembly.fairness.words import findings_in, warnings_in, without_parameters
from assembly.snapshot import Snapshot
from itembank.pools.fairness_records import Fairness, Figures, FormAtTheMark, PassMark, Remarks, Spread
from itembank.scoring.estimates import LEAST_INFORMATION
from itembank.scoring.tables import Converter, chances_of_reaching

EVERYWHERE = Range(-4, 4).points(STEP / 2)
# Single precision halves the time, and is right to this many decimals.
DECIMALS = 3
# A table costs the square of the length. This many cells take about a second.
TABLE_CELLS, FEWEST_TABLES = 4_000_000, 50


def fairness_of(
    spec: BlueprintSpec, snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64], threads: int
) -> Remarks:
    """`uses` counts the forms that hold each item. With parameters, the answer is a whole `Fairness`."""
    if not snapshot.is_calibrated:
        return without_parameters(len(forms))
    if spec.min_length:
        forms = forms[:, : int((forms >= 0).any(axis=0).sum())]
    abilities, mark = judged_range(spec, snapshot), [] if spec.pass_mark is None else [spec.pass_mark]
    judged = np.union1d(abilities.points(FINE_STEP), mark)
    thetas = np.union1d(judged, EVERYWHERE)

    def envelope(measure: str, at: Floats) -> Floats:
        return np.array(extremes(snapshot.measure(measure, at).astype(np.float32), forms, threads), dtype=np.float64)

    scores, information = envelope("expected_score", thetas), envelope("information", judged)
    gaps = scores[1] - scores[0]
    widest, widest_anywhere = int(np.where(np.isin(thetas, judged), gaps, -1).argmax()), int(gaps.argmax())
    ratios = information[1] / np.maximum(information[0], LEAST_INFORMATION)
    unlike = int(ratios.argmax())
    errors = np.maximum(information[::-1], LEAST_INFORMATION) ** -0.5
    listed = np.flatnonzero(np.isin(judged, [*abilities.points(STEP), *mark])).tolist()
    figures = Figures(
        forms=len(forms),
        range=list(abilities),
        score_gap=round(float(gaps[widest]), DECIMALS),
        expected_score=_spread(thetas, scores, widest),
        score_gap_anywhere=round(float(gaps[widest_anywhere]), DECIMALS),
        expected_score_anywhere=_spread(thetas, scores, widest_anywhere),
        raw_scores_comparable=round(float(gaps[widest]), 2) <= SCORE_GAP,
        information_ratio=round(float(ratios[unlike]), DECIMALS)
        if information[0, unlike] > LEAST_INFORMATION
        else None,
        information=_spread(judged, information, unlike),
        standard_errors=[_spread(judged, errors, place) for place in listed],
        pass_mark=_at_the_mark(mark[0], snapshot, forms, uses) if mark else None,
        implausible_items=implausible_among(snapshot, uses > 0),
    )
    return Fairness(**figures, findings=findings_in(figures), warnings=warnings_in(figures))


def _spread(thetas: Floats, envelope: Floats, place: int) -> Spread:
    least, most = envelope[:, place].round(DECIMALS).tolist()
    return Spread(theta=float(thetas[place]), min=least, max=most)


def _at_the_mark(mark: float, snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64]) -> PassMark:
    """A form is the harder, the less a candidate at the mark can expect to score on it."""
    scale, (of_items,) = snapshot.scale or 0, snapshot.measure("expected_score", [mark])
    expected = np.zeros(len(forms))
    for items in forms.T:
        expected += np.append(of_items, 0)[items]
    average, hardest, easiest = np.abs(expected - expected.mean()).argmin(), expected.argmin(), expected.argmax()
    # Evenly spread from the hardest to the easiest.
    count = min(len(forms), max(FEWEST_TABLES, TABLE_CELLS // forms.shape[1] ** 2))
    sample = np.argsort(expected)[np.linspace(0, len(forms) - 1, count).round().astype(np.intp)]
    chosen = np.union1d(sample, [average, hardest, easiest])
    converter = Converter(snapshot.parameters, uses / len(forms), forms.shape[1], scale)
    own = np.array([table.raw_mark(mark) for table in converter.tables(forms[chosen])])
    common = int(own[chosen == average][0])
    by_own, by_common = (
        chances_of_reaching(snapshot.parameters, forms[chosen], marks, mark, scale).round(4) for marks in (own, common)
    )

    def described(form: np.intp) -> FormAtTheMark:
        place = np.searchsorted(chosen, form)
        return FormAtTheMark(
            form=int(form) + 1,
            expected_score=round(float(expected[form]), DECIMALS),
            raw_mark=int(own[place]),
            chance_by_common_mark=float(by_common[place]),
            chance_by_own_mark=float(by_own[place]),
        )

    return PassMark(
        theta=mark,
        common_raw_mark=common,
        hardest=described(hardest),
        easiest=described(easiest),
        chances_by_own_marks=[float(by_own.min()), float(by_own.max())],
        forms_with_own_marks=len(chosen),
    )
