"""Asks a site something through its public interface. Runs in the site's process, under its release or a later one."""

import hashlib
import io
import json
import re
import zipfile
from html import unescape
from urllib.parse import urljoin, urlsplit

from django.contrib.auth import get_user_model
from django.contrib.auth.models import Permission
from django.core.management import call_command, get_commands, load_command_class
from django.test import Client

# There are many of each, and they are alike.
SAMPLED_PAGES = re.compile(r"(/(?:item|assignment|forms)/)\d+")
DJANGOS_FLAGS = {
    "--force-color",
    "--no-color",
    "--pythonpath",
    "--settings",
    "--skip-checks",
    "--traceback",
    "--version",
}


def browser():
    client = Client(SERVER_NAME="localhost")
    client.force_login(get_user_model().objects.get(username="ana"))
    return client


def answer_to(caller, asked, body=None, *, secret=""):
    """`caller` is "token" or "user", with a path of the API, or "command". JSON is kept whole, and files as digests."""
    if caller == "command":
        call_command(*asked.split(), stdout=(output := io.StringIO()))
        return {"sha256": _digest(output.getvalue().encode())}
    bearer = {"Authorization": f"Bearer {secret}"}
    client = browser() if caller == "user" else Client(SERVER_NAME="localhost", headers=bearer)
    address = f"/api/v1/{asked}"
    response = client.get(address) if body is None else client.post(address, body, "application/json")
    answer, content = {"status": response.status_code, "type": response["Content-Type"]}, response.getvalue()
    return answer | ({"json": json.loads(content)} if answer["type"] == "application/json" else _file(content))


def _file(content):
    if zipfile.is_zipfile(io.BytesIO(content)):
        # Builds of zlib compress the same files to different bytes.
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(name.encode() + as_released(archive.read(name)) for name in archive.namelist())
    return {"sha256": _digest(content)}


CORRECTIONS = [
    (rb"<!-- itembank-source [^>]*>\n", b""),
    (rb'(<(?:qti-)?assessment[^>]*?) xmlns:xsi="[^"]*"([^>]*?) xsi:schemaLocation="[^"]*"', rb"\1\2"),
    (rb'qti_2p0/glossaries/item_statistics"', b'qti_v2p0/glossaries/item_statistics.xml"'),
    (
        rb"<responseProcessing><responseCondition><responseIf><or><stringMatch.*</responseProcessing>",
        b'<responseProcessing template="http://www.imsglobal.org/question/qti_v2p1/rptemplates/map_response"/>',
    ),
    (
        rb"<qti-response-processing><qti-response-condition><qti-response-if><qti-or>.*</qti-response-processing>",
        b'<qti-response-processing template="https://purl.imsglobal.org/spec/qti/v3p0/rptemplates/map_response.xml"/>',
    ),
]


def as_released(document):
    """A QTI document, less what has been corrected or added since: all else must be the same, byte for byte."""
    for pattern, released in CORRECTIONS:
        document = re.sub(pattern, released, document)
    return document


def _digest(content):
    return hashlib.sha256(content).hexdigest()


def commands_and_routes():
    """Each command's flags; each route's parameters, by method; and each app's permissions."""
    found = {}
    for name, app in sorted(get_commands().items()):
        if app.startswith(("itembank", "assembly")):
            usage = load_command_class(app, name).create_parser("itembank", name).format_usage()
            found[name] = sorted(set(re.findall(r"--[\w-]+", usage)) - DJANGOS_FLAGS)
    for path, methods in json.loads(browser().get("/api/v1/schema/").content)["paths"].items():
        for method, operation in methods.items():
            found[f"{method.upper()} {path}"] = [parameter["name"] for parameter in operation.get("parameters", ())]
    for app in ("itembank", "assembly"):
        permissions = Permission.objects.filter(content_type__app_label=app).exclude(codename__contains="historical")
        found[f"permissions of {app}"] = sorted(permissions.values_list("codename", flat=True))
    return found


def open_admin_pages(*more):
    """The status of each page that links lead to, from the home page and from `more`."""
    client, waiting, seen, statuses = browser(), [*more, "/admin/"], set(), {}
    while waiting:
        address = waiting.pop()
        if (kind := SAMPLED_PAGES.sub(r"\1", urlsplit(address).path)) in seen:
            continue
        seen.add(kind)
        response = client.get(address, follow=True)
        statuses[address], content = response.status_code, response.getvalue()
        if "html" in response["Content-Type"]:
            links = (
                urljoin(address, unescape(link)) for link in re.findall(r'<a [^>]*href="([^"#]+)', content.decode())
            )
            waiting += (link for link in links if link.startswith("/admin/"))
    return statuses
