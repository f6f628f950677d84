"""Whole runs on random banks of 200 items, held against the plain reading of `plain.py`."""

import copy
import os
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest

from assembly.blueprints.presentation import Presentation
from assembly.blueprints.spec import BlueprintSpec
from assembly.engine import METHODS
from assembly.pools import recheck_pool, verify_pool
from assembly.pools.checking import check_forms
from assembly.pools.terms import Terms
from assembly.rules import KINDS
from assembly.runs import create_run
from tests.assembly.rules import plain
from tests.assembly.runs.helpers import codes_of, executed

pytestmark = pytest.mark.django_db

# Set it to look further than a test run has time for.
MORE_SEEDS = int(os.environ.get("ITEMBANK_TEST_MORE_SEEDS", 0))
QUICK = {
    "rndmcp": {"c1": 200, "c2": 0.01},
    "hybrid-rbp": {"c1": 200, "c2": 0.01},
    "rbp": {"gap": 100},
    "ga": {"population": 60},
}


def run(*, method="auto", **arguments):
    done = executed(create_run(method=method, parameters=QUICK.get(method), seed=1, threads=1, **arguments))
    assert done.state == "done", done.error
    return done.pool


def forms_of(pool, items):
    by_code = {item.code: item for item in items}
    return [[by_code[code] for code in form] for form in codes_of(pool)]


def assert_apart(blueprint, pairs):
    assert max(len({i.code for i in one} & {i.code for i in other}) for one, other in pairs) <= blueprint["max_overlap"]


def case_for(method, seed):
    """With only what the method takes."""
    traits = METHODS[method]
    rng, items, blueprint = plain.random_case(
        seed, stimuli=traits.honours_stimuli and method not in ("exmcp", "bst"), cap=traits.honours_exposure
    )
    if method == "bst":
        # Its forms are disjoint, so they can have no anchor.
        blueprint["rules"] = [rule for rule in blueprint["rules"] if rule["kind"] != "include"]
    if method == "exmcp":
        # It lists every form, so the limit on deliveries leaves it a fifth of the bank, for short forms.
        loose = [rule for rule in blueprint["rules"] if "min" not in rule]
        blueprint |= {"length": 3, "max_overlap": 2, "max_deliveries": 20, "rules": loose, "expected_score": []}
        blueprint["information"] = [{"theta": 0, "min": 1.5, "max": 1.8}]
    return rng, items, blueprint


CASES = [(method, seed) for place, method in enumerate(METHODS) for seed in range(place, place + 1 + MORE_SEEDS)]
CASES += [("auto", seed) for seed in range(100, 108 + MORE_SEEDS)]


@pytest.mark.parametrize(("method", "seed"), CASES)
def test_every_form_of_a_pool_and_of_its_extension_meets_the_plain_reading(method, seed):
    rng, items, blueprint = case_for(method, seed)
    bank, size = plain.store_bank(items), 40 if method == "auto" else 4
    # The forms of bst share nothing with earlier ones either, and so soon use up the bank.
    earlier_size = 1 if method == "bst" else 10
    bare = BlueprintSpec(blueprint["length"], 2, max_deliveries=blueprint["max_deliveries"])
    spring = run(bank=bank, spec=bare, pool_name="spring", forms=earlier_size)
    spec = BlueprintSpec.from_dict({**blueprint, "earlier_pools": ["spring"]})
    pool = run(bank=bank, spec=spec, pool_name="autumn", forms=size, method=method)
    first, earlier = forms_of(pool, items), forms_of(spring, items)
    assert len(first) >= 2 and not any(plain.broken_by(blueprint, items, form) for form in first)
    assert_apart(blueprint, product(first, earlier))

    # The bank moves on: a member of a set and some used items go out of use, and the earlier pool grows.
    today = copy.deepcopy(items)
    used = sorted({item.code for form in first for item in form if not item.stimulus} - {"I150"})
    gone, overused = {*rng.sample(used, 2), f"I{rng.randrange(100, 130)}"}, rng.choice(used)
    for item in today:
        item.status = rng.choice(["draft", "review"]) if item.code in gone else item.status
        item.deliveries = 1000 if item.code == overused else item.deliveries
        bank.items.filter(code=item.code).update(status=item.status, exposure_count=item.deliveries)
    run(pool=spring, forms=earlier_size)
    pool = run(pool=pool, forms=size, method=method)
    everything = forms_of(pool, today)
    assert codes_of(pool)[: len(first)] == [[item.code for item in form] for form in first]
    assert len(everything) > len(first)
    assert not any(plain.broken_by(blueprint, today, form) for form in everything[len(first) :])
    assert_apart(blueprint, [*combinations(everything, 2), *product(everything[len(first) :], forms_of(spring, today))])
    if cap := blueprint["max_exposure"]:
        has_anchor = any(rule.get("where") == 'id == "I150"' for rule in blueprint["rules"])
        uses = Counter(item.code for form in everything for item in form if not (has_anchor and item.code == "I150"))
        assert max(uses.values()) <= cap * len(everything)
    assert verify_pool(pool=pool, threads=1).ok


def test_the_check_finds_just_what_the_plain_reading_does_in_forms_that_are_one_step_from_valid():
    decided = Counter()
    for seed in range(10 + MORE_SEEDS):
        rng, items, blueprint = plain.random_case(seed, cap=False)
        bank = plain.store_bank(items)
        pool = run(bank=bank, spec=BlueprintSpec.from_dict(blueprint), pool_name=f"p{seed}", forms=8)
        bank.name = f"bank {seed}"
        bank.save()
        terms = Terms.of_pool(pool)
        usable = [item for item in items if item.status == "active"]
        forms = np.array([[usable.index(item) for item in form] for form in forms_of(pool, items)] * 20, dtype=np.int32)
        for form in forms:
            form[rng.randrange(len(form))] = rng.choice([item for item in range(len(usable)) if item not in form])
        forms[20:] = Presentation(terms.spec, terms.snapshot).present(forms[20:])

        expected = [plain.broken_by(blueprint, items, [usable[item] for item in form]) for form in forms]
        findings = check_forms(terms, forms)
        assert findings.broken.tolist() == list(map(bool, expected)), seed
        for place, rule in enumerate(blueprint["rules"]):
            # What a set's missing member rules out is counted under the pool's own exclusion.
            if rule["kind"] not in ("order", "all-or-none"):
                count = sum(f"rules.{place}" in keys for keys in expected)
                assert findings.forms_breaking[f'Rule "{rule["name"]}"'] == count, (seed, rule)
        for (key,) in (keys for keys in expected if len(keys) == 1):
            decided[
                blueprint["rules"][int(key[6:])]["kind"] if key.startswith("rules.") else key.partition(".")[0]
            ] += 1
    # Any order is a shuffled one.
    assert set(decided) >= {*KINDS, "information", "expected_score", "max_deliveries"} - {"shuffle"}


@pytest.mark.parametrize("seed", range(3 + MORE_SEEDS))
def test_a_recheck_counts_the_forms_that_the_plain_reading_does_with_new_parameters(seed):
    rng, items, blueprint = plain.random_case(seed, cap=False)
    blueprint["rules"] += [{"kind": "enemies", "where": "b > 1.2"}, {"kind": "order", "attribute": "b"}]
    bank = plain.store_bank(items)
    pool = run(bank=bank, spec=BlueprintSpec.from_dict(blueprint), pool_name="p", forms=40)
    for item in rng.sample(items, 15):
        item.b = round(item.b + rng.gauss(0, 1), 2)
        bank.items.filter(code=item.code).update(b=item.b)
    outside = [n for n, form in enumerate(forms_of(pool, items), 1) if plain.broken_by(blueprint, items, form)]
    result = recheck_pool(pool=pool)
    assert 0 < len(outside) < 40 and (result.outside, result.examples) == (len(outside), outside[:20])
