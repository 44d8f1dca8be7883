"""Dates and weeks in any usual spelling. A column's other cells say what `03/04/2020` means."""

import datetime as dt
import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import polars as pl

from ...base.i18n import say
from ...domain.periods import YEARS
from .midnight import TIME, clock, doubtful_time, midnight_hours
from .table import Table
from .text import bare

_SPREADSHEET_EPOCH = dt.date(1899, 12, 30)
_UNIX_EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.UTC)

Readings = tuple[dt.date | None, dt.date | None]
"""With the day first, and with the month first."""


def dates(table: Table, column: str, *, firsts: bool = False) -> pl.Series:
    """A column's dates. With `firsts`, they are known to be first days of months."""
    table.read_as(column, "date")
    table.meanings(column, lambda label: any(readings(label)) or None)
    both = label_readings(table, column)
    labels = table.labels(column).to_list()
    orders = [[pair[order] for pair in both] for order in (0, 1)]
    possible = [[day for day in days if day] for days in orders if all(days)]
    if not possible:
        odd = min(orders, key=lambda days: days.count(None))
        misfits = [label for label, day in zip(labels, odd, strict=True) if not day]
        raise table.fault(column, misfits, "file.mixed_dates")
    if possible[0] != possible[-1]:
        possible = [days for days in possible if _regular(days, firsts=firsts)]
        if len(possible) != 1:
            doubtful = [label for label, (a, b) in zip(labels, both, strict=True) if a != b]
            raise table.fault(column, doubtful, "file.ambiguous_date")
    return table.spread(column, pl.Series(possible[0], dtype=pl.Date))


def label_readings(table: Table, column: str) -> list[Readings]:
    """The `readings` of each of a column's `labels`, as the local days that they stand for."""
    texts = [stamp(label) for label in table.labels(column)]
    both = [readings(text) for text in texts]
    if not (hours := midnight_hours(texts)):
        if time := doubtful_time(texts):
            said = {"column": table.title(column), "time": f"{time:%H:%M}"}
            table.notes.append(say("file.note.one_time", **said))
        return both
    table.notes.append(say("file.note.midnight", column=table.title(column), hour=min(hours)))
    times = map(clock, texts)
    shifts = [dt.timedelta(one is not None and one.hour in hours) for one in times]
    return [
        (day_first and day_first + shift, month_first and month_first + shift)
        for (day_first, month_first), shift in zip(both, shifts, strict=True)
    ]


def stamp(label: str) -> str:
    """A date's text in lower case. JSON's milliseconds since 1970 are written out, in UTC."""
    text = bare(label)
    if re.fullmatch(r"[0-9]{8,9}0000", text) and not re.match(
        r"(19|20)\d\d[01]\d[0-3]\d0000$", text
    ):
        return (_UNIX_EPOCH + dt.timedelta(milliseconds=int(text))).strftime("%Y-%m-%d %H:%Mz")
    return text


def readings(label: str) -> Readings:
    text = TIME.sub("", stamp(label))
    if match := re.fullmatch(r"(\d\d?)([/. -]) ?(\d\d?)\2 ?(\d{4}|\d\d)", text):
        first, second, year = int(match[1]), int(match[3]), _year(match[4])
        day_first, month_first = _date(year, second, first), _date(year, first, second)
        # Nobody writes the month first between points.
        return day_first, day_first if match[2] == "." else month_first
    day = _unmistakable(text)
    return day, day


def parse_week(label: str) -> tuple[int, int] | None:
    """The numbers in `2020-W14`, `2020W14`, `2020-S14` or INE's `2020SM14`, real or not."""
    match = re.fullmatch(r"(\d{4})[ _/-]?(?:w|sm?|[_/-]) ?(\d\d?)", bare(label))
    return (int(match[1]), int(match[2])) if match else None


def month_number(name: str) -> int | None:
    """From a month's English or Spanish name, or its first three letters or more."""
    found = (number for month, number in _months().items() if month.startswith(name))
    return next(found, None) if len(name) >= 3 else None


def _unmistakable(text: str) -> dt.date | None:
    if match := re.fullmatch(r"(\d{4})([/. -])(\d\d?)\2(\d\d?)|(\d{4})(\d\d)(\d\d)(?:\.0)?", text):
        return _date(*(int(part) for part in match.groups() if part and part.isdecimal()))
    if match := re.fullmatch(r"(\d{5})([.,]\d+)?", text):
        day = _SPREADSHEET_EPOCH + dt.timedelta(int(match[1]))
        return day if day.year in YEARS else None
    months = [number for word in re.findall("[a-z]+", text) if (number := month_number(word))]
    parts = re.findall(r"\d+", text)
    if not months or len(parts) != 2 or len(text) > 60:
        return None
    day_text, year = parts[::-1] if len(parts[0]) == 4 else parts
    return _date(_year(year), months[-1], int(day_text))


def _regular(days: Sequence[dt.date], *, firsts: bool) -> bool:
    """Whether the dates follow one another as those of a daily or a weekly table do."""
    if firsts:
        return all(day.day == 1 for day in days)
    steps = [(later - earlier).days for earlier, later in pairwise(sorted(set(days)))]
    return len(steps) > 1 and set(steps) in ({1}, {7})


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) != 2:
        return year
    return year + (2000 if year <= dt.date.today().year % 100 + 5 else 1900)


def _date(year: int, month: int, day: int) -> dt.date | None:
    try:
        return dt.date(year, month, day) if year in YEARS else None
    except (ValueError, OverflowError):
        return None


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    named = (get_month_names("wide", locale=language).items() for language in ("en", "es"))
    return {bare(name): number for months in named for number, name in months}
