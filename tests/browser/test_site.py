import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.process]


def test_a_visitor_logs_in_through_a_styled_page(site, page_for):
    site.run("User.objects.create_superuser('visitor', password='a long passphrase')")
    page = page_for(None)
    expect(page.locator("#header")).to_have_css("display", "flex")
    page.get_by_label("Username").fill("visitor")
    page.get_by_label("Password", exact=False).first.fill("a long passphrase")
    page.get_by_role("button", name="Log in").click()
    expect(page.locator("#user-tools")).to_contain_text("visitor")


def test_the_browser_refuses_script_written_into_a_page(page_for):
    page = page_for("admin")
    # A page of its own context, since `page_for` fails a test on the very breach that this one wants.
    with page.context.browser.new_context(storage_state=page.context.storage_state()) as context:
        other = context.new_page()
        other.goto(page.url)
        with other.expect_console_message(lambda note: "Content Security Policy" in note.text):
            other.evaluate("document.body.insertAdjacentHTML('beforeend', '<img src=data:, onerror=window.ran=1>')")
        assert other.evaluate("window.ran") is None
