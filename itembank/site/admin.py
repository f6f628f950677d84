"""The standalone site's changes to the pages of other apps."""

from typing import Any

# They register what is changed below, whatever the order of the apps.
import django_q.admin  # noqa: F401
from django.apps import apps
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import User
from django.http import HttpRequest

from itembank.staff import lacks_staff_status, members_without_staff_status


class UserAdmin(auth_admin.UserAdmin):
    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if members_without_staff_status(pk=form.instance.pk):
            self.message_user(request, lacks_staff_status(form.instance), messages.WARNING)


if admin.site.is_registered(User):
    admin.site.unregister(User)
    admin.site.register(User, UserAdmin)

# A Schedule runs any function that it names, and runs have pages of their own.
for model in apps.get_app_config("django_q").get_models():
    if admin.site.is_registered(model):
        admin.site.unregister(model)

# There is no site but the admin, so its "View site" link would lead back to itself.
admin.site.site_url = None
