"""Questions as records, as if each were a row."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from itembank.content import image_names
from itembank.importing.cells import escape, join_list, listed, read_number
from itembank.importing.layouts.standard import STANDARD
from itembank.importing.questions.images import Images
from itembank.importing.questions.qti_usage import UNREADABLE
from itembank.importing.questions.question import Question
from itembank.importing.reading.records import LONGEST, Record, RowOptions
from itembank.importing.reading.rows import read_model
from itembank.importing.report import Place, Report, RowError
from itembank.kinds import kind_named

# Not the standard layout itself, which is taken to be on the bank's D.
USAGE_DATA = replace(STANDARD, name="usage data")


def records_of(source: str, questions: list[Question], images: Images, report: Report) -> Iterator[Record]:
    codes = Counter(question.code for question in questions)
    # Many questions may share one long stimulus.
    left_out_of = cache(lambda text: image_names(text) & images.left_out.keys())
    for position, question in enumerate(questions, 1):
        record = Record(Place(source, position, {}), question.code, values=_values(question))
        record.spare_code, record.is_named = question.spare_code, question.is_named
        record.errors, record.enemies = question.in_bank.get("errors", {}), question.in_bank.get("enemies", [])
        record.attributes, record.stimulus_attributes = dict(question.attributes), question.stimulus_attributes
        if not 0 < len(question.code) <= LONGEST["id"] or not question.code.isprintable():
            question.refuse(f"An id has 1 to {LONGEST['id']} characters, on one line.")
        elif codes[question.code] > 1:
            question.refuse("Another question has the same id.")
        elif not question.stem and not question.converter.faults:
            question.refuse("It has no text.")
        if not question.in_bank and len({*question.options} - {""}) < len(question.options):
            question.doubt("One of its options is empty, or the same as another.")
        _read_statistics(question, record)
        texts = [question.stem, *question.options, *question.key, *(question.stimulus or ())]
        for name in sorted(set().union(*map(left_out_of, texts))) if images.left_out else ():
            question.doubt(f"The image {name} is left out. {images.left_out[name]}")
        for fault in question.converter.faults:
            report.error(record.place, "", f"{record.label}: {fault}")
        record.is_valid = not question.converter.faults
        for loss, is_doubt in question.converter.losses.items() if record.is_valid else ():
            if is_doubt:
                record.doubts.append(loss)
            else:
                report.warn(record.place, "", f"{record.label}: {loss}")
        yield record
    if features := sorted({feature for question in questions for feature in question.dropped}):
        having = ((one, [question.code for question in questions if one in question.dropped]) for one in features)
        words = "; ".join(f"{feature} (in {listed(item_codes, 5)})" for feature, item_codes in having)
        report.notes.append(f"Warning: these features are not supported, so they are left out: {words}.")


def _values(question: Question) -> dict[str, object]:
    values: dict[str, object] = {"stem": question.stem, "kind": question.kind, "options": RowOptions(question.options)}
    if question.key:
        is_guide = kind_named(question.kind).is_marked_by_hand
        values["key"] = escape("\n\n".join(question.key)) if is_guide else join_list(question.key)
    values |= {name: value for name, value in question.in_bank.items() if name not in ("errors", "enemies")}
    if question.pinned:
        values["pinned"] = join_list(question.pinned)
    if question.stimulus:
        values |= dict(zip(("stimulus", "stimulus_title", "stimulus_text"), question.stimulus, strict=True))
    return values


def _read_statistics(question: Question, record: Record) -> None:
    cells = dict(question.statistics)
    record.attributes |= {name[1:]: [cells.pop(name)] for name in list(cells) if name.startswith(":") and name[1:]}
    cells.pop(":", None)
    if reason := cells.pop(UNREADABLE, ""):
        question.warn(f"Its parameters are left out, since {reason}. Import them from a table.")
        return
    try:
        model = read_model(cells.pop("model")) if "model" in cells else ""
        numbers = {name: value for name, cell in cells.items() if (value := read_number(cell)) is not None}
        if "scale" in numbers:
            record.values["scale"] = numbers.pop("scale")
        record.given = USAGE_DATA.convert(numbers, model)
    except (ValueError, RowError) as error:
        question.refuse(f"Its usage data cannot be read: {error}")
