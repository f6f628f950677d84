"""Sections, percentages, versions and fixed anchors, from the blueprint to results."""

import csv
import io
from collections import Counter
from itertools import groupby

import numpy as np
import pytest
from django.core.management import CommandError

from assembly.blueprints.files import read_toml, write_toml
from assembly.blueprints.spec import BlueprintSpec, SpecError
from assembly.blueprints.stored import save_blueprint, snapshot_for, spec_of
from assembly.diagnosis import apply_edits, check_blueprint
from assembly.pools import verify_pool
from assembly.pools.replacing import replace_item
from assembly.pools.substitutes import substitutes_for
from assembly.runs import create_run
from assembly.runs.plans import plan_from_bank
from itembank import irt
from itembank.audit import Actor
from itembank.errors import UserError
from itembank.exporting import export_pool
from itembank.models import Item, Membership, Pool, Stimulus
from itembank.pools.delivery.edits import accept_edits, pending_edits
from itembank.pools.delivery.standards import standard_warnings
from itembank.pools.delivery.usage import Use, report_usage
from itembank.pools.versions import Versions
from tests.assembly.runs.few import forms_of, pool_of
from tests.assembly.runs.helpers import command, executed
from tests.callers import with_token
from tests.factories import make_bank, make_pool
from tests.itembank.qti.sample import unzipped
from tests.itembank.qti.test_package import documents, find, resolve, validate  # noqa: F401
from tests.itembank.results.conftest import results, table

pytestmark = [pytest.mark.django_db, pytest.mark.database]

SECTIONS = [
    {"name": "Reading", "where": 'part == "r"', "length": 6, "minutes": 20, "instructions": "Read *all* <of> it."},
    {"name": "=Sums", "where": 'part == "s"', "length": 5},
]
ANCHORS = {"name": "anchors", "kind": "include", "where": 'id in ("I040", "I070")'}
KEYS = {"length": 11, "max_overlap": 8, "sections": SECTIONS, "versions": 3, "shuffle_options": True}


def exam_bank(stimuli=False):
    """Parts r and s have 45 items each, and three more to pretest. The right option reads "right"."""
    bank = make_bank(items=96)
    items = list(bank.items.order_by("pk"))
    passages = [Stimulus.objects.create(bank=bank, code=f"S{n}", text=f"Passage {n}") for n in range(10 * stimuli)]
    for place, item in enumerate(items):
        item.attributes["part"] = ["r" if place < 45 or 90 <= place < 93 else "s"]
        item.options, item.pinned = ["wrong", "bad", "false", "none of these"], ["D"]
        item.options[place % 3], item.key = "right", ["ABC"[place % 3]]
        item.stimulus = passages[place // 3] if place < 30 * stimuli else None
        if place >= 90:
            item.model, item.a, item.b = "", None, None
    Item.objects.bulk_update(items, ["attributes", "options", "pinned", "key", "stimulus", "model", "a", "b"])
    return bank


def rows_of(pool, format):
    return table(b"".join(export_pool(Pool.objects.get(pk=pool.pk), format)).decode())


def printed(pool):
    """By form and version: each item with the bank's letters in the order shown."""
    items, found = {item.code: item for item in pool.bank.items.all()}, {}
    for row in rows_of(pool, "csv"):
        found.setdefault((int(row["form"]), int(row["version"])), []).append((items[row["item"]], row["options"]))
    return found


def right_letters(paper):
    return ["ABCD"[order.index(item.key[0])] for item, order in paper]


def load(tmp_path, header, rows, *options, pool="p"):
    csv.writer(text := io.StringIO()).writerows([header, *rows])
    (file := tmp_path / "r.csv").write_text(text.getvalue())
    return command("import_responses", file, f"--pool={pool}", *options)


def positions(count):
    return [f"item_{n + 1}" for n in range(count)]


@pytest.mark.parametrize("seed", range(8))
def test_every_version_keeps_everything_through_replacing_and_extending_and_is_marked_by_its_own_key(seed, tmp_path):
    rng, has_stimuli, pretest = np.random.default_rng(seed), seed % 2, 2 * (seed % 4 > 1)
    bank = exam_bank(has_stimuli)
    rules = [ANCHORS, {"kind": "count", "each": "topic", "min": "20%", "max": "50%", "section": "=Sums"}]
    rules += [{"kind": "order", "attribute": "topic", "section": "=Sums"}] if seed > 5 else [{"kind": "shuffle"}]
    keys = KEYS | {"rules": rules, "anchor_positions": seed != 7} | ({"field_test": {"count": 2}} if pretest else {})
    pool = pool_of(bank, "p", 6, **keys)
    replaced = 0
    for number, position in zip(rng.integers(1, 7, 5).tolist(), rng.integers(1, 12, 5).tolist(), strict=True):
        old = Membership.objects.get(form__pool=pool, form__number=number, position=position).item
        offer = substitutes_for(pool, number, position) if old.model else None
        for each in offer.found[:1] if offer else ():
            new = offer.terms.snapshot.items[each.item].item_id
            replace_item(pool=pool, number=number, old_item=old.pk, new_item=new, actor=Actor("ada", "admin"))
            replaced += 1
    executed(create_run(pool=Pool.objects.get(), forms=4, seed=seed))
    pool = Pool.objects.get()
    assert replaced and pool.form_count == 10 and verify_pool(pool=pool).ok

    papers, anchors, stored = printed(pool), set(), forms_of(pool)
    for (number, version), paper in papers.items():
        form = [item for item, _order in paper]
        assert Counter(form) == Counter(stored[number - 1]) and (version > 1 or form == stored[number - 1])
        assert "".join(item.attributes["part"][0] for item in form) == "r" * (6 + pretest // 2) + "s" * (
            5 + pretest // 2
        )
        sums = [item.attributes["topic"][0] for item in form if item.model and item.attributes["part"] == ["s"]]
        assert len(set(sums)) == 3 and max(Counter(sums).values()) <= 3
        if seed > 5:
            topics = [item.attributes["topic"][0] for item in form[-5:] if seed == 7 or item.code != "I070"]
            assert topics == sorted(topics)
        runs = [stimulus for stimulus, _ in groupby(item.stimulus_id for item in form) if stimulus]
        assert len(runs) == len(set(runs))
        assert all(sorted(order) == [*"ABCD"] and order[3] == "D" for _item, order in paper)
        anchors.add(tuple((at, order) for at, (item, order) in enumerate(paper) if item.code in ("I040", "I070")))
    assert (len(anchors) == 1) == (seed != 7)
    assert len({tuple(paper) for paper in papers.values()}) == 30

    command("publish_pool", "p")
    rows = [[f"c{n}-{v}", n, v, *right_letters(paper)] for (n, v), paper in papers.items()]
    load(tmp_path, ["candidate", "form", "version", *positions(11 + pretest)], rows, "--answers")
    found = results(pool="p").values()
    assert len(found) == 30 and {(row["raw"], row["raw:Reading"], row["raw:=Sums"]) for row in found} == {
        ("11", "6", "5")
    }


def test_the_orders_never_change_since_papers_exist_in_them():
    pool = make_pool(bank := make_bank(items=6), [range(6)])
    first = bank.items.order_by("pk")[0].pk
    pool.versions, pool.shuffles_options, pool.order_seed = 3, True, 7
    for place in range(6):
        pool.items.filter(item=first + place).update(block=place)
    versions = Versions(pool)
    versions._item_ids[1:] -= first - 1
    assert [versions.presented(5, range(1, 7), version) for version in (1, 2, 3)] == [
        [1, 2, 3, 4, 5, 6],
        [6, 2, 5, 3, 1, 4],
        [5, 2, 3, 1, 4, 6],
    ]
    assert [versions.option_order(4, 5, ["C"], version) for version in (1, 2, 3)] == [
        [0, 1, 2, 3, 4],
        [0, 1, 2, 3, 4],
        [4, 1, 2, 0, 3],
    ]


@pytest.fixture
def pool():
    pool = pool_of(exam_bank(stimuli=True), "p", 4, **KEYS, pass_mark=0)
    command("publish_pool", "p")
    return Pool.objects.get(pk=pool.pk)


def test_a_version_is_never_guessed_and_never_overruled(pool, tmp_path):
    answers, header = right_letters(printed(pool)[1, 2]), ["candidate", "form", *positions(11)]
    with pytest.raises(CommandError, match="one of 3 versions"):
        load(tmp_path, header, [["ann", 1, *answers]], "--answers")
    with pytest.raises(CommandError, match="cannot have had version 4"):
        load(tmp_path, header, [["ann", 1, *answers]], "--answers", "--form-version=4")
    load(tmp_path, header, [["ann", 1, *answers]], "--answers", "--form-version=2")
    with pytest.raises(CommandError, match="was given version 2, not version 3"):
        load(tmp_path, header, [["ann", 1, *answers]], "--answers", "--form-version=3")
    assert results(pool="p")["ann"]["raw"] == "11"


def test_a_delivery_system_gets_the_version_of_an_assignment_and_its_answers_are_marked_by_it(pool):
    api, papers, seen = with_token(pool), printed(pool), set()
    for name in "abc":
        given = api.post(f"pools/{pool.pk}/assignments/", {"candidate": name}).json()
        form = given["form"]
        seen.add(given["version"])
        assert [item["code"] for item in form["items"]] == [
            one.code for one, _ in papers[form["number"], given["version"]]
        ]
        assert [(one["name"], one["first"], one["last"]) for one in form["sections"]] == [
            ("Reading", 1, 6),
            ("=Sums", 7, 11),
        ]
        answers = [
            next(one["letter"] for one in item["content"]["options"] if "right" in one["html"])
            for item in form["items"]
        ]
        sent = api.post(f"pools/{pool.pk}/responses/", {"records": [{"candidate": name, "answers": answers}]})
        assert sent.status_code in (200, 201), sent.json()
    assert seen == {1, 2, 3} and {row["raw"] for row in results(pool="p").values()} == {"11"}


@pytest.mark.parametrize("format", ["qti21", "qti30"])
def test_a_package_has_a_test_for_each_version_with_its_sections_and_keys(pool, format, validate):  # noqa: F811
    roots, found = documents(unzipped(export_pool(pool, format))), []
    for path, root in roots.items():
        validate(root)
        if find(root, "assessmentTest"):
            assert {"Reading", "=Sums"} <= {section.get("title") for section in find(root, "assessmentSection")}
            found.append([])
            for item in (roots[resolve(path, ref.get("href"))] for ref in find(root, "assessmentItemRef")):
                key = "".join(find(item, "correctResponse")[0].itertext()).strip()
                shown = {one.get("identifier"): "".join(one.itertext()).strip() for one in find(item, "simpleChoice")}
                assert shown[key] == "right"
                found[-1].append((item.get("title"), [*shown.values()]))
    expected = [
        [(item.code, [item.options["ABCD".index(one)] for one in order]) for item, order in paper]
        for paper in printed(pool).values()
    ]
    assert sorted(found) == sorted(expected)


def test_passing_takes_every_cut_and_no_ability_is_pooled(tmp_path):
    bank, marks = exam_bank(), (0.5, -0.5)
    sections = [section | {"pass_mark": mark} for section, mark in zip(SECTIONS, marks, strict=True)]
    (file := tmp_path / "b.toml").write_text(write_toml(BlueprintSpec.from_dict({**KEYS, "sections": sections})))
    text, _notes = command("suggest_bounds", file, "--bank=bank")
    spec = read_toml(text.encode())
    assert {bound.section for bound in (*spec.information, *spec.expected_score)} == {"Reading", "=Sums"}
    pool = pool_of(bank, "p", 3, **spec.as_dict())
    command("publish_pool", "p")
    form = forms_of(pool)[0]
    cuts = [
        int(np.ceil(irt.expected_score([item.parameters for item in items], mark, scale=1.7).sum()))
        for items, mark in zip((form[:6], form[6:]), marks, strict=True)
    ]
    right = {"both": cuts, "first": (6, cuts[1] - 1), "second": (cuts[0] - 1, 5)}
    rows = [
        [name, 1, 1, *(int(n < a) for n in range(6)), *(int(n < b) for n in range(5))] for name, (a, b) in right.items()
    ]
    load(tmp_path, ["candidate", "form", "version", *positions(11)], rows)
    found = results(pool="p")
    assert {name: (row["passed"], row["theta"]) for name, row in found.items()} == {
        "both": ("yes", ""),
        "first": ("no", ""),
        "second": ("no", ""),
    }
    assert [found["first"][f"{figure}:Reading"] for figure in ("raw_cut", "passed")] == [str(cuts[0]), "yes"]
    command("set_scoring", "p", "--section-mark", "=Sums=-2", "--reason=Too hard", "--output", file)
    assert results(pool="p")["first"]["passed"] == "yes"
    changed = next(row for row in csv.DictReader(io.StringIO(file.read_text())) if row["candidate"] == "first")
    assert [changed[f"passed_{when}:=Sums"] for when in ("before", "after")] == ["no", "yes"]

    (file := tmp_path / "scanned.txt").write_text("half 21111111\n")
    mapped = ["--pool=p", "--map", "candidate=1-4", "form=6", "version=7", "responses=8-18"]
    assert "no response in a section" in "".join(command("import_responses", file, *mapped, "--blank=skip"))
    assert results(pool="p")["half"]["passed"] == ""
    assert "absent candidates: 1." in "".join(command("release_results", "p"))
    command("import_responses", file, *mapped, "--blank=wrong", "--replace", "--reason=It was presented")
    assert results(pool="p")["half"]["passed"] == "no"


def test_a_reference_pool_gives_its_difficulty_its_policy_and_its_scale():
    bank = make_bank(items=200)
    easy = [{"theta": 0.4, "min": 13.2, "max": 13.6}]
    old = pool_of(bank, "old", 30, length=20, max_overlap=8, pass_mark=0.4, expected_score=easy)
    command("set_scoring", "old", "--transform", 100, 500, "--reason=The scale")
    command("publish_pool", "old")
    mean = np.mean([irt.expected_score([i.parameters for i in form], 0.4, scale=1.7).sum() for form in forms_of(old)])

    text, notes = command("suggest_bounds", "--bank=bank", "--length=20", "--pass-mark=0.4")
    assert 'leave the standard of the published pool "old"' in notes and f"{mean:.2f} there" in notes
    pool_of(bank, "other", 5, **read_toml(text.encode()).as_dict())
    assert "The standard differs" in command("publish_pool", "other")[1]

    text, notes = command("suggest_bounds", "--bank=bank", "--length=20", "--reference-pool=old")
    spec = read_toml(text.encode())
    (bound,) = (bound for bound in spec.expected_score if bound.theta == 0.4)
    assert (spec.pass_mark, spec.reference_pool) == (
        0.4,
        "old",
    ) and mean - 0.26 < bound.min < mean < bound.max < mean + 0.26
    assert pool_of(bank, "new", 5, **spec.as_dict()).scoring == Pool.objects.get(name="old").scoring

    hard = pool_of(bank, "hard", 5, length=20, reference_pool="old", expected_score=[{"theta": 0.4, "max": 10}])
    assert next(float(row["equated"]) for row in rows_of(hard, "tables") if row["raw"] == "10") > 12.5


@pytest.mark.parametrize(
    "low, high, length, counts", [("20%", "20%", 45, (9, 9)), ("10%", "15%", 45, (4, 7)), ("7%", "7%", 100, (7, 7))]
)
def test_a_percentage_is_rounded_outward_and_exactly(low, high, length, counts):
    rule = {"name": "r", "kind": "count", "min": low, "max": high}
    (rule,) = BlueprintSpec.from_dict({"length": length, "max_overlap": 1, "rules": [rule]}).rules_in_force().values()
    assert (rule.min, rule.max) == counts


def test_a_blueprint_keeps_it_all_as_rows_and_as_a_file():
    keys = {"anchor_positions": {"I040": 2, "I070": 9}, "information": [{"theta": 0, "min": 1, "section": "Reading"}]}
    rules = [ANCHORS, {"name": "r", "kind": "count", "min": "12.5%", "max": 4, "section": "Reading"}]
    spec = BlueprintSpec.from_dict(KEYS | keys | {"rules": rules})
    assert (
        spec_of(save_blueprint(name="b", bank=exam_bank(), spec=spec)) == spec == read_toml(write_toml(spec).encode())
    )


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"length": 12}, "add up to 11"),
        ({"rules": [{"kind": "count", "min": 1, "section": "Readin"}]}, 'no section "Readin"'),
        ({"sections": [SECTIONS[0], SECTIONS[1] | {"where": "b > 0"}]}, "match both the sections"),
        ({"rules": [ANCHORS], "anchor_positions": {"I040": 8, "I070": 9}}, "must be from 1 to 6"),
        ({"versions": 1}, "2 or more versions"),
    ],
)
def test_a_mistake_is_named(keys, words):
    with pytest.raises(SpecError, match=words):
        plan_from_bank(BlueprintSpec.from_dict(KEYS | keys), exam_bank(), 2)


def test_publishing_warns_of_options_that_shuffling_would_spoil():
    pool = pool_of(bank := exam_bank(), "p", 1, **KEYS)
    codes = sorted(item.code for item in forms_of(pool)[0][:2])
    bank.items.filter(code=codes[0]).update(pinned=[])
    bank.items.filter(code=codes[1]).update(options=["x", "y", "z", "Both A and B"])
    assert f"Pin it first: {', '.join(codes)}." in command("publish_pool", "p")[1]


def test_shuffled_letters_are_marked_only_against_the_order_that_was_shown(pool, tmp_path):
    item = forms_of(pool)[0][0]
    (file := tmp_path / "r.csv").write_text(f"candidate,version,item,answer\nann,2,{item.code},A\n")
    with pytest.raises(CommandError, match="Use --pool"):
        command("score_responses", file, "--bank=bank", "--answers")
    item.pinned = [*"ABCD"]
    item.save()
    accept_edits(pool=pool, stamps=[edit.stamp for edit in pending_edits(pool)])
    with pytest.raises(UserError, match="Give the revision"):
        report_usage(pool=pool, uses=[Use("ann", 1, version=2)])
    assert report_usage(pool=pool, uses=[Use("ann", 1, revision=1, version=2)]).recorded == 1


def test_the_standard_of_an_extended_pool_is_that_of_the_forms_that_it_was_published_with():
    old = pool_of(bank := make_bank(items=200), "old", 1, length=20, max_overlap=19)
    command("publish_pool", "old")
    score = float(irt.expected_score([item.parameters for item in forms_of(old)[0]], 0, scale=1.7).sum())
    executed(create_run(pool=Pool.objects.get(), forms=30, seed=1))
    new = pool_of(bank, "new", 2, length=20, expected_score=[{"theta": 0, "min": 14}])
    assert f"{score:.2f} there" in standard_warnings(new)[0]


def test_a_blueprint_is_not_stored_with_a_reference_whose_scales_it_lacks(pool):
    keys = KEYS | {"reference_pool": "p", "sections": [SECTIONS[0] | {"own_scale": True}, SECTIONS[1]]}
    with pytest.raises(SpecError, match="cannot be the reference"):
        save_blueprint(name="b", bank=pool.bank, spec=BlueprintSpec.from_dict(keys))


def test_statistics_speak_of_the_banks_options_and_an_accepted_answer_is_no_leak(tmp_path):
    pool, rng = pool_of(exam_bank(), "p", 1, **KEYS), np.random.default_rng(0)
    command("publish_pool", "p")
    papers, rows = printed(pool), []
    hardest = max(forms_of(pool)[0], key=lambda item: item.b)
    for place, theta in enumerate(rng.normal(size=600)):
        rows.append([place, 1, version := place % 3 + 1])
        for item, order in papers[1, version]:
            is_right = rng.random() < irt.expected_score([item.parameters], theta, scale=1.7)[0, 0]
            rows[-1].append("ABCD"[order.index(item.key[0] if is_right else "A" if item.key != ["A"] else "B")])
    load(tmp_path, ["candidate", "form", "version", *positions(11)], rows, "--answers")
    command("set_scoring", "p", f"--accept={hardest.code}={'A' if hardest.key != ['A'] else 'B'}", "--reason=Right")
    row = next(row for row in table(command("item_statistics", "p")[0]) if row["item"] == hardest.code)
    assert float(row["mean"]) == 1 and "easier" not in row["flags"]


ALGEBRA = {"name": "much", "kind": "count", "where": 'topic == "algebra"'}


@pytest.mark.parametrize(
    "keys, named",
    [
        ({"rules": [ALGEBRA | {"min": 7, "section": "Reading"}]}, "rules.0"),
        (
            {"rules": [{"name": "all", "kind": "count", "each": "topic", "min": "50%", "max": "60%"}], "sections": []},
            "rules.0",
        ),
        ({"rules": [ALGEBRA | {"min": "90%", "max": "95%"}, ALGEBRA | {"max": "10%"}], "sections": []}, "rules.1"),
        ({"information": [{"theta": 0, "min": 9, "section": "=Sums"}]}, "information.0"),
        ({"length": 56, "sections": [SECTIONS[0], SECTIONS[1] | {"length": 50}]}, "sections.1"),
        ({"rules": [{"name": "many", "kind": "include", "where": 'part == "s" and time == 30'}]}, "sections.1"),
    ],
)
def test_a_check_names_the_conflict_and_its_changes_resolve_it(keys, named):
    spec = BlueprintSpec.from_dict(KEYS | keys)
    report = check_blueprint(spec, snapshot := snapshot_for(spec, exam_bank())).as_dict()
    assert report["verdict"] == "impossible"
    assert named in {one["key"] for found in report["conflicts"] for one in found["demands"]}
    for change in report["changes"]:
        assert check_blueprint(apply_edits(spec, change["edits"]), snapshot, quick=True).verdict == "feasible"


def test_an_objective_within_a_section_takes_that_sections_best_items():
    bank = exam_bank()
    pool = pool_of(bank, "p", 1, **KEYS, objective={"kind": "maximin", "theta": [0], "section": "=Sums"})
    own = [item.parameters for item in bank.items.exclude(model="") if item.attributes["part"] == ["s"]]
    best = np.sort(irt.information(own, 0, scale=1.7)[0])[-5:].sum()
    chosen = irt.information([item.parameters for item in forms_of(pool)[0][6:]], 0, scale=1.7).sum()
    assert chosen == pytest.approx(best) == pool.summary["objective"]["value"]


def test_a_blueprints_reference_pool_is_not_deleted():
    pool_of(bank := make_bank(items=60), "old", 3)
    save_blueprint(name="next", bank=bank, spec=BlueprintSpec(5, 2, reference_pool="old"))
    with pytest.raises(CommandError, match='reference pool of the blueprint "next"'):
        command("delete_pool", "old")
