"""What holds across the main pages: one style of button, nothing serious for axe-core, and clicks that are not lost."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.process]

PAGES = """
    from assembly.blueprints.stored import save_blueprint
    from itembank.importing.files.opening import File
    from itembank.pools.delivery.publishing import publish_pool
    from itembank.responses.options import Reading
    from itembank.responses.reading import read_for_pool
    from itembank.results.importing import import_responses, marker_for_import
    from itembank.results.policies import set_policy
    from itembank.results.releases import release_results
    from itembank.review.changes import propose_changes, return_changes
    from tests.assembly.admin.helpers import shown_plan, traced
    from tests.assembly.runs.helpers import built_pool, spec
    from tests.assembly.runs.test_field_test import new_items
    from tests.factories import make_bank

    bank, user = make_bank("Look"), User.objects.get_or_create(username="admin", is_staff=True, is_superuser=True)[0]
    stimulus = Stimulus.objects.create(bank=bank, code="S1", title="Tides", text="The tide *rises*.")
    waiting, returned, *_ = bank.items.order_by("pk")
    propose_changes(changes=[(item, {"stem": "What is $x^2$?"}) for item in (waiting, returned)], user=user)
    return_changes(owners=[returned], user=user, reason="It says too little.")
    new_items(bank), new_items(bank, 2, prefix="D", status="draft", author=user)
    blueprint = save_blueprint(name="Look", bank=bank, spec=spec(field_test={"count": 1}))
    large, small = built_pool(bank, "Look", field_test={"count": 1}), built_pool(bank, "Look, small", 3)
    publish_pool(pool=large)
    lines = [f"c{n},{n + 1},{','.join('AB'[n % (k + 2) == 0] for k in range(large.length))}" for n in range(35)]
    header = "candidate,form," + ",".join(f"item_{k + 1}" for k in range(large.length))
    marker, file = marker_for_import(large), File("r.csv", "\\n".join([header, *lines]).encode())
    import_responses(marker=marker, batch=read_for_pool(file, marker, Reading(answers=True)), source="", actor=None)
    set_policy(pool=large, request={"pass_mark": 0}, reason="Standard setting", actor=None)
    release_results(pool=large)
    pool, trace, plan = f"itembank/pool/{large.pk}/", traced(large), shown_plan(bank, "Look")
    answered = large.forms.get(number=1).memberships.get(position=1).item_id
    result = [
        "", "itembank/bank/", f"itembank/bank/{bank.pk}/change/", "itembank/bank/import/",
        f"itembank/item/?bank={bank.pk}", f"itembank/item/add/?bank={bank.pk}", f"itembank/item/{waiting.pk}/change/",
        f"itembank/item/{returned.pk}/change/", f"itembank/item/{waiting.pk}/history/",
        f"itembank/stimulus/{stimulus.pk}/change/", "assembly/blueprint/", "assembly/blueprint/add/",
        f"assembly/blueprint/{blueprint.pk}/change/", f"assembly/blueprint/{blueprint.pk}/rules/add/",
        f"assembly/blueprint/{blueprint.pk}/generate/", f"assembly/run/{large.runs.get().pk}/change/",
        "itembank/pool/", pool + "change/", f"itembank/pool/{small.pk}/change/", pool + "report/", pool + "forms/1/",
        pool + "export/", pool + "pack/", "itembank/deliverytoken/add/", "itembank/assignment/", "itembank/auditentry/",
        pool + "responses/", pool + "scoring/", pool + "results/", pool + "results/subscores/",
        pool + "results/releases/1/", pool + f"results/{large.assignments.earliest('pk').pk}/",
        pool + "statistics/", pool + "calibration/", f"itembank/item/{answered}/change/", pool + "leaks/",
        pool + f"leaks/{trace.pk}/", pool + f"leaks/{trace.pk}/block/", f"assembly/writingplan/{plan.pk}/",
        f"assembly/blueprint/{blueprint.pk}/plan/",
    ]
"""
STYLES = """() => [...document.querySelectorAll(
    "#content :is(.itembank-button, input[type=submit], .button, .object-tools a, .submit-row a)"
)].filter(button => button.offsetParent).map(button => {
    const style = getComputedStyle(button);
    return [style.borderRadius, style.borderWidth, style.textTransform, style.fontFamily, style.backgroundColor].join();
})"""


@pytest.fixture(scope="module")
def addresses(site):
    return [f"/admin/{address}" for address in site.run(PAGES)]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(page_for, addresses, theme):
    if not os.environ.get("ITEMBANK_TEST_AXE"):
        pytest.skip("ITEMBANK_TEST_AXE does not name an installed axe-core")
    axe, found = Path(os.environ["ITEMBANK_TEST_AXE"], "axe.min.js").read_text("utf-8"), []
    staff, visitor = (page_for(role, color_scheme=theme) for role in ("admin", None))
    for page, address in [(visitor, "/admin/login/"), *((staff, address) for address in addresses)]:
        assert page.goto(address).ok
        page.evaluate(axe)
        found += [
            f"{address} {fault['id']}: {[node['target'] for node in fault['nodes'][:4]]}"
            for fault in page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
            if fault["impact"] in ("serious", "critical")
        ]
    assert not found, "\n".join(found)


def test_every_button_is_plain_main_or_dangerous_in_one_style(page_for, addresses):
    page, styles = page_for("admin"), {}
    for address in addresses:
        page.goto(address)
        styles |= dict.fromkeys(page.evaluate(STYLES), address)
    assert len(styles) == 3, styles


def test_the_sidebar_runs_in_working_order(page_for):
    page = page_for("coordinator")
    page.goto("/admin/itembank/pool/")
    expect(page.locator("#nav-sidebar th[scope=row]")).to_have_text(
        ["Banks", "Items", "Stimuli", "Images", "Blueprints", "Pools", "Runs"]
        + ["Delivery tokens", "Assignments", "Audit log entries"]
    )


@pytest.mark.parametrize("moment", ["pressed", "waiting for the next page"])
def test_a_live_page_does_not_reload_over_a_click(site, page_for, moment):
    run = site.run(
        """
        from tests.factories import make_bank
        result = Run.objects.create(bank=make_bank(name, items=1), pool_name=name, spec={}, seed=1, state="running").pk
        Run.objects.filter(pk=result).update(heartbeat_at="2999-01-01T00:00Z", spec={"length": 1, "max_overlap": 0})
        """,
        name=moment,
    )
    page, polls, slow = page_for("coordinator"), [], []
    page.clock.install()
    page.route("**/progress/", lambda route: polls.append(route))
    page.route("**/admin/assembly/run/", lambda route: slow.append(route))
    page.goto(f"/admin/assembly/run/{run}/change/")
    site.run("Run.objects.filter(pk=run).update(state='cancelled')", run=run)
    # The page cannot be asked anything while it waits for another, so it tells the console what it does.
    page.evaluate("""() => {
        navigation.addEventListener("navigate", event => console.log(event.navigationType));
        new MutationObserver(() => console.log("offered")).observe(
            document.querySelector("[data-live-ready]"), {attributes: true});
    }""")
    said = []
    page.on("console", lambda note: said.append(note.text))
    while not polls:
        page.clock.run_for(1000)
    page.locator(".breadcrumbs").get_by_role("link", name="Runs").hover()
    page.mouse.down()
    if moment == "pressed":
        with page.expect_request_finished():
            polls[0].fulfill(status=204)
        page.clock.run_for(5000)
    with page.expect_console_message(lambda note: note.text in ("offered", "reload")):
        page.mouse.up()
        if moment != "pressed":
            polls[0].fulfill(status=204)
    assert said == ["push", "offered"]
    slow[0].continue_()
    expect(page).to_have_url(f"{site.url}/admin/assembly/run/")
