"""Objectives, unequal lengths, uses, shared stimuli and banks without parameters, from blueprint to delivery."""

import csv
import io
import json
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from django.test import Client

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.stored import save_blueprint, spec_of
from assembly.pools import recheck_pool, verify_pool
from assembly.runs import create_run
from itembank.errors import UserError
from itembank.exporting import export_pool
from itembank.models import Item, Membership
from itembank.pools.delivery.publishing import publish_pool
from tests.assembly.runs.few import (  # noqa: F401
    TIME,
    counted_turns,
    forms_of,
    information,
    minutes,
    pool_of,
    run_of,
    with_stimuli,
    without_parameters,
)
from tests.assembly.runs.helpers import command, executed
from tests.factories import make_bank

pytestmark = pytest.mark.django_db


def test_a_pool_reports_its_value_and_records_it_as_a_bound():
    bank = make_bank(items=120)
    run = run_of(bank, forms=3, objective={"kind": "maximin", "theta": [0.5]})
    least = min(information(form, [0.5])[0] for form in forms_of(run.pool))
    each = sorted(information([item], [0.5])[0] for item in bank.items.all())
    record = run.pool.summary["objective"]
    assert record["value"] == pytest.approx(least, abs=1e-5)
    assert 0.995 * record["bound"] < least <= record["bound"] + 1e-5 <= sum(each[-24:]) / 3 + 1e-4
    assert record["gap"] == pytest.approx(record["bound"] - least, abs=1e-5)
    assert f"least information is {round(least, 4):g}" in run.outcome and "best possible value" in run.outcome
    (bound,) = run.pool.blueprint["information"]
    assert bound["theta"] == 0.5 and least - 1e-4 < bound["min"] <= least

    weakest = bank.items.exclude(memberships__form__pool=run.pool).order_by("b").first()
    Membership.objects.filter(form__pool=run.pool, form__number=1, position=1).update(item=weakest)
    assert "breaks information at 0.5" in verify_pool(pool=run.pool).found.breaches[0].message


def test_an_extension_keeps_the_bounds_that_were_reached():
    pool = pool_of(make_bank(items=120), forms=2, max_overlap=2, objective=TIME)
    assert executed(create_run(pool=pool, forms=5)).state == "done"
    pool.refresh_from_db()
    assert [minutes(form) for form in forms_of(pool)] == [500] * 7
    assert verify_pool(pool=pool).ok and pool.summary["objective"]["value"] == 0


@pytest.mark.parametrize("objective", [{"kind": "alike"}, {"kind": "maximin", "theta": 0.5, "fair": True}], ids=str)
def test_forms_that_are_held_alike_are_fair_and_no_worse_than_typical(objective):
    bank = make_bank(items=200)
    pool = pool_of(bank, forms=4, length=15, pass_mark=0.5, objective=objective)
    assert pool.summary["fairness"]["raw_scores_comparable"] and not pool.summary["fairness"]["warnings"]
    typical = information(bank.items.all(), [0.5])[0] * 15 / 200
    least = min(information(form, [0.5])[0] for form in forms_of(pool))
    assert least > typical * (0.85 if objective["kind"] == "alike" else 1.6)


@pytest.fixture
def booklets():
    """Every one of 31 items without parameters, once, in four forms."""
    bank = without_parameters(make_bank(items=31))
    return pool_of(bank, forms=4, length={"min": 5, "max": 20}, uses=1, objective=TIME)


@pytest.mark.database
def test_forms_of_unequal_length_use_every_item_once_and_export_at_their_own_length(booklets):
    forms = [[item.code for item in form] for form in forms_of(booklets)]
    lengths = [len(form) for form in forms]
    assert sorted(code for form in forms for code in form) == [f"I{n:03}" for n in range(1, 32)]
    assert (booklets.min_length, booklets.length, booklets.scale) == (min(lengths), max(lengths), None)
    assert min(lengths) < max(lengths)

    def exported(format):
        return b"".join(export_pool(booklets, format)).decode()

    wide = list(csv.reader(io.StringIO(exported("wide"))))
    assert wide[1:] == [[str(n), *form, *[""] * (max(lengths) - len(form))] for n, form in enumerate(forms, 1)]
    assert [row[2] for row in csv.reader(io.StringIO(exported("csv")))][1:] == [c for form in forms for c in form]
    assert [[item["code"] for item in json.loads(line)["items"]] for line in exported("jsonl").splitlines()] == forms
    assert b"".join(export_pool(booklets, "qti30")).startswith(b"PK")
    with pytest.raises(UserError, match="without parameters"):
        export_pool(booklets, "tables")
    assert not booklets.needs_recheck and recheck_pool(pool=booklets).outside == 0


@pytest.mark.database
def test_a_short_form_that_loses_its_last_item_is_damaged_and_not_just_shorter(booklets):
    longest = booklets.forms.order_by("length").last()
    longest.memberships.filter(position=longest.length).delete()
    assert f"Form {longest.number} holds" in verify_pool(pool=booklets).found.breaches[0].message


def deliver(pool):
    """Gives each form to one candidate. Returns a way to post, and each candidate's number of items."""
    publish_pool(pool=pool)
    token = command("create_token", "system", "--pool", pool.name)[0].strip()

    def post(route, **body):
        headers = {"Authorization": f"Bearer {token}"}
        return Client().post(f"/api/v1/pools/{pool.pk}/{route}/", body, "application/json", headers=headers)

    given = {f"c{n}": post("assignments", candidate=f"c{n}").json()["form"] for n in range(pool.form_count)}
    return post, {name: len(form["items"]) for name, form in given.items()}


@pytest.mark.database
def test_without_parameters_scoring_gives_raw_scores_and_says_so(booklets, tmp_path):
    post, lengths = deliver(booklets)
    assert list(lengths.values()) == [len(form) for form in forms_of(booklets)]
    assert set(booklets.bank.items.values_list("exposure_count", flat=True)) == {1}
    records = [{"candidate": name, "scores": [1] * length} for name, length in lengths.items()]
    results = post("scores", records=records).json()["records"]
    assert [(one["raw"], one["theta"], one["flags"]) for one in results] == [
        (length, None, ["uncalibrated"]) for length in lengths.values()
    ]
    short = min(lengths, key=lengths.get)
    refusal = post("scores", records=[{"candidate": short, "scores": [1] * booklets.length}])
    assert f"Give {lengths[short]} scores" in refusal.json()["detail"]

    header = ",".join(["candidate", *(f"item_{n + 1}" for n in range(booklets.length))])
    (path := tmp_path / "scores.csv").write_text(f"{header}\n{short}{',1' * lengths[short]}")
    with path.open("a") as file:
        file.write("," * (booklets.length - lengths[short]))
    output, notes = command("score_responses", path, "--pool", "p")
    assert (
        output.splitlines()[1].startswith(f"{short},{lengths[short]},,,,uncalibrated,") and "only a raw score" in notes
    )
    path.write_text(f"{header}\n{short}{',1' * booklets.length}\n")
    with pytest.raises(Exception, match=f"has {lengths[short]} items, so there is none at position"):
        command("score_responses", path, "--pool", "p")


def test_calibrated_forms_of_unequal_length_each_get_their_own_table():
    pool = pool_of(make_bank(items=31), forms=4, length={"min": 5, "max": 20}, uses=1, pass_mark=0)
    rows = list(csv.DictReader(io.StringIO(b"".join(export_pool(pool, "tables")).decode())))
    assert list(Counter(row["form"] for row in rows).values()) == [len(form) + 1 for form in forms_of(pool)]
    assert max(float(row["equated"]) for row in rows) == pytest.approx(31 / 4)
    post, lengths = deliver(pool)
    results = post("scores", records=[{"candidate": c, "scores": [1, *[0] * (n - 1)]} for c, n in lengths.items()])
    assert [one["flags"] for one in results.json()["records"]] == [[]] * 4


def test_a_mixed_bank_keeps_to_calibrated_items_unless_the_blueprint_opts_in():
    bank = make_bank(items=24)
    bank.items.filter(code__gt="I016").update(model="", a=None, b=None)
    assert all(item.model for form in forms_of(pool_of(bank, "plain", 2)) for item in form)
    pilot = pool_of(bank, "pilot", 3, uncalibrated=True)
    assert sum(not item.model for form in forms_of(pilot) for item in form) == 8
    assert "without parameters" in pilot.summary["fairness"]["findings"][0]
    with pytest.raises(UserError, match="remove those bounds"):
        run_of(bank, uncalibrated=True, pass_mark=0)


def test_disjoint_forms_can_be_kept_from_sharing_a_stimulus():
    rules = [{"kind": "per-stimulus", "min": 2, "max": 2}]
    pool = pool_of(with_stimuli(make_bank(), 6), forms=9, length=4, rules=rules, max_shared_stimuli=0)
    held = [{item.stimulus.code for item in form} for form in forms_of(pool)]
    assert len(held) == 5 and not any(one & other for one, other in combinations(held, 2))

    one, other = (Membership.objects.filter(form__pool=pool, form__number=n, position__lte=2) for n in (1, 2))
    spare = Item.objects.filter(stimulus=one[0].item.stimulus, memberships=None)
    for position, item in enumerate(list(spare[:2]), 1):
        other.filter(position=position).update(item=item)
    assert "shares 1 stimuli" in verify_pool(pool=pool).found.breaches[0].message


def test_rules_can_balance_keys_and_kinds_but_never_see_a_written_answer():
    bank = make_bank()
    bank.items.filter(code__gt="I050").update(key=["B"])
    bank.items.filter(code__lt="I005").update(kind="short", key=["secret"], options=[])
    rules = [
        {"kind": "count", "each": "key", "min": 3, "max": 4},
        {"kind": "count", "where": 'kind == "short"', "min": 1},
    ]
    pool = pool_of(bank, forms=3, rules=rules)
    for form in forms_of(pool):
        keys = Counter(item.key[0] for item in form)
        assert {keys["A"], keys["B"]} <= {3, 4} and keys["secret"]
    assert "secret" not in str(list(pool.items.values()))
    bank.items.update(key=["C"])
    assert verify_pool(pool=pool).ok


def test_a_shuffle_follows_the_seed_and_keeps_stimuli_sets_and_order_rules():
    bank = with_stimuli(make_bank(items=30), 2)
    bank.items.filter(code__gt="I010").update(stimulus=None)
    rules = [{"kind": "shuffle"}, {"kind": "all-or-none", "where": 'id in ("I011", "I020")'}]
    keys = {"forms": 30, "length": 20, "max_overlap": 19}

    def codes(name, seed, rules):
        return [[item.code for item in form] for form in forms_of(pool_of(bank, name, seed=seed, rules=rules, **keys))]

    forms = codes("one", 1, rules)
    assert forms == codes("again", 1, rules) != codes("other", 2, rules)
    assert len({form[0] for form in forms}) > 10
    pairs = [("I011", "I020"), ("I001", "I002")]
    gaps = [form.index(b) - form.index(a) for form in forms for a, b in pairs if {a, b} <= set(form)]
    assert len(gaps) > 10 and set(gaps) == {1}

    bank.items.update(stimulus=None)
    ordered = codes("ordered", 1, [{"kind": "order", "attribute": "topic"}, {"kind": "shuffle"}])
    topics = np.array([[(int(code[1:]) - 1) % 3 for code in form] for form in ordered])
    assert (np.diff(topics) >= 0).all() and any(form[:3] != sorted(form[:3]) for form in ordered)


FILE = """length = { min = 36, max = 40 }
max_overlap = 0
pass_mark = 0.5
uses = { min = 1, max = 2 }
max_shared_stimuli = 0
forms = 4

[objective]
kind = "minimax"
information = [
  { theta = 0.0, target = 3.2 },
]
totals = [
  { attribute = "time", target = 10.0 },
]
fair = true

[[rules]]
name = "mixed"
kind = "shuffle"
"""


def test_the_keys_survive_a_file_and_the_database():
    spec = read_toml(FILE.encode())
    assert write_toml(spec_of(save_blueprint(name="b", bank=make_bank(), spec=spec))) == FILE


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"length": {"min": 9, "max": 8}}, "length: min .9. is above max"),
        ({"length": {"min": 9}}, "needs a value for max"),
        ({"uses": {"max": 0}}, "at least 1"),
        ({"uses": {"most": 2}}, 'no key "most"'),
        ({"min_length": 3}, 'no key "min_length"'),
        ({"objective": "maximin"}, "must be a table"),
        ({"objective": {"kind": "maxmin"}}, "maximin"),
        ({"objective": {"kind": "maximin"}}, "needs the abilities"),
        ({"objective": {"kind": "minimax", "theta": [0]}}, "minimax takes no theta"),
        ({"objective": {"kind": "minimax", "totals": [{"attribute": "time"}]}}, "needs a target"),
        ({"objective": {"kind": "alike", "max_overlap": 2}}, "must be written above .objective."),
        ({"objective": {"kind": "alike"}, "forms": None}, "Say how many"),
        ({"objective": {"kind": "alike"}, "forms": 5000}, "up to 2,000 forms"),
    ],
)
def test_a_mistake_is_named_before_a_run_starts(keys, words):
    with pytest.raises(UserError, match=words):
        run_of(make_bank(), **{"forms": 2, **keys})


def test_the_command_reports_the_objective_and_other_methods_refuse_it(tmp_path):
    make_bank(items=12)
    (path := tmp_path / "b.toml").write_text('length = 3\nmax_overlap = 0\n[objective]\nkind = "maximin"\ntheta = [0]')
    arguments = ("assemble", path, "--bank", "bank", "--output", tmp_path / "forms.csv")
    output, _ = command(*arguments, "--forms", 2, "--seconds", 600)
    assert "proved best" in output and "so the gap is 0" in output
    with pytest.raises(Exception, match="rbp cannot take an objective"):
        command(*arguments, "--forms", 2, "--method", "rbp")
    with pytest.raises(Exception, match="Give --forms N"):
        command(*arguments)


def test_an_import_can_activate_items_that_have_no_parameters(tmp_path):
    (path := tmp_path / "pilot.csv").write_text("id,time\nA,1\nB,2\nC,3\n")
    assert "--activate" in command("import_bank", path, "--bank", "pilot")[1]
    Item.objects.filter(code="C").update(status="retired")
    command("import_bank", path, "--bank", "pilot", "--activate")
    assert dict(Item.objects.values_list("code", "status")) == {"A": "active", "B": "active", "C": "retired"}
