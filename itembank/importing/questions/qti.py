"""A QTI content package, or one item's file."""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from typing import Any
from urllib.parse import quote

from itembank.content.from_html import Converter, Element, name_of
from itembank.errors import UserError
from itembank.importing.questions.archive import Archive
from itembank.importing.questions.documents import attribute, find, parse, text_of
from itembank.importing.questions.images import Images
from itembank.importing.questions.qti_item import STIMULUS_LINKS, read_item
from itembank.importing.questions.qti_usage import read_usage
from itembank.importing.questions.question import Question
from itembank.qti.source import source_of

MANIFEST = "imsmanifest.xml"
ITEM_TYPE = re.compile(r"imsqti_(?:apip)?item(?:root)?_xmlv[23]")
OLD_QTI = "This is QTI 1.2, which cannot be imported. Export the questions as QTI 2.1 or 3.0, or as Moodle XML."
XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"
# Of an image or link, in Markdown.
ADDRESS = re.compile(r"\]\((?:<[^<>]*+>|(?:[^()]|\([^()]*+\))*+)\)")
LONGEST_ID, LONGEST_TITLE = 100, 200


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
        listed = dict(entry for path in self.archive.paths if _is_manifest(path) for entry in self._listed(path))
        others = (path for path in self.archive.paths if path.lower().endswith(".xml") and not _is_manifest(path))
        for path in dict.fromkeys([*listed, *others]):
            try:
                root, source = self._document(path)
            except UserError as error:
                found.append(("", Question(Converter(str), posixpath.basename(path)[:LONGEST_ID])))
                found[-1][1].refuse(f"{path}: {error}")
                continue
            if (kind := name_of(root)) == "questestinterop":
                raise UserError(OLD_QTI)
            if kind == "usagedata":
                read_usage(root, statistics)
            elif kind == "assessmentitem" and _is_sound(source) and source.get("is_version"):
                # Our packages always hold the item in the bank's order too.
                continue
            elif kind == "assessmentitem":
                question = self._question(path, root, source)
                question.attributes = listed.get(path, {}) | question.attributes
                found.append((attribute(root, "identifier"), question))
            elif path in listed:
                found.append(("", Question(Converter(str), posixpath.basename(path)[:LONGEST_ID])))
                found[-1][1].refuse(f"The manifest lists {path} as an item, but it is not one.")
            elif kind == "assessmenttest" and find(root, "rubricblock"):
                self.notes.append(f"Warning: the test {path} has text of its own, which was left out. Is it a passage?")
        for identifier, question in found:
            question.statistics = statistics.get(identifier, {})
        return [question for _identifier, question in found]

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
        path = self.archive.resolve(base, address)
        return self._image(path, name) if path else self.images.name_of(address, None)

    def _question(self, path: str, root: Element, source: Any) -> Question:
        question = self._from_source(path, source) or read_item(root, lambda address: self._image_name(path, address))
        links = find(root, *STIMULUS_LINKS)
        if len(links) > 1:
            question.refuse("It has several stimuli, and an item has one at most.")
        elif links and (found := self.archive.resolve(path, attribute(links[0], "href"))):
            shared = self._stimulus(found)
            question.stimulus = shared.stimulus
            question.converter.faults |= shared.converter.faults
            question.converter.losses |= shared.converter.losses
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
        """A document of our own, as it was written. None unless all is as `itembank.qti.items` leaves it."""
        if not _is_sound(source):
            return None
        names = {name: self._image_name(path, f"../{address}", name) for name, address in source["images"].items()}

        addresses = {
            f"]({written})": f"]({quote(new, safe='')})"
            for old, new in names.items()
            for written in ((old, quote(old, safe=""), f"<{old}>") if old != new else ())
        }

        def renamed(text: str) -> str:
            return ADDRESS.sub(lambda found: addresses.get(found[0], found[0]), text)

        question = Question(
            Converter(str), source.get("code", ""), source.get("kind", ""), renamed(source.get("stem", ""))
        )
        question.options, question.key = (
            [renamed(text) for text in source.get(name, [])] for name in ("options", "key")
        )
        question.attributes, question.stimulus_attributes = (
            source.get("attributes", {}),
            source.get("stimulus_attributes", {}),
        )
        question.pinned = source.get("pinned", [])
        if stimulus := source.get("stimulus"):
            question.stimulus = (stimulus[0], stimulus[1], renamed(stimulus[2]))
        return question


def _is_manifest(path: str) -> bool:
    return posixpath.basename(path).lower() == MANIFEST


def _is_sound(source: Any) -> bool:
    def is_text(value: Any) -> bool:
        return isinstance(value, str) and not re.search("[\0\ud800-\udfff]", value)

    def are_texts(values: Any) -> bool:
        return isinstance(values, list) and all(map(is_text, values))

    if not isinstance(source, dict) or not isinstance(images := source.get("images"), dict):
        return False
    attributes = [source.get(name, {}) for name in ("attributes", "stimulus_attributes")]
    stimulus = source.get("stimulus", ["", "", ""])
    return (
        are_texts([*(source.get(name, "") for name in ("code", "stem")), *images, *images.values()])
        and source.get("kind", "") in ("", "single", "multiple", "short", "open")
        and all(0 < len(name) <= LONGEST_ID for name in images)
        and all(are_texts(source.get(name, [])) for name in ("options", "key", "pinned"))
        and all(
            isinstance(own, dict) and are_texts(list(own)) and all(own.values()) and all(map(are_texts, own.values()))
            for own in attributes
        )
        and are_texts(stimulus)
        and len(stimulus) == 3
        and len(stimulus[0]) <= LONGEST_ID
        and len(stimulus[1]) <= LONGEST_TITLE
    )
