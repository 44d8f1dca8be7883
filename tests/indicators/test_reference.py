"""The indicators against published figures and an independent implementation."""

import numpy as np
import polars as pl
import pytest

from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import Options, indicator
from core.indicators.life_table import life_table

COLUMNS = {
    "deaths": ("deaths", "value", Options()),
    "population": ("rate", "population", Options()),
    "excess": ("excess", "value", Options()),
    "excess_ratio": ("excess-ratio", "value", Options()),
    "cmr": ("cmr", "value", Options()),
    "crmr": ("crmr", "value", Options()),
    "cmif": ("cmif", "value", Options()),
    "standardised_rate": ("standardised-rate", "value", Options()),
    "e0": ("life-expectancy", "value", Options()),
    "e65": ("life-expectancy", "value", Options(age=65)),
    "e0_end_week": ("life-expectancy", "value", Options(exposure="end-week")),
}


@pytest.mark.parametrize("column", COLUMNS)
def test_reference_values(spain, shared, column):
    name, ours, options = COLUMNS[column]
    reference = pl.read_csv(shared / "reference/spain_metrics.csv")
    for (regions, sex, ages), expected in reference.group_by("regions", "sex", "ages"):
        selection = Selection("spain", None if regions == "all" else regions.split("+"), sex, ages)
        rows = indicator(spain, name, selection, options=options).select("year", "week", got=ours)
        both = expected.join(rows, on=["year", "week"], how="left")
        np.testing.assert_allclose(both["got"], both[column], rtol=1e-6, atol=1e-12)


def test_life_expectancy_is_near_ines(spain, shared):
    published = pl.read_csv(shared / "reference/ine_life_expectancy.csv")
    for (sex, age), expected in published.filter(pl.col("year") <= 2020).group_by("sex", "age"):
        period = Period(tuple(expected["year"]), (52,))
        rows = indicator(spain, "life-expectancy", Selection(sex=sex), period, Options(age=age))
        assert rows["value"].to_list() == pytest.approx(
            expected.sort("year")["life_expectancy"].to_list(), abs=0.12
        )


def test_every_region_has_a_life_table_despite_empty_bands(spain):
    tables = life_table(spain, Selection(by_region=True), Week(2019, 52))
    assert tables.filter(deaths=0)["region"].n_unique() == 4
    assert tables.filter(age=0)["ex"].is_between(78, 87).sum() == 19


def test_the_published_total_comes_before_the_sum_of_ages(spain):
    def in_2020(ages):
        return indicator(spain, "deaths", Selection(ages=ages), Period((2020,)))["value"].sum()

    assert in_2020("all") == 491_674
    assert in_2020("0-64") + in_2020("65+") == 491_273


def test_the_worst_week(spain):
    week = indicator(spain, "excess", Selection(), Period((2020,), (14,))).row(0, named=True)
    assert (week["deaths"], round(week["value"]), week["provisional"]) == (20_809, 12_690, True)
