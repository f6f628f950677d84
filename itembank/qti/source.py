"""An item's Markdown, carried beside its HTML, so that importing our own file gives the very same item.

It stands in a comment before a document's root. Where a document holds many items, each has it in an element.
"""

import base64
import hashlib
import json
import re
from typing import Any

from lxml import etree

from itembank.models import Stimulus
from itembank.qti.dialect import Element
from itembank.qti.selection import Exported

DECLARATION = b"<?xml version='1.0' encoding='UTF-8'?>\n"
COMMENT = re.compile(re.escape(DECLARATION) + rb"<!-- itembank-source ([0-9a-f]{64}) ([A-Za-z0-9+/=]+) -->\n")
# The element of a Moodle question, and the metadata field of a Canvas item.
SOURCE = "itembank_source"


def item_source(exported: Exported, images: dict[str, str], *, keys: bool, with_stimulus: bool) -> dict[str, Any]:
    """As the bank has it, so that importing several versions gives one item. `images` are their paths, by name."""
    frozen, item = exported.frozen, exported.frozen.item
    source: dict[str, Any] = {"code": frozen.code, "kind": item.kind, "stem": item.stem, "images": images}
    source["options"] = exported.kind.shown_options(item.options)
    source |= {"pinned": item.pinned} if item.pinned else {}
    if keys:
        # An attribute may tell the key.
        source |= {"key": item.key, "attributes": frozen.attributes, "stimulus_attributes": frozen.stimulus_attributes}
    if item.stimulus and with_stimulus:
        source["stimulus"] = stimulus_source(item.stimulus)
    return source | exported.in_bank


def stimulus_source(stimulus: Stimulus) -> list[str]:
    return [stimulus.code, stimulus.title, stimulus.text]


def with_source(root: Element, source: dict[str, Any]) -> bytes:
    body = etree.tostring(root, encoding="UTF-8")
    return b"%s<!-- itembank-source %s %s -->\n%s" % (DECLARATION, _digest(body), _packed(source), body)


def source_of(document: bytes) -> Any:
    """None if it has none, or has been edited since, so that its source may say something else."""
    found = COMMENT.match(document)
    return _unpacked(found[2]) if found and found[1] == _digest(document[found.end() :]) else None


def put_source(question: Element, holder: Element, source: dict[str, Any]) -> None:
    """`holder` is an element within the question, which must be complete."""
    holder.text = (_digest_of(question, holder) + b" " + _packed(source)).decode()


def source_in(question: Element, holder: Element | None) -> Any:
    """As `source_of`."""
    if holder is None:
        return None
    digest, _space, data = (holder.text or "").encode().strip().partition(b" ")
    return _unpacked(data) if digest == _digest_of(question, holder) else None


def _digest_of(question: Element, holder: Element) -> bytes:
    """Without its name and identifier, which differ from form to form."""
    unread = (holder, question.find("name/text"))
    parts = [
        (str(one.tag), sorted(one.attrib.items()), "" if one in unread else (one.text or "").strip(), len(one))
        for one in question.iterdescendants()
    ]
    return _digest(json.dumps(parts).encode())


def _packed(source: dict[str, Any]) -> bytes:
    return base64.b64encode(json.dumps(source).encode())


def _unpacked(data: bytes) -> Any:
    try:
        return json.loads(base64.b64decode(data))
    except (ValueError, RecursionError):
        return None


def _digest(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()
