"""REST framework reads its defaults on import, so the host with other ones is a process of its own."""

import json
import os
import re
import subprocess
import sys

import pytest

from tests.callers import Api
from tests.serving import ROOT

pytestmark = pytest.mark.process

HOST = """
import json, django
django.setup()
from django.core.management import call_command
from drf_spectacular.generators import SchemaGenerator
from tests.callers import make_exam, with_token
from tests.itembank.api.test_host import answers

call_command("migrate", verbosity=0)
pool = make_exam().pool
ours = answers(with_token(pool), f"pools/{pool.pk}")
print(json.dumps([ours, SchemaGenerator().get_schema(public=True)]))
"""


def answers(token, at):
    """Without the keys and times, which differ from one database to the next."""
    responses = [
        Api().get("pools/"),
        token.get("banks/"),
        token.get(f"{at}/"),
        token.get(f"{at}/forms/"),
        token.post(f"{at}/assignments/", {"candidate": "ada"}),
        token.post(f"{at}/assignments/", []),
    ]
    bodies = [re.sub(r"[0-9]+", "0", response.text) for response in responses]
    return [[response.status_code for response in responses], bodies, token.get("schema/").json()]


def test_the_api_neither_follows_nor_changes_a_hosts_defaults(token, at):
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "tests.itembank.api.host_settings"}
    host = subprocess.run([sys.executable, "-c", HOST], cwd=ROOT, env=environment, capture_output=True, text=True)
    assert host.returncode == 0, host.stderr
    in_host, hosts_own_schema = json.loads(host.stdout)
    assert in_host[0] == [401, 403, 200, 200, 201, 400]
    assert in_host == answers(token, at)
    assert (hosts_own_schema["openapi"], hosts_own_schema["paths"]) == ("3.1.0", {})
