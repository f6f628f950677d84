"""Signals, a full disk and dead workers, with real processes on SQLite."""

import os
import signal

import psutil
import pytest

from tests.serving import ENDLESS_SECONDS, wait_until

pytestmark = pytest.mark.process

# No pool of this blueprint holds so many forms.
ENDLESS = ("assemble", "tight", "--pool", "p", "--forms", 1_000_000, "--seconds", ENDLESS_SECONDS)
CHECKPOINTED = "SELECT SUM(count) FROM assembly_checkpoint"
POOL = "SELECT status, form_count FROM itembank_pool"
MEMBERSHIPS = """
    SELECT number, position, item_id FROM itembank_membership JOIN itembank_form ON id = form_id
    WHERE number <= 50 ORDER BY 1, 2
"""


def test_ctrl_c_keeps_the_forms_found_and_a_live_run_cannot_be_resumed(on_sqlite):
    site = on_sqlite
    process = site.start(*ENDLESS)
    site.wait_for("SELECT forms_found FROM assembly_run")
    assert "still running" in site.manage("assemble", "--resume", "p", status=1)
    found = site.value("SELECT forms_found FROM assembly_run")
    process.send_signal(signal.SIGINT)
    assert "fewer than the 1,000,000 asked for: stopped on request" in site.finish(process)
    [(status, forms)] = site.sql(POOL)
    assert status == "ready" and forms >= found


def test_a_killed_search_resumes_from_its_checkpoint_with_the_bank_and_blueprint_as_they_were(on_sqlite):
    site = on_sqlite
    process = site.start(*ENDLESS)
    site.wait_for(CHECKPOINTED)
    site.kill(process)
    kept = site.value(CHECKPOINTED)
    assert site.sql(POOL) == [("building", 0)]
    site.sql("UPDATE itembank_item SET b = 5")
    site.sql("UPDATE assembly_blueprint SET length = 3")
    site.sql(f"UPDATE assembly_run SET max_forms = {kept}")
    assert f"with {kept:,} forms kept" in site.manage("assemble", "--resume", "p")
    assert site.sql(POOL) == [("ready", kept)]
    assert site.sql("SELECT length, needs_recheck FROM itembank_pool") == [(8, True)]
    assert "no violation" in site.manage("verify_pool", "p")


def test_a_kill_while_storing_an_extension_does_not_harm_the_pool(on_sqlite):
    site = on_sqlite
    site.manage("assemble", "roomy", "--pool", "p", "--forms", 50)
    before = site.sql(MEMBERSHIPS)
    prelude = "from tests import mishaps; mishaps.once_stored(70, mishaps.die)"
    site.manage(
        "assemble", "--extend", "p", "--forms", 200, prelude=prelude, status=-signal.SIGKILL, BATCH_MEMBERSHIPS=80
    )
    assert site.value("SELECT COUNT(*) FROM itembank_form") == 80
    assert site.sql("SELECT status, form_count, left_count FROM itembank_pool") == [("ready", 50, 50)]
    assert "Verified 50 forms" in site.manage("verify_pool", "p")
    assert "now holds 250 forms" in site.manage("assemble", "--resume", "p")
    assert site.sql(MEMBERSHIPS) == before
    assert "Verified 250 forms" in site.manage("verify_pool", "p")


def test_a_full_disk_shows_no_partial_pool_and_the_run_resumes_once_there_is_room(on_sqlite):
    site = on_sqlite
    prelude = "from tests import mishaps; mishaps.once_stored(0, mishaps.fill_disk)"
    process = site.start("assemble", "roomy", "--pool", "p", "--forms", 20_000, prelude=prelude, BATCH_MEMBERSHIPS=8000)
    assert "The database failed" in site.finish(process, status=1)
    assert site.sql(POOL) == [("building", 0)]
    assert "cannot be exported" in site.manage("export_pool", "p", "--format", "wide", status=1)
    assert "ready, with 20,000 verified forms" in site.manage("assemble", "--resume", "p")
    assert "no violation" in site.manage("verify_pool", "p")


def test_a_worker_resumes_a_dead_run_a_bounded_number_of_times(on_sqlite):
    site = on_sqlite
    site.cluster(MAX_RESUMES=1)
    site.manage(*ENDLESS, "--queue")
    for attempt in (1, 2):
        site.wait_for(f"SELECT ({CHECKPOINTED}) FROM assembly_run WHERE attempt = {attempt} AND state = 'running'")
        os.kill(int(site.value("SELECT process FROM assembly_run").split()[-1]), signal.SIGKILL)
    site.wait_for("SELECT state = 'failed' FROM assembly_run")
    assert "died" in site.value("SELECT error FROM assembly_run")
    kept = site.value(CHECKPOINTED)

    site.manage("assemble", "--resume", "p", "--queue")
    site.wait_for("SELECT attempt = 3 FROM assembly_run")
    site.sql("UPDATE assembly_run SET request = 'stop'")
    site.wait_for("SELECT state = 'done' FROM assembly_run")
    [(status, forms)] = site.sql(POOL)
    assert status == "ready" and forms >= kept


def test_a_task_delivered_twice_runs_once_and_cancelling_leaves_nothing(on_sqlite):
    site = on_sqlite
    site.cluster(workers=2)
    site.manage(*ENDLESS, "--queue")
    site.wait_for(CHECKPOINTED)
    # What the broker does once `retry` seconds have passed.
    site.sql("UPDATE django_q_ormq SET lock = '2000-01-01 00:00:00'")
    site.wait_for("SELECT COUNT(*) = 0 FROM django_q_ormq")
    assert site.sql("SELECT state, attempt FROM assembly_run") == [("running", 1)]
    site.python("from assembly.runs import cancel_run; cancel_run(run=Run.objects.get())")
    site.wait_for("SELECT state = 'cancelled' FROM assembly_run")
    assert site.sql(POOL) == [] and site.value(CHECKPOINTED) is None


def test_a_process_that_was_taken_for_dead_writes_nothing_when_it_wakes(on_postgres):
    site = on_postgres
    sleeper = site.start(*ENDLESS)
    site.wait_for(CHECKPOINTED)
    sleeper.send_signal(signal.SIGSTOP)
    wait_until(lambda: psutil.Process(sleeper.pid).status() == psutil.STATUS_STOPPED)
    # What a long silence does: the server ends an open transaction, and the heartbeat grows old.
    site.sql(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid() AND state <> 'idle'"
    )
    site.sql("UPDATE assembly_run SET heartbeat_at = '2000-01-01'")
    heir = site.start("assemble", "--resume", "p")
    site.wait_for("SELECT log LIKE '%Resumed%' FROM assembly_run")
    sleeper.send_signal(signal.SIGCONT)
    assert "another process has taken it over" in site.finish(sleeper, status=1)
    heir.send_signal(signal.SIGTERM)
    assert "is ready" in site.finish(heir)
    assert "no violation" in site.manage("verify_pool", "p")
