"""The checks on single forms and on exposure, in plain float64 numpy."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assembly.engine.compute.parts import on_threads
from assembly.engine.problem import TOLERANCE, Forms, Problem, Rows, Stimuli, by_length
from assembly.engine.verifier.report import Breach, Verification

# Places of forms that one thread checks at a time: few enough to stay in its cache.
CELLS_AT_ONCE = 400_000

# A kind of breach; the forms at fault, once for each breach; and the words for the nth of them.
Finding = tuple[str, NDArray[np.intp], Callable[[int], str]]


def check_forms(
    problem: Problem, forms: NDArray[Any], report: Verification, threads: int, *, content: bool = True
) -> tuple[NDArray[np.bool_], NDArray[np.int64]]:
    """Returns which forms are sets of the right number of known items, and how many of those hold each item.

    Without `content`, nothing else is checked.
    """
    sound = np.zeros(len(forms), dtype=bool)
    step = max(1, CELLS_AT_ONCE // max(1, forms.shape[1]))
    enemies, bundles = _Groups(problem.enemies, problem.items), _Groups(problem.bundles, problem.items)

    def check(first: int) -> tuple[Verification, NDArray[np.int64]]:
        found, some, uses = Verification(0, 0), forms[first : first + step], np.zeros(problem.items, dtype=np.int64)
        for rows, block in by_length(some) if problem.min_length else [(np.arange(len(some)), some)]:
            block, numbers, keep = np.sort(block, axis=1), first + rows, np.ones(len(rows), dtype=bool)
            for finding in _shape(problem, block):
                _record(found, finding, numbers)
                keep[finding[1]] = False
            block, numbers = block[keep].astype(np.intp), numbers[keep]
            sound[numbers] = True
            if content and len(block):
                for finding in _content(problem, block, enemies, bundles):
                    _record(found, finding, numbers)
            uses += np.bincount(block.ravel(), minlength=problem.items)
        return found, uses

    uses = np.zeros(problem.items, dtype=np.int64)
    for found, counts in on_threads(check, range(0, len(forms), step), threads):
        report.add(found.breach_count, ())
        for breach in found.breaches:
            report.add(0, [breach])
        uses += counts
    return sound, uses


def check_exposure(problem: Problem, uses: NDArray[np.int64], report: Verification) -> None:
    if problem.max_exposure is None:
        return
    # The cap as it was written: in floats, 0.29 * 100 falls short of 29.
    allowed = int(Fraction(str(float(problem.max_exposure))) * report.forms)
    over = np.flatnonzero((uses > allowed) & ~problem.is_anchor)
    message = "Item {} is in {:,} of {:,} forms; the exposure cap allows {:,}."
    report.add(
        len(over),
        (
            Breach("exposure", None, message.format(problem.item_names[item], uses[item], report.forms, allowed))
            for item in over.tolist()
        ),
    )


def check_uses(problem: Problem, uses: NDArray[np.int64], report: Verification) -> None:
    most = np.where(problem.is_anchor, np.inf, np.inf if problem.max_uses is None else problem.max_uses)

    def breach(item: int) -> Breach:
        limit = f"at most {problem.max_uses:,}" if uses[item] > most[item] else f"at least {problem.min_uses[item]:,}"
        return Breach("uses", None, f"Item {problem.item_names[item]} is in {uses[item]:,} of the forms, not {limit}.")

    wrong = np.flatnonzero((uses < problem.min_uses) | (uses > most))
    report.add(len(wrong), map(breach, wrong.tolist()))


def _record(report: Verification, finding: Finding, numbers: NDArray[np.intp]) -> None:
    kind, forms, words = finding
    report.add(
        len(forms),
        (Breach(kind, int(form), f"Form {form + 1} {words(nth)}.") for nth, form in enumerate(numbers[forms])),
    )


def _shape(problem: Problem, block: NDArray[Any]) -> Iterator[Finding]:
    if not problem.shortest <= block.shape[1] <= problem.length:
        allowed = f"{problem.min_length} to {problem.length}" if problem.min_length else problem.length
        yield "length", np.arange(len(block)), lambda _: f"has {block.shape[1]} items, not {allowed}"
        return
    unknown = (block[:, 0] < 0) | (block[:, -1] >= problem.items)
    repeats = (block[:, 1:] == block[:, :-1]).any(axis=1) & ~unknown
    yield "item", np.flatnonzero(unknown), lambda _: "has a place that is empty or holds an unknown item"
    yield "length", np.flatnonzero(repeats), lambda _: "holds an item twice"


class _Groups:
    """Groups of items, looked up from the item's side, since a bank may have thousands."""

    def __init__(self, groups: Sequence[Sequence[int]], items: int) -> None:
        self.members = groups
        self.sizes = np.array([len(group) for group in groups], dtype=np.intp)
        flat = np.array([item for group in groups for item in group], dtype=np.intp)
        self.by_item = np.repeat(np.arange(len(groups)), self.sizes)[np.argsort(flat, kind="stable")]
        self.counts = np.bincount(flat, minlength=items)
        self.firsts = np.cumsum(self.counts) - self.counts

    def held(self, block: Forms) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
        """For each form and each group that it touches: the form, the group, and how many of its items it holds."""
        forms, places = np.nonzero(self.counts[block])
        items = block[forms, places]
        counts = self.counts[items]
        entries = np.repeat(self.firsts[items] - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
        keys, held = np.unique(np.repeat(forms, counts) * len(self.sizes) + self.by_item[entries], return_counts=True)
        return keys // len(self.sizes), keys % len(self.sizes), held


def _content(problem: Problem, block: Forms, enemies: _Groups, bundles: _Groups) -> Iterator[Finding]:
    names = problem.item_names
    yield from _rows("row", problem.rows, (weights[block].sum(axis=1) for weights in problem.rows.weights))
    for anchor in problem.anchors:
        yield "anchor", np.flatnonzero((block != anchor).all(axis=1)), lambda _, item=anchor: f"lacks {names[item]}"  # type: ignore[misc]
    if problem.excluded:
        forms, places = np.nonzero(~problem.usable[block])
        yield "excluded", forms, lambda nth: f"holds {names[block[forms[nth], places[nth]]]}, which is excluded"
    if problem.enemies:
        yield _group_finding("enemies", "holds more than one of the enemies", enemies, block, names)
    if problem.bundles:
        yield _group_finding("bundle", "holds some but not all of", bundles, block, names)
    if problem.stimuli is not None:
        yield from _stimuli(problem.stimuli, block)


def _group_finding(kind: str, words: str, groups: _Groups, block: Forms, names: Sequence[str]) -> Finding:
    forms, group, held = groups.held(block)
    wrong = held > 1 if kind == "enemies" else held < groups.sizes[group]
    group = group[wrong]
    return kind, forms[wrong], lambda nth: f"{words} {', '.join(names[i] for i in groups.members[group[nth]][:10])}"


def _stimuli(stimuli: Stimuli, block: Forms) -> Iterator[Finding]:
    of_place = stimuli.of_item[block]
    keys, taken = np.unique(
        (np.arange(len(block))[:, None] * len(stimuli) + of_place)[of_place >= 0], return_counts=True
    )
    forms, held = np.divmod(keys, max(1, len(stimuli)))
    wrong = np.flatnonzero((taken < stimuli.min_items[held]) | (taken > stimuli.max_items[held]))

    def words(nth: int) -> str:
        stimulus = held[wrong[nth]]
        allowed = f"{stimuli.min_items[stimulus]} to {stimuli.max_items[stimulus]}"
        return f"takes {taken[wrong[nth]]} items from stimulus {stimuli.names[stimulus]}, not {allowed}"

    yield "stimulus", forms[wrong], words
    sums = (np.bincount(forms, weights[held], minlength=len(block)) for weights in stimuli.rows.weights)
    yield from _rows("stimulus", stimuli.rows, sums)


def _rows(kind: str, rows: Rows, sums: Iterator[NDArray[Any]]) -> Iterator[Finding]:
    for name, lower, upper, values in zip(rows.names, rows.lower, rows.upper, sums, strict=True):
        yield _row(kind, name, float(lower), float(upper), values)


def _row(kind: str, name: str, lower: float, upper: float, values: NDArray[Any]) -> Finding:
    within = (values >= lower - TOLERANCE * max(1, abs(lower))) & (values <= upper + TOLERANCE * max(1, abs(upper)))
    forms = np.flatnonzero(~within)

    def words(nth: int) -> str:
        value = values[forms[nth]]
        return f"breaks {name}: {value:.10g} is " + (f"below {lower:.10g}" if value < lower else f"above {upper:.10g}")

    return kind, forms, words
