"""Whether a file's question is the bank's item of the same id. An unrelated one must never take over its parameters."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from itertools import chain, count

from itembank.importing.cells import quoted, split_list
from itembank.importing.planning.likeness import (
    ALIKE,
    NEARLY_SAME,
    SAME_SPELLING,
    UNLIKE,
    VERDICTS,
    is_one_passage,
    is_spelt_alike,
    kept_share,
    likeness,
    shares_only_an_instruction,
    words_in,
)
from itembank.importing.questions.ids import LONGEST_NAME, with_digest
from itembank.importing.reading.reader import ADD, UPDATE
from itembank.importing.reading.records import Record
from itembank.importing.report import Report
from itembank.kinds import kind_named
from itembank.models import Item, Stimulus

DIGEST = re.compile(r" [0-9a-f]{8}$")
# Of the items that came under one name, at most so many are compared with a question.
MOST_NAMESAKES = 10
REMEDY = (
    "If it is the same %(noun)s, give --on-conflict update%(kept)s. If it is another, give --on-conflict add, which "
    "imports it under a new id."
)


class Identities:
    """`on_conflict` is the user's answer, if there is one yet."""

    def __init__(
        self, items: Mapping[str, Item], stimuli: Mapping[str, Stimulus], on_conflict: str, report: Report
    ) -> None:
        self.items, self.stimuli, self.on_conflict, self.report = items, stimuli, on_conflict, report
        # The text that each stimulus will have, by id.
        self._passages: dict[str, str] = {}

    def settled(self, records: list[Record], stimuli: Mapping[str, Record]) -> list[Record]:
        """Each under the id that it is to have. Those that need the user's answer are errors, and are left out."""
        if not self.items:
            return records
        given = [*((one.values.get("stimulus"), one) for one in records), *stimuli.items()]
        self._passages = {code: one.text for code, one in self.stimuli.items()}
        self._passages |= {code: text for code, one in given if code and (text := one.values.get("stimulus_text"))}
        taken, codes = {record.code for record in records}, {}
        for record in records:
            codes[record.code] = code = self._code_for(record, taken)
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
        content = (record.values.get("stem", ""), _options(record), self._passage(record))
        spare = record.spare_code or with_digest(record.code, *content)
        # An earlier import may have added it under another id.
        namesakes = self._namesakes[DIGEST.sub("", record.code)[:LONGEST_NAME]]
        others = [self.items[code] for code in (spare, *namesakes[-MOST_NAMESAKES:]) if code in self.items]
        others = [other for other in others if other.code not in taken]
        if same := next((other for other in others if self._is_same(record, other)), None):
            return same.code
        related = next((one for one in [*filter(None, [old]), *others] if self._is_related(record, one)), None)
        if not (old := related or old) or not old.stem.strip():
            return record.code
        has_moved = record.spare_code and old.attributes.get("category") not in (
            None,
            record.attributes.get("category"),
        )
        is_name = record.is_named or bool(has_moved) or old.code not in (record.code, spare)
        now = f"The bank's item {quoted(old.code)} asks {quoted(' '.join(old.stem.split()))}"
        if is_name and not related or self.on_conflict == ADD and (is_name or not related):
            codes = chain([record.code, spare], (with_digest(record.code, *content, n) for n in count()))
            new = next(one for one in codes if one not in self.items and (one == record.code or one not in taken))
            self.report.warn(record.place, "id", f"{now}, so this question is imported as {quoted(new)}.")
            return new
        if related and not is_name or self.on_conflict == UPDATE:
            return old.code
        differs = "is similar, but its id does not show that they are one item" if related else "is wholly different"
        if self._has_other_passage(record, old):
            differs = "has a wholly different stimulus"
        remedy = REMEDY % {"noun": "item", "kept": ", which keeps its parameters" * bool(old.model)}
        self.report.error(record.place, "id", f"{now}. The file's question {differs}. {remedy}")
        return ""

    def _passage(self, record: Record) -> str:
        return self._passages.get(record.values.get("stimulus", ""), "")

    def _has_other_passage(self, record: Record, old: Item) -> bool:
        new, before = self._passage(record), self._stimulus_texts.get(old.stimulus_id or 0, "")
        return bool(new.strip() and before.strip()) and not is_one_passage(new, before)

    def _is_same(self, record: Record, old: Item) -> bool:
        """But for its key, its spaces and the order of its options."""
        if record.values.get("stem", old.stem).split() != old.stem.split() or self._has_other_passage(record, old):
            return False
        if "options" in record.values and (_options(record) or old.options):
            return sorted(map(str.split, _options(record))) == sorted(map(str.split, old.options))
        return not record.is_named or kept_share(*_typed_answers(record, old)) > 0

    def _is_related(self, record: Record, old: Item) -> bool:
        if not old.stem.strip():
            return True
        stem, options = record.values.get("stem", old.stem), _options(record)
        new, before = words_in([stem]), words_in([old.stem])
        has_options = len(options) > 1 and None not in record.values["options"].texts
        answers = (options, old.options) if has_options else _typed_answers(record, old)
        kept = kept_share(*answers)
        if self._has_other_passage(record, old) or has_options and not kept:
            return False
        if new == before or kept < 1 / 2:
            return new == before
        # True and false, or a scale that many items have, says nothing of which item this is.
        is_stock = 2 * sum(bool(VERDICTS.fullmatch(text.casefold())) for text in answers[1]) > len(answers[1])
        is_telling = all(answers) and not is_stock and (not has_options or self._option_sets[tuple(old.options)] == 1)
        if not is_telling and shares_only_an_instruction(stem, old.stem):
            return False
        alike = likeness(new, before)
        whole = likeness(words_in([stem, *options]), words_in([old.stem, *old.options]))
        if is_telling and alike >= UNLIKE and whole >= ALIKE:
            return True
        least = ALIKE if is_telling or new <= before or before <= new else NEARLY_SAME
        return alike >= least or is_spelt_alike(stem, old.stem, SAME_SPELLING)

    @cached_property
    def _namesakes(self) -> dict[str, list[str]]:
        """The ids with a digest, by the id before it."""
        found = defaultdict(list)
        for code in filter(DIGEST.search, self.items):
            found[DIGEST.sub("", code)].append(code)
        return found

    @cached_property
    def _stimulus_texts(self) -> dict[int, str]:
        return {stimulus.pk: stimulus.text for stimulus in self.stimuli.values()}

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
            if is_one_passage(text, old.text):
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
