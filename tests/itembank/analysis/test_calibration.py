import numpy as np
import pytest

from assembly.fairness.standard import Range
from assembly.fairness.uncertainty import score_variances
from itembank import irt
from itembank.analysis.estimation import estimate_item
from itembank.groups import REVIEWERS, WRITERS
from itembank.irt import Parameters
from itembank.models import Item, Pool, ProposedChange
from itembank.review.changes import accept_changes
from tests.assembly.runs.helpers import command
from tests.factories import make_bank
from tests.itembank.admin.pages import Page, address, client_in
from tests.itembank.analysis.conftest import accept_all, as_answers, flagged, published, scores_on, sheet, table

TRUE_ITEMS = [
    Parameters("1PL", b=0.7),
    Parameters("2PL", 1.1, -0.4),
    Parameters("3PL", 1.2, 0.6, 0.2),
    Parameters("4PL", 1.3, 0.0, 0.2, 0.96),
    Parameters("PCM", steps=(0.3, -0.5)),
    Parameters("GPCM", 0.8, steps=(-1, 0.2, 0.9)),
    Parameters("GRM", 1.2, steps=(-1, 0, 1.2)),
]


@pytest.mark.parametrize("item", TRUE_ITEMS, ids=lambda item: item.model)
def test_estimates_recover_the_parameters_with_honest_errors(item):
    rng, grid = np.random.default_rng(0), np.linspace(-4, 4, 41)
    found, true = [], np.array(list(item.values.values()))
    for _ in range(60):
        thetas = rng.normal(size=1000)
        # As from other items that measure with an error of 0.4.
        posteriors = np.exp(-(grid**2) / 2 - (rng.normal(thetas, 0.4)[:, None] - grid) ** 2 / 0.32)
        posteriors /= posteriors.sum(axis=1, keepdims=True)
        scores = scores_on([item], thetas, rng)[:, 0]
        by_score = [posteriors[scores == score] for score in range(item.max_score + 1)]
        found.append(estimate_item(item.model, by_score, grid, 1.7, []))
    values = np.array([list(one.parameters.values.values()) for one in found])
    errors = np.array([list(one.errors.values()) for one in found])
    assert (np.abs(values.mean(axis=0) - true) < 0.6 * errors.mean(axis=0)).all()
    assert (np.abs(values - true) < 1.96 * errors).mean() > 0.9
    # The prior steadies an asymptote, so its estimates vary less than its error says.
    is_free = [name not in "cu" for name in item.values]
    assert (values.std(axis=0) / errors.mean(axis=0))[is_free] == pytest.approx(1, abs=0.3)

    # The errors also say how far the item's curve is off, which is what the fairness figures use.
    points = np.array([-1.0, 0, 1])
    spread = irt.expected_score([one.parameters for one in found], points, scale=1.7).std(axis=1)
    typical = dict(zip(item.values, errors.mean(axis=0), strict=True))
    claimed = np.sqrt(score_variances([item], [typical], points, 1.7, Range(-2, 2))[0])
    assert claimed / spread == pytest.approx(1, abs=0.35)


class Pretest:
    """I031 to I033 are pretest items, in the one form."""

    def __init__(self, candidates=500):
        self.rng, self.bank = np.random.default_rng(0), make_bank(items=33)
        self.items = [item.parameters for item in self.bank.items.order_by("pk")]
        self.pool, self.forms = published(self.bank, [list(range(30))], (30, 31, 32)), [list(range(33))]
        self.answers = as_answers(scores_on(self.items, self.rng.normal(0.6, 0.8, candidates), self.rng), self.rng)


def estimates(*options):
    out, estimates.notes = command("calibrate_items", "pool", *options)
    return {row["id"]: row for row in table(out)}


@pytest.fixture
def pretest(db, load):
    exam = Pretest()
    load(sheet(exam.forms, exam.answers), "--answers")
    return exam


def test_the_file_is_on_the_banks_scale_and_imports_with_its_errors(pretest, tmp_path):
    for row, item in zip(estimates().values(), pretest.items[30:], strict=True):
        assert row["model"] == "2PL"
        assert all(abs(float(row[name]) - getattr(item, name)) < 3 * float(row[f"{name}_se"]) for name in "ab")
    assert not ProposedChange.objects.exists()
    row = estimates()["I031"]
    command("calibrate_items", "pool", "--output", tmp_path / "new.csv")
    command("import_bank", tmp_path / "new.csv", "--bank=bank")
    item = Item.objects.get(code="I031")
    assert (item.b, item.errors) == (float(row["b"]), {"a": float(row["a_se"]), "b": float(row["b_se"])})
    assert set(item.attributes) == {"topic", "time"}


def test_estimates_follow_the_bank_when_its_scale_has_moved(pretest):
    before = float(estimates()["I031"]["b"])
    for item in Item.objects.exclude(model=""):
        Item.objects.filter(pk=item.pk).update(b=item.b + 1)
    assert float(estimates()["I031"]["b"]) == pytest.approx(before + 1, abs=0.01)


def test_items_that_cannot_be_trusted_get_no_estimate_and_a_reason(db, load):
    exam = Pretest()
    exam.answers[:, 30] = [{"A": "B", "B": "A"}.get(one, one) for one in exam.answers[:, 30]]
    exam.answers[150:, 31] = "N"
    exam.answers[:, 0] = [{"A": "B", "B": "A"}.get(one, one) for one in exam.answers[:, 0]]
    load(sheet(exam.forms, exam.answers), "--answers", "--not-presented=N")
    assert list(estimates()) == ["I033"]
    assert "I031 (responses: 500, no estimate): Its key is probably wrong" in estimates.notes
    assert "I032 (responses: 150, no estimate): Too few responses: a 2PL item needs 200." in estimates.notes
    assert (
        "fixed: 29. These were not used, because they do not count or seem to be miskeyed, easier or harder: I001."
        in estimates.notes
    )
    assert list(estimates("--min-responses=100")) == list(estimates("--model=1pl")) == ["I032", "I033"]
    Item.objects.filter(code="I033").update(key=["B"])
    assert not estimates()
    assert "Its key has changed in the bank" in estimates.notes


def test_responses_to_an_earlier_wording_are_not_used(pretest):
    Item.objects.filter(code="I031").update(stem="Another question", version=2)
    assert "I031" in estimates()
    assert "I031 (responses: 500): It has been edited in the bank" in estimates.notes
    accept_all(pretest.pool)
    assert list(estimates()) == ["I032", "I033"]
    assert "I031 (responses: 0, no estimate)" in estimates.notes


def test_estimates_reach_the_bank_only_through_review_and_only_once(pretest, coordinator):
    Page(client_in(WRITERS, "writer"), address(Item.objects.get(code="I033"))).submit(stem="Reworded")
    page = Page(coordinator, url := address(pretest.pool, "calibration"), coordinator.get(url, follow=True))
    done = page.submit()
    assert "Changes sent to review: 2." in done.messages
    assert "another change waits for review: I033" in done.messages
    assert not Item.objects.filter(code__gt="I030").exclude(model="").exists()
    estimates("--propose")
    assert "Changes sent to review: 0." in estimates.notes

    review = Page(client_in(REVIEWERS, "reviewer"), address(Item.objects.get(code="I031")))
    assert "Estimated from 500 responses in the pool “pool”." in review.text
    assert "Standard errors" in review.texts("//*[@id='itembank-change']//tbody//th")
    review.submit(decision="approve")
    accept_changes(items=[Item.objects.get(code="I032")], user=None)
    for code, row in list(estimates().items())[:2]:
        item = Item.objects.get(code=code)
        assert (item.a, item.errors["b"]) == (float(row["a"]), float(row["b_se"]))
    assert not Pool.objects.get().needs_recheck


def test_estimates_are_not_sent_once_a_scored_item_has_changed(pretest, coordinator):
    page = Page(coordinator, url := address(pretest.pool, "calibration"), coordinator.get(url, follow=True))
    Item.objects.filter(code="I001").update(b=2, version=2)
    assert "Nothing was sent" in page.submit().messages
    assert not ProposedChange.objects.exists()


def test_the_licensing_exam_has_not_drifted_and_gives_its_reference(db, test_data):
    folder = test_data / "sittings"
    command("import_bank", folder / "credential-items.csv", "--bank=exam", "--scale=1")
    published(Item.objects.first().bank, [list(range(170))], range(170, 200))
    options = ("--pool=pool", "--form=1", "--answers", "--blank=wrong", "--not-presented=N")
    command("import_responses", folder / "credential-answers.csv", *options)
    assert set(flagged().values()) == {"weak"}
    assert "standard deviation 0.52" in command("item_statistics", "pool")[1]
    found, reference = estimates(), table((folder / "credential-field-test-reference.csv").read_text())
    assert len(found) == len(reference) == 30
    for row in reference:
        assert float(found[row["id"]]["b"]) == pytest.approx(float(row["b"]), abs=0.03)
        assert float(found[row["id"]]["b_se"]) == pytest.approx(float(row["b_se"]), abs=0.005)


@pytest.mark.parametrize("edit", [{"key": ["B"]}, {"stem": "Another question"}])
def test_a_waiting_estimate_conflicts_with_a_later_edit_of_its_question(pretest, edit):
    estimates("--propose")
    Item.objects.filter(code="I031").update(**edit)
    review = Page(client_in(REVIEWERS, "reviewer"), address(item := Item.objects.get(code="I031")))
    assert "conflicts with a later edit" in review.text
    assert review.submit(decision="approve").errors and not Item.objects.get(pk=item.pk).model
    review.submit(decision="approve", resolved="on")
    assert Item.objects.get(pk=item.pk).model


def test_a_returned_estimate_is_said_to_be_returned(pretest, coordinator):
    estimates("--propose")
    ProposedChange.objects.filter(item__code="I031").update(is_returned=True)
    estimates("--propose")
    assert "has returned the same estimates: I031." in estimates.notes
    page = Page(coordinator, url := address(pretest.pool, "calibration"), coordinator.get(url, follow=True))
    assert (page.text.count("were returned"), page.text.count("wait for review")) == (1, 2)
