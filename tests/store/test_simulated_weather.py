import datetime as dt

import numpy as np
import polars as pl
import pytest

from core.domain.weeks import Week
from core.store.simulated_provinces import by_province
from core.store.simulated_weather import true_log_risk, true_optimum
from core.store.simulation import SEED, simulate


@pytest.fixture(scope="module")
def decade():
    return simulate(Week(2019, 52))


def wide(batch):
    return batch.temperatures.filter(forecast=False).pivot(
        "area", index="date", values="temperature"
    )


def test_observed_days_never_change_and_sixteen_forecast_days_follow(decade):
    days = simulate(Week(2011, 5), today=dt.date(2011, 2, 9)).temperatures
    assert days.filter(forecast=False).join(decade.temperatures, days.columns, "anti").is_empty()
    ahead = days.filter("forecast", area="ES")["date"]
    assert (ahead.min(), ahead.max()) == (dt.date(2011, 2, 10), dt.date(2011, 2, 25))
    assert simulate(Week(2010, 5), events=False).temperatures is None


def test_the_weather_has_a_climate_and_spells_that_regions_share(decade):
    july, january = (wide(decade).filter(pl.col("date").dt.month() == month) for month in (7, 1))
    assert 24 < july["ES30"].mean() < 28 and 4 < january["ES30"].mean() < 8
    assert january["ES70"].mean() > 14
    assert 0.4 < np.corrcoef(july["ES30"], july["ES51"])[0, 1] < 0.85
    assert 0.6 < np.corrcoef(july["ES30"][1:], july["ES30"][:-1])[0, 1] < 0.9


def test_hot_weeks_kill_the_old_as_the_true_curve_says(decade):
    week = {"year": pl.col("date").dt.iso_year(), "week": pl.col("date").dt.week()}
    weekly = wide(decade).group_by(**week).agg(pl.mean("ES61"))

    def slope(ages):
        """Of log deaths on the true log risk at 80, within each summer."""
        deaths = decade.deaths.filter(ages, pl.col("week").is_between(27, 34), region="ES61")
        rows = deaths.group_by("year", "week").agg(pl.sum("deaths").log())
        rows = rows.join(weekly, ["year", "week"])
        rows = rows.with_columns(risk=true_log_risk("ES61", rows["ES61"]))
        both = pl.col("risk", "deaths")
        return np.polyfit(*rows.select(both - both.mean().over("year")), 1)[0]

    # 0.7 of the effect comes in the same week, and a hot week often follows another.
    assert 0.65 < slope(pl.col("age_from") >= 75) < 1.05
    assert slope(pl.col("age_from") < 55) < 0.5


def test_a_province_has_its_communitys_curve_about_its_own_optimum():
    communities = simulate(Week(2010, 5))
    whole, parts = wide(communities), wide(by_province(communities, SEED))
    assert parts.width == 1 + 52 + 1
    assert parts["ES300"].equals(whole["ES30"]) and parts["ES"].equals(whole["ES"])
    assert true_optimum("ES618") > true_optimum("ES61")
    assert true_log_risk("ES618", parts["ES618"]) == pytest.approx(
        true_log_risk("ES61", whole["ES61"])
    )
