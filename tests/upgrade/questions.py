"""Asks a site something through its public interface. Runs in the site's process, under its release or a later one."""

import hashlib
import io
import json
import re
import zipfile
from html import unescape
from urllib.parse import urljoin, urlsplit

from django.apps import apps
from django.contrib.auth import get_user_model
from django.core.management import call_command, get_commands, load_command_class
from django.test import Client

# The key and the queue of a release's site, under which its queued tasks are signed.
SITE = {"SECRET_KEY": "an invented key, which signs the queued tasks of a release", "QUEUE": "release"}
# There are many of each, and they are alike.
SAMPLED = ("item", "assignment", "forms", "auditentry", "replace", "history")
DJANGOS_FLAGS = {
    "--force-color",
    "--no-color",
    "--pythonpath",
    "--settings",
    "--skip-checks",
    "--traceback",
    "--version",
}


def browser(username="ana"):
    client = Client(SERVER_NAME="localhost")
    client.force_login(get_user_model().objects.get(username=username))
    return client


def fields_on(page, name):
    """The values of a page's inputs that have this name."""
    return re.findall(rf'<input [^>]*name="{name}"[^>]* value="([^"]*)"', page.content.decode())


def answer_to(caller, asked, body=None, *, secret="", release=""):
    """JSON is kept whole, and files as digests of what `release` would have written.

    `caller` is "command", or asks for a path of the API: "token", "user" (the coordinator), or another user's name.
    """
    if caller == "command":
        call_command(*asked.split(), stdout=(output := io.StringIO()))
        return {"sha256": _digest(output.getvalue().encode())}
    bearer = {"Authorization": f"Bearer {secret}"}
    if caller == "token":
        client = Client(SERVER_NAME="localhost", headers=bearer)
    else:
        client = browser() if caller == "user" else browser(caller)
    address = f"/api/v1/{asked}"
    response = client.get(address) if body is None else client.post(address, body, "application/json")
    answer, content = {"status": response.status_code, "type": response["Content-Type"]}, response.getvalue()
    is_json = answer["type"] == "application/json"
    return answer | ({"json": json.loads(content)} if is_json else _file(content, release))


def _file(content, release):
    if zipfile.is_zipfile(io.BytesIO(content)):
        # Builds of zlib compress the same files to different bytes.
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            content = b"".join(name.encode() + as_released(archive.read(name), release) for name in archive.namelist())
    return {"sha256": _digest(content)}


SINCE_0_2_0 = [
    (rb'<(?:itemSessionControl maxAttempts|qti-item-session-control max-attempts)="0"/>', b""),
    (
        rb"<responseIf><isNull>.*?</responseIf><responseElseIf>(.*?)</responseElseIf>",
        rb"<responseIf>\1</responseIf>",
    ),
    (
        rb"<qti-response-if><qti-is-null>.*?</qti-response-if><qti-response-else-if>(.*?)</qti-response-else-if>",
        rb"<qti-response-if>\1</qti-response-if>",
    ),
    (rb'<(?:mapEntry mapKey="\w" mappedValue|qti-map-entry map-key="\w" mapped-value)="-1" [^>]*/>', b""),
]
SINCE_0_1_0 = [
    *SINCE_0_2_0,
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
CORRECTIONS = {"0.1.0": SINCE_0_1_0, "0.2.0": SINCE_0_2_0}


def as_released(document, release):
    """A QTI document, less what has been corrected or added since: all else must be the same, byte for byte."""
    written = document
    for pattern, released in CORRECTIONS.get(release, ()):
        document = re.sub(pattern, released, document)
    # The comment with an item's source holds a digest of all that follows it.
    before, after = (_digest(one.partition(b" -->\n")[2]).encode() for one in (written, document))
    return document.replace(before, after)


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
        permissions = apps.get_model("auth.Permission").objects.filter(content_type__app_label=app)
        permissions = permissions.exclude(codename__contains="historical")
        found[f"permissions of {app}"] = sorted(permissions.values_list("codename", flat=True))
    return found


def open_admin_pages(more, also_sampled=()):
    """The status of each page that links lead to, from the home page and from `more`, which are all opened."""
    sampled = re.compile(rf"(/(?:{'|'.join((*SAMPLED, *also_sampled))})/)\d+")
    client, waiting, seen, statuses = browser(), [*more, "/admin/"], set(), {}
    while waiting:
        address = waiting.pop()
        if (kind := sampled.sub(r"\1", urlsplit(address).path)) in seen and address not in more:
            continue
        seen.add(kind)
        response = client.get(address, follow=True)
        statuses[address], content = response.status_code, response.getvalue()
        if "html" in response["Content-Type"]:
            links = (
                urljoin(address, unescape(link)) for link in re.findall(r'<a [^>]*href="([^"#]+)', content.decode())
            )
            waiting += (link for link in links if link.startswith("/admin/") and link not in more)
    return statuses
