import random

import pytest

from itembank.models import Pool
from itembank.pools.delivery import resits
from tests.callers import with_token
from tests.factories import make_bank, make_pool
from tests.itembank.delivery.books import assert_books_balance

pytestmark = [pytest.mark.django_db, pytest.mark.database]


def sit(pool, candidate, attempt=1):
    answer = with_token(pool).post(f"pools/{pool.pk}/assignments/", {"candidate": candidate, "attempt": attempt})
    return answer.json()["form"]["number"]


def published(bank, forms, name="pool"):
    return make_pool(bank, forms, name, Pool.Status.PUBLISHED)


@pytest.mark.parametrize("seed", range(3))
def test_each_resit_repeats_no_more_than_the_best_unused_form_would(seed):
    draw, bank = random.Random(seed), make_bank(items=40)
    forms = {name: [draw.sample(range(40), 8) for _ in range(200)] for name in ("spring", "autumn")}
    pools = {name: published(bank, forms[name], name) for name in forms}
    unused, seen = {name: set(range(1, 201)) for name in forms}, {candidate: set() for candidate in "abc"}
    for attempt in range(1, 5):
        for candidate in seen:
            name = draw.choice(list(forms))
            repeats = {number: len(seen[candidate] & set(forms[name][number - 1])) for number in unused[name]}
            number = sit(pools[name], candidate, attempt)
            assert repeats[number] == min(repeats.values())
            unused[name].remove(number)
            seen[candidate] |= set(forms[name][number - 1])
    assert_books_balance()


def test_a_new_passage_is_preferred_and_anchors_and_other_banks_do_not_count():
    pool = published(make_bank(items=5), [[0, 1], [0, 2], [0, 3], [0, 4]])
    pool.items.filter(code__in=["I002", "I003"]).update(stimulus_code="S")
    assert [sit(pool, "ada", 1), sit(pool, "ada", 2)] == [1, 3]
    assert sit(published(make_bank("other", items=4), [[0, 1], [2, 3]], "other"), "ada") == 1


def test_the_search_ends_with_the_best_so_far(monkeypatch):
    monkeypatch.setattr(resits, "MOST_MEMBERSHIPS", 6)
    pool = published(make_bank(items=9), [[0, 1, 2], [0, 1, 3], [0, 4, 5], [6, 7, 8]])
    assert [sit(pool, "ada", 1), sit(pool, "ada", 2)] == [1, 3]
