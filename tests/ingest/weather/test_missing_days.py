"""A day that the archive lacks is estimated, marked, and asked for until it comes."""

import datetime as dt

import pytest

from core.ingest.updates.updating import update
from tests.ingest.conftest import ask, notes
from tests.ingest.weather.conftest import CADIZ, DAY, LAST_OBSERVED, MADRID, by_model, series
from tests.standin.open_meteo import temperature

GAP = LAST_OBSERVED + dt.timedelta(3)  # for which the store has a forecast
AT_GAP = f"select count(*), count(*) filter (forecast) from temperatures where date = '{GAP}'"


def estimate(area="ES300", day=GAP):
    return dict(series(area, forecast=True)).get(day)


def warmer_than_forecast(meteo, models):
    """Let the day turn out 4 degrees warmer in these models than the stored forecast has it."""
    usual = meteo.weather.value

    def value(latitude, day, model):
        mean = usual(latitude, day, model)
        return mean and round(mean + 4 * (day == GAP and model in models), 1)

    meteo.weather.value = value


def test_era5_fills_it_at_the_places_own_level_until_it_comes(filled):
    warmer_than_forecast(filled, ["era5_land", "era5"])
    filled.weather.lacking = {GAP: ["era5_land"]}
    filled.weather.clock.sleep(20 * DAY)
    said = notes(update("temperature"))
    assert (
        "archive lacks 30 May 2000 (Almería, Córdoba, Granada, Huelva, Jaén, Málaga, +45)" in said
    )
    assert estimate() == estimate("ES30") == pytest.approx(temperature(MADRID, GAP) + 4)
    assert (GAP, round(temperature(CADIZ, GAP, "era5") + 4, 1)) in series("ES612")
    assert ask(AT_GAP) == [(72, 71)]  # Cádiz has ERA5's days anyway

    filled.weather.lacking = {}
    filled.weather.clock.sleep(121 * DAY)
    assert "lacks" not in notes(update("temperature"))
    assert ask(AT_GAP) == [(72, 0)]
    assert filled.weather.calls(DAY) == (52 + 1) + 51 + 52  # the new days, the gap, the forecast


def test_the_forecast_fills_what_both_reanalyses_lack_and_then_that_value_is_kept(filled):
    warmer_than_forecast(filled, ["forecast"])
    filled.weather.lacking = {GAP: ["era5_land", "era5"]}
    filled.weather.clock.sleep(40 * DAY)
    assert "archive lacks 30 May 2000 (every place)" in notes(update("temperature"))
    assert estimate() == pytest.approx(temperature(MADRID, GAP) + 4)
    ahead = series("ES", forecast=True)[1:]

    filled.weather.clock.sleep(DAY)
    filled.fail("forecast", (503, ""))
    update("temperature")
    assert estimate() == pytest.approx(temperature(MADRID, GAP) + 4)
    assert ask(AT_GAP) == [(72, 72)]
    assert series("ES", forecast=True)[1:] == ahead[1:]  # the earlier forecast stays too


def test_a_first_download_fills_an_old_gap_and_names_one_that_nothing_fills(meteo):
    old, everywhere = dt.date(2000, 2, 10), dt.date(2000, 2, 20)
    meteo.weather.lacking = {old: ["era5_land"], everywhere: ["era5_land", "era5"]}
    said = notes(update("temperature"))
    assert estimate(day=old) == pytest.approx(temperature(MADRID, old))
    assert series("ES300") == [row for row in by_model(MADRID) if row[0] not in (old, everywhere)]
    assert "neither a temperature nor an estimate for 20 Feb 2000 (every place)" in said


def test_the_forecast_continues_an_archive_that_has_stalled_for_weeks(filled):
    stalled = [LAST_OBSERVED + dt.timedelta(later) for later in range(1, 51)]
    filled.weather.lacking = dict.fromkeys(stalled, ("era5_land", "era5"))
    filled.weather.clock.sleep(30 * DAY)
    update("temperature")
    assert series("ES30", forecast=True) == by_model(MADRID, first=stalled[0], last=stalled[-1])
