"""Open-Meteo's limits and failures, and going on after them."""

import datetime as dt
import traceback

import pytest

from core.base.errors import MonitorError
from core.ingest.updates.updating import update
from core.ingest.updates.weather import unfinished
from core.ingest.updates.weather.archive import FIRST_DAY
from core.sources.http import Client
from core.sources.weather.capitals import capitals
from core.sources.weather.service import LAND, OpenMeteo, archive_url, forecast_url
from core.store.rollback import roll_back
from tests.ingest.conftest import notes
from tests.ingest.weather.conftest import (
    DAY,
    IMPORTED,
    LAST_OBSERVED,
    MADRID,
    NOW,
    by_model,
    import_madrid,
    series,
)
from tests.standin.open_meteo import error, failing_in_mid_stream, over_limit


def one_place(service=None):
    [days] = (service or OpenMeteo(Client())).archive(capitals()[:1], LAND, FIRST_DAY).values()
    return days


def test_a_stop_loses_nothing_and_the_whole_download_is_one_rollback(meteo, store_path, command):
    import_madrid(store_path)
    meteo.fail(f"latitude={MADRID}&", over_limit("Hourly"), times=1)
    stopped = command("update", "--dataset", "temperature")
    said = stopped.stderr.splitlines()
    assert "non-commercial use only" in said[0]
    assert "replaces, whole, the imported temperatures of Madrid" in said[2]
    assert "have arrived: 43 of 52" in said[-2]
    assert (stopped.exit_code, "after 1 Jun 2000, 13:01 UTC" in said[-1]) == (1, True)
    assert series("ES30") == [IMPORTED]

    (store_path.parent / "mortality.duckdb.weather/ES611.parquet").write_bytes(b"damaged")
    meteo.weather.clock.sleep(2 * DAY)
    meteo.asked.clear()
    assert "brought 42 of the 52" in notes(update("temperature"))
    assert meteo.count("start_date=1999") == 52 - 42
    last = LAST_OBSERVED + dt.timedelta(2)
    assert (series("ES30"), series("ES")[-1][0]) == (by_model(MADRID, last=last), last)
    assert unfinished.kept(store_path) == {}
    roll_back(store_path)
    assert (series("ES30"), series("ES")) == ([IMPORTED], [])


def test_a_series_imported_over_a_download_is_rebuilt_whole_from_the_provinces(filled, store_path):
    import_madrid(store_path)
    update("temperature")
    assert (series("ES30"), filled.count("start_date=1999")) == (by_model(MADRID), 0)


def test_runs_share_the_limits_and_retries_count(meteo, store_path):
    meteo.weather.clock.sleep(27 * 365 * DAY)
    meteo.weather.value = lambda *asked: 15.0
    meteo.fail("archive", failing_in_mid_stream, times=3)
    waits = []
    for _ in range(6):
        one_place(OpenMeteo(Client(), unfinished.allowance(store_path, lambda: waits.append(1))))
    assert meteo.weather.calls() == pytest.approx(9 * 71.7, abs=1)
    assert (meteo.weather.refusals, len(waits)) == (0, 1)


@pytest.mark.parametrize(
    ("fault", "seconds"),
    [
        (over_limit("Minutely"), 60),
        (error(429, "Too many concurrent requests"), 240 / 63),
        (error(503, "The service is overloaded"), 1),
        (failing_in_mid_stream, 1),
        ((0, ""), 1),
    ],
)
def test_a_passing_fault_is_waited_out(meteo, fault, seconds):
    meteo.fail("archive", fault, times=1)
    assert one_place().height == 179
    assert meteo.weather.clock.now - NOW.timestamp() == pytest.approx(seconds)


@pytest.mark.parametrize(
    ("fault", "cause", "requests"),
    [
        (over_limit("Hourly"), "calls an hour.* after 1 Jun 2000, 13:01 UTC", 1),
        (over_limit("Daily"), "calls a day.* after 2 Jun 2000, 12:01 UTC", 1),
        (over_limit("Minutely"), "answered: “Minutely API request limit", 7),
        (error(400, "Parameter 'start_date' is out of allowed range"), "'start_date' is out", 1),
        (error(400, "'end_date' is out of allowed range from x to 2000-05-20"), "'end_date'", 2),
        (error(503, "The service is overloaded"), "out of service", 4),
        ((404, "Not found"), "HTTP 404", 1),
        (failing_in_mid_stream, "truncated", 4),
    ],
)
def test_a_lasting_fault_is_named(meteo, fault, cause, requests):
    meteo.fail("archive", fault)
    with pytest.raises(MonitorError, match=cause):
        one_place()
    assert len(meteo.asked) == requests


def test_an_archive_that_ends_earlier_is_asked_up_to_its_end(meteo):
    meteo.weather.last_day = dt.date(2000, 5, 20)
    assert one_place()["date"].max() == dt.date(2000, 5, 20)


def test_a_paid_key_is_sent_and_never_shown(meteo, store_path, monkeypatch):
    meteo.weather.key = "right"
    monkeypatch.setenv("MORTALITY_WEATHER_KEY", "right")
    assert one_place().height == 179
    monkeypatch.setenv("MORTALITY_WEATHER_KEY", "s3cret/+")
    with pytest.raises(MonitorError, match="API key … is invalid") as refusal:
        update("temperature")
    written = "".join(file.read_text() for file in store_path.parent.glob("*.json"))
    assert "is invalid" in written
    assert "s3cret" not in written + "".join(traceback.format_exception(refusal.value))


def test_a_plan_without_the_archive_is_named_only_to_those_with_a_key(meteo, monkeypatch):
    meteo.fail("archive", error(403, "Blocked"), times=1)
    with pytest.raises(MonitorError, match="answered: “Blocked”"):
        one_place()
    meteo.weather.key, meteo.weather.plan = "paid", "Standard"
    monkeypatch.setenv("MORTALITY_WEATHER_KEY", "paid")
    with pytest.raises(MonitorError, match=r"HTTP 403.* need its Professional plan"):
        update("temperature")


def test_a_paid_key_has_its_own_hosts(monkeypatch):
    for name in ("MORTALITY_WEATHER_URL", "MORTALITY_FORECAST_URL", "MORTALITY_WEATHER_KEY"):
        monkeypatch.delenv(name, raising=False)
    assert archive_url() == "https://archive-api.open-meteo.com/v1/archive"
    monkeypatch.setenv("MORTALITY_WEATHER_KEY", "paid")
    assert forecast_url() == "https://customer-api.open-meteo.com/v1/forecast"
