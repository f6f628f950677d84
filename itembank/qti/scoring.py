"""An item's response and outcome declarations, and the processing that turns one into the other."""

from dataclasses import dataclass

from itembank.content.checking import CHOICE_KINDS
from itembank.models import Item
from itembank.qti.dialect import Dialect, Element

RESPONSE, SCORE = "RESPONSE", "SCORE"


@dataclass(frozen=True)
class Scoring:
    declarations: list[Element]
    processing: list[Element]


def scoring(qti: Dialect, item: Item, points: int, *, keys: bool) -> Scoring:
    """`points` is the top score of the item's response model. Without `keys`, nothing tells the answer."""
    q = qti.element
    response = q(
        "responseDeclaration",
        identifier=RESPONSE,
        cardinality="multiple" if item.kind == Item.Kind.MULTIPLE else "single",
        baseType="identifier" if item.kind in CHOICE_KINDS else "string",
    )
    score = number_outcome(qti, SCORE, 0, normalMaximum=points)
    declarations = [response, score, number_outcome(qti, "MAXSCORE", points)]
    if not keys:
        return Scoring(declarations, [])
    if item.kind == Item.Kind.OPEN:
        if qti.is_v3:
            score.set("external-scored", "human")
        return Scoring(declarations, [])
    key = list(dict.fromkeys(item.key))
    right = key if item.kind == Item.Kind.MULTIPLE else key[:1]
    response.append(q("correctResponse", *(q("value", value) for value in right)))
    if item.kind in CHOICE_KINDS and points == 1:
        processing = q("responseProcessing", template=qti.template_url.format("match_correct"))
    elif item.kind == Item.Kind.MULTIPLE and points != len(key):
        matches = q("match", q("variable", identifier=RESPONSE), q("correct", identifier=RESPONSE))
        processing = _all_or_nothing(qti, matches, points)
    elif item.kind == Item.Kind.SHORT:
        response.append(_mapping(qti, item.kind, key, points))
        # TAO drops caseSensitive from a mapping, and keeps processing that is spelled out.
        answers = (q("baseValue", text, baseType="string") for text in key)
        tests = (q("stringMatch", q("variable", identifier=RESPONSE), one, caseSensitive=False) for one in answers)
        processing = _all_or_nothing(qti, q("or", *tests), points)
    else:
        response.append(_mapping(qti, item.kind, key, points))
        processing = q("responseProcessing", template=qti.template_url.format("map_response"))
    return Scoring(declarations, [processing])


def number_outcome(qti: Dialect, name: str, default: int, **attributes: object) -> Element:
    value = qti.element("defaultValue", qti.element("value", str(default)))
    return qti.element(
        "outcomeDeclaration", value, identifier=name, cardinality="single", baseType="float", **attributes
    )


def _mapping(qti: Dialect, kind: str, key: list[str], points: int) -> Element:
    """Multiple response earns a point for each right option, and loses one for each wrong one."""
    each, otherwise = (1, -1) if kind == Item.Kind.MULTIPLE else (points, 0)
    entries = [
        qti.element("mapEntry", mapKey=value, mappedValue=each, caseSensitive=kind != Item.Kind.SHORT) for value in key
    ]
    return qti.element("mapping", *entries, defaultValue=otherwise, lowerBound=0, upperBound=points)


def _all_or_nothing(qti: Dialect, matches: Element, points: int) -> Element:
    q = qti.element

    def award(value: int) -> Element:
        return q("setOutcomeValue", q("baseValue", str(value), baseType="float"), identifier=SCORE)

    condition = q("responseCondition", q("responseIf", matches, award(points)), q("responseElse", award(0)))
    return q("responseProcessing", condition)
