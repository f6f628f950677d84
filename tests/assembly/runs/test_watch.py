import threading
from datetime import timedelta

import pytest
from django.utils import timezone
from django_q.models import OrmQ
from django_q.tasks import async_task, fetch

from assembly.blueprints.stored import save_blueprint
from assembly.jobs import execute_job, queue_job
from assembly.models import Job, Run, Worker
from assembly.runs import cancel_run, queue_run, worker_alive
from assembly.workers.claims import Claim, ClaimLost, take
from assembly.workers.watch import busy, look_around
from itembank.errors import UserError
from tests.assembly.runs.helpers import built_pool, executed, new_run, spec
from tests.factories import make_bank

pytestmark = [pytest.mark.django_db, pytest.mark.database]


@pytest.fixture
def tasks_sent_by(django_capture_on_commit_callbacks):
    def capture(deed):
        OrmQ.objects.all().delete()
        with django_capture_on_commit_callbacks(execute=True):
            deed()
        return [(task.task["func"], *task.task["args"]) for task in OrmQ.objects.all()]

    return capture


def long_ago():
    return timezone.now() - timedelta(minutes=5)


def test_a_worker_counts_as_alive_while_it_reports():
    assert not worker_alive()
    look_around()
    assert worker_alive()
    Worker.objects.update(heartbeat_at=long_ago())
    assert not worker_alive()


def test_a_lost_task_is_sent_again_by_an_idle_worker_only(tasks_sent_by):
    run = new_run(make_bank())
    task = [("assembly.tasks.do_run", run.pk)]
    assert tasks_sent_by(look_around) == []
    assert tasks_sent_by(lambda: queue_run(run=run)) == task
    Run.objects.update(heartbeat_at=long_ago())
    with busy():
        assert tasks_sent_by(look_around) == []
    assert tasks_sent_by(look_around) == task


def test_a_run_on_another_machine_is_dead_once_its_heartbeat_is_old(tasks_sent_by):
    run = new_run(make_bank())
    as_another_read_it = Run.objects.get()
    assert take(run) and not take(as_another_read_it)
    Run.objects.update(process="elsewhere 1")
    assert tasks_sent_by(look_around) == []
    Run.objects.update(heartbeat_at=long_ago())
    assert tasks_sent_by(look_around) == [("assembly.tasks.do_run", run.pk)]
    assert take(Run.objects.get())
    with pytest.raises(ClaimLost):
        Claim(run).write(phase="storing")


def test_a_run_that_died_before_it_had_a_pool_does_not_keep_the_name():
    bank = make_bank()
    take(new_run(bank))
    Run.objects.update(heartbeat_at=long_ago())
    assert executed(new_run(bank)).state == "done"


def done(job):
    execute_job(job.pk)
    job.refresh_from_db()
    return job


def test_jobs_on_a_blueprint_hold_their_result_or_their_error():
    bank = make_bank()
    blueprint = save_blueprint(name="b", bank=bank, spec=spec())
    job = queue_job(kind="check_blueprint", blueprint=blueprint, arguments={"digest": "x"})
    assert queue_job(kind="check_blueprint", blueprint=blueprint, arguments={"digest": "x"}) == job
    assert done(job).result["verdict"] == "feasible" and done(job).attempt == 1
    job = done(queue_job(kind="suggest_bounds", blueprint=blueprint, arguments={"thetas": [1], "digest": "x"}))
    assert [bound["theta"] for bound in job.result["information"]] == [1]
    job = queue_job(kind="check_blueprint", blueprint=blueprint)
    blueprint.delete()
    assert (done(job).state, job.error) == ("failed", "The blueprint has been deleted.")


def test_jobs_on_a_pool_hold_their_result_and_a_dead_one_is_done_again():
    pool = built_pool(make_bank())
    assert done(queue_job(kind="recheck_pool", pool=pool)).result["outside"] == 0
    job = queue_job(kind="verify_pool", pool=pool)
    take(job)
    Job.objects.update(heartbeat_at=long_ago())
    look_around()
    assert done(job).result["ok"] and job.result["source"] == "rows"


def test_a_task_that_runs_at_once_starts_no_watch():
    assert fetch(async_task("math.floor", 1.5, sync=True, save=True)).result == 1
    assert "watch" not in [thread.name for thread in threading.enumerate()]


def test_the_database_holds_each_pool_to_one_run_at_a_time():
    bank = make_bank()
    queue_run(run=(first := new_run(bank, "spring")))
    with pytest.raises(UserError, match="has not ended"):
        new_run(bank, "spring")
    assert new_run(bank, "Spring").pk
    cancel_run(run=first)
    assert new_run(bank, "spring").pk
