"""A page that fails says so in the reader's language, and only the log has the rest."""

import shutil

import duckdb
from playwright.sync_api import expect

from benchmarks.driver import ROOT, settle
from tests.browser.conftest import streamlit_run

FAILED = "Something went wrong, and this page could not be finished."
FALLO = "Algo ha fallado y la página no se ha podido completar."


def test_a_deep_link_to_a_fresh_server_that_is_told_to_show_everything(
    visit, sample, tmp_path, capfd
):
    store = shutil.copyfile(sample.path, tmp_path / "mortality.duckdb")
    with duckdb.connect(store) as connection:
        connection.execute("alter table weekly rename column deaths to secret")
    settings = {"MORTALITY_STORE": str(store), "MORTALITY_TRACEBACKS": ""}
    settings |= {"STREAMLIT_CLIENT_SHOW_ERROR_DETAILS": "full", "STREAMLIT_LOGGER_ENABLE_RICH": "0"}
    with streamlit_run(ROOT / "streamlit_app.py", tmp_path, **settings) as server:
        page = visit("/mortality", at=server, locale="es-ES")
        expect(page.get_by_role("alert")).to_contain_text(FALLO)
    assert not [word for word in (str(ROOT), "Binder", "mortality.py") if word in page.content()]
    log = capfd.readouterr().err
    assert "mortality.py" in log and "Binder Error" in log


def test_a_download_a_fragment_and_a_callback(visit, trial_server):
    page = visit("/?failing", at=trial_server)

    def press(name, answer):
        expect(page.get_by_text(answer)).to_have_count(0)
        page.get_by_role("button", name=name).click()
        expect(page.get_by_text(answer)).to_be_visible()
        assert "secret" not in page.content() and "trial_app.py" not in page.content()

    press("In a download", "Failed to generate file")
    press("Run again", "Something went wrong, and the file could not be made.")
    press("In a fragment", FAILED)
    page.get_by_role("button", name="Run again").click()
    settle(page)
    press("In a callback", FAILED)
