"""The standalone site's admin: its pages in the order of the work, and a login that says what an account lacks."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.forms import AdminAuthenticationForm
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from itembank.staff import members_without_staff_status

# The label that stands for each section in addresses and styles, its heading, and its pages.
SECTIONS = [
    ("itembank", _("Item bank"), ["bank", "item", "stimulus", "image"]),
    ("assembly", _("Assembly"), ["blueprint", "pool", "run"]),
    ("delivery", _("Delivery"), ["deliverytoken", "assignment", "auditentry"]),
]
OURS = ("itembank", "assembly")


class LoginForm(AdminAuthenticationForm):
    def confirm_login_allowed(self, user: Any) -> None:
        """Only whoever knows the password gets this far."""
        if members_without_staff_status(pk=user.pk):
            message = _(
                "Your password is correct, but your account lacks staff status, which these pages need. Ask an "
                "administrator to tick “Staff status” on it."
            )
            raise ValidationError(message, code="not_staff")
        super().confirm_login_allowed(user)


class ItembankAdminSite(admin.AdminSite):
    login_form = LoginForm

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        apps = super().get_app_list(request)
        # The overview is this site's home page.
        pages = {
            page["model"]._meta.model_name: page for app in apps if app["app_label"] in OURS for page in app["models"]
        }
        sections = []
        for label, name, models in SECTIONS:
            if own := [pages[model] for model in models if model in pages]:
                url = (
                    reverse("admin:app_list", args=[label], current_app=self.name)
                    if label in OURS
                    else own[0]["admin_url"]
                )
                sections.append(
                    {"name": name, "app_label": label, "app_url": url, "has_module_perms": True, "models": own}
                )
        sections += sorted(
            (app for app in apps if app["app_label"] not in OURS), key=lambda app: app["app_label"] != "auth"
        )
        return [section for section in sections if app_label in (None, section["app_label"])]
