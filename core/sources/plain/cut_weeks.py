"""Weeks that are not numbered as ISO's.

Spreadsheets cut them at New Year, so that the year's first holds 1 January. America's (MMWR) are
whole, run from Sunday, and belong to the year that has most of their days.
"""

import datetime as dt
from collections.abc import Iterator

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say, warning
from ...domain.periods import YEARS
from ...domain.stated_reading import StatedReading
from ...domain.weeks import Week, week_number, weeks_in
from ..parsing.faults import Unclear, refuse, where
from ..parsing.row_checks import SERIES, UNKNOWN_WEEK
from ..parsing.table import Table
from .repeated_rows import summed

_MONDAY, _SUNDAY = 0, 6
_SHORTER_PART = 3
"""Days: of the two parts of a week, one has no more."""
_YEAR, _WEEK = pl.col("year"), pl.col("week")
_NEIGHBOURS = (-3, -2, -1, 2, 3, 4)
"""The weeks that show what an ordinary one is, counted from the year's last."""
_ONE_WEEK = (0.7, 1.35)
"""Two halves add up to about 1 ordinary week, and two whole weeks to about 2."""
_DEVIATIONS = 3


def in_iso_weeks(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """The rows with the ISO `year` and `week` that hold most of their week, and its `days`."""
    numbering = str(table.stated.setting("weeks"))
    known = rows.filter(_WEEK != UNKNOWN_WEEK, _YEAR.is_between(YEARS[0], YEARS[-1]))
    numbers = dict(known.group_by("year").agg(_WEEK.unique()).rows())
    weeks = [
        (year, number, *Week.of(start + dt.timedelta(3)), days)
        for year in numbers
        for number, start, days in _weeks_of(year, numbers, numbering)
        if days > 0
    ]
    names = ("year", "week", "iso_year", "iso_week", "days")
    found = pl.DataFrame(weeks, dict.fromkeys(names, pl.Int16), orient="row")
    rows = rows.join(found, on=("year", "week"), how="left", maintain_order="left")
    is_no_week = pl.col("days").is_null() & (_WEEK != UNKNOWN_WEEK)
    if "deaths" in rows.columns:  # a wide table has a blank where a year lacks a week
        rows = rows.filter(~(is_no_week & pl.col("deaths").is_null()))
    refuse(rows, is_no_week, "file.bad_cut_week")
    return rows.with_columns(
        year=pl.coalesce("iso_year", "year"),
        week=pl.coalesce("iso_week", "week"),
        days=pl.col("days").fill_null(7),
    ).drop("iso_year", "iso_week")


def halves_joined(rows: pl.DataFrame, table: Table, *, absent_is_zero: bool) -> pl.DataFrame:
    """The deaths of whole ISO weeks. A half week whose other half is not there is left out."""
    rows = in_iso_weeks(rows.with_columns(own_week=week_number()), table)
    _require_short(rows)
    days = pl.col("days").sum()
    if absent_is_zero:  # so a series has both halves if the file has
        in_file = pl.col("days").filter(pl.col("own_week").is_first_distinct()).sum()
        rows, days = rows.with_columns(days=in_file.over("year", "week")), pl.col("days").first()
    weeks = summed(rows, (*SERIES, "year", "week"), days=days)
    if (halves := weeks.filter(pl.col("days") < 7)).height:
        table.notes.append(say("file.note.half_weeks", where=where(halves["line"])))
    return weeks.filter(pl.col("days") == 7).drop("days")


def refuse_other_numbering(rows: pl.DataFrame) -> None:
    """A week 0 or 54, or a week 53 that the ISO year lacks, shows that the weeks are not ISO's."""
    long_years = [year for year in YEARS if weeks_in(year) == 53]
    is_other = _WEEK.is_in([0, 54]) | ((_WEEK == 53) & ~_YEAR.is_in(long_years))
    odd = rows.filter(
        is_other, _YEAR.is_between(YEARS[0], YEARS[-1]), pl.col("deaths").is_not_null()
    )
    if odd.height:
        choices = [StatedReading(settings={"weeks": kind}) for kind in ("cut", "american")]
        raise Unclear("file.not_iso_week", choices, where=where(odd["line"]))


def warn_of_halves(rows: pl.DataFrame, table: Table) -> None:
    """Where a year's last week and the next one's first add up to one ordinary week."""
    near = rows.filter(~_WEEK.is_between(max(_NEIGHBOURS), 52 + min(_NEIGHBOURS), closed="none"))
    near = near.drop_nulls("deaths").select(*SERIES, "deaths", number=week_number())
    years = sorted({number // 100 for number in near["number"].unique() if number % 100 == 1})
    lasts = [Week(year - 1, weeks_in(year - 1)) for year in years if year in YEARS]
    if cut := [last for last in lasts if _are_halves(near, last)]:
        table.notes.append(warning("file.warning.cut_weeks", last=cut[-1], first=cut[-1].plus(1)))


def _are_halves(near: pl.DataFrame, last: Week) -> bool:
    """Judged on the sum of the series that have both weeks and some of their neighbours."""

    def is_among(*steps: int) -> pl.Expr:
        return pl.col("number").is_in([last.plus(step).number for step in steps])

    def mean(*steps: int) -> pl.Expr:
        return pl.col("deaths").filter(is_among(*steps)).mean()

    series = (
        near.filter(is_among(0, 1, *_NEIGHBOURS))
        .group_by(SERIES)
        .agg(old=mean(0), new=mean(1), ordinary=mean(*_NEIGHBOURS))
    )
    old, new, ordinary = series.drop_nulls().select("old", "new", "ordinary").sum().row(0)
    # Few deaths can be halved by chance, and the newest week alone by late registration.
    beyond_chance = 2 * ordinary - (old + new) > _DEVIATIONS * (2 * ordinary) ** 0.5
    both_short = max(old, new) < 0.95 * ordinary
    low, high = _ONE_WEEK
    return bool(beyond_chance and both_short and low * ordinary < old + new < high * ordinary)


def _weeks_of(
    year: int, numbers: dict[int, list[int]], numbering: str
) -> Iterator[tuple[int, dt.date, int]]:
    """Each of a year's `numbers`, with its week's first day and its days within that year."""
    new_year, next_year = dt.date(year, 1, 1), dt.date(year + 1, 1, 1)
    weekday = _MONDAY if numbering == "cut" else _SUNDAY
    in_first_week = dt.date(year, 1, 4) if numbering == "american" else new_year
    first_day = in_first_week - dt.timedelta((in_first_week.weekday() - weekday) % 7)
    for number in numbers[year]:
        if numbering == "american":
            start = first_day + dt.timedelta(weeks=number - 1)
            yield number, start, 7 if (start + dt.timedelta(3)).year == year else 0
        else:
            start = first_day + dt.timedelta(weeks=number - _first_number(year, numbers, first_day))
            within_year = min(start + dt.timedelta(7), next_year) - max(start, new_year)
            yield number, start, within_year.days


def _first_number(year: int, numbers: dict[int, list[int]], first_day: dt.date) -> int:
    """Whether the week that holds this year's 1 January is numbered 0 or 1."""
    used = numbers[year]
    if 0 in used or not any(0 in other for other in numbers.values()):
        return 0 if 0 in used else 1
    # Other years have a week 0. This one has none if it starts on a week's first day, or if the
    # file runs into it without one, or if its last week would otherwise fall after its end.
    runs_into_it = year - 1 in numbers and 1 in used
    overruns = (first_day + dt.timedelta(weeks=max(used))).year > year
    return 1 if first_day.year == year or runs_into_it or overruns else 0


def _require_short(rows: pl.DataFrame) -> None:
    """Refuse parts of a week that have the deaths of a whole one, and would double it."""
    days, deaths = pl.col("days"), pl.col("deaths")
    ordinary = deaths.filter(days == 7).mean().over(SERIES)
    parts = (
        rows.with_columns(ordinary=ordinary)
        .filter(days <= _SHORTER_PART, deaths.is_not_null(), pl.col("ordinary").is_not_null())
        .group_by("own_week")
        .agg("line", deaths.sum(), pl.sum("ordinary"), share=days.first() / 7)
    )
    due = pl.col("ordinary") * pl.col("share")
    halfway_to_whole = (due + pl.col("ordinary")) / 2
    if (odd := parts.filter(deaths > halfway_to_whole + _DEVIATIONS * due.sqrt() + 1)).height:
        raise BadRequest("file.not_cut", where=where(odd["line"].explode()))
