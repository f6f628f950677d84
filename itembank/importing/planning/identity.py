"""Whether a file's question is the bank's item of the same id. An unrelated one must never take over its parameters."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, count

from itembank.importing.cells import quoted, split_list
from itembank.importing.questions.ids import with_digest
from itembank.importing.reading.reader import ADD, UPDATE
from itembank.importing.reading.records import Record
from itembank.importing.report import Report
from itembank.kinds import kind_named
from itembank.models import Item, Stimulus

# Scripts without spaces are compared letter by letter, and an image by its name.
WORD = re.compile(
    r"\]\([^()\s]*+\)|[\u0e00-\u0eff\u2e80-\ud7ff\uf900-\ufaff]|[^\W\u0e00-\u0eff\u2e80-\ud7ff\uf900-\ufaff]+"
)
# The share of their letters that two texts have in common words: for two wordings of one question, and of one option.
ALIKE, ALIKE_OPTIONS = 0.4, 0.6
MOST_COMPARED = 12
REMEDY = (
    "If it is the same %(noun)s, give --on-conflict update%(kept)s. If it is another, give --on-conflict add, which "
    "imports it under a new id."
)


def words_in(texts: Iterable[str]) -> Counter[str]:
    return Counter(word for text in texts for word in WORD.findall(text.casefold()) or text.split())


def likeness(one: Counter[str], other: Counter[str]) -> float:
    def size(words: Counter[str]) -> int:
        return sum(min(len(word), 12) * times for word, times in words.items())

    return 2 * size(one & other) / ((size(one) + size(other)) or 1)


class Identities:
    """`on_conflict` is the user's answer, if there is one yet."""

    def __init__(
        self, items: Mapping[str, Item], stimuli: Mapping[str, Stimulus], on_conflict: str, report: Report
    ) -> None:
        self.items, self.stimuli, self.on_conflict, self.report = items, stimuli, on_conflict, report

    def settled(self, records: list[Record]) -> list[Record]:
        """Each under the id that it is to have. Those that need the user's answer are errors, and are left out."""
        taken, codes = {record.code for record in records}, {}
        for record in records:
            codes[record.code] = code = self._code_for(record, taken) if self.items else record.code
            taken.add(code)
        if all(old == new for old, new in codes.items()):
            return records
        return [
            replace(one, code=codes[one.code], enemies=[codes.get(enemy) or enemy for enemy in one.enemies])
            for one in records
            if codes[one.code]
        ]

    def _code_for(self, record: Record, taken: set[str]) -> str:
        old = self.items.get(record.code)
        if not record.values.keys() & {"stem", "options"} or old and self._is_same(record, old):
            return record.code
        content = (record.values.get("stem", ""), list(_options(record)))
        spare, code = record.spare_code or with_digest(record.code, *content), record.code
        if spare not in taken and (other := self.items.get(spare)):
            if self._is_same(record, other):
                return spare
            if not record.is_named and self._is_related(record, other) and not (old and self._is_related(record, old)):
                old, code = other, spare
        if old is None or not old.stem.strip():
            return code
        is_related = self._is_related(record, old)
        has_moved = record.spare_code and record.attributes.get("category") != old.attributes.get("category")
        is_name = record.is_named or bool(has_moved and "category" in old.attributes)
        now = f"The bank's item {quoted(code)} asks {quoted(' '.join(old.stem.split()))}"
        if self.on_conflict == ADD and (is_name or not is_related) or is_name and not is_related:
            others = (with_digest(record.code, *content, *[n] * n) for n in count())
            new = next(one for one in chain([spare], others) if one not in taken and one not in self.items)
            self.report.warn(record.place, "id", f"{now}, so this question is imported as {quoted(new)}.")
            return new
        if is_related and not is_name or self.on_conflict == UPDATE:
            return code
        differs = (
            "differs from it, and a name does not show that they are one item" if is_related else "is wholly different"
        )
        remedy = REMEDY % {"noun": "item", "kept": ", which keeps its parameters" * bool(old.model)}
        self.report.error(record.place, "id", f"{now}. The file's question {differs}. {remedy}")
        return ""

    def _is_same(self, record: Record, old: Item) -> bool:
        """But for its key, its spaces and the order of its options."""
        if record.values.get("stem", old.stem).split() != old.stem.split():
            return False
        if "options" in record.values and (_options(record) or old.options):
            return sorted(map(str.split, _options(record))) == sorted(map(str.split, old.options))
        return not record.is_named or _share_one(*_typed_answers(record, old))

    def _is_related(self, record: Record, old: Item) -> bool:
        stem, options = record.values.get("stem", old.stem), _options(record)
        is_reworded = words_in([stem]) != words_in([old.stem])
        has_all_options = len(options) > 1 and None not in record.values["options"].texts
        if has_all_options and not _share_one(options, old.options):
            return False
        if is_reworded and not _share_one(*_typed_answers(record, old)):
            return False
        # True and False, or a scale that many items have, says nothing of which item this is.
        counts = has_all_options and len(old.options) > 2 and self._option_sets[tuple(old.options)] == 1
        whole = likeness(words_in([stem, *options]), words_in([old.stem, *old.options])) if counts else 0
        return not is_reworded or max(whole, likeness(words_in([stem]), words_in([old.stem]))) >= ALIKE

    @cached_property
    def _option_sets(self) -> Counter[tuple[str, ...]]:
        return Counter(tuple(item.options) for item in self.items.values())

    def with_stimuli(
        self, records: list[Record], from_file: dict[str, Record] | None
    ) -> tuple[list[Record], dict[str, Record] | None]:
        """As `settled`, for the ids of the stimuli. The second is the file of stimuli."""
        given = [(one.values.get("stimulus", ""), one) for one in records] + list((from_file or {}).items())
        codes: dict[str, str] = {}
        for code, record in given:
            old, text = self.stimuli.get(code), record.values.get("stimulus_text", "")
            if code in codes or not (old and old.text.strip() and text):
                continue
            codes[code], spare = code, with_digest(code, text)
            if text == old.text or likeness(words_in([text]), words_in([old.text])) >= ALIKE:
                continue
            if self.on_conflict == ADD or spare in self.stimuli:
                codes[code] = spare
            elif self.on_conflict != UPDATE:
                codes[code] = ""
        kept = []
        for code, record in given:
            if codes.get(code) == "":
                message = f"The bank's stimulus {quoted(code)} has a wholly different text. "
                self.report.error(record.place, "stimulus", message + REMEDY % {"noun": "stimulus", "kept": ""})
            kept.append((codes.get(code, code), code, record))
        items = [
            one if new == old else replace(one, values=one.values | {"stimulus": new})
            for new, old, one in kept[: len(records)]
            if new or not old
        ]
        others = {new: replace(one, code=new) for new, _old, one in kept[len(records) :] if new}
        return items, None if from_file is None else others


def _options(record: Record) -> list[str]:
    return list(filter(None, record.values["options"].texts)) if "options" in record.values else []


def _typed_answers(record: Record, old: Item) -> tuple[list[str], list[str]]:
    """Nothing for a kind whose key says little of its question."""
    if not kind_named(old.kind).is_typed or _options(record):
        return [], []
    return split_list(record.values.get("key", "")), old.key


def _share_one(new: Sequence[str], old: Sequence[str]) -> bool:
    """Also if either is empty, which says nothing."""
    if not (new and old) or not set(new).isdisjoint(old):
        return True
    olds = [words_in([text]) for text in old[:MOST_COMPARED]]
    news = (words_in([text]) for text in new[:MOST_COMPARED])
    return any(likeness(one, other) >= ALIKE_OPTIONS for one in news for other in olds)
