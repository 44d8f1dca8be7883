import datetime as dt

import numpy as np
import polars as pl
import pytest

from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.baselines import weekly_excess
from core.baselines.vienna.method import shifted_by_years
from core.baselines.vienna.own_files import Variant, vienna_table
from core.domain.baselines import Method
from core.domain.selection import Selection
from core.sources.plain.vienna_files import read_deaths, read_population
from core.tables.published import Published

DAYS = [dt.date(2001, 12, 25) + dt.timedelta(days) for days in range(5 * 365 + 20)]
YEARS = range(2002, 2008)


def deaths(*lines, header="date,age,deaths"):
    return read_deaths("\n".join([header, *lines]).encode(), "deaths.csv")


def people(*lines):
    return read_population("\n".join(["year,age,residents", *lines]).encode(), "people.csv")


def table(rows, population=None, **variant):
    return vienna_table(rows, population, [2007], Variant(**variant))[0]


def test_the_leap_day_falls_back():
    assert shifted_by_years([dt.date(2008, 2, 29)], -1) == [dt.date(2007, 2, 28)]
    assert shifted_by_years([dt.date(2008, 2, 29)], -4) == [dt.date(2004, 2, 29)]


def test_deaths_are_weighted_to_the_target_years_population():
    daily = deaths(*(f"{day},{age},2" for day in DAYS for age in (40, 80)))
    tripled = people(*(f"{year},80,{300 if year == 2007 else 100}" for year in YEARS))
    assert table(daily)["expected"].to_list() == pytest.approx([7 * (2 + 2)] * 52)
    assert table(daily, tripled)["expected"].to_list() == pytest.approx([7 * (2 + 2 * 3)] * 52)


def test_ages_at_death_move_half_down():
    daily = deaths(*(f"{day},{age},2" for day in DAYS for age in (0, 80, 103)))
    weights = {0: 1, 79: 2, 80: 4, 100: 8}
    population = people(
        *(f"{y},{age},{w if y == 2007 else 1}" for y in YEARS for age, w in weights.items())
    )
    expected = table(daily, population, age_at_death=True)["expected"][0]
    assert expected == pytest.approx(7 * (2 * 1 + 1 * 2 + 1 * 4 + 2 * 8))


def test_weeks_and_months_are_spread_over_their_days():
    weeks = sorted({day.isocalendar()[:2] for day in DAYS})
    weekly = deaths(*(f"{year};{week};70" for year, week in weeks), header="Year;Week;Deaths")
    rows = table(weekly)
    assert rows["expected"].to_list() == pytest.approx([70] * 52)
    assert rows.select("lower", "upper", "observed").rows()[:2] == [(49, 92, 70), (49, 92, 70)]
    assert rows["observed"][2] is None
    months = table(weekly, period="month")
    assert months["before_smoothing"][:2].to_list() == pytest.approx([310, 280])
    assert months["expected"].sum() == pytest.approx(3650)


def test_stored_years_equal_the_same_counts_brought_as_files(sample):
    selection = Selection(regions="ES30", sex="F")
    stored, population = (
        Published(sample, measure, selection).rows(Translator())
        for measure in ("deaths", "population")
    )
    files = (
        read_deaths(stored.select("year", "week", "age", "deaths").write_csv().encode(), "d"),
        read_population(population.select("date", "age", "population").write_csv().encode(), "p"),
    )
    years = [2017, 2018, 2019]
    together = weekly_excess(sample, selection, years, Method("vienna"))
    brought, _ = vienna_table(*files, years, Variant())
    np.testing.assert_allclose(together["expected"], brought["expected"], rtol=1e-6)

    middle = together.filter(year=2018)["expected"]
    alone = weekly_excess(sample, selection, 2018, Method("vienna"))["expected"]
    assert middle.sum() == pytest.approx(alone.sum())
    assert abs(middle[0] - alone[0]) > 0.5


def test_a_series_whose_medians_are_all_zero_keeps_its_total():
    rare = deaths("2001-12-25,1,0", "2007-01-09,1,0", *(f"{y}-{y - 2000:02}-15,1,1" for y in YEARS))
    assert table(rare.filter(pl.col("date").dt.year() <= 2007))["expected"].sum() == pytest.approx(
        1
    )


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: read_deaths(b"", "deaths.csv"), "deaths.csv: This is not a CSV table"),
        (lambda: read_deaths(b"\x89PNG\x00\xff\n\x01,\x02,\x03", "x"), "not a CSV table"),
        (lambda: deaths("1,2", header="day,count"), "need the columns date"),
        (lambda: deaths("2006-01-01,80,1", "2006-02-30,80,1"), "Line 3: .* not understood"),
        (lambda: deaths("2006-01-01,80,-1"), "negative"),
        (lambda: deaths("2006-01-01,80,"), "Line 2: the column deaths is empty"),
        (lambda: deaths("2006-01-01,old,1"), "“old” in the column age"),
        (lambda: deaths("2006-01-01,80,1", "2006-01-01,TOTAL,1"), "overlap"),
        (lambda: deaths("2005,53,1", header="year,week,deaths"), "does not exist"),
        (lambda: deaths("2005,1,M,1", "2005,1,T,2", header="year,week,sex,deaths"), "“sex”"),
        (lambda: people("2006,80,1", "2006,80,2"), "repeat"),
        (lambda: table(deaths(*(f"{day},80,1" for day in DAYS[500:]))), "years 2002-2003"),
        (lambda: table(deaths("2006-01-01,80,1"), people("2007,80,5")), "January of 2002-2006"),
        (lambda: table(deaths("2006,1,1", header="year,month,deaths")), "cannot predict weeks"),
        (lambda: table(deaths(*(f"{d},80-84,1" for d in DAYS)), age_at_death=True), "single"),
    ],
)
def test_bad_files_are_refused_with_the_cause(attempt, cause):
    with pytest.raises(MonitorError, match=cause):
        attempt()
