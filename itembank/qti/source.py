"""A document's Markdown, carried in a comment before its root, so that importing it gives the very same text."""

import base64
import hashlib
import json
import re
from typing import Any

from lxml import etree

from itembank.qti.dialect import Element

DECLARATION = b"<?xml version='1.0' encoding='UTF-8'?>\n"
COMMENT = re.compile(re.escape(DECLARATION) + rb"<!-- itembank-source ([0-9a-f]{64}) ([A-Za-z0-9+/=]+) -->\n")


def with_source(root: Element, source: dict[str, Any]) -> bytes:
    body = etree.tostring(root, encoding="UTF-8")
    data = base64.b64encode(json.dumps(source).encode())
    return b"%s<!-- itembank-source %s %s -->\n%s" % (DECLARATION, _digest(body), data, body)


def source_of(document: bytes) -> Any:
    """None if it has none, or has been edited since, so that its source may say something else."""
    if (found := COMMENT.match(document)) and found[1] == _digest(document[found.end() :]):
        try:
            return json.loads(base64.b64decode(found[2]))
        except (ValueError, RecursionError):
            return None
    return None


def _digest(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()
