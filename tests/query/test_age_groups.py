"""Data whose ages end at 85+ beside data that go to 90+: each figure joins only what it reads."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from core.base.errors import MonitorError
from core.baselines import weekly_excess
from core.domain.ages import OPEN, Band, finest, joined, with_joins
from core.domain.baselines import Method
from core.domain.batch import Batch
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import Options, indicator
from core.indicators.actuarial import improvement
from core.indicators.decomposition import Side, difference
from core.indicators.life_table import life_table
from core.store.merge import save
from tests.samples import small_spain, weekly_table

REGIONS = ["ES30", "ES51"]
BOTH = Selection(regions=REGIONS)
BY_AGE = ["standardised-rate", "standardised-crmr", "standardised-cmif", "life-expectancy"]
OPTIONS = Options(reference=(2012, 2013))
NEVER, ALWAYS = pl.lit(False), pl.lit(True)
CUT_AT_85 = {
    "nothing": (NEVER, NEVER),
    "everything": (ALWAYS, ALWAYS),
    "later deaths": (pl.col("year") * pl.lit(100, pl.Int32) + pl.col("week") > 201820, NEVER),
    "population": (NEVER, ALWAYS),
    "one region": (pl.col("region") == "ES30", NEVER),
}


def to_85(rows, count, where):
    old = where & (pl.col("age_from") >= 85)
    rows = rows.filter(pl.col("region").is_in(REGIONS)).with_columns(
        age_from=pl.when(old).then(85).otherwise("age_from"),
        age_to=pl.when(old).then(OPEN).otherwise("age_to"),
    )
    return rows.group_by(pl.exclude(count)).sum().select(rows.columns)


@pytest.fixture(scope="module")
def cut(built_once):
    def build(path, deaths, population):
        whole = small_spain()
        parts = (
            to_85(whole.deaths, "deaths", deaths),
            to_85(whole.population, "population", population),
        )
        save(path, [Batch("", *parts)], origin="")

    return lambda name: built_once(f"cut {name}", lambda path: build(path, *CUT_AT_85[name]))


def same(compute, one, other):
    assert_frame_equal(compute(one), compute(other), rel_tol=1e-9, check_dtypes=False)


def test_bands_meet_where_none_is_cut():
    bands = [Band(80, 84), Band(85, 89), Band(90, OPEN), Band(85, OPEN)]
    assert joined(bands) == (Band(80, 84), Band(85, OPEN))
    assert finest(bands) == tuple(bands[:3])
    crossing = {Band(0, 17), Band(15, 19), Band(18, 64)}
    assert with_joins(crossing) - crossing == {Band(0, 19), Band(15, 64), Band(0, 64)}


@pytest.mark.parametrize("name", BY_AGE)
@pytest.mark.parametrize(
    ("store", "year", "like"),
    [
        ("later deaths", 2017, "nothing"),
        ("later deaths", 2019, "everything"),
        ("population", 2017, "everything"),
        ("one region", 2017, "everything"),
    ],
)
def test_an_indicator_uses_the_finest_bands_of_all_that_it_reads(cut, name, store, year, like):
    def values(store):
        return indicator(store, name, BOTH, Period((year,)), OPTIONS).select("week", "value")

    same(values, cut(store), cut(like))
    assert not values(cut("nothing")).equals(values(cut("everything")))


def test_a_running_total_goes_on_where_the_bands_change(cut):
    rates = {
        name: indicator(cut(name), "standardised-cmr", BOTH, Period((2018,)))["value"].to_list()
        for name in ("later deaths", "nothing", "everything")
    }
    assert rates["later deaths"] == pytest.approx(rates["nothing"][:20] + rates["everything"][20:])


def test_side_by_side_each_region_keeps_its_own_bands(cut):
    apart = indicator(cut("one region"), "life-expectancy", Selection(by_region=True))
    for region, like in (("ES30", "everything"), ("ES51", "nothing")):
        alone = indicator(cut(like), "life-expectancy", Selection(regions=region))
        assert_frame_equal(apart.filter(region=region), alone, rel_tol=1e-9)


@pytest.mark.parametrize("baseline", ["seasonal", "vienna"])
@pytest.mark.parametrize(
    ("store", "year", "like"),
    [
        ("later deaths", 2017, "nothing"),
        ("later deaths", 2020, "everything"),
        ("population", 2019, "everything"),
    ],
)
def test_a_baseline_loses_no_band(cut, baseline, store, year, like):
    same(lambda one: weekly_excess(one, BOTH, year, Method(baseline)), cut(store), cut(like))


def test_deaths_keep_the_bands_that_the_population_lacks(cut):
    oldest = Selection(regions=REGIONS, ages="90+")
    same(lambda one: indicator(one, "deaths", oldest), cut("population"), cut("nothing"))
    with pytest.raises(MonitorError, match="population"):
        indicator(cut("population"), "rate", oldest)


def test_life_tables_and_their_difference_across_the_change(cut):
    before, after = Side(BOTH, Week(2017, 52)), Side(BOTH, Week(2019, 52))
    same(lambda one: life_table(one, *before), cut("later deaths"), cut("nothing"))
    for compute in (
        lambda one: life_table(one, *after),
        lambda one: difference(one, before, after, Options()).rows,
        lambda one: improvement(one, BOTH, Period((2018, 2019))),
    ):
        same(compute, cut("later deaths"), cut("everything"))


def test_a_band_ends_where_the_population_no_longer_has_it(load):
    store = load(
        weekly_table((2019, 1), (2020, 52), lambda *cell: 1, ages=["85-89", "90+"]),
        """region,age,date,population
        ES30,85-89,2019-01-03,300
        ES30,90+,2019-01-03,100
        ES30,85+,2020-01-02,800""",
    )
    oldest, old = (indicator(store, "rate", Selection(ages=ages)) for ages in ("90+", "85+"))
    assert oldest["population"].drop_nulls().to_list() == [100]  # that Thursday alone
    assert old["population"][26] == (400 + 800) / 2


def test_a_projected_total_follows_its_bands(load):
    store = load(
        weekly_table((2019, 1), (2019, 1), lambda *cell: 1, ages=["0-64", "65+"]),
        """region,age,date,population
        ES30,0-64,2017-01-03,100
        ES30,65+,2017-01-03,100
        ES30,0-64,2018-01-03,100
        ES30,65+,2018-01-03,200""",
    )
    assert indicator(store, "rate", Selection())["population"].item() == pytest.approx(100 + 400)
