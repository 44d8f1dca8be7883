"""A day's mean from its readings at regular hours, where the day has all of them."""

import re

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say, warning
from ..parsing.faults import refuse, where
from ..parsing.midnight import clock
from ..parsing.table import Table
from ..parsing.text import bare, quoted

_DAY = ("area", "date")
_MINUTE, _DATE = pl.col("minute"), pl.col("date")
_MINUTES_A_DAY = 24 * 60
_LONGEST_STEP = 3 * 60
"""Eight readings a day, as weather services make, follow the day's course well enough."""


def minutes(table: Table, date: str | None, hour: str | None) -> pl.Series | None:
    """Each row's minute of the day, from a column of hours or of dates. None if there is none."""
    for column, parse in ((hour, _of_hour), (date, _of_date)):
        if column:
            found = pl.Series([parse(bare(cell)) for cell in table.labels(column)], dtype=pl.Int32)
            if found.drop_nulls().n_unique() > 1:
                table.read_as(column, "hour")
                # Some programs write no time beside a date at midnight.
                return table.spread(column, found.fill_null(0))
    return None


def warn_of_one_hour(table: Table, column: str | None) -> None:
    """Midnight and noon only mark a day. At any other hour, its one value is hardly its mean."""
    if column and len(labels := table.labels(column)) == 1:
        minute = _of_hour(bare(labels[0]))
        if minute and minute % (_MINUTES_A_DAY // 2):
            said = {"column": table.title(column), "text": quoted(labels[0])}
            table.notes.append(warning("temperature_data.one_hour", **said))


def daily_means(readings: pl.DataFrame, table: Table) -> pl.DataFrame:
    """The mean of each whole day. `readings` have a `minute`, and none is without a value."""
    readings = readings.sort(*_DAY, "minute", maintain_order=True)
    moment = (*_DAY, "minute")
    is_shown_twice = _is_sunday_in(10, 11) & _MINUTE.is_between(60, 179)  # as the clocks go back
    differ = pl.col("temperature").n_unique().over(moment) > 1
    refuse(readings, differ & ~is_shown_twice, "temperature_data.repeated")
    readings = readings.unique([*moment, "temperature"], keep="first", maintain_order=True)
    steps = readings.select(_MINUTE.diff().over(_DAY)).filter(_MINUTE > 0)
    step = steps.select(_MINUTE.mode().min()).item() or _MINUTES_A_DAY
    days = readings.group_by(_DAY, maintain_order=True).agg(
        pl.exclude("temperature", "minute").first(),
        pl.mean("temperature").round(2),
        covered=_MINUTE.n_unique() * step,
        gap=_MINUTE.diff().max(),
        has_small_hours=(_MINUTE == 60).any() & (_MINUTE == 120).any(),
    )
    covered = pl.col("covered")
    is_regular = (covered == _MINUTES_A_DAY) & (pl.col("gap") == step)
    # When the clocks go forward, one o'clock or two o'clock does not happen.
    is_short = _is_sunday_in(3) & (covered == _MINUTES_A_DAY - 60) & ~pl.col("has_small_hours")
    is_whole = (is_regular | is_short).fill_null(False)
    whole, partial = days.filter(is_whole), days.filter(~is_whole)
    if whole.is_empty() or step > _LONGEST_STEP:
        raise BadRequest("temperature_data.hourly", where=where(readings["line"]))
    table.notes.append(say("temperature_data.of_hours", count=_MINUTES_A_DAY // step))
    if partial.height:
        table.notes.append(
            say("temperature_data.partial_days", count=partial.height, where=where(partial["line"]))
        )
    return whole.drop("covered", "gap", "has_small_hours")


def _is_sunday_in(*months: int) -> pl.Expr:
    return (_DATE.dt.weekday() == 7) & _DATE.dt.month().is_in(months)


def _of_hour(text: str) -> int | None:
    """From `7`, `07:00`, `0700` or `7:00 pm`. The hours may run from 1 to 24."""
    if match := re.fullmatch(r"(\d\d?)(?:\.0)?|(\d\d?):?(\d\d)", text):
        return int(match[1] or match[2]) * 60 + int(match[3] or 0)
    return _of_date(f" {text}")


def _of_date(text: str) -> int | None:
    time = clock(text)
    return None if time is None else time.hour * 60 + time.minute
