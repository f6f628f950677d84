"""Scores a response file against a pool or a bank, and stores nothing."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from django.utils.translation import gettext as _

from itembank import irt
from itembank.conditions.spelling import shown
from itembank.errors import UserError
from itembank.exporting.cells import csv_cell
from itembank.importing.cells import listed
from itembank.importing.files.opening import File
from itembank.importing.report import counted
from itembank.models import Bank, Item, Pool, PoolItem
from itembank.models.calibration import PARAMETER_FIELDS
from itembank.pools.delivery.conversion import PoolScorer
from itembank.pools.delivery.scoring import ABSENT, INCOMPLETE, PENDING, UNCALIBRATED, Result, Scorer
from itembank.pools.policy import RAW, Policy
from itembank.responses.marking import Marker, PoolMarker
from itembank.responses.matching import Sittings
from itembank.responses.options import Reading
from itembank.responses.reading import Batch, explain_blanks, read_for_bank, read_for_pool
from itembank.responses.section_scores import DECISIONS, SectionScores, lacks_a_scale
from itembank.scoring.estimates import LIMIT, PERFECT, ZERO
from itembank.storage.sql import batches

FLAG_NOTES = {
    PERFECT: "Perfect scores",
    ZERO: "Zero scores",
    LIMIT: "Other estimates at the limit of their range",
    INCOMPLETE: "Candidates with no score for an item of their form (the item is ignored, and not counted as wrong)",
    PENDING: "Candidates with an open response whose score has yet to come",
    UNCALIBRATED: "Candidates with only a raw score, because the pool has items without parameters",
    ABSENT: "Candidates with no score at all, and so no result",
}
LINES_AT_ONCE = 10_000


@dataclass(frozen=True)
class ScoredFile:
    sittings: Sittings
    results: list[Result]
    has_cut: bool
    notes: list[str]
    sections: SectionScores

    def lines(self) -> Iterator[bytes]:
        sittings = self.sittings
        known = {name: ns for name, ns in (("attempt", sittings.attempts), ("form", sittings.forms)) if ns.any()}
        header = ["candidate", "raw", "theta", "se", "scaled", "flag", *["passed"] * self.has_cut, *known]
        yield (",".join(header) + self.sections.header + "\n").encode()
        rows = zip(sittings.candidates, self.results, *(numbers.tolist() for numbers in known.values()), strict=True)
        while some := list(islice(rows, LINES_AT_ONCE)):
            yield "".join(self._line(*row) for row in some).encode()

    def _line(self, candidate: str, result: Result, *numbers: int) -> str:
        passed = [DECISIONS[result.passed]] * self.has_cut
        cells = [csv_cell(candidate), figure_cells(*result[:4]), " ".join(result.flags), *passed]
        return (
            ",".join([*cells, *(str(number or "") for number in numbers)]) + self.sections.cells(result.sections) + "\n"
        )


def figure_cells(raw: int | None, *figures: float | None) -> str:
    return ",".join(["" if raw is None else str(raw), *("" if value is None else f"{value:.4f}" for value in figures)])


def refuse_unfinished(pool: Pool) -> None:
    if pool.status not in Pool.FINISHED:
        raise UserError(f'The pool "{pool.name}" cannot be scored: its status is "{pool.get_status_display()}".')


def score_for_pool(file: File, pool: Pool, policy: Policy, reading: Reading) -> ScoredFile:
    """With the pool's frozen parameters and keys, and the forms that the candidates had."""
    refuse_unfinished(pool)
    marker = PoolMarker(PoolScorer(pool, policy))
    scored = _scored(marker, read_for_pool(file, marker, reading, to_store=False), reading)
    if pool.field_test_count:
        scored.notes.append(f"Pretest items, which are not scored: {pool.field_test_count} in each form.")
    if policy.has_cut and policy.decide != RAW == Policy.of(pool).decide:
        scored.notes.append(
            _("With these options the ability decides. The pool's own results and tables follow its raw cut scores.")
        )
    return scored


def score_for_bank(file: File, bank: Bank, policy: Policy, reading: Reading) -> ScoredFile:
    """With the bank's present parameters and keys, for any set of its items."""
    rows = list(bank.items.order_by("pk").values_list("pk", "code", *PARAMETER_FIELDS))
    calibrated = [row for row in rows if row[2]]
    if not calibrated or bank.scale is None:
        raise UserError(f"The bank {shown(bank.name)} has no calibrated item. Import its parameters first.")
    why_not = {row[1]: "is not calibrated. Import its parameters, or remove its scores" for row in rows if not row[2]}
    item_ids, codes = [row[0] for row in calibrated], [row[1] for row in calibrated]
    scorer = Scorer(bank.name, item_ids, [irt.Parameters(*row[2:]) for row in calibrated], bank.scale, policy)
    marker = Marker(scorer, codes, _in_bank)
    batch = read_for_bank(file, marker, reading, why_not)
    scored, counts = _scored(marker, batch, reading), batch.sheets.lengths[batch.sheets.lengths > 0]
    if counts.min() < counts.max() and all(result.is_final or result.raw is None for result in scored.results):
        scored.notes.append(
            f"Candidates have {counts.min()} to {counts.max()} scores. A blank is not counted as wrong."
        )
    tried_out = set(PoolItem.objects.filter(pool__bank=bank, field_test=True).values_list("item", flat=True))
    if named := [
        codes[item] for item in np.flatnonzero(np.bincount(batch.sheets.items)) if item_ids[item] in tried_out
    ]:
        message = _(
            "These items count here, but were unscored pretest items in a pool: %s. Use --pool to leave them out."
        )
        scored.notes.append(message % listed(named))
    return scored


def _in_bank(revision: int, item_ids: Collection[int]) -> dict[int, Item]:
    items = Item.objects.only("kind", "options", "key")
    return {item.pk: item for batch in batches(item_ids) for item in items.filter(pk__in=batch)}


def _scored(marker: Marker, batch: Batch, reading: Reading) -> ScoredFile:
    sheets, policy = explain_blanks(marker, batch.sheets, batch.unmentioned), marker.scorer.policy
    results = [result for _some, block in sheets.blocks() for result in marker.results(block)]
    present = [result for result in results if result.raw is not None]
    if not present:
        raise UserError(_("The file holds no score for an item that counts."))
    how = policy.method.upper() if marker.scorer.has_parameters else "raw score"
    notes = [*batch.notes, f"Scored {counted(len(present), 'candidate')} by {how}."]
    if policy.section_marks:
        notes.append(f"At the sections' cut scores, {sum(bool(result.passed) for result in present):,} passed.")
    elif policy.has_cut:
        cut = policy.raw_cut if policy.pass_mark is None else policy.pass_mark
        notes.append(f"At the cut score of {cut:g}, {sum(bool(result.passed) for result in present):,} passed.")
    sections = SectionScores(marker.scorer.pool if isinstance(marker, PoolMarker) else None)
    return ScoredFile(batch.sittings, results, policy.has_cut, notes + result_notes(results, reading.blank), sections)


def result_notes(results: Iterable[Result], blank: str) -> list[str]:
    kinds, sections_missed = Counter[tuple[tuple[str, ...], bool]](), 0
    for result in results:
        misses_section = bool(blank) and not result.is_final and lacks_a_scale(result.sections)
        kinds[result.flags, result.is_final or misses_section] += 1
        sections_missed += misses_section
    flags: Counter[str] = Counter()
    for (each, _is_final), count in kinds.items():
        flags.update(dict.fromkeys(each, count))
    notes = [f'{words}: {flags[flag]:,}, flagged "{flag}".' for flag, words in FLAG_NOTES.items() if flags[flag]]
    if waiting := sum(count for (each, is_final), count in kinds.items() if INCOMPLETE in each and not is_final):
        message = _("Warning: candidates whose result is not final, since responses are missing: %s.") % f"{waiting:,}"
        remedy = _("If a blank is an omission, give --blank wrong. If it was not presented, give --blank skip.")
        if blank:
            remedy = _("The file has no column for some of their items. Add those, or import them from another file.")
        notes.append(f"{message} {_('They neither pass nor fail.')} {remedy}")
    message = _(
        "Warning: candidates with no response in a section that has its own scale: %s. They cannot pass until you "
        "import those responses. If they left the section blank, import their rows again with --blank wrong --replace "
        "--reason TEXT."
    )
    return notes + [message % f"{sections_missed:,}"] * bool(sections_missed)
