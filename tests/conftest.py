import os
import shutil

import pytest
from hypothesis import settings

from legible import faults as illegible
from moc import Rao
from support import design

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=12, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def rao():
    """Rao's nozzle of 1958, with a throat radius of 1 m."""
    return design(Rao(exit_mach=3.5))


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    executable = next(filter(None, map(shutil.which, names)), None)
    if not executable:
        assert not os.environ.get("CI"), "CI must have a browser"
        pytest.skip("no Chromium on the PATH")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=executable, args=quiet)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def open_page(chromium):
    """Opens a file in a real browser. A script error or a network request fails the test.

    So does a page that is hard to read, as `legible` judges it.
    """
    faults = []

    def open_file(path, width=1280):
        viewport = {"width": width, "height": 720}
        page = chromium.new_context(offline=True, viewport=viewport).new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda r: r.url.startswith("http") and faults.append(r.url))
        page.goto(path.as_uri())
        page.wait_for_function(
            "[...document.querySelectorAll('.plot')].every(p => p.querySelector('.main-svg'))"
        )
        assert not faults
        assert illegible(page) == []
        return page

    yield open_file
    assert not faults
