"""The admin site that both apps register with."""

from typing import Any

from django.contrib.admin import AdminSite
from django.urls import NoReverseMatch, reverse
from django.utils.module_loading import import_string

from itembank.conf import setting


def admin_site() -> AdminSite:
    return import_string(setting("ADMIN_SITE"))


def admin_url(name: str, *arguments: Any, **query: Any) -> str:
    """Blank for a page that the site does not have."""
    try:
        return reverse(f"admin:{name}", args=arguments, query=query, current_app=admin_site().name)
    except NoReverseMatch:
        return ""
