"""Probes, limits on visitors, and the owner's gate."""

import platform
import re
import time
from dataclasses import replace
from pathlib import Path

import pytest
import streamlit as st
from click.testing import CliRunner
from streamlit import config
from streamlit.runtime.context import StreamlitHeaders

from core.base import access
from core.base.errors import MonitorError
from core.base.i18n import say
from core.base.settings import ROOT
from core.domain.datasets import FEEDS
from core.ingest.updates import freshness, journal, probe
from core.ingest.updates.background import Updater, updater
from core.ingest.updates.datasets import downloadable
from core.ingest.updates.feeds import DEATHS, ESTIMATES
from core.store import open_store
from scripts import live_check
from tests.ingest.conftest import status
from tests.pages.app import control, open_page, rerun, words
from tests.standin import provinces, tables

ECDC = (
    "dateRep,day,month,year,cases,deaths,countriesAndTerritories,geoId,"
    "countryterritoryCode,popData2019\n01/03/2020,1,3,2020,5,1,Spain,ES,ESP,47000000\n"
)


def news(path):
    probe.refresh(path, [DEATHS, ESTIMATES])
    return freshness.news(path, open_store(), "spain")


@pytest.fixture
def listening_on():
    before = config.get_option("server.address")
    yield lambda address: config.set_option("server.address", address)
    config.set_option("server.address", before)


def test_status_compares_each_source_with_the_store_at_most_hourly(updated, command):
    updated.tables["demo_r_mwk2_05"] = tables.deaths(tables.FIRST, tables.LAST.plus(2))
    updated.fail("59238", (404, ""))
    rows = status(command)
    shown = ("available", "stored", "first_provisional", "new")
    assert [rows[DEATHS.table][name] for name in shown] == [
        "2021-W08",
        "2021-W06",
        "2021-W01",
        "true",
    ]
    assert [rows["35179"][name] for name in shown] == ["2021-W10", "2021-W10", "2021-W07", "false"]
    assert rows["56940"]["last_update"].endswith("Z")
    assert "HTTP 404" in rows["59238"]["problem"]
    asked = len(updated.asked)
    assert (status(command), len(updated.asked)) == (rows, asked)
    updated.mend()
    assert status(command, "--refresh")["59238"]["available"] == "2021-04-01"


def test_news_is_a_new_stamp_or_a_later_week(services, downloaded, use, store_path):
    use(downloaded)
    assert news(store_path) == []
    services.stamp = "2021-06-01T23:00:00+0200"
    services.tables["35179"] = tables.deaths(tables.LAST, tables.LAST_ESTIMATE.plus(1))
    assert news(store_path) == [DEATHS, ESTIMATES]


def test_visitors_leave_time_between_updates_and_cannot_override(services, store_path):
    jobs = Updater(store_path)
    done = journal.Progress("spain").ended("done", say("update.nothing_new"))
    journal.record(store_path, replace(done, finished=time.time() - 5 * 60 - 1))
    with pytest.raises(MonitorError, match="can start in 10 minutes"):
        jobs.start("spain", owner=False)
    with pytest.raises(MonitorError, match="Only the owner"):
        jobs.start("spain", owner=False, force=True)
    assert services.asked == []


def test_a_damaged_store_starts_no_download(services, store_path):
    store_path.parent.mkdir()
    store_path.write_bytes(b"rubbish")
    assert "is damaged" in words(open_page("data"))
    assert updater(store_path).progress() is None
    assert store_path.read_bytes() == b"rubbish"


@pytest.mark.parametrize(
    ("address", "private"),
    [(address, True) for address in ("127.0.0.1", "::1", "localhost")]
    + [(address, False) for address in (None, "", "0.0.0.0", "::", "localhost.example")],
)
def test_only_a_server_on_loopback_is_private(address, private, monkeypatch):
    assert access.is_private(address) is private
    monkeypatch.setenv("MORTALITY_PUBLIC", "1")
    assert not access.is_private(address)


def test_a_key_is_made_up_and_printed_once_unless_one_is_configured(capsys, monkeypatch):
    access._generated.cache_clear()
    monkeypatch.setenv("MORTALITY_OWNER_KEY", "configured")
    assert (access.key(), capsys.readouterr().err) == ("configured", "")
    monkeypatch.setenv("MORTALITY_OWNER_KEY", " ")
    assert access.accepts(access.key())
    assert capsys.readouterr().err.count(access.key()) == 1


def test_the_owners_tools_need_the_key_on_a_public_server(load, listening_on, monkeypatch):
    for deaths in (5, 6):
        load(f"region,year,week,deaths\nES30,2020,1,{deaths}")
    monkeypatch.setenv("MORTALITY_OWNER_KEY", "año-secreto")
    listening_on("127.0.0.1")
    assert not open_page("data").get("file_uploader")  # a request with no `Host`
    monkeypatch.setattr(type(st.context), "headers", StreamlitHeaders([("Host", "localhost")]))
    assert not control(open_page("data"), "Roll back").disabled

    listening_on(None)
    app = open_page("data")
    for attempt in ("guess", "año-secreto"):
        assert "Roll back" not in [button.label for button in app.button]
        assert not app.get("file_uploader")
        app.text_input(key="owner_attempt").set_value(attempt)
        control(app, "Unlock").click()
        assert ("not the owner key" in words(rerun(app))) == (attempt == "guess")
    assert "año-secreto" not in words(app)
    control(app, "Roll back").click()
    assert "The previous store is back" in words(rerun(app))
    assert open_store().query("select deaths from deaths").item() == 5


def test_the_data_page_opens_on_a_sentence_the_button_and_the_upload(
    updated, store_path, monkeypatch
):
    monkeypatch.setattr("pages.hosting.owner_gate._needs_key", lambda: False)
    probe.refresh(store_path, freshness.feeds(open_store()))
    app = open_page("data")
    assert re.search(r"run to 14 Mar 2021, .* ago, and the sources have newer", app.header[0].value)
    folded = [
        one
        for one in app.main.children.values()
        if one.type in ("expander", "status", "expandable")
    ]
    assert folded and not any(one.proto.expanded for one in folded)
    assert sum(len(one.dataframe) for one in folded) == len(app.dataframe) > 0
    assert not any(one.get("file_uploader") for one in folded)
    assert app.get("file_uploader") and control(app, "Update now")


def test_the_workflows_publish_what_arrived_and_check_the_sources_weekly():
    update, check = (
        (ROOT / f".github/workflows/{name}.yml").read_text("utf-8")
        for name in ("update", "live-check")
    )
    steps = {step.split("\n")[0]: step for step in update.split("- name: ")}
    assert "continue-on-error" not in steps["Update"]
    assert "if: ${{ !cancelled() && steps.start.outcome == 'success' }}" in steps["Publish"]
    assert "continue-on-error: true" in steps["Update hospital admissions"]
    assert "id: start" in steps["Start from the last snapshot"]
    assert re.search(r'cron: "\d+ \d+ \* \* \d"', check)
    assert "github.event_name == 'schedule' && '--skip-large'" in check


@pytest.mark.thorough  # each of these routes has its own test
def test_the_live_check_reports_each_route(services, store_path, monkeypatch):
    monkeypatch.setenv("MORTALITY_WORLD_URL", f"{services.url}/world.csv?token=secret")
    services.files["/ecdc.csv"] = ECDC
    services.tables |= provinces.small()
    result = CliRunner().invoke(live_check.main, ["--skip-large"], catch_exceptions=False)
    lines = result.output.splitlines()
    verdicts = {" ".join(line.split()[1:3]): line.split()[0] for line in lines[3:-1]}
    assert verdicts.keys() >= {f"probe {feed.table}" for feed in FEEDS}
    assert verdicts.keys() >= {f"update {name}" for name in downloadable()}
    assert {name for name in verdicts if verdicts[name] == "FAILED"} == {
        "probe world_mortality",
        "update world",
    }
    assert {verdicts[f"filters {feed.table}"] for feed in FEEDS if feed.source == "ine"} == {"ok"}
    assert [verdicts[f"CSV {table}"] for table in ("35177", "35179")] == ["ok", "skipped"]
    assert ("CSV 35179 (500 MB)" in lines[2], services.count("35179.csv")) == (True, 0)
    assert ("update momo (720 MB)" in lines[2], services.count("/momo")) == (True, 0)
    assert f"Python {platform.python_version()}" in lines[1]
    assert not re.search("secret|127.0.0.1", result.output)
    assert (result.exit_code, store_path.exists()) == (1, False)


def test_the_live_checks_report_has_no_personal_path_or_address(tmp_path):
    said = f"{tmp_path}/x.duckdb in {Path.home()}/data\nfrom https://me:secret@example.org/?token=1"
    assert live_check.impersonal(said, tmp_path) == (
        "<folder>/x.duckdb in <folder>/data from <address>"
    )
