"""The walk from valid forms, under every kind of rule."""

from dataclasses import replace

import numpy as np
import pytest

from assembly.engine import Problem, Rows, Stimuli, Stop, assemble, verify
from assembly.engine.auto import steps, strategies
from assembly.engine.cliques.clique import Clique
from assembly.engine.search.searcher import Searcher
from assembly.engine.walk.rounds import Walk
from tests.assembly.engine.problems import peak_exposure

ITEMS, LENGTH = 240, 12


def problem_with(**rules):
    rng = np.random.default_rng(0)
    weights = np.vstack([rng.random((2, ITEMS)), np.arange(ITEMS) % 3 == 0])
    return Problem(LENGTH, 5, Rows(weights, [5.5, 5.5, 4], [6.5, 6.5, 4]), **rules)


def passages(size, least, most, loose=0):
    of_item = np.where(np.arange(ITEMS) < ITEMS - loose, np.arange(ITEMS) // size, -1)
    count = of_item.max() + 1
    return Stimuli(of_item, least, most, Rows([np.ones(count), np.arange(count) % 2], [2, 1], [4, 2]))


RULES = {
    "counts": {},
    "enemies and exclusions": {"enemies": np.arange(ITEMS).reshape(-1, 4), "excluded": range(0, ITEMS, 7)},
    "bundles and anchors": {"bundles": np.arange(60).reshape(-1, 2), "anchors": [100]},
    "passages": {"stimuli": passages(6, 3, 4)},
    "an anchor in a passage, and single items": {"stimuli": passages(6, 2, 3, loose=60), "anchors": [1]},
}


@pytest.mark.parametrize("rules", RULES.values(), ids=RULES)
@pytest.mark.parametrize("is_crowded", [False, True])
def test_a_round_gives_valid_forms_that_fit_the_pool_and_hold_no_barred_item(rules, is_crowded):
    problem = problem_with(**rules)
    pool = assemble(problem, stop=Stop(forms=400), seed=1).forms
    rng, barred = np.random.default_rng(0), np.arange(ITEMS) == 50
    walk = Walk(Searcher(problem, np.full(ITEMS + len(problem.stimuli or ()), 0.05), rng, 1), np.arange(3), rng)
    found = []
    for _ in range(4):
        walk.is_crowded = is_crowded
        found.extend(walk.round(Clique(problem, pool), 25, barred).forms)
    assert len(found) > 15 and 50 not in np.array(found)
    assert all(verify(replace(problem, earlier=pool), [form], threads=1).ok for form in found)


def test_repair_saves_forms_that_clash():
    problem = replace(problem_with(), max_overlap=3)
    pool, kept = assemble(problem, stop=Stop(forms=1500), seed=1).forms, []
    for is_crowded in (False, True):
        rng = np.random.default_rng(0)
        walk = Walk(Searcher(problem, np.full(ITEMS, 0.05), rng, 1), np.arange(3), rng)
        walk.is_crowded = is_crowded
        kept.append(len(walk.round(Clique(problem, pool), 64, np.zeros(ITEMS, dtype=bool)).forms))
    assert kept[1] > 3 * kept[0] + 10


@pytest.mark.parametrize("rules", [{}, {"max_exposure": 0.08}, RULES["passages"]])
def test_a_pool_that_is_mostly_walked_is_valid_even_and_repeatable(monkeypatch, rules):
    for threshold in ("SLOW_DRAFT_WORK", "SLOW_POOL_WORK", "DRAFTING_MEASURED"):
        monkeypatch.setattr(strategies, threshold, 0)
    monkeypatch.setattr(steps.Searching, "cost", property(lambda self: 10**7 * (len(self.state.builder.clique) >= 200)))
    problem = problem_with(**rules)
    one, other = (assemble(problem, stop=Stop(forms=1500), seed=1, threads=2) for _ in range(2))
    assert one.verification.ok and len(one.forms) == 1500 and (one.forms == other.forms).all()
    assert {each["name"]: each["forms"] for each in one.strategies}["walk"] > 1200
    assert peak_exposure(problem, one.forms) < 1.6 * LENGTH / ITEMS
