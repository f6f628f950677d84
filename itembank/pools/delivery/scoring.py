"""Results and conversion tables, from item scores and a scoring policy. Every pass and every fail is decided here."""

import copy
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import orjson
from django.utils.translation import gettext as _
from numpy.typing import ArrayLike, NDArray

from itembank import irt
from itembank.errors import UserError
from itembank.irt import Floats
from itembank.pools.cut_scores import check_cut_score
from itembank.pools.policy import CREDIT, DROP, EARLIER, RAW, Policy
from itembank.pools.records import MeanForm
from itembank.pools.sections import Section, SectionScale, section_scales
from itembank.scoring.curves import Integers
from itembank.scoring.estimates import LIMIT, PERFECT, ZERO, Responses, estimate
from itembank.scoring.raw_scores import ExpectedScores, rounded_up, totals
from itembank.scoring.tables import DECIMALS, Converter, Table

# In place of a score: the item was not presented; nobody has said why it is blank; its marker's score is yet to come.
NOT_PRESENTED, UNEXPLAINED, AWAITED = -1, -2, -3
INCOMPLETE, PENDING, UNCALIBRATED, ABSENT = "incomplete", "pending", "uncalibrated", "absent"
FLAGS = (PERFECT, ZERO, LIMIT, UNCALIBRATED, INCOMPLETE, PENDING, ABSENT)
# The flags of each sum of their bits.
FLAG_SETS = [tuple(flag for bit, flag in enumerate(FLAGS) if bits >> bit & 1) for bits in range(2 ** len(FLAGS))]
# The top score of an item whose points only its markers know.
LARGEST_SCORE = 10_000
MEAN_FORM_POINTS = 601


class Result(NamedTuple):
    # None for a candidate with no score at all.
    raw: int | None
    # None also where items have no parameters.
    theta: float | None
    se: float | None
    scaled: float | None
    # None without a cut score, and until the result is final.
    passed: bool | None
    flags: tuple[str, ...]
    # For the items that counted, if the raw score decides.
    raw_cut: int | None
    # No blank is unexplained, no score is awaited, and the decision does not wait for a section that was not taken.
    is_final: bool
    # In a pool with sections: JSON for `itembank.responses.section_scores`.
    sections: str | None = None


class FormTable(NamedTuple):
    table: Table
    # None unless raw scores pass or fail. It is above the top score where no score passes.
    raw_cut: int | None
    # For each raw score, where that settles the scale score.
    scaled: Floats | None


class NotCalibrated(UserError):
    def __init__(self, pool_name: str) -> None:
        message = _(
            'The pool "%s" was built from items without parameters, so it has no conversion tables or abilities, and '
            "its cut score can only be a raw score. Once they are calibrated, score the responses against the bank."
        )
        super().__init__(message % pool_name)


class SeveralScales(UserError):
    def __init__(self, pool_name: str) -> None:
        message = _('The sections of the pool "%s" are on different scales, so each has its own cut score.')
        super().__init__(message % pool_name)


class Scorer:
    """An item's number is its place in `item_ids`. Arrays by item have one more place, for the -1 of a short form.

    Args:
        name: Of the pool or bank.
        item_ids: Primary keys.
        items: The parameters of the scored items that have them, in the same order.
        scale: The constant D.
        policy: How to score.
        tops: Each item's top score, if some have no parameters.
        is_scored: False for a pretest item. By default all are scored.
        shares: For tables: the share of each scored item in the mean form.
        length: The scored items in the longest form.
        sections: Those of a pool that has any.
        section_of: The place of each item's section among them.
        equated_to: By scale, what tables equate to in place of the mean form.
    """

    def __init__(
        self,
        name: str,
        item_ids: Sequence[int],
        items: Sequence[irt.Parameters],
        scale: float | None,
        policy: Policy,
        *,
        tops: Sequence[int] | None = None,
        is_scored: Sequence[bool] | None = None,
        shares: ArrayLike = (),
        length: int = 0,
        sections: Sequence[Section] = (),
        section_of: Sequence[int] = (),
        equated_to: Mapping[str, MeanForm] | None = None,
    ) -> None:
        self.name, self.item_ids, self.items, self.scale, self.policy = name, item_ids, items, scale or 0, policy
        self.tops = np.array([*([item.max_score for item in items] if tops is None else tops), 0])
        self.is_scored = np.array([*([True] * len(item_ids) if is_scored is None else is_scored), False])
        self.sections, self.section_of = sections, np.array([*section_of, -1])
        self._scales, self._equated_to, self._scale_name = section_scales([*sections]), equated_to or {}, ""
        self.has_parameters = len(items) == self.is_scored.sum() and scale is not None
        # Whether it measures one ability.
        self.is_calibrated = self.has_parameters and not self._scales
        self.is_on_scale = np.append(np.ones(len(item_ids), dtype=bool), False)
        self.is_dropped, self.is_credited = (
            np.isin([*item_ids, 0], list(policy.items(action))) for action in (DROP, CREDIT)
        )
        self.counts = self.is_scored & ~self.is_dropped
        # NaN where they are not known.
        self.points = np.where(self.tops < LARGEST_SCORE, self.tops, np.nan)
        # Each item's place in `items`, or -1.
        self.places = np.where(self.is_scored, np.cumsum(self.is_scored) - 1, -1)
        self._shares, self.length = shares, length

    @cached_property
    def by_scale(self) -> dict[str, Self]:
        """A scorer for each ability scale. That is this one, without a name, unless a section has its own scale."""
        return {scale.name: self._of_scale(scale) for scale in self._scales} or {"": self}

    def _of_scale(self, scale: SectionScale) -> Self:
        part = copy.copy(self)
        part.sections, part._scales, part._scale_name, part.is_calibrated = (), [], scale.name, self.has_parameters
        part.policy, part.length = self.policy.of_scale(scale.name), scale.length
        part.is_on_scale = np.isin(self.section_of, scale.sections)
        part.counts, part.is_credited = self.counts & part.is_on_scale, self.is_credited & part.is_on_scale
        part._shares = np.asarray(self._shares) * part.is_on_scale[self.is_scored]
        return part

    def refuse_without_one_scale(self) -> None:
        if not self.is_calibrated:
            raise (SeveralScales if self._scales else NotCalibrated)(self.name)

    def counted(self, responses: Responses) -> Responses:
        """The entries that count toward a result, with credit given to those who had the item."""
        candidates, items, scores = responses
        if self.is_credited.any():
            credit = np.where(self.is_credited, self.points, 0).astype(np.int32)[items]
            scores = np.where(self.is_credited[items] & (scores != NOT_PRESENTED), credit, scores)
        kept = self.counts[items] & (scores >= 0)
        return (
            Responses(candidates, items, scores)
            if kept.all()
            else Responses(candidates[kept], items[kept], scores[kept])
        )

    def results(self, responses: Responses, count: int) -> list[Result]:
        """For `count` candidates. `responses` has an entry for each item of their forms, with or without a score."""
        results = self._of_whole_form(responses, count)
        return self._with_sections(results, responses) if self.sections else results

    def _with_sections(self, results: list[Result], responses: Responses) -> list[Result]:
        """Passing takes every cut score. A scale that has no result yet leaves the decision open."""
        count, (candidates, items, scores) = len(results), self.counted(responses)
        cells, size = candidates * len(self.sections) + self.section_of[items], count * len(self.sections)
        sums = np.column_stack([totals(cells, scores, size), totals(cells, self.points[items], size)])
        of_sections = _or_none(np.nan_to_num(sums).astype(np.intp), ~np.isnan(sums))
        parts = [self.by_scale[scale.name] for scale in self._scales]
        of_scales, found = [part.results(responses, count) for part in parts], []
        deciding = [own for own, part in zip(of_scales, parts, strict=True) if part.policy.has_cut]
        for place, result in enumerate(results):
            if result.raw is not None:
                own = of_sections[place * len(self.sections) : (place + 1) * len(self.sections)]
                text = orjson.dumps([own, [(*each[place][:5], each[place].raw_cut) for each in of_scales]]).decode()
                passed, is_final = result.passed, result.is_final
                if deciding and is_final:
                    decisions = {each[place].passed for each in deciding}
                    passed = False if False in decisions else None if None in decisions else True
                    is_final = passed is not None
                result = Result(*result[:4], passed, *result[5:7], is_final, text)
            found.append(result)
        return found

    def _of_whole_form(self, responses: Responses, count: int) -> list[Result]:
        policy, (candidates, items, scores) = self.policy, responses
        if policy.pass_mark is not None:
            self.refuse_without_one_scale()

        def anywhere(entries: NDArray[np.bool_]) -> NDArray[np.bool_]:
            return np.bincount(candidates[entries], minlength=count) > 0

        is_own = (self.counts & ~self.is_credited)[items]
        is_present = anywhere(is_own & (scores >= 0))
        skipped, unexplained = (anywhere(self.counts[items] & (scores == gap)) for gap in (NOT_PRESENTED, UNEXPLAINED))
        # Someone who left every other item blank has no open response to be marked either.
        awaited = anywhere(is_own & (scores == AWAITED)) & (is_present | ~(skipped | unexplained))
        is_final = is_present & ~unexplained & ~awaited
        given = self.counted(
            responses if is_present.all() else Responses(*(part[is_present[candidates]] for part in responses))
        )
        raw = np.bincount(given.candidates, given.scores, count).astype(np.intp)
        theta, se, extreme = self._estimates(given, is_present)
        cuts = self._raw_cuts(given, responses, count) if policy.decide == RAW else np.full(count, np.nan)
        if policy.decide == RAW:
            is_decided, passed = is_final & ~np.isnan(cuts), raw >= cuts
        else:
            is_decided, passed = is_final & (policy.pass_mark is not None), reported(theta) >= (policy.pass_mark or 0)
        marked = [
            (extreme == PERFECT) & is_final,
            (extreme == ZERO) & is_final,
            extreme == LIMIT,
            is_present & (not self.has_parameters),
            is_present & (skipped | unexplained),
            awaited,
            ~is_present & ~awaited,
        ]
        flags = sum(mask.astype(np.intp) << bit for bit, mask in enumerate(marked))
        return list(
            map(
                Result,
                _or_none(raw, is_present),
                *(_figures(each) for each in (theta, se, self._scaled(given, raw, theta, passed, is_final))),
                _or_none(passed, is_decided),
                [FLAG_SETS[bits] for bits in np.ravel(flags).tolist()],
                _or_none(np.nan_to_num(cuts).astype(np.intp), is_decided & (policy.decide == RAW)),
                is_final.tolist(),
            )
        )

    def passes(self, responses: Responses, count: int) -> NDArray[np.bool_]:
        """For simulated candidates, who have a score on every item. It estimates abilities only if those decide."""
        if self.policy.decide != RAW:
            return np.array([bool(result.passed) for result in self.results(responses, count)])
        given = self.counted(responses)
        return totals(given.candidates, given.scores, count) >= self._raw_cuts(given, responses, count)

    def _estimates(self, given: Responses, is_present: NDArray[np.bool_]) -> tuple[Floats, Floats, NDArray[np.str_]]:
        policy, (theta, se), flag = (
            self.policy,
            np.full((2, len(is_present)), np.nan),
            np.full(len(is_present), "", "U9"),
        )
        if self.is_calibrated:
            unit = policy.transform or policy.scale
            check_cut_score(policy.pass_mark, self.items, *((unit.slope, unit.intercept) if unit else ()))
            present = Responses((np.cumsum(is_present) - 1)[given.candidates], self.places[given.items], given.scores)
            found = estimate(
                self.items, present, scale=self.scale, method=policy.method, prior=policy.prior, length=self.length
            )
            theta[is_present], se[is_present], flag[is_present] = found.theta, found.se, found.flag
        return theta, se, flag

    def _raw_cuts(self, given: Responses, whole: Responses, count: int) -> Floats:
        """NaN where there is none. A fixed raw cut shrinks with the points that count."""
        if self.policy.pass_mark is not None:
            return rounded_up(totals(given.candidates, self.expected_at(self.policy.pass_mark)[given.items], count))
        if self.policy.raw_cut is None:
            return np.full(count, np.nan)
        is_scored = self.is_scored[whole.items]
        is_whole = np.bincount(given.candidates, minlength=count) == np.bincount(whole.candidates, is_scored, count)
        points = np.bincount(given.candidates, self.points[given.items], count)
        in_all = np.bincount(whole.candidates, np.where(is_scored, self.points[whole.items], 0), count)
        return np.where(is_whole, self.policy.raw_cut, rounded_up(self.policy.raw_cut * points / np.maximum(in_all, 1)))

    def _scaled(
        self, given: Responses, raw: Integers, theta: Floats, passed: NDArray[np.bool_], is_final: NDArray[np.bool_]
    ) -> Floats:
        policy = self.policy
        if policy.transform:
            return policy.transform.slope * theta + policy.transform.intercept
        if not (policy.scale and self.is_calibrated):
            return theta
        # Where the raw score decides, it gives the scale score too, so that no fail is reported above a pass.
        if policy.decide == RAW:
            theta = self._expected.abilities(given.candidates, self.places[given.items], raw)
        return np.where(is_final, policy.scale.scores(theta, policy.pass_mark, passed), np.nan)

    def expected_at(self, theta: float) -> Floats:
        """Each item's expected score. It is 0 for one that does not count."""
        return np.append(irt.expected_score(self.items, theta, scale=self.scale)[0], 0)[self.places] * self.counts

    def counting(self, forms: Integers, counts: NDArray[np.bool_] | None = None) -> Integers:
        """The forms' items that count, as places in `items`, with -1 at the end for the others."""
        places = np.where(self.counts if counts is None else counts, self.places, -1)[forms]
        return np.take_along_axis(places, np.argsort(places < 0, kind="stable"), 1)

    def raw_cuts(self, forms: Integers) -> list[int | None]:
        """The raw cut score that is printed for each form."""
        if self.policy.decide == EARLIER and self.policy.pass_mark is not None:
            return [table.raw_cut for table in self.tables(forms)]
        return self._cuts_by_rule(forms)

    def _cuts_by_rule(self, forms: Integers) -> list[int | None]:
        if self.policy.decide != RAW:
            return [None] * len(forms)
        whole = entries_of(forms, np.zeros_like(forms))
        cuts = self._raw_cuts(self.counted(whole), whole, len(forms))
        return _or_none(np.nan_to_num(cuts).astype(np.intp), ~np.isnan(cuts))

    def tables(self, forms: Integers) -> list[FormTable]:
        self.refuse_without_one_scale()
        policy, counting = self.policy, self.counting(forms)
        tables, cuts = self._converter.tables(counting), self._cuts_by_rule(forms)
        if policy.decide == EARLIER and policy.pass_mark is not None:
            cuts = [table.raw_mark(policy.pass_mark) for table in tables]
        return [
            FormTable(table, cut, self._scale_of(form[form >= 0], len(table.theta), cut))
            for table, cut, form in zip(tables, cuts, counting, strict=True)
        ]

    def _scale_of(self, places: Integers, rows: int, cut: int | None) -> Floats | None:
        if not self.policy.scale or self.policy.decide != RAW:
            return None
        raw = np.arange(rows)
        abilities = self._expected.abilities(np.repeat(raw, len(places)), np.tile(places, rows), raw)
        return self.policy.scale.scores(abilities, self.policy.pass_mark, raw >= (cut or 0))

    @cached_property
    def _expected(self) -> ExpectedScores:
        return ExpectedScores(self.items, self.scale)

    @cached_property
    def _converter(self) -> Converter:
        prior = self.policy.prior if self.policy.method in ("eap", "map") else None
        form = self._equated_to.get(self._scale_name)
        target = form and (
            np.linspace(form["range"][0], form["range"][1], len(form["scores"])),
            form["scores"],
            form["top"],
        )
        return Converter(self.items, self._shares, self.length, self.scale, prior, target or None)

    def mean_curve(self, measure: str, thetas: ArrayLike) -> Floats:
        """The mean form's "information" or "expected_score"."""
        curve = {"information": irt.information, "expected_score": irt.expected_score}[measure]
        return curve(self.items, thetas, scale=self.scale) @ np.asarray(self._shares)

    @property
    def mean_length(self) -> float:
        return float(np.sum(self._shares))

    def mean_form(self) -> MeanForm:
        low, high = self._expected.thetas[[0, -1]].tolist()
        scores = self.mean_curve("expected_score", np.linspace(low, high, MEAN_FORM_POINTS)).round(DECIMALS + 1)
        return MeanForm(range=[low, high], scores=scores.tolist(), top=float(self.tops[self.is_scored] @ self._shares))


def entries_of(forms: Integers, scores: Integers) -> Responses:
    """From a row for each candidate, in which item -1 fills up a short form."""
    is_held = forms >= 0
    return Responses(np.repeat(np.arange(len(forms)), is_held.sum(axis=1)), forms[is_held], scores[is_held])


def reported(values: ArrayLike) -> Floats:
    # Adding 0.0 turns -0.0 into 0.0.
    return np.round(np.asarray(values), DECIMALS) + 0.0


def _figures(values: Floats) -> list[Any]:
    return _or_none(reported(values), ~np.isnan(values))


def _or_none(values: NDArray[Any], is_known: NDArray[np.bool_]) -> list[Any]:
    return values.tolist() if is_known.all() else np.where(is_known, values.astype(object), np.array(None)).tolist()
