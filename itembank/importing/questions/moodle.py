"""Moodle XML."""

import html
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cache
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt

from itembank.content.effort import TooIntricate, effort_plugin
from itembank.content.from_html import Converter, Element
from itembank.content.from_text import FORMULA
from itembank.content.limits import MAX_TEXT
from itembank.exchange.moodle import OWN_FILE
from itembank.importing.questions.documents import decimal, number, text_of
from itembank.importing.questions.ids import with_digest
from itembank.importing.questions.images import Images, decoded
from itembank.importing.questions.own_source import from_source, is_heading
from itembank.importing.questions.question import LONGEST_ID, Question, UnknownRule
from itembank.kinds import KINDS, MULTIPLE, NUMERIC, Kind, letters_of
from itembank.kinds.foreign import ForeignMarking
from itembank.kinds.short_answer import folded
from itembank.qti.source import SOURCE, source_in

TYPES = {name: kind for kind in KINDS.values() for name in kind.moodle_types}
FEEDBACK = ("generalfeedback", "feedback", "correctfeedback", "partiallycorrectfeedback", "incorrectfeedback")
KNOWN = {"name", "questiontext", "idnumber", "tags", "coursetags", "answer", "hidden", "image", "image_base64", SOURCE}
KNOWN |= {*FEEDBACK, "hint", "defaultgrade", "penalty", "shownumcorrect", "showstandardinstruction", "status"}
KNOWN |= {"single", "shuffleanswers", "answernumbering", "usecase", "graderinfo", "responsetemplate"}
KNOWN |= {"units", "unitgradingtype", "unitpenalty", "showunits", "unitsleft", "instructions"}
KNOWN |= {"responseformat", "responserequired", "responsefieldlines", "minwordlimit", "maxwordlimit", "attachments"}
KNOWN |= {"attachmentsrequired", "maxbytes", "filetypeslist"}
FORMATS = ("html", "moodle_auto_format", "plain_text", "markdown")
WILDCARD = re.compile(r"(?<!\\)\*")
# Around a number that stands for a formula, while Markdown is converted.
HELD = "\ue000"


def read_moodle(root: Element, images: Images) -> Iterator[Question]:
    category = description = ""
    for element in root.findall("question"):
        if element.get("type") == "category":
            category = re.sub(r"^(?:\$\w+\$(?:/|$))?(?:top(?:/|$))?", "", text_of(element.find("category")))
            description = ""
            continue
        reader, source = _Reader(element, images), source_in(element, element.find(SOURCE))
        if own := from_source(source, reader.own_image):
            yield own
        elif not is_heading(source):
            question = _named(reader.read(), element, category)
            if element.get("type") == "description":
                description = question.stem
            elif description:
                question.note_text_before(description)
            yield question
        element.clear()


def _named(question: Question, element: Element, category: str) -> Question:
    """A name is no id, and an ID number is unique only in its category."""
    name, id_number = text_of(element.find("name")), text_of(element.find("idnumber"))
    if id_number:
        question.code, question.spare_code = id_number, f"{category}/{id_number}".lstrip("/")[-LONGEST_ID:].strip()
    else:
        question.is_named, question.spare_code = True, with_digest(name, question.stem, question.options)
        question.code = name if name and question.spare_code.startswith(name) else question.spare_code
    tags = [text_of(tag) for path in ("tags/tag", "coursetags/tag") for tag in element.findall(path)]
    found = {"category": [category], "title": [name] * (name != question.code), "tags": tags}
    question.attributes = {key: kept for key, values in found.items() if (kept := list(filter(None, values)))}
    return question


class _Reader:
    def __init__(self, element: Element, images: Images) -> None:
        self.element, self.images = element, images
        self.files: dict[str, str] = {}
        # By path. A text may show one large image many times.
        self._names: dict[str, str] = {}
        self.question = Question(Converter(self._image_name))
        # A text that names no format has that of the question.
        self.format = next((text.get("format", "html") for text in element.findall("questiontext")), "html")

    def value(self, name: str) -> str:
        return text_of(self.element.find(name))

    def read(self) -> Question:
        element, question, type = self.element, self.question, self.element.get("type", "")
        texts = [self._text(element.find("questiontext")), self._old_image(), self._text(element.find("instructions"))]
        question.stem = "\n\n".join(filter(None, texts))
        if not (kind := TYPES.get(type)):
            question.refuse(f'It is of the type "{type[:40]}", which is not supported.')
            return question
        question.check_children(element, KNOWN)
        for answer in element.findall("answer"):
            question.check_children(answer, ("text", "file", "feedback", "tolerance"))
        if type == "multichoice" and element.find("single") is not None and self.value("single") in ("false", "0", ""):
            kind = MULTIPLE
        question.set_key(kind, self._marking(kind, element.findall("answer")))
        self._check_settings()
        return question

    def _marking(self, kind: Kind, answers: list[Element]) -> ForeignMarking:
        question, remarks = self.question, self.question.converter
        shares = [number(answer.get("fraction")) for answer in answers]
        if kind.is_marked_by_hand:
            return ForeignMarking(remarks, float, [self._text(self.element.find("graderinfo"))])
        if kind.is_choice:
            question.options = [self._text(answer) for answer in answers]
            by_letter = dict(zip(letters_of(answers), shares, strict=True))
            return ForeignMarking(
                remarks, lambda chosen: min(sum(map(by_letter.__getitem__, chosen)), 100), letters=[*by_letter]
            )
        texts = [text_of(answer.find("text")) for answer in answers]
        named: list[Any] = []
        heeds_case, tests = self.value("usecase") == "1", []
        for answer, text, share in zip(answers, texts, shares, strict=True):
            try:
                tests.append((_test(kind, answer, text, heeds_case, named), share))
            except UnknownRule as error:
                (question.refuse if share > 0 else question.warn)(f"Its answer has {error}, which is not supported.")
        # Moodle takes the first answer that matches.
        return ForeignMarking(
            remarks,
            lambda given: next((share for test, share in tests if test(given)), 0),
            named=named,
            insists_on_case=heeds_case,
        )

    def _check_settings(self) -> None:
        element, question, value = self.element, self.question, self.value
        if value("answernumbering") in ("123", "iii", "IIII") and question.options:
            question.note_numbered_options()
        if units := [text_of(unit) for unit in element.findall("units/unit/unit_name")]:
            question.doubt(f"It took a unit ({', '.join(units)[:100]}), and now takes the number alone. Say so in it.")
        if value("responsetemplate"):
            question.doubt("The text that its answer box began with is left out.")
        if number(value("attachments")) or value("responseformat") == "noinline":
            question.doubt("It took files as its answer, which is not supported.")
        if number(value("minwordlimit")) or number(value("maxwordlimit")):
            question.warn("Its limit on words is left out.")
        if value("hidden") == "1" or value("status") in ("hidden", "draft"):
            question.doubt("It was hidden or a draft in Moodle.")
        has = {
            "feedback": any(text_of(inner) for inner in element.iter(*FEEDBACK)),
            "hints": value("hint"),
            "shuffling": value("shuffleanswers") in ("true", "1"),
            "point values other than 1": number(value("defaultgrade") or "1") != 1,
        }
        question.dropped = {feature for feature, is_there in has.items() if is_there}

    def _text(self, element: Element | None) -> str:
        if element is None:
            return ""
        self.files = {file.get("path", "/") + file.get("name", ""): file.text or "" for file in element.findall("file")}
        self._names.clear()
        inner, format, converter = element.find("text"), element.get("format", self.format), self.question.converter
        if inner is not None and len(inner):
            # HTML that was written as XML, and not escaped.
            return converter.of_element(inner)
        text = (element.findtext("text") or "").strip()
        if format not in FORMATS:
            self.question.doubt(f'Its text has the format "{format[:40]}", and was read as HTML.')
        elif format == "markdown":
            try:
                text = _markdown_as_html(text)
            except TooIntricate:
                self.question.refuse("Its Markdown is too intricate to convert.")
        elif format == "plain_text":
            text = f'<span style="white-space: pre-wrap">{html.escape(text)}</span>'
        elif format == "moodle_auto_format":
            text = re.sub(r"(?<=>)\s++(?=<)", " ", text).replace("\n", "<br>")
        text = re.sub(r"\[tex\]((?:[^\[]|\[(?!/?tex\]))++)\[/tex\]", r"\\(\1\\)", text)
        return converter.of_html(text) if text else ""

    def _old_image(self) -> str:
        """Moodle 1.9 kept one image apart from the text."""
        if not (address := self.value("image")):
            return ""
        return f"![]({self.images.name_of(address, decoded(self.value('image_base64')) or None)})"

    def _image_name(self, address: str) -> str:
        path = unquote(address.partition("?")[0].removeprefix(OWN_FILE))
        if path not in self.files:
            return self.images.name_of(address, None)
        if path not in self._names:
            self._names[path] = self.images.name_of(address, decoded(self.files[path]))
        return self._names[path]

    def own_image(self, file_name: str, name: str) -> str:
        found = (file.text or "" for file in self.element.iter("file") if file.get("name") == file_name)
        return self.images.name_of(file_name, decoded(next(found, "")) or None, name)


def _test(kind: Kind, answer: Element, text: str, heeds_case: bool, named: list[Any]) -> Callable[[Any], bool]:
    """Whether a response matches this answer. It also adds what the answer names to `named`."""
    if text == "*":
        return lambda given: True
    if kind is NUMERIC:
        centre, tolerance = decimal(text), abs(decimal(text_of(answer.find("tolerance")) or "0"))
        named += [low := centre - tolerance, high := centre + tolerance]
        return lambda given: isinstance(given, Decimal) and low <= given <= high
    if WILDCARD.search(text):
        raise UnknownRule(f'a wildcard, in "{text[:40]}"')
    named.append(plain := text.replace("\\*", "*"))
    return lambda given: given == plain if heeds_case else folded(given) == folded(plain)


def _markdown_as_html(text: str) -> str:
    """Moodle's Markdown may hold HTML, and has no formulas between single dollar signs."""
    formulas: list[str] = []

    def hold(found: re.Match[str]) -> str:
        formulas.extend(filter(None, [found[1]]))
        return f"{HELD}{len(formulas) - 1}{HELD}" if found[1] else found[0]

    if len(text) > MAX_TEXT:
        return text
    held = re.sub(rf"\\\\|({FORMULA})", hold, text.replace(HELD, ""))
    page = _markdown().render(held)
    return re.sub(rf"{HELD}(\d+){HELD}", lambda found: html.escape("".join(formulas[int(found[1]) :][:1])), page)


@cache
def _markdown() -> MarkdownIt:
    return MarkdownIt("commonmark").enable("table").use(effort_plugin)
