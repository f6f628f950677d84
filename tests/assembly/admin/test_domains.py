"""Subscores that are held alike: by the values of an attribute, and by section."""

from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError
from django.db.models import F

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.spec import BlueprintSpec, RuleSpec
from assembly.blueprints.stored import spec_of
from assembly.engine.compute import form_sums
from assembly.models import Blueprint
from assembly.pools import checking, verify_pool
from assembly.pools.terms import Terms
from itembank import irt
from itembank.models import Pool
from tests.assembly.admin.helpers import do_jobs, filled, make_blueprint, text, tree, url
from tests.assembly.admin.test_sections import send
from tests.assembly.runs.few import forms_of, pool_of
from tests.assembly.runs.helpers import command
from tests.assembly.runs.test_sections import SECTIONS, exam_bank
from tests.factories import make_bank

pytestmark = pytest.mark.django_db

TOPICS, THETAS = ["algebra", "geometry", "number"], np.arange(-3, 3.001, 0.01)


def suggested(tmp_path, spec, *options):
    (file := tmp_path / "b.toml").write_text(write_toml(spec))
    out, notes = command("suggest_bounds", file, "--bank=bank", *options)
    return read_toml(out.encode()), notes


def subscores(pool, attribute, value, thetas=THETAS):
    forms = ([item.parameters for item in form if value in item.attributes[attribute]] for form in forms_of(pool))
    return np.array([irt.expected_score(form, thetas, scale=1.7).sum(axis=1) for form in forms])


def test_each_value_is_held_for_all_candidates_and_the_figures_say_so(tmp_path):
    bank = make_bank(items=300)
    spec, notes = suggested(tmp_path, BlueprintSpec(20, 8), "--by=Topic")
    assert sorted(rule.min for rule in spec.rules) == [6, 7, 7] and "count rules were added" in notes
    again, notes = suggested(tmp_path, spec, "--by=topic")
    assert again.rules == spec.rules and len(again.expected_score) == len(spec.expected_score) and "added" not in notes

    pool = pool_of(bank, "held", 200, **spec.as_dict())
    figures, gaps = pool.summary["fairness"], [np.ptp(subscores(pool, "topic", one), axis=0).max() for one in TOPICS]
    assert [one["name"] for one in figures["domains"]] == TOPICS and max(gaps) <= 0.6 and not figures["warnings"]
    assert [one["score_gap"] for one in figures["domains"]] == pytest.approx(gaps, abs=0.003)

    total_only = pool_of(bank, "free", 200, **suggested(tmp_path, BlueprintSpec(20, 8))[0].as_dict())
    assert "cover the total score only" in " ".join(total_only.summary["fairness"]["findings"])
    assert np.ptp(subscores(total_only, "topic", "algebra"), axis=0).max() > 3


def test_suggested_counts_give_way_to_a_new_length_or_rule_and_items_without_a_value_are_named(tmp_path):
    bank = make_bank(items=300)
    spec = suggested(tmp_path, BlueprintSpec(18, 8), "--by=topic")[0]
    longer, notes = suggested(tmp_path, replace(spec, length=24), "--by=topic")
    assert [rule.min for rule in longer.rules] == [8, 8, 8] and "They replace" in notes
    own = RuleSpec("more", "count", where='topic == "number"', min=10)
    ruled = suggested(tmp_path, replace(spec, rules=(*spec.rules, own)), "--by=topic")[0]
    assert [rule.min for rule in ruled.rules] == [10, 4, 4, 10] and ruled.rules[0] == own

    bank.items.filter(pk__in=bank.items.order_by("pk").values_list("pk", flat=True)[:150]).update(attributes={})
    assert "A form has 9 of them" in suggested(tmp_path, BlueprintSpec(18, 8), "--by=topic")[1]


def test_sections_are_held_unasked_and_a_pool_warns_where_they_are_not(tmp_path, coordinator):
    bank, keys = exam_bank(), {"length": 11, "max_overlap": 8, "sections": SECTIONS}
    loose = pool_of(bank, "loose", 30, **keys)
    assert [one["raw_scores_comparable"] for one in loose.summary["fairness"]["domains"]] == [False, False]
    assert "Not comparable" in text(coordinator.get(url("itembank_pool_change", loose)), "//*[@id='as-domains']")
    held = pool_of(bank, "held", 30, **suggested(tmp_path, BlueprintSpec.from_dict(keys))[0].as_dict())
    assert max(np.ptp(subscores(held, "part", part), axis=0).max() for part in "rs") <= 0.6
    assert "Subscores are not" not in " ".join(held.summary["fairness"]["warnings"])


def test_values_are_held_within_each_section_that_has_its_own_scale(tmp_path):
    bank, sections = exam_bank(), [SECTIONS[0] | {"pass_mark": 0}, SECTIONS[1]]
    keys = {"length": 11, "max_overlap": 8, "sections": sections}
    spec, _notes = suggested(tmp_path, BlueprintSpec.from_dict(keys), "--by=topic", "--score-tolerance=0.5")
    scales = pool_of(bank, "p", 5, **spec.as_dict()).summary["fairness"]["sections"]
    assert [[one["name"].split()[-1] for one in scale["domains"]] for scale in scales] == [TOPICS, TOPICS]
    assert {bound.section for bound in spec.expected_score if bound.where} == {"Reading", "=Sums"}


def test_a_reference_pool_gives_each_domain_its_difficulty(tmp_path):
    rules = [{"name": "topics", "kind": "count", "each": "topic", "min": 6, "max": 6}]
    easy = [{"theta": 0, "min": 4.2, "max": 4.4, "where": 'topic == "algebra"'}]
    old = pool_of(make_bank(items=300), "old", 30, length=18, max_overlap=8, rules=rules, expected_score=easy)
    spec, _notes = suggested(tmp_path, BlueprintSpec(18, 8), "--by=topic", "--reference-pool=old")
    (bound,) = (one for one in spec.expected_score if one.theta == 0 and "algebra" in one.where)
    assert (bound.min + bound.max) / 2 == pytest.approx(subscores(old, "topic", "algebra", [0]).mean(), abs=0.01)
    # Forms that are added after publishing move no standard.
    command("publish_pool", "old")
    old.items.update(form_count=F("form_count") + 5)
    assert bound in suggested(tmp_path, BlueprintSpec(18, 8), "--by=topic", "--reference-pool=old")[0].expected_score


@pytest.mark.parametrize("by, words", [("topik", 'Did you mean "topic"'), ("id", "need from 1 to 40 values")])
def test_an_attribute_that_names_no_domains_is_refused(bank, by, words):
    with pytest.raises(CommandError, match=words):
        command("suggest_bounds", "--bank=bank", "--length=10", "--by", by)


def test_a_pool_that_was_judged_in_a_narrower_range_keeps_its_verdict():
    bank = make_bank(items=200)
    bank.items.update(b=2)
    for place, item in enumerate(bank.items.order_by("pk")):
        bank.items.filter(pk=item.pk).update(model="3PL", a=1.5, c=0.3 * (place % 2))
    near = [{"theta": theta / 2, "min": 0, "max": 99} for theta in (2, 6)]
    pool = pool_of(bank, "p", 20, length=10, max_overlap=8, expected_score=near)
    assert pool.summary["fairness"]["range"] == [-3, 3]

    for key in ("information_range", "domains"):
        del pool.summary["fairness"][key]
    pool.save()
    command("assemble", "--extend=p", "--forms=5")
    verify_pool(pool=(pool := Pool.objects.get()))
    figures = Pool.objects.get().summary["fairness"]
    assert figures["range"] == [1, 3] and "domains" not in figures
    assert figures["score_gap"] < figures["score_gap_anywhere"]


def test_a_page_keeps_or_removes_the_many_bounds_of_a_domain_as_one(coordinator, settings):
    settings.ITEMBANK = {"MAX_ABILITY_POINTS": 20}
    blueprint = make_blueprint(make_bank(items=300), length=18, max_overlap=8, information=[], rules=[])
    send(coordinator, url("assembly_blueprint_suggest", blueprint), by="topic")
    do_jobs()
    coordinator.post(url("assembly_blueprint_accept", blueprint), {"job": blueprint.jobs.get().pk})
    address, before = url("assembly_blueprint_change", blueprint), spec_of(Blueprint.objects.get())
    assert {bound.where for bound in before.expected_score} == {"", *(f'topic == "{one}"' for one in TOPICS)}

    coordinator.post(address, filled(coordinator.get(address), "as-blueprint") | {"max_overlap": 7})
    assert (after := spec_of(Blueprint.objects.get())).max_overlap == 7
    assert set(after.expected_score) == set(before.expected_score)
    page = coordinator.get(address)
    (box,) = tree(page).xpath("//details[contains(summary, 'geometry')]//input/@name")
    coordinator.post(address, filled(page, "as-blueprint") | {box: "on"})
    kept = {bound for bound in before.expected_score if "geometry" not in bound.where}
    assert set(spec_of(Blueprint.objects.get()).expected_score) == kept


@pytest.mark.parametrize("fewest_compiled", [0, 10**18])
def test_checking_all_rules_in_one_pass_finds_the_same_breaches(monkeypatch, fewest_compiled):
    rules = [
        {"name": "topics", "kind": "count", "each": "topic", "min": 2, "max": 5},
        {"name": "level", "kind": "mean", "attribute": "b", "where": 'topic == "number"', "min": -0.5, "max": 0.5},
        {"name": "apart", "kind": "enemies", "where": "b > 1.5"},
    ]
    bounds = [{"theta": theta, "min": 0.4, "max": 3, "where": 'topic == "algebra"'} for theta in (-1, 0, 1)]
    terms = Terms.of_pool(pool_of(make_bank(), "p", 2, length=10, max_overlap=8, rules=rules, expected_score=bounds))
    forms = np.argsort(np.random.default_rng(0).random((1500, 60)), axis=1)[:, :10].astype(np.int32)
    monkeypatch.setattr(form_sums, "FEWEST_COMPILED", fewest_compiled)
    together = checking.check_forms(terms, forms)
    monkeypatch.setattr(checking, "FEWEST_FOR_TABLES", 10**9)
    apart = checking.check_forms(terms, forms)
    assert together.forms_breaking == apart.forms_breaking and len(apart.forms_breaking) == 6
    assert (together.broken == apart.broken).all() and not apart.broken.all()
