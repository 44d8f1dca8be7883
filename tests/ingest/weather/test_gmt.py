"""Days are asked for in GMT, and a series that was stored in Madrid's time is fetched again."""

import datetime as dt
import gzip

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.base.settings import ROOT
from core.ingest.files import import_files
from core.ingest.snapshots.export import snapshot_files, zipped
from core.ingest.updates.updating import update
from core.ingest.updates.weather.held import offset_notice
from core.store import open_store
from tests.ingest.conftest import ask, notes
from tests.ingest.weather.conftest import DAY, LAST_OBSERVED, MADRID, by_model, series
from tests.standin.open_meteo import at_offset, over_limit

RELEASED = ROOT / "tests/store/released"
IN_SUMMER_TIME = [(day, at_offset(mean, day, 2)) for day, mean in by_model(MADRID)]
WHOLE_SERIES = "start_date=1999"


def test_a_change_of_the_clocks_moves_nothing(filled):
    filled.weather.clock.sleep(160 * DAY)  # into November
    update("temperature")
    assert series("ES300") == by_model(MADRID, last=LAST_OBSERVED + dt.timedelta(160))
    assert (filled.count(WHOLE_SERIES), ask("from temperature_revisions")) == (0, [])


def test_a_released_store_is_fetched_again_once_however_often_it_stops(meteo, store_path, tmp_path):
    store_path.parent.mkdir()
    store_path.write_bytes(gzip.decompress((RELEASED / "format-4.duckdb.gz").read_bytes()))
    # As the released version left a place that had arrived before a stop.
    (waiting := store_path.parent / "mortality.duckdb.weather").mkdir()
    days = pl.DataFrame(IN_SUMMER_TIME, ["date", "temperature"], orient="row")
    days.write_parquet(waiting / "ES300.parquet")

    meteo.fail(f"latitude={MADRID}&", over_limit("Hourly"), times=1)
    with pytest.raises(MonitorError, match="calls an hour"):
        update("temperature")
    assert series("ES30") == IN_SUMMER_TIME

    meteo.asked.clear()
    meteo.fail("forecast", (503, ""), times=4)
    said = notes(update("temperature"))
    assert "of 52 places are not known to be in GMT" in said
    assert meteo.count(WHOLE_SERIES) == 52 - 43
    assert series("ES300") == series("ES30") == by_model(MADRID)
    assert series("ES30", forecast=True) == []  # the stored forecast was of the other offset too

    (snapshot := tmp_path / "snapshot.zip").write_bytes(zipped(snapshot_files(open_store())))
    store_path.unlink()
    import_files(snapshot)
    meteo.asked.clear()
    assert ("GMT" in notes(update("temperature")), meteo.count(WHOLE_SERIES)) == (False, 0)


def test_a_released_snapshot_replaces_a_series_in_gmt_whole(filled):
    filled.weather.clock.sleep(7 * DAY)
    update("temperature")
    report = import_files(RELEASED / "snapshot-3.zip")
    assert series("ES30") == IN_SUMMER_TIME
    assert "the whole series of" in " ".join(map(str, report.notes))
    assert "52 places" in str(offset_notice(open_store()))


def test_a_table_that_changes_a_series_puts_only_that_in_doubt(filled, load):
    day, mean = by_model(MADRID)[0]
    table = "region,date,temperature,source,forecast,simulated\nES300,{},{},open-meteo,false,false"
    assert offset_notice(load(table.format(day, mean))) is None
    assert "one place" in str(offset_notice(load(table.format(day, mean + 0.2))))
    update("temperature")
    assert (series("ES300"), filled.count(WHOLE_SERIES)) == (by_model(MADRID), 1)
