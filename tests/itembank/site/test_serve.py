import os
import re
import signal
import socket
import subprocess
import sys
import uuid
from http.client import HTTPConnection
from urllib.parse import urlencode

import psutil
import pytest

from itembank.errors import UserError
from itembank.site.server import claim_port
from tests.processes import service
from tests.serving import MANAGE, PATIENCE_SECONDS, Site, assert_all_end, family_of, fetch, site_environment, wait_until

pytestmark = pytest.mark.process


def occupy_the_worker(site, marker):
    """Returns once a task that never ends is running, in a child process of its own."""
    code = f"import pathlib, signal; pathlib.Path({str(marker)!r}).touch(); signal.pause()"
    command = [sys.executable, "-c", code]
    site.run("from django_q.tasks import async_task; async_task('subprocess.call', command)", command=command)
    wait_until(marker.exists)


@pytest.mark.parametrize(
    ("ending", "status"), [(signal.SIGINT, 0), (signal.SIGTERM, 0), (signal.SIGKILL, -9)], ids=["int", "term", "kill"]
)
def test_serve_leaves_no_process_however_it_ends(tmp_path, ending, status):
    with Site(tmp_path, popen={"start_new_session": True}) as site:
        occupy_the_worker(site, tmp_path / "busy")
        family = family_of(site.process)
        assert len(family) > 5
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if ending == signal.SIGINT else os.kill)(site.process.pid, ending)
        assert site.process.wait(PATIENCE_SECONDS) == status
        assert_all_end(family)
        assert "Traceback" not in site.log
        assert "createsuperuser" in site.log
        claim_port("127.0.0.1", int(site.url.rpartition(":")[2])).close()


def test_a_killed_worker_is_cleared_away_and_replaced_on_redis(tmp_path):
    url = service("ITEMBANK_TEST_REDIS")
    with Site(tmp_path, ITEMBANK_REDIS_URL=url, ITEMBANK_QUEUE=f"itembank-test-{uuid.uuid4().hex}") as site:
        occupy_the_worker(site, tmp_path / "first")
        assert site.run("result = OrmQ.objects.count()") == 0
        worker = min(psutil.Process(site.process.pid).children(), key=lambda child: child.create_time())
        family = [worker, *worker.children(recursive=True)]
        worker.kill()
        assert_all_end(family)
        occupy_the_worker(site, tmp_path / "second")
        assert "The worker has ended; starting another." in site.log


def test_a_busy_port_is_reported_before_anything_is_done(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        command = [*MANAGE, "serve", "--port", str(port)]
        result = subprocess.run(
            command, env=site_environment(tmp_path), capture_output=True, text=True, timeout=PATIENCE_SECONDS
        )
    assert result.returncode == 1
    assert re.fullmatch(rf"CommandError: Port {port} is in use on 127.0.0.1\. .*--port\.\n", result.stderr)


@pytest.mark.parametrize(("host", "port", "remedy"), [("127.0.0.1", 70_000, "--port"), ("a\0b", 0, "--host")])
def test_an_impossible_address_is_refused(host, port, remedy):
    with pytest.raises(UserError, match=remedy):
        claim_port(host, port)


def test_behind_an_https_proxy_a_user_logs_in_and_plain_http_is_turned_away(tmp_path):
    with Site(tmp_path, ITEMBANK_URL="https://exams.example.org") as site:
        site.run("User.objects.create_superuser('ana', password='a long passphrase')")
        login = f"{site.url}/admin/login/"
        proxy = {"Host": "exams.example.org", "X-Forwarded-Proto": "https"}
        assert fetch(login).headers["Location"] == "https://exams.example.org/admin/login/"
        assert fetch(login, proxy | {"Host": "other.example.org"}).status == 400

        page = fetch(login, proxy)
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        token = re.search(r"csrftoken=(\w+)", page.headers["Set-Cookie"])[1]
        form = urlencode({"username": "ana", "password": "a long passphrase", "csrfmiddlewaretoken": token})
        browser = {"Cookie": f"csrftoken={token}", "Origin": "https://exams.example.org"}
        reply = fetch(login, proxy | browser | {"Content-Type": "application/x-www-form-urlencoded"}, form)
        assert (reply.status, reply.headers["Location"]) == (302, "/admin/")
        assert any(re.match("sessionid=.*HttpOnly.*Secure", cookie) for cookie in reply.headers.get_all("Set-Cookie"))

        # Refused on its stated length, before any of it is sent.
        connection = HTTPConnection(site.url.removeprefix("http://"), timeout=PATIENCE_SECONDS)
        connection.request("POST", "/admin/login/", headers=proxy | {"Content-Length": str(2**29)})
        assert connection.getresponse().status == 413
        connection.close()


SPAWN_ONLY = """
import multiprocessing
multiprocessing.get_all_start_methods = lambda: ["spawn"]
multiprocessing.set_start_method("spawn", force=True)
"""


def test_a_worker_that_must_spawn_its_processes_does_a_run_and_ends(tmp_path):
    """As on Windows."""
    (tmp_path / "sitecustomize.py").write_text(SPAWN_ONLY)
    (tmp_path / "items.csv").write_text("id,b\n" + "".join(f"Q{n},{n / 10}\n" for n in range(12)))
    (tmp_path / "blueprint.toml").write_text("length = 3\nmax_overlap = 1\n")
    with Site(tmp_path, PYTHONPATH=str(tmp_path), ITEMBANK_WORKERS="1") as site:
        site.manage("import_bank", tmp_path / "items.csv", "--bank", "b", "--scale", 1)
        options = ("--bank", "b", "--pool", "p", "--forms", 3, "--method", "rbp", "--queue")
        site.manage("assemble", tmp_path / "blueprint.toml", *options)
        wait_until(lambda: site.run("result = Run.objects.get().state") not in ("queued", "running"))
        assert site.run("result = Pool.objects.get().form_count") == 3
        family = family_of(site.process)
        spawned = [process for process in family if "spawn_main" in " ".join(process.cmdline())]
        assert len(spawned) >= 4
        # A pipe that is being read would stall them there.
        assert {os.readlink(f"/proc/{process.pid}/fd/0") for process in spawned} == {os.devnull}
    assert_all_end(family)
    assert "Traceback" not in site.log


def test_serve_compiles_in_the_background_and_takes_the_compiler_with_it(tmp_path):
    with Site(tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")) as site:
        wait_until(lambda: any((tmp_path / "cache").rglob("*.nbc")))
        (compiler,) = (one for one in family_of(site.process) if "assembly.engine.precompile" in one.cmdline())
        assert compiler.nice() > 0
        site.process.kill()
        assert_all_end([compiler])
        assert not list((tmp_path / "cache").rglob("specialists*.done"))
