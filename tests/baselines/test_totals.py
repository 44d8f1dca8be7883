"""Totals, runs, the table by sex, the backtest, and the commands that print them."""

import io
from functools import partial

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.baselines import cumulative_excess, total_excess
from core.baselines.backtest import backtest
from core.baselines.excess import whole_total
from core.baselines.summaries import by_sex, under_each_baseline, with_runs
from core.charts.shading import shaded_runs
from core.domain.baselines import Method
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from tests.samples import weekly_table

AVERAGE, SPAIN = Method("week-average"), Selection()
ODD_WEEKS = {(2020, 53): 130, (2021, 1): 120, (2021, 2): 90, (2021, 5): None}


@pytest.fixture
def steady(load):
    """100 deaths a week, but for `ODD_WEEKS`."""
    table = weekly_table((2014, 1), (2021, 9), lambda r, a, *week: ODD_WEEKS.get(week, 100))
    return load(table)


def printed(result):
    assert result.exit_code == 0, result.stderr
    return pl.read_csv(io.StringIO(result.stdout))


def test_a_total_runs_across_years_and_stops_at_a_gap(steady):
    rows = cumulative_excess(steady, SPAIN, Week(2020, 52), Week(2021, 6), AVERAGE)
    assert rows["excess"].to_list() == [0, 30, 50, 40, 40, 40, None, None]
    total = total_excess(steady, SPAIN, Week(2020, 53), Week(2021, 2), AVERAGE)
    assert total.select("observed", "expected", "excess_share").row(0) == (340, 300, 40 / 300)
    with pytest.raises(MonitorError, match="missing for 2021-W05"):
        under_each_baseline(
            partial(whole_total, steady, SPAIN, Week(2021, 1), Week(2021, 9)), AVERAGE
        )
    with pytest.raises(MonitorError, match="after its end"):
        total_excess(steady, SPAIN, Week(2021, 2), Week(2021, 1))


def test_all_nine_baselines_agree_on_a_steady_series(steady):
    totals, failures = under_each_baseline(
        partial(whole_total, steady, SPAIN, Week(2020, 50), Week(2020, 53)), AVERAGE
    )
    assert totals["excess"].to_list() == pytest.approx([30] * 9, abs=0.1)
    assert not failures


def test_excess_and_deficit_weeks_are_summed_apart(steady):
    rows = by_sex(steady, SPAIN, 2021, range(1, 4), AVERAGE)
    assert rows.select(
        "part", "weeks", "observed", "expected", "excess", "excess_share"
    ).rows() == [
        ("excess", 1, 120, 100, 20, 20 / 100),
        ("deficit", 1, 90, 100, -10, -10 / 100),
        ("net", 3, 310, 300, 10, 10 / 300),
    ]
    assert by_sex(steady, SPAIN, 2021, range(6, 54), AVERAGE)["weeks"].to_list() == [0, 0, 4]
    with pytest.raises(MonitorError, match="gap: 5"):
        by_sex(steady, SPAIN, 2021, range(1, 9), AVERAGE)


def test_the_sexes_add_up_and_rates_are_means(sample):
    net = by_sex(sample, SPAIN, 2020, range(10, 21), AVERAGE).filter(part="net")
    both, men, women = net["excess"]
    assert both == pytest.approx(men + women)
    rates = Method("week-average", measure="rate")
    one, other, two = (
        by_sex(sample, SPAIN, 2020, range(*ends), rates).filter(part="net")["observed"]
        for ends in ((10, 11), (11, 12), (10, 12))
    )
    assert two.to_list() == pytest.approx(((one + other) / 2).to_list())


def test_runs_are_shaded_up_to_where_the_lines_cross():
    rows = pl.DataFrame({"x": range(1, 7), "excess": [2.0, 3, -1, None, -4, 0], "expected": 10.0})
    rows = with_runs(rows.with_columns(observed=pl.col("excess") + 10), "deaths")
    assert rows["run_total"].to_list() == [5, 5, -1, None, -4, None]
    assert rows["run_length"].to_list() == [2, 2, 1, None, 1, None]
    runs = shaded_runs(rows).group_by("run", "above", maintain_order=True).agg("x")
    assert runs.drop("run").rows() == [(True, [1, 2, 2.75]), (False, [2.75, 3]), (False, [5, 6])]


def test_the_backtest_scores_a_year_that_no_baseline_could_foresee(load):
    store = load(weekly_table((2013, 1), (2019, 30), lambda r, a, y, w: 125 if y > 2017 else 100))
    rows = backtest(store, SPAIN, Period((2018, 2019)))
    assert rows["years"].to_list() == [[2018]] * 9
    assert rows["weekly_error"].to_list() == pytest.approx([100 * 25 / 125] * 9, abs=0.02)
    assert rows["bias"].to_list() == pytest.approx([-100 * 25 / 125] * 9, abs=0.02)
    claims = rows.drop_nulls("yearly_coverage").select("baseline", "level", "yearly_coverage")
    assert sorted(claims.rows()) == [("seasonal", 95, 0), ("vienna", 99, 0)]
    with pytest.raises(MonitorError, match="nothing to test"):
        backtest(store, SPAIN, Period((2013,)))


def test_the_excess_command(steady, command):
    flags = "excess", "--year", 2021, "--baseline", "week-average", "--reference", "2014,2019"
    rows = printed(command(*flags))
    assert ",".join(rows.columns[:8]) == "region,year,week,observed,expected,lower,upper,excess"
    assert rows["excess"].to_list() == [20, -10, 0, 0, None, 0, 0, 0, 0]
    assert printed(command(*flags, "--ahead")).height == 52
    assert printed(command(*flags, "--weeks", "1-2", "--total"))["excess"].to_list() == [10]
    assert printed(command(*flags, "--weeks", "1-2", "--cumulative"))["excess"].to_list() == [
        20,
        10,
    ]
    assert "2020" in command("excess", "--year", 2021, "--baseline", "vienna").stderr
    for mistake, cause in [
        (("--year", 1990), "data from 2014-W01"),
        (("--year", 2021, "--weeks", "1,3", "--total"), "consecutive"),
        (("--year", 2021, "--weeks", "40"), "--ahead"),
        (("--year", 2021, "--reference", "soon"), "not a set of years"),
    ]:
        result = command("excess", *mistake)
        assert (result.exit_code, cause in result.stderr) == (1, True), result.stderr


def test_the_backtest_command_puts_the_regions_mean_first(use, sample, command):
    use(sample)
    rows = printed(command("backtest", "--years", "2018-2019", "--by-region"))
    errors = rows.filter(baseline="seasonal")
    assert errors["region"].to_list() == ["mean", "ES30", "ES51", "ES63", "ES70"]
    assert errors["weekly_error"][0] == pytest.approx(errors["weekly_error"][1:].mean())


@pytest.mark.parametrize(
    ("weeks", "partial"), [("6-9", False), ("6-10", True), ("6-53", True), ("6-8", False)]
)
def test_a_total_that_the_data_cut_short_says_so(steady, command, weeks, partial):
    flags = ("excess", "--year", 2021, "--weeks", weeks, "--baseline", "week-average")
    total, running = command(*flags, "--total"), command(*flags, "--cumulative")
    assert printed(total).columns[-1] == "partial"
    assert printed(total)["partial"].to_list() == [partial]
    assert printed(running)["partial"].to_list()[-2:] == [False, partial]
    said = "Partial, because the data or the dates stop short: 8 Feb 2021 to 7 Mar 2021."
    assert (said in total.stderr) == partial


def test_a_total_names_the_day_on_which_its_first_region_stops(load, command):
    def deaths(region, _, *week):
        return None if region == "ES51" and week > (2019, 13) else 100

    load(weekly_table((2014, 1), (2019, 27), deaths, ["ES30", "ES51"]))
    flags = ("excess", "--year", 2019, "--weeks", "1-52", "--total")
    summed, apart = command(*flags), command(*flags, "--by-region")
    assert printed(summed).select("week", "observed", "partial").row(0) == (13, 2 * 1300, True)
    assert "31 Dec 2018 to 31 Mar 2019" in summed.stderr
    assert printed(apart)["observed"].to_list() == [2700, None]
    assert "One row has no value" in apart.stderr
    assert not printed(command("excess", "--year", 2018, "--weeks", "1-53", "--total"))["partial"][
        0
    ]
