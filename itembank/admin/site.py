"""The admin site that both apps register with."""

from django.contrib.admin import AdminSite
from django.utils.module_loading import import_string

from itembank.conf import setting


def admin_site() -> AdminSite:
    return import_string(setting("ADMIN_SITE"))
