"""A form as a QTI test."""

from collections.abc import Iterable, Sequence

from lxml import etree

from itembank.kinds.formats import SCORE
from itembank.models import Pool, PoolItem
from itembank.pools.sections import Section, sections_of
from itembank.qti.dialect import Dialect, Element, serialise
from itembank.qti.items import instructions, item_identifier, item_path
from itembank.qti.scoring import number_outcome

# Stands where the form's number goes. No code or name can hold it once tabs and line ends are gone.
_NUMBER = "\t"
_WRITTEN_NUMBER = b"&#9;"
FIELD_TEST = "field-test"


class FormWriter:
    """Joins pieces that were serialised once, because a package may hold a million forms.

    `items` pairs each item with the version of its document: a later one has its own only if its options have moved.
    """

    def __init__(self, qti: Dialect, pool: Pool, items: Iterable[tuple[PoolItem, int]], version: int) -> None:
        q, sections = qti.element, sections_of(pool)
        self._suffix = f"-v{version}" * (pool.versions > 1)
        title = f"{' '.join(pool.name.split())}, form {_NUMBER}" + f", version {version}" * (pool.versions > 1)
        parts = [_section(qti, section, place) for place, section in enumerate(sections, 1)]
        whole = q("assessmentSection", etree.Comment("items"), identifier="section", title=title, visible=False)
        scored = {"excludeCategory": FIELD_TEST} if pool.field_test_count else {}
        sums = {SCORE: scored}
        sums |= {f"{SCORE}_{n}": scored | {"sectionIdentifier": f"section-{n}"} for n in range(1, len(parts) + 1)}
        totals = (
            q("setOutcomeValue", q("sum", q("testVariables", variableIdentifier=SCORE, **among)), identifier=name)
            for name, among in sums.items()
        )
        root = qti.root(
            "assessmentTest",
            *(number_outcome(qti, name, 0) for name in sums),
            q(
                "testPart",
                # Without it, an item can be answered only once.
                q("itemSessionControl", maxAttempts=0),
                *parts or [whole],
                identifier="part",
                navigationMode="nonlinear",
                submissionMode="individual",
            ),
            q("outcomeProcessing", *totals),
            identifier=self.identifier(_NUMBER),
            title=title,
        )
        head, *self._tails = serialise(root).split(b"<!--items-->")
        # Instructions may hold a tab too, so only the root's own tag is filled in.
        end = head.index(b">", head.index(b" title=")) if sections else len(head)
        self._head, self._opening = head[:end], head[end:]
        self._spans = [slice(section.first - 1, section.last) for section in sections] or [slice(None)]
        tag, items = etree.QName(q("assessmentItemRef")).localname, list(items)
        self._references = {item.item_id: _reference(tag, item, own) for item, own in items}
        self.names = {item.item_id: item_identifier(item, own) for item, own in items}

    def write(self, number: int, item_ids: Sequence[int]) -> bytes:
        pieces = [self._head.replace(_WRITTEN_NUMBER, b"%d" % number), self._opening]
        for span, tail in zip(self._spans, self._tails, strict=True):
            pieces += [*map(self._references.__getitem__, item_ids[span]), tail]
        return b"".join(pieces)

    def identifier(self, number: int | str) -> str:
        return f"form-{number}{self._suffix}"

    def path(self, number: int) -> str:
        return f"tests/{self.identifier(number)}.xml"


def _section(qti: Dialect, section: Section, place: int) -> Element:
    limits = [qti.element("timeLimits", maxTime=round(60 * section.minutes))] if section.minutes else []
    text = [instructions(qti, section.instructions)] if section.instructions else []
    children = (*limits, *text, etree.Comment("items"))
    return qti.element("assessmentSection", *children, identifier=f"section-{place}", title=section.name, visible=True)


def _reference(tag: str, item: PoolItem, version: int) -> bytes:
    category = f' category="{FIELD_TEST}"' * item.field_test
    identifier, path = item_identifier(item, version), item_path(item, version)
    return f'<{tag} identifier="{identifier}" href="../{path}"{category}/>\n'.encode()
