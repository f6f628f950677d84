"""An item's response and outcome declarations, and the processing that turns one into the other."""

from dataclasses import dataclass

from itembank.kinds import Kind
from itembank.kinds.formats import RESPONSE, SCORE, QtiForm, qti_response
from itembank.qti.dialect import Dialect, Element


@dataclass(frozen=True)
class Scoring:
    declarations: list[Element]
    processing: list[Element]


def scoring(qti: Dialect, kind: Kind, form: QtiForm, points: int, *, keys: bool) -> Scoring:
    """`points` is the top score of the item's response model. Without `keys`, nothing tells the answer."""
    q = qti.element
    response = q("responseDeclaration", identifier=RESPONSE, cardinality=form.cardinality, baseType=form.base_type)
    score = number_outcome(qti, SCORE, 0, normalMaximum=points)
    declarations = [response, score, number_outcome(qti, "MAXSCORE", points)]
    if keys and kind.is_marked_by_hand and qti.is_v3:
        score.set("external-scored", "human")
    if not (keys and form.correct):
        return Scoring(declarations, [])
    response.append(q("correctResponse", *(q("value", value) for value in form.correct)))
    if form.mapping is not None:
        response.append(form.mapping)
    if form.is_right is None:
        return Scoring(declarations, [q("responseProcessing", template=qti.template_url.format(form.template))])
    return Scoring(declarations, [_all_or_nothing(qti, form.is_right, points)])


def number_outcome(qti: Dialect, name: str, default: int, **attributes: object) -> Element:
    value = qti.element("defaultValue", qti.element("value", str(default)))
    return qti.element(
        "outcomeDeclaration", value, identifier=name, cardinality="single", baseType="float", **attributes
    )


def _all_or_nothing(qti: Dialect, is_right: Element, points: int) -> Element:
    q = qti.element

    def award(value: int) -> Element:
        return q("setOutcomeValue", q("baseValue", str(value), baseType="float"), identifier=SCORE)

    # Some players fail when they compare a blank.
    blank = q("responseIf", q("isNull", qti_response(q)), award(0))
    branches = (blank, q("responseElseIf", is_right, award(points)), q("responseElse", award(0)))
    return q("responseProcessing", q("responseCondition", *branches))
