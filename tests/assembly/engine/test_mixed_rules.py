"""Every method on 200 items with every kind of rule at once, against the plain reading in `problems`."""

from collections import Counter
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest

from assembly.engine import METHODS, Problem, Rows, Stimuli, Stop, StopReason, assemble, verify
from tests.assembly.engine.problems import after_checks, fit, is_pool, is_valid, simulated

ITEMS, STIMULI = 200, 20
PARAMETERS = {
    "rndmcp": {"c1": 100},
    "hybrid-rbp": {"c1": 8},
    "ga": {"population": 60},
    "ba": {"bees": 60, "flights": 2},
}
# auto takes many short turns, so it is asked whether to stop more often.
CHECKS = {"auto": 80}


class Case(NamedTuple):
    problem: Problem
    start: list[list[int]]
    # The rules are drawn around this form, so a claim that no form exists can be refuted.
    planted: list[int]


def mixed(seed, method):
    """With stimuli and a cap only if the method takes them. For `exmcp`, most items are excluded."""
    rng = np.random.default_rng(seed)

    def some(items, least, most):
        return rng.permutation(items)[: rng.integers(least, most + 1)].tolist()

    length = int(rng.integers(4, 7 if method == "exmcp" else 11))
    of_item = rng.permutation(np.append(np.repeat(np.arange(STIMULI), 5), np.full(ITEMS - 5 * STIMULI, -1)))
    planted = some(np.flatnonzero(of_item == 0), 2, 3)
    planted += some(np.flatnonzero(of_item < 0), length - len(planted), length - len(planted))
    others = np.setdiff1d(np.arange(ITEMS), planted)
    usable = some(others, 14, 18) if method == "exmcp" else some(others, 100, 150)

    weights = np.vstack([rng.uniform(0.2, 1, (2, ITEMS)), rng.integers(2, size=ITEMS)])
    # No form can hold this item, though nothing excludes it or its partner.
    weights[0, usable[0]] = 100
    sums = weights[:, planted].sum(axis=1)
    margin = rng.choice([1, 3])
    bundles = [usable[:2], *(some(others, 2, 3) for _ in range(rng.integers(3, 25))), usable[2:4], usable[3:5]]
    bundles += [some(others, length + 1, length + 3), some(planted, 0, 2), some(planted, 0, 2)]
    excluded = np.setdiff1d(others, usable)
    bundles += zip(usable[5 : len(usable) // 2], excluded, strict=False)
    rules = {
        "anchors": some(planted, 0, 2),
        "bundles": bundles,
        "enemies": [some(usable, 2, 4) + some(planted, 0, 1) for _ in range(rng.integers(8))],
        "earlier": [[*some(range(ITEMS), length, length), -1] for _ in range(3)],
    }
    if METHODS[method].honours_stimuli and rng.random() < 0.5:
        rules["stimuli"] = Stimuli(of_item, int(rng.integers(1, 3)), 3, Rows(np.ones(STIMULI), 1, 3))
    if METHODS[method].honours_exposure and rng.random() < 0.4:
        rules["max_exposure"] = rng.choice([0.25, 0.5, 1.0])
    problem = Problem(
        length,
        int(rng.integers(length)),
        Rows(weights, sums - margin, sums + margin),
        excluded=excluded,
        **rules,
    )
    if rng.random() < 0.5:
        return Case(problem, [], planted)
    # An extension: each form that it starts from holds an item that has been excluded since.
    start = assemble(replace(problem, max_exposure=None), stop=after_checks(6, forms=3), seed=seed).forms.tolist()
    retired = [item for form in start for item in some(np.setdiff1d(form, planted), 1, 1)]
    return Case(replace(problem, excluded=[*problem.excluded, *retired]), start, planted)


def check(seed, method):
    """Returns how many forms the method added."""
    problem, start, planted = mixed(seed, method)
    # As many forms as the method finds in a moment: a fault may show in one of a hundred.
    stop = after_checks(40, forms=6) if method == "bst" else after_checks(CHECKS.get(method, 40), forms=200)
    result = assemble(problem, method, stop, seed, start, threads=1 + seed % 2, parameters=PARAMETERS.get(method))
    forms = result.forms.tolist()
    new = forms[len(start) :]
    assert forms[: len(start)] == start
    assert all(is_valid(problem, form) for form in new)
    assert all(fit(problem, *two) for two in combinations(forms, 2))
    if problem.max_exposure is not None and new:
        uses = Counter(item for form in forms for item in form if item not in problem.anchors)
        assert max(uses.values()) <= problem.max_exposure * len(forms)
    if result.reason is StopReason.MAXIMAL and problem.max_exposure in (None, 1):
        assert not is_pool(problem, [planted]) or not all(fit(problem, planted, form) for form in forms)
    assert {breach.form for breach in result.verification.breaches} <= {None, *range(len(start))}
    return len(new)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_every_mix_of_rules(method):
    added = [check(seed, method) for seed in range(12)]
    assert np.count_nonzero(added) >= 4


@pytest.mark.parametrize("method", ["auto", "rndmcp", "hybrid-rbp"])
@pytest.mark.parametrize("chained", [False, True])
def test_the_partner_of_an_excluded_item_is_never_drawn(method, chained):
    bundles = [[item, item + 30] for item in range(60 if chained else 30)]
    problem = Problem(10, 6, Rows(np.ones(200)), bundles=bundles, excluded=range(30))
    parameters = None if method == "auto" else {"c1": 900}
    result = assemble(problem, method, Stop(forms=500), 1, threads=1, parameters=parameters)
    assert len(result.forms) == 500
    assert not np.isin(result.forms, bundles).any()


def test_an_excluded_item_is_not_drawn_when_every_other_is_at_its_quota():
    """Only a fourth form would bring this pool under its cap, and only the excluded item could make one."""
    problem = Problem(2, 1, Rows(np.ones(5)), anchors=[0], excluded=[4], max_exposure=0.25)
    assert assemble(problem, stop=after_checks(20, forms=4), seed=1, start=[[0, 1]]).forms.tolist() == [[0, 1]]


@pytest.mark.parametrize("method", METHODS)
def test_an_anchor_brings_its_bundle_into_every_form(method):
    problem = Problem(5, 3, Rows(np.ones(200)), anchors=[7], bundles=[[7, 8], [8, 9]], excluded=range(20, 200))
    result = assemble(problem, method, Stop(forms=8), 1, parameters=PARAMETERS.get(method))
    assert len(result.forms) == 8
    assert is_pool(problem, result.forms)


def test_an_anchors_partner_is_not_exempt_from_the_cap():
    problem = simulated(200, 10, 4, anchors=[7], bundles=[[7, 8]], max_exposure=0.5)
    result = assemble(problem, stop=Stop(forms=10), seed=1)
    assert (len(result.forms), result.reason) == (0, StopReason.MAXIMAL)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "rules",
    [{"bundles": [[0, 1]], "excluded": [1]}, {"bundles": [range(4)]}, {"bundles": [[0, 1]], "enemies": [[0, 1]]}],
)
def test_an_anchor_whose_bundle_no_form_can_hold_leaves_no_form(method, rules):
    result = assemble(Problem(3, 2, Rows(np.ones(12)), anchors=[0], **rules), method, Stop(forms=5), 1)
    assert (len(result.forms), result.reason) == (0, StopReason.MAXIMAL)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("items", [3, 12])
def test_anchors_and_their_partners_may_fill_the_form(method, items):
    problem = Problem(3, 2, Rows(np.ones(items)), anchors=[0], bundles=[[0, 1, 2]])
    result = assemble(problem, method, after_checks(40, forms=5), 1, parameters=PARAMETERS.get(method))
    assert result.forms.tolist() == [[0, 1, 2]]
    assert verify(problem, result.forms).ok
