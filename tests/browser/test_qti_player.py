"""An independent player, @citolab/qti-components, shows and scores an exported package."""

import os
import shutil
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect
from qti_convert import upgrade_package

pytestmark = [pytest.mark.browser, pytest.mark.process]

HOST_PAGE = """<!DOCTYPE html><meta charset="utf-8"><script type="module" src="/player.js"></script>
<qti-test navigate="item"><test-navigation>
  <test-container test-url="tests/form-1.xml"></test-container><test-next>Next</test-next>
</test-navigation></qti-test>"""
SCORE = """item => {
    item.processResponse();
    return Number(item.variables.find(variable => variable.identifier === "SCORE").value);
}"""
# For each item of the first form: responses, and what they should score. The open response is left to a marker.
RESPONSES = {
    "single": [("A", 0), ("B", 1)],
    "multiple": [("A", 0), ("ABC", 0), ("AC", 1)],
    "short": [("Porto", 0), ("Lisbon", 1), ("LISBOA", 1)],
    "open": [],
    "partial": [("C", 0), ("A", 1), ("ABC", 1), ("AB", 2)],
    "whole": [("A", 0), ("AB", 3)],
    "7 é/<&": [("B", 0), ("A", 2)],
}


@pytest.fixture(scope="module")
def packages(site, tmp_path_factory):
    """The address of a server with the 3.0 package, and the 2.1 package as an independent reader upgrades it."""
    if not os.environ.get("ITEMBANK_TEST_QTI_PLAYER"):
        pytest.skip("ITEMBANK_TEST_QTI_PLAYER does not name an installed @citolab/qti-components")
    folder = tmp_path_factory.mktemp("qti")
    pool = site.run("from tests.itembank.qti.sample import sample_pool; result = sample_pool().name")
    for version in ("qti21", "qti30"):
        site.manage("export_pool", pool, "--format", version, "--output", folder / f"{version}.zip")
    zipfile.ZipFile(folder / "qti30.zip").extractall(folder / "qti30")
    upgrade_package(folder / "qti21.zip", folder / "qti21")
    for version in ("qti21", "qti30"):
        (folder / version / "index.html").write_text(HOST_PAGE)
    shutil.copy(Path(os.environ["ITEMBANK_TEST_QTI_PLAYER"], "cdn", "index.js"), folder / "player.js")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def respond(item, response):
    if (box := item.locator("qti-text-entry-interaction input")).count():
        box.fill(response)
        box.blur()
    for choice in item.locator("qti-simple-choice").all():
        is_single = choice.evaluate("choice => choice.parentElement.getAttribute('max-choices') === '1'")
        wanted, chosen = (
            choice.get_attribute("identifier") in response,
            choice.evaluate("one => one.matches(':state(--checked)')"),
        )
        if wanted != chosen and (wanted or not is_single):
            choice.click()


@pytest.mark.parametrize("version", ["qti30", "qti21"])
def test_right_and_wrong_answers_are_scored(browser, packages, version):
    with browser.new_context() as context:
        context.route(lambda url: not url.startswith(packages), lambda route: route.abort())
        page = context.new_page()
        page.goto(f"{packages}{version}/")
        item = page.locator("qti-assessment-item")
        for place, (code, responses) in enumerate(RESPONSES.items()):
            if place:
                page.locator("test-next").click()
            expect(item.get_by_text(f"Question {place}:")).to_be_visible()
            expect(item.locator("mfrac")).to_be_visible()
            if code == "single":
                for description in ("a red square", "a blue square"):
                    expect(item.get_by_alt_text(description)).to_have_js_property("naturalWidth", 40)
            if code == "open":
                expect(item.locator("textarea")).to_be_visible()
                expect(item.get_by_text("Full marks")).to_be_hidden()
            for response, score in responses:
                respond(item, response)
                assert item.evaluate(SCORE) == score, (code, response)
