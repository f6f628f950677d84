"""The first questions, a small pool's page, replacing an item, the print pack, and a constraints file alone."""

import re

import pytest
from django.contrib.admin.models import LogEntry
from django.core.files.uploadedfile import SimpleUploadedFile

from assembly.blueprints.stored import spec_of
from assembly.models import Blueprint
from itembank.models import Item
from itembank.pools.delivery.conversion import table_of
from tests.assembly.admin.helpers import do_jobs, filled, make_blueprint, text, tree, url
from tests.assembly.runs.few import (  # noqa: F401
    TIME,
    counted_turns,
    pool_of,
    with_stimuli,
    without_parameters,
)
from tests.assembly.runs.helpers import codes_of
from tests.factories import make_bank


def answer(client, bank, **answers):
    response = client.post(url("assembly_blueprint_add"), {"name": "new", "bank": bank.pk, "length": 10, **answers})
    return spec_of(Blueprint.objects.get()) if response.status_code == 302 else text(response)


@pytest.mark.parametrize(("mark", "thetas"), [("0.5", (0.5,)), ("", (-1, 0, 1))])
def test_a_few_forms_get_a_fair_objective_and_share_nothing(coordinator, bank, mark, thetas):
    spec = answer(coordinator, with_stimuli(bank, 3), wanted="few", count=4, pass_mark=mark)
    assert (spec.objective.kind, spec.objective.theta, spec.objective.fair) == ("maximin", thetas, True)
    assert (spec.forms, spec.max_overlap, spec.max_shared_stimuli) == (4, 0, 0)
    page = coordinator.get(url("assembly_blueprint_generate", Blueprint.objects.get()))
    assert tree(page).xpath("//input[@name='forms']/@value") == ["4"] and "no bounds" not in text(page)


def test_more_forms_than_the_bank_can_keep_apart_may_share_items(coordinator, bank):
    assert 2 <= answer(coordinator, bank, wanted="few", count=12).max_overlap <= 4


def test_a_form_for_each_candidate_gets_bounds_even_if_its_page_was_open(coordinator):
    spec = answer(coordinator, make_bank(items=200), wanted="each", count=500, pass_mark=0.25, length=21)
    assert (spec.objective, spec.forms, spec.max_overlap) == (None, 500, 7)
    address = url("assembly_blueprint_change", Blueprint.objects.get())
    opened_before = filled(coordinator.get(address), "as-blueprint")
    do_jobs()
    assert "Bounds have been chosen" in text(coordinator.get(address))
    assert coordinator.post(address, opened_before | {"max_overlap": 6}).status_code == 302
    spec = spec_of(Blueprint.objects.get())
    assert spec.max_overlap == 6 and 0.25 in [bound.theta for bound in spec.expected_score]


def test_a_bank_without_parameters_takes_no_pass_mark_and_its_pages_say_what_they_lack(coordinator, bank):
    bank = without_parameters(bank)
    assert "no parameters to measure one" in answer(coordinator, bank, wanted="few", pass_mark=0)
    assert answer(coordinator, bank, wanted="few").objective is None
    blueprint, pool = Blueprint.objects.get(), pool_of(bank, forms=3, length={"min": 5, "max": 12}, objective=TIME)
    curves = "//figure[not(ancestor::*[@id='as-leaks'])]"
    for address in (
        url("assembly_blueprint_change", blueprint),
        url("itembank_pool_change", pool),
        url("itembank_pool_report", pool),
        url("itembank_pool_form", pool, 1),
        url("itembank_pool_key", pool, 1),
        url("itembank_pool_proof", pool, "keys"),
    ):
        page = coordinator.get(address)
        assert "without parameters, so" in text(page) and not tree(page).xpath(curves), address
    assert "Use this item" in text(coordinator.get(url("itembank_pool_replace", pool, 1, 1)))
    large = pool_of(bank, "large", 30, max_overlap=4)
    assert "Exposure by item" in text(coordinator.get(url("itembank_pool_change", large)))


def test_the_page_edits_the_objective_and_the_further_limits(coordinator, bank):
    blueprint = make_blueprint(bank, information=[], objective=TIME, uses={"max": 2})
    address, stored = url("assembly_blueprint_change", blueprint), spec_of(blueprint)
    values = filled(coordinator.get(address), "as-blueprint")
    coordinator.post(address, values)
    assert spec_of(Blueprint.objects.get()) == stored and not LogEntry.objects.exists()
    for change, words in [
        ({"min_length": 9}, "minimum length (9) is above"),
        ({"objective-kind": "maximin"}, "Say at which abilities"),
        ({"targets-0-measure": "information"}, "an ability such as"),
        ({"uncalibrated": "on", "pass_mark": 1}, "remove those bounds"),
    ]:
        assert words in text(coordinator.post(address, values | change))
    coordinator.post(address, values | {"objective-kind": "maximin", "objective-theta": "0 1", "min_length": 6})
    saved = spec_of(Blueprint.objects.get()).as_dict()
    assert (saved["objective"], saved["length"]) == ({"kind": "maximin", "theta": [0, 1]}, {"min": 6, "max": 8})


@pytest.fixture
def four(bank):
    return pool_of(bank, forms=4, pass_mark=0.5)


def test_a_small_pool_shows_each_form_with_its_own_curve_and_no_histogram(coordinator, four):
    page = coordinator.get(url("itembank_pool_change", four))
    cards = tree(page).xpath("//*[@class='as-card']")
    assert [card.xpath(".//*[@class='as-codes']/span/text()") for card in cards] == codes_of(four)
    assert len({card.xpath(".//svg[@role='img']/path[last()]/@d")[0] for card in cards}) == 4
    marks = " ".join(str(table_of(four, number)["raw_pass_mark"]) for number in range(1, 5))
    assert f"Raw cut score {marks}" in text(page) and "Exposure by item" not in text(page)


def test_replacing_shows_the_effect_asks_about_copies_and_is_in_the_history(coordinator, four):
    address, old = url("itembank_pool_replace", four, 2, 1), codes_of(four)[1][0]
    page = coordinator.get(address)
    assert "Largest change in information" in text(page) and len(tree(page).xpath("//figure")) == 20
    choice = {"old": Item.objects.get(code=old).pk, "new": tree(page).xpath("//button[@name='new']/@value")[0]}
    coordinator.get(url("itembank_pool_print", four, 2))
    assert "First confirm" in text(coordinator.post(address, choice, follow=True))
    assert "verified again" in text(coordinator.post(address, choice | {"no_copies": "on"}, follow=True))
    new = Item.objects.get(pk=choice["new"]).code
    assert codes_of(four)[1][0] == new
    for name in ("itembank_pool_history", "itembank_pool_report"):
        assert re.search(
            f"coordinator.*{old} at position 1 was replaced by {new}", text(coordinator.get(url(name, four)))
        )
    assert "someone has changed it" in text(coordinator.post(address, choice | {"no_copies": "on"}, follow=True))


ARABIC = {
    "title": "امتحان <الرياضيات>",
    "instructions": "اقرأ **كل** سؤال بعناية قبل الإجابة.",
    "language": "ar",
    "form": "النموذج {number}",
    "name": "الاسم",
    "candidate_number": "رقم الجلوس",
    "date": "التاريخ",
    "questions": "عدد الأسئلة: {count}",
    "span": "للأسئلة من {first} إلى {last}",
    "choose_all": "اختر كل ما ينطبق.",
    "end": "انتهت الأسئلة",
    "answer_sheet": "ورقة الإجابة",
    "how_to_mark": "ظلل دائرة واحدة.",
    "in_booklet": "أجب في الكراسة",
}


def test_the_pack_is_all_in_the_coordinators_words_and_holds_no_key(coordinator, bank):
    with_stimuli(bank, 30).stimuli.update(text="نص")
    bank.items.update(stem="سؤال", kind="multiple")
    bank.items.filter(code__lt="I020").update(kind="open", options=[], key=["secret"])
    pool = pool_of(bank, forms=4, pass_mark=0.5)
    address = url("itembank_pool_pack", pool)
    assert "Keep {number} as written" in text(coordinator.post(address, ARABIC | {"form": "{n}"}))
    coordinator.post(address, ARABIC | {"then": "reserve", "count": 3})
    reservation = pool.reservations.get()
    booklets, keys = (
        coordinator.get(url("itembank_pool_pack_part", pool, reservation, p)) for p in ("booklets", "keys")
    )

    assert tree(booklets).xpath("/html/@lang | /html/@dir") == ["ar", "rtl"]
    assert not re.search("[a-z]", text(booklets)) and "امتحان <الرياضيات>" in text(booklets)
    for part in ("cover", "booklet", "answer-sheet"):
        assert len(tree(booklets).xpath(f"//*[@class='itembank-{part}']")) == 3
    assert len(tree(booklets).xpath("//*[@class='itembank-answers']/li")) == 3 * 8
    codes = set(re.findall(r"· ([0-9A-F]{6})", text(booklets)))
    assert len(codes) == 3 and all(code in text(keys) for code in codes)
    assert "secret" in text(keys)
    assert re.findall(r"raw cut score on this form is (\d+)", text(keys)) == [
        str(table_of(pool, number)["raw_pass_mark"]) for number in (1, 2, 3)
    ]

    assert "is reserved" in text(coordinator.get(url("itembank_pool_replace", pool, 1, 1), follow=True))
    assert "Proof: not for candidates" in text(coordinator.get(url("itembank_pool_proof", pool, "booklets")))
    next_time = coordinator.get(url("itembank_pool_pack", pool_of(bank, "next", 1)))
    assert filled(next_time, "as-wording")["end"] == ARABIC["end"]


HEADER = "CONSTRAINT_ID,TYPE,WHAT,CONDITION,LB,UB,ONOFF\n"
TOPICS = "C2,Number,Item,topic,2,5,\n"


@pytest.mark.parametrize("field", ["file", "constraints"])
def test_a_constraints_file_alone_starts_a_blueprint(coordinator, bank, field):
    def upload(rows, **more):
        file = SimpleUploadedFile("constraints.csv", (HEADER + rows).encode())
        return coordinator.post(url("assembly_blueprint_import"), {"name": "td", "bank": bank.pk, field: file, **more})

    refusal = text(upload(TOPICS))
    assert "does not say how many items" in refusal and "--" not in refusal
    assert upload("C1,Number,Item,,9,9,\n" + TOPICS).status_code == 302
    upload(TOPICS, name="given", length=12)
    specs = [spec_of(blueprint) for blueprint in Blueprint.objects.order_by("pk")]
    assert [(spec.length, spec.min_length, len(spec.rules)) for spec in specs] == [(9, None, 2), (12, None, 1)]
