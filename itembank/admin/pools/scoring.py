"""Importing responses and changing the scoring policy. Each shows a preview, which the user then confirms."""

import json
from typing import Any
from urllib.parse import urlencode

from django.db.models.functions import Length
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import URLPattern
from django.utils.translation import gettext as _

from itembank import audit, tasks
from itembank.access import IMPORT_RESPONSES, SET_SCORING, VIEW_ITEM, VIEW_RESPONSES
from itembank.admin.base import QUESTION, require
from itembank.admin.pools.forms import finished
from itembank.admin.pools.results import ResultPages, csv_download, has_many_results
from itembank.admin.upload import QUICK_BYTES, delete_expired_uploads
from itembank.audit import Action, Actor
from itembank.models import Pool, Upload
from itembank.pools.delivery.refusals import NotPublished
from itembank.pools.delivery.usage import REPORTABLE
from itembank.pools.policy import EARLIER, Policy
from itembank.pools.policy_words import adjusted_items, rule_lines
from itembank.pools.sections import section_scales, sections_of
from itembank.results.erasing import upload_role
from itembank.results.exporting import change_lines
from itembank.results.forms import CellsForm, ItemScoringForm, ReadingForm, ResponseFileForm, RuleForm
from itembank.results.policies import check_request, preview_policy
from itembank.results.tasks import gone

# A preview shows stored answers, and an accepted answer is a key.
IMPORTING, CHANGING = (IMPORT_RESPONSES, VIEW_RESPONSES), (SET_SCORING, VIEW_ITEM)


class ScoringPages(ResultPages):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("<int:pk>/responses/", self.responses_view, *IMPORTING),
            self.route("<int:pk>/responses/<int:upload_id>/", self.responses_preview_view, *IMPORTING),
            self.route("<int:pk>/scoring/", self.scoring_view),
            self.route("<int:pk>/scoring/<int:upload_id>/", self.scoring_preview_view, *CHANGING),
            *super().get_urls(),
        ]

    def responses_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        if pool.status not in REPORTABLE:
            raise NotPublished(pool)
        form = ResponseFileForm(request.POST, request.FILES) if request.method == "POST" else ResponseFileForm()
        if form.is_valid():
            file, query = form.cleaned_data["file"], {name: form.data.get(name, "") for name in CellsForm.base_fields}
            upload = Upload.objects.create(user=request.user, role=upload_role(pool), name=file.name, data=file.read())  # type: ignore[misc]
            return HttpResponseRedirect(self.url("itembank_pool_responses_preview", pool.pk, upload.pk, **query))
        lead = [_("You will see a preview. Nothing is saved until you confirm it.")]
        return self.results_page(
            request, QUESTION, _("Import responses"), pool, form=form, lead=lead, button=_("Preview")
        )

    def responses_preview_view(self, request: HttpRequest, pool: Pool, upload_id: int) -> HttpResponse:
        if not (upload := _upload(request, pool, upload_id)) or not upload.name:
            return self.show_outcome(request, gone(pool.pk))
        form, context = ReadingForm(request.GET), dict[str, Any]()
        if form.is_valid():
            choices = urlencode(sorted((name, form.data[name]) for name in form.fields if form.data.get(name)))
            context = upload.preview.get("context", {})
            if request.method == "POST" and context.get("conflicting") and not request.POST.get("reason", "").strip():
                context["refusal"] = [_("Nothing was imported. To replace the stored responses, give a reason.")]
            elif response := self._examine(request, "examine_responses", pool, upload, choices):
                return response
            else:
                context = upload.preview["context"]
        title = _("Preview of %(file)s") % {"file": upload.name}
        return self.results_page(request, "itembank/results/import.html", title, pool, form=form, **context)

    def scoring_view(self, request: HttpRequest, pool: Pool) -> HttpResponse:
        policy, is_calibrated = Policy.of(finished(pool)), pool.is_calibrated
        is_item = "item" in request.POST
        item_form = ItemScoringForm(request.POST if is_item else None, initial={"item": request.GET.get("item")})
        data, scales = (
            request.POST if request.method == "POST" and not is_item else None,
            section_scales(sections_of(pool)),
        )
        rule_form = RuleForm(data, policy, is_calibrated=is_calibrated, scales=[scale.name for scale in scales])
        require(request.method != "POST" or request.user.has_perms(CHANGING))
        if (form := item_form if is_item else rule_form).is_valid():
            with self.reporting_mistakes(request, form):
                check_request(pool, form.request(), form.cleaned_data["reason"])
                asked = json.dumps([form.request(), form.cleaned_data["reason"]]).encode()
                upload = Upload.objects.create(user=request.user, role=upload_role(pool), data=asked)  # type: ignore[misc]
                return HttpResponseRedirect(self.url("itembank_pool_scoring_preview", pool.pk, upload.pk))
        context = {
            "pool": pool,
            "form": form,
            "item_form": item_form,
            "rule_form": rule_form,
            "rules": rule_lines(policy, is_calibrated=is_calibrated),
            "adjusted": adjusted_items(pool, policy) if request.user.has_perm(VIEW_ITEM) else [],
            "may_change": request.user.has_perms(CHANGING),
            "may_disagree": policy.decide == EARLIER and policy.has_cut,
        }
        return self.page(request, "itembank/results/scoring.html", _("Scoring policy of “%s”") % pool, pool, **context)

    def scoring_preview_view(self, request: HttpRequest, pool: Pool, upload_id: int) -> HttpResponseBase:
        if not (upload := _upload(request, pool, upload_id)) or upload.name:
            return self.show_outcome(request, gone(pool.pk))
        if "csv" in request.GET:
            require(request.user.has_perm(VIEW_RESPONSES))
            changes = preview_policy(pool, *json.loads(bytes(upload.data))).changes.rows
            audit.record(
                Actor.of_user(request.user), Action.EXPORT, pool, f"Results that would change: {len(changes):,}."
            )
            return csv_download(list(change_lines(pool, changes)), f"{pool} changes")
        if response := self._examine(request, "examine_policy", pool, upload, ""):
            return response
        context = upload.preview["context"] | {"pool": pool, "back": self.url("itembank_pool_scoring", pool.pk)}
        context["is_printed"] = pool.reservations.exists()
        return self.page(
            request, "itembank/results/scoring_preview.html", _("Change the scoring policy?"), pool, **context
        )

    def _examine(self, request: HttpRequest, task: str, pool: Pool, upload: Any, choices: str) -> HttpResponse | None:
        """Confirms the preview, or has it made. Returns nothing once the upload has the preview for these choices."""
        seen = request.POST.get("fingerprint", "") if request.method == "POST" else None
        if seen is None and upload.preview.get("choices") == choices:
            return None
        given = {"pool_id": pool.pk, "upload_id": upload.pk, "choices": choices, "seen": seen}
        given["reason"] = request.POST.get("reason", "")
        is_quick = upload.size <= QUICK_BYTES if upload.name else not has_many_results(pool)
        if seen is not None or (not is_quick and tasks.working_queue()):
            return self.start_task(request, task, is_quick=is_quick, **given)
        outcome = tasks.run(task, {"arguments": given}, tasks.Task(request.user))
        upload.preview = Upload.objects.filter(pk=upload.pk).values_list("preview", flat=True).first()
        return None if upload.preview else self.show_outcome(request, outcome)


def _upload(request: HttpRequest, pool: Pool, key: int) -> Any:
    """A file has a name, and a change of policy has none."""
    delete_expired_uploads()
    rows = Upload.objects.defer("data").annotate(size=Length("data"))
    return rows.filter(pk=key, user=request.user.pk, role=upload_role(pool)).first()
