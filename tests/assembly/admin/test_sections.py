"""The pages for sections, the content outline and the reference pool."""

import pytest
from django.contrib.auth import get_user

from assembly.blueprints.stored import spec_of
from assembly.models import Blueprint
from itembank.models import Pool
from tests.assembly.admin.helpers import do_jobs, filled, make_blueprint, text, tree, url
from tests.assembly.runs.few import pool_of
from tests.assembly.runs.helpers import command
from tests.assembly.runs.test_sections import KEYS, SECTIONS, exam_bank, load, positions, printed, right_letters

pytestmark = pytest.mark.django_db


def send(client, address, page=None, **values):
    form = tree(page or client.get(address)).xpath("//form[@class='as-form']")[0]
    return client.post(address, dict(form.form_values()) | {key.replace("__", "-"): one for key, one in values.items()})


def stored():
    return spec_of(Blueprint.objects.get())


def test_sections_set_the_length_and_what_names_one_follows_it(coordinator):
    blueprint = make_blueprint(exam_bank(), information=[], rules=[])
    address = url("assembly_blueprint_sections", blueprint)
    rows = {f"form__{n}__{key}": value for n, section in enumerate(SECTIONS) for key, value in section.items()}
    assert send(coordinator, address, **rows).status_code == 302
    assert (stored().length, stored().as_dict()["sections"]) == (11, SECTIONS)

    rule = {"kind": "count", "min": "50%", "section": "Reading", "enabled": "on", "written": "on", "where": "b > 0"}
    assert send(coordinator, url("assembly_blueprint_add_rule", blueprint), **rule).status_code == 302
    page = url("assembly_blueprint_change", blueprint)
    bound = {"information-TOTAL_FORMS": 1, "information-0-theta": 0, "information-0-min": 1}
    bound |= {"information-0-section": "Reading", "versions": 2, "fixes_anchors": "on"}
    assert coordinator.post(page, filled(coordinator.get(page), "as-blueprint") | bound).status_code == 302
    assert "add up to 11" in text(coordinator.post(page, filled(coordinator.get(page), "as-blueprint") | {"length": 9}))

    stale = coordinator.get(address)
    assert "still use the section “Reading”" in text(send(coordinator, address, form__0__DELETE="on"))
    send(coordinator, address, form__0__name="Texts", form__0__ORDER=3)
    assert send(coordinator, address, stale).status_code == 200
    spec = stored()
    assert [section.name for section in spec.sections] == ["=Sums", "Texts"]
    assert (spec.rules[0].section, spec.rules[0].min_percent, spec.information[0].section) == ("Texts", 50, "Texts")
    assert (spec.versions, spec.anchor_positions) == (2, True)


def test_an_outline_is_filled_in_or_pasted_and_leaves_other_rules_alone(coordinator, bank):
    other = {"name": "hard", "kind": "count", "where": 'topic == "algebra" and b > 0', "min": 1}
    address = url("assembly_blueprint_outline", make_blueprint(bank, length=10, rules=[other])) + "?by=topic"

    def limits():
        return [(rule.where, rule.min, rule.max) for rule in stored().rules_in_force().values()][1:]

    for pasted, words in [("algebr\t3", "No item has the value"), ("algebra\tmany", "needs one or two numbers")]:
        assert words in text(send(coordinator, address, pasted=pasted))
    send(coordinator, address, form__0__min="2", pasted="Topic\tShare\nGeometry\t25 %\nnumber\t10–45%")
    assert limits() == [('topic == "algebra"', 2, None), ('topic == "geometry"', 2, 3), ('topic == "number"', 1, 5)]
    assert "geometry from 2 to 3 20" in text(coordinator.get(address), "//*[@id='as-outline']")
    send(coordinator, address, form__0__min="", pasted="number;;4")
    assert limits() == [('topic == "geometry"', 2, 3), ('topic == "number"', None, 4)]
    assert stored().rules[0].name == "hard"


def test_the_last_published_pool_is_offered_as_the_reference(coordinator, bank):
    pool_of(bank, "old", 10, pass_mark=0.3)
    command("publish_pool", "old")
    blueprint = make_blueprint(bank)
    send(coordinator, url("assembly_blueprint_suggest", blueprint))
    do_jobs()
    assert "the reference pool's mean form" in text(coordinator.get(url("assembly_blueprint_change", blueprint)))
    coordinator.post(url("assembly_blueprint_accept", blueprint), {"job": blueprint.jobs.get().pk})
    assert (stored().reference_pool, stored().pass_mark) == ("old", 0.3)


@pytest.mark.parametrize("marks", [({}, {}), ({"pass_mark": 0}, {}), ({"pass_mark": 0}, {"pass_mark": 0.2})], ids=str)
def test_the_pages_of_a_pool_name_its_sections(coordinator, tmp_path, marks):
    keys = KEYS | {"sections": [section | mark for section, mark in zip(SECTIONS, marks, strict=True)]}
    pool = pool_of(bank := exam_bank(stimuli=True), "p", 3, **keys)
    command("publish_pool", "p")
    rows = [[f"c{n}{v}", n, v, *right_letters(paper)] for (n, v), paper in printed(pool).items()]
    load(tmp_path, ["candidate", "form", "version", *positions(11)], rows, "--answers")
    pool, blueprint = Pool.objects.get(), make_blueprint(bank, **keys, information=[])
    given = pool.assignments.get(candidate="c12")
    pages = [("change", pool), ("report", pool), ("form", pool, 1), ("results", pool), ("appeal", pool, given)]
    for address in (
        *(url(f"itembank_pool_{page}", *of) for page, *of in pages),
        url("assembly_blueprint_change", blueprint),
    ):
        assert "=Sums" in text(page := coordinator.get(address)) and b"<of>" not in page.content, address
    below = url("itembank_pool_change", pool).removesuffix("change/")
    links = {
        link
        for page, *of in pages
        for link in tree(coordinator.get(url(f"itembank_pool_{page}", *of))).xpath("//a/@href")
    }
    for link in sorted(link for link in links if link.startswith(below)):
        assert coordinator.get(link).status_code in (200, 302), link


@pytest.mark.parametrize("page, field", [("sections", "form__0__name"), ("outline", "pasted")])
def test_what_was_typed_outlasts_an_expired_login(coordinator, bank, page, field):
    address = url(f"assembly_blueprint_{page}", make_blueprint(bank, rules=[]))
    user, shown, before = get_user(coordinator), coordinator.get(address), stored()
    coordinator.logout()
    assert "login" in send(coordinator, address, shown, **{field: "algebra;3"}).url
    coordinator.force_login(user)
    again = coordinator.get(address)
    assert "not saved yet" in text(again) and b"algebra;3" in again.content and stored() == before


def test_changed_results_name_their_section(coordinator, tmp_path):
    pool = pool_of(exam_bank(), "p", 3, **KEYS | {"sections": [one | {"pass_mark": 1.5} for one in SECTIONS]})
    command("publish_pool", "p")
    load(tmp_path, ["candidate", "form", "version", *positions(11)], [["c", 1, 1, *[1] * 8, 0, 0, 0]])
    command("release_results", "p")
    command("set_scoring", "p", "--section-mark", "=Sums=-2", "--reason=Too hard")
    assert 'fail → pass (raw score 8 → 8); "=Sums": fail → pass\n' in command("release_results", "p")[0]
    changes = text(coordinator.get(url("itembank_pool_result_release", pool, 2)), "//*[@id='as-changes']")
    assert "=Sums : 2, Fail → Pass" in changes and "Reading" not in changes
