"""An integrator's first hour, against a real `serve`: the commands are those of the docs."""

import json
import os
import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests.serving import ROOT

pytestmark = [pytest.mark.browser, pytest.mark.process]

PREPARE = """
    from assembly.blueprints.spec import BlueprintSpec
    from assembly.blueprints.stored import save_blueprint
    from tests.callers import FORMS
    from tests.factories import make_bank, make_pool

    bank = make_bank("delivered")
    make_pool(bank, FORMS, name="spring", status="published")
    User.objects.create_user("script", password="secret").groups.add(Group.objects.get(name="Coordinators"))
    result = save_blueprint(name="delivered", bank=bank, spec=BlueprintSpec(length=3, max_overlap=1)).pk
"""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def shape(data):
    """The keys at every level, of the first entry of each list."""
    if isinstance(data, dict):
        return {key: shape(value) for key, value in data.items()}
    return [shape(entry) for entry in data[:1]] if isinstance(data, list) else type(data)


def test_from_a_token_to_an_assigned_form_with_curl(site, page_for, tmp_path):
    variables = {"API": f"{site.url}/api/v1", "LOGIN": "script:secret", "BLUEPRINT": str(site.run(PREPARE))}

    def run(command):
        environment = {"PATH": os.environ["PATH"], **variables}
        done = subprocess.run(["sh", "-c", command], env=environment, cwd=tmp_path, capture_output=True, check=True)
        return json.loads(done.stdout or "null")

    page = page_for("coordinator")
    page.goto("/admin/itembank/deliverytoken/add/")
    page.get_by_label("Name").fill("Test centre north")
    page.get_by_label("spring (published)").check()
    page.get_by_role("button", name="Make the token").click()
    variables["TOKEN"] = page.get_by_label("Token", exact=True).input_value()

    find, assign, roster, fetch, send, score, reserve, download, report, withdrawn = blocks("delivery.md", "sh")
    shown_assignment, shown_stored, shown_scores, shown_receipt = map(json.loads, blocks("delivery.md", "json"))
    variables["POOL"] = str(run(find)["results"][0]["id"])
    assigned = run(assign)
    assert shape(assigned) == shape(shown_assignment)
    assert run(assign) == assigned and run(fetch) == assigned["form"]
    assert run(send) == shown_stored and run(send)["unchanged"] == 1
    assert shape(run(score)) == shape(shown_scores)
    variables["RESERVATION"] = str(run(reserve)["id"])
    run(download)
    assert (tmp_path / "forms.csv").read_text().splitlines()[1] == "2,I004,I006,I005"
    assert run(report) == shown_receipt
    assert run(withdrawn)["results"] == []
    assert [(line["form"], line["is_new"]) for line in run(roster)["records"]] == [(1, False)]

    (start,) = blocks("api.md", "sh")
    # The worker is shared with other tests.
    run(f'curl -sS -u "$LOGIN" -X POST "$API/runs/{run(start)["id"]}/cancel/"')
    assert site.run("result = Run.objects.get(pool_name='autumn').created_by.username") == "script"

    page.get_by_role("link", name="back to the tokens").click()
    page.get_by_role("link", name="Test centre north").click()
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("1 token was revoked.")).to_be_visible()
    assert run(assign)["code"] == "authentication_failed"


def test_the_docs_page_works_with_nothing_from_elsewhere(site, page_for):
    page, addresses = page_for("admin"), []
    page.on("request", lambda request: addresses.append(request.url))
    page.goto("/api/v1/docs/#/pools/retire_pool")
    operation = page.locator("#operations-pools-retire_pool")
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_placeholder("pool").fill("999999")
    operation.get_by_role("button", name="Execute").click()
    # Past the CSRF check, which would have answered first.
    expect(operation.locator(".live-responses-table")).to_contain_text("There is no such pool.")
    assert [address for address in addresses if not address.startswith((site.url, "data:", "blob:"))] == []
