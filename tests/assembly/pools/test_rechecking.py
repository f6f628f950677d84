import pytest

from assembly.pools import recheck_pool, rechecking, verify_pool
from itembank import irt
from itembank.models import Bank, Form, Pool
from itembank.pools.delivery.withdrawal import mark_recalibrated
from tests.assembly.admin.helpers import text, url
from tests.assembly.runs.helpers import built_pool, codes_of, command
from tests.factories import make_bank

pytestmark = pytest.mark.django_db


def numbers_outside(pool):
    bank = Bank.objects.get()
    today = {item.code: irt.information([item.parameters], 0, scale=bank.scale).item() for item in bank.items.all()}
    return [n for n, form in enumerate(codes_of(pool), 1) if not 3 <= sum(map(today.get, form)) <= 5]


def test_it_counts_the_forms_that_would_now_fall_outside():
    pool = built_pool(make_bank())
    changed = pool.items.order_by("-form_count").first().item
    pool.bank.items.filter(pk=changed.pk).update(a=2.5, b=0)
    mark_recalibrated(item_ids=[changed.pk])
    first, *outside = numbers_outside(pool)
    Form.objects.filter(number=first).update(withdrawn=True)

    out, _ = command("recheck_pool", "p")
    assert outside and f"{len(outside)} of 39 forms would violate" in out
    pool.refresh_from_db()
    assert pool.recheck["limits"] == [{"name": "Information at 0.0", "outside": len(outside)}]
    assert (pool.recheck["examples"], pool.recheck["items_changed"], pool.needs_recheck) == (outside, 1, False)
    assert verify_pool(pool=pool).ok


def test_a_new_scale_counts_and_an_item_without_parameters_keeps_its_frozen_ones():
    pool = built_pool(make_bank())
    Bank.objects.update(scale=1.4)
    expected = len(numbers_outside(pool))
    pool.bank.items.filter(pk=pool.items.order_by("-form_count").first().item_id).update(model="", a=None, b=None)
    result = recheck_pool(pool=pool)
    assert expected and (result.outside, result.items_uncalibrated) == (expected, 1)


def test_a_recalibration_during_the_recheck_keeps_the_mark(monkeypatch):
    pool, count = built_pool(make_bank()), rechecking._check

    def meanwhile(*arguments):
        pool.bank.items.update(b=0)
        return count(*arguments)

    monkeypatch.setattr(rechecking, "_check", meanwhile)
    recheck_pool(pool=pool)
    assert Pool.objects.get().needs_recheck


def test_rules_that_name_a_parameter_are_read_again_and_so_is_the_order():
    bank = make_bank()
    rules = [
        {"name": "anchors", "kind": "include", "where": 'id in ("I001", "I002")'},
        {"name": "one very hard item", "kind": "enemies", "where": "b > 2.5"},
        {"name": "easy first", "kind": "order", "attribute": "difficulty"},
    ]
    pool = built_pool(bank, forms=100, information=[], max_overlap=6, rules=rules)
    easier, harder = bank.items.filter(code__lte="I002").order_by("b")
    bank.items.filter(pk=easier.pk).update(b=2.9)
    bank.items.filter(pk=harder.pk).update(b=2.8)
    out, _ = command("recheck_pool", "p")
    assert "100 of 100 forms" in out
    assert 'Rule "one very hard item": 100 outside' in out and 'Rule "easy first": 100 outside' in out
    assert verify_pool(pool=pool).ok


def test_a_form_whose_item_has_lost_the_number_that_a_rule_needs_is_outside():
    bank = make_bank()
    pool = built_pool(bank, information=[], rules=[{"name": "m", "kind": "mean", "attribute": "b", "max": 3}])
    bank.items.filter(code="I001").update(model="GPCM", b=None, steps=[-1, 1])
    assert recheck_pool(pool=pool).outside == sum("I001" in form for form in codes_of(pool)) > 0


def test_the_page_does_not_trust_a_recheck_that_passed_over_some_rules(admin_client):
    pool = built_pool(make_bank(), rules=[{"name": "easy first", "kind": "order", "attribute": "b"}])
    record = recheck_pool(pool=pool).as_dict()
    assert "0 of 40 forms" in text(admin_client.get(url("itembank_pool_change", pool)))
    Pool.objects.update(recheck={key: value for key, value in record.items() if key != "every_rule"})
    page = text(admin_client.get(url("itembank_pool_change", pool)))
    assert "0 of 40 forms" not in page and "Re-check the pool again" in page
