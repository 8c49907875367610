import pytest
from dash.testing.browser import Browser

from tests.browser.page import Page, chromium_options
from tests.serving import serving


@pytest.fixture(scope="session")
def url(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as server:
        yield server.url


@pytest.fixture(scope="session")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


def open_browser(downloads):
    return Browser("chrome", options=[chromium_options()], download_path=str(downloads), percy_run=False)


@pytest.fixture(scope="session")
def browser(downloads):
    with open_browser(downloads) as browser:
        yield browser


@pytest.fixture
def page(browser, url):
    """The opening page, with nothing remembered. It must end with no error in the console."""
    driver = browser.driver
    driver.get("about:blank")
    driver.execute_cdp_cmd("Storage.clearDataForOrigin", {"origin": url.rstrip("/"), "storageTypes": "all"})
    page = Page(driver, url)
    yield page
    assert page.errors() == []
