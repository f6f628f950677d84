"""Forms are held to what was ruled out when they were added, on every path that checks them."""

import pytest
from django.contrib.auth.models import User
from django.db import OperationalError

from assembly.blueprints import compiler
from assembly.pools import recheck_pool, verify_pool
from assembly.runs import create_run, plans, resume_run, storing
from itembank.models import Membership
from tests.assembly.admin.helpers import text, url
from tests.assembly.runs.helpers import built_pool, codes_of, executed
from tests.factories import make_bank

pytestmark = pytest.mark.django_db

PAIR = {"name": "pair", "kind": "all-or-none", "where": 'id in ("I001", "I002")'}
LOOSE = {"information": [], "max_overlap": 6}


def extension(pool, forms):
    return executed(create_run(pool=pool, forms=forms, seed=1, threads=1))


def items_in(forms):
    return {code for form in forms for code in form}


def put_into(pool, number, codes):
    """In place of the form's first items."""
    for position, code in enumerate(codes, 1):
        places = Membership.objects.filter(form__pool=pool, form__number=number, position=position)
        places.update(item=pool.bank.items.get(code=code))


@pytest.mark.parametrize(
    "exclusion",
    [{"rules": [PAIR, {"name": "not", "kind": "exclude", "where": 'id == "I002"'}]}, {"max_deliveries": 5}],
)
def test_a_set_with_an_excluded_member_is_left_out_whole(exclusion):
    bank = make_bank()
    bank.items.filter(code="I002").update(exposure_count=6)
    pool = built_pool(bank, forms=500, **{**LOOSE, "rules": [PAIR], **exclusion})
    assert pool.form_count == 500 and not items_in(codes_of(pool)) & {"I001", "I002"}


def test_a_set_that_lacked_a_member_stays_out_of_extensions_and_is_a_breach():
    bank = make_bank()
    bank.items.filter(code="I002").update(status="draft")
    pool = built_pool(bank, rules=[PAIR], **LOOSE)
    bank.items.update(status="active")
    assert extension(pool, 200).state == "done"
    assert "I001" not in items_in(codes_of(pool)) and verify_pool(pool=pool).ok
    put_into(pool, 200, ["I001"])
    messages = [breach.message for breach in verify_pool(pool=pool).found.breaches]
    assert "Form 200 breaks the exclusion of sets that lacked a member: it holds I001." in messages


def test_only_the_forms_added_while_an_item_was_a_draft_may_not_hold_it(client):
    bank = make_bank()
    pool = built_pool(bank, forms=100, rules=[PAIR], **LOOSE)
    bank.items.filter(code="I002").update(status="draft")
    extension(pool, 400)
    bank.items.update(status="active")
    extension(pool, 100)
    forms = codes_of(pool)
    assert ["I002" in items_in(some) for some in (forms[:100], forms[100:500], forms[500:])] == [True, False, True]
    assert verify_pool(pool=pool).ok and not recheck_pool(pool=pool).outside

    put_into(pool, 101, ["I001", "I002"])
    breach = "Form 101 breaks the exclusion of items no longer active: it holds I002."
    assert breach in [found.message for found in verify_pool(pool=pool).found.breaches]
    assert recheck_pool(pool=pool).examples == [101]
    client.force_login(User.objects.create_superuser("root"))
    assert breach in text(client.get(url("itembank_pool_form", pool, 101)))
    assert "Meets every bound and rule" in text(client.get(url("itembank_pool_form", pool, 102)))


@pytest.mark.parametrize(
    ("forgotten", "breach"), [("exclusions", "the exclusion of items no longer active"), ("earlier", "earlier form")]
)
def test_an_extension_whose_search_forgets_what_has_changed_is_refused(monkeypatch, forgotten, breach):
    bank = make_bank()
    spring = built_pool(bank, "spring", forms=5, **LOOSE)
    pool = built_pool(bank, forms=5, information=[], max_overlap=3, earlier_pools=["spring"])
    bank.items.filter(code__lte="I010").update(status="draft")
    extension(spring, 400)

    def build_problem(*arguments, **options):
        del options[forgotten]
        return compiler.build_problem(*arguments, **options)

    monkeypatch.setattr(plans, "build_problem", build_problem)
    run = extension(pool, 20)
    assert run.state == "failed" and breach in run.error
    assert len(codes_of(pool)) == 5


def test_an_extension_is_verified_against_what_the_earlier_pools_held_by_then():
    bank = make_bank()
    spring = built_pool(bank, "spring", forms=5, **LOOSE)
    pool = built_pool(bank, forms=5, earlier_pools=["spring"], **LOOSE)
    extension(spring, 5)
    extension(pool, 5)
    late = codes_of(spring)[9]
    put_into(pool, 1, late)
    assert "overlap" not in [breach.kind for breach in verify_pool(pool=pool).found.breaches]
    put_into(pool, 6, late)
    messages = [breach.message for breach in verify_pool(pool=pool).found.breaches]
    assert "Form 6 shares 8 items with earlier form 10; the limit is 6." in messages


@pytest.mark.parametrize("cap", [None, 0.2])
def test_a_resumed_extension_drops_the_forms_that_the_bank_has_ruled_out_since(settings, monkeypatch, cap):
    settings.ITEMBANK = {"BATCH_MEMBERSHIPS": 80}
    bank = make_bank()
    pool = built_pool(bank, max_exposure=cap, **LOOSE)
    store, calls = storing.store_part, []

    def fails_at_the_third(*arguments):
        calls.append(arguments)
        if len(calls) == 3:
            raise OperationalError("database or disk is full")
        return store(*arguments)

    monkeypatch.setattr(storing, "store_part", fails_at_the_third)
    run = extension(pool, 60)
    assert run.can_resume
    bank.items.filter(code="I001").update(status="draft")
    resume_run(run=run)
    assert executed(run).state == "done", run.error
    forms = codes_of(pool)
    assert len(forms) == 100 and "I001" not in items_in(forms[40:]) and "forms found are dropped" in run.log
    assert run.strategies[0]["name"] == "checkpoint" and sum(one["forms"] for one in run.strategies) == 60
    assert verify_pool(pool=pool).ok
