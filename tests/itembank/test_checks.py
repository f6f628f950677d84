import pytest
from django.contrib import admin
from django.core.checks import run_checks
from django.urls import include, path

unlisted_site = admin.AdminSite(name="unlisted")
empty_site = admin.AdminSite(name="empty")
urlpatterns = [path("admin/", admin.site.urls), path("empty/", empty_site.urls), path("", include("itembank.urls"))]
LINK = {"model": "auth.User", "fields": {"id": "username"}}


class Replica:
    def db_for_read(self, model, **hints):
        return "replica"


def found():
    return {message.id: f"{message.msg} {message.hint}" for message in run_checks(tags=["itembank"])}


def test_the_standalone_site_passes(settings):
    settings.ITEMBANK = {"SOURCES": {"users": LINK}, "THREADS": 2}
    assert not found()


@pytest.mark.parametrize(
    "name, value, check, words",
    [
        ("ITEMBANK", [], "itembank.E001", "dictionary"),
        ("ITEMBANK", {"MAX_ROWS": "many"}, "itembank.E001", "MAX_ROWS"),
        ("ITEMBANK", {"SOURCE": {}}, "itembank.W001", '"SOURCES"'),
        ("ITEMBANK", {"ADMIN_SITE": "no.such.site"}, "itembank.E003", "no.such.site"),
        ("ITEMBANK", {"ADMIN_SITE": f"{__name__}.unlisted_site"}, "itembank.W002", "ADMIN_SITE"),
        ("ROOT_URLCONF", "django.contrib.auth.urls", "itembank.W004", 'include("assembly.urls")'),
        ("ROOT_URLCONF", __name__, "assembly.W002", "in place of"),
        ("DATABASE_ROUTERS", [Replica()], "itembank.E005", '"default"'),
        ("Q_CLUSTER", {"workers": 2}, "assembly.W001", '"orm": "default"'),
    ],
)
def test_a_wrong_setting_is_named(settings, name, value, check, words):
    setattr(settings, name, value)
    assert words in found()[check]


def test_a_site_without_the_pages_is_named(settings):
    settings.ITEMBANK, settings.ROOT_URLCONF = {"ADMIN_SITE": f"{__name__}.empty_site"}, __name__
    assert "autodiscover" in found()["itembank.W003"]


@pytest.mark.parametrize("app", ["django_q", "drf_spectacular_sidecar", "django.contrib.admin"])
def test_a_missing_app_is_named(monkeypatch, app):
    found()
    monkeypatch.setattr("django.apps.apps.is_installed", lambda name: name != app)
    (message,) = found().values()
    assert f'Add "{app}" to INSTALLED_APPS' in message


def test_sqlite_must_take_its_lock_at_once(settings, monkeypatch):
    monkeypatch.setitem(settings.DATABASES, "default", {"ENGINE": "django.db.backends.sqlite3"})
    assert "IMMEDIATE" in found()["itembank.W006"]


@pytest.mark.parametrize(
    "change, words",
    [
        ({"model": "exams.Question"}, "installed model"),
        ({"fields": {"id": "nickname"}}, "nickname"),
        ({"fields": {"topic": "username"}}, '"attributes"'),
        ({"fields": {"b": "id"}}, '"scale" is missing'),
        ({"fields": {"d": "id"}, "scale": 1}, '"d" is not a field'),
        ({"fields": ["username"]}, "dictionary"),
        ({"scale": "1.7"}, "must be a number"),
        ({"layout": "mirt", "scale": 1.7}, "always uses D = 1"),
        ({"database": "legacy"}, "DATABASES"),
        ({"filter": {"colour": 1}}, "colour"),
        ({"values": {"status": {}}}, "mapped field"),
        ({"table": "x"}, '"table" is not one of its keys'),
    ],
)
def test_a_wrong_link_is_named(settings, change, words):
    settings.ITEMBANK = {"SOURCES": {"users": LINK | change}}
    assert words in found()["itembank.E004"]


@pytest.mark.filterwarnings("ignore:Overriding setting DATABASES")
def test_a_host_on_psycopg2_is_warned(settings, monkeypatch, tmp_path):
    settings.DATABASES = settings.DATABASES | {"legacy": {"ENGINE": "django.db.backends.postgresql"}}
    assert "itembank.W007" not in found()
    (tmp_path / "psycopg2.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    assert "psycopg 3" in found()["itembank.W007"]
