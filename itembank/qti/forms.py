"""A form as a QTI test."""

from collections.abc import Iterable, Sequence

from lxml import etree

from itembank.models import Pool, PoolItem
from itembank.qti.dialect import Dialect, serialise
from itembank.qti.items import item_identifier, item_path
from itembank.qti.scoring import SCORE, number_outcome

# Stands where the form's number goes. No code or name can hold it once tabs and line ends are gone.
_NUMBER = "\t"
_WRITTEN_NUMBER = b"&#9;"
FIELD_TEST = "field-test"


class FormWriter:
    """Joins pieces that were serialised once, because a package may hold a million forms."""

    def __init__(self, qti: Dialect, pool: Pool, items: Iterable[PoolItem]) -> None:
        q = qti.element
        title = f"{' '.join(pool.name.split())}, form {_NUMBER}"
        section = q("assessmentSection", etree.Comment("items"), identifier="section", title=title, visible=False)
        scored = {"excludeCategory": FIELD_TEST} if pool.field_test_count else {}
        total = q("setOutcomeValue", q("sum", q("testVariables", variableIdentifier=SCORE, **scored)), identifier=SCORE)
        root = qti.root(
            "assessmentTest",
            number_outcome(qti, SCORE, 0),
            q("testPart", section, identifier="part", navigationMode="nonlinear", submissionMode="individual"),
            q("outcomeProcessing", total),
            identifier=form_identifier(_NUMBER),
            title=title,
        )
        self._head, self._tail = serialise(root).split(b"<!--items-->")
        tag = etree.QName(q("assessmentItemRef")).localname
        self._references = {item.item_id: _reference(tag, item) for item in items}

    def write(self, number: int, item_ids: Sequence[int]) -> bytes:
        head = self._head.replace(_WRITTEN_NUMBER, b"%d" % number)
        return head + b"".join(map(self._references.__getitem__, item_ids)) + self._tail


def _reference(tag: str, item: PoolItem) -> bytes:
    category = f' category="{FIELD_TEST}"' * item.field_test
    return f'<{tag} identifier="{item_identifier(item)}" href="../{item_path(item)}"{category}/>\n'.encode()


def form_identifier(number: int | str) -> str:
    return f"form-{number}"


def form_path(number: int) -> str:
    return f"tests/{form_identifier(number)}.xml"
