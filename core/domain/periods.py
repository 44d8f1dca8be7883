"""The years and weeks to show, and how people write them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from ..base.errors import MonitorError


@dataclass(frozen=True)
class Period:
    """The years, and the weeks of each year, to show. Empty means all."""

    years: tuple[int, ...] = ()
    weeks: tuple[int, ...] = ()

    def of(self, rows: pl.DataFrame) -> pl.DataFrame:
        if self.years:
            rows = rows.filter(pl.col("year").is_in(list(self.years)))
        return rows.filter(pl.col("week").is_in(list(self.weeks))) if self.weeks else rows


ALL_TIME = Period()


def parse_years(text: str) -> tuple[int, ...]:
    """Read `2020`, `2015-2019` or `2010,2015-2019`."""
    return _parse_numbers(text, range(1800, 2201), "error.years_format")


def parse_weeks(text: str) -> tuple[int, ...]:
    return _parse_numbers(text, range(1, 54), "error.weeks_format")


def format_numbers(numbers: Iterable[int]) -> str:
    """The shortest text that `parse_years` or `parse_weeks` reads back."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _parse_numbers(text: str, allowed: range, error: str) -> tuple[int, ...]:
    numbers: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", part.strip())
        run = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not run or run[0] not in allowed or run[-1] not in allowed:
            raise MonitorError(error, text=text)
        numbers.update(run)
    return tuple(sorted(numbers))
