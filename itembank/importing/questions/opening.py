"""Tells a file of questions from a table, and reads it."""

import re
from typing import NamedTuple

from itembank.content.from_html import name_of
from itembank.errors import UserError
from itembank.importing.files.limits import Extent, check_file_size
from itembank.importing.questions.archive import Archive
from itembank.importing.questions.documents import find, parse
from itembank.importing.questions.ids import with_own_ids
from itembank.importing.questions.images import Images
from itembank.importing.questions.moodle import read_moodle
from itembank.importing.questions.qti import Package
from itembank.importing.questions.qti12 import Quizzes
from itembank.importing.questions.qti_item import STIMULUS_LINKS, read_item
from itembank.importing.questions.question import Question

# Found in UTF-16 too, once its zeros are gone.
ROOT = re.compile(rb"<(?:\w{1,20}:)?(?:quiz|assessmentItem|qti-assessment-item|questestinterop)[\s>/]")
HEAD_BYTES = 20_000
WORKBOOK_PARTS = {"xl/workbook.xml", "content.xml", "[content_types].xml", "mimetype"}


class Questions(NamedTuple):
    format: str
    questions: list[Question]
    notes: list[str]


def open_questions(data: bytes, images: Images) -> Questions | None:
    """None for any other kind of file."""
    check_file_size(len(data))
    found = _from_zip(data, images) if data.startswith(b"PK\x03\x04") else _from_xml(data, images)
    if not found:
        return None
    if not found.questions:
        message = "The file holds no QTI item and no Moodle question. For a table, give the CSV or workbook itself."
        raise UserError(" ".join([message, *found.notes[:3]]))
    questions, notes = with_own_ids(found.questions)
    Extent().check(len(questions), 0, 0)
    return Questions(found.format, questions, found.notes + notes)


def _from_zip(data: bytes, images: Images) -> Questions | None:
    archive = Archive(data)
    paths = {path.lower() for path in archive.paths}
    if paths & {"moodle_backup.xml"}:
        raise UserError("This is a Moodle backup, which cannot be imported. Export the questions as Moodle XML.")
    if paths & WORKBOOK_PARTS or any(path.startswith(("word/", "ppt/", "index/", "xl/")) for path in paths):
        return None
    package = Package(archive, images)
    return Questions("QTI package", package.questions(), package.notes)


def _from_xml(data: bytes, images: Images) -> Questions | None:
    head = data[:HEAD_BYTES].replace(b"\0", b"")
    if not head.lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n").startswith(b"<") or not ROOT.search(head):
        return None
    root = parse(data)
    if (kind := name_of(root)) == "questestinterop":
        quizzes = Quizzes()
        quizzes.read(root, lambda address, name="": images.name_of(address, None, name))
        return Questions("QTI 1.2", list(quizzes.questions()), quizzes.notes)
    if kind == "quiz":
        return Questions("Moodle XML", list(read_moodle(root, images)), [])
    if kind != "assessmentitem":
        return None
    question = read_item(root, lambda address: images.name_of(address, None))
    if find(root, *STIMULUS_LINKS):
        question.refuse("Its stimulus is in another file. Import the whole package.")
    return Questions("QTI item", [question], [])
