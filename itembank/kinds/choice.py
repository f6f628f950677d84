"""Single choice and multiple response."""

from django.utils.translation import gettext as _

from itembank.errors import UserError
from itembank.kinds.base import Kind, letter, letters_of
from itembank.kinds.foreign import NEARLY, ForeignMarking, joined
from itembank.kinds.formats import (
    CANVAS_RESPONSE,
    RESPONSE,
    CanvasForm,
    Content,
    Element,
    MoodleForm,
    QtiForm,
    canvas_test,
    qti_mapping,
    qti_response,
)

# Moodle imports only certain percentages: among them 100 divided by 1 to 10, and 5.
MOODLE_EQUAL_SHARES, MOODLE_MOST_SHARES = 10, 20
# Canvas numbers its options.
FIRST_CANVAS_OPTION = 1001


class Choice(Kind):
    is_choice = True

    def faults(self, options: list[str], key: list[str]) -> list[str]:
        if len(options) < 2:
            return [_("Give at least two options.")]
        if not key:
            return [_("Mark the correct option.")]
        if unknown := set(key) - set(letters_of(options)):
            return [_("The key names %(letters)s, which is not an option.") % {"letters": ", ".join(sorted(unknown))}]
        return []

    def _qti_interaction(self, content: Content, *prompt: Element) -> Element:
        q = content.element
        choices = [
            content.with_text(q("simpleChoice", identifier=letter(place)), text, option=True)
            for place, text in enumerate(content.options)
        ]
        # A limit of 0 is none: the true number of right options would be a hint.
        limit = 0 if self.takes_several else 1
        return q("choiceInteraction", *prompt, *choices, responseIdentifier=RESPONSE, shuffle=False, maxChoices=limit)

    def _moodle_form(self, content: Content, percents: dict[str, float], otherwise: float) -> MoodleForm:
        e = content.element
        settings = {
            "single": "false" if self.takes_several else "true",
            "shuffleanswers": "false",
            "answernumbering": "ABCD",
            "showstandardinstruction": "1",
        }
        answers = (
            content.with_text(e("answer", fraction=f"{percents.get(letter(place), otherwise):.7g}"), text, option=True)
            for place, text in enumerate(content.options)
        )
        return MoodleForm("multichoice", [*(e(name, value) for name, value in settings.items()), *answers])

    def _canvas_response(self, content: Content) -> Element:
        e = content.element
        labels = (
            e("response_label", content.with_text(e("material"), text, option=True), ident=place)
            for place, text in enumerate(content.options, FIRST_CANVAS_OPTION)
        )
        cardinality = "Multiple" if self.takes_several else "Single"
        return e("response_lid", e("render_choice", *labels), ident=CANVAS_RESPONSE, rcardinality=cardinality)

    def _canvas_tests(self, content: Content) -> dict[str, Element]:
        places = enumerate(letters_of(content.options), FIRST_CANVAS_OPTION)
        return {one: canvas_test(content.element, "varequal", str(place)) for place, one in places}


class SingleChoice(Choice):
    name, spellings = "single", ("singlechoice",)
    is_right_or_wrong = True
    moodle_types = ("multichoice", "truefalse")
    canvas_types = ("multiple_choice_question", "true_false_question")

    def faults(self, options: list[str], key: list[str]) -> list[str]:
        message = _("A single-choice item has one correct option. Mark only one, or make it a multiple-response item.")
        return super().faults(options, key) or [message] * (len(key) > 1)

    def score(self, key: list[str], answer: str, points: int) -> int:
        return points * (answer in key[:1])

    def read_key(self, marking: ForeignMarking) -> list[str]:
        best = marking.best({one: marking.score(frozenset([one])) for one in marking.letters})
        key = marking.settled(best, agrees=best == marking.stated)
        if len(key) > 1:
            marking.remarks.refuse(f"Any one of several options is correct ({joined(key)}), which is not supported.")
        return key

    def as_qti(self, content: Content) -> QtiForm:
        form = QtiForm(self._qti_interaction(content), "identifier", correct=content.key[:1])
        if content.points == 1:
            return form._replace(template="match_correct")
        mapping = qti_mapping(content, dict.fromkeys(content.key, content.points), 0)
        return form._replace(template="map_response", mapping=mapping)

    def as_moodle(self, content: Content) -> MoodleForm:
        return self._moodle_form(content, dict.fromkeys(content.key, 100), 0)

    def as_canvas(self, content: Content) -> CanvasForm:
        tests = self._canvas_tests(content)
        return CanvasForm(self.canvas_types[0], self._canvas_response(content), [[tests[one]] for one in content.key])


class MultipleResponse(Choice):
    name, spellings = "multiple", ("multipleresponse", "multipleselect", "multiselect")
    takes_several, can_be_guessed = True, False
    canvas_types = ("multiple_answers_question",)

    def further_answers(self, typed: list[str], whole: str) -> list[str]:
        """Several options are one answer."""
        return [whole] if whole else []

    def is_all_or_nothing(self, key: list[str], points: int) -> bool:
        return points == 1 or points != len(set(key))

    def score(self, key: list[str], answer: str, points: int) -> int:
        chosen, right = set(answer.split(",")), set(key)
        if self.is_all_or_nothing(key, points):
            return points * (chosen == right)
        return max(0, len(chosen & right) - len(chosen - right))

    def read_key(self, marking: ForeignMarking) -> list[str]:
        """It tries the likely sets of options, and then changes one option at a time for as long as that gains."""
        most = marking.most_choices or len(marking.letters)
        alone = {one: marking.score(frozenset([one])) for one in marking.letters}
        earning = sorted((one for one in alone if alone[one] > 0), key=lambda one: -alone[one])
        likely = [frozenset(marking.stated), frozenset(earning[:most]), *marking.named]
        scores = {chosen: marking.score(chosen) for chosen in likely if 0 < len(chosen) <= most}
        best = max(scores, key=scores.__getitem__, default=frozenset())
        for _step in marking.letters:
            near = (best ^ {one} for one in marking.letters)
            scores |= {one: marking.score(one) for one in near if 0 < len(one) <= most and one not in scores}
            better = max(scores, key=scores.__getitem__, default=best)
            if scores.get(better, 0) <= scores.get(best, 0) * (1 + NEARLY):
                break
            best = better
        # Any two of three may do.
        scores |= {
            other: marking.score(other)
            for other in (best ^ {old, new} for new in earning if new not in best for old in sorted(best))
        }
        key = [one for one in marking.letters if one in best] if scores.get(best, 0) > 0 else []
        if key:
            _remark_on_credit(marking, best, scores, alone)
        if most < len(marking.letters):
            marking.remarks.warn(f"It allowed {most} choices at most, and now allows any number.")
        return marking.settled(key, agrees=best == frozenset(marking.stated))

    def as_qti(self, content: Content) -> QtiForm:
        q, key = content.element, list(dict.fromkeys(content.key))
        interaction = self._qti_interaction(content, q("prompt", _("Choose all that apply.")))
        form = QtiForm(interaction, "identifier", "multiple", key)
        if content.points == 1:
            return form._replace(template="match_correct")
        if self.is_all_or_nothing(key, content.points):
            return form._replace(is_right=q("match", qti_response(q), q("correct", identifier=RESPONSE)))
        # Each wrong option is listed, because some players ignore a mapping's default.
        values = {one: 1 if one in key else -1 for one in letters_of(content.options)}
        return form._replace(template="map_response", mapping=qti_mapping(content, values, -1))

    def as_moodle(self, content: Content) -> MoodleForm:
        """Moodle has no all-or-nothing rule. The nearest is that any wrong option takes away all the credit."""
        key = list(dict.fromkeys(content.key))
        count, is_whole = len(key) or 1, self.is_all_or_nothing(key, content.points)
        if count <= MOODLE_EQUAL_SHARES or count == MOODLE_MOST_SHARES:
            percents = dict.fromkeys(key, 100 / count)
        elif is_whole and count < MOODLE_MOST_SHARES:
            percents = {one: 10 if place < MOODLE_MOST_SHARES - count else 5 for place, one in enumerate(key)}
        else:
            raise UserError(_("Moodle cannot share its marks among %d correct options.") % count)
        return self._moodle_form(content, percents, -100 if is_whole else -100 / count)

    def as_canvas(self, content: Content) -> CanvasForm:
        e, tests = content.element, self._canvas_tests(content)
        exactly = e("and", *(test if one in content.key else e("not", test) for one, test in tests.items()))
        algorithm = "AllOrNothing" if self.is_all_or_nothing(content.key, content.points) else "PartialScore"
        conditions = [[exactly]] if content.key else []
        response = self._canvas_response(content)
        return CanvasForm(self.canvas_types[0], response, conditions, {"scoring_algorithm": algorithm})


def _remark_on_credit(
    marking: ForeignMarking, best: frozenset[str], scores: dict[frozenset[str], float], alone: dict[str, float]
) -> None:
    top = scores[best]
    equals = [chosen for chosen, score in scores.items() if chosen != best and score >= top * (1 - NEARLY)]
    if others := [chosen for chosen in equals if not chosen > best]:
        other = joined(one for one in marking.letters if one in others[0])
        marking.remarks.doubt(f"Choosing {other} earned full marks too, and now earns none. Check the key.")
    if free := [one for one in marking.letters if best | {one} in equals]:
        marking.remarks.warn(f"Also choosing {joined(free)} cost nothing, and now makes the answer wrong.")
    if any(score and score < top * (1 - NEARLY) for score in (*scores.values(), *alone.values())):
        weights = {one: alone[one] or scores.get(best | {one}, top) - top for one in marking.letters}
        shown = joined(f"{one} {weight / top:.0%}" for one, weight in weights.items() if weight)
        marking.remarks.warn(
            f"It gave partial credit, by weights and penalties ({shown}). It is now all or nothing, unless its "
            "parameters have a step for each correct option."
        )
