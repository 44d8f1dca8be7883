"""Which weeks the outlook covers, and what it may and may not learn from."""

from dataclasses import replace

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from core import api
from core.api import MonitorError, Selection, Week
from core.domain.quality import ESTIMATED_DEATHS, PROVISIONAL_DEATHS
from core.domain.weeks import week_number
from core.outlook import outlook
from core.outlook.known_weeks import known_weeks_of
from core.outlook.prediction import predict
from tests.outlook.conftest import LAST

MEN = Selection(sex="M", ages="80+")
EACH = replace(MEN, by_region=True)
DEATHS = pl.col("deaths")


def times(factor, where):
    return pl.when(where).then((DEATHS * factor).round()).otherwise(DEATHS)


def refusal(*arguments):
    with pytest.raises(MonitorError) as caught:
        api.outlook(*arguments)
    return caught.value.key.removeprefix("outlook.error.")


def test_it_runs_through_today_and_two_weeks_on_with_a_forecast(weather, today):
    today(3)
    rows = api.outlook(weather, MEN)
    assert rows.columns[:7] == ["region", "year", "week", "horizon", "value", "lower", "upper"]
    assert rows.select("week", "horizon", "temperature_used").rows() == [
        (21, 1, "observed"),
        (22, 2, "observed"),
        (23, 3, "forecast"),
        (24, 4, "forecast"),
        (25, 5, "forecast"),
    ]
    baseline = api.weekly_excess(weather, MEN, 2024).filter(pl.col("week").is_between(21, 25))
    assert rows["expected"].to_list() == pytest.approx(baseline["expected"].to_list())
    assert rows["provisional"].all()


def test_without_a_forecast_it_ends_today_and_reaches_further_with_temperature(changed, today):
    last = LAST.plus(-10)
    store = changed(weeks=week_number() <= last.number, days=~pl.col("forecast"))
    today(13, last)
    assert api.outlook(store, MEN)["temperature_used"].to_list() == ["observed"] * 12 + ["none"]
    today(14, last)  # the temperatures are now out of date too
    assert refusal(store, MEN) == "too_old"
    today(0, last)
    assert refusal(store, MEN) == "up_to_date"


def test_old_deaths_get_no_outlook_however_new_the_temperatures(changed, today):
    last = LAST.plus(-30)
    store = changed(weeks=week_number() <= last.number)
    today(26, last)
    assert api.outlook(store, MEN).height == 26
    today(27, last)
    assert refusal(store, MEN) == "too_old"


def test_without_temperature_it_reaches_six_weeks(sample, today):
    today(6, Week(2021, 30))
    assert api.outlook(sample, Selection())["temperature_used"].to_list() == ["none"] * 6
    today(7, Week(2021, 30))
    assert refusal(sample, Selection()) == "too_old"


def test_side_by_side_each_region_starts_from_its_own_last_report(changed, today):
    ends = (
        pl.col("region").cast(str).replace_strict({"ES30": 202420, "ES41": 202418}, default=202301)
    )
    today(3)
    found = outlook(changed(weeks=week_number() <= ends), EACH)
    assert found.rows.filter(horizon=1).select("region", "week").rows() == [
        ("ES30", 21),
        ("ES41", 19),
    ]
    assert [str(text)[:45] for text in found.left_out] == [
        "Ceuta: No outlook: the deaths end in 2023-W01"
    ]


@pytest.mark.parametrize(
    ("as_of", "first", "last"),
    [
        (Week(2018, 50), (2018, 51), (2019, 4)),
        (Week(2020, 14), (2020, 15), (2020, 20)),
        (Week(2020, 53), (2021, 1), (2021, 6)),
    ],
)
def test_as_of_reads_no_later_deaths(weather, changed, as_of, first, last):
    then = changed(weeks=week_number() <= as_of.number)
    for selection in (MEN, EACH):
        rows = api.outlook(weather, selection, as_of)
        assert (rows.row(0)[1:3], rows.row(5)[1:3]) == (first, last)
        assert set(rows["temperature_used"]) == {"observed"}
        assert_frame_equal(api.outlook(then, selection, as_of), rows, rel_tol=1e-9)


def test_neither_later_deaths_nor_the_pandemics_change_it_but_the_last_weeks_do(weather, changed):
    store = changed(
        deaths=times(3, pl.col("year").is_between(2020, 2022) & (pl.col("region") != "ES41"))
    )
    for as_of in (Week(2019, 52), Week(2023, 30)):
        assert_frame_equal(api.outlook(store, MEN, as_of), api.outlook(weather, MEN, as_of))
    raised, usual = (api.outlook(one, MEN, "2021-W30")["value"][0] for one in (store, weather))
    assert raised > 1.1 * usual


@pytest.mark.parametrize("flag", [PROVISIONAL_DEATHS, ESTIMATED_DEATHS])
def test_a_newest_count_that_can_still_rise_is_trusted_less(spain, flag):
    final = known_weeks_of(spain, Selection(), Week(2019, 20), Week(2019, 21))["all"]
    unsettled = replace(final, flags=final.flags | flag)

    def fall(series):
        """Of next week's figure, when the newest count is 7% short."""
        short = series.observed.copy()
        short[series.last] *= 0.93
        return 1 - predict(replace(series, observed=short), 1).value / predict(series, 1).value

    assert 0 < fall(unsettled) < fall(final) / 2
    assert predict(unsettled, 1).lower < predict(final, 1).lower


def test_tiny_counts_have_an_interval_from_zero(sample):
    rows = api.outlook(sample, Selection(regions="Ceuta", ages="5-9"), "2019-W30")
    assert rows["lower"].to_list() == [0] * 6
    assert rows["value"].is_between(0, 0.1).all()
    assert rows["upper"].is_between(0.5, 2).all()


@pytest.mark.parametrize(
    ("as_of", "reason"),
    [("1999-W01", "no_deaths_yet"), ("2012-W10", "short_history"), ("2030-W01", "not_reported")],
)
def test_a_week_that_cannot_be_the_cut_off(sample, as_of, reason):
    assert refusal(sample, Selection(), as_of) == reason


def test_wrong_arguments_are_named(sample):
    assert refusal(sample, Selection(), 2019) == "error.argument"
    assert refusal(sample, "Madrid") == "error.argument"
    assert refusal(sample, Selection(), "2019-W53") == "error.no_such_week"


@pytest.mark.parametrize(("weeks_back", "marked"), [(2, True), (3, False)])
def test_it_has_the_status_of_the_three_newest_counts(changed, weeks_back, marked):
    store = changed(provisional=week_number() == LAST.plus(-weeks_back).number)
    assert set(api.outlook(store, MEN, LAST)["provisional"]) == {marked}
