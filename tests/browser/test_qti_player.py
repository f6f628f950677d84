"""Two independent players, @citolab/qti-components and qti3-item-player, show and score an exported package."""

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

from tests.itembank.exchange.sample import ITEMS, SCORES

pytestmark = [pytest.mark.browser, pytest.mark.process]

HOST_PAGE = """<!DOCTYPE html><meta charset="utf-8"><script type="module" src="/player.js"></script>
<qti-test navigate="item"><test-navigation>
  <test-container test-url="tests/form-1.xml"></test-container><test-next>Next</test-next>
</test-navigation></qti-test>"""
SCORE = """item => {
    item.processResponse();
    return Number(item.variables.find(variable => variable.identifier === "SCORE").value);
}"""
ITEM_PAGE = """<!DOCTYPE html><meta charset="utf-8"><link rel="stylesheet" href="/qti3Player.css">
<div id="app"></div><script src="/vue.js"></script><script src="/qti3Player.umd.js"></script>
<script>
const on = {
  notifyQti3PlayerReady: (ready) => (window.player = ready),
  notifyQti3ItemReady: () => (window.isReady = true),
  notifyQti3EndAttemptCompleted: ({ state }) => window.ended(state.outcomeVariables),
};
new Vue({ render: (h) => h(qti3Player, { on }) }).$mount("#app");
</script>"""
LOAD = """async path => {
    window.isReady = false;
    // It shows an item anew only if the text differs from the last one.
    window.loads = (window.loads ?? 0) + 1;
    const xml = (await (await fetch(path)).text()) + " ".repeat(window.loads);
    player.loadItemFromXml(xml, {guid: String(window.loads), status: "interacting"});
}"""
END = """() => new Promise(resolve => {
    window.ended = outcomes => resolve(Number(outcomes.find(one => one.identifier === "SCORE").value));
    player.endAttempt("end");
})"""


@pytest.fixture(scope="module")
def packages(site, tmp_path_factory):
    """The folder and address of a server with the 3.0 package, and the 2.1 one as another reader upgrades it."""
    folder = tmp_path_factory.mktemp("qti")
    pool = site.run("from tests.itembank.exchange.sample import every_kind; result = every_kind().name")
    for version in ("qti21", "qti30"):
        site.manage("export_pool", pool, "--format", version, "--output", folder / f"{version}.zip")
    zipfile.ZipFile(folder / "qti30.zip").extractall(folder / "qti30")
    upgrade_package(folder / "qti21.zip", folder / "qti21")
    for version in ("qti21", "qti30"):
        (folder / version / "index.html").write_text(HOST_PAGE)
    (folder / "qti30" / "items" / "index.html").write_text(ITEM_PAGE)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever).start()
        yield folder, f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def installed(variable, name):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} does not name an installed {name}")
    return Path(os.environ[variable])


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
    folder, address = packages
    player = installed("ITEMBANK_TEST_QTI_PLAYER", "@citolab/qti-components")
    shutil.copy(player / "cdn" / "index.js", folder / "player.js")
    with browser.new_context() as context:
        context.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page = context.new_page()
        page.goto(f"{address}{version}/")
        item = page.locator("qti-assessment-item")
        for place, code in enumerate(ITEMS):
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
            # The blank comes first, since a single choice cannot be taken back.
            for response, score in sorted(SCORES.get(code, {}).items()):
                respond(item, response)
                assert item.evaluate(SCORE) == score, (code, response)


def test_each_answer_scores_in_a_second_player_as_it_does_here(browser, packages):
    folder, address = packages
    player = installed("ITEMBANK_TEST_QTI3_PLAYER", "qti3-item-player")
    for file in (player / "dist/qti3Player.umd.js", player / "dist/qti3Player.css", player.parent / "vue/dist/vue.js"):
        shutil.copy(file, folder)
    files = sorted((folder / "qti30" / "items").glob("*.xml"), key=lambda path: int(path.stem))
    with browser.new_context() as context:
        # Its bundle names an outside address.
        context.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page, errors = context.new_page(), []
        page.on("pageerror", errors.append)
        page.goto(f"{address}qti30/items/")
        page.wait_for_function("!!window.player")
        found = {}
        for code, file in zip(ITEMS, files, strict=True):
            for response in SCORES.get(code, ()):
                page.evaluate(LOAD, file.name)
                page.wait_for_function("window.isReady")
                if "options" not in ITEMS[code]:
                    page.locator("input:visible").press_sequentially(response)
                for letter in response if "options" in ITEMS[code] else ():
                    page.locator(f"[data-identifier={letter}]").click()
                found.setdefault(code, {})[response] = page.evaluate(END)
        assert found == SCORES and not errors
