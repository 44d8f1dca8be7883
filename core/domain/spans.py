"""Runs of days: months, quarters, years, seasons and any two dates, and how they are written."""

import datetime as dt
import re
from calendar import monthrange
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, Self

from ..base.arguments import one_of, wrong_argument
from ..base.errors import BadRequest
from ..base.i18n import Text, say
from .periods import YEARS, years_of
from .weeks import Week

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
SEASON_STARTS = {"summer": 6, "winter": 12}
"""The meteorological seasons of the north, three months each."""
UP_TO_THE_LATEST = ("year-so-far", "last-52-weeks")
THROUGH = ".."


class Span(NamedTuple):
    """The days from `start` to `end`, both included."""

    start: dt.date
    end: dt.date

    @classmethod
    def of_weeks(cls, first: Week, last: Week) -> Self:
        return cls(first.monday, last.sunday)

    @classmethod
    def of_months(cls, year: int, month: int, count: int = 1) -> Self:
        last_year, last_month = divmod(year * 12 + month - 2 + count, 12)
        days = monthrange(last_year, last_month + 1)[1]
        return cls(dt.date(year, month, 1), dt.date(last_year, last_month + 1, days))

    @property
    def first_week(self) -> Week:
        return Week.of(self.start)

    @property
    def last_week(self) -> Week:
        return Week.of(self.end)

    @property
    def closing_week(self) -> Week:
        """The last week whose Thursday is in it."""
        week = self.last_week if self.last_week.thursday <= self.end else self.last_week.plus(-1)
        if week.thursday < self.start:
            raise BadRequest("period.error.no_thursday")
        return week

    @property
    def iso_years(self) -> range:
        return range(self.first_week.year, self.last_week.year + 1)

    @property
    def label(self) -> Text:
        return say("period.from_to", start=self.start, end=self.end)

    def days_by_week(self) -> list[int]:
        """How many of its days each week has, from the `first_week` to the last."""
        days = [7] * ((self.last_week.monday - self.first_week.monday).days // 7 + 1)
        days[0] -= self.start.weekday()
        days[-1] -= 6 - self.end.weekday()
        return days

    def overlap(self, other: "Span") -> "Span | None":
        start, end = max(self.start, other.start), min(self.end, other.end)
        return Span(start, end) if start <= end else None

    def calendar_periods(self, per: str) -> list["Span"]:
        """The whole months, quarters or years that it touches."""
        years, count = range(self.start.year, self.end.year + 1), MONTHS_IN[per]
        each = (Span.of_months(y, month, count) for y in years for month in range(1, 13, count))
        return [span for span in each if span.overlap(self)]


def parse_span(text: str, latest: Week | None = None) -> Span:
    """Read a day, `2020-W14`, `2020-04`, `2020-Q2`, `2020`, `summer-2020` or `winter-2019`.

    Two of those around `..` run from the first's start to the second's end. Given the `latest`
    week with data, those `UP_TO_THE_LATEST` are read too.
    """
    code = text.strip().lower()
    if latest and code == "year-so-far":
        year = Span.of_months(latest.year, 1, 12)
        return Span(year.start, min(year.end, latest.sunday))
    if latest and code == "last-52-weeks":
        return Span.of_weeks(latest.plus(-51), latest)
    first, through, last = code.partition(THROUGH)
    with suppress(ValueError):  # no such day or month
        start, end = _single(first), _single(last if through else first)
        if start and end and start.start.year in YEARS and end.end.year in YEARS:
            return Span(start.start, end.end)
    raise BadRequest("period.error.format", text=text[:40])


@dataclass(frozen=True, init=False)
class Dates:
    """Calendar periods to sum weeks into: one from `start` to `end`, or one `per` month, quarter
    or year. An end that is left out is that of the data.

    In place of the two dates, give a `span` by its name, or some `years`.
    """

    start: dt.date | None
    end: dt.date | None
    per: str | None
    years: tuple[int, ...]
    span: str | None

    def __init__(
        self,
        start: dt.date | str | None = None,
        end: dt.date | str | None = None,
        per: str | None = None,
        years: object = (),
        span: str | None = None,
    ) -> None:
        first, last = _days("start", start), _days("end", end)
        if first and last and first.start > last.end:
            raise BadRequest("period.error.backwards", start=first.start, end=last.end)
        if not isinstance(span, str | None):
            raise wrong_argument("span", span, "span")
        years = years_of(years)
        if bool(first or last) + bool(years) + (span is not None) > 1:
            raise BadRequest("period.error.two_ways")
        named = None if span is None else parse_span(span, Week.of(dt.date.today()))
        if named and named.start > named.end:
            raise BadRequest("period.error.backwards", start=named.start, end=named.end)
        vars(self).update(
            start=first and first.start,
            end=last and last.end,
            per=one_of(per, MONTHS_IN) if per is not None else "year" if years else None,
            years=years,
            span=span,
        )

    def asked(self, held: Span, latest: Week | None) -> Span:
        """The days asked for, given those that the data hold and their `latest` full week."""
        if self.span:
            return parse_span(self.span, latest)
        if self.years:
            return Span(dt.date(self.years[0], 1, 1), dt.date(self.years[-1], 12, 31))
        whole = held.calendar_periods(self.per) if self.per else [held]
        return Span(self.start or whole[0].start, self.end or whole[-1].end)


def _single(code: str) -> Span | None:
    if re.fullmatch(r"[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}", code):
        day = dt.date(*map(int, code.split("-")))
        return Span(day, day)
    if re.fullmatch(r"[0-9]{4}-?w[0-9]{1,2}", code):
        return Span.of_weeks(Week.parse(code), Week.parse(code))
    if match := re.fullmatch(r"([0-9]{4})-([0-9]{1,2})", code):
        return Span.of_months(int(match[1]), int(match[2]))
    if match := re.fullmatch(r"([0-9]{4})-?q([1-4])", code):
        return Span.of_months(int(match[1]), 3 * int(match[2]) - 2, 3)
    if match := re.fullmatch(r"(summer|winter)-([0-9]{4})", code):
        return Span.of_months(int(match[2]), SEASON_STARTS[match[1]], 3)
    return Span.of_months(int(code), 1, 12) if re.fullmatch(r"[0-9]{4}", code) else None


def _days(name: str, given: object) -> Span | None:
    if given is None:
        return None
    if isinstance(given, dt.date):
        return parse_span(given.isoformat()[:10])  # without any time of day
    if isinstance(given, str | Week):
        return parse_span(str(given))
    raise wrong_argument(name, given, "date")
