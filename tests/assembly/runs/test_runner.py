import numpy as np
import pytest
from django.db import OperationalError

from assembly.jobs import execute_job
from assembly.models import Checkpoint, Job, Run
from assembly.pools import verify_pool
from assembly.runs import cancel_run, capacity, create_run, resume_run, runner, searching, stop_run, storing
from assembly.runs.options import RunError
from assembly.runs.reporting import CURVE_POINTS, RunClaim
from itembank.errors import UserError
from itembank.models import Form, Membership, Pool, PoolItem
from itembank.pools.delivery.withdrawal import retire_items
from itembank.signals import pool_ready
from tests.assembly.runs.helpers import built_pool, codes_of, executed, new_run
from tests.factories import make_bank

pytestmark = [pytest.mark.django_db, pytest.mark.database]


@pytest.fixture
def bank(settings):
    settings.ITEMBANK = {"BATCH_MEMBERSHIPS": 80}
    return make_bank()


@pytest.fixture
def while_storing(monkeypatch):
    """Does something once, just before the third batch of ten forms."""

    def arrange(deed):
        store, calls = storing.store_part, []

        def store_part(*arguments):
            calls.append(arguments)
            if len(calls) == 3:
                deed()
            return store(*arguments)

        monkeypatch.setattr(storing, "store_part", store_part)

    return arrange


def fill_disk():
    raise OperationalError("database or disk is full")


def test_a_finished_run_records_its_course_and_announces_the_pool(bank, django_capture_on_commit_callbacks):
    announced = []

    def receiver(pool, **signal):
        announced.append((pool.status, pool.form_count))
        raise RuntimeError("a host's mistake")

    pool_ready.connect(receiver)
    with django_capture_on_commit_callbacks(execute=True):
        run = executed(new_run(bank))
    pool_ready.disconnect(receiver)
    assert announced == [("ready", 40)]
    assert (run.state, run.stop_reason, run.forms_found, run.curve[-1][1]) == ("done", "target reached", 40, 40)
    assert "seed 1" in run.log and run.started_at <= run.finished_at
    assert executed(run).attempt == 1


def test_only_active_calibrated_items_are_frozen(bank):
    bank.items.filter(code="I001").update(status="draft")
    bank.items.filter(code="I002").update(model="", a=None, b=None)
    assert set(built_pool(bank).items.values_list("code", flat=True)) == {f"I{n:03}" for n in range(3, 61)}


def test_forms_are_stored_in_order_of_presentation(bank):
    pool = built_pool(bank, rules=[{"name": "easy first", "kind": "order", "attribute": "b"}])
    difficulty = dict(bank.items.values_list("code", "b"))
    assert all(form == sorted(form, key=difficulty.get) for form in codes_of(pool))


def test_an_impossible_run_keeps_the_diagnosis(bank):
    run = executed(new_run(bank, blueprint={"information": [{"theta": 0, "min": 50}]}))
    assert (run.state, run.pool, run.diagnosis["verdict"], run.can_resume) == ("failed", None, "impossible", False)
    assert "information.0" in run.diagnosis["conflicts"][0]["keys"]


def test_forms_that_fail_verification_are_never_stored(bank, monkeypatch):
    search = searching.search_forms

    def faulty(*arguments, **options):
        result = search(*arguments, **options)
        result.forms[1] = result.forms[0]
        return result

    monkeypatch.setattr(searching, "search_forms", faulty)
    run = executed(new_run(bank))
    assert run.state == "failed" and "Form 2 shares 8 items" in run.error
    assert not Pool.objects.exists()


def test_cancelling_while_storing_leaves_nothing(bank, while_storing):
    run = new_run(bank)
    while_storing(lambda: cancel_run(run=run))
    assert executed(run).state == "cancelled"
    assert not any(model.objects.exists() for model in (Pool, PoolItem, Form, Membership, Checkpoint))
    for request in (cancel_run, stop_run, resume_run):
        with pytest.raises(UserError):
            request(run=run)


def test_a_cancelled_extension_leaves_the_pool_as_it_was(bank, while_storing):
    pool = built_pool(bank)
    before, run = codes_of(pool), create_run(pool=pool, forms=40)
    while_storing(lambda: cancel_run(run=run))
    assert executed(run).state == "cancelled"
    assert codes_of(pool) == before and verify_pool(pool=pool).ok


@pytest.mark.parametrize("request_", [stop_run, cancel_run])
def test_a_waiting_run_ends_at_once_and_frees_its_name(bank, request_):
    run = new_run(bank)
    with pytest.raises(RunError, match="Another run"):
        new_run(bank)
    request_(run=run)
    assert (executed(run).state, run.attempt) == ("cancelled", 0)
    assert executed(new_run(bank)).state == "done"


def test_a_failure_while_storing_resumes_to_the_very_same_pool(bank, while_storing):
    expected = codes_of(built_pool(bank, "expected"))
    while_storing(fill_disk)
    run = executed(new_run(bank))
    assert run.can_resume and "disk is full" in run.error and run.pool.status == "building"
    with pytest.raises(RunError, match="resume the run"):
        new_run(bank)
    resume_run(run=run)
    assert executed(run).state == "done" and codes_of(run.pool) == expected


def test_a_batch_that_is_only_partly_there_is_stored_afresh(bank, while_storing, monkeypatch):
    expected = codes_of(built_pool(bank, "expected"))
    while_storing(lambda: 1 / 0)
    run = executed(new_run(bank))
    assert "ZeroDivisionError" in run.error
    Membership.objects.filter(form__pool=run.pool, form__number__gt=15).delete()
    Form.objects.filter(pool=run.pool, number__gt=15).delete()
    resume_run(run=run)
    assert codes_of(executed(run).pool) == expected


def test_cancelling_a_failed_run_discards_what_it_kept(bank, while_storing):
    while_storing(fill_disk)
    run = executed(new_run(bank))
    cancel_run(run=run)
    execute_job(Job.objects.get().pk)
    assert not any(model.objects.exists() for model in (Pool, Form, Checkpoint))


def test_a_new_extension_clears_what_a_failed_one_left(bank, while_storing):
    pool = built_pool(bank)
    while_storing(lambda: 1 / 0)
    failed = executed(create_run(pool=pool, forms=40))
    assert failed.can_resume and Form.objects.count() == 60
    assert "discarded" in executed(create_run(pool=pool, forms=5)).log
    assert not failed.can_resume and Form.objects.count() == 45 and verify_pool(pool=pool).ok


def test_the_search_outlives_a_checkpoint_that_cannot_be_saved(bank, settings, monkeypatch):
    settings.ITEMBANK = {"CHECKPOINT_SECONDS": 0}
    save, refused = runner.save_checkpoint, []

    def only_the_last(claim, forms, **fields):
        if "stop_reason" not in fields:
            refused.append(len(forms))
            fill_disk()
        save(claim, forms, **fields)

    monkeypatch.setattr(runner, "save_checkpoint", only_the_last)
    assert executed(new_run(bank)).state == "done" and refused


def test_an_item_retired_during_the_run_is_withdrawn_before_the_pool_shows(bank, while_storing):
    def retire_three():
        retire_items(items=[item for item in bank.items.all() if item.code in ("I002", "I005", "I008")])

    while_storing(retire_three)
    pool = built_pool(bank)
    holding = sum(bool({"I002", "I005", "I008"} & set(form)) for form in codes_of(pool))
    assert holding and (pool.withdrawn_count, pool.left_count) == (holding, 40 - holding)


def test_a_run_that_would_not_fit_is_refused_before_it_starts(bank, settings, monkeypatch):
    monkeypatch.setattr(capacity, "free_memory", lambda: 400 * 2**20)
    run = executed(new_run(bank, forms=5_000_000))
    assert "of memory" in run.error and "Ask for at most" in run.error and not Pool.objects.exists()
    settings.ITEMBANK = {"MAX_DATABASE_BYTES": 100 * 2**20}
    with pytest.raises(RunError, match="of space in the database") as refusal:
        new_run(bank, forms=1_000_000)
    assert refusal.value.field == "forms"


def test_a_run_with_only_a_time_limit_stops_at_what_fits(bank, settings):
    settings.ITEMBANK = {"MAX_FORMS": 25}
    run = executed(new_run(bank, forms=None, seconds=60))
    assert run.forms_found == 25 and "the most that" in run.log
    with pytest.raises(RunError, match="A pool may hold 25 forms"):
        create_run(pool=run.pool, forms=1)


def test_the_curve_of_a_long_run_stays_small_and_even():
    claim = RunClaim(Run())
    for step in range(20_000):
        claim.found(step, step * 0.2)
    seconds = np.array(claim.row.curve)[:, 0]
    assert CURVE_POINTS / 3 < len(seconds) <= CURVE_POINTS and claim.row.curve[-1] == [3999.8, 19_999]
    assert seconds[0] < 100 and np.diff(seconds).max() < 100
