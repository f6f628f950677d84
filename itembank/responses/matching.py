"""What the cells of a response file name: sittings, their forms, items and scores. Whatever is unknown is a fault."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from itembank.conditions.spelling import printable, shown, suggestion
from itembank.importing.cells import is_blank, normalized, read_number
from itembank.models import Pool
from itembank.pools.delivery.scoring import forms_given
from itembank.responses.faults import Faults
from itembank.responses.layouts import TRUTHS, ResponseFile
from itembank.responses.table import Ints

UNKNOWN = -1
LARGEST_WHOLE = 2**31 - 1
# As the `wide` export names its columns.
POSITION = re.compile(r"item_([1-9][0-9]{0,3})")


@dataclass(frozen=True)
class Sittings:
    """A candidate's attempt, in order of first mention. An attempt or form of 0 is one that the file leaves open."""

    candidates: list[str]
    attempts: Ints
    forms: Ints
    first_rows: Ints
    # For each line of the file.
    of_line: Ints


def sittings_in(file: ResponseFile, faults: Faults) -> Sittings:
    texts, candidates = file.texts.cleaned, file.columns["candidate"]
    faults.add(file.rows, candidates == 0, lambda _: "It names no candidate.")
    attempts, forms = (_counts(file, name, faults) for name in ("attempt", "form"))
    keys = candidates.astype(np.int64) << 32 | attempts
    # A candidate's lines mostly follow one another, and only the first of each run needs sorting.
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    _, firsts, found = np.unique(keys[starts], return_index=True, return_inverse=True)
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
    return Sittings(names, attempts[firsts], forms[firsts], first_rows, of_line)


def _counts(file: ResponseFile, name: str, faults: Faults) -> Ints:
    if (cells := file.columns.get(name)) is None:
        return np.zeros(len(file.rows), dtype=np.int32)
    numbers = _looked_up(file, cells, lambda text: 0 if is_blank(text) else _whole(text) or UNKNOWN)
    words = f"The {name} must be a whole number from 1, not "
    faults.add(file.rows, numbers == UNKNOWN, lambda line: f"{words}{shown(file.texts.cleaned[cells[line]])}.")
    return np.maximum(numbers, 0)


def with_forms_given(sittings: Sittings, pool: Pool, faults: Faults) -> Sittings:
    """The pool's records decide. A form that the file names is taken only for a sitting that they do not have."""
    # A file's accents are read in one spelling, and a delivery system may have sent the other.
    others = {name: normalized("NFD", name) for name in sittings.candidates if not name.isascii()}
    given = forms_given(pool, [*sittings.candidates, *others.values()])
    attempts, forms, wrong = sittings.attempts.tolist(), sittings.forms.tolist(), {}
    for place, name in enumerate(sittings.candidates):
        had, attempt, named = given.get(name) or given.get(others.get(name, ""), {}), attempts[place], forms[place]
        fitting = {each: form for each, form in had.items() if attempt in (0, each)}
        agreeing = {each: form for each, form in fitting.items() if named in (0, form)}
        if len(agreeing) == 1:
            ((attempts[place], forms[place]),) = agreeing.items()
        elif agreeing:
            wrong[place] = f"has had {len(had)} attempts. Add an attempt column to say which this is"
        elif fitting:
            wrong[place] = f"was given form {' and '.join(map(str, fitting.values()))}, not form {named}"
        elif named > pool.form_count:
            wrong[place] = f"cannot have had form {named}: the pool's forms are numbered from 1 to {pool.form_count}"
        elif not named:
            when = f" on attempt {attempt}" * bool(had)
            wrong[place] = f"has had no form of the pool{when}. For a form given on paper, add a form column"
    places = [place for place in wrong if sittings.candidates[place]]
    faults.add(
        sittings.first_rows[places],
        True,
        lambda n: f"Candidate {shown(sittings.candidates[places[n]])} {wrong[places[n]]}.",
    )
    forms = np.where(np.isin(np.arange(len(forms)), list(wrong)), 0, forms)
    return Sittings(sittings.candidates, np.array(attempts), forms, sittings.first_rows, sittings.of_line)


def items_in(
    file: ResponseFile, codes: Sequence[str], why_not: Mapping[str, str], owner: str, length: int, faults: Faults
) -> tuple[Ints, Ints]:
    """For each entry, the item's place in `codes`, and else its position in a form of `length`. Both count from 0."""
    places, texts = {code: place for place, code in enumerate(codes)}, file.texts.cleaned
    respelt = _header_spellings(codes) if file.header_row is not None else {}

    def place_of(text: str) -> int:
        return places.get(text, UNKNOWN if text in why_not else respelt.get(text.casefold(), UNKNOWN))

    items = _looked_up(file, file.items, place_of)

    def position(text: str) -> int:
        found = POSITION.fullmatch(text)
        return int(found[1]) - 1 if found and int(found[1]) <= length else UNKNOWN

    # Where ids look like positions, an unknown one is more likely a slip.
    by_position = file.header_row is not None and (items == UNKNOWN).all()
    positions = _looked_up(file, file.items, position) if by_position else np.full_like(items, UNKNOWN)

    def words(cell: int) -> str:
        if not (code := texts[cell]):
            return "A score is given without an item."
        if code in why_not:
            return f"Item {printable(code)} {why_not[code]}."
        hint = suggestion(code, codes) + " Remove any column that holds no item scores." * (file.header_row is not None)
        return f"{owner} has no item {shown(code)}. {hint}".rstrip()

    unknown = (items == UNKNOWN) & (positions == UNKNOWN)
    if file.header_row is None:
        faults.add(file.rows[file.lines], unknown, lambda entry: words(file.items[entry]))
    else:
        columns = np.unique(file.items[unknown])
        faults.add(np.full(len(columns), file.header_row), True, lambda place: words(columns[place]))
    return items, positions


def _header_spellings(codes: Sequence[str]) -> dict[str, int]:
    """Programs change the case of a column's name, and R puts an X before a digit. A spelling of two ids names none."""
    places: dict[str, int] = {}
    for place, code in enumerate(codes):
        for spelling in {code.casefold(), "x" * code[:1].isdigit() + code.casefold()}:
            places[spelling] = UNKNOWN if spelling in places else place
    return places


def scores_in(file: ResponseFile, items: Ints, codes: Sequence[str], tops: Sequence[int], faults: Faults) -> Ints:
    """For each entry. Those of unknown items are at fault already."""
    scores = _looked_up(file, file.scores, lambda text: TRUTHS.get(text.lower(), _whole(text)))

    def words(entry: int) -> str:
        item, score = items[entry], file.texts.cleaned[file.scores[entry]]
        return f"Item {printable(codes[item])} needs a whole-number score from 0 to {tops[item]}, not {shown(score)}."

    wrong = (items != UNKNOWN) & ((scores == UNKNOWN) | (scores > np.array(tops, dtype=np.int32)[items]))
    faults.add(file.rows[file.lines], wrong, words)
    return scores


def _whole(text: str) -> int:
    with suppress(ValueError):
        if (number := read_number(text)) is not None and number.is_integer() and 0 <= number <= LARGEST_WHOLE:
            return UNKNOWN if text.endswith("%") else int(number)
    return UNKNOWN


def _looked_up(file: ResponseFile, cells: Ints, meaning: Callable[[str], int]) -> Ints:
    """Asks once for each different text."""
    meanings = np.zeros(len(file.texts.cleaned), dtype=np.int32)
    meanings[cells] = 1
    present = np.flatnonzero(meanings)
    meanings[present] = [meaning(file.texts.cleaned[cell]) for cell in present]
    return meanings[cells]
