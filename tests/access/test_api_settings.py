"""A host's own authentication and throttles, by the examples of docs/access.md."""

import re
import runpy

import pytest
from django.contrib.auth.models import User
from django.core.cache import cache
from django.core.checks import run_checks
from rest_framework.authentication import BaseAuthentication

from tests.access.conftest import member
from tests.callers import Api, as_user, make_exam, with_token
from tests.factories import make_bank
from tests.serving import ROOT

pytestmark = pytest.mark.django_db


@pytest.fixture
def example(tmp_path):
    blocks = re.findall(r"```python\n# school/access.py\n(.*?)```", (ROOT / "docs/access.md").read_text("utf-8"), re.S)
    (file := tmp_path / "access.py").write_text("\n".join(blocks), "utf-8")
    return runpy.run_path(str(file))


class HostBearer(BaseAuthentication):
    def authenticate(self, request):
        if request.headers.get("Authorization") == "Bearer from-the-host":
            return User.objects.get(username="ada"), "the host's own token"


def test_the_example_of_a_policy(example):
    make_bank("Maths 2027", items=1), make_bank("History 2027", items=1)
    assert [bank.name for bank in example["banks_of"](member("ada", "Maths").user)] == ["Maths 2027"]
    assert not example["banks_of"](member("bo").user)


def test_a_password_no_longer_gets_past_a_second_factor(example, settings):
    exam, by_password, user = make_exam(), as_user(is_superuser=True), member("ada").user
    assert by_password.get("banks/").status_code == 200
    settings.ITEMBANK = {"API_AUTHENTICATION": [example["VerifiedSession"]]}
    refused = by_password.get("banks/")
    assert refused.status_code == 401 and "password" not in refused.json()["detail"]
    client = Api(enforce_csrf_checks=True)
    client.force_login(user)
    assert client.get("banks/").status_code == 401
    session = client.session
    session["second_factor"] = True
    session.save()
    at, body = f"pools/{exam.pool.pk}/assignments/", {"candidate": "bo"}
    assert (client.get("banks/").status_code, client.post(at, body).status_code) == (200, 403)
    client.cookies["csrftoken"] = "a" * 32
    assert client.post(at, body, headers={"X-CSRFToken": "a" * 32}).status_code == 201
    assert with_token(exam.pool).post(at, {"candidate": "cy"}).status_code == 201


def test_a_host_may_have_bearer_tokens_of_its_own(settings):
    exam, _ada = make_exam(), member("ada")
    settings.ITEMBANK = {"API_AUTHENTICATION": [f"{__name__}.HostBearer"]}
    host, wrong = (Api(headers={"Authorization": f"Bearer {secret}"}) for secret in ("from-the-host", "itb_wrong"))
    assert host.post(f"pools/{exam.pool.pk}/assignments/", {"candidate": "bo"}).status_code == 201
    assert with_token(exam.pool).get("pools/").status_code == 200
    assert "token is unknown" in wrong.get("pools/").json()["detail"]


def test_throttles_limit_users_and_never_delivery_systems(example, settings):
    cache.clear()
    example["StaffThrottle"].rate = "2/hour"
    settings.ITEMBANK = {"API_THROTTLES": [example["StaffThrottle"]]}
    token, user = with_token(make_exam().pool), member("ada")
    answers = [user.get("pools/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert answers[2].json()["code"] == "throttled" and 0 < int(answers[2]["Retry-After"]) <= 3600
    assert {token.get("pools/").status_code for _ in range(4)} == {200}


@pytest.mark.parametrize(
    "given, code",
    [
        ({"BANK_ACCESS": "school.missing"}, "itembank.E006"),
        ({"BANK_ACCESS": "itembank.conf.DEFAULTS"}, "itembank.E006"),
        ({"API_AUTHENTICATION": ["rest_framework.throttling.UserRateThrottle"]}, "itembank.E006"),
        ({"API_THROTTLES": ["rest_framework.throttling.Missing"]}, "itembank.E006"),
        ({"API_THROTTLES": "rest_framework.throttling.UserRateThrottle"}, "itembank.E001"),
    ],
)
def test_a_setting_that_cannot_be_used_fails_the_system_check(settings, given, code):
    settings.ITEMBANK = given
    assert [message.id for message in run_checks(tags=["itembank"]) if message.is_serious()] == [code]
