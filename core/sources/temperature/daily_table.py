"""The plain table `region,date,temperature`, and the app's own download of it."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import catalogue, say
from ...domain.batch import TEMPERATURES, Batch
from ..parsing.faults import refuse, some, where
from ..parsing.row_checks import may_repeat
from ..parsing.table import Table
from ..plain.column_names import Columns, columns_of, vocabulary
from ..plain.counts_table import truth
from ..plain.place_columns import find_places
from ..plain.time_columns import row_dates, settled
from .areas import areas_of
from .celsius import refuse_placeholders, require_celsius, require_readings
from .columns import is_unmistakable, temperature_columns
from .hours import daily_means, minutes, warn_of_one_hour
from .means import extremes, row_means
from .stations import check_stations

_DAY = ("area", "date")
_PARTS = ("year", "month", "day")


def recognises(table: Table) -> bool:
    has = _columns(table).keys()
    return _has_daily_means(table) and "region" in has and not has & {"deaths", "population"}


def read_table(table: Table) -> Batch:
    days = _days(table)
    is_download = _is_download(table)
    if unread := [name for name in table.unread() if name[0] != "#" and not is_download]:
        table.notes.append(say("file.note.ignored_columns", columns=some(map(table.title, unread))))
    return Batch(table.origin, temperatures=days, notes=tuple(dict.fromkeys(table.notes)))


def read_beside(table: Table, read_counts: Callable[[Table], Batch]) -> Batch:
    """A table of counts, with the temperatures that it has beside its daily deaths, if any.

    Temperatures that cannot be read do not keep out the deaths, unless they were asked for.
    """
    has = _columns(table)
    columns = {role: has[role] for role in ("temperature", "minimum", "maximum") if role in has}
    is_sure = all(is_unmistakable(table, column) for column in columns.values())
    if "deaths" not in has or not _has_daily_means(table) or not is_sure:
        return read_counts(table)
    for role, column in columns.items():
        table.read_as(column, role)
    batch = read_counts(table)
    table.notes.clear()
    try:
        days = _days(table, of_every_day=True)
    except BadRequest as error:
        if columns.keys() & dict(table.stated.columns).keys():
            raise
        table.roles |= dict.fromkeys(columns.values())
        note = say("temperature_data.left_out", cause=error.text)
        return replace(batch, notes=(*batch.notes, note))
    return replace(
        batch, temperatures=days, notes=tuple(dict.fromkeys((*batch.notes, *table.notes)))
    )


def _days(table: Table, *, of_every_day: bool = False) -> pl.DataFrame:
    """In the columns of `TEMPERATURES`. With `of_every_day`, some dates must follow one another."""
    times, is_download = _time_columns(table), _is_download(table)
    _keep_observed(table)
    area, twins = areas_of(table, find_places(table), as_written=is_download)
    rows = table.rows.select(
        "line",
        area=area,
        date=row_dates(table, times),
        temperature=row_means(table),
        source=table.decode("source", _source, pl.String()) if is_download else pl.lit("file"),
        forecast=False,
    )
    _require_daily(rows["date"], of_every_day=of_every_day)
    if may_repeat(rows, _DAY):
        hours = minutes(table, times.get("date"), _columns(table).get("hour"))
        rows = rows if hours is None else rows.with_columns(minute=hours)
    check_stations(table, rows)
    blanks = rows["temperature"].null_count()
    rows = rows.drop_nulls("temperature")
    if rows.is_empty():
        raise BadRequest("temperature_data.no_values")
    refuse(rows, pl.col("date") > dt.date.today(), "temperature_data.future")
    if "minute" in rows.columns:
        refuse_placeholders(rows)
        readings, rows = rows, daily_means(rows, table)
    else:
        readings, rows = extremes(table), _one_a_day(rows).sort(_DAY)
        warn_of_one_hour(table, _columns(table).get("hour"))
        if blanks:
            table.notes.append(say("temperature_data.blanks", count=blanks))
    require_celsius(rows)
    require_readings(readings)
    copies = rows.filter(pl.col("area").is_in(list(twins))).with_columns(
        pl.col("area").replace(twins)
    )
    return pl.concat([rows, copies]).select(TEMPERATURES.names())


def _is_download(table: Table) -> bool:
    return {"source", "forecast", "simulated"} <= set(table.columns)


def _has_daily_means(table: Table) -> bool:
    has = _columns(table).keys()
    is_dated = bool(has & {"date", "period"}) or has >= {*_PARTS}
    return is_dated and ("temperature" in has or has >= {"minimum", "maximum"})


def _columns(table: Table) -> Columns:
    return temperature_columns(table) | columns_of(table)


def _time_columns(table: Table) -> Columns:
    columns = _columns(table)
    if "date" in columns:
        columns.pop("period", None)  # `time` beside a date is the hour
    columns = settled(table, columns)
    roles = ("date",) if "date" in columns else _PARTS
    if not columns.keys() >= {*roles}:
        raise BadRequest("temperature_data.not_daily")
    for role in roles:
        table.read_as(columns[role], role)
    return {role: columns[role] for role in roles}


def _keep_observed(table: Table) -> None:
    if column := columns_of(table).get("simulated"):
        table.read_as(column, "simulated")
        refuse(table.rows, table.decode(column, truth, pl.Boolean()), "file.simulated")
    if column := table.find(*vocabulary("temperature")["forecast"]):
        table.read_as(column, "forecast")
        forecast = table.decode(column, truth, pl.Boolean())
        if forecast.any():
            note = say(
                "temperature_data.forecasts", where=where(table.rows["line"].filter(forecast))
            )
            if forecast.all():
                raise BadRequest("file.nothing_left", why=[note])
            table.notes.append(note)
            table.keep(~forecast)


def _one_a_day(rows: pl.DataFrame) -> pl.DataFrame:
    """Without exact repeats. Those that differ stop the import."""
    if not may_repeat(rows, _DAY):
        return rows
    refuse(rows, pl.col("temperature").n_unique().over(_DAY) > 1, "temperature_data.repeated")
    return rows.unique(_DAY, keep="first")


def _require_daily(dates: pl.Series, *, of_every_day: bool) -> None:
    """Means of weeks, months or years would pass for single days."""
    steps = dates.unique().sort().diff().drop_nulls().dt.total_days().to_list()
    are_regular = len(steps) > 2 and min(steps) >= 7 and max(steps) - min(steps) <= 3
    if are_regular or (of_every_day and 1 not in steps):
        raise BadRequest("temperature_data.not_daily")


def _source(label: str) -> str | None:
    if label == "simulation":
        return None
    return label if f"source.{label}" in catalogue() else "file"
