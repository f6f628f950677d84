"""The forms for importing responses and changing a scoring policy. A worker reads them too."""

import re
import shlex
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from itembank.errors import UserError
from itembank.importing.cells import split_list
from itembank.importing.files.limits import check_file_size
from itembank.pools.policy import ACCEPT, CREDIT, DROP, EARLIER, FINEST_STEP, Policy
from itembank.pools.policy_words import method_words, rule_words
from itembank.responses.columns import ROW_NUMBERS
from itembank.responses.options import SKIP, WRONG, Reading
from itembank.responses.table import SIZE_LIMIT
from itembank.results.policies import LONGEST_REASON, Request

RESTORE = "restore"
SCALE_FIELDS = ("slope", "intercept", "step", "lowest", "highest")


def reason_field() -> forms.CharField:
    return forms.CharField(label=_("Reason"), max_length=LONGEST_REASON, help_text=_("It is kept in the audit log."))


def _text(label: Any, help_text: Any = "") -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, required=False, max_length=2000)


def _number(label: Any, help_text: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, help_text=help_text, required=False, min_value=1, max_value=2**31 - 1)


class CellsForm(forms.Form):
    cells = forms.ChoiceField(
        label=_("What do the cells hold?"),
        choices=[("answers", _("Answers: letters, positions from 1, or text")), ("scores", _("Item scores"))],
        widget=forms.RadioSelect,
    )
    blank = forms.ChoiceField(
        label=_("What is a blank cell?"),
        choices=[
            (WRONG, _("An omission, which counts as wrong")),
            (SKIP, _("An item that was not presented, which does not count")),
            ("", _("Not known yet: such a candidate neither passes nor fails")),
        ],
        required=False,
        widget=forms.RadioSelect,
        help_text=_("A blank under an open response always waits for its score."),
    )
    form = _number(
        _("Form that everyone had"), _("Leave it empty if the forms are on record, or if the file has a column “form”.")
    )


class ResponseFileForm(CellsForm):
    field_order = ["file"]
    file = forms.FileField(
        label=_("File of responses"),
        max_length=255,
        help_text=_(
            "CSV, xlsx or ods. Give a row for each candidate, with the column “candidate” and a column for each item, "
            "named by its id or item_1, item_2 and so on. Or give a row for each response: candidate, item, answer. "
            "Moodle's reports, Responses and Grades, are read as they are, whatever you say of the cells."
        ),
    )

    def clean_file(self) -> Any:
        try:
            check_file_size(self.cleaned_data["file"].size, SIZE_LIMIT)
        except UserError as error:
            raise forms.ValidationError(str(error)) from error
        return self.cleaned_data["file"]


class ReadingForm(CellsForm):
    revision = _number(_("Revision on the paper"), _("For printed forms that were not reserved."))
    version = _number(_("Version that everyone had"), _("Only if forms have versions, and no column gives them."))
    omitted = _text(_("Codes for an omission"), _("Separated by commas, such as 8, 9."))
    not_presented = _text(_("Codes for not presented"))
    candidate = _text(_("Column of candidates"), _("Its name, if it was not found."))
    number_rows = forms.BooleanField(label=_("Number the rows, and use the numbers as candidates"), required=False)
    ignore = _text(_("Columns to leave out"), _("Their names, separated by commas."))
    mapping = _text(_("Other columns"), _("Such as score=points, or form=booklet."))
    sheet = _text(_("Sheet"), _("Its name, if the workbook has several."))
    encoding = _text(_("Encoding"), _("Such as cp1250, if any characters look wrong."))

    def clean_mapping(self) -> list[tuple[str, str]]:
        try:
            pairs = [word.partition("=")[::2] for word in shlex.split(self.cleaned_data["mapping"])]
        except ValueError:
            pairs = [("", "")]
        if not all(map(all, pairs)):
            raise forms.ValidationError(
                _('Give pairs such as score=points. Write a name with spaces as form="Test no".')
            )
        return pairs

    def reading(self) -> Reading:
        given = self.cleaned_data
        candidate = (
            [ROW_NUMBERS] if given["number_rows"] else [("candidate", given["candidate"])] * bool(given["candidate"])
        )
        return Reading(
            answers=given["cells"] == "answers",
            mapping=given["mapping"] + candidate,
            ignore=split_list(given["ignore"], ","),
            blank=given["blank"],
            omitted=split_list(given["omitted"], ","),
            not_presented=split_list(given["not_presented"], ","),
            form=given["form"] or 0,
            revision=given["revision"] or 0,
            version=given["version"] or 0,
            encoding=given["encoding"],
            sheet=given["sheet"],
        )


def in_page_words(message: str) -> str:
    """Messages name the options of the commands; here those are the page's fields."""
    words = {
        r"--map candidate=COLUMN": gettext("“Column of candidates”"),
        r"--map candidate=row": gettext("“Number the rows”"),
        r"--map ": gettext("“Other columns”") + ": ",
        r"give --answers": gettext("choose “Answers”"),
        r" --answers": ", " + gettext("and choose “Answers”"),
        r"give --blank wrong": gettext("choose “An omission”"),
        r"give --blank skip": gettext("choose “An item that was not presented”"),
        r"give --omitted \S+ or --not-presented \S+(?=\.)": gettext(
            "put it under “Codes for an omission” or “Codes for not presented”"
        ),
        r"give --ignore .*(?=\.)": gettext("put it under “Columns to leave out”"),
        r"--form-version": gettext("“Version that everyone had”"),
        r"--form": gettext("“Form that everyone had”"),
        r"--revision N": gettext("“Revision on the paper”"),
        r"--sheet": gettext("“Sheet”"),
        r"--encoding": gettext("“Encoding”"),
    }
    for option, label in words.items():
        message = re.sub(option, label, message)
    return message


class ItemScoringForm(forms.Form):
    item = forms.CharField(label=_("Id of the item"), max_length=100)
    action = forms.ChoiceField(
        label=_("What to do"),
        choices=[
            (DROP, _("Drop it: it no longer counts, and the raw cut score of its forms moves")),
            (CREDIT, _("Credit it to all: everyone who had it gets its top score")),
            (ACCEPT, _("Accept further answers, beside the key")),
            (RESTORE, _("Score it by its key again")),
        ],
        widget=forms.RadioSelect,
    )
    answers = _text(_("Further answers"), _("Separated by commas, such as B, D. To replace a key, edit the item."))
    revision = _number(_("Revision that those answers are for"), _("It is needed only if the item has been reworded."))
    reason = reason_field()

    def clean(self) -> None:
        for name in ("answers", "revision"):
            if self.cleaned_data.get(name) and self.cleaned_data.get("action") not in (ACCEPT, None):
                self.add_error(name, _("Choose “Accept further answers”, or leave this empty."))

    def request(self) -> Request:
        given = self.cleaned_data
        if given["action"] != ACCEPT:
            return {given["action"]: [given["item"]]}  # type: ignore[misc]
        return {"accept": [(given["item"], given["answers"])], "revision": given["revision"]}


def _figure(label: Any, help_text: Any = "", *, required: bool = False) -> forms.FloatField:
    return forms.FloatField(label=label, help_text=help_text, required=required)


class RuleForm(forms.Form):
    """It asks to change only what its user has changed, so it undoes nothing that another has changed meanwhile."""

    pass_mark = _figure(_("Cut score, as an ability"), _("Without one, nobody passes or fails."))
    raw_cut = forms.IntegerField(label=_("Cut score, in points"), min_value=1, max_value=10**6, required=False)
    decide = forms.ChoiceField(label=_("What decides"), widget=forms.RadioSelect)
    method = forms.ChoiceField(label=_("Ability estimate"))
    mean = _figure(_("Mean of the prior"), required=True)
    sd = _figure(_("Standard deviation of the prior"), required=True)
    slope = _figure(_("Slope of the scale"))
    intercept = _figure(_("Intercept of the scale"))
    step = _figure(_("Round to a multiple of"))
    lowest = _figure(_("Lowest scale score"))
    highest = _figure(_("Highest scale score"))
    reason = reason_field()

    def __init__(self, data: Any, policy: Policy, *, is_calibrated: bool, scales: Sequence[str] = ()) -> None:
        initial = vars(policy) | vars(policy.prior) | (vars(policy.scale) if policy.scale else {})
        super().__init__(
            data, initial=initial | ({"step": None} if initial.get("step") == FINEST_STEP else {}), prefix="rule"
        )
        rules = [(name, words) for name, words in rule_words().items() if name != EARLIER or name == policy.decide]
        self.fields["decide"].choices, self.fields["method"].choices = rules, method_words().items()  # type: ignore[attr-defined]
        for name in [name for name in self.fields if name != "reason" and (name == "raw_cut") == is_calibrated]:
            del self.fields[name]
        self.scales = {f"cut_{place}": name for place, name in enumerate(scales)}
        if scales:
            del self.fields["pass_mark"]
            help_text = _("An ability. Passing takes every cut score.")
            cuts = {key: _figure(_("Cut score of “%s”") % name, help_text) for key, name in self.scales.items()}
            self.fields = cuts | self.fields
            self.initial = {
                **self.initial,
                **{key: policy.of_scale(name).pass_mark for key, name in self.scales.items()},
            }
        for name, field in self.fields.items():
            field.show_hidden_initial = name != "reason"

    def request(self) -> Request:
        given, changed = self.cleaned_data, set(self.changed_data)
        request: Any = {name: given[name] for name in changed & {"pass_mark", "raw_cut", "decide", "method"}}
        if marks := {name: given[key] for key, name in self.scales.items() if key in changed}:
            request["section_marks"] = marks
        if changed & {"mean", "sd"}:
            request["prior"] = [given["mean"], given["sd"]]
        if changed & set(SCALE_FIELDS):
            scale = {name: given[name] for name in SCALE_FIELDS}
            request["scale"] = scale if any(value is not None for value in scale.values()) else None
        return request
