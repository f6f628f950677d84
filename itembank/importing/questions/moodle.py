"""Moodle XML."""

import hashlib
import html
import re
from collections import Counter
from collections.abc import Iterator
from urllib.parse import quote, unquote

from itembank.content.checking import letter
from itembank.content.from_html import Converter, Element
from itembank.importing.questions.documents import number, text_of
from itembank.importing.questions.images import Images, decoded
from itembank.importing.questions.question import Question

OWN_FILE = "@@PLUGINFILE@@"
FEEDBACK = ("generalfeedback", "feedback", "hint")
LONGEST_NAME = 90


def read_moodle(root: Element, images: Images) -> Iterator[Question]:
    elements = root.findall("question")
    names = Counter(text_of(element.find("name")) for element in elements)
    category = ""
    for element in elements:
        if element.get("type") == "category":
            category = re.sub(r"^(?:\$\w+\$(?:/|$))?(?:top(?:/|$))?", "", text_of(element.find("category")))
            continue
        question = _Reader(element, images).read()
        name = text_of(element.find("name"))
        is_own = names[name] == 1 and 0 < len(name) <= LONGEST_NAME
        digest = hashlib.sha256(repr((question.stem, question.options)).encode()).hexdigest()[:8]
        question.code = text_of(element.find("idnumber")) or (
            name if is_own else f"{name[:LONGEST_NAME]} {digest}".strip()
        )
        tags = [text_of(tag) for tag in element.findall("tags/tag")]
        found = {"category": [category], "title": [name] * (name != question.code), "tags": tags}
        question.attributes = {key: kept for key, values in found.items() if (kept := list(filter(None, values)))}
        yield question


class _Reader:
    def __init__(self, element: Element, images: Images) -> None:
        self.element, self.images = element, images
        self.files: dict[str, str] = {}
        # By path. A text may show one large image many times.
        self._names: dict[str, str] = {}
        self.question = Question(Converter(self._image_name))

    def read(self) -> Question:
        element, question, kind = self.element, self.question, self.element.get("type", "")
        question.stem = self._text(element.find("questiontext"))
        answers = element.findall("answer")
        if kind in ("multichoice", "truefalse"):
            self._choices(answers, is_single=text_of(element.find("single")) not in ("false", "0"))
        elif kind in ("shortanswer", "numerical"):
            self._short(answers)
        elif kind == "essay":
            question.kind, question.key = "open", list(filter(None, [self._text(element.find("graderinfo"))]))
        else:
            question.refuse(f'It is of the type "{kind[:40]}", which is not supported.')
        has = {
            "feedback": any(text_of(inner) for inner in element.iter(*FEEDBACK)),
            "shuffling": text_of(element.find("shuffleanswers")) in ("true", "1"),
            "point values other than 1": number(text_of(element.find("defaultgrade")) or "1") != 1,
            "response templates": text_of(element.find("responsetemplate")),
        }
        question.dropped = {feature for feature, is_there in has.items() if is_there}
        if text_of(element.find("hidden")) == "1":
            question.warn("It was hidden in Moodle.")
        return question

    def _choices(self, answers: list[Element], *, is_single: bool) -> None:
        question = self.question
        question.kind, question.options = "single" if is_single else "multiple", [self._text(one) for one in answers]
        scores = {letter(place): number(answer.get("fraction")) for place, answer in enumerate(answers)}
        question.key = question.accept_best(scores) if is_single else [key for key in scores if scores[key] > 0]
        if is_single and len(question.key) > 1:
            question.refuse("Any one of several options is correct, which is not supported.")

    def _short(self, answers: list[Element]) -> None:
        question = self.question
        scoring = [answer for answer in answers if number(answer.get("fraction")) > 0]
        scores = {text_of(answer.find("text")): number(answer.get("fraction")) for answer in scoring}
        if any(re.search(r"(?<!\\)\*", text) for text in scores) or any(
            number(one.findtext("tolerance")) for one in scoring
        ):
            question.refuse("Its answer has a wildcard or a tolerance, and an item takes exact answers only.")
        if text_of(self.element.find("usecase")) == "1":
            question.warn("Its answer was case-sensitive, but letter case is now ignored.")
        if self.element.get("type") == "numerical":
            question.warn("Its answer is now compared as text, with no unit: add the other ways to write it.")
        question.set_short_answers([text.replace("\\*", "*") for text in question.accept_best(scores)])

    def _text(self, element: Element | None) -> str:
        if element is None:
            return ""
        self.files = {file.get("path", "/") + file.get("name", ""): file.text or "" for file in element.findall("file")}
        self._names.clear()
        inner, format = element.find("text"), element.get("format", "html")
        if inner is not None and len(inner):
            # HTML that was written as XML, and not escaped.
            return self.question.converter.of_element(inner)
        text = (element.findtext("text") or "").strip()
        if format == "markdown":
            return re.sub(rf"{OWN_FILE}[^\s)]*", lambda found: quote(self._image_name(found[0]), safe=""), text)
        text = html.escape(text) if format == "plain_text" else text
        return self.question.converter.of_html(text if format == "html" else text.replace("\n", "<br>"))

    def _image_name(self, address: str) -> str:
        path = unquote(address.partition("?")[0].removeprefix(OWN_FILE))
        if path not in self.files:
            return self.images.name_of(address, None)
        if path not in self._names:
            self._names[path] = self.images.name_of(address, decoded(self.files[path]))
        return self._names[path]
