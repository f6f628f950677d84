"""Scores a response file against a pool or a bank. A file with any fault is refused whole."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from itembank import irt
from itembank.conditions.spelling import printable, shown
from itembank.errors import UserError
from itembank.exporting.cells import csv_cell
from itembank.importing.files.limits import read_bytes
from itembank.importing.report import counted
from itembank.models import Bank, Pool
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.delivery.conversion import PoolParameters
from itembank.pools.delivery.scoring import INCOMPLETE, UNCALIBRATED, Result, Scoring, pool_results, results
from itembank.responses.faults import Faults
from itembank.responses.layouts import LAYOUTS, ResponseFile, read_responses
from itembank.responses.matching import UNKNOWN, Sittings, items_in, scores_in, sittings_in, with_forms_given
from itembank.responses.table import SIZE_LIMIT, Ints
from itembank.scoring.estimates import LIMIT, PERFECT, ZERO, Responses

ABSENT = "absent"
FLAG_NOTES = {
    PERFECT: "Perfect scores",
    ZERO: "Zero scores",
    LIMIT: "Other estimates at the limit of their range",
    INCOMPLETE: "Candidates with no score for an item of their form (the item is ignored, and not counted as wrong)",
    UNCALIBRATED: "Candidates with only a raw score, because the pool has items without parameters",
    ABSENT: "Candidates with no score at all, and so no result",
}
LINES_AT_ONCE, ENTRIES_AT_ONCE = 10_000, 100_000


class Calibration(NamedTuple):
    # Such as 'The pool "spring"'.
    owner: str
    scale: float
    codes: list[str]
    items: list[irt.Parameters]
    # Why each of its other items cannot be scored.
    why_not: dict[str, str]


@dataclass(frozen=True)
class ScoredFile:
    sittings: Sittings
    # None for a sitting with no score.
    results: list[Result | None]
    has_pass_mark: bool
    notes: list[str]

    def lines(self) -> Iterator[bytes]:
        sittings = self.sittings
        known = {name: ns for name, ns in (("attempt", sittings.attempts), ("form", sittings.forms)) if ns.any()}
        header = ["candidate", "raw", "theta", "se", "scaled", "flag", *["passed"] * self.has_pass_mark, *known]
        yield (",".join(header) + "\n").encode()
        rows = zip(sittings.candidates, self.results, *(numbers.tolist() for numbers in known.values()), strict=True)
        while some := list(islice(rows, LINES_AT_ONCE)):
            yield "".join(self._line(*row) for row in some).encode()

    def _line(self, candidate: str, result: Result | None, *numbers: int) -> str:
        figures = f",,,,{ABSENT}"
        if result and result.theta is None:
            figures = f"{result.raw},,,,{' '.join(result.flags)}"
        elif result:
            figures = f"{result.raw},{result.theta:.4f},{result.se:.4f},{result.scaled:.4f},{' '.join(result.flags)}"
        passed = ["" if result is None else "yes" if result.passed else "no"] * self.has_pass_mark
        return ",".join([csv_cell(candidate), figures, *passed, *(str(number or "") for number in numbers)]) + "\n"


def score_file(path: Path, source: Pool | Bank, scoring: Scoring, *, encoding: str = "", sheet: str = "") -> ScoredFile:
    """Against a pool's frozen parameters and its forms, or a bank's present parameters."""
    if isinstance(source, Bank):
        pool, calibration = None, _of_bank(source)
    else:
        pool = _finished(source)
        calibration = Calibration(f"The pool {shown(source.name)}", source.scale or 0, pool.codes, pool.items, {})
    codes, faults, length = calibration.codes, Faults(path.name), pool.pool.length if pool else 0
    known = {*codes, *calibration.why_not}
    file = read_responses(read_bytes(path, SIZE_LIMIT), known, faults, encoding=encoding, sheet=sheet)
    sittings = sittings_in(file, faults)
    who = sittings.of_line[file.lines]
    items, positions = items_in(file, codes, calibration.why_not, calibration.owner, length, faults)
    if pool:
        sittings = with_forms_given(sittings, pool.pool, faults)
        items, lengths = _on_their_forms(file, sittings, who, items, positions, pool, faults)
    tops = pool.tops if pool else [item.max_score for item in calibration.items]
    scores = scores_in(file, items, codes, tops, faults)
    _check_once_each(file, sittings, who, items, codes, faults)
    faults.refuse_if_any()

    if pool and pool.pool.field_test_count:
        who, items, scores = (column[pool.is_scored[items]] for column in (who, items, scores))
    if not len(who):
        raise UserError(f"{path.name} holds no score. {LAYOUTS}")
    is_present = np.bincount(who, minlength=len(sittings.candidates)) > 0
    responses = Responses((np.cumsum(is_present, dtype=np.int32) - 1)[who], items, scores)
    if pool:
        found = iter(pool_results(pool, responses, scoring, lengths[is_present]))
    else:
        found = iter(results(calibration.items, responses, calibration.scale, scoring))
    outcomes = [next(found) if present else None for present in is_present.tolist()]
    notes, counts = [*file.notes, *_notes(outcomes, scoring)], np.bincount(responses.candidates)
    if not pool and counts.min() < counts.max():
        notes.append(f"Candidates have {counts.min()} to {counts.max()} scores. A blank is not counted as wrong.")
    if pool and pool.pool.field_test_count:
        notes.append(f"Pretest items, which are not scored: {pool.pool.field_test_count} in each form.")
    return ScoredFile(sittings, outcomes, scoring.pass_mark is not None, notes)


def _finished(pool: Pool) -> PoolParameters:
    if pool.status not in Pool.FINISHED:
        raise UserError(f'The pool "{pool.name}" cannot be scored: its status is "{pool.get_status_display()}".')
    return PoolParameters(pool)


def _of_bank(bank: Bank) -> Calibration:
    rows = list(bank.items.order_by("pk").values_list("code", *PARAMETER_FIELDS))
    calibrated = [row for row in rows if row[1]]
    if not calibrated or bank.scale is None:
        raise UserError(f"The bank {shown(bank.name)} has no calibrated item. Import its parameters first.")
    why_not = {row[0]: "is not calibrated. Import its parameters, or remove its scores" for row in rows if not row[1]}
    codes, items = [row[0] for row in calibrated], [irt.Parameters(*row[1:]) for row in calibrated]
    return Calibration(f"The bank {shown(bank.name)}", bank.scale, codes, items, why_not)


def _on_their_forms(
    file: ResponseFile,
    sittings: Sittings,
    who: Ints,
    items: Ints,
    positions: Ints,
    pool: PoolParameters,
    faults: Faults,
) -> tuple[Ints, Ints]:
    """The items, with those given by position filled in, and each form's length. Having no form is a fault already."""
    has_form = sittings.forms > 0
    forms = np.full((len(has_form), pool.pool.length), UNKNOWN, dtype=np.int32)
    forms[has_form] = pool.forms(sittings.forms[has_form].tolist())
    items = np.where(positions == UNKNOWN, items, forms[who, positions])
    lengths = (forms != UNKNOWN).sum(axis=1)

    def past_the_end(entry: int) -> str:
        form, length = sittings.forms[who[entry]], lengths[who[entry]]
        return f"Form {form} has {length} items, so there is none at position {positions[entry] + 1}."

    faults.add(file.rows[file.lines], has_form[who] & (positions >= lengths[who]), past_the_end)
    is_stray = has_form[who] & (items != UNKNOWN)
    for first in range(0, len(items), ENTRIES_AT_ONCE):
        some = slice(first, first + ENTRIES_AT_ONCE)
        is_stray[some] &= (forms[who[some]] != items[some, None]).all(axis=1)

    def words(entry: int) -> str:
        code, candidate, form = pool.codes[items[entry]], sittings.candidates[who[entry]], sittings.forms[who[entry]]
        return f"Item {printable(code)} is not on form {form}, which candidate {shown(candidate)} was given."

    faults.add(file.rows[file.lines], is_stray, words)
    return items, lengths


def _check_once_each(
    file: ResponseFile, sittings: Sittings, who: Ints, items: Ints, codes: Sequence[str], faults: Faults
) -> None:
    pairs = who.astype(np.int64) * (len(codes) + 1) + items
    if np.diff(np.sort(pairs)).all():
        return
    is_repeat = items != UNKNOWN
    is_repeat[np.unique(pairs, return_index=True)[1]] = False
    rows = file.rows[file.lines]
    if file.header_row is not None:
        # A candidate's second row is at fault already.
        is_repeat &= rows == sittings.first_rows[who]

    def words(entry: int) -> str:
        candidate, code = shown(sittings.candidates[who[entry]]), printable(codes[items[entry]])
        return f"Candidate {candidate} has a second score for item {code}. Keep one, or add an attempt column."

    faults.add(rows, is_repeat, words)


def _notes(outcomes: list[Result | None], scoring: Scoring) -> Iterator[str]:
    scored = [result for result in outcomes if result]
    how = "raw score" if scored[0].theta is None else scoring.method.upper()
    yield f"Scored {counted(len(scored), 'candidate')} by {how}."
    if scoring.pass_mark is not None:
        yield f"At the cut score of {scoring.pass_mark:g}, {sum(bool(result.passed) for result in scored):,} passed."
    flags = Counter(flag for result in outcomes for flag in (result.flags if result else [ABSENT]))
    yield from (f'{words}: {flags[flag]:,}, flagged "{flag}".' for flag, words in FLAG_NOTES.items() if flags[flag])
