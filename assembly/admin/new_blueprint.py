"""The first questions about a blueprint, and the objective and limits that follow from the answers."""

import math
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assembly.admin.blueprint_forms import USUAL_OVERLAP_ONE_IN, BlueprintBasics, pass_mark_field
from assembly.blueprints.objective import ObjectiveSpec
from assembly.blueprints.spec import BlueprintSpec
from assembly.blueprints.stored import check_pass_mark, snapshot_for
from assembly.engine import MOST_FORMS_AT_ONCE
from assembly.fairness.standard import usual_ranges
from assembly.snapshot import Snapshot
from itembank.conf import setting
from itembank.errors import UserError
from itembank.models import Pool
from itembank.pools.delivery.standards import earlier_standards
from itembank.pools.sections import section_scales, sections_of

FEW, EACH, OWN = "few", "each", "own"
USUAL_FORMS = {FEW: 4, EACH: 1000}
# Forms with nothing in common are chosen where they need no more than this share of the bank, which leaves a choice.
DISJOINT_SHARE = 0.75


class NewBlueprintForm(BlueprintBasics):
    wanted = forms.ChoiceField(
        label=_("What do you want?"),
        required=False,
        initial=FEW,
        widget=forms.RadioSelect,
        choices=[
            (FEW, _("A few forms, as good as the bank allows")),
            (EACH, _("One form for each candidate")),
            (OWN, _("Neither: I will set the bounds or the objective myself")),
        ],
    )
    count = forms.IntegerField(
        label=_("How many forms?"),
        required=False,
        min_value=1,
        help_text=_(
            "For one form for each candidate, give the number of candidates and some to spare. Empty means 4, or 1,000."
        ),
    )
    pass_mark = pass_mark_field(_("Is there a cut score? Give it as an ability"))
    same_standard = forms.BooleanField(
        label=_("Keep the standard of the bank’s last published pool"),
        required=False,
        initial=True,
        help_text=_("For one form for each candidate. Untick it if this is another exam."),
    )
    field_order = ["wanted", "count", "pass_mark", "bank", "same_standard", "length", "name", "max_overlap"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["max_overlap"].required = False
        self.fields["max_overlap"].help_text = _(
            "Leave it empty for the default: 0 for a few forms if the bank is large enough, and a third of the length "
            "for one form for each candidate."
        )
        banks = self.fields["bank"].queryset  # type: ignore[attr-defined]
        if not Pool.objects.filter(bank__in=banks, published_at__isnull=False).exists():
            del self.fields["same_standard"]
        # Whether bounds should be worked out for it, which takes a worker.
        self.needs_bounds = False

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        given, wanted = self.cleaned_data, self.cleaned_data["wanted"] or OWN
        count = given["count"] or USUAL_FORMS.get(wanted)
        if count and count > (most := MOST_FORMS_AT_ONCE if wanted == FEW else setting("MAX_FORMS")):
            remedy = gettext("For more, choose one form for each candidate.") * (wanted == FEW)
            self.add_error("count", f"{gettext('The limit is %s.') % f'{most:,}'} {remedy}".strip())
            return
        spec = BlueprintSpec(given["length"], given["length"] // USUAL_OVERLAP_ONE_IN, forms=count)
        try:
            snapshot = snapshot_for(spec, given["bank"])
            if given["pass_mark"] is not None and not snapshot.is_calibrated:
                message = gettext("A cut score is an ability, and this bank’s items have no parameters to measure one.")
                self.add_error("pass_mark", message)
                return
            check_pass_mark(given["pass_mark"], given["bank"])
            spec = replace(spec, pass_mark=given["pass_mark"])
            spec = _for_a_few_forms(spec, snapshot) if wanted == FEW else spec
        except UserError as error:
            self.add_error("pass_mark" if getattr(error, "field", "") == "pass_mark" else "bank", str(error))
            return
        self.spec = spec if given["max_overlap"] is None else replace(spec, max_overlap=given["max_overlap"])
        if self.spec.max_overlap:
            self.spec = replace(self.spec, max_shared_stimuli=None)
        given["max_overlap"] = self.spec.max_overlap
        self.needs_bounds = wanted == EACH and len(snapshot) >= spec.length and snapshot.is_calibrated
        for pool in earlier_standards(given["bank"].pk, most=1) if given.get("same_standard") else ():
            if self.needs_bounds and pool.is_calibrated and not section_scales(sections_of(pool)):
                self.spec = replace(self.spec, reference_pool=pool.name)


def _for_a_few_forms(spec: BlueprintSpec, snapshot: Snapshot) -> BlueprintSpec:
    count, items = spec.forms or 1, max(1, len(snapshot))
    if count == 1 or count * spec.length <= DISJOINT_SHARE * items:
        on_stimuli = float((snapshot.stimulus_of >= 0).sum()) / items
        # Each form needs its share of the stimuli, with some to choose from.
        has_enough = len(snapshot.stimulus_codes) >= 2 * count or 0 < on_stimuli <= 1 - DISJOINT_SHARE
        spec = replace(spec, max_overlap=0, max_shared_stimuli=0 if has_enough else None)
    else:
        # What two random forms share on average, and room for that to vary.
        mean = spec.length**2 / items
        spec = replace(spec, max_overlap=min(spec.length - 1, math.ceil(mean + math.log(count) * mean**0.5 / 2)))
    if not snapshot.is_calibrated:
        return spec
    thetas = [spec.pass_mark]
    if spec.pass_mark is None:
        low, high = usual_ranges(spec, snapshot).information if len(snapshot) else (-2, 2)
        thetas = [round(low + share * (high - low), 2) for share in (0.25, 0.5, 0.75)]
    return replace(spec, objective=ObjectiveSpec.from_dict({"kind": "maximin", "theta": thetas, "fair": True}))
