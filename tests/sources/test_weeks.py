"""Which week a row's deaths are of."""

import datetime as dt
import json

import pytest

from core.base.errors import MonitorError
from core.domain.weeks import Week
from core.sources.parsing.row_checks import require_storable
from tests.sources.reading import deaths, notes, read, refusal, table
from tests.sources.test_eurostat import cube


def timed(header, *times):
    return table(f"region,{header},deaths", *(f"A,{time},{n}" for n, time in enumerate(times, 1)))


@pytest.mark.parametrize(
    ("header", "times", "weeks", "note"),
    [
        ("week", ["202053", "202101"], [202053, 202101], ""),
        ("semana", ["S05/2021", "2021 semana 6"], [202105, 202106], ""),
        ("period", ["2021-W05"], [202105], ""),
        ("week", ["2021-02-01"], [202105], ""),
        ("week ending", ["2021-02-07"], [202105], ""),
        ("Week commencing", ["2021-01-31"], [202105], "most of its days"),
        ("week_end_date", ["2021-02-09", "2021-02-16"], [202105, 202106], "most of its days"),
        ("date", ["2021-02-07", "2021-02-14"], [202105, 202106], "ISO week (Monday to Sunday)"),
        ("desde,hasta", ["01/02/2021,08/02/2021"], [202105], ""),
        ("start,end", ["2021-01-01,2021-01-07"], [202101], "most of its days"),
        (
            "year,week,date",
            ["2021,53,01/01/2021", "2021,1,08/01/2021"],
            [202053, 202101],
            "Line 2: the year",
        ),
        (
            "week,fecha",
            ["2024-W01,2024-01-01", "2024-W01,2024-12-30"],
            [202401, 202501],
            "Line 3: the year",
        ),
        ("year,week,date", ["2021,5,2021-02-08"], [202105], "Line 2: the dates fall just outside"),
        ("year,week,date", ["2021,5,2023-06-01", "2021,6,2023-06-01"], [202105, 202106], ""),
    ],
)
def test_a_week_however_it_is_given(header, times, weeks, note):
    batch = read(timed(header, *times))
    assert deaths(batch) == {("own", "A", week): n for n, week in enumerate(weeks, 1)}
    assert note in notes(batch) if note else not batch.notes


def test_days_beside_their_week_are_summed():
    days = [f"2021,5,2021-02-0{day}" for day in range(1, 8)]
    assert deaths(read(timed("year,week,date", *days))) == {("own", "A", 202105): sum(range(1, 8))}


@pytest.mark.parametrize(
    ("header", "times", "cause"),
    [
        ("date", ["2021-02-01", "2021-03-01"], "could be months"),
        ("date", ["2021-02-03"], "only one date"),
        ("year,month,day", ["2021,2,3"], "only one date"),
        ("week,date", ["2021-W05,2021-02-07", "2021-W06,2021-02-08"], "nor all seven days"),
        ("start_date,end_date", ["2021-02-01,2021-02-28"], "Line 2: the first and the last date"),
        (
            "year,week,date",
            ["2021,5,2021-02-01", "2021,6,2021-06-07"],
            "Line 3: the date is not in",
        ),
    ],
)
def test_what_may_not_be_a_week_is_refused(header, times, cause):
    assert cause in refusal(timed(header, *times))


def in_every_format(week):
    return [
        f"region,week,deaths\nA,{week},5",
        f"region,week starting,deaths\nA,{week.monday},5",
        f"geo\\time\t{week}\nES\t5",
        f"unit,geo,TIME_PERIOD,OBS_VALUE\nNR,ES,{week},5",
        json.dumps(cube([5], geo=["ES"], time=[str(week)])),
        f"PopCode,Year,Week,Deaths\nESP,{week.year},{week.week},5",
        f"iso3c,year,time,time_unit,deaths\nESP,{week.year},{week.week},weekly,5",
        f"Comunidades;Periodo;Total\n13 Madrid;{week.year}SM{week.week:02};5",
    ]


def test_a_week_has_no_deaths_until_it_has_begun():
    now = Week.of(dt.date.today())
    for begun, to_come in zip(in_every_format(now), in_every_format(now.plus(1)), strict=True):
        assert read(begun).deaths["deaths"].to_list() == [5]
        assert "has not begun" in refusal(to_come)
    downloaded = read(in_every_format(now)[0]).deaths.with_columns(year=2099, week=1)
    with pytest.raises(MonitorError, match=r"have not begun.*2099-W01"):
        require_storable(downloaded, "deaths", "feed")
