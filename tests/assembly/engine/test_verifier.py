from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from assembly.engine import (
    Breach,
    EngineError,
    Problem,
    Rows,
    Stimuli,
    Verification,
    comparer_for,
    verify,
    verify_against,
    verify_pairs,
)
from assembly.engine.verifier import overlap
from tests.assembly.engine.problems import is_valid, very_small

PLAIN = Problem(3, 1, Rows(np.arange(9), 3, 21, ["weight"]))
POOL = [[0, 1, 2], [0, 3, 4], [5, 6, 7]]


def unbounded(items, length, limit, **rules):
    return Problem(length, limit, Rows(np.ones(items)), **rules)


def test_a_sound_pool_passes_and_reports_its_largest_overlap():
    report = verify(PLAIN, POOL)
    assert (report.ok, report.forms, report.pairs, report.largest_overlap) == (True, 3, 3, 1)


@pytest.mark.parametrize("forms", [[], [[0, 1, 2]]])
def test_a_pool_without_pairs_passes(forms):
    assert verify(PLAIN, forms).ok


@pytest.mark.parametrize(
    ("kind", "rules", "forms", "words"),
    [
        ("length", {}, [[1, 2]], "has 2 items, not 3"),
        ("length", {}, [[1, 2, 2]], "holds an item twice"),
        ("item", {}, [[1, 2, 9]], "unknown item"),
        ("item", {}, [[1, 2, -1]], "empty"),
        ("row", {"rows": Rows(np.arange(9), 3.000001, 21, ["weight"])}, POOL, "weight: 3 is below 3.000001"),
        ("row", {"rows": Rows(np.arange(9), 3, 17, ["weight"])}, POOL, "weight: 18 is above 17"),
        ("anchor", {"anchors": [0]}, POOL, "Form 3 lacks 0"),
        ("excluded", {"excluded": [4]}, POOL, "Form 2 holds 4"),
        ("enemies", {"enemies": [[5, 7, 8]]}, POOL, "Form 3 holds more than one"),
        ("bundle", {"bundles": [[7, 8]]}, POOL, "Form 3 holds some but not all"),
        ("stimulus", {"stimuli": Stimuli([-1] * 7 + [0, 0], 2, 2, Rows([1]))}, POOL, "takes 1 items from stimulus 0"),
        ("stimulus", {"stimuli": Stimuli([-1] * 7 + [0, 0], 1, 2, Rows([1], 0, 0))}, POOL, "Form 3 breaks"),
        ("exposure", {"max_exposure": 0.66}, POOL, "Item 0 is in 2 of 3 forms"),
        ("overlap", {}, [*POOL, [1, 2, 8]], "Form 4 shares 2 items with form 1"),
        ("overlap", {"max_overlap": 3}, [*POOL, [2, 1, 0]], "Form 4 shares 3 items with form 1"),
        ("overlap", {"earlier": [[6, 7, -1, -1]]}, POOL, "Form 3 shares 2 items with earlier form 1"),
    ],
)
def test_catches_each_kind_of_breach(kind, rules, forms, words):
    report = verify(replace(PLAIN, **rules), forms)
    assert [breach.kind for breach in report.breaches] == [kind]
    assert words in report.breaches[0].message
    assert not report.ok


def test_the_cap_is_read_as_it_was_written_and_spares_anchors():
    forms = [[0, 1 if form < 29 else 200 + form, 2 + form] for form in range(100)]
    assert verify(unbounded(300, 3, 2, anchors=[0], max_exposure=0.29), forms).ok
    assert not verify(unbounded(300, 3, 2, anchors=[0], max_exposure=0.289), forms).ok


def test_agrees_with_brute_force_on_every_selection():
    for seed in range(20):
        problem = very_small(seed)
        for form in list(combinations(range(problem.items), problem.length))[::3]:
            assert verify(problem, [form], threads=1).ok == is_valid(problem, form), (seed, form)


@pytest.mark.parametrize(("items", "length", "limit"), [(30, 5, 2), (60, 13, 6), (90, 45, 27), (100, 70, 53)])
def test_counts_every_pair_over_the_limit(items, length, limit):
    forms = np.argsort(np.random.default_rng(items).random((1100, items)), axis=1)[:, :length]
    held = np.zeros((len(forms), items))
    np.put_along_axis(held, forms, 1, axis=1)
    shared = np.triu(held @ held.T, 1)
    report = verify(unbounded(items, length, limit), forms, threads=2)
    assert report.breach_count == (shared > limit).sum() > 0
    assert report.largest_overlap == shared.max()


def test_parts_done_elsewhere_find_the_same_breaches(monkeypatch):
    monkeypatch.setattr(overlap, "PAIRS_IN_A_JOB", 100_000)
    forms = np.argsort(np.random.default_rng(0).random((2100, 60)), axis=1)[:, :6]
    shared_jobs = []

    def share(common, jobs):
        shared_jobs.extend(jobs)
        return list(map(comparer_for(common), jobs))

    here, elsewhere = (verify(unbounded(60, 6, 4), forms, threads=1, share=way) for way in (None, share))
    assert len(shared_jobs) > 1
    assert elsewhere.breach_count == here.breach_count > 0


def test_verify_pairs_leaves_the_content_of_single_forms_to_its_caller():
    stimuli = Stimuli([-1] * 7 + [0, 0], 2, 2, Rows([1]))
    rules = {"anchors": [0], "excluded": [4], "enemies": [[5, 7]], "bundles": [[7, 8]], "stimuli": stimuli}
    problem = replace(PLAIN, rows=Rows(np.arange(9), 4, 17), **rules)
    assert len({breach.kind for breach in verify(problem, POOL).breaches}) == 6
    assert verify_pairs(problem, POOL).as_dict() == verify(PLAIN, POOL).as_dict()


def test_verify_pairs_checks_shape_exposure_and_overlap():
    problem = replace(PLAIN, max_exposure=0.3, earlier=[[6, 7, -1]])
    forms = [*POOL, [1, 2, 8], [3, 3, 5], [3, 5, 9]]
    report = verify_pairs(problem, forms)
    assert [breach.kind for breach in report.breaches] == ["item", "length", *["exposure"] * 3, "overlap", "overlap"]
    assert report == verify(problem, forms)


def test_later_forms_are_checked_against_more_earlier_forms():
    report = verify_pairs(PLAIN, POOL)
    # The first of these would clash with form 1, which is older and so is not held to it.
    verify_against(PLAIN, POOL[1:], [[0, 1, -1, -1], [8, 7, 6, -1]], report, first_form=1, first_other=10)
    assert (report.forms, report.pairs, report.breach_count, report.largest_overlap) == (3, 3 + 4, 1, 1)
    assert report.breaches == [Breach("overlap", 2, "Form 3 shares 2 items with earlier form 12; the limit is 1.")]


def test_verify_against_passes_over_damaged_forms_and_refuses_unknown_items_in_the_others():
    report = Verification(3, 0)
    verify_against(PLAIN, [[0, 1, -1], [0, 1, 99], [0, 1, 2]], [[0, 1]], report)
    assert [breach.form for breach in report.breaches] == [2]
    with pytest.raises(EngineError, match="table of item numbers"):
        verify_against(PLAIN, POOL, [[0, 9]], report)
