"""Who and what a response file names: candidates, their forms, and items. Whatever is unknown is a fault."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from itembank.conditions.spelling import printable, shown, suggestion
from itembank.formatting import normalized
from itembank.importing.cells import is_blank, is_number, listed, quoted
from itembank.models import Pool
from itembank.pools.delivery.usage import forms_given, forms_of_unknown_wording, revisions_shown
from itembank.responses.cells import TRUTHS, whole
from itembank.responses.faults import Faults
from itembank.responses.layouts import ResponseFile
from itembank.responses.options import Reading
from itembank.responses.table import Ints

UNKNOWN = -1
LONGEST_REFERENCE = 200
# As the `wide` export names its columns, or a scanner, or Moodle, which adds the question's marks.
POSITION = re.compile(
    r"(?:item_|(?:q|question|response|answer)[._ ]{0,2}0{0,2})([1-9][0-9]{0,3})(?: ?/([0-9]+(?:[.,][0-9]+)?))?", re.I
)


@dataclass(frozen=True)
class Sittings:
    """A candidate's attempt, in order of first mention. An attempt, form, revision or version of 0 is left open."""

    candidates: list[str]
    attempts: Ints
    forms: Ints
    # The primary keys of their assignments, with 0 for one that has yet to be recorded.
    assignments: NDArray[np.int64]
    revisions: Ints
    versions: Ints


class Lines(NamedTuple):
    """Where the sittings are in the file."""

    first_rows: Ints
    of_line: Ints


def new_sittings(
    candidates: list[str], attempts: Ints, forms: Ints, revisions: Ints | int = 0, versions: Ints | int = 0
) -> Sittings:
    zeros = np.zeros_like(forms)
    return Sittings(candidates, attempts, forms, zeros.astype(np.int64), zeros + revisions, zeros + versions)


def sittings_in(file: ResponseFile, reading: Reading, faults: Faults) -> tuple[Sittings, Lines]:
    texts, candidates = file.texts.cleaned, file.columns["candidate"]
    faults.add(file.rows, candidates == 0, lambda _line: "It names no candidate.")
    attempts, forms, versions = (_counts(file, name, faults) for name in ("attempt", "form", "version"))
    if reading.form:
        words = _("Its form is not form %d, which --form gives for the whole file.") % reading.form
        faults.add(file.rows, (forms > 0) & (forms != reading.form), lambda _line: words)
        forms = np.full_like(forms, reading.form)
    if reading.version:
        words = _("Its version is not version %d, which --form-version gives for the whole file.") % reading.version
        faults.add(file.rows, (versions > 0) & (versions != reading.version), lambda _line: words)
        versions = np.full_like(versions, reading.version)
    keys = candidates.astype(np.int64) << 32 | attempts
    # A candidate's lines mostly follow one another, and only the first of each run needs sorting.
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    _keys, firsts, found = np.unique(keys[starts], return_index=True, return_inverse=True)
    of_line = np.repeat(np.argsort(np.argsort(firsts)).astype(np.int32)[found], np.diff(starts, append=len(keys)))
    firsts = starts[np.sort(firsts)]
    first_rows = file.rows[firsts]

    spellings: dict[str, str] = {}
    names = [texts[cell] for cell in candidates[firsts].tolist()]
    is_respelt = [spellings.setdefault(" ".join(name.split()), name) != name for name in names]
    words = "differs from an earlier one only in its spaces. Retype it."
    faults.add(first_rows, is_respelt, lambda place: f"Candidate {shown(names[place])} {words}")

    def again(line: int) -> str:
        return f"Candidate {shown(texts[candidates[line]])} is in row {first_rows[of_line[line]]} too"

    if file.header_row is not None:
        advice = "Keep one, or add an attempt column."
        faults.add(file.rows, file.rows != first_rows[of_line], lambda line: f"{again(line)}. {advice}")
    else:
        faults.add(file.rows, forms != forms[firsts][of_line], lambda line: f"{again(line)}, with another form.")
        differs = versions != versions[firsts][of_line]
        faults.add(file.rows, differs, lambda line: f"{again(line)}, with another version.")
    sittings = new_sittings(names, attempts[firsts], forms[firsts], reading.revision, versions[firsts])
    return sittings, Lines(first_rows, of_line)


def _counts(file: ResponseFile, name: str, faults: Faults) -> Ints:
    if (cells := file.columns.get(name)) is None:
        return np.zeros(len(file.rows), dtype=np.int32)
    numbers = looked_up(file, cells, lambda text: 0 if is_blank(text) else whole(text) or UNKNOWN)
    words = f"The {name} must be a whole number from 1, not "
    faults.add(file.rows, numbers == UNKNOWN, lambda line: f"{words}{shown(file.texts.cleaned[cells[line]])}.")
    return np.maximum(numbers, 0)


def with_forms_given(
    sittings: Sittings, pool: Pool, revision_field: str = "", *, needs_version: bool = True
) -> tuple[Sittings, dict[int, str]]:
    """The pool's records decide. A form that is named is taken only for a sitting that they do not have.

    Returns the faults too, by the place of the sitting, whose form is then 0. With `revision_field`, which says how to
    give a revision, one that matters is never guessed.
    """
    # A file's accents are read in one spelling, and a delivery system may have sent the other.
    others = {name: normalized("NFD", name) for name in sittings.candidates if not name.isascii()}
    given, names = forms_given(pool, [*sittings.candidates, *others.values()]), list(sittings.candidates)
    attempts, forms, wrong = sittings.attempts.tolist(), sittings.forms.tolist(), {}
    assignments, revisions, versions, seen = [0] * len(names), [0] * len(names), [0] * len(names), set()
    for place, name in enumerate(names):
        name = others[name] if name not in given and others.get(name) in given else name
        had, attempt, named = given.get(name, {}), attempts[place], forms[place]
        fitting = [(each, one) for each, one in had.items() if attempt in (0, each)]
        agreeing = [pair for pair in fitting if named in (0, pair[1].form)]
        if len(agreeing) == 1:
            attempts[place], (assignments[place], forms[place], revisions[place], versions[place]) = agreeing[0]
        elif agreeing:
            wrong[place] = f"has had {len(had)} attempts. Add an attempt column to say which this is"
        elif fitting:
            wrong[place] = f"was given form {' and '.join(str(one.form) for _each, one in fitting)}, not form {named}"
            wrong[place] += ". If this is another attempt, add an attempt column" * (not attempt)
        elif named > pool.form_count:
            wrong[place] = f"cannot have had form {named}: the pool's forms are numbered from 1 to {pool.form_count}"
        elif not named:
            when = f" on attempt {attempt}" * bool(had)
            wrong[place] = f"has had no form of the pool{when}. For a form given on paper, give its number too"
        elif len(name) > LONGEST_REFERENCE or "\0" in name:
            wrong[place] = _("has a reference with a null character, or with over %d characters") % LONGEST_REFERENCE
        else:
            names[place] = name
        if (sitting := (name, attempts[place] or 1)) in seen:
            wrong.setdefault(place, _("is given twice for attempt %d. Keep one") % sitting[1])
        seen.add(sitting)
    found = Sittings(names, *map(np.array, (attempts, forms, assignments, revisions, versions)))
    wrong = _settle_versions(found.versions, sittings.versions, pool.versions, needs_version) | wrong
    wrong = _settle_revisions(found, sittings.revisions, pool, revision_field) | wrong
    found.forms[list(wrong)] = 0
    return found, {place: f"Candidate {shown(names[place])} {words}." for place, words in wrong.items() if names[place]}


def _settle_versions(versions: Ints, named: Ints, count: int, is_needed: bool) -> dict[int, str]:
    """Fills in those that are not on record, and returns the faults. A version is never guessed."""
    wrong, on_record = {}, versions.copy()
    versions[:] = np.where(versions > 0, versions, named if count > 1 and is_needed else np.maximum(named, 1))
    for place in np.flatnonzero((versions == 0) | (named > count) | ((named > 0) & (named != versions))).tolist():
        message = _(
            "was given version %(given)d, not version %(named)d. If that record is wrong, erase the candidate's "
            "responses and void the assignment first"
        )
        if named[place] > count:
            message = _("cannot have had version %(named)d: the pool's number of versions is %(count)d")
        elif not named[place]:
            message = _("had one of %(count)d versions of the form. Give the one on the answer sheet, under “version”")
        wrong[place] = message % {"given": on_record[place], "named": named[place], "count": count}
    versions[list(wrong)] = 1
    return wrong


def _settle_revisions(sittings: Sittings, named: Ints, pool: Pool, field: str) -> dict[int, str]:
    """Fills in those that are not on record, and returns the faults."""
    revisions, wrong = sittings.revisions, {}
    differs = _(
        "was given revision %(given)d, not revision %(named)d. If that record is wrong, erase the candidate's "
        "responses and void the assignment first"
    )
    for place in np.flatnonzero((named > 0) & (named != revisions)).tolist():
        facts = {"named": named[place], "given": revisions[place], "latest": max(pool.revision, 1)}
        if revisions[place]:
            wrong[place] = differs % facts
        elif named[place] > facts["latest"]:
            wrong[place] = _("cannot have had revision %(named)d: the pool's latest is %(latest)d") % facts
        else:
            revisions[place] = named[place]
    is_open = revisions == 0
    by_default = revisions_shown(pool, set(numbers := sittings.forms[is_open].tolist()))
    revisions[is_open] = [by_default[number] for number in numbers]
    unclear = forms_of_unknown_wording(pool, by_default.keys()) if field else set()
    words = _(
        "had form %(form)d on paper, and its questions differ between the pool's revisions. Give the revision that "
        "is printed on it, or 1 if none is, with %(field)s"
    )
    for place in np.flatnonzero(is_open & np.isin(sittings.forms, list(unclear))).tolist():
        wrong.setdefault(place, words % {"form": sittings.forms[place], "field": field})
    return wrong


class Names:
    """What an item's name in the file stands for: a place in `codes`, or a position in a form of `length`."""

    def __init__(self, file: ResponseFile, codes: Sequence[str], why_not: Mapping[str, str], length: int) -> None:
        self._file, self._codes, self._why_not, self._length = file, codes, why_not, length
        self._places = {code: place for place, code in enumerate(codes)}
        self._respelt = {} if file.header_row is None else _header_spellings(codes)
        # Where ids look like positions, an unknown one is more likely a slip.
        self.by_position = file.header_row is not None and (self.items(file.header) == UNKNOWN).all()

    def items(self, cells: Ints) -> Ints:
        return looked_up(self._file, cells, self._item)

    def positions(self, cells: Ints) -> Ints:
        """From 0."""
        return looked_up(self._file, cells, self._position) if self.by_position else np.full_like(cells, UNKNOWN)

    def _item(self, text: str) -> int:
        if text in self._places or text in self._why_not:
            return self._places.get(text, UNKNOWN)
        found = POSITION.fullmatch(text)
        if found and found[2]:
            # Moodle numbers its questions as presented, and only a pool has an order of presentation.
            return UNKNOWN if self._length else self._respelt.get(f"q{found[1]}", UNKNOWN)
        return self._respelt.get(text.casefold(), UNKNOWN)

    def _position(self, text: str) -> int:
        found = POSITION.fullmatch(text)
        return int(found[1]) - 1 if found and int(found[1]) <= self._length else UNKNOWN

    def fault(self, cell: int, owner: str) -> str:
        if not (code := self._file.texts.cleaned[cell]):
            return "A score is given without an item."
        if code in self._why_not:
            return f"Item {printable(code)} {self._why_not[code]}."
        hint = suggestion(code, self._codes)
        if self._file.header_row is not None:
            hint += " " + _("If the column holds no responses, give --ignore %s.") % quoted(code)
        return f"{owner} has no item {shown(code)}. {hint.strip()}".rstrip()


def _header_spellings(codes: Sequence[str]) -> dict[str, int]:
    """Programs change the case of a column's name. R puts an X before a digit, and a dot for any other sign.

    A spelling of two ids names none.
    """
    places: dict[str, int] = {}
    for place, code in enumerate(codes):
        folded = code.casefold()
        as_in_r = "x" * (not folded[:1].isalpha()) + re.sub(r"[^\w.]", ".", folded)
        for spelling in {folded, "x" * code[:1].isdigit() + folded, as_in_r}:
            places[spelling] = UNKNOWN if spelling in places else place
    return places


def without_remarks(file: ResponseFile, is_unknown: NDArray[np.bool_], reading: Reading) -> NDArray[np.bool_]:
    """The entries to keep. A column that names no item and holds nothing like a response is left out."""
    texts = file.texts.cleaned
    if file.header_row is None or not is_unknown.any():
        return np.ones(len(is_unknown), dtype=bool)
    columns = file.items[is_unknown]

    def is_response(text: str) -> bool:
        return is_number(text) or text.lower() in TRUTHS or (len(text) == 1 and text.isalpha() and reading.answers)

    remarks = np.setdiff1d(columns, columns[looked_up(file, file.scores[is_unknown], is_response) > 0])
    # Without any other column, these are all that the file has to offer, and the fault must name them.
    if not len(remarks) or is_unknown.all():
        return np.ones(len(is_unknown), dtype=bool)
    file.notes.append(f"These columns hold no scores, and were left out: {listed(texts[cell] for cell in remarks)}.")
    return ~np.isin(file.items, remarks)


def looked_up(file: ResponseFile, cells: Ints, meaning: Callable[[str], int]) -> Ints:
    """Asks once for each different text."""
    meanings = np.zeros(len(file.texts.cleaned), dtype=np.int32)
    meanings[cells] = 1
    present = np.flatnonzero(meanings)
    meanings[present] = [meaning(file.texts.cleaned[cell]) for cell in present]
    return meanings[cells]
