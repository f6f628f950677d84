from dataclasses import replace

import numpy as np
import pytest

from itembank.analysis.flags import discoveries
from itembank.analysis.statistics import stored_analysis
from itembank.groups import WRITERS
from itembank.models import Item, ItemStatistics
from tests.assembly.runs.helpers import command
from tests.factories import make_bank
from tests.itembank.admin.pages import Page, address, client_in
from tests.itembank.analysis.conftest import (
    accept_all,
    as_answers,
    flagged,
    published,
    random_forms,
    scores_on,
    sheet,
    statistics,
)

pytestmark = pytest.mark.django_db


class Exam:
    def __init__(self, candidates=1500, mean=0.0, sd=1.0, seed=0):
        self.rng, self.bank = np.random.default_rng(seed), make_bank(items=40)
        self.items = [item.parameters for item in self.bank.items.order_by("pk")]
        self.forms, self.thetas = random_forms(self.rng, 40, 20, 50), self.rng.normal(mean, sd, candidates)
        self.pool, self.scores = published(self.bank, self.forms), scores_on(self.items, self.thetas, self.rng)
        self.hardest = np.argsort([-item.b for item in self.items])

    def answers(self):
        return as_answers(self.scores, self.rng)


def code(place):
    return f"I{place + 1:03}"


def swapped(answers, place):
    answers[:, place] = [{"A": "B", "B": "A"}.get(one, one) for one in answers[:, place]]
    return answers


@pytest.mark.parametrize(("mean", "sd"), [(0, 1), (1.2, 0.5), (-1, 1.5)])
def test_sound_items_are_not_flagged_whoever_sits_the_exam(load, mean, sd):
    exam = Exam(mean=mean, sd=sd)
    load(sheet(exam.forms, exam.answers()), "--answers")
    rows = statistics()
    assert not flagged()
    assert max(abs(float(row["mean"]) - float(row["expected"])) for row in rows.values()) < 0.06
    analysis = stored_analysis(exam.pool)[0]
    assert (analysis["mean"], analysis["sd"]) == pytest.approx((mean, sd), abs=0.12)


def test_each_fault_gets_its_own_flag(load):
    exam = Exam(3000)
    leaked, late, miskeyed, harder, weak = exam.hardest[[1, 2, 20, 35, 18]]
    exam.scores[:, leaked] |= exam.rng.random(3000) < 0.4
    exam.scores[2700:, late] |= exam.rng.random(300) < 0.6
    exam.scores[:, harder] = scores_on([exam.items[harder]], exam.thetas - 1, exam.rng)[:, 0]
    exam.scores[:, weak] = exam.rng.permutation(exam.scores[:, weak])
    load(sheet(exam.forms, swapped(exam.answers(), miskeyed)), "--answers")
    found = flagged()
    assert found.pop(code(leaked)).startswith("easier")
    assert found == {code(late): "easier", code(miskeyed): "key", code(harder): "harder", code(weak): "weak"}
    assert ItemStatistics.objects.get(code=code(miskeyed)).details["likely_answer"] == "B"
    assert ItemStatistics.objects.get(code=code(late)).details["recent"]["n"] < 500


def test_abler_candidates_at_the_end_of_a_sitting_make_no_item_easier(load):
    exam = Exam(3000)
    load(sheet(exam.forms, exam.answers()[np.argsort(exam.thetas)]), "--answers")
    assert not flagged()


def test_a_wrong_key_shows_in_scores_too(load):
    exam = Exam()
    load(sheet(exam.forms, (swapped(exam.answers(), exam.hardest[30]) == "A") + 0))
    assert flagged() == {code(exam.hardest[30]): "key"}


def test_a_difference_that_is_certain_but_small_is_not_flagged(load):
    exam = Exam(8000)
    exam.scores[:, 0] = scores_on([exam.items[0]], exam.thetas + 0.2, exam.rng)[:, 0]
    load(sheet(exam.forms, exam.answers()), "--answers")
    row = statistics()["I001"]
    assert 0.03 < float(row["mean"]) - float(row["expected"]) < 0.1
    assert not row["flags"]


def test_the_false_discovery_rate_is_controlled():
    chances = np.array([0.012, 0.5, 0.024, 0.04, 0.0])
    assert discoveries(chances, np.arange(5) < 4).tolist() == [True, False, True, False, False]
    assert not discoveries(np.append(0.001, np.full(99, 0.5)), np.ones(100, dtype=bool)).any()


def test_one_form_without_parameters_gets_the_textbook_figures(load):
    rng, bank = np.random.default_rng(0), make_bank(items=10)
    scores = scores_on([item.parameters for item in bank.items.order_by("pk")], rng.normal(size=200), rng)
    bank.items.update(model="", a=None, b=None)
    published(bank, forms := [list(range(10))])
    # The last candidate omitted everything.
    load(sheet(forms, np.vstack([as_answers(scores, rng), [""] * 10])), "--answers", "--blank=wrong")
    for row, own in zip(statistics().values(), scores.T, strict=True):
        assert (row["n"], row["expected"], float(row["mean"])) == ("200", "", pytest.approx(own.mean()))
        assert float(row["item_rest"]) == pytest.approx(np.corrcoef(own, scores.sum(axis=1) - own)[0, 1], abs=1e-4)


def test_items_with_steps_are_tested_on_their_share_of_the_points(load):
    rng, bank = np.random.default_rng(0), make_bank(items=12)
    bank.items.update(model="GPCM", b=None, steps=[-0.8, 0, 0.8], kind="open", options=[], key=[])
    items, thetas = [item.parameters for item in bank.items.order_by("pk")], rng.normal(size=600)
    scores = np.column_stack([scores_on(items[:1], thetas + 1, rng), scores_on(items[1:], thetas, rng)])
    published(bank, forms := [list(range(12))])
    load(sheet(forms, scores))
    assert flagged() == {"I001": "easier"}
    assert float(statistics()["I001"]["expected"]) == pytest.approx(1.5, abs=0.15)


def test_figures_follow_new_responses_accepted_answers_and_erasure(load):
    exam = Exam(600)
    answers = swapped(exam.answers(), place := exam.hardest[25])
    assert statistics() == {}
    load(sheet(exam.forms, answers[:300]), "--answers")
    before = int(statistics()["I001"]["n"])
    load(sheet(exam.forms, answers[300:], 300), "--answers")
    assert int(statistics()["I001"]["n"]) == 2 * before
    assert flagged() == {code(place): "key"}
    command("set_scoring", "pool", "--accept", f"{code(place)}=B", "--reason=Right")
    assert "key" not in statistics()[code(place)]["flags"]
    command("erase_responses", "--pool=pool", "--all", "--reason=Old")
    assert not ItemStatistics.objects.exists()
    assert statistics() == {}


def test_options_that_moved_between_revisions_are_counted_by_their_text(load):
    exam = Exam(400)
    answers = exam.answers()
    load(sheet(exam.forms, answers[:200]), "--answers")
    item = Item.objects.get(code="I001")
    item.options, item.key, item.version = item.options[::-1], ["C"], 2
    item.save()
    accept_all(exam.pool)
    answers[200:, 0] = [{"A": "C", "C": "A"}.get(one, one) for one in answers[200:, 0]]
    load(sheet(exam.forms, answers[200:], 200), "--answers", "--revision=2")
    mean, options = float(statistics()["I001"]["mean"]), ItemStatistics.objects.get(code="I001").details["options"]
    assert [(one["text"], one["share"]) for one in options if one["is_key"]] == [("C", mean)]
    assert sum(one["share"] for one in options) == pytest.approx(1, abs=1e-3)


def test_a_common_short_answer_that_the_key_lacks_is_named(load):
    rng, bank = np.random.default_rng(0), make_bank(items=15)
    scores = scores_on([item.parameters for item in bank.items.order_by("pk")], rng.normal(size=400), rng)
    bank.items.filter(code="I001").update(kind="short", options=[], key=["colour"])
    answers = as_answers(scores, rng).astype(object)
    answers[:, 0] = np.where(scores[:, 0], rng.choice(["Color", "color"], 400), [f"guess {n}" for n in range(400)])
    published(bank, forms := [list(range(15))])
    load(sheet(forms, answers), "--answers")
    assert flagged() == {"I001": "key"}
    details = ItemStatistics.objects.get(code="I001").details
    # What only one candidate wrote is not shown.
    assert (details["likely_answer"], [one["text"] for one in details["options"]]) == ("color", ["color"])


def test_the_pages_show_a_flag_with_its_remedies(load, coordinator):
    exam = Exam()
    item = Item.objects.get(code=code(place := exam.hardest[20]))
    load(sheet(exam.forms, swapped(exam.answers(), place)), "--answers")
    writer = client_in(WRITERS, "writer")
    page = Page(writer, address(item))
    assert "Stronger candidates tend to answer “B”" in page.text
    assert "Observed" in page.text
    weakest, *_, strongest = (int(cell[:-1]) for cell in page.texts("//*[@id='itembank-statistics']//tr[2]/td")[1:6])
    assert strongest > weakest + 50
    assert page.texts("//*[@id='itembank-statistics']/p/a") == ["Correct the key", "Comment to the writer"]
    assert writer.get(address(exam.pool, "statistics")).status_code == 403

    page = Page(coordinator, address(exam.pool, "statistics"))
    assert page.texts("//tbody/tr[1]/th")[-1] == item.code
    assert page.follow("//a[.='Block']").values["item"] == [item.code]
    assert page.follow("//a[.='Drop or rescore']").tree.xpath("//input[@name='item']/@value") == [item.code]
    assert (
        f"their keys are probably wrong: {item.code}" in Page(coordinator, address(exam.pool, "results/release")).text
    )
    command("set_scoring", "pool", "--drop", item.code, "--reason=Miskeyed")
    assert "probably wrong" not in Page(coordinator, address(exam.pool, "results/release")).text


def test_a_writer_can_have_a_large_sitting_analysed(load, monkeypatch):
    monkeypatch.setattr("itembank.admin.pools.results.QUICK_ATTEMPTS", 10)
    exam = Exam(100)
    load(sheet(exam.forms, exam.answers()), "--answers")
    page = Page(writer := client_in(WRITERS, "writer"), address(Item.objects.get(code="I001")))
    assert "have not been analysed yet" in page.text
    link = page.tree.xpath("//a[.='Calculate them now']/@href")[0]
    assert "Item-rest correlation" in Page(writer, link, writer.get(link, follow=True)).text


def test_only_item_32_of_sat12_has_a_wrong_key(test_data, tmp_path):
    command("import_bank", test_data / "sittings/sat12-items.csv", "--bank=sat")
    published(Item.objects.first().bank, [list(range(32))])
    options = ("--pool=pool", "--form=1", "--answers", "--map", "candidate=row", "--omitted", "8")
    command("import_responses", test_data / "sittings/sat12-answers.csv", *options)
    rows = statistics()
    assert flagged() == {"Item.12": "weak", "Item.32": "key"}
    assert [(rows[name]["mean"], rows[name]["item_rest"]) for name in ("Item.1", "Item.32")] == [
        ("0.2833", "0.2998"),
        ("0.1617", "0.0371"),
    ]
    option = ItemStatistics.objects.get(code="Item.32").details["options"][2]
    assert (option["text"], round(option["share"] * 600), option["correlation"]) == ("C", 266, 0.2026)


@pytest.mark.parametrize("order", ["by score", "retakers last"])
def test_a_wrong_slope_is_no_drift_whatever_the_order_of_the_candidates(load, order):
    exam = Exam(6000)
    exam.thetas[-1200:] -= 1.5
    for place in exam.hardest[15:25]:
        exam.items[place] = replace(exam.items[place], a=0.45 * exam.items[place].a)
    exam.scores = scores_on(exam.items, exam.thetas, exam.rng)
    # Candidates 50 apart have the same form.
    totals = np.take_along_axis(exam.scores, exam.forms[np.arange(6000) % 50], 1).sum(axis=1).reshape(-1, 50)
    rows = (np.argsort(-totals, axis=0) * 50 + np.arange(50)).ravel() if order == "by score" else np.arange(6000)
    load(sheet(exam.forms, exam.answers()[rows]), "--answers")
    assert len(statistics()) == 40
    assert not [row.code for row in ItemStatistics.objects.all() if "recent" in row.details]
