"""Delivery tokens."""

from datetime import datetime
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import NoReverseMatch, reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from itembank import audit
from itembank.admin.base import BaseAdmin
from itembank.admin.filters import named_pools
from itembank.admin.once import never_shown_again
from itembank.admin.site import admin_site
from itembank.admin.stale import ShownRowForm
from itembank.audit import Action, Actor
from itembank.models import DeliveryToken, Pool
from itembank.pools.delivery.tokens import delete_tokens, describe_token, issue_token, revoke_tokens


class PoolChoices(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, pool: Any) -> str:
        return f"{pool.name} ({pool.get_status_display().lower()})"


class TokenForm(ShownRowForm):
    # The admin sets it on a subclass, for each request.
    offered_pools: QuerySet[Pool]
    pools = PoolChoices(
        Pool.objects.none(),
        label=_("Pools"),
        help_text=_("The token can use each of these pools while it is published or closed."),
    )

    class Meta:
        model = DeliveryToken
        fields = ["name", "pools", "sees_keys", "assign_only", "reads_results", "expires_at"]
        help_texts = {
            "name": _("The system that will hold the token, such as “Test centre north”."),
            "sees_keys": _("Only for a system that scores the answers itself."),
            "assign_only": _(
                "It sees a form only once a candidate has had it, and cannot list, export or report forms."
            ),
            "reads_results": _(
                "Every token can send responses. Results are personal data, so tick this only if needed."
            ),
            "expires_at": _("Leave it empty for a token that lasts until it is revoked."),
        }

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if "pools" in self.fields:
            self.fields["pools"].queryset = self.offered_pools  # type: ignore[attr-defined]
        parts = getattr(self.fields["expires_at"].widget, "widgets", ()) if "expires_at" in self.fields else ()
        for part, label in zip(parts, (_("Date of expiry"), _("Time of expiry")), strict=False):
            part.attrs["aria-label"] = label

    def state(self) -> dict[Any, Any]:
        pools = list(self.instance.pools.order_by("name").values_list("name", flat=True))
        return self.values_of("name", "sees_keys", "assign_only", "reads_results", "expires_at") | {_("Pools"): pools}

    def clean_expires_at(self) -> datetime | None:
        moment = self.cleaned_data["expires_at"]
        if moment and "expires_at" in self.changed_data and moment <= timezone.now():
            raise forms.ValidationError(_("This time has passed. Choose a later one, or revoke the token."))
        return moment


@admin.register(DeliveryToken, site=admin_site())
class TokenAdmin(BaseAdmin):
    form = TokenForm
    change_form_template = "itembank/admin/token_form.html"
    list_display = [
        "name",
        "prefix",
        "pool_names",
        "sees_keys",
        "assign_only",
        "reads_results",
        "in_force",
        "expires_at",
        "created_at",
    ]
    search_fields = ["name", "prefix"]
    ordering = ["-pk"]
    actions = ["revoke"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[DeliveryToken]:
        return super().get_queryset(request).prefetch_related(Prefetch("pools", named_pools(request)))

    def get_form(self, request: HttpRequest, *arguments: Any, **options: Any) -> Any:
        form: Any = super().get_form(request, *arguments, **options)
        return type(form.__name__, (form,), {"offered_pools": named_pools(request)})

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["prefix", "created_at", *(["revoked_at"] if obj.revoked_at else [])] if obj else []

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return not (obj and obj.revoked_at) and super().has_change_permission(request, obj)

    @admin.display(description=_("pools"))
    def pool_names(self, token: DeliveryToken) -> str:
        return ", ".join(pool.name for pool in token.pools.all())

    @admin.display(description=_("in force"), boolean=True, ordering="revoked_at")
    def in_force(self, token: DeliveryToken) -> bool:
        return token.is_in_force

    @admin.action(description=_("Revoke the selected tokens"), permissions=["change"])
    def revoke(self, request: HttpRequest, tokens: QuerySet[DeliveryToken]) -> None:
        for token in tokens.filter(revoked_at=None):
            self.log_change(request, token, "Revoked.")
        count = revoke_tokens(tokens=tokens, actor=Actor.of_user(request.user))
        message = ngettext("%d token was revoked.", "%d tokens were revoked.", count) % count
        self.message_user(request, message, messages.SUCCESS)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        actor, pools = Actor.of_user(request.user), form.cleaned_data["pools"]
        if not change:
            obj.secret = issue_token(token=obj, pools=pools, actor=actor)
        elif form.has_changed():
            # Saving every field could undo a revocation made meanwhile.
            obj.save(update_fields=[name for name in TokenForm.Meta.fields if name != "pools"])
            obj.pools.set(pools)
            audit.record(actor, Action.CHANGE_TOKEN, obj, describe_token(obj))

    def response_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        if "_revoke" not in request.POST:
            return super().response_change(request, obj)
        self.revoke(request, DeliveryToken.objects.filter(pk=obj.pk))
        return HttpResponseRedirect(request.path)

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: str | None = None) -> HttpResponse:
        """The secret is in this answer alone: a message would leave it in a cookie or the session."""
        page = self.page(
            request,
            "itembank/admin/token_made.html",
            _("Copy the token for “%s”") % obj.name,
            secret=obj.secret,
            unpublished=obj.pools.exclude(status__in=Pool.DELIVERED).values_list("name", flat=True),
            api=_api_address(request),
        )
        warning = _("This token was made already, and is shown only once. If it is lost, revoke it and make another.")
        never_shown_again(page, self.url_of(obj), warning)
        return page

    def delete_model(self, request: HttpRequest, obj: DeliveryToken) -> None:
        self.delete_queryset(request, DeliveryToken.objects.filter(pk=obj.pk))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[DeliveryToken]) -> None:
        delete_tokens(tokens=queryset, actor=Actor.of_user(request.user))


def _api_address(request: HttpRequest) -> str:
    """Empty where a host has left the API out, or put it under a namespace of its own."""
    try:
        return request.build_absolute_uri(reverse("itembank-api:index"))
    except NoReverseMatch:
        return ""
