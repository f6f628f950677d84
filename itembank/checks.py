"""System checks: what a host project has left out, and how to put it in."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches
from importlib.util import find_spec
from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib.admin import AdminSite
from django.core.checks import CheckMessage, Error, Warning, register
from django.db import DEFAULT_DB_ALIAS, connection, router
from django.urls import NoReverseMatch, reverse
from django.utils.module_loading import import_string

from itembank.conf import DEFAULTS, classes, setting
from itembank.errors import UserError
from itembank.linking.sources import source_named
from itembank.models import Item
from itembank.storage.databases import UNSUPPORTED, database


@register("itembank")
def check_host(**options: Any) -> list[CheckMessage]:
    # The other checks read the settings.
    found = list(_settings())
    if not any(message.is_serious() for message in found):
        found += [*_admin(), *_access(), *_sources()]
    return [*found, *_api(), *_database()]


def _settings() -> Iterator[CheckMessage]:
    given = getattr(settings, "ITEMBANK", {})
    if not isinstance(given, dict):
        yield Error("ITEMBANK is not a dictionary.", "Make it one, or remove it.", id="itembank.E001")
        return
    for name, value in given.items():
        if name not in DEFAULTS:
            near = get_close_matches(str(name).upper(), DEFAULTS, 1)
            hint = f'Did you mean "{near[0]}"?' if near else f"The keys are {', '.join(DEFAULTS)}."
            yield Warning(f'ITEMBANK has an unknown key, "{name}".', hint, id="itembank.W001")
        elif expected := _expected(DEFAULTS[name], value):
            hint = f"Give {expected}, or remove it for the default, {DEFAULTS[name]!r}."
            yield Error(f'ITEMBANK["{name}"] cannot be {value!r}.', hint, id="itembank.E001")


def _expected(default: object, value: object) -> str:
    """Empty if the value will do."""
    if isinstance(default, dict):
        return "" if isinstance(value, dict) else "a dictionary"
    if isinstance(default, list):
        return "" if isinstance(value, list | tuple) else "a list"
    if isinstance(default, str):
        return "" if isinstance(value, str) else "a string"
    return "" if value is default or isinstance(value, int | float) and value >= 0 else "a number that is not negative"


def _admin() -> Iterator[CheckMessage]:
    if not apps.is_installed("django.contrib.admin"):
        yield Error("The admin is not installed.", 'Add "django.contrib.admin" to INSTALLED_APPS.', id="itembank.E002")
        return
    path, hint = setting("ADMIN_SITE"), 'Set ITEMBANK["ADMIN_SITE"] to the dotted path of your AdminSite instance.'
    try:
        site = import_string(path)
    except ImportError:
        site = None
    if not isinstance(site, AdminSite):
        yield Error(f'"{path}" is not an admin site.', hint, id="itembank.E003")
    elif not has_url(f"{site.name}:index"):
        yield Warning(f'The admin site "{path}" is not in the URL configuration.', hint, id="itembank.W002")
    elif not site.is_registered(Item):
        hint = "Call admin.autodiscover() in urls.py, above its urlpatterns."
        yield Warning("The bank's pages are not registered with the admin site.", hint, id="itembank.W003")


def _access() -> Iterator[CheckMessage]:
    try:
        if not callable(import_string(setting("BANK_ACCESS"))):
            raise ImportError("it is not a function")
    except ImportError as error:
        hint = "Give the dotted path of a function that takes a user and returns a queryset of banks."
        yield Error(f'ITEMBANK["BANK_ACCESS"] cannot be used: {error}.', hint, id="itembank.E006")
    for name, method in (("API_AUTHENTICATION", "authenticate"), ("API_THROTTLES", "allow_request")):
        try:
            if not all(isinstance(entry, type) and hasattr(entry, method) for entry in classes(name)):
                raise ImportError(f"an entry is not a class with the method {method}")
        except ImportError as error:
            hint = "List classes of Django REST framework, or their dotted paths."
            yield Error(f'ITEMBANK["{name}"] cannot be used: {error}.', hint, id="itembank.E006")


def _sources() -> Iterator[CheckMessage]:
    for name in setting("SOURCES"):
        try:
            source_named(name)
        except UserError as error:
            yield Error(str(error), "Fix the entry: docs/plugin.md lists its keys.", id="itembank.E004")


def _api() -> Iterator[CheckMessage]:
    if not has_url("itembank-api:index"):
        module = "assembly.urls" if apps.is_installed("assembly") else "itembank.urls"
        hint = f'Add path("", include("{module}")) to urlpatterns, with no namespace.'
        yield Warning("The REST API is not in the URL configuration.", hint, id="itembank.W004")
    if not apps.is_installed("drf_spectacular_sidecar"):
        hint = 'Add "drf_spectacular_sidecar" to INSTALLED_APPS.'
        yield Warning("The API's docs page lacks its scripts.", hint, id="itembank.W005")


def _database() -> Iterator[CheckMessage]:
    if {router.db_for_read(Item), router.db_for_write(Item)} != {DEFAULT_DB_ALIAS}:
        hint = 'Make your routers return "default" for the apps itembank and assembly.'
        yield Error("A router moves the bank's tables from the default database.", hint, id="itembank.E005")
    if database() is UNSUPPORTED:
        message = f"The default database, {connection.display_name}, is not supported."
        yield Warning(message, "Use SQLite, PostgreSQL, MariaDB or MySQL.", id="itembank.W009")
    default: Any = settings.DATABASES.get(DEFAULT_DB_ALIAS, {})
    mode = default.get("OPTIONS", {}).get("transaction_mode") or ""
    if "sqlite" in default.get("ENGINE", "") and mode.upper() not in ("IMMEDIATE", "EXCLUSIVE"):
        yield Warning(
            'On SQLite, the worker and the web server will fail with "database is locked".',
            'Give the database "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 60, '
            '"init_command": "PRAGMA journal_mode=WAL"}.',
            id="itembank.W006",
        )
    if any("postg" in one.get("ENGINE", "") for one in settings.DATABASES.values()) and find_spec("psycopg2"):
        yield Warning(
            "psycopg2 is installed, but Django now uses psycopg 3, which django-itembank needs and Django prefers.",
            'Check code that imports psycopg2 or catches its errors. Then remove it, or silence "itembank.W007".',
            id="itembank.W007",
        )


@register("database")
def check_collations(databases: Collection[str] | None = None, **options: Any) -> list[CheckMessage]:
    """`migrate` fixes this, but a restored dump or a changed column can undo it."""
    if DEFAULT_DB_ALIAS not in (databases or ()):
        return []
    if not (tables := database().inexact_columns(apps.get_app_config("itembank"), connection)):
        return []
    message = f"Ids that differ in letter case or accents are treated as equal in {', '.join(tables)}."
    return [Warning(message, "Run migrate, which makes the database compare them exactly.", id="itembank.W008")]


def has_url(name: str) -> bool:
    if not getattr(settings, "ROOT_URLCONF", None):
        return False
    try:
        return bool(reverse(name))
    except NoReverseMatch:
        return False
