"""What must hold on all of the coordinator's pages, found from the admin's own list of routes."""

import re

import pytest
from django.contrib import admin
from django.contrib.auth.models import Group
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from assembly.models import Blueprint, Job, Overview, Run, WritingPlan
from itembank import groups
from itembank.analysis.statistics import update_statistics
from itembank.audit import Actor
from itembank.models import Assignment, Image, LeakTrace, Pool, PoolItem, Reservation
from itembank.pools.delivery.blocking import block_item
from itembank.pools.delivery.publishing import publish_pool
from itembank.pools.delivery.reserving import reserve_forms
from itembank.results.policies import set_policy
from itembank.results.releases import release_results
from itembank.results.statistics import statistics_of
from tests.assembly.admin.helpers import client_of, do_jobs, make_blueprint, shown_plan, traced, tree, url
from tests.assembly.runs.helpers import built_pool, codes_of, new_run
from tests.callers import as_user, make_image

MARKUP = "<i id=x>\"'&"
VIEWING = ("view_blueprint", "view_run", "view_pool")
OPEN_TO_VIEWERS = re.compile(r"_(changelist|change|history|jobs|progress|report|runs|scoring)$|blueprint_export$")
# In a host project, the overview is the home page of writers too.
FOR_WRITERS = re.compile("overview_changelist|writingplan_(change|export)")


def routes():
    """Each route's address, by name, for the first object of its kind."""
    arguments = {"number": 1, "version": "qti30", "rule_id": Blueprint.objects.earliest("pk").rules.first().pk}
    arguments |= {"key": Reservation.objects.earliest("pk").pk, "item": PoolItem.objects.earliest("pk").item_id}
    arguments |= {"position": 1, "part": "booklets", "revision": 0, "upload_id": 0}
    given = Assignment.objects.get()
    of_results = {"pk": given.pool_id, "assignment": given.pk, "trace_id": LeakTrace.objects.get().pk}
    arguments["image"] = (Image.objects.first() or make_image(Pool.objects.earliest("pk").bank, "a.png")).pk
    found = {}
    for model in (Blueprint, Run, Pool, Overview, WritingPlan):
        arguments["pk"] = arguments["object_id"] = model.objects.earliest("pk").pk
        for route in admin.site.get_model_admin(model).urls:
            if route.name:
                own = arguments | (
                    of_results if re.search("/(results|responses|statistics|leaks)/", str(route.pattern)) else {}
                )
                found[route.name] = url(route.name, *(own[name] for name in route.pattern.converters))
    return found


@pytest.fixture
def everything(bank, coordinator):
    """One of each, with markup wherever a user can type."""
    bank.name = MARKUP
    bank.save()
    for item in bank.items.all():
        item.code += MARKUP
        item.stem = MARKUP
        item.attributes = {MARKUP: [item.attributes["topic"][0] + MARKUP]}
        item.save()
    rules = [{"name": MARKUP, "kind": "count", "each": MARKUP, "min": 1}]
    pool = built_pool(bank, MARKUP, rules=rules)
    publish_pool(pool=(sat := built_pool(bank, MARKUP + "sat", rules=rules, pass_mark=0)))
    records = [{"candidate": MARKUP, "form": 1, "answers": ["A"] * sat.length}]
    as_user(is_superuser=True).post(f"pools/{sat.pk}/responses/", {"records": records})
    set_policy(pool=sat, request={"credit": [codes_of(sat)[0][0]]}, reason=MARKUP, actor=None)
    release_results(pool=sat, actor=Actor(MARKUP, "admin"))
    statistics_of(sat), update_statistics(sat), traced(sat), shown_plan(bank, MARKUP)
    reserve_forms(pool=pool, count=1, actor=Actor(MARKUP, "admin"))
    block_item(pool=pool, item=pool.items.exclude(item__memberships__form__number=1).first(), reason=MARKUP)
    bank.items.filter(pk=pool.items.first().item_id).update(stem=MARKUP * 2, options=[MARKUP, "b"])
    blueprint = make_blueprint(bank, MARKUP, rules=[{**rules[0], "min": 5}])
    coordinator.post(url("assembly_blueprint_check", blueprint))
    do_jobs()
    new_run(bank, MARKUP + "2")
    return routes()


def pages(client, addresses):
    responses = {name: client.get(address) for name, address in addresses.items()}
    assert {response.status_code for response in responses.values()} <= {200, 204, 302, 403, 405}
    return {
        name: tree(page)
        for name, page in responses.items()
        if page.status_code == 200 and "html" in page["Content-Type"]
    }


def test_pages_keep_text_as_text_label_their_fields_and_give_plots_a_table(coordinator, everything):
    shown = pages(coordinator, everything | {"index": url("index")})
    assert len(shown) >= 28
    for name, page in shown.items():
        assert not page.xpath("//i"), name
        assert not re.search(r"\s--[a-z]", page.text_content()), name
        assert not page.xpath("//figure[.//svg[@role='img']][not(.//table)]"), name
        for field in page.xpath("//*[@class='as']//*[self::select or self::textarea or self::input[@type!='hidden']]"):
            assert field.label is not None or field.xpath("@aria-label | ancestor::label"), (name, field.name)


def test_looking_changes_nothing(coordinator, everything):
    with CaptureQueriesContext(connection) as queries:
        pages(coordinator, everything)
    writes = [query["sql"] for query in queries if re.match("INSERT|UPDATE|DELETE", query["sql"])]
    # A printable form, its key, its QTI, a print pack, its proof, the results and a candidate's reports are exports.
    assert [sql.split()[2] for sql in writes] == ['"itembank_auditentry"'] * 8


def test_each_route_asks_for_its_permission(everything):
    reviewer = client_of("reviewer", group=Group.objects.get(name=groups.REVIEWERS))
    viewer, nobody, jobs = client_of("viewer", *VIEWING), client_of("nobody"), Job.objects.count()
    for name, address in everything.items():
        assert Client().get(address).url.startswith(url("login")), name
        if FOR_WRITERS.search(name):
            assert (reviewer.get(address).status_code, nobody.get(address).status_code) == (200, 403)
            continue
        for client in (reviewer,) if OPEN_TO_VIEWERS.search(name) else (reviewer, viewer):
            statuses = {client.get(address).status_code, client.post(address).status_code}
            assert statuses - {405} == {403}, name
    assert Job.objects.count() == jobs


def test_queries_do_not_grow_with_pools_forms_rules_or_runs(coordinator, bank, everything):
    def queries():
        counts = {}
        for name, address in (everything | {"index": url("index")}).items():
            with CaptureQueriesContext(connection) as captured:
                coordinator.get(address)
            counts[name] = len(captured)
        return counts

    queries()
    few = queries()
    blueprint = Blueprint.objects.get()
    for number in range(4):
        Pool.objects.filter(pk=built_pool(bank, f"pool {number}", forms=60).pk).update(status="published", left_count=1)
        make_blueprint(bank, f"blueprint {number}")
        blueprint.rules.create(name="more", min=1)
        new_run(bank, f"waiting {number}")
    Run.objects.update(blueprint=blueprint)
    many = queries()
    # One compares the pool with each that is published, and the other prints each form, up to a limit.
    del many["itembank_pool_publish"], many["itembank_pool_proof"]
    # One more where a list that was empty, or a blueprint that was absent, is now read.
    assert {name: count for name, count in many.items() if count > min(few[name] + 1, 35)} == {}
