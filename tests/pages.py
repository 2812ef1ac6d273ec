"""Reading a report, as text or in a browser."""

import html
import re
import shutil

import pytest

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def visit(browser):
    """Opens a report, and afterwards checks that it raised no error and asked for nothing."""
    page, problems = browser.new_page(), []
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on(
        "request",
        lambda r: r.is_navigation_request() or r.url.startswith("data:") or problems.append(r.url),
    )

    def opened(work):
        page.goto((work / "report.html").as_uri())
        page.wait_for_selector("#breakdown *")
        return page

    yield opened
    page.close()
    assert problems == []


def section(work, name):
    text = (work / "report.html").read_text().split(f'<section id="{name}">')[1]
    return html.unescape(" ".join(re.sub("<[^>]*>", "", text.split("</section>")[0]).split()))
