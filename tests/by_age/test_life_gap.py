"""Life expectancy against the expected."""

import io
import json

import polars as pl
import pytest

from core import api
from core.api import MonitorError, Period, Selection, Week
from core.base.i18n import Translator
from core.by_age.life_gap import gap_by_age
from core.domain.ages import FIVE_YEAR_BANDS
from core.present.life_gap import gap_answer
from tests.pages.app import charts, control, open_page, rerun, words
from tests.samples import steady_population, weekly_table

AGES = [str(band) for band in FIVE_YEAR_BANDS[-3:]]  # 80-84, 85-89 and 90+
PEOPLE = {(region, age): 50_000 for region in ("ES30", "ES51") for age in AGES}


@pytest.mark.parametrize("dataset", ["spain", "europe"])
def test_the_reference_values(shared, built_once, dataset):
    store = built_once(
        dataset, lambda path: api.import_files(shared / "data" / dataset, store=path)
    )
    reference = pl.read_csv(shared / "reference/life_gap.csv").filter(dataset=dataset)
    assert reference.height >= 15
    for (region, sex), wanted in reference.group_by("region", "sex"):
        selection = Selection(dataset, None if region == "all" else region, sex)
        rows = api.life_gap(store, selection, wanted["year"].to_list())
        assert rows["gap"].to_list() == pytest.approx(wanted["gap"].to_list(), abs=0.02)
        assert rows["years_lost"].to_list() == pytest.approx(
            wanted["years_lost"].to_list(), abs=10_000
        )
        half_width = rows["gap_upper"] - rows["gap"]
        assert half_width.to_list() == pytest.approx(wanted["half_width"].to_list(), rel=0.15)


def steady(deaths_in_2019, first=2012, regions=("ES30",)):
    def deaths(region, age, year, week):
        usual = 100 * (AGES.index(age) + 1)
        return deaths_in_2019(region, age, usual) if year == 2019 else usual

    return weekly_table((first, 1), (2019, 52), deaths, regions, AGES)


def test_more_deaths_in_the_open_group_alone(load):
    table = steady(lambda _, age, usual: usual * (1.25 if age == "90+" else 1))
    store = load(table, steady_population(PEOPLE))
    assert api.life_gap(store, Selection(), 2018)["age"].item() == 80
    row = api.life_gap(store, Selection(), 2019, age=90).row(0, named=True)
    life = 50_000 * 7 / 365.25 / 300  # in the open group, one over the death rate
    assert (row["expected"], row["value"]) == pytest.approx((life, life / 1.25), rel=1e-3)
    assert row["years_lost"] == pytest.approx(52 * 75 * life, rel=1e-2)


def test_the_weeks_are_the_life_expectancys_and_the_ages_add_up(sample):
    madrid, week = Selection(regions="ES30"), Week(2021, 9)  # a window with week 53 and two fits
    rows = api.life_gap(sample, madrid, "2020-2021", "1-53")
    life = api.indicator(sample, "life-expectancy", madrid, Period("2020-2021"))
    assert rows["value"].to_list() == pytest.approx(life["value"].to_list())
    assert rows.select(pl.col("gap").is_between("gap_lower", "gap_upper").all()).item()
    whole, parts = rows.filter(year=2021, week=9), gap_by_age(sample, madrid, week, 0)
    assert (parts["contribution"].sum(), parts["years_lost"].sum()) == pytest.approx(
        whole.select("gap", "years_lost").row(0)
    )
    assert whole.select("provisional", "reference").row(0) == (True, "2010-2019")


@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        ([steady(lambda *cell: cell[-1])], "There is no population for Madrid"),
        (
            [steady(lambda *cell: cell[-1], 2018), steady_population(PEOPLE)],
            "two complete earlier years",
        ),
        (
            [steady(lambda _, age, usual: usual * (age != "90+")), steady_population(PEOPLE)],
            "at least one death in the oldest",
        ),
    ],
    ids=["no population", "short history", "no deaths in the open group"],
)
def test_there_is_no_figure_and_a_reason(load, tables, reason):
    with pytest.raises(MonitorError, match=reason):
        api.life_gap(load(*tables), Selection(), 2019)


def test_side_by_side_a_region_without_a_gap_has_an_empty_row_and_is_named(load, command):
    def deaths(region, age, usual):
        return 0 if (region, age) == ("ES51", "90+") else usual

    load(steady(deaths, regions=("ES30", "ES51")), steady_population(PEOPLE))
    result = command("life-gap", "--years", 2019, "--by-region")
    assert result.stdout.startswith(
        "region,year,week,value,expected,gap,gap_lower,gap_upper,years_lost,"
    )
    rows = pl.read_csv(io.StringIO(result.stdout))
    assert rows.select("region", "week", pl.col("gap").is_null()).rows() == [
        ("ES30", 52, False),
        ("ES51", 52, True),
    ]
    assert "A gap is missing for Catalonia. A life table needs" in result.stderr
    result = command("life-gap", "--years", 2013, "--by-region")
    assert "A gap is missing for Madrid and Catalonia. Life expectancy in" in result.stderr


@pytest.mark.parametrize(
    ("gap", "week", "said"),
    [
        (
            -1.39,
            52,
            "in 2020 was 82.2 years, 1.4 less than expected"
            " (95% interval of the difference: −1.9 to −0.9; final)",
        ),
        (0.2, 52, "0.2 more than expected, which is within the interval"),
        (-0.04, 53, "in the 52 weeks to 3 January 2021 was 82.2 years, as expected"),
    ],
)
def test_the_answer(gap, week, said):
    row = {"year": 2020, "week": week, "age": 0, "value": 82.24, "gap": gap}
    assert said in gap_answer(
        Translator(), "Spain", row | {"gap_lower": gap - 0.5, "gap_upper": gap + 0.5}
    )


def test_the_page_leads_with_the_gap_and_maps_it_at_both_levels(use, two_levels):
    use(two_levels)
    app = open_page("life_expectancy", region="ES30", week="2020-W52")
    row = api.life_gap(two_levels, Selection(regions="ES30"), 2020).row(0, named=True)
    assert f"in 2020 was {row['value']:.1f} years, {-row['gap']:.1f} less than expected" in words(
        app
    )
    assert f"about {round(row['years_lost'], -3):,.0f} years of life lost" in words(app)
    drawn = charts(app)[0].data["rows"].filter(when="2020-W52").row(0, named=True)
    assert drawn["upper"] - drawn["expected"] == pytest.approx(row["gap_upper"] - row["gap"])
    control(app, "Change on a year before").click()
    assert "against 2019-W52" in words(rerun(app))

    control(app, "View").set_value("gap_map")
    control(rerun(app), "Spain by province").click()
    areas = json.loads(rerun(app).get("deck_gl_json_chart")[0].proto.json)["layers"][0]["data"]
    gaps = {
        one["region"]: one["value"] for one in (a["properties"] for a in areas) if "value" in one
    }
    segovia = api.life_gap(two_levels, Selection("provinces", "ES416"), 2020)["gap"].item()
    assert (len(gaps), gaps["ES416"]) == (10, pytest.approx(segovia))


def test_without_a_gap_the_page_gives_the_reason_and_the_life_expectancy(load):
    load(steady(lambda *cell: cell[-1], 2018), steady_population(PEOPLE))
    said = words(open_page("life_expectancy"))
    assert "has no expected value" in said and "a life expectancy at 80 of" in said


def test_the_page_says_why_the_latest_weeks_have_no_life_expectancy(load):
    def deaths(_, age, year, week):
        return None if (year, week) == (2019, 40) else 100 * (AGES.index(age) + 1)

    load(weekly_table((2014, 1), (2019, 52), deaths, ages=AGES), steady_population(PEOPLE))
    said = words(open_page("life_expectancy"))
    assert "52 weeks to 29 September 2019" in said
    assert "The deaths go on to 2019-W52, but later weeks have no life expectancy." in said
