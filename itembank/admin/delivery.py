"""Delivery tokens and assignments."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.template.response import TemplateResponse
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from itembank.admin.site import admin_site
from itembank.delivery.tokens import issue_token, revoke_tokens
from itembank.models import Assignment, DeliveryToken, Pool


def _named_pools() -> QuerySet[Pool]:
    return Pool.objects.filter(status__in=Pool.FINISHED).only("name", "status").order_by("name")


class PoolChoices(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, pool: Any) -> str:
        return f"{pool.name} ({pool.get_status_display().lower()})"


class TokenForm(forms.ModelForm):
    pools = PoolChoices(
        _named_pools(), label=_("Pools"), help_text=_("The token reaches each of these while it is published.")
    )

    class Meta:
        model = DeliveryToken
        fields = ["name", "pools", "sees_keys"]
        help_texts = {
            "name": _("The system that will hold the token, such as “Test centre north”."),
            "sees_keys": _("Only for a system that scores the answers itself."),
        }


@admin.register(DeliveryToken, site=admin_site())
class TokenAdmin(admin.ModelAdmin):
    form = TokenForm
    change_form_template = "itembank/admin/token_form.html"
    list_display = ["name", "prefix", "pool_names", "sees_keys", "in_force", "created_at"]
    search_fields = ["name", "prefix"]
    ordering = ["-pk"]
    actions = ["revoke"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[DeliveryToken]:
        return super().get_queryset(request).prefetch_related(Prefetch("pools", _named_pools()))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["prefix", "created_at", *(["revoked_at"] if obj.revoked_at else [])] if obj else []

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.revoked_at) and super().has_change_permission(request, obj)

    @admin.display(description=_("pools"))
    def pool_names(self, token: DeliveryToken) -> str:
        return ", ".join(pool.name for pool in token.pools.all())

    @admin.display(description=_("in force"), boolean=True, ordering="revoked_at")
    def in_force(self, token: DeliveryToken) -> bool:
        return token.revoked_at is None

    @admin.action(description=_("Revoke the selected tokens"), permissions=["change"])
    def revoke(self, request: HttpRequest, tokens: QuerySet[DeliveryToken]) -> None:
        for token in tokens.filter(revoked_at=None):
            self.log_change(request, token, "Revoked.")
        count = revoke_tokens(tokens=tokens)
        message = ngettext("%d token was revoked.", "%d tokens were revoked.", count) % count
        self.message_user(request, message, messages.SUCCESS)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change:
            # Saving every field could undo a revocation made meanwhile.
            obj.save(update_fields=["name", "sees_keys"])
        else:
            obj.secret = issue_token(token=obj)

    def response_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        if "_revoke" not in request.POST:
            return super().response_change(request, obj)
        self.revoke(request, DeliveryToken.objects.filter(pk=obj.pk))
        return HttpResponseRedirect(request.path)

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: str | None = None) -> HttpResponse:
        """The secret is in this answer alone: a message would leave it in a cookie or the session."""
        context = {
            **self.admin_site.each_context(request),
            "title": _("Copy the token for “%s”") % obj.name,
            "opts": self.opts,
            "secret": obj.secret,
            "unpublished": obj.pools.exclude(status=Pool.Status.PUBLISHED).values_list("name", flat=True),
            "api": _api_address(request),
        }
        request.current_app = self.admin_site.name
        return TemplateResponse(request, "itembank/admin/token_made.html", context)


def _api_address(request: HttpRequest) -> str:
    """Empty where a host has left the API out, or put it under a namespace of its own."""
    try:
        return request.build_absolute_uri(reverse("itembank-api:index"))
    except NoReverseMatch:
        return ""


class PoolFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        return list(_named_pools().values_list("pk", "name"))


@admin.register(Assignment, site=admin_site())
class AssignmentAdmin(admin.ModelAdmin):
    """A record to look things up in. Only the API writes to it."""

    list_display = ["candidate", "attempt", "pool", "form_number", "delivered", "created_at"]
    list_display_links = None
    fields = ["candidate", "attempt", "pool", "form", "offline", "created_at"]
    readonly_fields = ["created_at"]
    list_filter = [("pool", PoolFilter), "form__withdrawn"]
    search_fields = ["candidate__exact"]
    search_help_text = _("A candidate’s whole reference.")
    ordering = ["-pk"]
    # Any other order, and any count beside the filters, would read a row for every candidate.
    sortable_by = ()
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False
    actions = None

    def get_queryset(self, request: HttpRequest) -> QuerySet[Assignment]:
        pools = Prefetch("pool", Pool.objects.only("name"))
        return super().get_queryset(request).select_related("form").prefetch_related(pools)

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        # Django would split the reference at its spaces. Naming the pools lets the search use their index.
        if candidate := search_term.strip():
            queryset = queryset.filter(pool__in=Pool.objects.values("pk"), candidate=candidate)
        return queryset, False

    @admin.display(description=_("form"))
    def form_number(self, assignment: Assignment) -> str:
        form = assignment.form
        return _("%d (withdrawn)") % form.number if form.withdrawn else str(form.number)

    @admin.display(description=_("delivered"))
    def delivered(self, assignment: Assignment) -> Any:
        return _("Offline") if assignment.offline else _("Online")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
