import datetime as dt
import gzip
import json

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.base.settings import ROOT
from core.base.table_files import table_file
from core.domain.batch import TEMPERATURES, Batch
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.heat import heat_in_episodes
from core.ingest.files import import_files, read_file
from core.ingest.snapshots.export import snapshot_files, zipped
from core.present.heat import heat_in_episode_line
from core.store import open_store
from core.store.merge import merge, save
from core.store.queries import run
from core.store.rollback import roll_back
from core.store.writer import writing
from core.tables.inventory import holdings
from core.tables.temperatures import StoredTemperatures, summary
from tests.pages.app import open_page, words

DEATHS = "region,year,week,deaths\nNorte,2020,1,5"


def july(values, area="ES30", source="open-meteo", forecast=False):
    """A batch from `{day of July 2020: temperature}`."""
    rows = [(area, dt.date(2020, 7, day), v, source, forecast) for day, v in values.items()]
    return Batch("days", temperatures=pl.DataFrame(rows, TEMPERATURES, orient="row"))


@pytest.fixture
def put(store_path):
    return lambda *batches: save(store_path, batches, origin="test", kind="update")


def stored(area="ES30"):
    """By day of the month. A forecast is in a list."""
    query = "select day(date), temperature, forecast from temperatures where area = $area"
    return {
        day: [v] if ahead else v for day, v, ahead in open_store().query(query, area=area).rows()
    }


def revisions():
    query = "select day(date), former, revised, former_source from temperature_revisions"
    return sorted(open_store().query(query).rows())


def said(report):
    return " ".join(note.en for note in report.notes)


def test_revisions_are_kept_and_a_repeat_does_not_use_up_the_rollback(put, store_path):
    put(july({1: 20, 2: 21}))
    assert put(july({2: 22, 3: 23})).counts[0][2:] == (2, 1, 1)
    assert (stored(), revisions()) == ({1: 20, 2: 22, 3: 23}, [(2, 21, 22, "open-meteo")])
    assert not put(july({2: 22})).changed
    roll_back(store_path)
    assert (stored(), revisions()) == ({1: 20, 2: 21}, [])


def test_another_source_replaces_an_areas_series_and_a_dry_run_says_so(put, command, tmp_path):
    put(july({1: 20, 2: 21}), july({3: 22}, forecast=True), july({1: 15}, "ES11"))
    (file := tmp_path / "t.csv").write_text("region,date,temperature\nES30,2020-07-02,23\n")
    told = command("import", "--dry-run", file).output
    assert "whole series of Madrid changes source" in told
    assert "to imported tables. Stored days withdrawn: 2." in told
    assert stored() == {1: 20, 2: 21, 3: [22]}
    import_files(file)
    assert (stored(), stored("ES11")) == ({2: 23}, {1: 15})
    assert revisions() == [(1, 20, None, "open-meteo"), (2, 21, None, "open-meteo")]
    assert "left out" in said(put(july({3: 22}, forecast=True)))
    assert stored() == {2: 23}


def test_of_several_files_the_last_counts_and_the_report_says_so(put):
    report = put(july({1: 20}), july({2: 21}, source="file"), july({2: 22}, source="file"))
    assert stored() == {2: 22}
    assert "some temperatures of Madrid are left out" in said(report)
    assert "different temperatures: 1" in said(report)


def test_forecasts_give_way_to_observed_days_and_to_newer_forecasts(put):
    put(july({1: 20}), july({1: 9, 2: 21, 3: 22, 4: 23, 5: 24}, forecast=True))
    put(july({5: 15}, "ES11", forecast=True), july({2: 21}))
    assert stored() == {1: 20, 2: 21, 3: [22], 4: [23], 5: [24]}
    assert not put(july({1: 9, 2: 9}, forecast=True)).changed
    assert put(july({4: 23, 5: 24}, forecast=True)).changed
    put(july({4: 25}, forecast=True))
    assert (stored(), stored("ES11"), revisions()) == ({1: 20, 2: 21, 4: [25]}, {5: [15]}, [])


def test_an_own_region_is_spelled_as_its_deaths_are(load):
    load(DEATHS, "region,date,temperature\nNORTE,2020-07-01,20")
    load("region,date,temperature\nnorte,2020-07-02,21")
    assert stored("Norte") == {1: 20, 2: 21}


def test_all_of_spains_days_are_replaced_within_the_frugal_writers_memory(store_path):
    dates = pl.date_range(dt.date(2000, 1, 1), dt.date(2024, 12, 31), eager=True).to_frame("date")
    days = pl.DataFrame({"area": [f"area {n}" for n in range(72)]}).join(dates, how="cross")
    for source in ("file", "open-meteo"):
        rows = days.with_columns(temperature=15.0, source=pl.lit(source), forecast=False)
        with writing(store_path, frugal=True) as connection:
            report = merge(connection, [Batch("", temperatures=rows)], origin="", kind="update")
    assert "withdrawn: 657,504" in said(report)


def test_a_snapshot_carries_temperatures_with_their_past_and_credit(put, store_path, tmp_path):
    put(july({1: 20, 2: 21}), july({3: 22}, forecast=True))
    put(july({2: 23}))
    files, before = snapshot_files(open_store()), (stored(), revisions())
    manifest = json.loads(files["manifest.json"])
    entry = manifest["files"][0]
    assert (manifest["version"], entry["last"], entry["last_forecast"]) == (
        3,
        "2020-07-02",
        "2020-07-03",
    )
    assert all("CC BY 4.0" in entry["credit"] for entry in manifest["files"])
    (file := tmp_path / "snapshot.zip").write_bytes(zipped(files))
    store_path.unlink()
    import_files(file)
    assert not import_files(file).changed
    assert (stored(), revisions()) == before
    assert snapshot_files(open_store()) == files


def test_a_snapshot_without_temperatures_stays_readable_by_earlier_releases(load, put):
    load(DEATHS)
    put(july({1: 55}))
    assert json.loads(snapshot_files(open_store(), ["own"])["manifest.json"])["version"] == 2
    with pytest.raises(MonitorError, match=r"temperatures\.parquet"):
        read_file(zipped(snapshot_files(open_store(), ["temperature"])), "too-hot.zip")


def test_status_tells_of_temperatures_without_deaths(put, command):
    put(july({1: 20, 2: 21}, source="file"), july({3: 22}, source="file", forecast=True))
    told = command("status").stderr
    assert "Temperatures (imported tables): 1 Jul 2020 to 2 Jul 2020; areas: 1." in told
    assert "Weather forecast (imported tables): 3 Jul 2020" in told
    assert "no deaths" in told


def test_the_download_imports_again_without_its_forecast(put):
    observed = july({1: 20.125}, "Sevilla", "file")
    put(observed, july({2: 22}, "Sevilla", "file", forecast=True))
    rows = StoredTemperatures(open_store()).rows(Translator("es"))
    for kind in ("csv", "csv-es", "xlsx"):
        assert read_file(table_file(rows, kind, []), "t").temperatures.equals(observed.temperatures)


def test_the_pages_show_temperatures_and_mark_the_forecast(load, put):
    load(DEATHS)
    put(july({1: 20}), july({2: 22}, forecast=True), july({1: 15}, "ES11"))
    put(july({1: 20.5}))
    tables = open_page("tables", table="temperatures", areas="ES30")
    shown = tables.dataframe[0].value[["region_name", "temperature", "status"]]
    assert shown.to_numpy().tolist() == [["Madrid", 22, "forecast"], ["Madrid", 20.5, "observed"]]
    assert "CC BY 4.0" in words(tables)
    frames = [grid.value for grid in open_page("data").dataframe]
    held = next(rows for rows in frames if "cells" in rows).set_index("measure")["cells"]
    assert (held["Daily mean temperature"], held["Weather forecast"]) == (2, 1)
    revised = next(rows for rows in frames if "revision" in rows)
    assert revised[["region_name", "revision"]].to_numpy().tolist() == [["Madrid", 0.5]]


def test_released_temperatures_open_whole_from_a_store_and_a_snapshot(store_path, tmp_path):
    """Both hold the stand-in's 72 areas, from 1 December 1999 and through a forecast."""
    released = ROOT / "tests/store/released"
    store_path.parent.mkdir()
    store_path.write_bytes(gzip.decompress((released / "format-4.duckdb.gz").read_bytes()))
    import_files(released / "snapshot-3.zip", store=tmp_path / "other.duckdb")
    query = "select * exclude (import_id) from temperatures order by all"
    days = open_store().query(query)
    assert days["forecast"].value_counts().sort("forecast")["count"].to_list() == [
        72 * 179,
        72 * 20,
    ]
    assert open_store(tmp_path / "other.duckdb").query(query).equals(days)


def test_an_estimate_of_a_missing_day_is_told_from_a_forecast_everywhere(put):
    put(july({1: 20, 3: 22}), july({2: 21, 4: 23}, forecast=True))
    store, t = open_store(), Translator()
    days = StoredTemperatures(store)
    rows = days.rows(t)
    assert (rows.columns[-1], rows["filled"].to_list()) == ("filled", [False, False, True, False])
    statuses = days.in_words(t, rows)["status"].to_list()
    assert statuses == ["forecast", "observed", "estimated", "observed"]
    assert "estimates of days that the source lacks" in days.caption(t).source
    _, filled, forecast = map(str, summary(store, t))
    assert "missing days (Open-Meteo.com (CC BY 4.0)): between 2 Jul 2020 and 2 Jul" in filled
    assert "4 Jul 2020 to 4 Jul 2020" in forecast
    assert holdings(store, t).select("measure", "first").rows()[1:] == [
        ("Estimates of missing temperatures", "2 Jul 2020"),
        ("Weather forecast", "4 Jul 2020"),
    ]


def test_deaths_from_heat_say_that_they_rest_on_an_estimate(with_weather, use, store_path, command):
    use(with_weather)
    with writing(store_path) as connection:
        run(connection, "update temperatures set forecast = true where date = '2016-07-30'")
    for year, says_so in ((2016, True), (2015, False)):
        asked = ("--region", "Madrid", "--season", "summer", "--years", year)
        result = command("temperature", "deaths", *asked)
        summer = pl.read_csv(result.stdout.encode()).row(0, named=True)
        assert summer["heat"] > 0
        assert summer["provisional"] == says_so
        assert ("temperature of 30 Jul 2016 is missing" in result.stderr) == says_so
        weeks = Week(year, 22), Week(year, 35)
        [found] = heat_in_episodes(open_store(), Selection(), *weeks)
        episode = heat_in_episode_line(Translator(), found)
        assert ("temperature of 30 Jul 2016 is missing" in episode) == says_so
