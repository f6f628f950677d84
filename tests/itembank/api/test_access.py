"""Every route against every role. What each may do is written out here, and not read from the routes."""

import re

import pytest
from django.contrib.auth.models import Permission, User
from django.db import transaction
from django.utils import timezone

from assembly import urls
from itembank.api.schema import operations
from itembank.groups import COORDINATORS, REVIEWERS, WRITERS
from itembank.models import Item, Pool, Reservation
from itembank.pools.delivery.assigning import assign_form
from tests.callers import FORMS, Api, as_user, make_image, with_password, with_token
from tests.factories import make_pool

# The permissions that a user needs, and who is let in: Writers, Reviewers, Coordinators, Tokens, and
# tokens that are limited to Assigning.
ROUTES = {
    "GET ": ("", "WRCTA"),
    "GET schema/": ("", "WRCTA"),
    "GET docs/": ("", "WRCTA"),
    "GET banks/": ("view_bank", "WRC"),
    "GET banks/{bank}/": ("view_bank", "WRC"),
    "GET items/": ("view_item", "WRC"),
    "GET items/{item}/": ("view_item", "WRC"),
    "POST items/{item}/retire/": ("retire_item", "RC"),
    "GET stimuli/": ("view_stimulus", "WRC"),
    "GET stimuli/{stimulus}/": ("view_stimulus", "WRC"),
    "GET images/": ("view_image", "WRC"),
    "GET images/{image}/": ("view_image", "WRC"),
    "GET pools/": ("view_pool", "CTA"),
    "GET pools/{pool}/": ("view_pool", "CTA"),
    "GET pools/{pool}/report/": ("view_pool", "C"),
    "POST pools/{pool}/publish/": ("publish_pool", "C"),
    "POST pools/{pool}/retire/": ("publish_pool", "C"),
    "GET pools/{pool}/export/?format=wide": ("export_pool", "CT"),
    "GET pools/{pool}/export/?format=qti21": ("export_pool view_item", "CT"),
    "GET pools/{pool}/forms/": ("view_form", "CT"),
    "GET pools/{pool}/forms/{number}/": ("view_form", "CTA"),
    "GET pools/{pool}/forms/{number}/table/": ("view_form", "CTA"),
    "GET pools/{pool}/forms/{number}/export/?format=qti30": ("export_pool view_item", "CTA"),
    "GET pools/{pool}/items/{item}/images/{image}/": ("view_item", "WRCTA"),
    "GET pools/{pool}/assignments/": ("view_assignment", "C"),
    "POST pools/{pool}/assignments/": ("add_assignment", "TA"),
    "POST pools/{pool}/assignments/batch/": ("add_assignment", "TA"),
    "POST pools/{pool}/usage/": ("add_assignment", "T"),
    "POST pools/{pool}/scores/": ("view_assignment", "CTA"),
    "POST pools/{pool}/responses/": ("import_responses", "CTA"),
    "GET pools/{pool}/results/": ("view_responses", "C"),
    "POST pools/{pool}/assignments/void/": ("void_assignment", "C"),
    "POST pools/{pool}/close/": ("publish_pool", "C"),
    "POST pools/{pool}/forms/{number}/withdraw/": ("publish_pool", "C"),
    "POST pools/{pool}/forms/{number}/restore/": ("publish_pool", "C"),
    "POST pools/{pool}/items/{item}/block/": ("publish_pool", "C"),
    "POST pools/{pool}/items/{item}/restore/": ("publish_pool", "C"),
    "GET pools/{pool}/reservations/": ("export_pool", "CT"),
    "POST pools/{pool}/reservations/": ("export_pool", "CT"),
    "POST pools/{pool}/reservations/{reservation}/release/": ("publish_pool", "C"),
    "GET blueprints/": ("view_blueprint", "C"),
    "POST blueprints/": ("add_blueprint", "C"),
    "GET blueprints/{blueprint}/": ("view_blueprint", "C"),
    "PUT blueprints/{blueprint}/": ("change_blueprint", "C"),
    "GET runs/": ("view_run", "C"),
    "POST runs/": ("add_run", "C"),
    "GET runs/{run}/": ("view_run", "C"),
    "POST runs/{run}/stop/": ("change_run", "C"),
    "POST runs/{run}/cancel/": ("change_run", "C"),
    "POST runs/{run}/resume/": ("change_run", "C"),
}


def outcomes(client, exam, routes=ROUTES):
    """For each route "ok", or the status of its refusal. What a call changes is undone."""
    keys = {name: getattr(row, "pk", None) for name, row in vars(exam).items()} | {"number": 1}
    # Form 1, which holds the exam's item, has been sat.
    if Pool.objects.filter(pk=exam.pool.pk, status="published").exists():
        assign_form(pool=exam.pool, candidate="bo")
    keys["reservation"] = Reservation.objects.create(pool=exam.pool, revision=1).pk
    spec = {"length": 3, "max_overlap": 2}
    bodies = {
        "POST pools/{pool}/assignments/": {"candidate": "ada"},
        "POST pools/{pool}/assignments/batch/": {"records": [{"candidate": "ada"}]},
        "POST pools/{pool}/usage/": {"records": [{"candidate": "ada", "form": 1}]},
        "POST pools/{pool}/scores/": {"records": []},
        "POST pools/{pool}/responses/": {"records": [{"candidate": "bo", "scores": [1, 0, 1]}]},
        "POST pools/{pool}/assignments/void/": {"candidate": "bo", "reason": "A slip."},
        "POST pools/{pool}/reservations/": {"forms": 1},
        "POST blueprints/": {"name": "new", "bank": exam.bank.pk, "spec": spec},
        "PUT blueprints/{blueprint}/": {"spec": spec},
        "POST runs/": {"blueprint": exam.blueprint.pk, "pool_name": "new"},
    }
    found = {}
    for route in routes:
        method, path = route.format(**keys).split(" ")
        with transaction.atomic():
            if "resume" in route:
                exam.run.pool = make_pool(exam.bank, FORMS, name="half", status=Pool.Status.BUILDING)
                exam.run.state = "failed"
                exam.run.save()
            status = getattr(client, method.lower())(path, bodies.get(route, "")).status_code
            transaction.set_rollback(True)
        found[route] = "ok" if status in (200, 201, 202) else status
    return found


def test_the_table_holds_every_route():
    routes = urls.urlpatterns[0].url_patterns
    served = {
        re.sub("<int:(.*?)>", r"{\1}", f"{verb.upper()} {route.pattern}") for route, verb, _ in operations(routes)
    }
    assert served == {route.partition("?")[0] for route in ROUTES}


def test_nothing_is_open_without_good_credentials(exam, settings):
    settings.AXES_FAILURE_LIMIT = 1000
    User.objects.create_superuser("root", password="secret")
    callers = [
        Api(),
        Api(headers={"Authorization": "Bearer itb_made-up"}),
        Api(headers={"Authorization": "Bearer"}),
        Api(headers={"Authorization": "Basic é"}),
        with_token(exam.pool, revoked_at=timezone.now()),
        with_token(exam.pool, expires_at=timezone.now()),
        with_password("root", "wrong"),
        with_password("ro\0ot", "secret"),
        as_user(is_superuser=True, is_active=False),
    ]
    assert [set(outcomes(caller, exam).values()) for caller in callers] == [{401}] * len(callers)


@pytest.mark.parametrize(("group", "letter"), [(WRITERS, "W"), (REVIEWERS, "R"), (COORDINATORS, "C"), (None, "-")])
def test_each_group_reaches_its_own_routes(exam, group, letter):
    expected = {route: "ok" if letter in roles else 403 for route, (_, roles) in ROUTES.items()}
    assert outcomes(as_user(group=group), exam) == expected


def test_a_superusers_session_reaches_every_route(exam):
    client = Api()
    client.force_login(User.objects.create_superuser("root"))
    assert set(outcomes(client, exam).values()) == {"ok"}


@pytest.mark.parametrize("sees_keys", [False, True])
def test_a_token_delivers_and_cannot_browse(exam, sees_keys):
    expected = {route: "ok" if "T" in roles else 403 for route, (_, roles) in ROUTES.items()}
    assert outcomes(with_token(exam.pool, sees_keys=sees_keys), exam) == expected


def test_a_token_that_is_limited_to_assigning_sees_only_what_has_been_assigned(exam, at):
    client = with_token(exam.pool, assign_only=True)
    image = f"{at}/items/{exam.item.pk}/images/{exam.image.pk}/"
    paths = [f"{at}/forms/1/", f"{at}/forms/1/table/", f"{at}/forms/1/export/?format=qti21", image]
    assert [client.get(path).status_code for path in paths] == [403, 403, 403, 404]
    assert outcomes(client, exam) == {route: "ok" if "A" in roles else 403 for route, (_, roles) in ROUTES.items()}
    assert client.get(f"{at}/forms/2/").status_code == 403


def test_a_closed_pools_token_does_all_but_take_forms(exam, token, at):
    assign_form(pool=exam.pool, candidate="bo")
    assert as_user(group=COORDINATORS).post(f"{at}/close/").json()["status"] == "closed"
    found = outcomes(token, exam, [route for route, (_, roles) in ROUTES.items() if "T" in roles])
    refused = {route: status for route, status in found.items() if status != "ok"}
    assert refused == {
        f"POST pools/{{pool}}/{path}/": 409 for path in ("assignments", "assignments/batch", "reservations")
    }


@pytest.mark.parametrize("status", [*sorted(set(Pool.Status.values) - {"published", "closed"}), "not named"])
def test_a_token_sees_only_its_published_pools(exam, status):
    other = make_pool(exam.bank, FORMS, name="other", status=Pool.Status.PUBLISHED)
    client = with_token(other) if status == "not named" else with_token(other, exam.pool)
    if status != "not named":
        Pool.objects.filter(pk=exam.pool.pk).update(status=status)
    routes = [route for route, (_, roles) in ROUTES.items() if "{pool}" in route and "T" in roles]
    assert set(outcomes(client, exam, routes).values()) == {404}
    assert [pool["name"] for pool in client.get("pools/").json()["results"]] == ["other"]


def test_each_permission_is_both_needed_and_enough(exam):
    everything = set(Permission.objects.values_list("codename", flat=True))
    for needed in {needed for needed, _ in ROUTES.values() if needed}:
        routes = [route for route in ROUTES if ROUTES[route][0] == needed]
        assert set(outcomes(as_user(*needed.split()), exam, routes).values()) == {"ok"}, needed
        for missing in needed.split():
            assert set(outcomes(as_user(*everything - {missing}), exam, routes).values()) == {403}, needed


def test_a_session_needs_the_csrf_token_to_write(exam, at):
    client = Api(enforce_csrf_checks=True)
    client.force_login(User.objects.create_superuser("root"))
    assert client.post(f"{at}/assignments/", {"candidate": "ada"}).status_code == 403
    client.get("docs/")
    headers = {"X-CSRFToken": client.cookies["csrftoken"].value}
    assert client.post(f"{at}/assignments/", {"candidate": "ada"}, headers=headers).status_code == 201


def test_head_is_guarded_as_get_is_and_other_methods_are_refused(exam, token, staff):
    assert [client.head("items/").status_code for client in (Api(), token, staff)] == [401, 403, 200]
    assert [client.options("items/").status_code for client in (Api(), staff)] == [401, 405]
    assert staff.delete(f"items/{exam.item.pk}/").status_code == 405
    assert staff.generic("DISPATCH", "items/").status_code == 405


def test_the_index_lists_what_the_caller_may_reach(token):
    assert set(token.get("").json()["links"]) == {"pools", "schema", "docs"}


def test_a_browser_is_sent_to_log_in_for_the_docs(db):
    assert Api().get("docs/", headers={"Accept": "text/html"}).url == "/admin/login/?next=/api/v1/docs/"


def test_a_token_fetches_only_the_images_of_its_forms(exam, token, at):
    guide = make_image(exam.bank, "guide.png")
    Item.objects.filter(code="I001").update(kind="open", key=["![answer](guide.png)"])
    Item.objects.filter(code="I009").update(stem="In no form: ![](unused.png)")
    ids = dict(Item.objects.values_list("code", "pk"))

    def status(client, code, image):
        return client.get(f"{at}/items/{ids[code]}/images/{image.pk}/").status_code

    assert [status(token, "I003", image) for image in exam.images.values()] == [200, 200, 404]
    assert status(token, "I009", exam.images["unused.png"]) == 404
    assert [status(client, "I001", guide) for client in (token, with_token(exam.pool, sees_keys=True))] == [404, 200]
