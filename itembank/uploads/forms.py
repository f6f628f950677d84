"""The forms of the import pages."""

import re
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from itembank.conditions.grammar import MAX_CHARACTERS
from itembank.errors import UserError
from itembank.importing.cells import column_letter
from itembank.importing.files.limits import check_file_size
from itembank.importing.layouts import LAYOUTS
from itembank.importing.names import IGNORED, is_attribute
from itembank.importing.reading.reader import ADD, FROM_0, FROM_1, LETTERS, TEXT, UPDATE
from itembank.importing.reading.rows import MARKDOWN, PLAIN

COMPANIONS = ("attributes", "stimuli", "enemies")
LAYOUT_CHOICES = [
    ("", _("Detect it")),
    *((name, format_lazy("{}: {}", name, layout.label)) for name, layout in LAYOUTS.items()),
]
FIELD_LABELS = {
    "attribute": _("An attribute"),
    IGNORED: _("Left out"),
    "id": _("Id"),
    "model": _("Model"),
    "a": _("Discrimination (a)"),
    "b": _("Difficulty (b)"),
    "c": _("Guessing (c)"),
    "u": _("Upper asymptote (u)"),
    "d": _("d (see the layout)"),
    "a_se": _("Standard error of a"),
    "b_se": _("Standard error of b"),
    "c_se": _("Standard error of c"),
    "u_se": _("Standard error of u"),
    "scale": _("Scale constant D"),
    "status": _("Status"),
    "kind": _("Kind of answer"),
    "stem": _("Question"),
    "options": _("All options, separated by |"),
    "key": _("Key"),
    "pinned": _("Pinned options"),
    "content_reference": _("Content held elsewhere"),
    "stimulus": _("Stimulus id"),
    "stimulus_title": _("Stimulus title"),
    "stimulus_text": _("Stimulus text"),
    "enemies": _("Enemies"),
    "exposure_count": _("Times delivered"),
}
# The label and the choices of the fields that settle what a file leaves open, by the option of `import_bank`.
QUESTIONS = {
    "keys": (
        _("The keys are"),
        {
            LETTERS: _("Letters"),
            TEXT: _("Texts of options"),
            FROM_1: _("Positions from 1"),
            FROM_0: _("Positions from 0"),
        },
    ),
    "text": (_("The cells are"), {MARKDOWN: _("Markdown"), PLAIN: _("Plain text")}),
    "on-conflict": (
        _("If an id has another question"),
        {UPDATE: _("Update the bank’s item"), ADD: _("Add it as a new item")},
    ),
}
NUMBERED_FIELDS = [f"{family}{place}" for family in ("option", "distractor", "b", "d", "par") for place in range(1, 9)]


def field_label(field: str) -> str:
    if is_attribute(field):
        return str(FIELD_LABELS["attribute"])
    if option := re.fullmatch(r"option([1-9][0-9]*)", field):
        return gettext("Option %(letter)s") % {"letter": column_letter(int(option[1]) - 1)}
    if distractor := re.fullmatch(r"distractor([0-9]+)", field):
        return gettext("Distractor %(number)s") % {"number": distractor[1]}
    if step := re.fullmatch(r"(?:b|step|threshold)([0-9]+)", field):
        return gettext("Step or threshold %(number)s") % {"number": step[1]}
    return str(FIELD_LABELS.get(field, field))


def in_page_words(message: str) -> str:
    """Messages name the options of `import_bank`; here those are the page's fields."""
    mapping = r"(?:(?: or )?--map(?: [^\s=]+=[^\s;,]*[^\s;,.])*)+"
    words = {
        r"--map id=row\b": gettext("“Number the rows”"),
        rf"[Gg]ive {mapping}": gettext("choose that under “Columns”"),
        rf"(?:, as in|:| with)? {mapping}": " " + gettext("under “Columns”"),
        r"--scale (?=[0-9])": "D = ",
        r"--scale\b": gettext("the scale constant D"),
        r"--layout\b": gettext("the layout"),
        r"--skip-invalid\b": gettext("“Skip invalid rows”"),
        r"give --activate\b": gettext("tick “Activate the drafts”"),
        r"--model\b": gettext("“Model of items with steps”"),
        r"--where\b": gettext("“Only rows where”"),
        r"--sheet\b": gettext("“Sheet”"),
        r"--encoding\b": gettext("“Encoding”"),
    }
    for name, (field, choices) in QUESTIONS.items():
        for value, choice in choices.items():
            words[rf"(?:[Gg]ive )?--{name} {value}\b"] = gettext("choose “%s”") % choice
        words[rf"--{name}\b"] = f"“{field}”"
    for option, label in words.items():
        message = re.sub(option, label, message)
    return re.sub(r"(?<=\. )choose\b", "Choose", message)


def _question_field(name: str, unanswered: Any) -> forms.ChoiceField:
    label, choices = QUESTIONS[name]
    return forms.ChoiceField(label=label, required=False, choices=[("", unanswered), *choices.items()])


def _check_size(file: UploadedFile) -> None:
    try:
        check_file_size(file.size or 0)
    except UserError as error:
        raise forms.ValidationError(str(error)) from error


def _file_field(label: Any, help_text: Any, *, required: bool = False) -> forms.FileField:
    return forms.FileField(
        label=label, help_text=help_text, required=required, max_length=255, validators=[_check_size]
    )


class BankForm(forms.Form):
    bank = forms.CharField(
        label=_("Bank"),
        max_length=100,
        help_text=_("An existing bank is updated by id; a new name makes a new bank."),
        widget=forms.TextInput(attrs={"list": "bank-names", "autocomplete": "off"}),
    )
    scale = forms.FloatField(
        label=_("Scale constant D"),
        required=False,
        help_text=_(
            "The D of the file’s parameters, from the calibration’s report: 1 for the logistic metric, 1.7 or 1.702 "
            "for the normal metric. Leave it blank if the file has no parameters, or uses the bank’s D."
        ),
        widget=forms.NumberInput(attrs={"list": "usual-scales"}),
    )


class UploadForm(BankForm):
    field_order = ["file"]

    file = _file_field(
        _("File of items"),
        _(
            "CSV, TSV, xlsx or ods, with an item in each row; a calibration program’s file; QTI, also from Canvas; "
            "or Moodle XML."
        ),
        required=True,
    )
    attributes = _file_field(_("File of attributes"), _("An id and more columns for each item."))
    stimuli = _file_field(_("File of stimuli"), _("An id, a title, a text and attributes for each stimulus."))
    enemies = _file_field(_("File of enemies"), _("In each row, the ids of items that may not share a form."))


class PreviewForm(BankForm):
    layout = forms.ChoiceField(label=_("Layout"), required=False, choices=LAYOUT_CHOICES)
    where = forms.CharField(
        label=_("Only rows where"),
        required=False,
        max_length=MAX_CHARACTERS,
        help_text=_('For example: area == "maths"'),
    )
    model = forms.ChoiceField(
        label=_("Model of items with steps"),
        required=False,
        choices=[("", _("As the file says")), *((name, name) for name in ("PCM", "GPCM", "GRM"))],
    )
    sheet = forms.CharField(label=_("Sheet"), required=False, help_text=_("Its name, if the workbook has several."))
    encoding = forms.CharField(
        label=_("Encoding"), required=False, max_length=40, help_text=_("Such as cp1250, if any characters look wrong.")
    )
    keys = _question_field("keys", _("Detect it"))
    text = _question_field("text", _("Markdown, with warnings"))
    on_conflict = _question_field("on-conflict", _("Ask me"))
    number_rows = forms.BooleanField(label=_("Number the rows, and use the numbers as ids"), required=False)
    activate = forms.BooleanField(label=_("Activate the drafts, even those with no parameters"), required=False)
    skip_invalid = forms.BooleanField(label=_("Skip invalid rows"), required=False)

    def choices(self) -> str:
        """A query that makes this form again."""
        names = (name for name in self.data if name in self.fields or re.fullmatch(r"column-[0-9]{1,4}", name))
        return urlencode(sorted((name, self.data[name]) for name in names if self.data[name]))

    def chosen_field(self, column: int) -> str:
        choice = self.data.get(f"column-{column + 1}", "")
        return choice if choice in FIELD_LABELS or choice in NUMBERED_FIELDS else ""

    def mapping(self) -> list[tuple[str, str]]:
        positions = [int(found[1]) for name in self.data if (found := re.fullmatch(r"column-([0-9]{1,4})", name))]
        pairs = [(field, f"#{position}") for position in positions if (field := self.chosen_field(position - 1))]
        return pairs + [("id", "row")] * self.cleaned_data["number_rows"]
