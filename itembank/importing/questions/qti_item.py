"""One QTI item, of version 2 or 3."""

from collections.abc import Callable

from itembank.content.checking import letter
from itembank.content.from_html import Converter, Element, escaped, name_of
from itembank.importing.questions.documents import attribute, find, number, text_of
from itembank.importing.questions.question import Question

CHOICES = {"choiceinteraction": "simplechoice", "inlinechoiceinteraction": "inlinechoice"}
INLINE = ("inlinechoiceinteraction", "textentryinteraction")
FEEDBACK = ("feedbackinline", "feedbackblock", "modalfeedback")
# What makes each candidate's question another.
VARYING = ("templatedeclaration", "templateprocessing", "printedvariable", "templateblock", "templateinline")
STIMULUS_LINKS = ("assessmentstimulusref", "include")
BLANK = "_____"


def read_item(root: Element, image_name: Callable[[str], str]) -> Question:
    question = Question(Converter(image_name, lambda element: _in_stem(element, question)))
    identifier, title = attribute(root, "identifier"), " ".join(attribute(root, "title").split())
    # Our own packages give the id as the title.
    question.code = title if identifier == f"item-{title}" else identifier
    question.attributes = {"title": [title]} if title and title != question.code else {}
    parts = [(name_of(element), element) for element in root.iterdescendants()]
    names = {name for name, _element in parts}
    bodies = [element for name, element in parts if name == "itembody"]
    interactions = [element for name, element in parts if name.endswith("interaction")]
    if names & set(VARYING) or attribute(root, "adaptive") == "true":
        question.refuse("It is adaptive, or is filled in from a template, which is not supported.")
    elif len(interactions) != 1 or len(bodies) != 1:
        question.refuse(f"It has {len(interactions)} interactions, and an item has exactly one.")
    else:
        question.stem = question.converter.of_element(bodies[0])
        declarations = (element for name, element in parts if name == "responsedeclaration")
        response = attribute(interactions[0], "responseidentifier")
        own = next(
            (one for one in declarations if attribute(one, "identifier") == response),
            interactions[0].makeelement("none"),
        )
        _read_answer(question, interactions[0], own)
        _read_guide(question, [element for name, element in parts if name == "rubricblock"])
    features = {
        "feedback": FEEDBACK,
        "style sheets": ("stylesheet",),
        "accessibility content": ("apipaccessibility", "cataloginfo"),
    }
    question.dropped |= {feature for feature, tags in features.items() if names & set(tags)}
    return question


def _in_stem(element: Element, question: Question) -> str | None:
    name = name_of(element)
    if name in (*FEEDBACK, *STIMULUS_LINKS) or name == "rubricblock" and not _is_for_candidates(element):
        return ""
    if name in INLINE:
        # One that stands alone in its paragraph is only the place for the answer.
        return BLANK if text_of(element.getparent()) != text_of(element) else ""
    if name.endswith("interaction"):
        return "\n\n".join(question.converter.of_element(prompt) for prompt in find(element, "prompt"))
    return None


def _is_for_candidates(rubric: Element) -> bool:
    return "candidate" in attribute(rubric, "view").split()


def _read_answer(question: Question, interaction: Element, declaration: Element) -> None:
    name = name_of(interaction)
    right = [text_of(value) for key in find(declaration, "correctresponse") for value in find(key, "value")]
    entries = find(declaration, "mapentry")
    scores = {attribute(entry, "mapkey"): number(attribute(entry, "mappedvalue")) for entry in entries}
    if name in CHOICES:
        is_single = attribute(declaration, "cardinality") != "multiple"
        choices = find(interaction, CHOICES[name])
        letters = {attribute(choice, "identifier"): letter(place) for place, choice in enumerate(choices)}
        question.kind = "single" if is_single else "multiple"
        question.options = [question.converter.of_element(choice) for choice in choices]
        earning = {letters.get(key, key): score for key, score in scores.items() if score > 0}
        mapped = question.accept_best(earning) if is_single else list(earning)
        question.key = sorted({*(letters.get(key, key) for key in right), *mapped}, key=lambda key: (len(key), key))
        if len(letters) < len(choices) or not {*right, *(key for key in scores if scores[key] > 0)} <= letters.keys():
            question.refuse("Its key names no option, or two options have one identifier.")
        elif is_single and len(question.key) > 1:
            question.refuse("Any one of several options is correct, which is not supported.")
        question.dropped |= {"shuffling"} if attribute(interaction, "shuffle") == "true" else set()
    elif name == "textentryinteraction":
        question.set_short_answers(right + question.accept_best(scores))
        if attribute(declaration, "basetype") != "string":
            question.warn("Its answer is now compared as text, with no tolerance: add the other ways to write it.")
        elif not entries or any(attribute(entry, "casesensitive") != "false" for entry in entries):
            question.dropped.add("the letter case of short answers")
    elif name == "extendedtextinteraction":
        question.kind, question.key = "open", ["\n\n".join(map(escaped, right))] if any(right) else []
    else:
        question.refuse(f"It has a {name.removesuffix('interaction')} interaction, which is not supported.")


def _read_guide(question: Question, rubrics: list[Element]) -> None:
    others = [rubric for rubric in rubrics if not _is_for_candidates(rubric)]
    if question.kind == "open":
        guide = "\n\n".join(filter(None, [*map(question.converter.of_element, others), *question.key]))
        question.key = [guide] if guide else []
    elif others:
        question.dropped.add("notes for scorers and authors")
