"""A linked table's HTML, as Markdown."""

import hashlib
import re
from collections import defaultdict
from pathlib import PurePosixPath
from urllib.parse import unquote

from itembank.content.from_html import Converter
from itembank.importing.cells import listed
from itembank.importing.questions.images import Images
from itembank.importing.report import Problem, Report
from itembank.linking.sources import HTML_FIELDS, Source

# As an editor leaves it. Nobody types this as plain text.
WRAPPED = re.compile(r"\s*<(?:p|div)[\s>].*>\s*", re.DOTALL | re.IGNORECASE)
MARKUP = re.compile(r"</(?:p|div|span|b|i|u|em|strong|su[bp]|li|td|math)>|<(?:br|img)\b[^<>]*>|&nbsp;", re.IGNORECASE)
PLAIN_PATH = re.compile(r"[\w.]+(?:/[\w.]+)*")
LONGEST_STEM = 70


class HtmlText:
    def __init__(self, source: Source, images: Images) -> None:
        self.source, self.images, self.report = source, images, Report()
        self._literal: dict[str, list[str]] = defaultdict(list)
        # By the row's key.
        self.doubts: dict[str, dict[str, None]] = defaultdict(dict)

    def converted(self, key: str, name: str, text: str) -> str:
        field = "options" if name.startswith("option") else name
        if field not in HTML_FIELDS or not text:
            return text
        if self.source.html is None and not WRAPPED.fullmatch(text):
            self._literal[field] += [key] if MARKUP.search(text) else []
            return text
        if self.source.html is not None and field not in self.source.html:
            return text
        converter = Converter(self._image_name)
        markdown, column = converter.of_html(text), str(self.source.fields[name])
        self.report.errors += [Problem(self.source.model, key, column, fault) for fault in converter.faults]
        self.report.warnings += [Problem(self.source.model, key, column, loss) for loss in converter.losses]
        self.doubts[key] |= dict.fromkeys(loss for loss, is_doubt in converter.losses.items() if is_doubt)
        return markdown

    def _image_name(self, address: str) -> str:
        return self.images.name_of(address, None) if address.startswith("data:") else image_name(address)

    def notes(self) -> list[str]:
        return [
            f'Warning: "{field}" holds HTML tags in row {listed(dict.fromkeys(keys))}, and candidates would see them '
            'as typed. List the fields that are HTML under "html"; an empty list means that no field is HTML.'
            for field, keys in self._literal.items()
            if keys
        ]


def image_name(address: str) -> str:
    """The name to upload it under. Two addresses never share one, since folders often repeat a file's name."""
    path = unquote(address).lstrip("/")
    if PLAIN_PATH.fullmatch(path) and len(path) <= LONGEST_STEM:
        return path.replace("/", "-")
    file = PurePosixPath(re.sub(r"[^\w./-]+", "-", path.partition("?")[0]))
    return f"{file.stem[:LONGEST_STEM]}-{hashlib.sha256(address.encode()).hexdigest()[:8]}{file.suffix[:6]}"
