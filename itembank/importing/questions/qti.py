"""A QTI content package, or one item's file."""

import posixpath
import re
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from itembank.content.from_html import Converter, Element, name_of
from itembank.errors import UserError
from itembank.importing.questions.archive import Archive
from itembank.importing.questions.documents import attribute, find, parse, text_of
from itembank.importing.questions.images import Images
from itembank.importing.questions.own_source import from_source, is_sound
from itembank.importing.questions.qti12 import Quizzes
from itembank.importing.questions.qti_item import STIMULUS_LINKS, read_item
from itembank.importing.questions.qti_usage import read_usage
from itembank.importing.questions.question import LONGEST_ID, Question
from itembank.qti.source import source_of

MANIFEST = "imsmanifest.xml"
ITEM_TYPE = re.compile(r"imsqti_(?:apip)?item(?:root)?_xmlv[23]")
XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
# Where Canvas means the top of the package, or its folder web_resources.
FILE_BASE = re.compile(r"(?:\$|%24)IMS[-_]CC[-_]FILEBASE(?:\$|%24)/*")
CANVAS_QUIZ = "non_cc_assessments/{}.xml.qti"


class Package:
    def __init__(self, archive: Archive, images: Images) -> None:
        archive.check_size()
        self.archive, self.images = archive, images
        self.notes: list[str] = []
        # Many items may share one.
        self._stimulus = cache(self._read_stimulus)
        self._image = cache(lambda path, name: images.name_of(path, archive.read(path), name))

    def questions(self) -> list[Question]:
        found: list[tuple[str, Question]] = []
        statistics: dict[str, dict[str, str]] = {}
        # By path: the items that are not our own, and those under a text of their test.
        foreign, with_text = dict[str, Question](), set[str | None]()
        listed = dict(entry for path in self.archive.paths if _is_manifest(path) for entry in self._listed(path))
        others, quizzes = filter(self._may_hold_items, self.archive.paths), Quizzes()
        for path in dict.fromkeys([*listed, *others]):
            try:
                root, source = self._document(path)
            except UserError as error:
                found.append(("", Question(Converter(str), posixpath.basename(path)[:LONGEST_ID])))
                found[-1][1].refuse(f"{path}: {error}")
                continue
            if (kind := name_of(root)) == "questestinterop":
                quizzes.read(root, partial(self._image_name, path))
            elif kind == "quiz" and any(map(text_of, find(root, "description")[:1])):
                title = text_of(next(iter(find(root, "title")), None))[:100]
                self.notes.append(
                    f'Warning: the quiz "{title}" has instructions, which were left out. Are they a passage?'
                )
            elif kind == "usagedata":
                read_usage(root, statistics)
            elif kind == "assessmentitem" and is_sound(source) and source.get("is_version"):
                # Our packages always hold the item in the bank's order too.
                continue
            elif kind == "assessmentitem":
                question = self._question(path, root, source)
                question.attributes = listed.get(path, {}) | question.attributes
                found.append((attribute(root, "identifier"), question))
                foreign |= {} if is_sound(source) else {path: question}
            elif path in listed:
                found.append(("", Question(Converter(str), posixpath.basename(path)[:LONGEST_ID])))
                found[-1][1].refuse(f"The manifest lists {path} as an item, but it is not one.")
            elif kind == "assessmenttest" and (under := _under_rubrics(root)):
                with_text |= {self.archive.resolve(path, address) for address in under}
                self.notes.append(f"Warning: the test {path} has text of its own, which was left out. Is it a passage?")
        for identifier, question in found:
            question.statistics = statistics.get(identifier, {})
        for question in (foreign[path] for path in with_text if path in foreign):
            question.doubt("Its section has text of its own, which is left out. If it needs that, add a stimulus.")
        questions = [*(question for _identifier, question in found), *quizzes.questions()]
        self.notes += quizzes.notes
        return questions

    def _may_hold_items(self, path: str) -> bool:
        """Canvas exports a course's quiz twice, and the copy for Common Cartridge lacks most kinds of question."""
        top, _slash, quiz = posixpath.dirname(path).rpartition("/")
        if path.endswith("/assessment_qti.xml") and self.archive.resolve(
            f"{top}/" * bool(top), CANVAS_QUIZ.format(quiz)
        ):
            return False
        is_course_file = "web_resources/" in path or "course_settings/" in path
        return path.lower().endswith((".xml", ".xml.qti")) and not _is_manifest(path) and not is_course_file

    def _document(self, path: str) -> tuple[Element, Any]:
        if not (found := self.archive.resolve("", path)):
            raise UserError("The file is missing from the package.")
        data = self.archive.read(found)
        return parse(data), source_of(data)

    def _listed(self, manifest: str) -> Iterator[tuple[str, dict[str, list[str]]]]:
        """The path of each item, with its categories."""
        for resource in find(self._document(manifest)[0], "resource"):
            if ITEM_TYPE.match(resource.get("type", "")):
                files = (file.get("href", "") for file in find(resource, "file"))
                bases = [element.get(XML_BASE, "") for element in (resource, *resource.iterancestors())]
                address = posixpath.join(*reversed(bases), resource.get("href") or next(files, ""))
                found = {
                    "category": ["/".join(map(text_of, find(path, "entry"))) for path in find(resource, "taxonpath")],
                    "tags": [text_of(keyword) for keyword in find(resource, "keyword")],
                }
                categories = {name: kept for name, values in found.items() if (kept := list(filter(None, values)))}
                yield self.archive.resolve(manifest, address) or address, categories

    def _image_name(self, base: str, address: str, name: str = "") -> str:
        file = FILE_BASE.sub("", address.partition("?")[0], count=1)
        folder = posixpath.dirname(base)
        # QTI 1.2 counts from the manifest, which may be one folder up.
        places = [
            (base, address),
            (base, file),
            *((up, top + file) for up in (folder, "") for top in ("", "web_resources/")),
        ]
        path = next(filter(None, (self.archive.resolve(*place) for place in places)), None)
        return self._image(path, name) if path else self.images.name_of(address, None)

    def _question(self, path: str, root: Element, source: Any) -> Question:
        question = self._from_source(path, source) or read_item(root, lambda address: self._image_name(path, address))
        links = find(root, *STIMULUS_LINKS)
        if len(links) > 1:
            question.refuse("It has several stimuli, and an item has one at most.")
        elif links and (found := self.archive.resolve(path, attribute(links[0], "href"))):
            shared = self._stimulus(found)
            question.stimulus = shared.stimulus
            question.converter.take(shared.converter)
        elif links:
            question.refuse(f"Its stimulus, {attribute(links[0], 'href')[:100]}, is missing from the package.")
        return question

    def _read_stimulus(self, path: str) -> Question:
        """As a question that has nothing else."""
        shared = Question(Converter(lambda address: self._image_name(path, address)))
        try:
            root, source = self._document(path)
        except UserError as error:
            shared.refuse(f"Its stimulus {path}: {error}")
            return shared
        if (own := self._from_source(path, source)) and own.stimulus:
            return own
        body = next(iter(find(root, "stimulusbody", "body")), root)
        code = attribute(root, "identifier") or path.rpartition(".")[0]
        # A title here is the author's label, which candidates were not shown.
        shared.stimulus = (code[-LONGEST_ID:], "", shared.converter.of_element(body))
        return shared

    def _from_source(self, path: str, source: Any) -> Question | None:
        return from_source(source, lambda address, name: self._image_name(path, f"../{address}", name))


def _under_rubrics(test: Element) -> list[str]:
    """The addresses of the items in sections that have a text for candidates."""
    sections = (one.getparent() for one in find(test, "rubricblock") if "candidate" in attribute(one, "view"))
    return [attribute(one, "href") for section in sections for one in find(section, "assessmentitemref")]


def _is_manifest(path: str) -> bool:
    return posixpath.basename(path).lower() == MANIFEST
