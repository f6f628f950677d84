"""The page on which an item or a stimulus is written, with its preview and history."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect, QueryDict
from django.middleware.csrf import get_token
from django.template.response import TemplateResponse
from django.urls import URLPattern
from django.utils.translation import gettext as _

from itembank import linking
from itembank.access import access_of
from itembank.admin import history
from itembank.admin.base import BaseAdmin, as_key, require
from itembank.admin.editor_form import EditorForm
from itembank.admin.item_list import number_the_pairs
from itembank.admin.reviewing import APPROVE, DISCARD, RETURN
from itembank.admin.unsaved import signed_name, unsaved_text
from itembank.content.markup import ImageUrl
from itembank.models import Bank, Image
from itembank.review import queue
from itembank.review.comments import Owner
from itembank.storage.locks import lock_bank, locked

VERSIONS_ON_A_PAGE = 25


class EditorAdmin(BaseAdmin):
    form: type[EditorForm]
    preview_template: str
    list_select_related = ["bank"]
    # "bank" would sort by the bank's name, which no index serves.
    ordering = ["bank_id", "code"]
    repeatable = ["_preview"]

    def preview(self, form: EditorForm) -> dict[str, Any]:
        """The context of `preview_template`, for the form's instance as it stands."""
        raise NotImplementedError

    def get_urls(self) -> list[URLPattern]:
        return [self.route("preview/", self.preview_view, needs_view=False), *super().get_urls()]

    @transaction.non_atomic_requests
    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        number_the_pairs(request)
        return super().changelist_view(request, extra_context)

    def writable_banks(self, request: HttpRequest) -> list[Bank]:
        return list(access_of(request).rows(Bank))

    def bank_to_add_to(self, request: HttpRequest) -> Bank | None:
        """The one that was chosen, that the list was filtered by, or that is the only one."""
        banks = self.writable_banks(request)
        filters = QueryDict(request.GET.get("_changelist_filters", ""))
        if (
            named := (unsaved_text(request) or request.POST).get("bank")
            or request.GET.get("bank")
            or filters.get("bank")
        ):
            return next((bank for bank in banks if bank.pk == as_key(named)), None)
        return banks[0] if len(banks) == 1 else None

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        require(self.has_add_permission(request))
        if self.bank_to_add_to(request):
            return super().add_view(request, form_url, extra_context)
        return self.page(
            request,
            "itembank/admin/choose_bank.html",
            _("Add %s") % self.opts.verbose_name,
            banks=self.writable_banks(request),
            linked=[bank for bank in access_of(request).rows(Bank) if linking.is_linked(bank)],
            add_bank=request.user.has_perm("itembank.add_bank") and self.url("itembank_bank_add"),
        )

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: str | None = None) -> HttpResponse:
        if obj._review.outcome:
            self.message_user(request, obj._review.outcome, messages.SUCCESS)
            return self.response_post_save_add(request, obj)
        return self._staying_in_bank(request, obj, super().response_add(request, obj, post_url_continue))

    def response_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        outcome, decision = obj._review.outcome, request.POST.get("decision")
        if not outcome:
            return self._staying_in_bank(request, obj, super().response_change(request, obj))
        self.message_user(request, outcome, messages.SUCCESS)
        if decision in (APPROVE, RETURN):
            return self.go_to(request, queue.next_waiting(access_of(request), obj))
        if decision == DISCARD or "_continue" in request.POST:
            return HttpResponseRedirect(request.path)
        if "_addanother" in request.POST:
            return HttpResponseRedirect(self.url(f"itembank_{self.opts.model_name}_add", bank=obj.bank_id))
        return self.response_post_save_change(request, obj)

    def go_to(self, request: HttpRequest, waiting: Owner | None) -> HttpResponse:
        if waiting is None:
            self.message_user(request, _("Nothing is waiting for review."))
            return HttpResponseRedirect(self.url("index"))
        return self.back_to(waiting)

    def _staying_in_bank(self, request: HttpRequest, obj: Any, response: HttpResponse) -> HttpResponse:
        if "_addanother" in request.POST and response.has_header("Location"):
            response["Location"] += f"{'&' if '?' in response['Location'] else '?'}bank={obj.bank_id}"
        return response

    def changeform_view(self, request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponse:
        require("_saveasnew" not in request.POST)
        return super().changeform_view(request, *arguments, **options)

    def lock(self, request: HttpRequest, object_id: str | None = None) -> None:
        """Of two saves at one moment, the second sees the first."""
        if object_id is None:
            lock_bank(getattr(self.bank_to_add_to(request), "pk", 0))
            return
        row = access_of(request).rows(self.model).filter(pk=as_key(object_id))
        for bank_id in row.values_list("bank", flat=True):
            lock_bank(bank_id)
            list(locked(row).values_list("pk"))

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"stimulus": as_key(request.GET["stimulus"])} if "stimulus" in request.GET else {}

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        """The page lays out the form's own sections."""
        return []

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        given = {"user": request.user, "bank": obj.bank if obj else self.bank_to_add_to(request)}
        if unsaved := unsaved_text(request):
            given["unsaved"] = unsaved
        elif obj and request.method == "GET" and "revert" in request.GET and self.has_change_permission(request, obj):
            given["earlier"] = history.versions(obj).filter(history_id=as_key(request.GET["revert"])).first()
            if given["earlier"] is None:
                raise Http404
        return type(self.form.__name__, (self.form,), given)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *arguments: Any, **options: Any) -> Any:
        form = context["adminform"].form
        may_edit = self.has_change_permission(request, form.stored) if form.stored.pk else True
        for field in () if may_edit else form.fields.values():
            field.disabled = True
        may_upload = may_edit and request.user.has_perm("itembank.add_image")
        context |= self.preview(form) | {
            "form": form,
            "may_edit": may_edit,
            "writer": signed_name(request.user),
            "is_restored": bool(form.unsaved),
            "review": (review := form.review),
            "next_url": APPROVE in review.decisions and review.next and self.url_of(review.next),
            "preview_template": self.preview_template,
            "preview_url": self.url(f"itembank_{self.opts.model_name}_preview"),
            "upload_url": self.url("itembank_image_upload") if may_upload else "",
            "bank_url": request.user.has_perm("itembank.view_bank") and self.url("itembank_bank_change", form.bank.pk),
        }
        return super().render_change_form(request, context, *arguments, **options)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        review = obj._review = form.review
        held = review.hold_back(obj, form.decision)
        review.is_resolved = form.cleaned_data["resolved"]
        # From here on, `stored` is the row as the database has it.
        form.stored = review.approved
        if (note := form.note()) or not change or form.state(obj) != form.state(form.stored):
            self._save_version(request, obj, form, note)
        review.record(obj, held, form.decision, form.cleaned_data["comment"])

    def _save_version(self, request: HttpRequest, obj: Any, form: Any, note: str) -> None:
        change = bool(obj.pk)
        if change and not obj.history.exists():
            # A row that a script made in bulk: without this, its first edit could be neither seen nor reverted.
            self.model.history.bulk_history_create([form.stored], default_change_reason=_("As it was before any edit."))
        obj.version += change
        obj._history_user, obj._change_reason = request.user, note
        obj.save()

    def image_urls(self, bank: Bank) -> ImageUrl:
        keys = dict(Image.objects.filter(bank=bank).values_list("name", "pk"))
        return lambda name: self.url("itembank_image_file", keys[name]) if name in keys else None

    def preview_view(self, request: HttpRequest) -> HttpResponse:
        """The preview of what has been typed so far. Nothing is saved."""
        if request.method != "POST":
            # Logging in again, in another tab, makes the open page's CSRF token invalid.
            return HttpResponse(get_token(request), content_type="text/plain")
        obj = self.find(request, request.POST["object"]) if request.POST.get("object") else None
        require(self.has_change_permission(request, obj) if obj else self.has_add_permission(request))
        if obj is None and self.bank_to_add_to(request) is None:
            raise Http404
        form = self.get_form(request, obj)(request.POST, instance=obj, previewing=True)
        form.full_clean()
        return TemplateResponse(request, self.preview_template, self.preview(form))

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        require(self.has_view_permission(request))
        obj = self.find(request, object_id)
        page = Paginator(history.versions(obj), VERSIONS_ON_A_PAGE).get_page(request.GET.get("page"))
        return self.page(
            request,
            "itembank/admin/history.html",
            _("History of %s") % obj,
            obj,
            page=page,
            latest=history.versions(obj).first(),
            entries=history.entries(obj, page.object_list),
            revert_url=self.has_change_permission(request, obj)
            and self.url(f"itembank_{self.opts.model_name}_change", obj.pk),
        )

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        obj._history_user = request.user
        obj.delete()

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        with transaction.atomic():
            for obj in queryset:
                self.delete_model(request, obj)
