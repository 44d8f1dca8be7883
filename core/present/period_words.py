"""Spans of days by name: those to offer, and what to call them."""

import datetime as dt
import re
from functools import cache, lru_cache

import polars as pl

from ..base.i18n import Translator
from ..domain.spans import MONTHS_IN, SEASON_STARTS, UP_TO_THE_LATEST, Span

LISTED_KINDS = (*MONTHS_IN, *SEASON_STARTS)
_CODES = {
    "month": r"\d{4}-\d\d?(\.\.\d{4}-\d\d?)?",
    "quarter": r"\d{4}-?q\d",
    "year": r"\d{4}",
    **{season: rf"{season}-\d{{4}}" for season in SEASON_STARTS},
    **{name: name for name in UP_TO_THE_LATEST},
}


def kind_of(code: str) -> str:
    """The kind of span that a code of `parse_span` names; any other is two `dates`."""
    return next((kind for kind in _CODES if re.fullmatch(_CODES[kind], code.lower())), "dates")


@lru_cache(maxsize=64)
def listed_spans(kind: str, held: Span) -> dict[str, Span]:
    """By code and latest first, the spans of a kind that begin within the days `held`."""
    if kind in SEASON_STARTS:
        years = range(held.start.year, held.end.year + 1)
        spans = [Span.of_months(year, SEASON_STARTS[kind], 3) for year in years]
    else:
        spans = held.calendar_periods(kind)
    within = (span for span in reversed(spans) if held.start <= span.start <= held.end)
    return {_code(kind, span.start): span for span in within}


def span_name(t: Translator, kind: str, days: Span) -> str:
    """`April 2020` or `Q2 2020`; a name that does not say its dates is followed by them."""
    start, end = days
    if kind == "month" and (start.year, start.month) == (end.year, end.month):
        return t("period.name.month", month=_month_names(t.language)[start.month], year=start.year)
    if kind in ("month", "dates"):
        return t(days.label)
    parts = {"year": start.year, "next": f"{end.year % 100:02}", "quarter": _quarter(start)}
    return t(f"period.name.{kind}", days=days, first=t.day(start), last=t.day(end), **parts)


def period_names(t: Translator, per: str, rows: pl.DataFrame) -> pl.Series:
    """Each row's month, quarter or year by name, or its dates if it is not a whole one."""
    each = rows.select("start", "end", "partial")
    names = {
        row: span_name(t, "dates" if row[2] else per, Span(*row[:2]))
        for row in each.unique().rows()
    }
    return pl.Series("when", [names[row] for row in each.rows()], pl.String)


def _code(kind: str, start: dt.date) -> str:
    codes = {"month": f"{start:%Y-%m}", "quarter": f"{start.year}-Q{_quarter(start)}"}
    return codes.get(kind) or (str(start.year) if kind == "year" else f"{kind}-{start.year}")


def _quarter(day: dt.date) -> int:
    return (day.month + 2) // 3


@cache
def _month_names(language: str) -> dict[int, str]:
    from babel import Locale  # which most commands never need

    return dict(Locale(language).months["format"]["wide"])
