from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.models import User
from django.db.models import F
from django.test import Client

from tests.assembly.runs.helpers import command
from tests.callers import with_password

pytestmark = [pytest.mark.django_db, pytest.mark.database]


def in_admin(name, password, **request):
    return Client().post("/admin/login/", {"username": name, "password": password}, **request)


def in_api(name, password, **request):
    return with_password(name, password).get("banks/", **request)


@pytest.fixture(autouse=True)
def users(db):
    for name in ("ada", "bo"):
        User.objects.create_superuser(name, password="right")


@pytest.mark.parametrize("doors", [[in_admin] * 5, [in_api] * 5, [in_admin, in_api, in_admin, in_api, in_api]])
def test_five_wrong_passwords_shut_both_doors_for_a_while(doors):
    for place, door in enumerate(doors):
        headers = {"X-Forwarded-For": f"192.0.2.{place}", "User-Agent": str(place)}
        assert (door("ada", "wrong", headers=headers).status_code == 429) == (place == 4)
    page, answer = in_admin("ada", "right"), in_api("ada", "right")
    assert (page.status_code, answer.status_code, answer["Retry-After"]) == (429, 429, "900")
    assert "Try again in 15 minutes" in page.text and answer.json()["code"] == "too_many_attempts"
    assert in_api("bo", "right").status_code == in_api("ada", "right", REMOTE_ADDR="192.0.2.9").status_code == 200
    assert not AccessAttempt.objects.filter(post_data__contains="wrong").exists()
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert (in_admin("ada", "right").status_code, in_api("ada", "right").status_code) == (302, 200)


def test_an_administrator_lifts_the_lock():
    for _ in range(5):
        in_api("ada", "wrong")
    command("axes_reset_username", "ada")
    assert in_api("ada", "right").status_code == 200


def test_a_program_still_checks_a_password_without_a_request():
    assert Client().login(username="ada", password="right")


def test_a_name_of_any_length_is_only_a_wrong_one():
    assert in_api("a" * 1000, "wrong").status_code == 401
