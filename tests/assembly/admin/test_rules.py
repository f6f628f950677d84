import json

import pytest

from assembly.admin import bank_cache
from assembly.blueprints.spec import RuleSpec
from assembly.blueprints.stored import spec_of
from itembank.formatting import percent
from tests.assembly.admin.helpers import filled, make_blueprint, text, url

ALGEBRA = {"attribute": "topic", "values": ["algebra"]}
SENTENCES = {
    "A form has exactly 1 item where topic is algebra.": RuleSpec(
        "mine", "count", where='topic == "algebra"', min=1, max=1
    ),
    "A form has at least 2 items, for each topic.": RuleSpec("mine", "count", each="topic", min=2),
    "The total time of a form’s items is at most 1,200.5.": RuleSpec("mine", "sum", attribute="time", max=1200.5),
    "The mean difficulty (b) of a form’s items is from -0.25 to 0.": RuleSpec(
        "mine", "mean", attribute="b", min=-0.25, max=0
    ),
    "Every form has all the items where id is I001 or I002.": RuleSpec(
        "mine", "include", where='id in ("I001", "I002")'
    ),
    "No form has items where topic is not number and time is at least 80.": RuleSpec(
        "mine", "exclude", where='topic != "number" and time >= 80'
    ),
    "A form has all or none of the items where b > 1 or b < -1.": RuleSpec(
        "mine", "all-or-none", where="b > 1 or b < -1"
    ),
    "A form has at most one of the items, for each time.": RuleSpec("mine", "enemies", each="time"),
    "A form presents its items in order of topic.": RuleSpec("mine", "order", attribute="topic"),
}


def add(client, blueprint, *clauses, name="assembly_blueprint_add_rule", **fields):
    data = {"kind": "count", "enabled": "on", "clauses": json.dumps(clauses), **fields}
    return client.post(url(name, blueprint), data)


@pytest.mark.parametrize("sentence", SENTENCES)
def test_a_rule_is_put_in_words_and_survives_its_editor(coordinator, bank, sentence):
    rule = SENTENCES[sentence]
    assert rule.in_words() == sentence
    blueprint = make_blueprint(bank, rules=[rule.as_dict()])
    editor = url("assembly_blueprint_rule", blueprint, blueprint.rules.get())
    assert coordinator.post(editor, filled(coordinator.get(editor), "as-rule")).status_code == 302
    assert spec_of(blueprint).rules == (rule,)


def test_choices_become_a_named_rule_and_fields_of_other_kinds_are_dropped(coordinator, blueprint):
    add(coordinator, blueprint, ALGEBRA, {"attribute": "b", "low": 0}, kind="exclude", min=3, attribute="time")
    name = "never, topic is algebra and difficulty (b) is at least 0"
    assert spec_of(blueprint).rules == (RuleSpec(name, "exclude", where='topic == "algebra" and b >= 0'),)


def test_matches_are_counted_before_the_rule_is_whole(coordinator, bank, blueprint):
    bank.items.filter(code="I001").update(status="retired")
    answer = add(coordinator, blueprint, ALGEBRA, name="assembly_blueprint_matches").json()
    assert answer == {"text": "Matches 19 of 59 items.", "where": 'topic == "algebra"', "sentence": ""}


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "or both"),
        ({"min": 1.5}, "whole number"),
        ({"kind": "sum", "max": 5}, "Choose an attribute."),
        ({"kind": "include"}, "Say which items"),
        ({"min": 1, "written": "on", "where": 'topic == "algbra"'}, 'Did you mean "algebra"?'),
        ({"min": 1, "clauses": '[{"attribute": "topic", "values": []}]'}, 'at least one value of "topic"'),
        ({"min": 1, "clauses": "[3]"}, "could not be read"),
        ({"min": 1, "clauses": '[{"attribute": "b", "low": "x"}]'}, "could not be read"),
    ],
)
def test_a_faulty_rule_is_refused_with_the_cause(coordinator, blueprint, fields, message):
    assert message in text(add(coordinator, blueprint, **fields))
    assert not blueprint.rules.exists()


def test_a_rule_that_no_longer_fits_the_bank_is_marked_and_can_be_deleted(coordinator, bank):
    blueprint = make_blueprint(bank, rules=[{"name": "old", "kind": "count", "each": "topics", "min": 1}])
    assert 'Did you mean "topic"?' in text(coordinator.get(url("assembly_blueprint_change", blueprint)))
    coordinator.post(url("assembly_blueprint_delete_rule", blueprint, blueprint.rules.get()))
    assert not blueprint.rules.exists()


def test_a_large_bank_is_read_once_and_again_when_it_changes(coordinator, bank, blueprint, monkeypatch):
    monkeypatch.setattr(bank_cache, "MOST_ITEMS_READ_AFRESH", 10)
    assert bank_cache.cached_snapshot(blueprint) is bank_cache.cached_snapshot(blueprint)
    bank.items.filter(code="I001").update(attributes={"topic": ["number"]}, version=2)
    assert "19 of 60" in add(coordinator, blueprint, ALGEBRA, name="assembly_blueprint_matches").json()["text"]


def test_the_limit_on_rules_holds(coordinator, blueprint, settings):
    settings.ITEMBANK = {"MAX_RULES": 1}
    add(coordinator, blueprint, min=1)
    assert "rules is 1." in text(add(coordinator, blueprint, min=2))
    assert blueprint.rules.count() == 1


def test_a_small_share_is_never_shown_as_none():
    assert [percent(share) for share in (0, 0.00001, 0.035, 1)] == ["0%", "under 0.01%", "3.5%", "100%"]
