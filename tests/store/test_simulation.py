import datetime as dt

from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import indicator
from core.store.simulation import demo_store, simulate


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
