import threading

import httpx
import pytest
from playwright.sync_api import expect, sync_playwright
from support import chromium_flags
from web.driving import PATIENCE_SECONDS, Visitor

from epimacro.web.app import create_app
from epimacro.web.server import address_of, listen, server_for


@pytest.fixture(scope="session")
def app():
    return create_app({"preset": "sectors"}, names=["desk.example"], workers=1)


@pytest.fixture(scope="session")
def address(app):
    """A real server. Its socket listens already, so a request that comes early just waits."""
    with listen("127.0.0.1", 0) as listener:
        server = server_for(app)
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        yield address_of(listener)
        server.should_exit = True
        thread.join()


@pytest.fixture
def client(address):
    with httpx.Client(base_url=address, timeout=PATIENCE_SECONDS, trust_env=False) as opened:
        yield opened


# Not for the session: Playwright keeps an event loop running in this thread, which would upset other tests.
@pytest.fixture(scope="module")
def context():
    path, flags = chromium_flags()
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path, args=flags) as launched:
        opened = launched.new_context(permissions=["clipboard-read", "clipboard-write"])
        opened.set_default_timeout(1000 * PATIENCE_SECONDS)
        yield opened


@pytest.fixture
def tab(context):
    return context.new_page()


@pytest.fixture
def visitor(tab, address):
    """Each test loads the page afresh, in the same tab: a new one would compile the chart library again."""
    visiting = Visitor(tab, address)
    yield visiting
    visiting.leave()
    assert visiting.faults == []
