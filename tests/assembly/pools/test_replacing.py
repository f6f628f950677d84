"""Substitutes against brute force, and what replacing an item changes."""

import pytest

from assembly.pools import verify_pool
from assembly.pools.replacing import replace_item
from assembly.pools.substitutes import substitutes_for
from assembly.runs import create_run
from itembank.audit import Actor
from itembank.errors import UserError
from itembank.models import AuditEntry, Item, Membership
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.blocking import block_item
from itembank.pools.delivery.publishing import publish_pool
from itembank.pools.delivery.reserving import reserve_forms
from tests.assembly.runs.few import (  # noqa: F401
    counted_turns,
    forms_of,
    information,
    minutes,
    pool_of,
    with_stimuli,
)
from tests.assembly.runs.helpers import codes_of, spec
from tests.factories import make_bank

pytestmark = pytest.mark.django_db
RULES = [{"kind": "count", "each": "topic", "min": 2}, {"kind": "sum", "attribute": "time", "max": 500}]


def offered(pool, number=1, position=1):
    offer = substitutes_for(pool, number, position)
    return [offer.terms.snapshot.items[each.item].item for each in offer.found]


def replace(pool, new, number=1, position=1):
    old = Membership.objects.get(form__pool=pool, form__number=number, position=position).item_id
    return replace_item(pool=pool, number=number, old_item=old, new_item=new.pk, actor=Actor("ada", "admin"))


@pytest.mark.parametrize(
    "limits", [{}, {"uses": {"max": 2}}, {"max_exposure": 0.34}, {"max_shared_stimuli": 2}], ids=str
)
def test_the_substitutes_are_exactly_the_items_that_keep_every_rule_and_limit(limits):
    bank = with_stimuli(make_bank(), 3)
    earlier = pool_of(bank, "earlier", 3, max_overlap=2)
    pool = pool_of(bank, forms=6, max_overlap=2, rules=RULES, earlier_pools=["earlier"], **limits)
    later = pool_of(bank, "later", 2, max_overlap=1, earlier_pools=["p"])
    (own, *others), counts = forms_of(pool), []
    most = 2 if "uses" in limits or "max_exposure" in limits else 6

    def stimuli(form):
        return {item.stimulus_id for item in form}

    for position in range(8):
        expected = set()
        for item in set(bank.items.all()) - set(own):
            form = {*own[:position], item, *own[position + 1 :]}
            topics = [each.attributes["topic"][0] for each in form]
            if (
                all(topics.count(topic) >= 2 for topic in ("algebra", "geometry", "number"))
                and minutes(form) <= 500
                and all(len(form & set(other)) <= 2 for other in [*others, *forms_of(earlier)])
                and all(len(form & set(other)) <= 1 for other in forms_of(later))
                and sum(item in other for other in others) < most
                and all(len(stimuli(form) & stimuli(o)) <= limits.get("max_shared_stimuli", 8) for o in others)
            ):
                expected.add(item)
        assert set(offered(pool, 1, position + 1)) == expected
        counts.append(len(expected))
    # Some positions may be open to all 52 other items, depending on the forms that the search happens to find.
    assert max(counts) > 0 and min(counts) < 52
    position = counts.index(max(counts)) + 1
    replace(pool, offered(pool, 1, position)[0], 1, position)
    assert all(verify_pool(pool=each).ok for each in (earlier, pool, later))


@pytest.mark.database
def test_the_form_keeps_its_number_and_other_items_and_the_log_says_who_changed_what():
    pool = pool_of(make_bank(), forms=3, rules=RULES)
    before, new = codes_of(pool), offered(pool, 2, 3)[0]
    replace(pool, new, 2, 3)
    old, before[1][2] = before[1][2], new.code
    assert codes_of(pool) == before
    pool.refresh_from_db()
    assert (pool.verification["ok"], pool.verification["source"]) == (True, "rows") and pool.summary["runs"]
    entry = AuditEntry.objects.get(action="replace")
    assert entry.actor == "ada" and entry.detail.startswith(f"Form 2: {old} at position 3 was replaced by {new.code}")


def test_with_an_objective_the_best_come_first_and_the_pool_records_what_it_now_reaches():
    pool = pool_of(make_bank(items=120), forms=2, objective={"kind": "maximin", "theta": [0]})
    reached, found = pool.summary["objective"], substitutes_for(pool, 1, 1).found
    assert [each.value for each in found] == pytest.approx(
        sorted((each.value for each in found), reverse=True), abs=1e-4
    )
    replace(pool, offered(pool)[20])
    pool.refresh_from_db()
    least = min(information(form, [0])[0] for form in forms_of(pool))
    assert least < reached["value"] and pool.summary["objective"]["bound"] == reached["bound"]
    assert [
        found[20].value,
        pool.summary["objective"]["value"],
        pool.blueprint["information"][0]["min"],
    ] == pytest.approx([least] * 3, abs=1e-4)
    assert verify_pool(pool=pool).ok


def test_an_order_rule_decides_where_the_substitute_goes():
    pool = pool_of(make_bank(), forms=1, rules=[{"kind": "order", "attribute": "b"}])
    ((_, *staying),), hardest = forms_of(pool), max(offered(pool), key=lambda item: item.b)
    replace(pool, hardest)
    assert forms_of(pool) == [sorted([*staying, hardest], key=lambda item: item.b)]


def test_what_the_bank_has_learnt_since_rules_items_out():
    pool = pool_of(make_bank(), forms=1)
    draft, enemy, blocked, *rest = offered(pool)
    Item.objects.filter(pk=draft.pk).update(status="draft")
    enemy.enemies.add(forms_of(pool)[0][1])
    block_item(pool=pool, item=pool.items.get(item=blocked), reason="Leaked.")
    assert offered(pool) == rest
    with pytest.raises(UserError, match="cannot take this place"):
        replace(pool, enemy)


@pytest.mark.database
def test_replacing_a_blocked_item_brings_its_form_back():
    pool = pool_of(make_bank(), forms=2)
    publish_pool(pool=pool)
    block_item(pool=pool, item=pool.items.get(item=forms_of(pool)[0][0]), reason="Leaked.")
    replace(pool, new := offered(pool)[0])
    pool.refresh_from_db()
    assert (pool.withdrawn_count, pool.left_count) == (0, 2)
    assert assign_form(pool=pool, candidate="c").item_ids[0] == new.pk


@pytest.mark.database
def test_nothing_changes_on_a_form_that_has_gone_out_or_in_a_pool_that_would_fail():
    bank = make_bank()
    pool = pool_of(bank, forms=4)
    publish_pool(pool=pool)
    assign_form(pool=pool, candidate="c")
    reserve_forms(pool=pool, count=1)
    new, before = offered(pool)[0], codes_of(pool)
    for number, words in ((1, "A candidate has had"), (2, "is reserved")):
        with pytest.raises(UserError, match=words):
            replace(pool, new, number)
    run = create_run(bank=bank, spec=spec(), pool_name="other", forms=1)
    with pytest.raises(UserError, match="a run on this bank"):
        replace(pool, new, 3)
    run.delete()
    pool.items.filter(item=forms_of(pool)[3][0]).update(form_count=7)
    with pytest.raises(UserError, match="would fail its verification"):
        replace(pool, new, 3)
    pool.refresh_from_db()
    assert codes_of(pool) == before and pool.verification["ok"] and not AuditEntry.objects.filter(action="replace")


def test_where_every_item_must_be_used_the_reason_is_given():
    offer = substitutes_for(pool_of(make_bank(items=16), forms=2, uses=1), 1, 1)
    assert not offer.found and "minimum uses" in offer.obstacles.most_common(1)[0][0]
