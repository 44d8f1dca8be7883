"""The periods around a map's: the one before, the one after, and those of its small maps."""

import datetime as dt

from ..domain.spans import MONTHS_IN, SEASON_STARTS, THROUGH, Dates, Span
from .span_codes import LISTED_KINDS, listed_spans

PANELS = 12
MOST_PANELS = 24


def neighbour(kind: str, days: Span, step: int, held: Span) -> str | None:
    """The code of the period before (`step` -1) or after (+1), if it begins in the days `held`.

    A season and the year so far move by a year, and anything else by its own length.
    """
    moved = _moved(kind, days, step)
    if not held.start <= moved.start <= held.end:
        return None
    if kind == "week":
        return str(moved.first_week)
    if kind not in LISTED_KINDS:
        return f"{moved.start}{THROUGH}{moved.end}"
    listed = listed_spans(kind, held)  # latest first
    codes = [code for code, span in listed.items() if moved.start <= span.start <= moved.end]
    return THROUGH.join(dict.fromkeys((codes[-1], codes[0])))


def panel_dates(per: str, days: Span) -> Dates:
    """The months of the period's year, or the 12 years up to it; more if the period is longer."""
    if days.first_week == days.last_week:  # a week belongs to the year of its Thursday
        days = Span(days.first_week.thursday, days.first_week.thursday)
    last = days.calendar_periods(per)[-1].end
    if per == "month" and days.start.year == days.end.year:
        last = dt.date(last.year, 12, 31)
    count = min(max(PANELS, len(days.calendar_periods(per))), MOST_PANELS)
    first = Span.of_months(*_month_after(last, 1 - count * MONTHS_IN[per])).start
    return Dates(first, last, per)


def _moved(kind: str, days: Span, step: int) -> Span:
    start, end = days
    months = len(days.calendar_periods("month"))
    if kind == "year-so-far":
        new_year = start.replace(year=start.year + step)
        month = Span.of_months(new_year.year, end.month)
        return Span(new_year, month.end.replace(day=min(end.day, month.end.day)))
    if kind != "week" and days == Span.of_months(start.year, start.month, months):
        stride = 12 if kind in SEASON_STARTS else months
        return Span.of_months(*_month_after(start, step * stride), months)
    length = end - start + dt.timedelta(days=1)
    return Span(start + step * length, end + step * length)


def _month_after(day: dt.date, months: int) -> tuple[int, int]:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return year, month + 1
