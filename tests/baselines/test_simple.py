"""The seven simple baselines, on tables small enough to work out by eye."""

import pytest

from core.base.errors import MonitorError
from core.baselines import weekly_excess
from core.baselines.loading import history_of
from core.domain.baselines import Method
from core.domain.columns import public_table
from core.domain.selection import Selection
from core.findings.excess import faults_of_reference
from core.present.excess import reference_cautions
from tests.samples import steady_population, weekly_table

SPAIN = Selection()


def rising(region, age, year, week):
    """10 more deaths each year from 100 in 2015, and 52 more in week 1."""
    return 100 + 10 * (year - 2015) + 52 * (week == 1)


def expected(store, name, year=2020, reference=(), measure="deaths", selection=SPAIN):
    return weekly_excess(store, selection, year, Method(name, reference, measure))["expected"]


def test_each_formula(load):
    store = load(weekly_table((2015, 1), (2020, 53), rising))
    week_1_and_30 = {
        "week-average": (120 + 52, 120),
        "week-trend": (150 + 52, 150),
        "linear-trend": (150 + 52, 150),
        "week-quartile": ((100 + 110) / 2 + 52, (100 + 110) / 2),
        "year-average": (120 + 52 / 52,) * 2,
        "summer-average": (120, 120),
        "year-quartile": ((100 + 110) / 2,) * 2,
    }
    for name, weeks in week_1_and_30.items():
        assert expected(store, name).gather([0, 29]).to_list() == pytest.approx(weeks), name
    assert expected(store, "week-average", reference=(2015, 2020))[29] == (100 + 150) / 2
    assert weekly_excess(store, SPAIN, 2020, Method("week-average"))["z"].is_null().all()


def test_years_after_the_pandemic_keep_the_years_before_it(load, in_2030):
    store = load(weekly_table((2015, 1), (2028, 10), rising))
    rows = weekly_excess(store, SPAIN, [2021, 2027, 2028], Method("week-average")).filter(week=2)
    assert public_table(rows)["reference"].to_list() == ["2015-2019", "2015-2019", "2023-2027"]
    assert (
        "2020-2022"
        in reference_cautions(faults_of_reference(store, SPAIN, [2023], Method("vienna")))[0].en
    )
    assert (
        reference_cautions(
            faults_of_reference(store, SPAIN, [2023], Method("vienna", (2015, 2016)))
        )
        == []
    )


def test_the_years_average_is_over_the_weeks_that_the_target_has(load):
    store = load(weekly_table((2015, 1), (2020, 4), rising))
    assert expected(store, "year-average")[0] == 120 + 52 / 4
    assert expected(store, "summer-average")[0] == 120


def test_southern_summers(load):
    lines = ["iso3c,country_name,year,time,time_unit,deaths"]
    for code in ("AUS", "AUT"):
        for year in (2017, 2018, 2019):
            for week in range(1, 53):
                lines.append(f"{code},{code},{year},{week},weekly,{100 + 35 * (22 <= week <= 38)}")
    store, both = load("\n".join(lines)), Selection("world", by_region=True)
    assert history_of(store, both).regions == ("AUS", "AUT")
    levels = expected(store, "summer-average", 2019, selection=both)
    assert (levels[0], levels[-1]) == (100, 100 + 35 * 17 / 35)


def test_an_own_region_is_southern_if_its_deaths_peak_in_mid_year(load):
    def deaths(region, age, year, week):
        return 100 + 35 * (22 <= week <= 38 if region == "Hobart" else week <= 12)

    store = load(weekly_table((2017, 1), (2019, 52), deaths, regions=("Hobart", "Oslo")))
    levels = expected(store, "summer-average", 2019, selection=Selection("own", by_region=True))
    assert set(levels) == {100}


def test_a_missing_reference_week_is_not_zero(load):
    def gap(region, age, year, week):
        return None if (year, week) == (2019, 30) else rising(region, age, year, week)

    store = load(weekly_table((2016, 1), (2020, 53), gap))
    assert expected(store, "week-average")[29] == (110 + 120 + 130) / 3
    assert expected(store, "linear-trend")[29] == pytest.approx(150)
    absent, patchy = reference_cautions(
        faults_of_reference(store, SPAIN, [2020], Method("week-average"))
    )
    assert ("2015" in absent.en, "2019" in patchy.en) == (True, True)
    with pytest.raises(MonitorError, match="no deaths for the reference years 2014-2015"):
        expected(store, "week-average", reference=(2014, 2015, 2016))
    with pytest.raises(MonitorError, match="lacks some in 2019"):
        expected(store, "vienna", reference=(2018, 2019))
    with pytest.raises(MonitorError, match="at least two reference years"):
        expected(store, "week-trend", reference=(2018,))
    with pytest.raises(MonitorError, match="two complete years among 2012-2016"):
        expected(store, "week-average", 2017)
    with pytest.raises(MonitorError, match="no population"):
        expected(store, "week-average", measure="rate")


def test_rates(load):
    people = steady_population({("ES30", "TOTAL"): 500_000})
    store = load(weekly_table((2015, 1), (2020, 53), rising), people)
    row = weekly_excess(store, SPAIN, 2020, Method("week-average", measure="rate"))[29]
    per_death = 100_000 / (500_000 * 7 / 365.25)
    assert row.select("observed", "expected", "excess").row(0) == pytest.approx(
        (150 * per_death, 120 * per_death, 30 * per_death)
    )


def test_a_falling_trend_stops_at_zero(load):
    store = load(weekly_table((2018, 1), (2020, 9), lambda r, a, year, w: 3 * (year == 2018)))
    assert expected(store, "week-trend")[0] == 0
