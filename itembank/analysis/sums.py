"""The sums that item statistics are made of. They are taken a block at a time, so any sitting fits in memory."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from itembank.analysis.abilities import Abilities
from itembank.analysis.sitting import Sitting
from itembank.irt import Floats
from itembank.pools.delivery.passing import evenly
from itembank.responses.sheets import Numbers

# Candidates are divided into so many groups of equal size, by ability.
GROUPS = 5
SAMPLED_CANDIDATES = 5000


class Sums:
    """By the name of what is summed: an array with a row for each key, and a column for each part of the sitting."""

    def __init__(self, keys: int, parts: int = 1) -> None:
        self._shape = (keys, parts)
        self._sums: dict[str, Floats] = {}

    def add(self, keys: Numbers, part: Numbers | int = 0, **values: Floats) -> None:
        """It also counts the entries, as `n`."""
        cells, size = (keys.astype(np.intp) * self._shape[1] + part).ravel(), self._shape[0] * self._shape[1]
        for name, each in {"n": None, **values}.items():
            found = np.bincount(cells, None if each is None else each.ravel(), size).reshape(self._shape)
            self._sums[name] = np.add(self._sums.get(name, 0), found, dtype=np.float64)

    def parts(self, name: str) -> Floats:
        """NaN for what was never added."""
        return self._sums[name] if name in self._sums else np.full(self._shape, np.nan)

    def __getitem__(self, name: str) -> Floats:
        return self.parts(name).sum(axis=1)

    def mean(self, name: str) -> Floats:
        return ratio(self[name], self["n"])


def ratio(above: Floats, below: Floats) -> Floats:
    """NaN where there is nothing to divide by."""
    return np.asarray(above / np.where(below > 1e-9, below, np.nan))


@dataclass(frozen=True)
class SittingSums:
    """The rest score is the total on the other items that count, each from its mean, so forms may differ."""

    sitting: Sitting
    # By item and period, by item and group, and by answer and group.
    items: Sums
    groups: Sums
    answers: Sums
    # By item, and by period and group together.
    mixes: Sums

    def from_abilities(self, first: int) -> Floats:
        """For each item, the score that it gains from that period on only because other groups then answer it.

        An item whose curve has the wrong slope fits each group differently, at any time.
        """
        counts = self.mixes.parts("n").reshape(-1, self.sitting.periods, GROUPS)[:, first:].sum(axis=1)
        residuals = ratio(self.groups.parts("score") - self.groups.parts("expected"), self.groups.parts("n"))
        overall = self.items.mean("score") - self.items.mean("expected")
        return (counts * np.nan_to_num(residuals - overall[:, None])).sum(axis=1)

    @cached_property
    def item_of_answer(self) -> Numbers:
        return np.array([answer.item for answer in self.sitting.known_answers])

    @cached_property
    def rest_variance(self) -> Floats:
        return self.items.mean("rest_rest") - self.items.mean("rest") ** 2

    def _correlation(self, name: str) -> Floats:
        mean = self.items.mean
        spread = np.sqrt(np.maximum((mean("score_score") - mean("score") ** 2) * self.rest_variance, 0))
        return ratio(mean(f"{name}_rest") - mean(name) * mean("rest"), spread)

    @cached_property
    def item_rest(self) -> Floats:
        return self._correlation("score")

    @cached_property
    def expected_item_rest(self) -> Floats:
        return self._correlation("expected")

    def over_answers(self, values: Numbers) -> Floats:
        """For each answer, the sum over all the answers to its item."""
        return np.bincount(self.item_of_answer, values)[self.item_of_answer].astype(np.float64)

    @cached_property
    def answer_rest(self) -> Floats:
        """The correlation between giving each answer and the rest score."""
        answers, n = self.answers, self.over_answers(self.answers["n"])
        share, rest = ratio(answers["n"], n), ratio(self.over_answers(answers["rest"]), n)
        variance = ratio(self.over_answers(answers["rest_rest"]), n) - rest**2
        return ratio(ratio(answers["rest"], n) - share * rest, np.sqrt(np.maximum(share * (1 - share) * variance, 0)))


def sums_of(sitting: Sitting, counts: Numbers, abilities: Abilities | None) -> SittingSums:
    """`counts` says for each item whether it is part of the rest score."""
    size, totals = sitting.nothing + 1, Sums(sitting.nothing + 1)
    for block in sitting.blocks():
        totals.add(sitting.items[block.rows], score=sitting.scores[block.rows])
    means = np.nan_to_num(totals.mean("score"))
    answers, mixes = Sums(len(sitting.known_answers), GROUPS), Sums(size, sitting.periods * GROUPS)
    found = SittingSums(sitting, Sums(size, sitting.periods), Sums(size, GROUPS), answers, mixes)

    def rest_of(rows: slice | Numbers) -> Floats:
        deviations = (sitting.scores[rows] - means[sitting.items[rows]]) * counts[sitting.items[rows]]
        return deviations.sum(axis=1, keepdims=True) - deviations

    sample = evenly(len(sitting), SAMPLED_CANDIDATES)
    measures = abilities.estimates(sample) if abilities else rest_of(sample)
    edges = np.quantile(measures, np.arange(1, GROUPS) / GROUPS)
    for block in sitting.blocks():
        items, score = sitting.items[block.rows], sitting.scores[block.rows].astype(np.float64)
        rest = rest_of(block.rows)
        of_rest, ability, by_group, by_answer = {"rest": rest, "rest_rest": rest**2}, rest, {}, {}
        by_period = {"score_score": score**2, "score_rest": score * rest}
        if abilities:
            expected, variance, ability = abilities.predictions(block)
            by_group = {"expected": expected, "ability": ability}
            by_period |= {"expected": expected, "expected_rest": expected * rest, "variance": variance}
            by_period |= {"variance_rest": variance * rest, "variance_rest_rest": variance * of_rest["rest_rest"]}
            chance = np.clip(expected, 0.01, 0.99)
            by_answer = {"log_odds": np.log(chance / (1 - chance)), "log_wrong": np.log(1 - chance)}
        found.items.add(items, block.period, score=score, **of_rest, **by_period)
        group = sum((ability > edge).astype(np.uint8) for edge in edges)
        found.groups.add(items, group, score=score, **by_group)
        found.mixes.add(items, block.period * GROUPS + group)
        found.answers.add(sitting.answers[block.rows], group, score=score, **of_rest, **by_answer)
    return found
