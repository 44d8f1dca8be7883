"""What a download of temperatures stores, and what later ones add."""

import datetime as dt

import pytest

from core.base.errors import MonitorError
from core.ingest.updates.updating import update
from tests.ingest.conftest import ask, notes
from tests.ingest.weather.conftest import (
    CADIZ,
    DAY,
    LAST_FORECAST,
    LAST_OBSERVED,
    LATITUDES,
    MADRID,
    by_model,
    series,
    with_cadiz_at_sea,
)
from tests.standin.open_meteo import OFFSETS, temperature

WEEK_ON = LAST_OBSERVED + dt.timedelta(7)


def lacking(place, missing, models=("era5_land",)):
    def value(latitude, day, model):
        gone = latitude == place and model in models and missing(day)
        return None if gone else with_cadiz_at_sea(latitude, day, model)

    return value


def test_every_area_is_filled_from_december_1999_through_the_forecast(filled):
    spans = "select source, min(date), max(date), count(*) from temperatures group by area, source"
    assert ask(spans) == [("open-meteo", dt.date(1999, 12, 1), LAST_FORECAST, 199)] * 72
    assert series("ES300") == series("ES30") == by_model(MADRID)
    assert series("ES612") == by_model(CADIZ, "era5")
    badajoz, caceres = (temperature(LATITUDES[n], LAST_OBSERVED) for n in ("Badajoz", "Cáceres"))
    assert series("ES43")[-1][1] == round((676 * badajoz + 396 * caceres) / (676 + 396), 2)


def test_the_forecast_is_brought_to_the_level_of_each_places_model(filled):
    ahead = {"first": LAST_OBSERVED + dt.timedelta(1), "last": LAST_FORECAST}
    assert series("ES300", forecast=True) == by_model(MADRID, **ahead)
    assert series("ES612", forecast=True) == by_model(CADIZ, "era5", **ahead)
    assert len(series("ES", forecast=True)) == 20


def test_a_later_update_asks_for_the_new_days_and_keeps_each_places_model(filled):
    assert str(update("temperature").progress.message) == "Nothing new arrived."
    filled.weather.clock.sleep(7 * DAY)
    filled.weather.value = temperature  # ERA5-Land now reaches Cádiz
    update("temperature")
    assert filled.weather.calls(DAY) == 52 + 1 + 52
    assert filled.count("start_date") == filled.count("start_date=2000-05-14")
    assert series("ES300") == by_model(MADRID, last=WEEK_ON)
    assert series("ES612") == by_model(CADIZ, "era5", last=WEEK_ON)
    assert series("ES")[-1][0] == WEEK_ON


def test_a_day_that_no_model_has_for_a_province_is_missing_for_its_wholes_until_it_arrives(filled):
    gap = LAST_OBSERVED + dt.timedelta(25)
    filled.weather.clock.sleep(60 * DAY)
    filled.weather.value = lacking(LATITUDES["Soria"], gap.__eq__, OFFSETS)
    update("temperature")
    without = f"""select distinct area from temperatures
        except select area from temperatures where date = '{gap}' order by area"""
    assert ask(without) == [("ES",), ("ES41",), ("ES417",)]
    filled.weather.value = with_cadiz_at_sea
    update("temperature")
    assert ask(without) == []


def test_a_series_that_its_model_no_longer_continues_is_replaced_whole(filled):
    gap = dt.date(2000, 3, 1)
    no_land = lacking(MADRID, lambda day: True)
    filled.weather.value = lambda *asked: None if asked[:2] == (MADRID, gap) else no_land(*asked)
    assert "fetched again: Madrid." in notes(update("temperature"))
    assert series("ES300") == [row for row in by_model(MADRID, "era5") if row[0] != gap]
    withdrawn = "select area, date from temperature_revisions where revised is null order by area"
    assert ask(withdrawn) == [("ES", gap), ("ES30", gap), ("ES300", gap)]


def test_gaps_in_the_past_make_a_place_fall_back_and_too_many_need_force(meteo):
    place, january = LATITUDES["Almería"], lambda day: day.month == 1
    meteo.weather.value = lacking(place, january, ("era5_land", "era5"))
    with pytest.raises(MonitorError, match="lacks 50% of the days of Almería"):
        update("temperature")
    meteo.weather.value = lacking(place, lambda day: True, ("era5_land", "era5"))
    with pytest.raises(MonitorError, match="no temperatures for Almería"):
        update("temperature", force=True)
    both = lacking(place, january, ("era5_land", "era5"))
    december = lacking(place, lambda day: day.month == 12)
    meteo.weather.value = lambda *asked: december(*asked) and both(*asked)
    said = notes(update("temperature", force=True))
    assert "Almería lacks 50% of its days. Almería: ERA5-Land lacks days" in said
    assert series("ES611") == [row for row in by_model(place, "era5") if not january(row[0])]


def test_the_archive_is_stored_even_if_the_forecast_fails(filled):
    filled.weather.clock.sleep(7 * DAY)
    filled.fail("forecast", (503, ""))
    assert "forecast: not updated" in notes(update("temperature"))
    assert (series("ES")[-1][0], series("ES", forecast=True)[-1][0]) == (WEEK_ON, LAST_FORECAST)
