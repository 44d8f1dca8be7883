import re
import shutil
import sys

import pytest
from playwright.sync_api import expect

from benchmarks.driver import ROOT, chromium, chromium_path, free_port, listening, serving, settle

expect.set_options(timeout=45_000)
OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1:)")


@pytest.fixture(scope="package")
def browser():
    if not chromium_path():
        pytest.skip("no Chromium on the PATH or in CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server(browser, sample, tmp_path_factory):
    """The app over the `sample` store."""
    path = tmp_path_factory.mktemp("served") / "mortality.duckdb"
    shutil.copyfile(sample.path, path)
    with serving(path) as server:
        yield server


def streamlit_run(script, folder, **environment):
    """Start a script with `streamlit run` in `folder`, from which it takes its configuration."""
    port = free_port()
    flags = ["--server.headless=true", "--server.address=127.0.0.1", f"--server.port={port}"]
    flags += ["--browser.gatherUsageStats=false", "--server.fileWatcherType=none"]
    command = [sys.executable, "-m", "streamlit", "run", str(script), *flags]
    return listening(command, port, folder, environment)


@pytest.fixture(scope="package")
def trial_server(browser, tmp_path_factory):
    """`trial_app.py`, with none of the project's configuration."""
    script, folder = ROOT / "tests/browser/trial_app.py", tmp_path_factory.mktemp("trial")
    with streamlit_run(script, folder, PYTHONPATH=str(ROOT), MORTALITY_TRACEBACKS="") as server:
        yield server


@pytest.fixture
def visit(browser, request):
    """`visit("/maps?week=2020-W14")` opens a tab; `at=` names another server than `server`.

    The test fails if a tab asks an outside host for anything, or shows a traceback.
    """
    pages, outside = [], []

    def block(route):
        outside.append(route.request.url)
        route.abort()

    def opened(path, at=None, **context):
        context = {"viewport": {"width": 1366, "height": 900}, "locale": "en-GB"} | context
        page = browser.new_context(**context).new_page()
        page.set_default_timeout(45_000)
        page.route(OUTSIDE, block)
        pages.append(page)
        page.goto((at or request.getfixturevalue("server")).url + path)
        settle(page)
        return page

    yield opened
    tracebacks = [
        text for page in pages for text in page.get_by_test_id("stException").all_inner_texts()
    ]
    for page in pages:
        page.context.close()
    assert not tracebacks
    assert not outside
