"""What a visitor, the owner and the log are told when something is wrong on the server."""

import tempfile
import tomllib
from unittest.mock import Mock

import duckdb
import pytest

from core.base.errors import MonitorError
from core.base.i18n import say
from core.base.settings import ROOT
from core.ingest.updates import journal
from core.store.schema import StoreDamaged
from pages.hosting import server_details
from pages.widgets import frame
from tests.pages.app import open_page, page_at, rerun, words


def as_owner(name):
    app = page_at(name)
    app.session_state["is_owner"] = True
    return rerun(app)


@pytest.fixture
def broken(monkeypatch):
    monkeypatch.setattr(frame, "stored", Mock(side_effect=RuntimeError("a secret")))


def test_an_unexpected_exception_gets_one_sentence(broken, monkeypatch):
    monkeypatch.delenv("MORTALITY_TRACEBACKS")
    for name, language, start in [("overview", "en", "Something went"), ("maps", "es", "Algo ha")]:
        app = open_page(name, lang=language)
        assert words(app) == app.error[0].value
        assert words(app).startswith(start)


def test_it_still_fails_a_page_test(broken):
    with pytest.raises(AssertionError, match="a secret"):
        open_page("overview")


def test_the_configuration_withholds_what_fails_before_our_guard_is_loaded():
    configuration = tomllib.loads((ROOT / ".streamlit/config.toml").read_text("utf-8"))
    assert configuration["client"]["showErrorDetails"] == "none"


def test_only_the_owner_and_the_log_learn_where_and_why_the_store_is_damaged(store_path, caplog):
    store_path.parent.mkdir()
    store_path.write_bytes(b"rubbish")
    for _ in range(2):
        said = words(open_page("documentation"))
        assert "This server's store is damaged" in said
        assert store_path.name not in said and "IO Error" not in said
    (logged,) = (line for line in caplog.messages if "damaged" in line)
    assert store_path.name in logged and "IO Error" in logged
    assert f"The store {store_path} is damaged" in words(as_owner("documentation"))


def test_a_failed_read_names_no_folder_since_a_visitor_may_read_it(sample, monkeypatch):
    fault = duckdb.IOException(f"Could not read {sample.path}\n\nLINE 1: select 1")
    monkeypatch.setattr("core.store.reader.fetch", Mock(side_effect=fault))
    sentence = r"^The store sample.duckdb is damaged .* Cause: Could not read ….sample.duckdb$"
    with pytest.raises(MonitorError, match=sentence):
        sample.query("select 1")


def test_the_saved_outcome_of_an_update_has_no_folders_for_a_visitor(load, store_path, caplog):
    load("region,week,deaths\nES30,2020-W01,10")
    outcome = say("error.store_write", path=store_path, cause=f"{store_path}.new is full")
    journal.record(store_path, journal.Progress("spain").ended("failed", outcome))
    assert (
        "The store …/mortality.duckdb could not be written, and is unchanged."
        " Cause: …/mortality.duckdb.new is full"
    ) in words(open_page("data"))
    assert f"{store_path}.new is full" in caplog.text
    assert outcome.en in words(as_owner("data"))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("No room in {temporary}.", "No room in …."),
        ("Denied: '{temporary}/a/b/c.csv' or {root}/core/x.py", "Denied: '…/c.csv' or …/x.py"),
        ("In {root}/x: no table\n\nLINE 1: select", "In …/x: no table"),
        ("/srv/our data/store.duckdb is full", "…/store.duckdb is full"),
        ("Ceuta/Melilla, 1/2/2020, example.invalid/srv/our data/x\nand /srv/our database", None),
    ],
)
def test_paths_lose_their_folders_and_other_slashes_stay(text, shown, monkeypatch):
    monkeypatch.setattr(server_details, "is_owner", lambda: False)
    monkeypatch.setenv("MORTALITY_STORE", "/srv/our data/store.duckdb")
    text = text.format(temporary=tempfile.gettempdir(), root=ROOT)
    assert server_details.without_paths(text) == (shown or text)


@pytest.mark.parametrize(
    ("page", "where"),
    [
        ("overview", "core.indicators.compute.life_expectancies"),
        ("overview", "core.baselines.comparison.predict"),
        ("alerts", "core.baselines.comparison.predict"),
    ],
)
def test_a_failure_is_an_error_and_never_passes_for_a_gap(sample, use, monkeypatch, page, where):
    use(sample)
    monkeypatch.setattr(where, Mock(side_effect=StoreDamaged("the store", "a bad block")))
    app = open_page(page, "error.store_damaged")
    assert ["store is damaged" in box.value for box in app.error] == [True]
    assert "bad block" not in words(app) + "".join(item.proto.body for item in app.get("html"))
