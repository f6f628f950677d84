"""One QTI item, of version 2 or 3."""

import re
from collections.abc import Callable

from itembank.content.from_html import BLANK, Converter, Element, name_of
from itembank.content.from_text import escaped
from itembank.content.html_looks import BLOCKS
from itembank.importing.questions.documents import attribute, children, find, number, text_of
from itembank.importing.questions.qti_rules import NUMBERS, Rules
from itembank.importing.questions.question import Question
from itembank.kinds import MULTIPLE, NUMERIC, OPEN, SHORT, SINGLE, letters_of
from itembank.kinds.foreign import ForeignMarking
from itembank.qti.styles import STYLESHEET_PATH

CHOICES = {"choiceinteraction": "simplechoice", "inlinechoiceinteraction": "inlinechoice"}
INLINE = ("inlinechoiceinteraction", "textentryinteraction")
FEEDBACK = ("feedbackinline", "feedbackblock", "modalfeedback")
# What makes each candidate's question another.
VARYING = ("templatedeclaration", "templateprocessing", "printedvariable", "templateblock", "templateinline")
STIMULUS_LINKS = ("assessmentstimulusref", "include")
ACCESSIBILITY = ("apipaccessibility", "cataloginfo")
PARTS = {"responsedeclaration", "outcomedeclaration", "contextdeclaration", "stylesheet", "itembody", "modalfeedback"}
PARTS |= {"responseprocessing", *STIMULUS_LINKS, *ACCESSIBILITY}
# Of an interaction.
ATTRIBUTES = {
    "responseidentifier",
    "id",
    "class",
    "lang",
    "label",
    "dir",
    "base",
    "shuffle",
    "maxchoices",
    "minchoices",
}
ATTRIBUTES |= {"orientation", "required", "expectedlength", "expectedlines", "format", "minstrings"}
ATTRIBUTES |= {"maxstrings", "role"}
NUMBERED_LABELS = re.compile(r"qti-labels-(?:decimal|cjk)|list-style-\S*(?:decimal|roman|greek)")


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
        question.check_children(root, PARTS)
        rubrics = [element for name, element in parts if name == "rubricblock" and not _is_for_candidates(element)]
        _read_answer(question, root, interactions[0], rubrics)
    if any(not attribute(one, "href").endswith(STYLESHEET_PATH) for one in children(root, "stylesheet")):
        question.warn("Its style sheet is left out.")
    features = {"feedback": FEEDBACK, "accessibility content": ACCESSIBILITY}
    question.dropped |= {feature for feature, tags in features.items() if names & set(tags)}
    return question


def _in_stem(element: Element, question: Question) -> str | None:
    name = name_of(element)
    if name in FEEDBACK and attribute(element, "showhide") == "hide":
        question.doubt("It has feedback that is shown until it is answered, which is left out.")
    if name in (*FEEDBACK, *STIMULUS_LINKS) or name == "rubricblock" and not _is_for_candidates(element):
        return ""
    if name == "infocontrol":
        question.doubt(f'Its hint, which candidates could open, is left out: "{text_of(element)[:100]}".')
        return ""
    if name in INLINE:
        # One that stands alone in its paragraph is only the place for the answer.
        around = (one for one in element.iterancestors() if name_of(one) in (*BLOCKS, "itembody"))
        return BLANK if text_of(next(around, None)) != text_of(element) else ""
    if name.endswith("interaction"):
        return "\n\n".join(question.converter.of_element(prompt) for prompt in find(element, "prompt"))
    return None


def _is_for_candidates(rubric: Element) -> bool:
    return "candidate" in attribute(rubric, "view").split()


def _read_answer(question: Question, root: Element, interaction: Element, rubrics: list[Element]) -> None:
    name, response = name_of(interaction), attribute(interaction, "responseidentifier")
    if name not in (*CHOICES, "textentryinteraction", "extendedtextinteraction"):
        question.refuse(f"It has a {name.removesuffix('interaction')} interaction, which is not supported.")
        return
    question.check_attributes(interaction, ATTRIBUTES)
    question.check_children(interaction, ("prompt", "label", *CHOICES.values()))
    declared = (one for one in children(root, "responsedeclaration") if attribute(one, "identifier") == response)
    declaration = next(declared, root.makeelement("none"))
    rules = Rules(root, declaration)
    marking = ForeignMarking(question.converter, rules.score, rules.stated, insists_on_case=rules.insists_on_case)
    if name == "extendedtextinteraction":
        marking.stated = [*map(question.converter.of_element, rubrics), *map(escaped, rules.stated)]
        question.set_key(OPEN, marking)
        return
    question.dropped |= {"notes for scorers and authors"} if rubrics else set()
    if name in CHOICES:
        _read_choices(question, interaction, rules)
    elif rules.is_multiple or attribute(interaction, "base") not in ("", "10"):
        question.refuse("Its box takes several answers, or a number that is not decimal, which is not supported.")
    elif attribute(declaration, "basetype") in NUMBERS:
        marking.named = rules.named_numbers()
        question.set_key(NUMERIC, marking)
        if rules.has_relative_tolerance:
            question.warn("Its relative tolerance is now measured from the correct number.")
    else:
        marking.named = rules.named_texts()
        question.set_key(SHORT, marking)


def _read_choices(question: Question, interaction: Element, rules: Rules) -> None:
    choices = find(interaction, CHOICES[name_of(interaction)])
    identifiers = dict(zip(letters_of(choices), (attribute(one, "identifier") for one in choices), strict=True))
    letters = {identifier: letter for letter, identifier in identifiers.items()}
    question.options = [question.converter.of_element(choice) for choice in choices]
    if len(letters) < len(choices) or not set(rules.stated) <= letters.keys():
        question.refuse("Its key names no option, or two options have one identifier.")
        return

    def score(chosen: frozenset[str]) -> float:
        response = frozenset(identifiers[letter] for letter in chosen)
        return rules.score(response if rules.is_multiple else min(response))

    most = int(number(attribute(interaction, "maxchoices")))
    stated = [letter for letter, identifier in identifiers.items() if identifier in rules.stated]
    named = [frozenset(letters[one] for one in own if one in letters) for own in rules.named_sets()]
    marking = ForeignMarking(question.converter, score, stated, named, [*identifiers], most)
    question.set_key(MULTIPLE if rules.is_multiple and most != 1 else SINGLE, marking)
    if attribute(interaction, "shuffle") == "true":
        question.dropped.add("shuffling")
        question.pinned = [
            letters[attribute(one, "identifier")] for one in choices if attribute(one, "fixed") == "true"
        ]
    if NUMBERED_LABELS.search(attribute(interaction, "class")):
        question.note_numbered_options()
