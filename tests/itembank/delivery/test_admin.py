import re

import pytest
from django.contrib.admin.models import LogEntry
from django.contrib.auth.models import Group, User
from django.contrib.sessions.models import Session

from itembank.groups import COORDINATORS, WRITERS
from itembank.models import DeliveryToken
from itembank.pools.delivery.assigning import assign_form
from tests.callers import Api, with_token
from tests.itembank.delivery.books import retire

TOKENS = "/admin/itembank/deliverytoken/"
ASSIGNMENTS = "/admin/itembank/assignment/"


def log_in(client, group):
    user = User.objects.create_user("user", is_staff=True)
    user.groups.add(Group.objects.get(name=group))
    client.force_login(user)
    return client


@pytest.fixture
def coordinator(client, db):
    return log_in(client, COORDINATORS)


def test_a_token_is_shown_once_and_stored_nowhere(coordinator, pool):
    made = coordinator.post(f"{TOKENS}add/", {"name": "<b>north</b>", "pools": [pool.pk]})
    secret = re.search(r'value="(itb_.*?)"', made.text)[1]
    assert "no-store" in made["Cache-Control"] and "<b>north" not in made.text
    assert Api(headers={"Authorization": f"Bearer {secret}"}).get(f"pools/{pool.pk}/").status_code == 200
    pages = [coordinator.get(path).text for path in (TOKENS, f"{TOKENS}{DeliveryToken.objects.get().pk}/change/")]
    rows = [list(model.objects.values()) for model in (DeliveryToken, LogEntry)]
    sessions = [session.get_decoded() for session in Session.objects.all()]
    assert secret not in str([pages, rows, sessions, coordinator.cookies])
    assert secret[:10] in pages[0]


@pytest.mark.parametrize("by_button", [True, False])
def test_revoking_shuts_a_token_out_for_good(coordinator, pool, by_button):
    system = with_token(pool)
    pk = DeliveryToken.objects.get().pk
    page, fields = f"{TOKENS}{pk}/change/", {"name": "north", "pools": [pool.pk]}
    coordinator.post(page, fields)
    assert system.get("pools/").status_code == 200
    if by_button:
        coordinator.post(page, {**fields, "_revoke": ""})
    else:
        coordinator.post(TOKENS, {"action": "revoke", "_selected_action": [pk]})
    assert system.get("pools/").status_code == 401
    assert coordinator.post(page, fields).status_code == 403
    assert "Revoked." in coordinator.get(f"{TOKENS}{pk}/history/").text
    assert coordinator.get(page).status_code == 200


def test_writers_see_neither_tokens_nor_candidates(client, db):
    log_in(client, WRITERS)
    assert {client.get(path).status_code for path in (TOKENS, f"{TOKENS}add/", ASSIGNMENTS)} == {403}


def test_the_candidates_of_a_leak_can_be_listed(coordinator, pool, django_assert_max_num_queries):
    for candidate in ("ada l", "bo", "cy", "di"):
        assign_form(pool=pool, candidate=candidate)
    retire("I001")

    def listed(**query):
        return [row.candidate for row in coordinator.get(ASSIGNMENTS, query).context["cl"].result_list]

    with django_assert_max_num_queries(10):
        assert listed(pool__id__exact=pool.pk, form__withdrawn__exact=1) == ["cy", "ada l"]
    assert listed(q=" ada l ") == ["ada l"]
    assert coordinator.get(f"{ASSIGNMENTS}add/").status_code == 403
