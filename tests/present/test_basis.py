"""Figures say what they rest on: their baseline, their population, their ages and their deaths."""

import io
from math import sqrt

import polars as pl
import pytest

from core.api import Period, Selection, import_files, indicator
from tests.pages.app import control, open_page, rerun, words
from tests.samples import steady_population, weekly_table

YEARS_A_WEEK = 7 / 365.25


def table(result):
    assert result.exit_code == 0, result.stderr
    return pl.read_csv(io.StringIO(result.stdout))


def deaths(ages=("TOTAL",), regions=("ES30",), first=2012, last=2023):
    return weekly_table((first, 1), (last, 52), lambda r, a, year, w: year - 1900, regions, ages)


def test_a_rate_has_byars_interval_and_is_unreliable_under_ten_deaths(load):
    store = load(
        weekly_table((2020, 1), (2020, 4), lambda r, a, y, week: (0, 9, 10, 100)[week - 1]),
        steady_population({("ES30", "TOTAL"): 100_000}),
    )
    rows = indicator(store, "rate", Selection())
    # The exact Poisson limits, which Byar's approximate.
    assert list(rows["lower"] * YEARS_A_WEEK) == pytest.approx([0, 4.115, 4.795, 81.364], abs=0.01)
    assert list(rows["upper"] * YEARS_A_WEEK) == pytest.approx(
        [3.689, 17.085, 18.39, 121.627], abs=0.03
    )
    assert list(rows["unreliable"]) == [True, True, False, False]
    assert rows.columns[6:10] == ["provisional", "estimated", "projected", "simulated"]


def test_a_standardised_rate_has_dobsons_interval(load):
    store = load(
        weekly_table(
            (2020, 1),
            (2020, 1),
            lambda r, age, *_: 20 if age == "0-64" else 80,
            ages=["0-64", "65+"],
        ),
        steady_population({("ES30", "0-64"): 90_000, ("ES30", "65+"): 10_000}),
    )
    row = indicator(store, "standardised-rate", Selection()).row(0, named=True)
    young, old = 80_500 / (90_000 * YEARS_A_WEEK), 19_500 / (10_000 * YEARS_A_WEEK)
    rate, scale = 20 * young + 80 * old, sqrt((20 * young**2 + 80 * old**2) / 100)
    expected = rate, rate + scale * (81.364 - 100), rate + scale * (121.627 - 100)
    assert (row["value"], row["lower"], row["upper"]) == pytest.approx(expected, rel=1e-4)


def test_few_deaths_are_marked_on_the_page(use, sample):
    use(sample)
    assert "fewer than 10 deaths" in words(
        open_page("mortality", metric="rate", region="ES63", sex="F")
    )
    assert "fewer than 10 deaths" not in words(open_page("mortality", metric="rate", region="ES30"))


@pytest.mark.parametrize(
    ("last", "named", "warning"),
    [
        (2020, "2020-01-01", ""),
        (2017, "2017-01-01", "long projection"),
        (2014, None, "use no population"),
    ],
)
def test_an_excess_names_its_population_or_says_that_it_has_none(
    load, command, last, named, warning
):
    load(deaths(last=2020), steady_population({("ES30", "TOTAL"): 10**6}, last=last))
    result = command("excess", "--year", 2020, "--total")
    assert table(result).select("population_date").item() == named
    assert "Baseline: Seasonal model on 2012-201" in result.stderr
    assert (f"Population: imported tables, to 1 Jan {last}" in result.stderr) == bool(named)
    for text in (
        result.stderr,
        command("alerts", "--years", 2020).stderr,
        words(open_page("excess")),
        words(open_page("overview")),
    ):
        assert [one for one in ("long projection", "use no population") if one in text] == [
            warning
        ] * bool(warning)


def test_regions_without_a_population_are_told_apart_from_those_with_an_old_one(load, command):
    people = steady_population({("ES30", "TOTAL"): 10**6}, last=2014)
    load(deaths(regions=("ES30", "ES51"), last=2020), people)
    said = command("excess", "--year", 2020, "--total", "--by-region").stderr
    assert "No population is stored for Catalonia," in said
    assert "The expected deaths of Madrid in 2020 use no population" in said


def test_a_far_mean_is_warned_of_beside_the_modelled_excess(load, command):
    load(deaths())
    near, far = (command("metric", "excess", "--years", year) for year in (2020, 2023))
    assert table(far).select("value", "baseline", "reference").row(0) == (
        123 - 117,
        "week-average",
        "2015-2019",
    )
    modelled = table(command("excess", "--year", 2023, "--total"))["excess"].item()
    assert table(command("metric", "baseline-excess", "--years", 2023))[
        "value"
    ].sum() == pytest.approx(modelled)
    assert table(far)["modelled_excess"].sum() == pytest.approx(modelled)
    figures = (
        f"come to +{6 * 52} deaths against it, and to {modelled:+.0f} against the seasonal model"
    )
    assert "inflates" not in near.stderr
    total = command("excess", "--year", 2023, "--total", "--baseline", "week-average")
    assert table(total)["modelled_excess"].item() == pytest.approx(modelled)
    for text in (
        far.stderr,
        total.stderr,
        words(open_page("mortality", metric="excess", years="2023")),
        words(open_page("excess", baseline="week-average")),
        words(open_page("excess", excess="baselines")),
    ):
        assert figures in text


@pytest.mark.parametrize(
    ("page", "view"),
    [("maps", {}), ("excess", {}), ("mortality", {"metric": "baseline-excess", "years": "2021"})],
)
def test_pages_open_on_the_model_with_the_mean_one_click_away(use, sample, page, view):
    use(sample)
    app = open_page(page, **view)
    assert "Seasonal model on 2010-2019" in words(app)
    control(app, "Five-year mean").click()
    assert "Week's average on 2015-2019" in words(rerun(app))


def test_ages_that_end_early_are_named_above_all_beside_others(load, command):
    young = [f"{age}-{age + 4}" for age in range(60, 85, 5)]
    ages = {"North": [*young, "85+"], "South": [*young, "85-89", "90+"]}
    load(
        *(deaths(bands, [region], 2019, 2019) for region, bands in ages.items()),
        steady_population({(region, age): 10**5 for region in ages for age in ages[region]}),
    )
    life = "metric", "life-expectancy", "--dataset", "own", "--age", 60
    both = command(*life, "--by-region")
    assert table(both).drop_nulls("value")["open_age"].to_list() == [85, 90]
    assert "ages end at 85+ for North in 2019, and at 90+ for the rest" in both.stderr
    assert "These ages end at 85+" in command(*life, "--region", "North").stderr
    assert "85+" not in command(*life, "--region", "South").stderr


def test_spain_in_2023_has_both_its_excesses(shared, built_once, use, command):
    store = built_once("europe", lambda path: import_files(shared / "data/europe", store=path))
    use(store)
    said = command("metric", "excess", "--dataset", "europe", "--years", 2023).stderr
    assert "+17,104 deaths against it, and to +9,729" in said
    assert (
        indicator(store, "excess", Selection("europe"), Period(2023))["reference"][0] == "2015-2019"
    )


def test_a_population_that_starts_late_is_not_said_to_end_early(load, command):
    load(deaths(last=2020), steady_population({("ES30", "TOTAL"): 10**6}, first=2017))
    said = command("excess", "--year", 2018).stderr
    assert "does not cover their reference years" in said
