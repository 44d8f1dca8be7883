"""The outlook's errors and coverage on Spain's real deaths and temperatures, 2012-2019."""

import shutil

import polars as pl
import pytest

from core import api
from core.api import Selection
from core.domain.batch import Batch
from core.outlook.backtest import backtest
from core.query.catalog import dataset
from core.store.merge import save

YEARS = range(2012, 2020)


@pytest.fixture(scope="module")
def real(shared, spain, built_once):
    def build(path):
        shutil.copyfile(spain.path, path)
        days = pl.read_csv(shared / "data/temperature/communities.csv.gz", try_parse_dates=True)
        days = days.rename({"region": "area"}).with_columns(source=pl.lit("file"), forecast=False)
        save(path, [Batch("days", temperatures=days)], origin="days")

    return built_once("spain_and_weather", build)


def check(rows, bounds):
    errors = dict(rows.select("horizon", "weekly_error").rows())
    assert all(errors[horizon] <= bound for horizon, bound in bounds.items()), errors
    assert rows["coverage"].is_between(93, 97).all(), rows["coverage"]
    assert set(rows["with_temperature"]) == {100}


def test_spain(real):
    rows = backtest(real, Selection(), YEARS)
    assert rows["weeks"].to_list() == [417] * 6
    assert rows["baseline_error"].max() <= 3.78
    check(rows, {1: 2.0, 2: 2.5, 4: 2.9})


def test_the_communities(real):
    """From one cut-off in seven, so errors are scaled to the baseline's 6.68% over all weeks."""
    codes = set(dataset(real, "spain").regions) - {"ES63", "ES64"}
    rows = backtest(real, Selection(regions=sorted(codes), by_region=True), YEARS, 4, every=7)
    scaled = pl.col("weekly_error") / pl.col("baseline_error") * 6.68
    check(rows.filter(region="mean").with_columns(scaled), {1: 5.95, 2: 6.1, 4: 6.3})


def test_the_backtest_scores_the_rows_that_as_of_gives(real):
    score = backtest(real, Selection(), [2019], 1, every=52).row(0, named=True)
    value = api.outlook(real, Selection(), "2018-W52")["value"][0]
    deaths = api.indicator(real, "deaths", Selection(), 2019)["value"][0]
    assert score["weeks"] == 1
    assert score["weekly_error"] == pytest.approx(100 * abs(value / deaths - 1))
