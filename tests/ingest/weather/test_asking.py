"""Open-Meteo is free only for non-commercial use, so nothing asks it unless the owner does."""

import pytest
from click.testing import CliRunner

from core.base.errors import MonitorError
from core.ingest.updates.background import Updater
from core.ingest.updates.updating import update
from scripts import live_check
from tests.ingest.weather.conftest import import_madrid
from tests.pages.app import control, open_page, rerun, words


def test_no_other_update_or_probe_asks_it(updated, store_path, command):
    assert command("update").exit_code == command("status", "--refresh").exit_code == 0
    with pytest.raises(MonitorError, match="Only the owner"):
        Updater(store_path).start("temperature", owner=False)
    assert (bool(updated.asked), updated.count("/weather/")) == (True, 0)


def test_offline_holds(meteo, monkeypatch):
    monkeypatch.setenv("MORTALITY_OFFLINE", "1")
    with pytest.raises(MonitorError, match="MORTALITY_OFFLINE"):
        update("temperature")
    assert meteo.asked == []


def test_the_button_is_the_owners_and_says_what_it_will_do(updated, store_path, monkeypatch):
    import_madrid(store_path)
    started = []
    monkeypatch.setattr(Updater, "start", lambda _, name, **how: started.append(name))
    monkeypatch.setattr(Updater, "look_for_news", lambda *_: None)
    monkeypatch.setenv("MORTALITY_PUBLIC", "1")
    app = open_page("data")
    assert "non-commercial use only" in words(app)
    assert "replaces, whole, the imported temperatures of Madrid" in words(app)
    assert control(app, "Download temperatures").disabled
    assert "Temperatures" not in control(app, "Dataset to download").options
    app.session_state["is_owner"] = True
    control(rerun(app), "Download temperatures").click()
    rerun(app)
    assert started == ["temperature"]


def test_the_live_check_tries_it_only_when_asked(meteo, monkeypatch):
    every = live_check.routes
    monkeypatch.setattr(
        live_check, "routes", lambda folder: [r for r in every(folder) if "temperature" in r.name]
    )
    assert "0 ok, 0 FAILED, 2 skipped" in CliRunner().invoke(live_check.main).output
    assert meteo.asked == []
    said = CliRunner().invoke(live_check.main, ["--weather"]).output
    assert said.index("non-commercial") < said.index("no ERA5-Land at: Cádiz")
    assert "2 ok, 0 FAILED" in said
