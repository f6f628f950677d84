"""The overlap limit between the pools of one bank."""

import random
from itertools import product

import pytest

from assembly.models import Run
from assembly.pools import verify_pool
from itembank.groups import COORDINATORS
from itembank.models import Membership, Pool
from itembank.pools.delivery import overlap
from itembank.pools.delivery.blocking import block_item
from tests.assembly.admin.helpers import make_blueprint, url
from tests.assembly.runs.helpers import built_pool, codes_of, command, executed, new_run
from tests.assembly.runs.test_extending import extended, largest_overlap
from tests.callers import as_user
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import Page, client_in

pytestmark = pytest.mark.django_db


@pytest.fixture
def bank():
    return make_bank()


@pytest.fixture
def spring(bank):
    pool = built_pool(bank, "spring")
    assert "overlap" not in command("publish_pool", "spring")[1]
    return pool


@pytest.fixture
def coordinator():
    return client_in(COORDINATORS, "coordinator")


def verdicts(pool, **options):
    pool.refresh_from_db()
    return [one.holds for one in overlap.compare_with_others(pool, **options)]


def test_every_door_says_that_two_pools_of_one_seed_share_form_1(bank, spring, coordinator):
    twin = built_pool(bank, "twin")
    said = "does not hold against the pool “spring”: form 1 shares 8 items with its form 1"
    page = Page(coordinator, url("itembank_pool_publish", twin))
    assert said in page.text and said in page.submit().messages and said in command("publish_pool", "twin")[1]
    answer = as_user(group=COORDINATORS).post(f"pools/{twin.pk}/publish/").json()
    assert [(one["pool"], one["holds"]) for one in answer["overlap"]] == [(spring.pk, False)]
    assert said in answer["warnings"][-1]


def test_the_admin_keeps_new_pools_and_extensions_apart_by_default(bank, spring, coordinator, monkeypatch):
    page = Page(coordinator, url("assembly_blueprint_generate", make_blueprint(bank, "autumn")))
    page.submit(forms=40, seed=1, threads=1)
    autumn = executed(Run.objects.get(pool_name="autumn")).pool
    assert largest_overlap(codes_of(autumn), codes_of(spring)) <= 4
    for pool in (spring, autumn, spring):
        assert "keep_apart" not in Page(coordinator, url("itembank_pool_extend", pool)).values
        extended(pool, 100)
    assert largest_overlap(codes_of(autumn), codes_of(spring)) <= 4
    with monkeypatch.context() as patch:
        patch.setattr(overlap, "_read", None)
        assert "holds against the pool “spring”" in command("publish_pool", "autumn")[1]

    other = built_pool(bank, "other")
    Page(coordinator, url("itembank_pool_extend", other)).submit(forms=100, seed=1, threads=1)
    assert executed(Run.objects.latest("pk")).state == "done"
    assert largest_overlap(codes_of(other)[40:], codes_of(spring) + codes_of(autumn)) <= 4
    assert verdicts(other)[1] is False


def test_a_later_pools_tighter_limit_is_verified_from_the_rows(bank, spring):
    autumn = built_pool(bank, "autumn", forms=5, max_overlap=3, earlier_pools=["spring"])
    extended(spring, 5)
    new = list(Membership.objects.filter(form__pool=spring, form__number=45).values_list("item", flat=True))
    strangers = bank.items.exclude(pk__in=new).values_list("pk", flat=True)[:4]
    for position, item in enumerate([*new[:4], *strangers], 1):
        Membership.objects.filter(form__pool=autumn, form__number=1, position=position).update(item=item)
    assert [breach.form for breach in verify_pool(pool=spring).found.breaches if breach.form == 44] == [44]


@pytest.mark.parametrize("seed", range(8))
def test_the_comparison_agrees_with_counting(seed, monkeypatch):
    monkeypatch.setattr(overlap, "CELLS_AT_ONCE", 100)
    draw, bank = random.Random(seed), make_bank(items=30)
    own, others = [draw.sample(range(25), 6) for _ in range(9)], [draw.sample(range(5, 30), 8) for _ in range(11)]
    make_pool(bank, others, "other", Pool.Status.CLOSED)
    make_pool(bank, own, "not published")
    most = max(len(set(one) & set(other)) for one, other in product(own, others))
    pools = [make_pool(bank, own, str(n), blueprint={"length": 6, "max_overlap": n}) for n in (most - 1, most)]
    assert [verdicts(pool) for pool in pools] == [[False], [True]]


def test_pools_too_large_to_compare_at_once_are_not_said_to_keep_the_limit(bank, monkeypatch):
    monkeypatch.setattr(overlap, "MOST_MEMBERSHIPS", 2)
    make_pool(bank, [[0, 1], [2, 3]], "other", Pool.Status.PUBLISHED)
    make_pool(bank, [[1, 4], [2, 3]], "own")
    assert "It is not known whether the overlap" in command("publish_pool", "own")[1]
    assert "does not hold" in command("publish_pool", "own", "--compare-all")[1]


def test_extend_offers_what_is_missing(bank, spring, coordinator):
    def offered(pool):
        return int(Page(coordinator, url("itembank_pool_extend", pool)).values["forms"][0])

    lost = block_item(pool=spring, item=spring.items.order_by("form_count").last()).forms
    assert offered(spring) == lost > 2
    extended(spring, 2)
    assert offered(spring) == lost - 2
    extended(spring, lost - 2)
    assert spring.missing_count == 0 and spring.left_count == 40
    short = executed(new_run(bank, "short", forms=30, blueprint={"max_overlap": 0, "information": []})).pool
    assert offered(short) == 30 - short.form_count > 0
