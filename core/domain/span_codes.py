"""The spans of days that a list can offer, by the codes that `parse_span` reads."""

import datetime as dt
import re
from functools import lru_cache

from .spans import MONTHS_IN, SEASON_STARTS, UP_TO_THE_LATEST, Span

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


def _code(kind: str, start: dt.date) -> str:
    codes = {"month": f"{start:%Y-%m}", "quarter": f"{start.year}-Q{quarter_of(start)}"}
    return codes.get(kind) or (str(start.year) if kind == "year" else f"{kind}-{start.year}")


def quarter_of(day: dt.date) -> int:
    return (day.month + 2) // 3
