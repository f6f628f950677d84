"""A written answer, which a person scores by a guide."""

from django.utils.translation import gettext_lazy

from itembank.kinds.base import Kind
from itembank.kinds.foreign import ForeignMarking
from itembank.kinds.formats import RESPONSE, CanvasForm, Content, MoodleForm, QtiForm, canvas_box


class OpenResponse(Kind):
    name, spellings = "open", ("openresponse", "essay")
    is_marked_by_hand, can_be_guessed = True, False
    field, field_label = "guide", gettext_lazy("Scoring guide")
    field_help = gettext_lazy("For the people who score the answers. Candidates never see it.")
    key_label = gettext_lazy("Scoring guide:")
    answer_space, answer_space_label = "open", gettext_lazy("Space for a written answer")
    moodle_types, canvas_types = ("essay",), ("essay_question",)

    def faults(self, options: list[str], key: list[str]) -> list[str]:
        return []

    def read_key(self, marking: ForeignMarking) -> list[str]:
        """The stated texts are the parts of its guide, in Markdown."""
        return [guide] if (guide := "\n\n".join(filter(None, marking.stated))) else []

    def as_qti(self, content: Content) -> QtiForm:
        return QtiForm(content.element("extendedTextInteraction", responseIdentifier=RESPONSE), "string")

    def as_moodle(self, content: Content) -> MoodleForm:
        e = content.element
        guide = content.with_text(e("graderinfo"), "\n\n".join(content.key))
        return MoodleForm("essay", [e("responseformat", "editor"), e("responserequired", "1"), guide])

    def as_canvas(self, content: Content) -> CanvasForm:
        # Not as feedback, which Canvas shows to candidates.
        notes = {"grading_notes": "\n\n".join(content.key)} if content.key else {}
        return CanvasForm(self.canvas_types[0], canvas_box(content.element), [], notes)
