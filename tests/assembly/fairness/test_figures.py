import re

import numpy as np
import pytest

from assembly.blueprints.compiler import build_problem
from assembly.blueprints.files import write_toml
from assembly.blueprints.spec import BlueprintSpec
from assembly.diagnosis import suggest_bounds
from assembly.diagnosis.subproblem import Answer, Subproblem
from assembly.fairness.forecast import raw_score_warning
from assembly.pools import verify_pool
from assembly.snapshot import Snapshot
from itembank import irt
from itembank.models import Pool
from itembank.pools.delivery.conversion import table_of
from tests.assembly.runs.helpers import TOML, built_pool, codes_of, command, executed, new_run, spec
from tests.factories import make_bank
from tests.itembank.scoring.test_tables import by_every_pattern

pytestmark = pytest.mark.django_db


def items_of(pool):
    parameters = {item.code: item.parameters for item in pool.items.all()}
    return [[parameters[code] for code in form] for form in codes_of(pool)]


def curves(measure, forms, thetas):
    return np.array([measure(form, thetas, scale=1.7).sum(axis=1) for form in forms])


def fair_spec(bank, **keys):
    return suggest_bounds(BlueprintSpec(12, 6, **keys), Snapshot.of_bank(bank), seconds=600).spec


def test_the_figures_are_those_of_every_form():
    pool = built_pool(make_bank(), pass_mark=0.3)
    figures, forms, thetas = pool.summary["fairness"], items_of(pool), np.arange(-3, 3.001, 0.005)
    gaps = np.ptp(curves(irt.expected_score, forms, thetas), axis=0)
    information = curves(irt.information, forms, thetas[abs(thetas) < 2.001])
    assert (figures["range"], figures["information_range"]) == ([-3, 3], [-2, 2]) and not figures[
        "raw_scores_comparable"
    ]
    assert figures["score_gap"] == pytest.approx(gaps.max(), abs=0.003)
    assert figures["expected_score"]["theta"] == pytest.approx(thetas[gaps.argmax()], abs=0.04)
    assert figures["information_ratio"] == pytest.approx((information.max(0) / information.min(0)).max(), rel=0.003)
    assert [at["theta"] for at in figures["standard_errors"]] == [-2, -1.5, -1, -0.5, 0, 0.3, 0.5, 1, 1.5, 2]
    for at in figures["standard_errors"]:
        errors = curves(irt.information, forms, at["theta"]) ** -0.5
        assert (at["min"], at["max"]) == pytest.approx((errors.min(), errors.max()), abs=0.001)

    mark, expected = figures["pass_mark"], curves(irt.expected_score, forms, 0.3)
    for name, form in (("hardest", expected.argmin()), ("easiest", expected.argmax())):
        chances, own = by_every_pattern(forms[form], [0.3]), table_of(pool, form + 1)["raw_pass_mark"]
        assert (mark[name]["form"], mark[name]["raw_mark"]) == (form + 1, own)
        assert mark[name]["chance_by_own_mark"] == pytest.approx(chances[own:].sum(), abs=1e-4)
        assert mark[name]["chance_by_common_mark"] == pytest.approx(chances[mark["common_raw_mark"] :].sum(), abs=1e-4)
    own = [by_every_pattern(form, [0.3])[table_of(pool, n)["raw_pass_mark"] :].sum() for n, form in enumerate(forms, 1)]
    assert [*mark["chances_by_own_marks"], mark["forms_with_own_marks"]] == pytest.approx(
        [min(own), max(own), 40], abs=1e-4
    )
    assert mark["hardest"]["raw_mark"] < mark["common_raw_mark"] < mark["easiest"]["raw_mark"]


def test_narrow_bounds_on_the_score_at_one_ability_do_not_make_a_pool_look_fair():
    pool = built_pool(make_bank(), information=[], expected_score=[{"theta": 0, "min": 3.9, "max": 4.1}])
    assert not pool.summary["fairness"]["raw_scores_comparable"]


def test_a_pool_under_suggested_bounds_is_fair_and_nobody_is_warned(tmp_path):
    bank = make_bank(items=200)
    (tmp_path / "b.toml").write_text(write_toml(fair_spec(bank, pass_mark=0.2)))
    out, err = command("assemble", tmp_path / "b.toml", "--bank=bank", "--pool=p", "--forms=300", "--seed=1")
    forms, thetas = items_of(Pool.objects.get()), np.arange(-2, 2.001, 0.01)
    gap, information = np.ptp(curves(irt.expected_score, forms, thetas), axis=0), curves(irt.information, forms, thetas)
    assert gap.max() <= 0.6 and (information.max(0) / information.min(0)).max() <= 1.3
    assert float(re.search(r"between two forms is (\S+) points", out)[1]) == pytest.approx(gap.max(), abs=0.011)
    assert (
        "The conditional standard error of measurement (SEM) is" in out and "With each form's own raw cut score" in out
    )
    assert "comparable" not in out + err and "Warning" not in out


@pytest.mark.parametrize("destination", ["--pool=p", "--output=FILE"])
def test_a_run_warns_before_it_searches_and_gives_the_gap_at_its_end(tmp_path, destination):
    make_bank().items.filter(code="I007").update(b=11.4)
    (file := tmp_path / "b.toml").write_text(TOML)
    destination = destination.replace("FILE", str(tmp_path / "forms.csv"))
    out, err = command("assemble", file, "--bank=bank", destination, "--forms=60", "--seed=1")
    assert "Raw scores will not be comparable" in err and "I007 (b = 11.4)" in err
    assert "Warning: Raw scores are not comparable" in out and "Forms hold 1 item with implausible" in out


def test_the_forecast_is_near_what_a_pool_then_shows():
    bank = make_bank(items=300)
    snapshot, loose = Snapshot.of_bank(bank), spec(length=20, max_overlap=8, information=[])
    warning = raw_score_warning(loose, snapshot, build_problem(loose, snapshot), 100)
    gap = built_pool(bank, forms=100, length=20, max_overlap=8, information=[]).summary["fairness"]["score_gap"]
    assert float(re.search(r"about (\S+) points", warning)[1]) == pytest.approx(gap, rel=0.25)
    assert raw_score_warning(loose, snapshot, build_problem(loose, snapshot), 1) == ""


def test_a_bank_of_like_items_needs_no_bounds_to_go_unwarned():
    bank = make_bank()
    bank.items.update(a=1, b=0.2)
    snapshot, loose = Snapshot.of_bank(bank), spec(information=[])
    assert raw_score_warning(loose, snapshot, build_problem(loose, snapshot)) == ""


def test_a_pool_without_the_figures_gets_them_when_it_is_verified():
    pool = built_pool(make_bank(), pass_mark=0)
    whole = pool.summary
    Pool.objects.update(summary={key: value for key, value in whole.items() if key != "fairness"})
    assert verify_pool(pool=pool).ok
    assert Pool.objects.get().summary == whole


def test_one_form_has_no_gap():
    figures = built_pool(make_bank(), forms=1, pass_mark=0).summary["fairness"]
    assert (figures["score_gap"], figures["warnings"]) == (0, [])
    assert "hardest" not in " ".join(figures["findings"])


def test_a_run_that_finds_forms_does_not_repeat_that_the_check_found_none(monkeypatch):
    monkeypatch.setattr(Subproblem, "find_form", lambda *arguments: Answer("unknown"))
    run = executed(new_run(make_bank()))
    assert run.state == "done" and "No form" not in run.log
