"""Chromium, logged in to a real `serve`. Every test shares the site, so each names its own banks and pools."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from itembank.groups import COORDINATORS, REVIEWERS, WRITERS
from tests.serving import Site

GROUPS = {"writer": WRITERS, "reviewer": REVIEWERS, "coordinator": COORDINATORS, "admin": None}
# Only a failing test waits so long. The first run on a machine compiles the search.
PATIENCE_MILLISECONDS = 240_000

LOG_IN = """
    from django.test import Client

    user, _ = User.objects.get_or_create(username=username, is_staff=True, is_superuser=group is None)
    if group:
        user.groups.set([Group.objects.get(name=group)])
    client = Client()
    client.force_login(user)
    result = client.cookies["sessionid"].value
"""


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site")) as site:
        yield site


# Not for the session: Django refuses queries on a thread where Playwright's event loop is running.
@pytest.fixture(scope="package")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        pytest.skip("Chromium is not on the PATH")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic"], timeout=PATIENCE_MILLISECONDS
        )


@pytest.fixture
def page_for(browser, site):
    """`page_for("writer")` is a page at the admin's home, logged in with that role's permissions alone.

    The roles are writer, reviewer, coordinator and admin; None is a visitor. Options go to Playwright's `new_context`.
    The test fails on a script error, a breach of the content security policy or a server error.
    """
    contexts, faults = [], []

    def open_page(role, *, username=None, **options):
        context = browser.new_context(base_url=site.url, **{"viewport": {"width": 1280, "height": 900}} | options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MILLISECONDS)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("console", lambda note: "Content Security Policy" in note.text and faults.append(note.text))
        context.on("response", lambda reply: reply.status >= 500 and faults.append(f"{reply.status} {reply.url}"))
        if role:
            session = site.run(LOG_IN, username=username or role, group=GROUPS[role])
            context.add_cookies([{"name": "sessionid", "value": session, "url": site.url}])
        page = context.new_page()
        page.goto("/admin/")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults, f"{faults}\n{site.log[-5000:]}"
