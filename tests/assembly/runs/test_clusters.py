"""Several clusters that share PostgreSQL and no disk, and connections that break."""

from contextlib import closing, contextmanager

import pytest
import redis

from tests.processes import service
from tests.serving import ENDLESS_SECONDS

pytestmark = pytest.mark.process

WAITING = "FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'"
SMALL_PARTS = "import assembly.engine.verifier.overlap as overlap; overlap.PAIRS_IN_A_JOB = 500_000"


@contextmanager
def gate(site, table, event):
    """Holds up every such statement until the block ends."""
    with closing(site.connect()) as connection:
        connection.execute(
            f"""
            SELECT pg_advisory_lock(1);
            CREATE FUNCTION wait_for_{table}() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NULL; END';
            CREATE TRIGGER gate AFTER {event} ON {table} EXECUTE FUNCTION wait_for_{table}()
            """
        )
        yield


@pytest.fixture(params=["orm", "redis"])
def site(request, on_postgres):
    if request.param == "redis":
        on_postgres.variables["REDIS_URL"] = url = service("ITEMBANK_TEST_REDIS")
        request.addfinalizer(lambda: redis.from_url(url).delete(f"django_q:{on_postgres.variables['QUEUE']}:q"))
    return on_postgres


def owner_and_helper(site, clusters, table):
    process = site.value(f"SELECT process FROM {table} WHERE state = 'running'")
    return sorted(clusters, key=lambda cluster: process not in site.workers_of(cluster))


def test_two_clusters_share_the_storing_and_survive_the_loss_of_its_owner(site):
    clusters = [site.cluster(BATCH_MEMBERSHIPS=800) for _ in range(2)]
    with gate(site, "itembank_form", "INSERT"):
        site.manage("assemble", "roomy", "--pool", "p", "--forms", 2000, "--queue")
        site.wait_for(f"SELECT COUNT(*) = 2 {WAITING}")
        assert site.value("SELECT COUNT(DISTINCT process) FROM assembly_part WHERE process <> ''") == 2
        site.kill(owner_and_helper(site, clusters, "assembly_run")[0])
    site.wait_for("SELECT state IN ('done', 'failed') FROM assembly_run")
    assert site.sql("SELECT state, error, resumes FROM assembly_run") == [("done", "", 1)]
    assert "Verified 2,000 forms" in site.manage("verify_pool", "p")
    site.wait_for("SELECT COUNT(*) = 0 FROM assembly_sharedstep")


def test_a_run_outlives_a_helper_that_is_killed_while_storing(on_postgres):
    site = on_postgres
    clusters = [site.cluster(BATCH_MEMBERSHIPS=800) for _ in range(2)]
    with gate(site, "itembank_form", "INSERT"):
        site.manage("assemble", "roomy", "--pool", "p", "--forms", 2000, "--queue")
        site.wait_for(f"SELECT COUNT(*) = 2 {WAITING}")
        site.kill(owner_and_helper(site, clusters, "assembly_run")[1])
    site.wait_for("SELECT state IN ('done', 'failed') FROM assembly_run")
    assert site.sql("SELECT state, error, attempt FROM assembly_run") == [("done", "", 1)]
    assert "Verified 2,000 forms" in site.manage("verify_pool", "p")


def test_shared_verifying_finds_a_breach_though_the_helper_is_lost(on_postgres):
    site = on_postgres
    site.manage("assemble", "roomy", "--pool", "p", "--forms", 4000)
    site.sql(
        """
        UPDATE itembank_membership AS copy SET item_id = original.item_id FROM itembank_membership AS original
        WHERE copy.position = original.position AND copy.form_id = (SELECT id FROM itembank_form WHERE number = 3999)
            AND original.form_id = (SELECT id FROM itembank_form WHERE number = 700)
        """
    )
    clusters = [site.cluster(prelude=SMALL_PARTS) for _ in range(2)]
    with gate(site, "assembly_part", "UPDATE OF answer"):
        site.python("from assembly.jobs import queue_job; queue_job(kind='verify_pool', pool=Pool.objects.get())")
        site.wait_for(f"SELECT COUNT(*) = 2 {WAITING}")
        site.kill(owner_and_helper(site, clusters, "assembly_job")[1])
        site.sql(f"SELECT pg_terminate_backend(pid) {WAITING}")
    site.wait_for("SELECT state IN ('done', 'failed') FROM assembly_job")
    [(error, attempt, result)] = site.sql("SELECT error, attempt, result FROM assembly_job")
    assert (error, attempt, result["ok"]) == ("", 1, False)
    overlaps = [breach["message"] for breach in result["breaches"] if breach["kind"] == "overlap"]
    assert overlaps == ["Form 3999 shares 8 items with form 700; the limit is 4."]


def test_different_runs_go_to_different_clusters(site):
    site.cluster()
    site.python(
        "from assembly.runs import create_run, queue_run\n"
        "for name in 'pq':\n"
        "    blueprint = Blueprint.objects.get(name='tight')\n"
        f"    queue_run(run=create_run(blueprint=blueprint, pool_name=name, forms=10**6, seconds={ENDLESS_SECONDS}))"
    )
    site.wait_for("SELECT SUM(forms_found) FROM assembly_run")
    # By now the busy cluster has fetched the second task too, and sits on it.
    site.cluster()
    site.wait_for("SELECT COUNT(DISTINCT process) = 2 FROM assembly_run WHERE state = 'running' AND forms_found > 0")
    site.sql("UPDATE assembly_run SET request = 'stop'")
    site.wait_for("SELECT COUNT(*) = 2 FROM itembank_pool WHERE status = 'ready'")


def test_storing_goes_on_after_every_connection_is_cut(on_postgres):
    site = on_postgres
    with gate(site, "itembank_membership", "INSERT"):
        process = site.start("assemble", "roomy", "--pool", "p", "--forms", 1000, BATCH_MEMBERSHIPS=800, THREADS=2)
        site.wait_for(f"SELECT COUNT(*) = 2 {WAITING}")
        assert site.value(f"SELECT query {WAITING}").startswith("COPY itembank_membership")
        assert site.sql("SELECT status, form_count FROM itembank_pool") == [("building", 0)]
        site.sql(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid() AND query NOT LIKE '%TRIGGER%'"
        )
    output = site.finish(process)
    assert "connection was lost" in output and "ready, with 1,000 verified forms" in output
    assert site.value("SELECT reltuples FROM pg_class WHERE relname = 'itembank_membership'") == 8000
    assert "no violation" in site.manage("verify_pool", "p")


def test_a_database_that_runs_out_of_space_gets_its_room_back_and_the_run_keeps_its_forms(on_postgres):
    site = on_postgres
    site.sql(
        """
        CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql
            AS $$BEGIN RAISE disk_full USING MESSAGE = 'No space left on device'; END$$;
        CREATE TRIGGER full_disk BEFORE INSERT ON itembank_form FOR EACH ROW WHEN (NEW.number = 550)
            EXECUTE FUNCTION full_disk()
        """
    )
    output = site.manage("assemble", "roomy", "--pool", "p", "--forms", 1000, status=1, BATCH_MEMBERSHIPS=800)
    assert "No space left on device" in output and "--resume" in output
    assert site.value("SELECT COUNT(*) FROM itembank_form") == 0
    site.sql("DROP TRIGGER full_disk ON itembank_form")
    assert "ready, with 1,000 verified forms" in site.manage("assemble", "--resume", "p")
