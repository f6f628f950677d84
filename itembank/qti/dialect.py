"""What differs between QTI 2.1 and 3.0. Documents are built once, in the names of 2.1."""

import hashlib
import re
from dataclasses import dataclass
from typing import TypeAlias

from lxml import etree

from itembank.content.formulas import NOT_XML

XSD = "http://www.imsglobal.org/xsd/"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
Element: TypeAlias = etree._Element


@dataclass(frozen=True)
class Dialect:
    suffix: str
    namespace: str
    manifest_namespace: str
    schema: str
    schema_version: str
    template_url: str
    usage_type: str
    schema_location: str

    @property
    def is_v3(self) -> bool:
        return self.suffix == "v3p0"

    @property
    def manifest_head(self) -> tuple[str, str, str]:
        return self.manifest_namespace, self.schema, self.schema_version

    def element(self, name: str, /, *children: Element | str, **attributes: object) -> Element:
        """`simpleChoice` is `qti-simple-choice` in 3.0, and `baseType` is `base-type`."""
        if self.is_v3:
            name = f"qti-{_hyphenated(name)}"
            attributes = {_hyphenated(key): value for key, value in attributes.items()}
        return self.html(name, *children, **attributes)

    def root(self, name: str, /, *children: Element | str, **attributes: object) -> Element:
        """As `element`, naming its schema: TAO refuses an item that does not."""
        root = self.element(name, *children, **attributes)
        root.set(f"{{{XSI}}}schemaLocation", f"{self.namespace} {self.schema_location}")
        return root

    def html(self, name: str, /, *children: Element | str, **attributes: object) -> Element:
        return build(self.namespace, name, *children, **attributes)

    def resource_type(self, kind: str) -> str:
        return f"imsqti_{kind}_xml{self.suffix}"


DIALECTS = {
    "qti21": Dialect(
        suffix="v2p1",
        namespace=XSD + "imsqti_v2p1",
        manifest_namespace=XSD + "imscp_v1p1",
        schema="QTIv2.1 Package",
        schema_version="1.0.0",
        template_url="http://www.imsglobal.org/question/qti_v2p1/rptemplates/{}",
        usage_type="associatedcontent/xmlv1p0/learning-application-resource",
        schema_location=XSD + "qti/qtiv2p1/imsqti_v2p1.xsd",
    ),
    "qti30": Dialect(
        suffix="v3p0",
        namespace=XSD + "imsqtiasi_v3p0",
        manifest_namespace=XSD + "qti/qtiv3p0/imscp_v1p1",
        schema="QTI Package",
        schema_version="3.0.0",
        template_url="https://purl.imsglobal.org/spec/qti/v3p0/rptemplates/{}.xml",
        usage_type="qtiusagedata/xml",
        schema_location="https://purl.imsglobal.org/spec/qti/v3p0/schema/xsd/imsqti_asiv3p0_v1p0.xsd",
    ),
}


def build(namespace: str, name: str, /, *children: Element | str, **attributes: object) -> Element:
    """A child that is text becomes the element's text."""
    element = etree.Element(f"{{{namespace}}}{name}", nsmap={None: namespace}) if namespace else etree.Element(name)
    for key, value in attributes.items():
        element.set(key, _text(value))
    for child in children:
        if isinstance(child, str):
            element.text = _text(child)
        else:
            element.append(child)
    return element


def serialise(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")


def identifier(prefix: str, name: str) -> str:
    """The same for a name in every package. A name that QTI would refuse gets a digest, which keeps it distinct."""
    if re.fullmatch(r"[A-Za-z0-9_-]+", name):
        return f"{prefix}-{name}"
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:12]
    return f"{prefix}_{re.sub(r'[^A-Za-z0-9_-]', '_', name)[:40]}-{digest}"


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else NOT_XML.sub("\ufffd", str(value))


def _hyphenated(name: str) -> str:
    return re.sub(r"[A-Z]", lambda capital: "-" + capital[0].lower(), name)
