"""Imports that go through, but are probably wrong beside what is stored."""

import pytest

from core import api
from core.base.errors import MonitorError
from core.domain.selection import Selection
from core.ingest.files import review_files
from core.store import open_store
from tests.sources.reading import table


@pytest.fixture
def warned(tmp_path, store_path):
    """`warned(text)` imports a table, and gives its warnings."""

    def warnings(*lines):
        file = tmp_path / "table.csv"
        file.write_text(table(*lines), "utf-8")
        return [warning.en for warning in api.import_files(file).warnings]

    return warnings


def test_totals_that_withdraw_ages_say_which_weeks_lose_them(warned):
    ages = [f"Galicia,{age},2022-W{week},100" for age in ("0-64", "65+") for week in (10, 11, 12)]
    assert warned("region,age,week,deaths", *ages) == []
    totals = "Galicia,2022-W10,201", "Galicia,2022-W11,220", "Galicia,2022-W12,180"
    [said] = warned("region,week,deaths", *totals)
    assert (
        "of Galicia, which are withdrawn. Weeks that lose their ages: 2 (2022-W11 to 2022-W12)"
        in said
    )
    assert all(word in said for word in ("Life expectancy", "rollback", "--dataset own"))


def test_a_population_total_within_one_percent_leaves_the_ages(warned):
    ages = [f"A,{age},{year},50000" for age in ("0-64", "65+") for year in (2021, 2022)]
    warned("region,age,year,population", *ages, "A,Total,2021,100000")
    [said] = warned("region,year,population", "A,2021,100900", "A,2022,101100")
    assert "Dates that lose their ages: 1 (1 Jan 2022)" in said
    stored = open_store().query("select year(date), age_from, age_to, population from population")
    assert sorted(stored.rows()) == [
        (2021, 0, 64, 50_000),
        (2021, 0, 999, 100_900),
        (2021, 65, 999, 50_000),
        (2022, 0, 999, 101_100),
    ]


def test_some_ages_do_not_outlive_a_total_that_is_far_off(warned):
    warned("region,age,year,population", "A,65+,2021,20000", "A,Total,2021,100000")
    assert "Dates that lose their ages: 1" in warned("region,year,population", "A,2021,110000")[0]


@pytest.mark.parametrize("order", [1, -1])
def test_a_population_in_thousands_is_noticed_whichever_comes_first(warned, order):
    tables = [
        ("region,week,deaths", "A,2021-W09,70"),
        ("region,year,population", "A,2021,365.25", "A,2022,365.25"),
    ]
    first, second = tables[::order]
    assert warned(*first) == []
    [said] = warned(*second)
    assert "the population of A looks like thousands: with it, 1,000,000 in every 100,000" in said


@pytest.mark.parametrize(
    ("shifts", "expected"),
    [
        (
            [-4, -5, -6],
            ["Warning: 3 days of Lugo move by −5.0 °C, which looks like another station"],
        ),
        ([0.3] * 5, []),
        ([-6, 0, 0, 0, 0], []),
        ([3, -3, 3, -3], []),
    ],
)
def test_days_that_all_move_one_way_look_like_another_station(warned, shifts, expected):
    header = "region,date,temperature"
    warned(header, *(f"Lugo,2022-07-0{day},20" for day in range(1, 8)))
    said = warned(header, *(f"Lugo,2022-07-0{day},{20 + s}" for day, s in enumerate(shifts, 1)))
    assert [warning.partition(". ")[0] for warning in said] == expected


def weekly(**regions):
    rows = (
        f"{name},2022-W1{n},{count}"
        for name, counts in regions.items()
        for n, count in enumerate(counts)
    )
    return table("region,week,deaths", *rows)


def default_sum(store):
    return api.indicator(store, "deaths", Selection("own"))["value"].to_list()


def test_a_whole_that_comes_later_is_left_out_of_the_sum_and_cannot_be_added(load):
    load(weekly(North=[60, 70], South=[40, 30]))
    store = load(weekly(Shire=[102, 98]))
    assert default_sum(store) == [100, 100]
    assert api.indicator(store, "deaths", Selection("own", "Shire"))["value"].to_list() == [102, 98]
    with pytest.raises(MonitorError, match="Shire and North share people"):
        api.indicator(store, "deaths", Selection("own", ["Shire", "North"]))


def test_a_region_that_is_the_sum_in_only_some_weeks_is_summed(load):
    assert default_sum(load(weekly(North=[60, 70], South=[40, 30], Shire=[100, 103]))) == [200, 203]


@pytest.mark.parametrize(
    ("regions", "total"),
    [
        ({"Aragón": [300], "Huesca": [50], "Teruel": [40], "Zaragoza": [190], "Lugo": [90]}, 370),
        ({"Valencia": [500], "Alicante": [300], "Castellón": [100]}, 900),
    ],
)
def test_a_community_beside_all_its_provinces_is_left_out(load, regions, total):
    assert default_sum(load(weekly(**regions))) == [total]


def test_the_preview_counts_a_whole_once_and_says_so(tmp_path, store_path):
    file = tmp_path / "table.csv"
    file.write_text(weekly(North=[60, 70], South=[40, 30], Shire=[100, 100]))
    review = review_files(file)
    assert review.holdings[0].total == 200
    assert "Shire is taken for the whole of North and South" in str(review.preview.report.notes)


def test_a_blank_over_a_stored_count_leaves_it(load):
    load(weekly(North=[60, 70]))
    assert default_sum(load(weekly(North=["", 71]))) == [60, 71]
