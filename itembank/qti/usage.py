"""A pool's frozen parameters as QTI usage data."""

from collections.abc import Iterator
from urllib.parse import quote

from itembank.models import PoolItem
from itembank.qti.dialect import XSD, Dialect, build, serialise
from itembank.qti.items import Document, item_identifier
from itembank.qti.selection import Selection

STANDARD_GLOSSARY = "http://www.imsglobal.org/question/qti_2p0/glossaries/item_statistics"
OWN_GLOSSARY = "urn:itembank:statistics"
STANDARD_NAMES = {"A-Param", "B-Param", "C-Param"}


def usage_document(qti: Dialect, owner: str, selection: Selection) -> Document:
    namespace = f"{XSD}imsqti_usagedata_{qti.suffix}"
    context = f"urn:itembank:{owner}:{quote(selection.name, safe='')}"
    root = build(namespace, "usageData", glossary=STANDARD_GLOSSARY)
    for item in (one.frozen for one in selection.items):
        for name, value in statistics(item, selection.scale):
            target = build(namespace, "targetObject", identifier=item_identifier(item))
            written = build(namespace, "value", str(value))
            glossary = {} if name in STANDARD_NAMES else {"glossary": OWN_GLOSSARY}
            root.append(build(namespace, "ordinaryStatistic", target, written, name=name, context=context, **glossary))
    return Document("usage", "usage-data", "usage-data.xml", serialise(root), [], [])


def statistics(item: PoolItem, scale: float | None) -> Iterator[tuple[str, float | str]]:
    """No statistic is called D-Param: readers disagree on its meaning, and it is never the scale constant."""
    if (parameters := item.parameters) is None:
        return
    yield "Model", parameters.model
    yield "Scale-Constant", scale or 0
    yield "A-Param", parameters.slope
    if parameters.b is not None:
        yield "B-Param", parameters.b
    if parameters.model in ("3PL", "4PL"):
        yield "C-Param", parameters.floor
    if parameters.model == "4PL":
        yield "Upper-Asymptote", parameters.ceiling
    for number, step in enumerate(parameters.steps, start=1):
        yield f"Step-{number}", step
