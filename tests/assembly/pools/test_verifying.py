import pytest
from django.core.management import CommandError

from assembly.pools import verify_pool
from itembank.models import Form, Membership, Pool, Stimulus
from tests.assembly.runs.helpers import built_pool, command
from tests.factories import make_bank, make_pool

pytestmark = pytest.mark.django_db

FORMS = [[0, 1, 2], [2, 3, 4], [5, 6, 7]]


def breaches(pool):
    result = verify_pool(pool=pool, threads=1)
    recorded = Pool.objects.get(pk=pool.pk).verification
    assert recorded == result.as_dict() and recorded["breach_count"] == len(recorded["breaches"])
    return [(breach["kind"], breach["form"]) for breach in recorded["breaches"]]


def rule(kind, **fields):
    return {"rules": [{"name": "r", "kind": kind, **fields}]}


@pytest.mark.parametrize(
    ("blueprint", "expected"),
    [
        ({}, []),
        ({"max_overlap": 0}, [("overlap", 2)]),
        ({"max_exposure": 0.5}, [("exposure", None)]),
        ({"information": [{"theta": 0, "min": 50}]}, [("row", 1), ("row", 2), ("row", 3)]),
        (rule("sum", attribute="time", max=170), [("row", 2), ("row", 3)]),
        (rule("include", where='id == "I003"'), [("anchor", 3)]),
        (rule("exclude", where='id == "I004"'), [("excluded", 2)]),
        (rule("enemies", where='id in ("I001", "I002")'), [("enemies", 1)]),
        (rule("all-or-none", where='id in ("I002", "I003")'), [("bundle", 2)]),
        (rule("order", attribute="time"), [("order", 3)]),
    ],
)
def test_each_kind_of_breach_is_found_in_the_rows(blueprint, expected):
    pool = make_pool(make_bank(items=10), FORMS, blueprint={"length": 3, "max_overlap": 1, **blueprint})
    assert breaches(pool) == expected


def place(number, position):
    return Membership.objects.filter(form__number=number, position=position)


@pytest.mark.database
@pytest.mark.parametrize(
    ("damage", "expected"),
    [
        (lambda items: place(2, 3).delete(), [("rows", 2)]),
        (lambda items: Form.objects.filter(number=2).update(number=9), [("rows", 2)]),
        (lambda items: Membership.objects.create(form=place(3, 1)[0].form, position=4, item=items[9]), [("rows", 3)]),
        (lambda items: place(1, 1).update(item=items[1]), [("length", 1), ("count", None), ("count", None)]),
        (lambda items: place(1, 1).update(item=items[9]), [("count", None), ("count", None)]),
        (lambda items: place(1, 1).update(item=make_bank("other", 1).items.get()), [("item", 1), ("count", None)]),
    ],
)
def test_damaged_rows_are_found(damage, expected):
    bank = make_bank(items=10)
    pool = make_pool(bank, FORMS)
    damage(list(bank.items.order_by("pk")))
    assert breaches(pool) == expected


def test_a_stimulus_whose_items_are_parted_is_found():
    bank = make_bank()
    for first in range(1, 61, 4):
        passage = Stimulus.objects.create(bank=bank, code=f"S{first}")
        bank.items.filter(code__range=(f"I{first:03}", f"I{first + 3:03}")).update(stimulus=passage)
    pool = built_pool(bank, forms=5, rules=[{"name": "pairs", "kind": "per-stimulus", "min": 2, "max": 2}])
    assert breaches(pool) == []
    second, third = place(4, 2).get().item, place(4, 3).get().item
    place(4, 2).update(item=third)
    place(4, 3).update(item=second)
    assert breaches(pool) == [("order", 4)]


def test_the_command_fails_on_a_breach_and_names_it():
    make_pool(make_bank(items=10), FORMS, blueprint={"length": 3, "max_overlap": 0})
    with pytest.raises(CommandError, match="failed verification"):
        command("verify_pool", "pool")
    Pool.objects.update(status="building")
    with pytest.raises(CommandError, match="Being built"):
        command("verify_pool", "pool")
