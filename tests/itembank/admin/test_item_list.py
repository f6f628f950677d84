from urllib.parse import urlencode

import pytest

from itembank import attributes
from itembank.admin import item_actions
from itembank.models import Assignment, Item
from tests.factories import make_bank, make_pool
from tests.itembank.admin.pages import ITEMS, Page, address

ODD = 'a "b".c%'


@pytest.fixture
def varied(bank):
    changes = {
        "I001": {"attributes": {"topic": ["algebra", "número"], ODD: ["x"], "0": ["1"]}, "exposure_count": 150},
        "I002": {"attributes": {"other": ["algebra"]}, "options": ["São Paulo", "Lima"], "status": "draft"},
        "I003": {"model": "", "a": None, "b": None, "stem": "Name the tallest tree"},
    }
    for code, values in changes.items():
        bank.items.filter(code=code).update(**values)
    return make_pool(bank, [[0, 4]])


@pytest.mark.database
@pytest.mark.parametrize(
    ("query", "numbers"),
    [
        ({"q": "TREE name"}, [3]),
        ({"q": '"tree name"'}, []),
        ({"q": "São"}, [2]),
        ({"q": "i005"}, [5]),
        ({"attribute": "topic", "value": "algebra"}, [1, 4]),
        ({"attribute": "topic", "value": "alg"}, []),
        ({"attribute": "topic", "value": "número"}, [1]),
        ({"attribute": "topic", "value": ""}, [2]),
        ({"attribute": [ODD, "0"], "value": ["x", "1"]}, [1]),
        ({"attribute": ["topic", "time"], "value": ["algebra", "60"]}, [4]),
        ({"model": "none"}, [3]),
        ({"model": "2PL", "status__exact": "draft"}, [2]),
        ({"exposure": "100"}, [1]),
        ({"exposure": "never"}, [2, 3, 4, 5, 6]),
        ({"pool": "none"}, [2, 3, 4, 6]),
        ({"bank": "9" * 30}, []),
    ],
)
def test_search_and_filters(writer, varied, query, numbers):
    assert Page(writer, f"{ITEMS}?{urlencode(query, doseq=True)}").codes == [f"I00{number}" for number in numbers]


def test_a_null_character_in_a_filter_is_a_bad_request(writer):
    assert writer.get(ITEMS + "?model=%00").status_code == 400


def test_attribute_filters_combine_and_clear(writer, varied):
    def choose(page, name, value):
        return page.follow(f"//details[summary='By {name}']//a[.='{value}']")

    page = choose(choose(Page(writer, f"{ITEMS}?pool={varied.pk}"), "topic", "geometry"), "time", "60")
    assert page.codes == []
    assert choose(page, "time", "All").codes == ["I005"]


@pytest.mark.database
def test_a_large_bank_offers_values_from_a_sample_and_lets_any_be_typed(writer, monkeypatch):
    monkeypatch.setattr(attributes, "SAMPLE", 100)
    known, is_sample = attributes.known_values(make_bank(items=300).items.all())
    assert is_sample and len(known["topic"]) == 3 and 80 < known["topic"].total() < 120
    assert Page(writer, ITEMS).tree.xpath("//input[@name='value'][@aria-label='topic']")


def test_the_lists_queries_do_not_grow_with_its_rows(writer, django_assert_max_num_queries):
    make_bank(items=60)
    with django_assert_max_num_queries(18):
        assert len(Page(writer, ITEMS).codes) == 50


def test_items_move_through_review_with_the_right_permission(writer, reviewer, bank):
    bank.items.exclude(code="I006").update(status="draft")
    bank.items.filter(code="I002").update(key=[])
    bank.items.filter(code="I003").update(status="retired")
    items = list(bank.items.order_by("code"))
    page = Page(writer, ITEMS).act("send_to_review", items)
    assert "3 items are now" in page.messages and "I002. Mark the correct option" in page.messages
    page.act("activate", items)
    page.act("retire", items, confirmed="yes")
    statuses = bank.items.order_by("code").values_list("status", flat=True)
    assert list(statuses.all()) == ["review", "draft", "retired", "review", "review", "active"]
    Page(reviewer, ITEMS).act("activate", items)
    assert list(statuses.all()) == ["active", "draft", "retired", "active", "active", "active"]
    assert list(items[0].history.values_list("status", "history_user__username"))[:2] == [
        ("active", "reviewer"),
        ("review", "writer"),
    ]


@pytest.mark.database
@pytest.mark.parametrize("from_list", [True, False])
def test_retiring_asks_first_then_withdraws_forms(reviewer, bank, item, from_list):
    pool = make_pool(bank, [[0, 1], [0, 2], [3, 4]], status="published")
    Assignment.objects.create(pool=pool, form=pool.forms.get(number=1), candidate="c")
    if from_list:
        question = Page(reviewer, ITEMS).act("retire", [item])
    else:
        question = Page(reviewer, address(item)).follow("//a[.='Retire']")
    assert "pool: up to 2 of its 3 forms" in question.text and not pool.forms.filter(withdrawn=True)
    assert "2 forms were withdrawn. 1 candidate is affected." in question.submit().messages
    assert Item.objects.get(pk=item.pk).status == "retired"


@pytest.mark.database
def test_an_attribute_is_set_on_all_that_a_filter_finds(writer, bank, item):
    question = Page(writer, ITEMS + "?attribute=topic&value=algebra").act("set_attribute", [item], select_across=1)
    assert "own fields" in question.submit(name="id", value="x").errors
    assert "2 items were changed" in question.submit(name="Time", value="1|2").messages
    assert [one.code for one in bank.items.order_by("code") if one.attributes["time"] == ["1", "2"]] == ["I001", "I004"]
    question.submit(name="time", value="")
    assert item.history.first().attributes == {"topic": ["algebra"]}


def test_too_large_a_selection_is_refused(reviewer, bank, item, monkeypatch):
    monkeypatch.setattr(item_actions, "MAX_SELECTED", 5)
    assert "5 items at most" in Page(reviewer, ITEMS).act("return_to_draft", [item], select_across=1).messages
    assert not bank.items.filter(status="draft")


def test_items_of_one_bank_are_made_enemies(writer, bank, item):
    three = list(bank.items.order_by("code")[:3])
    assert "one bank" in Page(writer, ITEMS).act("make_enemies", [item, make_bank("b", 1).items.get()]).messages
    Page(writer, ITEMS).act("make_enemies", three)
    assert [one.enemies.count() for one in three] == [2, 2, 2]
    assert three[2].history.first().history_change_reason == "Enemies added: I001, I002."


def test_an_item_in_a_pool_cannot_be_deleted(coordinator, bank, item):
    make_pool(bank, [[0, 1]])
    fresh = Item.objects.create(bank=bank, code="fresh")
    assert "Retire" in Page(coordinator, address(item, "delete")).post({"post": "yes"}).text
    Page(coordinator, address(fresh, "delete")).post({"post": "yes"})
    assert bank.items.count() == 6
