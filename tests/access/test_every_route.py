"""Walks every admin page and API route, as the URL configuration lists them, so that a new one is covered too."""

import re

import pytest
from django.contrib import admin
from django.contrib.messages import get_messages
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from assembly import urls
from itembank.api.schema import operations
from itembank.models import Bank
from tests.access.conftest import subject

SECRET = "confidential"
MISSING = 987_654
# A route with a parameter that is in neither table fails the test until it is added.
PLAIN = {"number": 1, "position": 1, "revision": 1, "version": "qti30", "part": "keys"}
KINDS = {"key": "reservation", "rule_id": "rule", "upload_id": "upload", "pool_id": "pool", "trace_id": "trace"}
# What pages take from the query or a form, by the kind of row that it names.
NAMED = {
    "bank": "bank",
    "bank__id__exact": "bank",
    "pool": "pool",
    "pools": "pool",
    "pool__id__exact": "pool",
    "item": "item",
    "object": "item",
    "stimulus": "stimulus",
    "stimulus__id__exact": "stimulus",
    "blueprint": "blueprint",
}
ACTIONS = {"item": "retire activate set_attribute delete_selected", "deliverytoken": "revoke"}


def by_name(user):
    return Bank.objects.filter(name=user.username.removesuffix("-writer"))


def routes(keys):
    """Each address with the rows of `keys` in it, and whether it names a row."""
    found = {}
    for model in admin.site._registry:
        for route in (
            admin.site.get_model_admin(model).urls if model._meta.app_label in ("itembank", "assembly") else ()
        ):
            kinds = KINDS | dict.fromkeys(["pk", "object_id"], model._meta.model_name)
            arguments = [PLAIN.get(name) or keys[kinds.get(name, name)] for name in route.pattern.converters]
            if route.name:
                found[reverse(f"admin:{route.name}", args=arguments)] = bool(arguments)
    for route, _method, _handler in operations(urls.urlpatterns[0].url_patterns):
        arguments = [PLAIN.get(name) or keys[name] for name in route.pattern.converters]
        query = "?format=qti30" * route.name.endswith("export")
        found[reverse(f"itembank-api:{route.name}", args=arguments) + query] = bool(arguments)
    return found


def answer(client, method, address, *arguments):
    """All that the user learns, and whether anything was written. Whatever was written is undone."""
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        if address.startswith("/api/") or method == "get":
            response = getattr(client, method)(address, *arguments)
        else:
            response = client.post(address, *arguments or [""], content_type="application/x-www-form-urlencoded")
        body = "" if response.streaming else response.content.decode(errors="replace")
        said = [str(message) for message in get_messages(response.wsgi_request)]
        transaction.set_rollback(True)
    client.cookies.pop("messages", None)
    wrote = any(re.match("INSERT|UPDATE|DELETE", query["sql"]) for query in queries)
    # Without CSRF tokens and the time of day.
    text = re.sub(r"\b\w{64}\b|\d\d:\d\d", "", f"{body} {said} {response.get('Location')}")
    return response.status_code, text, wrote


def lists_and_searches(keys):
    lists = [address for address, names_row in routes(keys).items() if not names_row]
    queries = (f"q={SECRET}", f"q={SECRET}-candidate", "review=waiting", f"attribute={SECRET}-topic&value={SECRET}")
    found = [f"{address}?{query}" for address in lists if re.fullmatch(r"/\w+(/\w+){2}/", address) for query in queries]
    found += [f"/api/v1/items/?search={SECRET}", reverse("admin:index")]
    fields = (("item", "bank"), ("item", "stimulus"), ("item", "enemies"), ("deliverytoken", "pools"))
    start = reverse("admin:autocomplete") + "?app_label=itembank"
    return found + [f"{start}&model_name={model}&field_name={field}" for model, field in fields]


@pytest.mark.parametrize("policy", [{}, {"BANK_ACCESS": f"{__name__}.by_name"}], ids=["groups", "host"])
def test_another_teams_bank_changes_nothing_that_a_user_sees(maths, settings, policy):
    settings.ITEMBANK = policy
    addresses = [*routes(maths.keys), *lists_and_searches(maths.keys)]
    if policy:
        addresses = [address for address, names_row in routes(maths.keys).items() if not names_row]
    # The group is there from the start, since the bank's page offers every group.
    maths.client.user.groups.model.objects.create(name=f"Team {len(SECRET)}")
    alone = {address: answer(maths.client, "get", address) for address in addresses}
    assert sum(status == 200 for status, _text, _wrote in alone.values()) > (25 if policy else 100)
    secret = subject(SECRET)
    if policy:
        secret.bank.groups.clear()
    for address in addresses:
        assert answer(maths.client, "get", address) == alone[address], address


def test_another_teams_row_is_answered_like_one_that_does_not_exist(maths):
    secret, missing = subject(SECRET), dict.fromkeys(maths.keys, MISSING)

    def is_alike(method, address, other, body=(), other_body=()):
        status, text, wrote = answer(maths.client, method, address, *body)
        expected = answer(maths.client, method, other, *other_body)
        assert SECRET not in text and (wrote, status) == (expected[2], expected[0]), (method, address, body)
        assert re.sub(r"[\d,]+", "", text) == re.sub(r"[\d,]+", "", expected[1]), (method, address, body)
        return status

    own = routes(maths.keys)
    for (address, names_row), other, mine in zip(routes(secret.keys).items(), routes(missing), own, strict=True):
        if names_row:
            methods = ("get", "post", "put") if address.startswith("/api/") else ("get", "post")
            statuses = {is_alike(method, address, other) for method in methods}
            assert statuses <= {302, 400, 403, 404, 405}, address
        elif not address.startswith("/api/"):
            named = [
                "&".join(f"{name}={keys[kind]}" for name, kind in NAMED.items()) for keys in (secret.keys, missing)
            ]
            is_alike("post", mine, mine, [named[0]], [named[1]])
            for name, kind in NAMED.items() if re.search(r"(add|import|item|assignment|entry)/$", mine) else ():
                is_alike("get", f"{mine}?{name}={secret.keys[kind]}", f"{mine}?{name}={MISSING}")

    # The user's own pool or blueprint, with another bank's row below it.
    for kind in ("item", "image", "reservation", "rule", "trace"):
        for address, other in zip(
            *(routes(maths.keys | {kind: keys[kind]}) for keys in (secret.keys, missing)), strict=True
        ):
            if address != other:
                is_alike("get", address, other), is_alike("post", address, other)

    for model, actions in ACTIONS.items():
        address = reverse(f"admin:itembank_{model}_changelist")
        for action in actions.split():
            chosen = [
                f"action={action}&confirmed=yes&post=yes&_selected_action={key}"
                for key in (secret.keys[model], MISSING)
            ]
            is_alike("post", address, address, chosen[:1], chosen[1:])

    for address, kind, body in (
        (
            "/api/v1/blueprints/",
            "bank",
            lambda key: {"name": "new", "bank": key, "spec": {"length": 2, "max_overlap": 1}},
        ),
        ("/api/v1/runs/", "blueprint", lambda key: {"blueprint": key, "pool_name": "new"}),
        ("/api/v1/runs/", "pool", lambda key: {"extend": key, "forms": 1}),
    ):
        assert is_alike("post", address, address, [body(secret.keys[kind])], [body(MISSING)]) == 400
        assert answer(secret.client, "post", address, body(secret.keys[kind]))[0] in (201, 202)

    # The same addresses do show the secret to its own team.
    assert sum(SECRET in answer(secret.client, "get", address)[1] for address in routes(secret.keys)) > 60
