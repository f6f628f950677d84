"""How fair a pool is, from every one of its forms."""

import numpy as np
from numpy.typing import NDArray

from assembly.blueprints.spec import BlueprintSpec
from assembly.engine.problem import Floats, Forms
from assembly.fairness.extremes import extremes
from assembly.fairness.implausible import implausible_among
from assembly.fairness.records import Fairness, Figures, FormAtTheMark, PassMark, Spread
from assembly.fairness.standard import FINE_STEP, SCORE_GAP, STEP, Range, judged_range
from assembly.fairness.words import findings_in, warnings_in
from assembly.snapshot import Snapshot
from itembank.scoring.estimates import LEAST_INFORMATION
from itembank.scoring.tables import Converter, chance_of_reaching

EVERYWHERE = Range(-4, 4).points(STEP / 2)
# Single precision halves the time, and is right to this many decimals.
DECIMALS = 3


def fairness_of(
    spec: BlueprintSpec, snapshot: Snapshot, forms: Forms, uses: NDArray[np.int64], threads: int
) -> Fairness:
    """`uses` counts the forms that hold each item."""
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
        expected += of_items[items]
    chosen = [int(np.abs(expected - expected.mean()).argmin()), int(expected.argmin()), int(expected.argmax())]
    tables = Converter(snapshot.parameters, uses / len(forms), forms.shape[1], scale).tables(forms[chosen])
    common, *own = (table.raw_mark(mark) for table in tables)

    def described(form: int, raw_mark: int) -> FormAtTheMark:
        items = [snapshot.parameters[item] for item in forms[form]]
        return FormAtTheMark(
            form=form + 1,
            expected_score=round(float(expected[form]), DECIMALS),
            raw_mark=raw_mark,
            chance_by_common_mark=round(chance_of_reaching(items, common, mark, scale), 4),
            chance_by_own_mark=round(chance_of_reaching(items, raw_mark, mark, scale), 4),
        )

    hardest, easiest = map(described, chosen[1:], own)
    return PassMark(theta=mark, common_raw_mark=common, hardest=hardest, easiest=easiest)
