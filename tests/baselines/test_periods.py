"""The excess over periods, in Python and on the command line."""

import io

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from core.api import (
    Dates,
    Method,
    MonitorError,
    Selection,
    indicator,
    period_excess,
    total_excess,
    weekly_excess,
)
from core.domain.baselines import BASELINES

ALL, EACH = Selection(), Selection(by_region=True)
MARCH = Dates("2020-03-01", "2020-03-31")


@pytest.mark.parametrize("baseline", BASELINES)
def test_a_span_of_whole_weeks_is_their_total(sample, baseline):
    span = period_excess(sample, EACH, Dates("2019-W48", "2020-W20"), baseline)
    total = total_excess(sample, EACH, "2019-W48", "2020-W20", baseline)
    assert_frame_equal(span.drop("start", "end", "partial"), total.drop("year", "week"))


def test_the_end_weeks_are_shared_out_and_the_interval_follows(sample):
    weeks = weekly_excess(sample, ALL, 2020).filter(pl.col("week").is_between(9, 14))
    march = period_excess(sample, ALL, MARCH).row(0, named=True)
    for column in ("observed", "expected"):
        assert march[column] == pytest.approx(weeks[column].dot([1 / 7, 1, 1, 1, 1, 2 / 7]))
    inner, outer = (
        total_excess(sample, ALL, (2020, first), (2020, last))
        .select(pl.col("upper") - pl.col("lower"))
        .item()
        for first, last in ((10, 13), (9, 14))
    )
    assert inner < march["upper"] - march["lower"] < (inner + outer) / 2


def test_months_add_up_to_their_year_and_equal_their_own_dates(sample):
    months = period_excess(sample, EACH, Dates(per="month", years=2020))
    assert_frame_equal(months.filter(start=MARCH.start), period_excess(sample, EACH, MARCH))
    year = period_excess(sample, EACH, Dates(years=2020))
    assert months["excess"].sum() == pytest.approx(year["excess"].sum())


def test_rates_are_formed_after_summing(sample):
    rates = period_excess(sample, ALL, MARCH, Method("week-average", measure="rate"))
    rate = indicator(sample, "rate", ALL, MARCH)["value"].item()
    assert rates["observed"].item() == pytest.approx(rate)


def test_years_are_not_taken_for_dates(sample):
    with pytest.raises(MonitorError, match="`dates` must be a Dates"):
        period_excess(sample, ALL, 2020)


def test_the_commands_print_periods_and_say_what_they_are(use, sample, command):
    use(sample)
    result = command("excess", "--per", "quarter", "--year", 2021, "--baseline", "week-average")
    assert result.stdout.startswith("region,start,end,observed,expected,lower,upper,excess,")
    rows = pl.read_csv(io.StringIO(result.stdout))
    assert rows["end"].to_list() == ["2021-03-31", "2021-06-30", "2021-08-01"]
    for said in (
        "INE",
        "Partial",
        "1 Jul 2021 to 1 Aug 2021",
        f"{rows['modelled_excess'].sum():+,.0f}",
    ):
        assert said in result.stderr
    dates = "--from", "2020-03-01", "--to", "2020-05-31"
    assert command("metric", "rate", *dates).stdout.startswith("region,start,end,value,")
    accumulated, total = command("excess", *dates, "--cumulative"), command("excess", *dates)
    assert accumulated.stdout.splitlines()[-1] == total.stdout.splitlines()[-1]


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("excess", "'--year', or '--from'"),
        ("excess --year 2020 --from 2020-03-01", "one way only"),
        ("excess --per month --total", "cannot be combined"),
        ("excess --span 2021 --ahead", "cannot be combined"),
        ("metric deaths --per month --weeks 3", "cannot be combined"),
        ("metric deaths --per month --from 2030-01-01", "outside the data"),
        ("metric deaths --to 1990-01-01", "outside the data"),
    ],
)
def test_flags_that_cannot_be_served_are_refused(use, sample, command, line, says):
    use(sample)
    result = command(*line.split())
    assert (result.exit_code > 0, result.stdout) == (True, "")
    assert says in result.stderr
