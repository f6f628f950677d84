"""A pool's item statistics. They are stored, and calculated again when the responses or the keys have changed."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NotRequired, TypedDict

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone

from itembank.analysis.flags import FEWEST_ANSWERS
from itembank.analysis.screening import Screening, screen
from itembank.analysis.sitting import read_sitting
from itembank.analysis.sums import ratio
from itembank.exporting.cells import csv_cell
from itembank.irt import Floats
from itembank.kinds import letter
from itembank.models import ItemStatistics, Pool, PoolResults, ResponseRecord
from itembank.pools.delivery.conversion import PoolScorer
from itembank.responses.sheets import OMITTED
from itembank.results.rescoring import basis_of
from itembank.storage.locks import lock_results, locking

COLUMNS = ("item", "n", "mean", "expected", "item_rest", "flags")
MOST_SHORT_ANSWERS, LONGEST_SHORT_ANSWER = 8, 100
# With fewer responses, a table by ability would show what single candidates answered.
FEWEST_FOR_DETAILS = 20
ROWS_IN_A_STATEMENT = 100


class Group(TypedDict):
    """A fifth of the candidates, from the least able. The figures are means."""

    n: int
    score: float | None
    expected: float | None
    ability: float | None


class Option(TypedDict):
    # A letter or a short answer. It is empty for omissions.
    text: str
    is_key: bool
    share: float | None
    shares: list[float | None]
    # With the rest score. None for an option of a multiple-response item.
    correlation: float | None


class Recent(TypedDict):
    n: int
    mean: float | None
    expected: float | None


class Details(TypedDict):
    """`ItemStatistics.details`."""

    groups: list[Group]
    options: list[Option]
    likely_answer: NotRequired[str]
    recent: NotRequired[Recent]


class Analysis(TypedDict):
    """`PoolResults.analysis`."""

    stamp: str
    calculated_at: str
    attempts: int
    # The pool's revision that the letters are those of.
    revision: int
    # Of the true abilities, if the items have parameters.
    mean: NotRequired[float]
    sd: NotRequired[float]


def stamp_of(pool: Pool, state: PoolResults) -> str:
    return f"{state.serial}:{pool.revision}:{basis_of(pool)}"


def stored_analysis(pool: Pool) -> tuple[Analysis | None, bool]:
    """And whether it is up to date."""
    state = PoolResults.objects.filter(pk=pool.pk).only("serial", "analysis").first()
    if state and state.analysis:
        return state.analysis, state.analysis["stamp"] == stamp_of(pool, state)
    return None, not (state and ResponseRecord.objects.filter(pool=pool).exists())


def update_statistics(pool: Pool) -> Analysis | None:
    """None if the pool has no responses."""
    pool.refresh_from_db(fields=["scoring", "revision"])
    analysis, is_current = stored_analysis(pool)
    if is_current:
        return analysis
    # Read first, so that whatever changes from here on makes the figures out of date.
    stamp = stamp_of(pool, PoolResults.objects.only("serial").get(pk=pool.pk))
    scorer, rows = PoolScorer(pool), list[ItemStatistics]()
    sitting = read_sitting(scorer)
    analysis = Analysis(
        stamp=stamp, calculated_at=timezone.now().isoformat(), attempts=len(sitting), revision=pool.revision
    )
    for scale, part in scorer.by_scale.items() if len(sitting) else ():
        found = screen(part, sitting.within(part.is_on_scale), scorer.parameters, pool.scale)
        rows += _rows(scorer, found)
        if found.abilities and not scale:
            analysis["mean"], analysis["sd"] = found.abilities.population
    with locking():
        lock_results(pool.pk)
        # Figures must not outlast responses that were erased meanwhile.
        if not ResponseRecord.objects.filter(pool=pool).exists():
            return None
        ItemStatistics.objects.filter(pool=pool).delete()
        ItemStatistics.objects.bulk_create(rows, ROWS_IN_A_STATEMENT)
        PoolResults.objects.filter(pk=pool.pk).update(analysis=analysis)
    return analysis


def statistics_in(pool: Pool) -> QuerySet[ItemStatistics]:
    return ItemStatistics.objects.filter(pool=pool).order_by("item_id")


def statistics_file(pool: Pool) -> Iterator[bytes]:
    yield (",".join(COLUMNS) + "\n").encode()
    for code, n, *figures, flags in statistics_in(pool).values_list("code", *COLUMNS[1:]):
        cells = ("" if value is None else f"{value:.4f}" for value in figures)
        yield f"{csv_cell(code)},{n},{','.join(cells)},{flags}\n".encode()


def _figures(values: Floats) -> list[float | None]:
    return [None if math.isnan(value) else value for value in (np.round(values, 4) + 0.0).tolist()]


def _rows(scorer: PoolScorer, found: Screening) -> Iterator[ItemStatistics]:
    sums, flags, options = found.sums, found.flags, _options(found)
    counts, groups = sums.items["n"].astype(int).tolist(), sums.groups.parts("n")
    means, expected, item_rest = map(_figures, (sums.items.mean("score"), sums.items.mean("expected"), sums.item_rest))
    by_group = [ratio(sums.groups.parts(name), groups) for name in ("score", "expected", "ability")]
    for item in np.flatnonzero(counts[:-1]).tolist():
        details = Details(groups=[], options=[])
        if counts[item] >= FEWEST_FOR_DETAILS:
            figures = zip(groups[item].tolist(), *(_figures(each[item]) for each in by_group), strict=True)
            details["groups"] = [Group(n=int(n), score=s, expected=e, ability=a) for n, s, e, a in figures]
            details["options"] = options.get(item, [])
        if answer := flags.likely_answer[item]:
            details["likely_answer"] = sums.sitting.known_answers[answer].text[:LONGEST_SHORT_ANSWER]
        if since := flags.since[item]:
            n, *totals = (sums.items.parts(name)[item, since:].sum() for name in ("n", "score", "expected"))
            mean, predicted = _figures(np.array(totals) / n)
            details["recent"] = Recent(n=int(n), mean=mean, expected=predicted)
        yield ItemStatistics(
            pool=scorer.pool,
            item_id=scorer.item_ids[item],
            code=scorer.codes[item],
            n=counts[item],
            mean=means[item] or 0,
            expected=expected[item],
            item_rest=item_rest[item],
            flags=" ".join(flags.of(item)),
            details=details,
        )


def _options(found: Screening) -> dict[int, list[Option]]:
    """By item: each of its options or its commonest short answers, and then omissions."""
    sums, sitting, numbers = found.sums, found.sums.sitting, defaultdict[int, dict[str, int]](dict)
    for number, (item, text) in enumerate(sitting.known_answers[1:], 1):
        numbers[item][text] = number
    counts, totals, scores = sums.answers.parts("n"), sums.answers["n"], sums.answers["score"]
    correlations, options = _figures(sums.answer_rest), defaultdict(list)
    for item, given in numbers.items():
        key, everyone = sitting.keys[item], counts[list(given.values())].sum(axis=0)
        if key.kind.is_choice and key.options:
            letters, right = map(letter, range(len(key.options))), {one for each in key.keys for one in each}
            chosen = {one: [number for text, number in given.items() if one in text.split(",")] for one in letters}
        else:
            common = sorted(given.keys() - {OMITTED}, key=lambda text: (-totals[given[text]], text))
            chosen = {
                text: [given[text]] for text in common[:MOST_SHORT_ANSWERS] if totals[given[text]] >= FEWEST_ANSWERS
            }
            right = {text for text in chosen if scores[given[text]]}
        # Omissions among scores say nothing about the options.
        if given.keys() == {OMITTED}:
            continue
        for text, own in (chosen | ({OMITTED: [given[OMITTED]]} if OMITTED in given else {})).items():
            in_groups = counts[own].sum(axis=0)
            share, *shares = _figures(ratio(np.append(in_groups.sum(), in_groups), np.append(everyone.sum(), everyone)))
            correlation = correlations[own[0]] if own == [given.get(text)] else None
            options[item].append(
                Option(
                    text=text[:LONGEST_SHORT_ANSWER],
                    is_key=text in right,
                    share=share,
                    shares=shares,
                    correlation=correlation,
                )
            )
    return options
