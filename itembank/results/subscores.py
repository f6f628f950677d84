"""Scores on the items that share a value of an attribute, and whether those can be compared."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from itembank.conditions.spelling import shown
from itembank.conditions.table import sort_key
from itembank.errors import UserError
from itembank.importing.cells import listed
from itembank.irt import Floats
from itembank.models import Pool
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.fairness_records import SCORE_GAP
from itembank.responses.sheets import Numbers
from itembank.scoring.estimates import Responses
from itembank.scoring.raw_scores import totals
from itembank.scoring.reliability import alpha

MOST_VALUES = 200
# A subscore with fewer points, or a lower reliability, says little about one candidate.
FEWEST_POINTS, LEAST_RELIABILITY = 10, 0.7
# With fewer responses to an item on average, its mean takes up the differences between the candidates.
FEWEST_RESPONSES = 10


class Subscore(NamedTuple):
    value: str
    # Among the forms that were taken. NaN where the top scores are not known.
    fewest_points: float
    most_points: float
    mean: float
    share: float
    reliability: float | None
    # Between the easiest and the hardest of those forms, for an average candidate.
    gap: float

    @property
    def is_short(self) -> bool:
        return self.fewest_points < FEWEST_POINTS or (
            self.reliability is not None and self.reliability < LEAST_RELIABILITY
        )

    @property
    def differs(self) -> bool:
        return self.most_points > self.fewest_points or round(self.gap, 2) > SCORE_GAP


def attribute_values(pool: Pool) -> dict[str, dict[str, list[int]]]:
    """By attribute and value, the primary keys of the scored items in the pool's forms that have it."""
    found: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for pk, attributes in pool.scored_items.filter(form_count__gt=0).values_list("item", "attributes"):
        for name, values in attributes.items():
            for value in values:
                found[name][value].append(pk)
    return dict(sorted(found.items()))


def items_by_value(scorer: PoolScorer, attribute: str, known: dict[str, dict[str, list[int]]]) -> dict[str, Numbers]:
    """For each value, whether each item has it. `known` is from `attribute_values`."""
    if attribute not in known:
        message = _("The pool's items have no attribute %(name)s. They have these: %(known)s.")
        raise UserError(message % {"name": shown(attribute), "known": listed(known) or _("none")})
    if len(values := known[attribute]) > MOST_VALUES:
        message = _("The attribute %(name)s has %(count)d values. Subscores need one with at most %(most)d.")
        raise UserError(message % {"name": shown(attribute), "count": len(values), "most": MOST_VALUES})
    return {value: np.isin(scorer.item_ids, values[value]) for value in sorted(values, key=sort_key)}


def items_by_section(scorer: PoolScorer) -> dict[str, Numbers]:
    return {section.name: scorer.section_of[:-1] == place for place, section in enumerate(scorer.sections)}


def subtotals(scorer: PoolScorer, counted: Responses, has_value: Numbers, count: int) -> tuple[Floats, Floats]:
    """Each candidate's raw subscore, and its top score."""
    candidates, items, scores = _part(counted, has_value)
    return totals(candidates, scores, count), totals(candidates, scorer.points[items], count)


def observed_reliability(responses: Responses) -> float | None:
    items = int(np.count_nonzero(np.bincount(responses.items)))
    return alpha(responses) if len(responses.items) >= FEWEST_RESPONSES * max(items, 1) else None


def subscores(
    scorer: PoolScorer, counted: Responses, forms: Numbers, by_value: dict[str, Numbers], ability: float | None
) -> Iterator[Subscore]:
    """Without parameters there is no `ability`, and the items' mean scores stand in for their expected scores."""
    size = len(scorer.tops)
    if ability is None:
        expected = np.bincount(counted.items, counted.scores, size) / np.maximum(
            np.bincount(counted.items, None, size), 1
        )
    else:
        expected = np.where(scorer.is_credited, scorer.tops, scorer.expected_at(ability))
    for value, has_value in by_value.items():
        part = _part(counted, has_value)
        raw, possible = subtotals(scorer, part, has_value, len(forms))
        share = float(raw.sum() / possible.sum()) if possible.sum() else np.nan
        # Of the whole forms, also where an item was not presented.
        is_in = np.append(has_value, False) & scorer.counts
        points, means = (np.where(is_in, figures, 0)[forms].sum(axis=1) for figures in (scorer.points, expected))
        gap = float(np.ptp(means))
        reliability = observed_reliability(_part(part, ~scorer.is_credited))
        yield Subscore(value, float(points.min()), float(points.max()), float(raw.mean()), share, reliability, gap)


def _part(responses: Responses, is_wanted: Numbers) -> Responses:
    entries = np.flatnonzero(is_wanted.take(responses.items))
    return Responses(*(column.take(entries) for column in responses))
