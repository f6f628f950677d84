"""A word or a phrase, compared with the accepted answers without regard to letter case."""

import string

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from itembank.formatting import normalized
from itembank.kinds.base import Kind
from itembank.kinds.foreign import ForeignMarking
from itembank.kinds.formats import (
    CanvasForm,
    Content,
    MoodleForm,
    QtiForm,
    canvas_box,
    canvas_test,
    moodle_answer,
    qti_mapping,
    qti_response,
    qti_text_entry,
)

ASCII_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)
# No rule names it, so it shows what any wrong answer earns.
ANY_OTHER = "\ufffd"
# For a draft. Moodle abandons the rest of a file at a question that has no right answer.
NO_KEY = "(this question has no key yet)"


class ShortAnswer(Kind):
    name, spellings = "short", ("shortanswer",)
    is_typed, is_right_or_wrong, can_be_guessed = True, True, False
    field, field_label = "answers", gettext_lazy("Accepted answers")
    field_help = gettext_lazy("One on each line. Letter case is ignored.")
    answer_space, answer_space_label = "short", gettext_lazy("Space for a short answer")
    moodle_types, canvas_types = ("shortanswer",), ("short_answer_question",)

    def faults(self, options: list[str], key: list[str]) -> list[str]:
        return [] if key else [_("Give at least one accepted answer.")]

    def score(self, key: list[str], answer: str, points: int) -> int:
        return points * (folded(answer) in map(folded, key))

    def read_key(self, marking: ForeignMarking) -> list[str]:
        scores = {text: marking.score(text) for text in (*marking.stated, *marking.named) if text.strip()}
        best, spellings = marking.best(scores), dict[str, str]()
        for text in best:
            spellings.setdefault(folded(text), " ".join(text.split()))
        if marking.score(ANY_OTHER) > 0:
            marking.remarks.doubt("Any answer earned marks, and now only those in its key do.")
        if any(marking.score(other) < scores[text] for text in best for other in (text.lower(), text.upper())):
            is_meant = marking.insists_on_case or any(folded(text) in spellings for text in scores.keys() - set(best))
            remark = marking.remarks.doubt if is_meant else marking.remarks.warn
            remark("Its answer was case-sensitive, but letter case is now ignored.")
        return marking.settled(list(spellings.values()), agrees=set(marking.stated) <= set(best))

    def as_qti(self, content: Content) -> QtiForm:
        q, texts = content.element, _with_cases(content.key)
        mapping = qti_mapping(content, dict.fromkeys(texts, content.points), 0, case_sensitive=False)
        # TAO drops caseSensitive from a mapping, and keeps processing that is spelled out.
        answers = (q("baseValue", text, baseType="string") for text in texts)
        is_right = q("or", *(q("stringMatch", qti_response(q), one, caseSensitive=False) for one in answers))
        box = qti_text_entry(q, 30)
        return QtiForm(box, "string", correct=content.key[:1], mapping=mapping, is_right=is_right, is_inline=True)

    def as_moodle(self, content: Content) -> MoodleForm:
        e = content.element
        # A bare star matches anything.
        answers = [moodle_answer(e, text.replace("*", r"\*"), 100) for text in content.key or [NO_KEY]]
        return MoodleForm("shortanswer", [e("usecase", "0"), *answers])

    def as_canvas(self, content: Content) -> CanvasForm:
        tests = [canvas_test(content.element, "varequal", text) for text in content.key]
        return CanvasForm(self.canvas_types[0], canvas_box(content.element), [tests] if tests else [])


def folded(text: str) -> str:
    return normalized("NFC", text).strip().lower()


def _with_cases(key: list[str]) -> list[str]:
    """TAO ignores the case of ASCII letters alone, so the usual ways to write the others are listed."""
    found: dict[str, str] = {}
    for text in key:
        for spelling in (text, text.lower(), text.upper(), text.capitalize(), text.title()):
            if folded(spelling) == folded(text):
                found.setdefault(spelling.translate(ASCII_LOWER), spelling)
    return list(found.values())
