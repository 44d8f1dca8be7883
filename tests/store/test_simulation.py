import datetime as dt

import polars as pl

from core.domain.periods import Period
from core.domain.regions import reference_table
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import indicator
from core.query.catalog import datasets
from core.store.simulated_provinces import by_province
from core.store.simulation import SEED, demo_store, simulate


def test_a_longer_simulation_repeats_the_shorter_ones_weeks():
    short, long = (simulate(Week(2011, week)).deaths["deaths"] for week in (5, 30))
    assert long.head(short.len()).equals(short)
    assert not simulate(Week(2011, 5), seed=1).deaths["deaths"].equals(short)


def test_the_simulation_is_plausible_and_says_what_it_is():
    store = demo_store()

    def values(name, year, *weeks):
        return indicator(store, name, Selection(), Period((year,), weeks))["value"]

    rows = indicator(store, "deaths", Selection())
    assert rows["simulated"].all()
    assert rows.select("year", "week").row(-1) == Week.of(dt.date.today()).plus(-1)
    assert 370_000 < values("deaths", 2019).sum() < 470_000
    assert 81 < values("life-expectancy", 2019, 52).item() < 85
    assert values("deaths", 2019, 2, 3, 4).mean() > 1.15 * values("deaths", 2019, 37, 38).mean()
    assert values("excess-ratio", 2020, 14).item() > 1.8
    assert values("cmr", 2019, 52).item() > values("cmr", 2010, 52).item()
    assert values("standardised-cmr", 2019, 52).item() < values("standardised-cmr", 2010, 52).item()


def test_the_simulated_provinces_sum_to_their_communities():
    communities = simulate(Week(2011, 5))
    provinces = by_province(communities, SEED)
    parents = {row["region"]: row["parent"] for row in reference_table("provinces")}
    for measure in ("deaths", "population"):
        whole, parts = getattr(communities, measure), getattr(provinces, measure)
        assert set(parts["region"]) == parents.keys()
        parent = pl.col("region").replace_strict(parents, return_dtype=pl.Categorical)
        key = [name for name in whole.columns if name not in ("dataset", measure)]
        sums = parts.with_columns(parent).group_by(key).agg(pl.sum(measure))
        assert sums.sort(key).equals(whole.select(*key, measure).sort(key))
    longer = by_province(simulate(Week(2011, 30)), SEED).deaths.filter(region="ES416")
    soon = provinces.deaths.filter(region="ES416")
    assert longer["deaths"].head(soon.height).equals(soon["deaths"])


def test_the_first_start_does_not_build_the_provinces():
    assert list(datasets(demo_store())) == ["spain"]
