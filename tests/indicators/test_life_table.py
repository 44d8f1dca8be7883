from math import exp

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.errors import MonitorError
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import indicator
from core.indicators.life_table import life_table, life_tables
from tests.samples import steady_population, weekly_table

AGES = ("0-4", "5-9", "10+")


def table(deaths, exposure):
    ages = [5 * band for band in range(len(deaths))]
    widths = [5] * (len(ages) - 1) + [1000 - ages[-1]]
    bands = {"age": ages, "width": widths, "deaths": deaths, "exposure": exposure}
    return life_tables(pl.DataFrame(bands))


def store_of(load, deaths):
    people = steady_population({("ES30", age): 1000 for age in AGES})
    return load(weekly_table((2019, 1), (2021, 52), deaths, ages=AGES), people)


def test_a_table_with_an_empty_band():
    rows = table([20.0, 0.0, 100.0], [1000.0] * 3)
    survivors = 100_000 * exp(-5 * 0.02)
    lived = [(100_000 - survivors) / 0.02, 5 * survivors, survivors / 0.1]
    assert rows["qx"].to_list() == pytest.approx([1 - exp(-0.1), 0, 1])
    assert rows["Lx"].to_list() == pytest.approx(lived)
    assert rows["ex"].to_list() == pytest.approx([sum(lived) / 100_000, 5 + 10, 10])
    # In the open band e = 1/m, whose relative error is that of 100 deaths.
    assert rows["upper"][2] == pytest.approx(10 + 1.959964 * 10 / 100**0.5)


@given(st.lists(st.integers(1, 300), min_size=2, max_size=8))
def test_the_interval_is_the_delta_methods(counts):
    deaths, exposure = np.array(counts, float), [2000.0] * len(counts)
    rows, nudge = table(deaths, exposure), 1e-5
    slopes = [
        (table(deaths + step, exposure)["ex"][0] - rows["ex"][0]) / nudge
        for step in nudge * np.eye(len(counts))
    ]
    margin = 1.959964 * np.sqrt(np.sum(np.square(slopes) * deaths))
    assert rows["upper"][0] - rows["ex"][0] == pytest.approx(margin, rel=1e-3)


def test_the_window_is_52_weeks_with_week_53_among_them(load):
    store = store_of(load, lambda region, age, year, week: 100 if week == 53 else 1)
    assert life_table(store, Selection(), Week(2021, 51))["deaths"].to_list() == [51 + 100] * 3
    rows = life_table(store, Selection(), Week(2021, 52))
    assert rows["deaths"].to_list() == [52] * 3
    assert rows["exposure"][0] == pytest.approx(1000 * 52 * 7 / 365.25)
    assert life_table(store, Selection(), Week(2021, 52), "end-week")["exposure"][0] == 1000


def test_no_window_steps_over_a_gap(load):
    store = store_of(load, lambda _, *cell: None if cell == ("5-9", 2020, 10) else 1)
    known = indicator(store, "life-expectancy", Selection()).drop_nulls("value")
    weeks = known.select("year", "week").rows()
    assert weeks[0] == (2019, 52)
    assert weeks[weeks.index((2020, 9)) + 1] == (2021, 9)
    with pytest.raises(MonitorError, match="some are missing"):
        life_table(store, Selection(), Week(2020, 30))


def test_regions_with_different_bands_each_get_their_own_table(load):
    wide = ("0-9", "10+")
    people = {("North", age): 1000 for age in AGES} | {("South", age): 2000 for age in wide}
    store = load(
        weekly_table((2019, 1), (2020, 9), lambda *cell: 1, ["North"], AGES),
        weekly_table((2018, 1), (2020, 20), lambda *cell: 1, ["South"], wide),
        steady_population(people),
    )
    apart = indicator(store, "life-expectancy", Selection("own", by_region=True))
    for region, weeks in (("North", 10), ("South", 73)):
        alone = indicator(store, "life-expectancy", Selection("own", region))["value"].drop_nulls()
        assert alone.len() == weeks
        assert apart.filter(region=region)["value"].drop_nulls().to_list() == pytest.approx(
            list(alone)
        )


def test_no_deaths_in_the_open_band_gives_no_value_and_says_why(load):
    store = store_of(load, lambda region, age, year, week: int(age != "10+"))
    with pytest.raises(MonitorError, match=r"Nobody aged 10\+ died"):
        life_table(store, Selection(), Week(2020, 30))
    with pytest.raises(MonitorError, match="at least one death in the oldest"):
        indicator(store, "life-expectancy", Selection())


def test_a_table_is_provisional_while_its_window_has_a_provisional_week(load):
    store_of(load, lambda *cell: 1)
    store = load("region,age,year,week,deaths,provisional\nES30,5-9,2020,10,1,true")
    marked = indicator(store, "life-expectancy", Selection()).filter("provisional")
    assert (marked.row(0)[1:3], marked.height) == ((2020, 10), 52)
