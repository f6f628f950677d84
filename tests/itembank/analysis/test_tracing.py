from math import comb

import numpy as np
import pytest
from django.core.management import CommandError

from assembly.models import Run
from itembank.analysis.chance import ChanceOverlap
from itembank.analysis.tracing import leaked_items
from itembank.errors import UserError
from itembank.groups import REVIEWERS
from itembank.models import Assignment, AuditEntry, Item, Pool, Reservation
from itembank.pools.delivery.usage import Use, report_usage
from itembank.pools.delivery.voiding import void_assignment
from tests.assembly.runs.helpers import built_pool, codes_of, command, executed
from tests.factories import make_bank
from tests.itembank.admin.pages import Page, address, client_in
from tests.itembank.analysis.conftest import published, random_forms, table


def mask(items, size):
    return np.isin(np.arange(size + 1), items)


def test_with_even_exposure_the_chance_is_hypergeometric():
    forms = random_forms(np.random.default_rng(0), 200, 20, 4000)
    tail = ChanceOverlap(forms, np.full(200, -1)).tail(mask(range(40), 200))
    for held in (4, 8, 12, 16):
        exact = sum(comb(40, n) * comb(160, 20 - n) for n in range(held, 21)) / comb(200, 20)
        assert np.log(tail[held]) == pytest.approx(np.log(exact), rel=0.08)


def test_anchors_and_common_items_are_weak_evidence():
    rng = np.random.default_rng(0)
    anchors, common = np.tile(np.arange(5), (1000, 1)), 5 + random_forms(rng, 10, 5, 1000)
    chance = ChanceOverlap(np.hstack([anchors, common, 15 + random_forms(rng, 300, 10, 1000)]), np.full(315, -1))
    of_anchors, of_common, of_rare = (chance.tail(mask(range(first, first + 5), 315))[5] for first in (0, 5, 15))
    assert of_anchors > 0.99
    assert 1 / comb(10, 5) < of_common < 0.05
    assert of_rare < 1e-6


@pytest.mark.parametrize("is_known", [True, False])
def test_items_that_go_together_count_as_one(is_known):
    forms = (5 * random_forms(np.random.default_rng(0), 50, 4, 1000)[..., None] + np.arange(5)).reshape(1000, 20)
    chance = ChanceOverlap(forms, np.arange(250) // 5 if is_known else np.full(250, -1))
    assert chance.tail(mask(range(10), 250))[10] == pytest.approx(comb(48, 2) / comb(50, 4), rel=0.4)


@pytest.fixture
def forms(db):
    """Candidate cN has had form N, up to 300 of 400. Items I001 to I003 are anchors."""
    forms = np.hstack([np.tile(np.arange(3), (400, 1)), 3 + random_forms(np.random.default_rng(0), 397, 25, 400)])
    # Form 2 has a third of the items of form 1.
    forms[1, 3:] = [*forms[0, 3:12], *np.setdiff1d(np.arange(3, 400), forms[0])[:16]]
    pool = published(make_bank(items=401), forms)
    report_usage(pool=pool, uses=[Use(f"c{n}", n) for n in range(1, 301)])
    return forms


def traced(run, items):
    return table(run("trace_leak", "".join(f"I{item + 1:03}\n" for item in np.ravel(items)), "--pool=pool"))


def test_leakers_are_traced_and_nobody_else(forms, run):
    rows = traced(run, forms[[0, 40, 99, 250], :19])
    assert sorted((row["candidate"], row["form"]) for row in rows) == sorted(
        (f"c{n}", str(n)) for n in (1, 41, 100, 251)
    )
    assert all(int(row["shared"]) >= 19 and float(row["p"]) <= 0.001 for row in rows)
    assert "evidence, and not proof" in run.notes
    assert "Forms searched: 300" in AuditEntry.objects.get(action="trace_leak").detail


def test_a_form_is_not_named_for_resembling_the_leaked_one(forms, run):
    assert [row["form"] for row in traced(run, forms[0, :19])] == ["1"]


def test_items_picked_at_random_name_nobody(forms, run):
    rng = np.random.default_rng(1)
    assert not any(traced(run, [0, 1, 2, *rng.choice(400, size, replace=False)]) for size in (1, 5, 20, 60, 150, 400))
    assert "No form could stand out" in run.notes


def test_only_forms_that_have_left_are_searched(forms, run):
    pool, leak = Pool.objects.get(), forms[[4, 349], :20]
    void_assignment(assignment=Assignment.objects.get(candidate="c5"), reason="Mistake", return_form=False)
    assert [(row["candidate"], row["form"]) for row in traced(run, leak)] == [("c5", "5")]
    pool.forms.filter(number=350).update(reservation=Reservation.objects.create(pool=pool, revision=1))
    assert {(row["candidate"], row["form"]) for row in traced(run, leak)} == {("c5", "5"), ("", "350")}


def test_forms_from_before_a_block_are_compared_with_each_other(db, run):
    """Those that were added later hold none of the leak, so against them every earlier form would stand out."""
    rng = np.random.default_rng(0)
    forms = np.vstack([random_forms(rng, 100, 20, 200), 50 + random_forms(rng, 50, 20, 800)])
    pool = published(make_bank(items=100), forms)
    Pool.objects.update(summary={"stages": [{"last_form": 200}, {"last_form": 1000}]})
    report_usage(pool=pool, uses=[Use(f"c{n}", n) for n in range(1, 1001)])
    assert not traced(run, range(50))


def test_a_list_is_read_as_people_save_it_and_a_wrong_id_is_refused(forms, run):
    codes = [f"I{item + 1:03}" for item in forms[7, :20]]
    for text in ("\ufeffid\r\n" + "\r\n".join(f'"{code}",' for code in codes), ", ".join([*codes, "I401"])):
        assert [row["form"] for row in table(run("trace_leak", text, "--pool=pool"))] == ["8"]
    assert "they came from elsewhere: I401" in run.notes
    for text, message in (("I001\nX9\n", 'no item "X9"'), ("\n\n", "No item is named"), ("I401", "None of these")):
        with pytest.raises(CommandError, match=message):
            run("trace_leak", text, "--pool=pool")


def test_one_action_blocks_the_items_and_refills_the_pool(db, coordinator):
    rules = [{"name": "anchor", "kind": "include", "where": 'id == "I001"'}]
    pool = built_pool(make_bank(items=300), "pool", 200, length=15, max_overlap=6, information=[], rules=rules)
    command("publish_pool", "pool")
    report_usage(pool=pool, uses=[Use(f"<b>c{n}", n) for n in range(1, 51)])
    leaked = codes_of(pool)[9]
    assert client_in(REVIEWERS, "reviewer").get(address(pool, "leaks")).status_code == 403
    page = Page(coordinator, address(pool, "leaks")).submit(items="\r\n".join(leaked))
    assert page.texts("//*[@id='as-suspects']//td[1]") == ["<b>c10"]

    question = page.follow("//a[.='Block these items and refill the pool']")
    assert "These anchors are not blocked, because no form can do without them: I001" in question.text
    assert "Items blocked in this pool: 14." in question.submit().messages
    assert executed(Run.objects.get(extends=True)).state == "done"
    pool.refresh_from_db()
    assert pool.left_count == 150
    forms = codes_of(pool)
    for number in pool.forms.filter(withdrawn=False).values_list("number", flat=True):
        assert set(forms[number - 1]) & set(leaked) == {"I001"}
    assert Item.objects.filter(status="active").count() == 300
    assert (
        "nothing left to block" in Page(coordinator, question.url, coordinator.get(question.url, follow=True)).messages
    )


def test_nothing_is_blocked_if_the_refill_is_refused(db, coordinator):
    pool = built_pool(make_bank(), "pool")
    page = Page(coordinator, address(pool, "leaks")).submit(items="\n".join(codes_of(pool)[0]))
    question = page.follow("//a[.='Block these items and refill the pool']")
    assert "A pool may hold" in question.submit(forms=10**7).errors
    assert not pool.items.filter(withdrawn=True).exists()
    assert "Items blocked in this pool: 8." in question.submit(only_block="").messages
    assert not Run.objects.filter(extends=True).exists()


def test_an_id_that_has_passed_to_another_item_is_never_guessed(forms):
    first, second = Item.objects.filter(code__in=["I010", "I011"]).order_by("code")
    Item.objects.filter(pk=first.pk).update(code="old")
    Item.objects.filter(pk=second.pk).update(code="I010")
    with pytest.raises(UserError, match="Write bank:I010"):
        leaked_items(pool := Pool.objects.get(), "I010")
    found = [list(leaked_items(pool, text)) for text in ("bank:I010", "I011", "pool:I010", "old")]
    assert found == [[second.pk]] * 2 + [[first.pk]] * 2


def test_later_and_mistaken_records_are_shown_but_not_exported(forms, run, coordinator):
    pool = Pool.objects.get()
    void_assignment(assignment=Assignment.objects.get(candidate="c5"), reason="Mistake")
    rows = traced(run, forms[[4, 5], :20])
    assert sorted((row["form"], row["candidate"]) for row in rows) == [("5", ""), ("6", "c6")]
    assert 'voided, and may have been mistakes: "c5"' in run.notes
    report_usage(pool=pool, uses=[Use("later", 6)])
    page = Page(coordinator, url := f"{address(pool, 'leaks')}{pool.leak_traces.get().pk}/")
    assert "After this trace" in page.text and "Voided, as never seen" in page.text
    assert b"later" not in coordinator.get(url + "?csv").getvalue()
