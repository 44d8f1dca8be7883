"""Open-Meteo's replies, its limits, and the arithmetic on its series."""

import datetime as dt
import json

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.domain.regions import communities, listed_regions
from core.sources.weather.allowance import Allowance, calls_for
from core.sources.weather.capitals import areas, capitals, weighted_mean, wholes
from core.sources.weather.forecast import shifted_forecast
from core.sources.weather.gaps import estimates_of_gaps
from core.sources.weather.replies import last_day_allowed, read_days, reason_in
from tests.standin.open_meteo import Clock


def days(*values, first=1):
    dates = [dt.date(2025, 1, first + number) for number in range(len(values))]
    return pl.DataFrame({"date": dates, "temperature": map(float, values)})


def reply(*values, unit="°C", time=("2025-01-01", "2025-01-02")):
    return {
        "daily_units": {"temperature_2m_mean": unit},
        "daily": {"time": time, "temperature_2m_mean": list(values)},
    }


@pytest.fixture
def recorded(shared):
    return lambda name: (shared / f"data/formats/open-meteo/{name}.json").read_bytes()


def test_a_recorded_place_is_one_object(recorded):
    [found] = read_days(json.loads(recorded("archive_one_location.quoted")), 1)
    assert found.equals(days(0, 2.3, 3, first=15))


def test_recorded_places_are_a_list_in_the_order_asked(recorded):
    body = recorded("two_locations.quoted")
    with pytest.raises(MonitorError, match="does not hold daily mean"):
        read_days(json.loads(body), 2)
    as_means = json.loads(body.replace(b"2m_max", b"2m_mean"))
    assert [found["temperature"].item() for found in read_days(as_means, 2)] == [5.3, 3.5]


def test_recorded_errors_give_their_reasons(recorded):
    assert reason_in(recorded("500.quoted")) == "Something went wrong."
    assert reason_in(recorded("429_minutely.rebuilt")).startswith("Minutely")
    too_early = reason_in(recorded("400_range.rebuilt"))
    assert last_day_allowed(too_early) is None
    assert last_day_allowed(too_early.replace("start_", "end_")) == dt.date(2025, 11, 24)


def test_a_null_is_a_missing_day_and_a_zero_is_not():
    assert read_days(reply(None, 0), 1)[0].equals(days(0, first=2))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (reply(50, 51, unit="°F"), "not in degrees Celsius"),
        (reply(5, 280.2), "impossible 280.2 °C for 2 Jan 2025"),
        ([reply(1, 2)] * 2, r"number of places \(2\)"),
        (reply(1), "does not hold"),
        (reply("warm", 2), "does not hold"),
        (reply(1, 2, time=["2025-01-01"] * 2), "does not hold"),
        (None, "does not hold"),
    ],
)
def test_a_faulty_reply_is_refused(content, cause):
    with pytest.raises(MonitorError, match=cause):
        read_days(content, 1)


def test_the_capitals_cover_every_area_and_all_the_people():
    assert sorted(areas()) == sorted([*listed_regions("provinces"), *communities(), "ES"])
    people = {area: sum(one.weight for one in parts) for area, parts in wholes().items()}
    # INE's municipal register of 1 January 2018, in thousands.
    published = {"ES": 46_723, "ES61": 8384, "ES51": 7600, "ES41": 2409, "ES21": 2199}
    assert {area: people[area] for area in published} == pytest.approx(published, abs=3)


def test_a_whole_is_weighted_and_has_only_the_days_of_all_its_parts():
    small, large = (one._replace(weight=n) for one, n in zip(capitals(), (1, 3), strict=False))
    parts = {
        small: days(10, 10, 10).with_columns(forecast=False),
        large: days(20, 30, first=2).with_columns(forecast=pl.Series([False, True])),
    }
    assert weighted_mean(parts).rows() == [
        (dt.date(2025, 1, 2), (10 + 3 * 20) / 4, False),
        (dt.date(2025, 1, 3), (10 + 3 * 30) / 4, True),
    ]


def test_a_forecast_is_shifted_by_its_mean_difference_on_shared_days():
    archive, shift = days(40, 10, 10, 10), (1 + 2 + 6) / 3
    assert shifted_forecast(archive, days(9, 8, 4, 20, first=2)).equals(days(20 + shift, first=5))
    assert shifted_forecast(archive, days(8, 4, 20, first=3)).is_empty()


def test_a_gap_is_estimated_by_the_difference_on_the_seven_shared_days_to_each_side():
    archive = pl.concat([days(40, *[10] * 7), days(13, first=10)])
    other = days(*[8] * 8, 20, 8, 8)
    assert estimates_of_gaps(archive, other).equals(days(22.38, first=9))  # 20 + (7 * 2 + 5) / 8
    assert estimates_of_gaps(archive, days(8, 20, 8, first=8)).is_empty()


def test_calls_are_counted_as_the_service_does():
    assert (calls_for(52, 30), calls_for(1, 140)) == (52, 1)
    assert calls_for(1, 365) == pytest.approx(2.6, abs=0.01)


def test_the_minutes_limit_is_waited_for_and_the_longer_ones_stop(monkeypatch):
    clock = Clock(dt.datetime(2025, 1, 1, tzinfo=dt.UTC))
    monkeypatch.setattr("core.sources.weather.allowance.time", clock)
    allowance, start = Allowance(), clock.now
    for _ in range(10):
        allowance.spend(500)
    assert clock.now - start == 9 * 61
    with pytest.raises(MonitorError, match=r"5,000 calls an hour.* after 1 Jan 2025, 01:02 UTC"):
        allowance.spend(1)
    clock.sleep(3600)
    for _ in range(10):
        allowance.spend(500)
    with pytest.raises(MonitorError, match=r"10,000 calls a day.* after 2 Jan 2025, 00:02 UTC"):
        allowance.spend(1)
