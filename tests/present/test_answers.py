import datetime as dt

import polars as pl

from core.base.i18n import Translator
from core.baselines import weekly_excess
from core.domain.baselines import Method
from core.domain.selection import Selection
from core.findings.excess import total_since_last_gap
from core.findings.headlines import latest_values
from core.indicators import metric
from core.indicators.modelled import modelled_metrics
from core.present.excess import baselines_answer, run_answer
from core.present.indicators import indicator_answer
from core.query.resolution import resolve
from tests.samples import weekly_table

t = Translator()


def table(columns, *rows):
    frame = pl.DataFrame(rows, columns.split(), orient="row")
    return frame.with_columns(region="region_name") if "region_name" in frame else frame


def answer(store, selection, indicator, rows, **options):
    latest = latest_values(rows, indicator)
    return indicator_answer(t, resolve(store, selection), indicator, latest, **options)


def test_the_latest_value_is_quoted_with_its_people_interval_and_status(sample):
    rows = table(
        "region_name year week value lower upper provisional",
        ("Madrid", 2020, 52, 900.0, 880.0, 920.0, False),
        ("Madrid", 2021, 1, 1000.0, 950.0, 1050.0, True),
        ("Madrid", 2021, 2, None, None, None, True),
    )
    women = Selection(regions=("ES30",), sex="F", ages="65+")
    assert answer(sample, women, metric("rate"), rows) == (
        "Madrid, women, ages 65+, 2021-W01: 1,000.0 deaths per 100,000 a year"
        " (95% interval: 950.0 to 1,050.0; provisional)."
    )


def test_a_whole_month_is_quoted_before_a_later_partial_one(sample):
    rows = table(
        "region_name start end value partial",
        ("Madrid", dt.date(2021, 4, 1), dt.date(2021, 4, 30), 300, False),
        ("Madrid", dt.date(2021, 5, 1), dt.date(2021, 5, 2), 20, True),
    )
    said = [answer(sample, Selection(), metric("deaths"), r) for r in (rows, rows[1:])]
    assert said == [
        "Madrid, 1 Apr 2021 to 30 Apr 2021: 300 deaths (final).",
        "Madrid, 1 May 2021 to 2 May 2021: 20 deaths (partial).",
    ]


def test_regions_are_compared_in_a_week_that_they_all_have(sample):
    rows = table(
        "region_name year week value",
        ("A", 2021, 1, 30),
        ("B", 2021, 1, 50),
        ("A", 2021, 2, 99),
    )
    assert answer(sample, Selection(), metric("deaths"), rows, place="Both") == (
        "Both, of which 2 have a figure, 2021-W01: B is highest, with 50 deaths (final),"
        " and A lowest, with 30 (final)."
    )


def test_an_excess_that_could_be_chance_is_not_called_the_highest(sample):
    rows = table(
        "region_name year week value lower upper",
        ("Tiny", 2021, 1, 0.9, -0.2, 1.5),
        ("Large", 2021, 1, 0.2, 0.1, 0.3),
        ("Low", 2021, 1, -0.2, -0.3, -0.1),
    )
    assert answer(sample, Selection(), modelled_metrics()[1], rows, place="All") == (
        "All, of which 3 have a figure, 2021-W01: deaths were above the prediction interval in 1"
        " of 3 regions, and below it in 1 (final)."
        " Of those above, Large is highest: +20.0% (95% interval: +10.0% to +30.0%)."
    )


def test_a_years_excess_is_summed_since_its_last_gap(load):
    text = weekly_table((2015, 1), (2020, 20), lambda *_: 10, regions=("Village",))
    store, selection, method = load(text), Selection("own"), Method("week-average")
    weeks = weekly_excess(store, selection, 2020, method)
    weeks = weeks.with_columns(excess=pl.when(pl.col("week") != 15).then("excess"))
    assert run_answer(t, "Village", total_since_last_gap(store, selection, weeks, method)).endswith(
        "2020-W16 to 2020-W20: 50 deaths against 50 expected (0.0%), a difference of 0 (final)."
    )


def test_the_baselines_give_a_range_and_the_episodes_their_largest():
    totals = table("excess provisional", (120.0, False), (None, False), (-30.0, True))
    assert baselines_answer(t, "Spain", totals.to_dicts(), "2020") == (
        "Spain, 2020: an excess of between −30 and +120 deaths, depending on the baseline"
        " (provisional)."
    )
