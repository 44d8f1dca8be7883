"""ISO weeks."""

import datetime as dt
import re
from functools import lru_cache
from typing import NamedTuple, Self

import polars as pl

from ..base.arguments import whole_number
from ..base.errors import BadRequest
from ..base.i18n import Text

YEARS_PER_WEEK = 7 / 365.25


class _YearAndWeek(NamedTuple):
    year: int
    week: int


class Week(_YearAndWeek):
    """An ISO week that exists."""

    __slots__ = ()

    def __new__(cls, year: int, week: int) -> Self:
        year, week = whole_number("year", year), whole_number("week", week)
        if not (1 <= year <= 9998 and 1 <= week <= weeks_in(year)):
            raise BadRequest("error.no_such_week", year=year, week=week)
        return super().__new__(cls, year, week)

    @classmethod
    def of(cls, day: dt.date) -> Self:
        return cls(*day.isocalendar()[:2])

    @classmethod
    def numbered(cls, number: int) -> Self:
        return cls(*divmod(number, 100))

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `2020-W14`."""
        match = re.fullmatch(r"([0-9]{4})-?W([0-9]{1,2})", text.strip().upper())
        if match is None:
            raise BadRequest("error.week_format", text=text)
        return cls(int(match[1]), int(match[2]))

    @property
    def number(self) -> int:
        """202014: good for order, not for arithmetic."""
        return self.year * 100 + self.week

    @property
    def monday(self) -> dt.date:
        return dt.date.fromisocalendar(self.year, self.week, 1)

    @property
    def thursday(self) -> dt.date:
        return dt.date.fromisocalendar(self.year, self.week, 4)

    @property
    def sunday(self) -> dt.date:
        return dt.date.fromisocalendar(self.year, self.week, 7)

    @property
    def label(self) -> Text:
        return Text(str(self), f"{self.year}-S{self.week:02}")

    @property
    def year_before(self) -> "Week":
        return Week(self.year - 1, min(self.week, weeks_in(self.year - 1)))

    def plus(self, weeks: int) -> "Week":
        return Week.of(self.thursday + dt.timedelta(weeks=weeks))

    def __str__(self) -> str:
        return f"{self.year}-W{self.week:02}"


def weeks_in(year: int) -> int:
    return dt.date(year, 12, 28).isocalendar().week


@lru_cache(maxsize=64)
def calendar(first: Week, last: Week) -> pl.DataFrame:
    """Every week from `first` to `last`: `year`, `week` and the Thursday as `date`."""
    thursday = pl.col("date")
    days = pl.date_range(first.thursday, last.thursday, "1w", eager=True)
    return days.to_frame("date").select(
        thursday.dt.year().cast(pl.Int16).alias("year"),
        thursday.dt.week().cast(pl.Int16).alias("week"),
        thursday,
    )


def thursday_of(year: str = "year", week: str = "week") -> pl.Expr:
    """The Thursday of the ISO week in two columns."""
    fourth = pl.date(pl.col(year), 1, 4)  # always in week 1
    days = pl.col(week).cast(pl.Int32) * 7 - 3 - fourth.dt.weekday()
    return (fourth + pl.duration(days=days)).cast(pl.Date)


def week_number() -> pl.Expr:
    """`Week.number` of the columns `year` and `week`."""
    return pl.col("year").cast(pl.Int32) * 100 + pl.col("week")


def is_between(first: Week, last: Week) -> pl.Expr:
    return week_number().is_between(first.number, last.number)


def is_week(week: Week) -> pl.Expr:
    return (pl.col("year") == week.year) & (pl.col("week") == week.week)
