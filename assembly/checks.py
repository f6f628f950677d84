"""System checks: what runs need from a host project."""

from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.checks import CheckMessage, Error, Warning, register

from itembank.checks import has_url

BROKERS = ("orm", "redis", "django_redis", "broker_class", "sqs", "mongo", "iron_mq")


@register("itembank")
def check_host(**options: Any) -> list[CheckMessage]:
    found: list[CheckMessage] = []
    if not apps.is_installed("django_q"):
        found.append(Error("Runs need django-q2.", 'Add "django_q" to INSTALLED_APPS.', id="assembly.E001"))
    if not any(map(getattr(settings, "Q_CLUSTER", {}).get, BROKERS)):
        hint = 'Set Q_CLUSTER = {"orm": "default", "workers": 2, "timeout": 600, "retry": 900}, and run qcluster.'
        found.append(Warning("Q_CLUSTER names no broker, so queued runs may never start.", hint, id="assembly.W001"))
    if has_url("itembank-api:index") and not has_url("itembank-api:runs"):
        hint = 'Include "assembly.urls" in place of "itembank.urls".'
        found.append(Warning("The REST API lacks blueprints and runs.", hint, id="assembly.W002"))
    return found
