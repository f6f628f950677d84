"""What is said of a pool once the bank has changed, and withdrawing the forms that no longer meet the blueprint."""

import pytest

from assembly.pools import recheck_pool, withdrawing
from assembly.runs import create_run
from itembank.models import AuditEntry, Bank, Form, Pool
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.blocking import restore_form, withdraw_form
from itembank.pools.delivery.publishing import publish_pool
from itembank.pools.drift import drift_of
from itembank.pools.standing import Standing
from tests.assembly.admin.helpers import text, url
from tests.assembly.admin.test_second_time import CHANGES, send
from tests.assembly.pools.test_rechecking import numbers_outside
from tests.assembly.pools.test_replacing import offered
from tests.assembly.runs.few import forms_of
from tests.assembly.runs.helpers import built_pool, codes_of, command, executed
from tests.callers import as_user
from tests.factories import make_bank

FAIR = "Raw scores are comparable"


def add_enemies(pool):
    one, other, *_ = forms_of(pool)[0]
    one.enemies.add(other)


def change_topics(pool):
    pool.bank.items.filter(code__in=codes_of(pool)[0]).update(attributes={"topic": ["algebra"]})


def standing_of(pool):
    return Standing(Pool.objects.get(pk=pool.pk))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda pool: pool.bank.items.update(a=0.3), "recalibrated items"),
        (lambda pool: Bank.objects.update(scale=0.5), "a new scale constant (D = 0.5)"),
        (add_enemies, "items with new enemies (2)"),
        (change_topics, "items with changed attributes (8)"),
    ],
    ids=["parameters", "D", "enemies", "attributes"],
)
def test_every_page_says_what_has_changed_and_then_what_the_recheck_found(coordinator, bank, change, words):
    pool = built_pool(bank, forms=3, rules=[{"kind": "count", "each": "topic", "min": 2}])
    Pool.objects.update(summary=pool.summary | {"fairness": pool.summary["fairness"] | {"raw_scores_comparable": True}})
    api, first_form = as_user("view_pool"), url("itembank_pool_form", pool, 1)

    def everywhere():
        pages = [text(coordinator.get(url(f"itembank_pool_{name}", pool))) for name in ("change", "report", "publish")]
        return [*pages, " ".join(api.get(f"pools/{pool.pk}/report/").json()["standing"]["warnings"])]

    assert FAIR in text(coordinator.get(url("itembank_pool_change", pool))) and not standing_of(pool).warnings
    change(pool)
    assert all(words in page and FAIR not in page for page in everywhere())
    shown = text(coordinator.get(first_form))
    assert "Violates the blueprint with the bank’s current values" in shown and "Meets every bound" not in shown
    assert 1 in recheck_pool(pool=pool).examples
    assert "Verified." not in text(coordinator.get(url("itembank_pool_change", pool)))
    assert all("not been withdrawn" in page and words not in page and FAIR not in page for page in everywhere())


@pytest.mark.database
def test_one_logged_action_withdraws_exactly_the_forms_that_were_shown(coordinator, pool, monkeypatch):
    monkeypatch.setattr(withdrawing, "FORMS_IN_A_STEP", 7)
    publish_pool(pool=pool)
    Bank.objects.update(scale=1.42)
    first, *rest = numbers_outside(pool)
    assert len(recheck_pool(pool=pool).examples) < len(rest) < 39
    opened = coordinator.get(address := url("itembank_pool_withdraw_outside", pool))
    withdraw_form(pool=pool, form=Form.objects.get(number=first))
    again = send(coordinator, opened)
    assert f"Number of forms {len(rest) + 1} {len(rest)}" in text(again, CHANGES)
    assert Form.objects.filter(withdrawn=True).count() == 1

    assert f"{len(rest)} forms were withdrawn" in text(send(coordinator, again))
    assert "nothing to withdraw" in text(coordinator.post(address, follow=True))
    assert sorted(Form.objects.filter(withdrawn=True).values_list("number", flat=True)) == [first, *rest]
    pool.refresh_from_db()
    assert (pool.withdrawn_count, pool.left_count, pool.recheck["outside"]) == (len(rest) + 1, 39 - len(rest), 0)
    assert AuditEntry.objects.filter(action="withdraw", actor="coordinator").count() == 1
    assert assign_form(pool=pool, candidate="c") and not Form.objects.get(times_used=1).withdrawn

    assert not standing_of(pool).needs_recheck
    restore_form(pool=pool, form=Form.objects.get(number=first))
    assert "Re-check the pool first" in text(coordinator.post(address, follow=True))
    assert "Forms withdrawn: 1." in command("recheck_pool", "p", "--withdraw")[0]


@pytest.mark.database
def test_each_kind_of_difference_is_found_on_every_database(db):
    bank = make_bank(items=8)
    pool = built_pool(bank, forms=1, information=[], rules=[{"kind": "shuffle"}])
    assert not drift_of(pool)
    changes = [
        {"model": "3PL", "c": 0.2},
        {"u": 0.9},
        {"b": 0.12345},
        {"steps": [0, 1]},
        {"attributes": {"topic": ["Geometry"], "time": ["70"]}},
    ]
    for number, change in enumerate(changes, 1):
        bank.items.filter(code=f"I00{number}").update(**change)
    bank.items.filter(code="I006").update(attributes={"time": ["80"], "topic": ["number"]}, stem="Only reworded.")
    assert sorted(drift_of(pool).values) == [item.pk for item in bank.items.order_by("pk")[:5]]


def test_fairness_is_measured_again_even_if_no_bound_is_violated(db):
    bank = make_bank()
    bank.items.update(a=1, b=0)
    pool = built_pool(bank, forms=3, information=[], max_overlap=0)
    assert standing_of(pool).raw_scores_comparable
    bank.items.filter(code__in=codes_of(pool)[0]).update(b=1)
    assert standing_of(pool).raw_scores_comparable is None
    assert recheck_pool(pool=pool).outside == 0
    assert standing_of(pool).raw_scores_comparable is False and "not comparable" in standing_of(pool).warnings[0]


def test_new_forms_and_substitutes_respect_what_the_bank_has_learnt(db):
    bank = make_bank(items=16)
    pool = built_pool(bank, forms=1, information=[{"theta": 0, "max": 7}], max_overlap=7)
    steep, *others = offered(pool)
    bank.items.filter(pk=steep.pk).update(a=3.5, b=0)
    assert set(offered(pool)) == set(others)

    one, other = others[:2]
    one.enemies.add(other)
    run = executed(create_run(pool=pool, forms=40, seed=1, threads=1))
    assert run.forms_found == 40 and not any({one.code, other.code} <= set(form) for form in codes_of(pool))


@pytest.mark.parametrize("cause", ["full", "short", "retired"])
def test_an_extension_without_room_advises_a_new_pool(coordinator, cause):
    bank = make_bank(items=16)
    pool = built_pool(bank, forms=1 + (cause == "full"), information=[], max_overlap=0)
    if cause == "retired":
        bank.items.filter(code__gt="I004").update(status="retired")
    run = executed(create_run(pool=pool, forms=3, seed=1, threads=1))
    for words in (
        run.outcome,
        text(coordinator.get(url("assembly_run_change", run)), "//div[contains(@class, 'as-note')]"),
    ):
        assert "enerate a new pool" in words
        assert not any(advice in words.lower() for advice in ("loosen", "raise", "widen", "add items", "lower"))
