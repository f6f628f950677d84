"""Unscored items in forms, from the blueprint to scores, and on to the pool that uses their parameters."""

import csv
import io
import json
import zipfile
from collections import Counter
from itertools import combinations, groupby

import numpy as np
import pytest
from django.contrib.auth.models import User
from django.test import Client
from lxml import etree

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.spec import BlueprintSpec, SpecError
from assembly.blueprints.stored import save_blueprint, spec_of
from assembly.engine import FieldTestItems, add_field_test
from assembly.engine.field_test import dealing
from assembly.pools import recheck_pool, verify_pool
from assembly.pools.checking import check_forms
from assembly.pools.reading import read_forms, read_in_full
from assembly.pools.replacing import replace_item
from assembly.pools.substitutes import substitutes_for
from assembly.pools.terms import Terms
from assembly.runs import create_run, field_testing, resume_run, runner
from itembank.errors import UserError
from itembank.exporting import export_pool
from itembank.models import Item, Membership, Stimulus
from itembank.pools.delivery.assigning import assign_form
from itembank.pools.delivery.publishing import publish_pool
from itembank.pools.delivery.withdrawal import retire_items
from tests.assembly.runs.few import forms_of, pool_of, run_of, with_stimuli, without_parameters
from tests.assembly.runs.helpers import TOML, command, executed
from tests.callers import with_token
from tests.factories import TOPICS, make_bank
from tests.itembank.admin.pages import Page

pytestmark = pytest.mark.django_db

FIELD_TEST = {"count": 2, "where": 'batch == "2027"'}
BOUND = [{"theta": 0, "min": 3.0, "max": 5.0}]


def new_items(bank, count=6, batch="2027", prefix="N", **fields):
    question = {"status": "active", "kind": "single", "options": ["1", "2"], "key": ["B"]} | fields
    made = Item.objects.bulk_create(
        Item(
            bank=bank,
            code=f"{prefix}{n:02}",
            stem=f"New question {n}",
            attributes={"batch": [batch], "topic": [TOPICS[n % 3]]},
            **question,
        )
        for n in range(count)
    )
    return list(bank.items.filter(code__in=[item.code for item in made]).order_by("pk"))


def tried(bank, name="p", forms=60, **keys):
    return pool_of(bank, name, forms, **{"max_overlap": 4, "field_test": FIELD_TEST} | keys)


def unscored(form):
    return [item for item in form if item.code[0] == "N"]


def scored(form):
    return [item for item in form if item.code[0] == "I"]


def exported(pool, format):
    return b"".join(export_pool(pool, format)).decode()


@pytest.fixture
def bank():
    bank = make_bank(items=90)
    new_items(bank)
    new_items(bank, 2, batch="2028", prefix="Later")
    new_items(bank, 2, prefix="Draft", status="draft")
    return bank


def test_they_are_spread_evenly_over_the_pool_and_its_positions_and_change_nothing_else(bank):
    keys = {"information": BOUND, "rules": [{"kind": "count", "each": "topic", "max": 3}]}
    pool, plain = tried(bank, **keys), pool_of(bank, "plain", 60, max_overlap=4, **keys)
    forms = forms_of(pool)
    assert list(map(scored, forms)) == forms_of(plain)
    assert (pool.length, pool.field_test_count, {len(form) for form in forms}) == (10, 2, {10})
    for first in (3, 30, 60):
        assert set(Counter(item.code for form in forms[:first] for item in unscored(form)).values()) == {first // 3}
    positions = Counter(place for form in forms for place, item in enumerate(form) if item.code[0] == "N")
    assert len(positions) == 10 and max(positions.values()) - min(positions.values()) <= 2
    assert {**pool.summary, "runs": 0} == {**plain.summary, "runs": 0}
    assert exported(pool, "tables") == exported(plain, "tables")


@pytest.mark.parametrize("seed", range(8))
def test_no_form_holds_enemies_or_parts_a_stimulus_however_the_bank_is_tangled(seed):
    rng = np.random.default_rng(seed)
    bank = with_stimuli(make_bank(items=60), 3) if seed % 2 else make_bank(items=60)
    old, new = list(bank.items.order_by("pk")), new_items(bank, int(rng.integers(6, 12)))
    stimuli = [None, *bank.stimuli.all()[:2], Stimulus.objects.create(bank=bank, code="New", text="Read.")]
    for item in new:
        item.stimulus = stimuli[rng.integers(len(stimuli))]
        item.enemies.add(*(one for one in rng.choice([*old, *new], rng.integers(3)) if one != item))
    for item in rng.choice([*old, *new], 20, replace=False):
        item.attributes["clue"] = [str(rng.integers(10))]
    Item.objects.bulk_update([*old, *new], ["stimulus", "attributes"])
    rules = [{"kind": "enemies", "each": "clue"}, {"kind": "shuffle"}]
    length = {"min": 6, "max": 8} if seed % 4 > 1 else 8
    pool = tried(bank, forms=25, length=length, rules=rules, field_test={"count": 3})
    assert pool.form_count == 25
    for form in forms_of(pool):
        assert len(set(unscored(form))) == 3 and 6 <= len(scored(form)) <= 8
        assert not any(set(item.enemies.all()) & set(form) for item in form)
        assert max(Counter(clue for item in form for clue in item.attributes.get("clue", ())).values(), default=1) == 1
        runs = [stimulus for stimulus, _ in groupby(item.stimulus_id for item in form) if stimulus]
        assert len(runs) == len(set(runs))


def test_threads_that_deal_parts_of_a_large_pool_make_up_for_earlier_forms_only_once(monkeypatch):
    monkeypatch.setattr(dealing, "FORMS_IN_A_PART", 50)
    monkeypatch.setattr(dealing, "FORMS_IN_A_CALL", 30)
    numbers, none = np.arange(12, dtype=np.int32), np.full(12, -1, dtype=np.int32)
    items = FieldTestItems(2, none, none, numbers, np.zeros(13, np.int32), numbers[:0], numbers >= 5, numbers >= 5)
    earlier, forms = np.tile(numbers[:7], (20, 1)), np.tile(numbers[:5], (302, 1))
    dealt = add_field_test(items, forms, earlier, np.random.default_rng(1), threads=3)
    assert (dealt[dealt < 5].reshape(forms.shape) == forms).all()
    assert np.ptp(np.bincount(np.vstack([earlier, dealt]).ravel())[5:]) <= 3


def test_an_item_stays_in_its_section_and_with_its_passage_so_that_nobody_can_tell(bank):
    for form in forms_of(tried(bank, rules=[{"kind": "order", "attribute": "topic"}])):
        assert (topics := [item.attributes["topic"] for item in form]) == sorted(topics)

    reading = with_stimuli(make_bank("reading", items=40), 4)
    new_items(reading, 2, stimulus=Stimulus.objects.create(bank=reading, code="New", text="Read."))
    new_items(reading, 2, prefix="NS", stimulus=reading.stimuli.get(code="S0"))
    rules = [{"kind": "count", "what": "stimulus", "min": 2, "max": 2}]
    forms = forms_of(tried(reading, "reading", 30, rules=rules))
    for form in forms:
        (stimulus,) = {item.stimulus.code for item in unscored(form)}
        assert stimulus == "New" or stimulus in {item.stimulus.code for item in scored(form)}
    assert len({item for form in forms for item in unscored(form)}) == 4


def test_scored_enemies_are_left_out_only_where_too_few_items_would_be_free(bank):
    bank.items.get(code="N00").enemies.add(enemy := bank.items.get(code="I001"))
    assert tried(bank, "roomy").items.get(item=enemy).form_count
    run = run_of(bank, "tight", 60, max_overlap=4, field_test=FIELD_TEST | {"count": 6})
    assert "can get its pretest items: I001" in run.log and not run.pool.items.get(item=enemy).form_count
    run = run_of(
        bank, "anchored", 9, max_overlap=4, field_test=FIELD_TEST, rules=[{"kind": "include", "where": 'id == "I001"'}]
    )
    assert "will not be used: N00" in run.log and not run.pool.items.get(code="N00").form_count


@pytest.mark.parametrize(
    ("field_test", "message"),
    [
        ({"count": 7, "where": 'batch == "2027"'}, "the bank has 6 active items without parameters where batch"),
        ({"count": 2, "where": 'btch == "2027"'}, "field_test: .*btch.*batch"),
        ({"count": 6, "where": 'batch == "2027"'}, "only 5 were found that are enemies neither"),
    ],
)
def test_a_field_test_that_the_bank_cannot_supply_is_refused_before_the_search(bank, field_test, message):
    bank.items.get(code="N00").enemies.add(bank.items.get(code="N01"))
    with pytest.raises(UserError, match=message):
        raise UserError(run_of(bank, field_test=field_test).error)
    assert not bank.pools.exists()


@pytest.mark.parametrize(
    "given", [5, {}, {"count": -1}, {"count": 1.5}, {"count": 1, "were": ""}, {"count": 1, "where": "=="}]
)
def test_a_faulty_key_is_named(given):
    with pytest.raises(SpecError, match="^field_test: "):
        BlueprintSpec.from_dict({"length": 8, "max_overlap": 4, "field_test": given})


def test_the_key_goes_through_files_rows_and_the_blueprints_page(bank, tmp_path):
    spec = read_toml(f"field_test = {{ count = 2, where = 'batch == \"2027\"' }}\n{TOML}".encode())
    blueprint = save_blueprint(name="b", bank=bank, spec=spec)
    assert read_toml(write_toml(spec).encode()) == spec_of(blueprint) == spec
    command("assemble", "b", "--forms", 9, "--output", tmp_path / "forms.csv")
    header, *rows = csv.reader((tmp_path / "forms.csv").read_text().splitlines())
    assert header[-1] == "item_10" and [sum(code[0] == "N" for code in row) for row in rows] == [2] * 9

    (client := Client()).force_login(User.objects.create_superuser("admin"))
    page = Page(client, f"/admin/assembly/blueprint/{blueprint.pk}/change/")
    assert "6 items are waiting to be pretested" in page.text
    data = dict(page.tree.get_element_by_id("as-blueprint").form_values())
    assert "Say how many" in page.post(data | {"field_test_count": ""}).errors
    assert "btch" in page.post(data | {"field_test_where": "btch == 1"}).texts("//p[@class='as-note bad']")[0]
    assert client.get(f"/admin/assembly/blueprint/{blueprint.pk}/rules/add/").status_code == 200


def test_they_are_marked_for_systems_and_markers_and_counted_when_delivered_but_never_scored(bank, tmp_path):
    pool, plain = tried(bank, pass_mark=0.0), pool_of(bank, "plain", 60, max_overlap=4, pass_mark=0.0)
    results = []
    for one in (pool, plain):
        publish_pool(pool=one)
        api = with_token(one)
        items = api.post(f"pools/{one.pk}/assignments/", {"candidate": one.name}).json()["form"]["items"]
        assert [item["field_test"] for item in items] == [item["code"][0] == "N" for item in items]
        for answer in (0, 1, None):
            scores = [answer if item["field_test"] else int(item["b"] < 0) for item in items]
            body = {"records": [{"candidate": one.name, "scores": scores}]}
            results.append(api.post(f"pools/{one.pk}/scores/", body).json()["records"][0] | {"candidate": ""})
        lines = (f"{one.name},{item['code']},{int(item['field_test'] or item['b'] < 0)}" for item in items)
        (tmp_path / "scores.csv").write_text("\n".join(["candidate,item,score", *lines]))
        result = next(
            csv.DictReader(command("score_responses", tmp_path / "scores.csv", "--pool", one)[0].splitlines())
        )
        assert (int(result["raw"]), float(result["theta"]), result["flag"]) == (
            results[0]["raw"],
            results[0]["theta"],
            "",
        )
    assert results == [results[0]] * 6 and results[0]["flags"] == []

    form = forms_of(pool)[0]
    assert [item.exposure_count for item in unscored(form)] == [1, 1]
    only_unscored = {
        "records": [{"candidate": "p", "scores": [1 if item in unscored(form) else None for item in form]}]
    }
    assert "Only pretest" in with_token(pool).post(f"pools/{pool.pk}/scores/", only_unscored).text
    marks = [item in unscored(form) for item in form]
    assert [row["field_test"] == "yes" for row in csv.DictReader(exported(pool, "csv").splitlines())][:10] == marks
    assert [item["field_test"] for item in json.loads(exported(pool, "jsonl").splitlines()[0])["items"]] == marks
    assert "field_test" not in exported(plain, "csv") + exported(plain, "jsonl")

    (client := Client()).force_login(User.objects.create_superuser("admin"))
    address = f"/admin/itembank/pool/{pool.pk}/forms/1/"
    assert ["pretest" in row for row in Page(client, address + "key/").texts("(//tbody)[1]/tr")] == marks
    assert ["Pretest" in row for row in Page(client, address).texts("//table[@id='as-items']/tbody/tr")] == marks
    assert "Violates the blueprint" not in Page(client, address).text
    booklet = client.get(address + "print/").text
    assert booklet.count("New question") == 2 and "field" not in booklet.lower()
    item_page = Page(client, f"/admin/itembank/item/{unscored(form)[0].pk}/change/").text
    assert "Delivered 1 time" in item_page and "in 20 of 60 forms (33.3%), as a pretest item" in item_page
    listed = Page(client, f"/admin/itembank/pool/{pool.pk}/change/").texts("//*[@id='as-field-test']//tbody/tr")
    assert f"{unscored(form)[0].code} 201 Not calibrated" in listed and len(listed) == 6


@pytest.mark.parametrize("version", ["qti21", "qti30"])
def test_a_qti_test_leaves_them_out_of_its_total(bank, version):
    pool = tried(bank, forms=3)
    test = etree.fromstring(zipfile.ZipFile(io.BytesIO(b"".join(export_pool(pool, version)))).read("tests/form-1.xml"))
    assert test.xpath("//*[@category='field-test']/@identifier") == [
        f"item-{item}" for item in unscored(forms_of(pool)[0])
    ]
    assert test.xpath("//@excludeCategory | //@exclude-category") == ["field-test"]


def test_their_parameters_serve_the_next_pool_and_leave_this_one_as_it_was(bank, tmp_path):
    pool = tried(bank, forms=10, information=BOUND)
    publish_pool(pool=pool)
    assign_form(pool=pool, candidate="c")
    tables = exported(pool, "tables")
    (tmp_path / "new.csv").write_text("id,a,b\n" + "".join(f"N{n:02},1.1,{n / 10 - 0.2}\n" for n in range(6)))
    command("import_bank", tmp_path / "new.csv", "--bank", bank.name, "--scale", 1.7)
    pool.refresh_from_db()
    assert not pool.needs_recheck and exported(pool, "tables") == tables
    assert (recheck_pool(pool=pool).outside, verify_pool(pool=pool).ok) == (0, True)
    # Were they to count toward overlap with the earlier pool, these anchors would be impossible.
    rules = [{"kind": "include", "where": 'batch == "2027" and model == "2PL"'}]
    later = pool_of(bank, "later", 1, length=6, max_overlap=1, rules=rules, earlier_pools=["p"])
    assert {item.code for item in forms_of(later)[0]} == {f"N{n:02}" for n in range(6)}


def test_an_extension_evens_them_out_and_passes_over_a_retired_one(bank):
    pool = tried(bank, forms=4)
    assert executed(create_run(pool=pool, forms=5)).state == "done"
    assert set(pool.items.filter(field_test=True).values_list("form_count", flat=True)) == {3}
    assert retire_items(items=[bank.items.get(code="N00")]).forms == 3
    assert executed(create_run(pool=pool, forms=10)).state == "done"
    counts = dict(pool.items.filter(field_test=True).values_list("code", "form_count"))
    assert counts.pop("N00") == 3 and set(counts.values()) == {7} and verify_pool(pool=pool).ok
    retire_items(items=bank.items.filter(code__in=["N01", "N02", "N03", "N04"]))
    assert "blocked or no longer active" in executed(create_run(pool=pool, forms=1)).error


@pytest.mark.parametrize("retires", [False, True])
def test_a_run_that_failed_while_storing_is_resumed_with_its_field_test(bank, monkeypatch, retires):
    pool = tried(bank, forms=3)
    with monkeypatch.context() as patch:
        patch.setattr(runner, "complete_pool", lambda *arguments, **options: 1 / 0)
        run = executed(create_run(pool=pool, forms=12))
    if retires:
        retire_items(items=[bank.items.get(code="N00")])
    resume_run(run=run)
    assert executed(run).state == "done" and verify_pool(pool=pool).ok and pool.form_count == 15
    assert pool.items.get(code="N00").form_count == (1 if retires else 5)


def test_verifying_finds_each_kind_of_damage_to_them(bank):
    bank.items.get(code="N00").enemies.add(*bank.items.filter(code__startswith="I")[:30])
    pool = tried(bank, forms=20)
    number, form = next((n, form) for n, form in enumerate(forms_of(pool), 1) if scored(form)[0].enemies.exists())
    place = Membership.objects.filter(form__pool=pool, form__number=number, position=form.index(unscored(form)[0]) + 1)
    for item, message in (
        (bank.items.get(code="N00"), "holds an enemy of one of its pretest items"),
        (unscored(form)[1], "does not have 2 different pretest items"),
        (bank.items.filter(code__startswith="I").exclude(pk__in=[one.pk for one in form])[0], "does not have 2"),
        (bank.items.get(code="Later00"), "unknown item"),
    ):
        place.update(item=item)
        assert any(
            f"Form {number} " in one.message and message in one.message for one in verify_pool(pool=pool).found.breaches
        )


def test_the_check_of_forms_covers_them_unless_it_is_told_otherwise(bank):
    pool = tried(bank, forms=3)
    terms = Terms.of_pool(pool)
    forms = read_in_full(pool, terms.snapshot)
    first, second = np.flatnonzero(forms[1] >= len(terms.snapshot))
    forms[1, first] = forms[1, second]
    assert check_forms(terms, forms).broken.tolist() == [False, True, False]
    without = read_forms(pool, terms.snapshot)
    assert check_forms(terms, without, only="scored").verification.ok
    assert all(check_forms(terms, without[:, :width]).broken.all() for width in (0, 2, 8))


@pytest.mark.parametrize("fault", ["item", "order"])
def test_a_fault_in_dealing_stops_the_run(bank, monkeypatch, fault):
    def faulty(*arguments, deal=field_testing.add_field_test):
        forms = deal(*arguments)
        forms[-1] = np.minimum(forms[-1], 90) if fault == "item" else forms[-1, ::-1]
        return forms

    monkeypatch.setattr(field_testing, "add_field_test", faulty)
    assert "failed verification" in run_of(bank, forms=5, field_test=FIELD_TEST).error


def test_replacing_an_item_keeps_them_in_place_and_away_from_their_enemies(bank):
    enemy = bank.items.get(code="I090")
    enemy.enemies.add(*bank.items.filter(code__in=["N00", "N01", "N02", "N03"]))
    pool = tried(bank, forms=4, rules=[{"kind": "count", "each": "topic", "min": 1}])
    number, form = next((n, form) for n, form in enumerate(forms_of(pool), 1) if unscored(form)[0].enemies.exists())
    with pytest.raises(UserError, match="pretest item"):
        substitutes_for(pool, number, form.index(unscored(form)[0]) + 1)
    leaver = scored(form)[-1]
    offer = substitutes_for(pool, number, form.index(leaver) + 1)
    offered = [offer.terms.snapshot.items[each.item].item for each in offer.found]
    assert offered and enemy not in offered
    replace_item(pool=pool, number=number, old_item=leaver.pk, new_item=offered[0].pk)
    assert forms_of(pool)[number - 1] == [offered[0] if item == leaver else item for item in form]


def test_in_a_bank_without_parameters_the_condition_says_which_items_are_unscored(bank):
    pool = tried(
        without_parameters(bank), forms=5, max_overlap=0, rules=[{"kind": "exclude", "where": "batch == 2028"}]
    )
    forms = forms_of(pool)
    assert [(len(scored(form)), len(unscored(form))) for form in forms] == [(8, 2)] * 5
    assert not any(set(scored(one)) & set(scored(other)) for one, other in combinations(forms, 2))
