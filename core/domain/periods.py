"""The years and weeks to show, and how people write them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

import polars as pl

from ..base.arguments import whole_number
from ..base.errors import BadRequest
from .weeks import Week

YEARS = range(1800, 2201)
"""The years that an argument or a file may name."""
PANDEMIC = range(2020, 2023)
"""The years of COVID-19, from which no model learns unless it is told to."""
_WEEKS = range(1, 54)


@dataclass(frozen=True)
class Period:
    """The years, and the weeks of each year, to show. Empty means all."""

    years: tuple[int, ...] = ()
    weeks: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        vars(self).update(years=years_of(self.years), weeks=weeks_of(self.weeks))

    @classmethod
    def of_week(cls, week: Week) -> "Period":
        return cls((week.year,), (week.week,))

    def of(self, rows: pl.DataFrame) -> pl.DataFrame:
        if self.years:
            rows = rows.filter(pl.col("year").is_in(list(self.years)))
        return rows.filter(pl.col("week").is_in(list(self.weeks))) if self.weeks else rows


def parse_years(text: str) -> tuple[int, ...]:
    """Read `2020`, `2015-2019` or `2010,2015-2019`."""
    return _parse_numbers(text, YEARS, "error.years_format")


def parse_weeks(text: str) -> tuple[int, ...]:
    return _parse_numbers(text, _WEEKS, "error.weeks_format")


def years_of(given: object) -> tuple[int, ...]:
    """Years from a number, a text for `parse_years`, or several of either. None is no years."""
    return _numbers_of(given, "years", YEARS)


def weeks_of(given: object) -> tuple[int, ...]:
    return _numbers_of(given, "weeks", _WEEKS)


def consecutive_runs(numbers: Iterable[int]) -> list[tuple[int, ...]]:
    """The distinct numbers in order, split wherever one is skipped."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return list(map(tuple, runs))


def format_numbers(numbers: Iterable[int]) -> str:
    """The shortest text that `parse_years` or `parse_weeks` reads back."""
    runs = consecutive_runs(numbers)
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _numbers_of(given: object, name: str, allowed: range) -> tuple[int, ...]:
    if given is None or (isinstance(given, str) and not given.strip()):
        return ()
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    numbers: set[int] = set()
    for item in cast(Iterable[object], given) if several else [given]:
        text = item if isinstance(item, str) else str(whole_number(name, item))
        numbers.update(_parse_numbers(text, allowed, f"error.{name}_format"))
    return tuple(sorted(numbers))


def _parse_numbers(text: str, allowed: range, error: str) -> tuple[int, ...]:
    numbers: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", part.strip())
        run = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not run or run[0] not in allowed or run[-1] not in allowed:
            raise BadRequest(error, text=text)
        numbers.update(run)
    return tuple(sorted(numbers))


ALL_TIME = Period()
