"""Finds the forms that have left the system, and hold more of a leak's items than chance explains."""

from collections.abc import Iterator
from functools import partial
from typing import TypedDict

import numpy as np
from django.db.models import Count, F, Max, Min, Q

from itembank.analysis.chance import FEWEST_TO_MEASURE, ChanceOverlap
from itembank.models import Form, Pool, ReleasedForm
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.passing import evenly
from itembank.responses.sheets import Numbers
from itembank.storage.connections import read_in_parallel
from itembank.storage.databases import database
from itembank.storage.sql import batches, key_list, select

# A form is named if the chance that any of the forms searched holds so many of the items is at most this.
LARGEST_CHANCE = 0.001
ROUNDS = 4
SAMPLED_FORMS, FORMS_AT_ONCE = 2000, 25_000
# The database picks out about so many forms with the most leaked items, and only those are read.
FORMS_READ = 1000
# Reading a range of forms takes less time than finding one in so many of them.
SCANNED_IF_ONE_IN = 3
SHARED = """
    SELECT form_id FROM itembank_membership WHERE form_id {forms} AND {is_leaked}
    GROUP BY form_id HAVING COUNT(*) >= %s
"""


class Suspect(TypedDict):
    form: int
    shared: int
    # What the other forms hold on average.
    expected: float
    p: float


class Findings(TypedDict):
    """`LeakTrace.findings`."""

    searched: int
    # Items of the leak that are in none of the pool's forms.
    elsewhere: list[str]
    # The fewest of its items that a form must hold to be named. None if no form could hold enough.
    needed: int | None
    suspects: list[Suspect]


class _Stage:
    """Forms that were drawn from the same items. An extension leaves out those that were blocked before it."""

    def __init__(self, scorer: PoolScorer, numbers: range, stimuli: Numbers, is_leaked: Numbers) -> None:
        sample = scorer.forms((numbers.start + evenly(len(numbers), SAMPLED_FORMS)).tolist())
        self.numbers, self.chance = numbers, ChanceOverlap(sample, stimuli)
        self.tail, self.expected = self.chance.tail(is_leaked), float(is_leaked[sample].sum() / len(sample))

    def needed(self, searched: int) -> int:
        return int(np.count_nonzero(self.tail * max(searched, 1) > LARGEST_CHANCE))

    @property
    def worth_reading(self) -> int:
        return int(np.count_nonzero(self.tail > min(0.5, FORMS_READ / len(self.numbers))))


def _spans(pool: Pool) -> list[range]:
    ends = [1]
    for last in sorted({stage["last_form"] for stage in pool.summary.get("stages", ())} | {pool.form_count}):
        if len(ends) > 1 and last + 1 - ends[-1] < FEWEST_TO_MEASURE:
            ends.pop()
        ends.append(last + 1)
    return list(map(range, ends, ends[1:]))


def search_forms(pool: Pool, item_ids: list[int]) -> Findings:
    scorer = PoolScorer(pool)
    is_leaked = np.append(np.isin(scorer.item_ids, item_ids), False)
    codes = np.array(pool.items.order_by("item_id").values_list("stimulus_code", flat=True))
    stimuli = np.where(codes != "", np.unique(codes, return_inverse=True)[1], -1)
    stages = [_Stage(scorer, numbers, stimuli, is_leaked) for numbers in _spans(pool)]
    released = ReleasedForm.objects.filter(reservation__pool=pool).values("form")
    # Also where nobody is said to have seen the form, since that is the default for a form on paper.
    seen = pool.voided_assignments.values("form")
    has_left = Q(times_used__gt=0) | Q(reservation__isnull=False) | Q(pk__in=released) | Q(pk__in=seen)
    parts = [
        partial(
            _holding,
            pool,
            has_left,
            stage.numbers[first : first + FORMS_AT_ONCE],
            item_ids,
            stage.worth_reading,
        )
        for stage in stages
        for first in range(0, len(stage.numbers), FORMS_AT_ONCE)
    ]
    answers = read_in_parallel(parts)
    searched, numbers = sum(count for count, _found in answers), [form for _count, found in answers for form in found]
    needed = stages[0].needed(searched)
    return Findings(
        searched=searched,
        elsewhere=[],
        needed=needed if needed <= min(pool.length, len(item_ids)) else None,
        suspects=list(_named(dict(zip(numbers, scorer.forms(numbers), strict=True)), stages, is_leaked, searched)),
    )


def _holding(pool: Pool, has_left: Q, numbers: range, item_ids: list[int], least: int) -> tuple[int, list[int]]:
    """How many of these forms have left the system, and those that hold at least so many of the items."""
    forms = Form.objects.filter(has_left, pool=pool, number__range=(numbers[0], numbers[-1]))
    # Not the key itself, for whose least value a planner would read the forms of other pools.
    count, low, high = forms.aggregate(n=Count("pk"), low=Min(F("pk") + 0), high=Max(F("pk") + 0)).values()
    if not count or least > min(pool.length, len(item_ids)):
        return count, []
    among = [f"BETWEEN {low:d} AND {high:d}"]
    if count * SCANNED_IF_ONE_IN < high - low:
        among = [f"IN {key_list(batch)}" for batch in batches(forms.values_list("pk", flat=True))]
    is_leaked = database().is_among_sql("item_id", item_ids)
    with database().without_compiling():
        keys = [pk for each in among for (pk,) in select(SHARED.format(forms=each, is_leaked=is_leaked), least)]
    return count, [
        number for batch in batches(keys) for number in forms.filter(pk__in=batch).values_list("number", flat=True)
    ]


def _named(forms: dict[int, Numbers], stages: list[_Stage], is_leaked: Numbers, searched: int) -> Iterator[Suspect]:
    """In rounds. The items of the forms named so far are set aside, which makes the other sources stand out more."""
    stage_of = {number: next(stage for stage in stages if number in stage.numbers) for number in forms}
    unexplained, named = is_leaked.copy(), dict[int, Numbers]()
    for turn in range(ROUNDS):
        tails = {stage: stage.chance.tail(unexplained) if turn else stage.tail for stage in set(stage_of.values())}
        held = {number: int(unexplained[form].sum()) for number, form in forms.items() if number not in named}
        # Each round has half as much of the chance that is allowed as the one before.
        chances = {number: float(tails[stage_of[number]][n]) * searched * 2**turn for number, n in held.items()}
        before = len(named)
        for number in sorted(chances, key=lambda number: (chances[number], -held[number])):
            form, stage = forms[number], stage_of[number]
            if chances[number] <= LARGEST_CHANCE and not _is_explained(form, named, unexplained, stage, searched):
                named[number] = form
                shared = int(is_leaked[form].sum())
                yield Suspect(form=number, shared=shared, expected=round(stage.expected, 2), p=chances[number])
        if len(named) in (before, len(forms)):
            return
        unexplained[np.concatenate(list(named.values()))] = False


def _is_explained(form: Numbers, named: dict[int, Numbers], is_leaked: Numbers, stage: _Stage, searched: int) -> bool:
    """Whether it stands out only because it resembles a more suspect form."""
    is_own = np.zeros_like(is_leaked)
    is_own[form] = is_leaked[form]
    nearest = max(named.values(), key=lambda other: int(is_own[other].sum()), default=form[:0])
    if (rest := is_own.sum() - is_own[nearest].sum()) >= stage.needed(searched):
        return False
    others = is_leaked.copy()
    others[nearest] = False
    return bool(stage.chance.tail(others)[rest] > LARGEST_CHANCE)
