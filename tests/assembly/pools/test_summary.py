from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from assembly.engine.compute import form_sums
from assembly.pools import summary
from itembank import irt
from tests.assembly.runs.helpers import built_pool, codes_of
from tests.factories import make_bank

pytestmark = pytest.mark.django_db


def test_the_summary_agrees_with_the_rows(monkeypatch):
    monkeypatch.setattr(form_sums, "SUMS_AT_ONCE", 200)
    bank = make_bank()
    rules = [
        {"name": "anchor", "kind": "include", "where": 'id == "I001"'},
        {"name": "out", "kind": "exclude", "where": 'id == "I002"'},
    ]
    pool = built_pool(bank, rules=rules, information=[{"theta": 0.1, "min": 3, "max": 5}])
    found, forms, items = pool.summary, codes_of(pool), {item.code: item for item in bank.items.all()}

    assert 0.1 in found["thetas"]
    for measure in (irt.information, irt.expected_score):
        curves = [
            measure([items[c].parameters for c in form], found["thetas"], scale=1.7).sum(axis=1) for form in forms
        ]
        for name in ("min", "mean", "max"):
            assert found[measure.__name__][name] == pytest.approx(getattr(np, name)(curves, axis=0), abs=1e-6)

    uses = Counter(code for form in forms for code in form)
    assert dict(pool.items.values_list("code", "form_count")) == {code: uses[code] for code in items}
    shares = np.array([uses[code] / 40 for code in items if code not in ("I001", "I002")])
    exposure = found["exposure"]
    assert [exposure[key] for key in ("peak", "mean", "sd")] == pytest.approx([shares.max(), 7 / 58, shares.std()])
    assert (exposure["usable"], exposure["unused"], exposure["anchors"]) == (58, (shares == 0).sum(), 1)
    assert 7 / 58 - 1e-9 <= exposure["least_possible"] <= exposure["peak"]

    shared = [len(set(one) & set(other)) for one, other in combinations(forms, 2)]
    counts = [shared.count(count) for count in range(5)]
    assert found["overlap"] == {"counts": counts, "pairs": 780, "sampled": False, "mean": np.mean(shared), "limit": 4}

    topic = next(entry for entry in found["coverage"] if entry["attribute"] == "topic")["values"][0]
    held = [sum(items[code].attributes["topic"] == ["algebra"] for code in form) for form in forms]
    assert topic == {"value": "algebra", "items": 20, "min": min(held), "mean": np.mean(held), "max": max(held)}


def test_overlap_among_many_forms_is_a_labelled_sample(monkeypatch):
    monkeypatch.setattr(summary, "PAIRS", 3000)
    overlap = built_pool(make_bank(), forms=100).summary["overlap"]
    assert overlap["sampled"] and sum(overlap["counts"]) == overlap["pairs"] == 3000
    assert np.average(range(5), weights=overlap["counts"]) == pytest.approx(overlap["mean"], abs=0.1)


def test_one_form_has_no_overlap():
    overlap = built_pool(make_bank(), forms=1).summary["overlap"]
    assert (overlap["pairs"], overlap["mean"]) == (0, None)
