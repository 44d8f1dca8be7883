"""The simulation's known effect is recovered, and the tables keep their promises."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from core.api import (
    MonitorError,
    Period,
    Selection,
    Week,
    indicator,
    temperature_curve,
    temperature_deaths,
    total_excess,
)
from core.domain.weeks import is_between
from core.findings.heat import heat_caveats, heat_in_episodes
from core.present.heat import heat_notes
from core.query.temperatures import weekly_temperatures
from core.store import open_store
from core.store.merge import save
from core.store.simulated_weather import true_log_risk, true_optimum
from core.store.simulation import simulate
from core.temperature.seasons import season_deaths
from core.temperature.tables import period_total, risk_curve
from core.temperature.unusual_heat import unusual_heat
from tests.samples import small_spain

ALL, EACH, MADRID = Selection(), Selection(by_region=True), Selection(regions="ES30")
SUMMER = tuple(range(22, 36))


@pytest.fixture(scope="module")
def batch():
    return simulate(Week(2021, 30))


@pytest.fixture(scope="module")
def store(with_weather):
    return with_weather


@pytest.fixture
def madrid_with(batch, store_path):
    """A store of Madrid and Ceuta alone, with the days and weeks that the conditions keep."""

    def build(days=True, weeks=True, forecast=False):
        few = small_spain(["ES30", "ES63"])
        deaths = few.deaths.filter(weeks)
        temperatures = batch.temperatures.filter(pl.col("area").is_in(["ES30", "ES63"]), days)
        temperatures = temperatures.with_columns(forecast=forecast)
        save(store_path, [replace(few, deaths=deaths, temperatures=temperatures)], origin="test")
        return open_store(store_path)

    return build


def test_the_known_curves_are_recovered(store):
    covered = []
    for (code,), rows in temperature_curve(store, EACH).group_by("region"):
        rows = rows.filter(
            pl.col("temperature").is_between("extreme_cold_below", "extreme_heat_above")
        )
        truth = np.exp(
            true_log_risk(code, rows["temperature"]) - true_log_risk(code, rows["optimum"])
        )
        covered.append(pl.Series(truth).is_between(rows["lower"], rows["upper"]).mean())
        if code in ("ES30", "ES51", "ES61"):
            errors = (rows["relative_risk"] / pl.Series(truth) - 1).abs()
            hot = rows["temperature"] > true_optimum(code)
            assert errors.filter(hot).max() < 0.05
            assert errors.filter(~hot).max() < 0.1  # the simulation has influenza too
            assert rows["optimum"][0] == pytest.approx(true_optimum(code), abs=2.5)
    assert np.mean(covered) > 0.85


def test_the_known_deaths_from_heat_are_recovered_and_the_old_feel_it_most(store):
    weeks = temperature_deaths(store, EACH, Period(range(2010, 2020), range(22, 39)))
    # The true risks are applied as the method defines it, to the mean deaths of four weeks.
    weeks = weeks.with_columns(pl.col("deaths").rolling_mean(4).shift(-3))
    weeks = weeks.filter(pl.col("week").is_in(SUMMER))
    truth = 0
    for (code,), rows in weeks.group_by("region"):
        hot = rows.filter(pl.col("temperature") > true_optimum(code))
        truth += (1 - np.exp(-true_log_risk(code, hot["temperature"]))) @ hot["deaths"].to_numpy()

    def total(selection):
        period = Period(range(2010, 2020), SUMMER)
        return temperature_deaths(store, selection, period, total=True).row(0, named=True)

    assert total(ALL)["heat_lower"] < truth < total(ALL)["heat_upper"]
    assert total(ALL)["heat"] == pytest.approx(truth, rel=0.25)
    old, younger = total(Selection(ages="80+")), total(Selection(ages="0-64"))
    assert old["heat"] / old["deaths"] > 1.3 * younger["heat"] / younger["deaths"]


def test_a_week_is_its_risk_times_the_deaths_of_four_weeks(store):
    row = temperature_deaths(store, MADRID, Period(2017, SUMMER)).sort("heat").row(-1, named=True)
    curve = temperature_curve(store, MADRID)
    risk = np.interp(row["temperature"], curve["temperature"], curve["relative_risk"])
    deaths = indicator(store, "deaths", MADRID, Period(2017, range(row["week"], row["week"] + 4)))
    assert row["heat"] == pytest.approx((1 - 1 / risk) * deaths["value"].mean(), rel=1e-3)
    assert row["cold"] == 0 and not row["later_weeks_missing"] and row["modelled"]
    weeks = temperature_deaths(store, MADRID, "2010-2019")
    hottest = weeks["temperature"] > curve["extreme_heat_above"][0]
    assert hottest.sum() == 13 and curve["weeks"].sum() == 521  # 2.5% of the fitted weeks
    assert weeks["extreme_heat"].sum() == pytest.approx(weeks.filter(hottest)["heat"].sum())


def test_sums_add_up_and_their_intervals_do_not(store):
    period = Period(2018, SUMMER)
    whole, each = (temperature_deaths(store, one, period, total=True) for one in (ALL, EACH))
    assert whole["heat"].item() == pytest.approx(each["heat"].sum())
    assert whole["heat"].item() == pytest.approx(
        temperature_deaths(store, ALL, period)["heat"].sum()
    )
    assert each["heat_lower"].sum() < whole["heat_lower"].item() < whole["heat"].item()
    alone = temperature_deaths(store, MADRID, period, total=True)
    assert alone.equals(each.filter(region="ES30"))
    population = indicator(store, "rate", MADRID, period)["population"].mean()
    assert alone["heat_rate"].item() == pytest.approx(1e5 * alone["heat"].item() / population)


def test_seasons_stand_beside_the_excess_of_the_same_weeks(store):
    winter = season_deaths(store, ALL, "winter").filter(season_year=2015).row(0, named=True)
    first, last = Week(2015, 49), Week(2016, 9)
    weeks = temperature_deaths(store, ALL, "2015-2016").filter(is_between(first, last))
    assert (winter["weeks"], winter["cold"]) == (14, pytest.approx(weeks["cold"].sum()))
    assert winter["excess"] == total_excess(store, ALL, first, last)["excess"].item()


def test_the_last_weeks_and_a_running_summer_say_what_they_lack(store):
    weeks = temperature_deaths(store, ALL, 2021)
    assert weeks["week"][-1] == 30
    assert weeks["later_weeks_missing"].to_list() == [False] * 27 + [True] * 3
    # The first provisional week is 5, and weeks 2 to 4 read it.
    assert weeks["provisional"].to_list() == [False] + [True] * 29
    summer = period_total(store, ALL, Period(2021, SUMMER))
    assert summer.select("week", "weeks", "partial").row(0) == (30, 9, True)
    assert season_deaths(store, ALL, "summer")["partial"].to_list() == [False] * 11 + [True]
    said = " ".join(map(str, heat_notes(heat_caveats(store, ALL, summer))))
    assert "model's estimates" in said and "not complete" in said and "not yet reported" in said


def test_a_region_with_hardly_any_deaths_borrows_its_curve(store):
    rows = risk_curve(store, Selection(sex="F", ages="65-79", by_region=True))
    assert set(rows.filter(curve="borrowed")["region"]) == {"ES63", "ES64"}
    assert "Ceuta and Melilla" in " ".join(map(str, heat_notes(heat_caveats(store, EACH, rows))))
    with pytest.raises(MonitorError, match="too few people"):
        temperature_curve(store, Selection(ages="5-9"))


def test_a_missing_day_leaves_its_week_and_every_sum_without_a_value(madrid_with):
    store = madrid_with(days=pl.col("date") != pl.date(2017, 7, 12))
    weeks = temperature_deaths(store, MADRID, Period(2017, (27, 28, 29)))
    assert (
        weeks["heat"].is_null().to_list()
        == weeks["cold"].is_null().to_list()
        == [False, True, False]
    )
    assert temperature_deaths(store, MADRID, 2017, total=True)["heat"].item() is None
    assert weeks["curve"][0] == "unpooled"
    with pytest.raises(MonitorError, match="Ceuta: too few people"):
        temperature_deaths(store, ALL, 2017)
    assert temperature_deaths(store, EACH, 2017)["region"].unique().to_list() == ["ES30"]


def test_data_without_the_usual_years_fit_their_last_ordinary_ones(madrid_with):
    store = madrid_with(weeks=~pl.col("year").is_between(2013, 2017))
    assert temperature_curve(store, MADRID)["fit_years"][0] == "2010-2012,2018-2019"


@pytest.mark.parametrize(("first", "years"), [(2010, "2010-2019"), (2011, "2012-2019,2023-2024")])
def test_the_usual_years_are_fitted_only_if_all_are_there(store_path, first, years):
    made = simulate(Week(2024, 52))
    deaths = made.deaths.filter(pl.col("year") >= first, region="ES30")
    save(store_path, [replace(made, deaths=deaths)], origin="test")
    assert temperature_curve(open_store(store_path), MADRID)["fit_years"][0] == years


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"fit_years": "2017-2020"}, "never fitted to 2020-2022"),
        ({"fit_years": 2019}, "between 3 and"),
        ({"fit_years": "2008-2012"}, "2008 and 2009"),
        ({"period": 2030}, "only from 2010-W01 to 2021-W30"),
        ({"period": "2009-2010", "total": True}, "only from 2010-W01"),
        ({"total": "no"}, "True or False"),
    ],
)
def test_what_cannot_be_done_says_why(store, arguments, says):
    with pytest.raises(MonitorError, match=says):
        temperature_deaths(store, ALL, **arguments)


def test_without_temperatures_it_says_how_to_get_them(sample):
    for table in (temperature_curve, temperature_deaths):
        with pytest.raises(MonitorError, match="update --dataset temperature"):
            table(sample, ALL)
    assert heat_in_episodes(sample, ALL, Week(2020, 1), Week(2020, 40)) == []


def test_the_commands_begin_with_their_promised_columns(store, use, command):
    use(store)
    curve = command("temperature", "curve", "--region", "Madrid")
    assert curve.stdout.startswith("region,temperature,relative_risk,lower,upper,")
    for flags in ([], ["--weeks", "22-35", "--total"], ["--season", "summer"]):
        deaths = command("temperature", "deaths", "--years", "2018", *flags)
        assert deaths.stdout.startswith(
            "region,year,week,heat,heat_lower,heat_upper,cold,cold_lower,cold_upper,"
        )
        assert len(deaths.stdout.splitlines()) == (2 if flags else 53)
        assert "A model's estimates" in deaths.stderr


def test_own_regions_find_their_temperatures_however_they_are_spelled(load):
    days = (
        f"{name},2020-01-{day:02},{c}"
        for name, c in (("Sevilla", 11), ("norte", 3))
        for day in range(6, 13)
    )
    load("\n".join(["region,date,temperature", *days]))
    store = load("dataset,region,year,week,deaths\nown,Sevilla,2020,2,30\nown,Norte,2020,2,10")
    rows = weekly_temperatures(store, Selection("own", by_region=True))
    assert sorted(rows.select("region", "temperature").rows()) == [("Norte", 3), ("Sevilla", 11)]
    summed = weekly_temperatures(store, Selection("own"))["temperature"].item()
    assert summed == pytest.approx((30 * 11 + 10 * 3) / 40)


def test_a_sum_over_weeks_without_deaths_has_no_value(madrid_with):
    store = madrid_with(weeks=(pl.col("year") != 2020) | (pl.col("week") != 40))
    gap = temperature_deaths(store, MADRID, Period(2020, 40))
    assert gap.select("heat", "heat_upper", "cold", "deaths").row(0) == (None,) * 4
    assert temperature_deaths(store, MADRID, 2020, total=True)["heat"].item() is None


def test_a_temperature_that_was_not_observed_makes_its_figures_provisional(madrid_with):
    store = madrid_with(forecast=pl.col("date") == pl.date(2017, 7, 12))
    assert temperature_deaths(store, MADRID, Period(2017, (28, 29)))["provisional"].to_list() == [
        True,
        False,
    ]


def test_a_year_that_half_of_the_regions_have_is_fitted(madrid_with):
    store = madrid_with(weeks=(pl.col("region") == "ES30") | (pl.col("year") > 2010))
    assert temperature_curve(store, MADRID)["fit_years"][0] == "2010-2019"


def test_heat_is_said_to_explain_only_weeks_among_the_warmest_third(store):
    weeks = weekly_temperatures(store, MADRID).with_columns(
        share_colder=pl.col("temperature").rank() / pl.len()
    )
    assert temperature_curve(store, MADRID)["optimum"][0] < weeks["temperature"].quantile(0.66)
    for share, explained in ((0.665, False), (0.68, True)):
        nearest = weeks.filter(pl.col("year").is_between(2013, 2019)).sort(
            (pl.col("share_colder") - share).abs()
        )
        week = Week(*nearest.select("year", "week").row(0))
        assert (unusual_heat(store, MADRID, week, week) is not None) == explained
