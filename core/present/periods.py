"""Spans of days and runs of weeks by name."""

import datetime as dt
from functools import cache

from ..base.i18n import Text, Translator, say
from ..domain.periods import Period, format_numbers
from ..domain.span_codes import quarter_of
from ..domain.spans import Span
from ..domain.weeks import Week
from ..findings.headlines import LackingPeriods


def span_name(t: Translator, kind: str, days: Span) -> str:
    """`April 2020` or `Q2 2020`; a name that does not say its dates is followed by them."""
    start, end = days
    if kind == "month" and (start.year, start.month) == (end.year, end.month):
        return t("period.name.month", month=_month_names(t.language)[start.month], year=start.year)
    if kind in ("month", "dates"):
        return t(days.label)
    parts = {"year": start.year, "next": f"{end.year % 100:02}", "quarter": quarter_of(start)}
    return t(f"period.name.{kind}", days=days, first=t.day(start), last=t.day(end), **parts)


def day_name(t: Translator, day: dt.date, *, with_year: bool = True) -> str:
    """`12 October 2020`, as a sentence has it."""
    month = _month_names(t.language)[day.month]
    key = "date.day_and_year" if with_year else "date.day"
    return t(key, day=day.day, month=month, year=day.year)


def week_name(t: Translator, week: Week, *, with_year: bool = True) -> str:
    """`the week to 27 December 2020`, as a sentence has it."""
    return t("date.week_to", day=day_name(t, week.sunday, with_year=with_year))


@cache
def _month_names(language: str) -> dict[int, str]:
    from babel import Locale  # which most commands never need

    return dict(Locale(language).months["format"]["wide"])


def extent_name(t: Translator, extent: Span | Period) -> str:
    """A table's days; or its years, with their weeks if those are only part of each year."""
    if isinstance(extent, Span):
        return t(extent.label)
    years = format_numbers(extent.years)
    if extent.weeks in (tuple(range(1, 53)), tuple(range(1, 54))):
        return years
    return f"{years}, {t('selection.weeks', weeks=format_numbers(extent.weeks))}"


def lacking_note(lacking: LackingPeriods) -> Text:
    return say("period.lacking", count=lacking.rows, days=lacking.last)


def period_label(t: Translator, period: str) -> str:
    """A week or a date as the store's logs have it, `2020-W14` or `2020-01-01`, for reading."""
    return t(Week.parse(period).label) if "W" in period else t.date(dt.date.fromisoformat(period))
