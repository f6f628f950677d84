"""QTI 1.2, as Canvas and text2qti write it."""

import html
import re
from collections.abc import Callable, Iterator
from itertools import takewhile

from lxml import etree

from itembank.content.from_html import BLANK, Converter, Element, name_of
from itembank.content.from_text import as_typed, escaped
from itembank.importing.questions.documents import attribute, children, decimal, find, number, text_of
from itembank.importing.questions.own_source import from_source, is_heading
from itembank.importing.questions.qti12_rules import Rules
from itembank.importing.questions.question import LONGEST_ID, Question
from itembank.kinds import KINDS, MULTIPLE, NUMERIC, OPEN, SHORT, SINGLE, Kind, letters_of
from itembank.kinds.foreign import ForeignMarking
from itembank.qti.source import SOURCE, source_in

TYPES = {name: kind for kind in KINDS.values() for name in kind.canvas_types}
TEXT_ONLY = "text_only_question"
PARTS = ("itemmetadata", "presentation", "resprocessing", "itemfeedback", "qticomment")
RESPONSES = ("response_lid", "response_str", "response_num", "response_xy", "response_grp", "response_extension")
GROUPS = ("presentation", "flow", "flow_mat", "flow_label", "material", "response_label", *RESPONSES)
# By element. None of them changes what is asked, or how it is marked.
ATTRIBUTES = {
    "render_choice": {"shuffle", "minnumber", "maxnumber"},
    "render_fib": {"fibtype", "rows", "columns", "prompt", "maxchars", "charset", "encoding", "minnumber", "maxnumber"},
    "response_label": {"ident", "rshuffle", "lock", "rarea", "rrange", "labelrefid"},
}
LONGEST_TITLE = 200


class Quizzes:
    """Reads the documents of one file. `image_name` takes an address and, for our own items, the name to try."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        # Canvas exports a question in its bank, and again in each quiz that uses it.
        self._copies: list[tuple[Question, str]] = []
        self._banks: set[str] = set()
        self._drawn_from: set[str] = set()

    def read(self, root: Element, image_name: Callable[..., str]) -> None:
        self._banks |= {attribute(bank, "ident") for bank in children(root, "objectbank")}
        self._drawn_from |= {text_of(one) for one in root.iter("{*}sourcebank_ref")}
        self._drawn_from |= {attribute(one, "sourcebank_ref") for one in root.iter("{*}bankentry_item")}
        for holder in children(root, "assessment", "objectbank", "section") + [root] * bool(children(root, "item")):
            items = children(root, "item") if holder is root else list(holder.iter("{*}item"))
            title = text_of(_fields(holder).get("bank_title")) or " ".join(attribute(holder, "title").split())
            self._read_items(items, title, image_name)

    def _read_items(self, items: list[Element], category: str, image_name: Callable[..., str]) -> None:
        texts: dict[str, Question] = {}
        all_fields = [_fields(item) for item in items]
        parents = {text_of(fields.get("parent_stimulus_item_ident")) for fields in all_fields}
        stray = ""
        for item, fields in zip(items, all_fields, strict=True):
            source, values = source_in(item, fields.get(SOURCE)), {name: text_of(one) for name, one in fields.items()}
            if is_heading(source):
                continue
            if own := from_source(source, lambda file, name: image_name(f"images/{file}", name)):
                self._copies.append((own, ""))
            elif values.get("question_type") == TEXT_ONLY:
                texts[attribute(item, "ident")] = text = _stimulus(item, image_name)
                stray = "" if attribute(item, "ident") in parents else text.stem[:60]
                self.notes += [f'Warning: the text "{stray}" is no question, and was left out.'] * bool(stray)
            else:
                question = _Reader(item, values, image_name).read()
                question.attributes |= {"category": [category]} if category else {}
                _add_stimulus(question, item, values.get("parent_stimulus_item_ident", ""), texts, stray)
                self._copies.append((question, values.get("assessment_question_identifierref", "")))

    def questions(self) -> Iterator[Question]:
        if missing := self._drawn_from - self._banks:
            self.notes.append(
                f"Warning: a quiz draws questions from banks that are not in the file ({len(missing):,}). In Canvas, "
                "export the whole course, which has its banks."
            )
        seen = {(question.code, question.content) for question, original in self._copies if not original}
        for question, original in self._copies:
            if not original or question.converter.faults or (original, question.content) not in seen:
                seen.add((original, question.content))
                yield question


def _fields(element: Element) -> dict[str, Element]:
    """The entries of its own metadata, by label."""
    holders = [element, *children(element, "itemmetadata")]
    fields = (field for one in holders for data in children(one, "qtimetadata") for field in children(data))
    return {
        text_of(label): entry
        for field in fields
        for label in children(field, "fieldlabel")
        for entry in children(field, "fieldentry")
    }


def _stimulus(item: Element, image_name: Callable[..., str]) -> Question:
    """As a question that has nothing else."""
    reader = _Reader(item, {}, image_name)
    text = "\n\n".join(filter(None, [escaped(attribute(item, "instructions")), reader.stem()]))
    reader.question.stem = text
    title = " ".join(attribute(item, "title").split())[:LONGEST_TITLE]
    reader.question.stimulus = (attribute(item, "ident")[-LONGEST_ID:], title, text)
    return reader.question


def _add_stimulus(question: Question, item: Element, parent: str, texts: dict[str, Question], stray: str) -> None:
    if parent in texts:
        question.stimulus = texts[parent].stimulus
        question.converter.take(texts[parent].converter)
    elif parent:
        question.refuse("Its stimulus is missing from the file.")
    elif stray:
        question.note_text_before(stray)
    for section in item.iterancestors():
        # Common Cartridge gives every quiz an empty rubric.
        if any(text_of(one) for one in _before_items(section) if name_of(one) in ("rubric", "presentation_material")):
            question.doubt("Its section has text of its own, which is left out. If it needs that, add a stimulus.")
        if any(name_of(one) == "selection_ordering" for one in _before_items(section)):
            question.dropped.add("random question groups")


def _before_items(section: Element) -> Iterator[Element]:
    return takewhile(lambda one: name_of(one) not in ("item", "section"), section)


class _Reader:
    def __init__(self, item: Element, metadata: dict[str, str], image_name: Callable[..., str]) -> None:
        self.item, self.metadata = item, metadata
        self.question = Question(Converter(image_name))

    def read(self) -> Question:
        item, question = self.item, self.question
        ident, title = attribute(item, "ident"), " ".join(attribute(item, "title").split())
        # Our own packages give the id as the title.
        question.code = title if re.search(rf"-(?:all|form-\d+(?:-v\d+)?)-item-{re.escape(title)}$", ident) else ident
        question.attributes = {"title": [title]} if title not in ("", question.code, "Question") else {}
        responses = [one for part in children(item, "presentation") for one in find(part, *RESPONSES)]
        type, question.stem = self.metadata.get("question_type", ""), self.stem()
        if type and type not in TYPES:
            question.refuse(f'It is of the type "{type[:40]}", which is not supported.')
        elif len(responses) != 1:
            question.refuse(f"It has {len(responses)} places to answer, and an item has exactly one.")
        else:
            self._read_answer(responses[0], TYPES.get(type))
        question.check_children(item, PARTS)
        if self.metadata.get("calculator_type", "none") not in ("none", ""):
            question.warn("It offered a calculator, which is left out.")
        has = {
            "feedback": children(item, "itemfeedback"),
            "point values other than 1": number(self.metadata.get("points_possible", "1")) != 1,
        }
        question.dropped |= {feature for feature, is_there in has.items() if is_there}
        return question

    def stem(self) -> str:
        pieces = [piece for part in children(self.item, "presentation") for piece in self._html(part)]
        # A box at the very end is only the place for the answer.
        return self.question.converter.of_html("".join(pieces[:-1] if pieces[-1:] == [BLANK] else pieces))

    def _html(self, element: Element) -> Iterator[str]:
        """The pieces of its material, without the options."""
        for child in children(element):
            name, text = name_of(child), "".join(child.itertext())
            if name == "render_fib":
                inner = list(self._html(child))
                yield from inner or [BLANK]
            elif name == "response_label" and name_of(element) == "render_fib":
                yield BLANK
            elif name == "render_choice":
                yield from (piece for one in children(child, "material") for piece in self._html(one))
            elif name in GROUPS:
                inner = list(self._html(child))
                yield from ["<div>", *inner, "</div>"] if name == "flow" and BLANK not in inner else inner
            elif name == "mattext" and len(child):
                yield etree.tostring(child, encoding="unicode", with_tail=False).partition(">")[2].rpartition("<")[0]
            elif name in ("mattext", "matemtext"):
                is_html = "html" in attribute(child, "texttype")
                shown = text if is_html else html.escape(text.strip("\r\n")).replace("\n", "<br>")
                yield f"<em>{shown}</em>" if name == "matemtext" else shown
            elif name == "matimage":
                address = attribute(child, "uri") or f"data:,{''.join(text.split())}"
                yield f'<img src="{html.escape(address)}" alt="{html.escape(attribute(child, "label"))}">'
            elif name == "matbreak":
                yield "<br>"
            elif name.startswith(("mataudio", "matvideo", "matappl", "render_")):
                self.question.refuse(f"It has <{name}>, which is not supported.")
            elif name not in ("altmaterial", "qticomment"):
                self.question.doubt(f"It has the element <{name[:40]}>, which is not known, and is left out.")

    def _read_answer(self, response: Element, kind: Kind | None) -> None:
        question, cardinality = self.question, attribute(response, "rcardinality").lower()
        boxes, lists = find(response, "render_fib"), find(response, "render_choice")
        if cardinality == "ordered" or not (boxes or lists) or kind and kind.is_choice != bool(lists):
            question.refuse("It is not a choice, a text or a number, or not what its type says.")
            return
        for one in find(response, *ATTRIBUTES):
            question.check_attributes(one, ATTRIBUTES[name_of(one)])
        rules = Rules(self.item, takes_several=kind is MULTIPLE or not kind and cardinality == "multiple")
        if lists:
            self._read_choices(lists[0], rules, kind or (MULTIPLE if cardinality == "multiple" else SINGLE))
            return
        is_number = name_of(response) == "response_num" or attribute(boxes[0], "fibtype").lower() not in ("", "string")
        is_essay = "essay" in self.metadata.get("cc_profile", "") or not find(self.item, "setvar")
        kind = kind or (OPEN if is_essay else NUMERIC if is_number else SHORT)
        named = map(decimal, rules.named_texts()) if kind is NUMERIC else rules.named_texts()
        notes = [_fields(self.item)["grading_notes"].text or ""] if "grading_notes" in self.metadata else []
        stated = [as_typed(text) for text in notes] if kind is OPEN else rules.stated
        question.set_key(
            kind, ForeignMarking(question.converter, rules.score, stated, named, insists_on_case=rules.insists_on_case)
        )

    def _read_choices(self, choices: Element, rules: Rules, kind: Kind) -> None:
        question, labels = self.question, find(choices, "response_label")
        identifiers = dict(zip(letters_of(labels), (attribute(one, "ident") for one in labels), strict=True))
        letters = {identifier: letter for letter, identifier in identifiers.items()}
        question.options = [
            question.converter.of_html(html.escape(one.text or "") + "".join(self._html(one))) for one in labels
        ]
        if len(letters) < len(labels) or not set(rules.named_texts()) <= letters.keys():
            question.refuse("Its key names no option, or two options have one identifier.")
            return
        marking = ForeignMarking(
            question.converter,
            lambda chosen: rules.score(frozenset(identifiers[letter] for letter in chosen)),
            [letter for letter, identifier in identifiers.items() if identifier in rules.stated],
            [frozenset(map(letters.__getitem__, own)) for own in rules.named_sets()],
            [*identifiers],
            int(number(attribute(choices, "maxnumber"))),
        )
        question.set_key(SINGLE if marking.most_choices == 1 else kind, marking)
        if attribute(choices, "shuffle").lower() == "yes":
            question.dropped.add("shuffling")
            is_fixed = ("yes" in attribute(one, "lock").lower() or attribute(one, "rshuffle") == "No" for one in labels)
            question.pinned = [letter for letter, stays in zip(identifiers, is_fixed, strict=True) if stays]
