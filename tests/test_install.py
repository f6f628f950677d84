"""The package as a user gets it: installed far from the checkout, in a folder that cannot be written to."""

import os
import re
import shutil
import subprocess
import sys
from urllib.parse import urlencode

import pytest

from tests.serving import PATIENCE_SECONDS, ROOT, Site, fetch, site_environment

pytestmark = [pytest.mark.install, pytest.mark.process]


def run(*command, **options):
    result = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=PATIENCE_SECONDS, **options
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not on the PATH")


def bound_by_permissions():
    """What to put before a command. Root writes anywhere, unless it gives up the capability to."""
    if os.geteuid():
        return []
    return [tool("setpriv"), "--bounding-set=-dac_override,-fowner", "--inh-caps=-dac_override,-fowner"]


@pytest.fixture(params=["wheel", "git"])
def installed(request, tmp_path):
    """The read-only virtual environment. From git, it holds the last commit."""
    uv, venv = tool("uv"), tmp_path / "venv"
    source = f"git+{ROOT.as_uri()}"
    if request.param == "wheel":
        # By way of the source archive, which must therefore be whole too.
        run(uv, "build", "--out-dir", tmp_path / "dist", ROOT)
        (source,) = (tmp_path / "dist").glob("*.whl")
    run(uv, "venv", "--python", sys.executable, venv, cwd=tmp_path)
    # Copies, since the permissions of links would change in uv's cache too. Bytecode is compiled, as pip does.
    run(uv, "pip", "install", "--link-mode=copy", "--compile-bytecode", "--python", venv, source, cwd=tmp_path)
    run("chmod", "-R", "a-w", venv)
    yield venv
    run("chmod", "-R", "u+w", venv)
    shutil.rmtree(venv)


def log_in(site, password):
    login = f"{site.url}/admin/login/"
    token = re.search(r"csrftoken=(\w+)", fetch(login).headers["Set-Cookie"])[1]
    form = urlencode({"username": "demo", "password": password, "csrfmiddlewaretoken": token})
    reply = fetch(login, {"Cookie": f"csrftoken={token}", "Content-Type": "application/x-www-form-urlencoded"}, form)
    return {"Cookie": re.search(r"sessionid=\w+", str(reply.headers))[0]}


def test_demo_and_serve_work_from_a_read_only_install(installed, tmp_path):
    (package,) = installed.glob("lib/*/site-packages/assembly")
    assert [(package.with_name(name) / "py.typed").is_file() for name in ("assembly", "itembank")] == [True, True]
    assert list(package.parent.glob("django_itembank-*.dist-info/licenses/LICENSE"))
    as_user = bound_by_permissions()
    assert subprocess.run([*as_user, "touch", package / "engine" / "written"], capture_output=True).returncode

    itembank = [*as_user, str(installed / "bin" / "itembank")]
    variables = {"XDG_CACHE_HOME": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": "", "PYTHONPATH": ""}
    output = run(*itembank, "demo", cwd=tmp_path, env=site_environment(tmp_path / "home", **variables))
    assert "itembank serve" in output
    assert list((tmp_path / "cache").rglob("*.nbi")), "the compiled kernels were not kept"

    with Site(tmp_path, command=[*itembank, "serve"], popen={"cwd": tmp_path}, **variables) as site:
        session = log_in(site, re.search(r"Password: (\S+)", output)[1])
        paths = ["/admin/", "/api/v1/docs/", "/admin/assembly/blueprint/1/change/", "/admin/assembly/run/1/change/"]
        paths += [f"/admin/itembank/{model}/1/change/" for model in ("bank", "item", "stimulus", "pool")]
        pages = {path: fetch(site.url + path, session) for path in paths}
        assert {path: page.status for path, page in pages.items()} == dict.fromkeys(paths, 200)
        assert "| Item bank</title>" in pages["/admin/"].text

        files = {file for page in pages.values() for file in re.findall(r'"(/static/[^"]+\.\w+)"', page.text)}
        assert {file.split("/")[2] for file in files} >= {"admin", "itembank", "assembly", "drf_spectacular_sidecar"}
        assert {file: fetch(site.url + file).status for file in files} == dict.fromkeys(files, 200)
        assert "Traceback" not in site.log
