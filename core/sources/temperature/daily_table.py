"""The plain table `region,date,temperature`, and the app's own download of it."""

import datetime as dt

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import catalogue, say
from ...domain.batch import TEMPERATURES, Batch
from ..parsing.faults import refuse, some, where
from ..parsing.numbers import numbers
from ..parsing.row_checks import may_repeat
from ..parsing.table import Table
from ..plain.column_names import Columns, columns_of, vocabulary, words_of
from ..plain.counts_table import truth
from ..plain.place_columns import find_places
from ..plain.time_columns import row_dates, settled
from .areas import areas_of
from .celsius import require_celsius

_DAY = ("area", "date")
_PARTS = ("year", "month", "day")


def recognises(table: Table) -> bool:
    return is_of_temperatures(table) and not lacking(table)


def is_of_temperatures(table: Table) -> bool:
    """Whether the header has a temperature, and no count of people."""
    counts = columns_of(table).keys() & {"deaths", "population"}
    return bool(_temperatures(table, "extreme")) and not counts


def lacking(table: Table) -> list[str]:
    has = _columns(table).keys()
    needs = {"region": "region" in has, "date": bool(has & {"date", "period"}) or has >= {*_PARTS}}
    return [need for need, met in needs.items() if not met]


def read_table(table: Table) -> Batch:
    column, times = _mean_column(table), _time_columns(table)
    is_download = {"source", "forecast", "simulated"} <= set(table.columns)
    _keep_observed(table)
    places = find_places(table)
    area, twins = areas_of(table, places, as_written=is_download)
    # No temperature has thousands, so whichever mark there is must be the decimal one.
    has_comma = table.labels(column).str.contains(",").any()
    rows = table.rows.select(
        "line",
        area=area,
        date=row_dates(table, times),
        temperature=numbers(table, column, "comma" if has_comma else "point"),
        source=table.decode("source", _source, pl.String()) if is_download else pl.lit("file"),
        forecast=False,
    )
    blanks = rows["temperature"].null_count()
    rows = rows.drop_nulls("temperature")
    if rows.is_empty():
        raise MonitorError("temperature_data.no_values", column=table.title(column))
    refuse(rows, pl.col("date") > dt.date.today(), "temperature_data.future")
    rows = _one_a_day(rows, table, times).sort(_DAY)
    _require_daily(rows["date"])
    require_celsius(rows)
    if blanks:
        table.notes.append(say("temperature_data.blanks", count=blanks))
    if unread := [name for name in table.unread() if name[0] != "#" and not is_download]:
        table.notes.append(say("file.note.ignored_columns", columns=some(map(table.title, unread))))
    copies = rows.filter(pl.col("area").is_in(list(twins))).with_columns(
        pl.col("area").replace(twins)
    )
    days = pl.concat([rows, copies]).select(TEMPERATURES.names())
    return Batch(table.origin, temperatures=days, notes=tuple(table.notes))


def _words(*kinds: str) -> set[str]:
    return {word for kind in kinds for word in vocabulary("temperature")[kind]}


def _temperatures(table: Table, *also: str) -> list[str]:
    """The columns titled as a mean temperature, or with words of these kinds `also`."""
    allowed = _words("name", "mean", "filler", "other_unit", *also)
    names = _words("name", *also) - _words("bound")
    titles = {column: words_of(table, column) for column in table.columns}
    return [column for column, title in titles.items() if title & names and title <= allowed]


def _mean_column(table: Table) -> str:
    found = _temperatures(table)
    if not found:
        titles = some(map(table.title, _temperatures(table, "extreme")))
        raise MonitorError("temperature_data.no_mean", columns=titles)
    celsius = [name for name in found if not words_of(table, name) & _words("other_unit")]
    if not celsius:
        raise MonitorError("temperature_data.other_unit", column=table.title(found[0]))
    if celsius[1:]:
        raise MonitorError("temperature_data.several", columns=some(map(table.title, celsius)))
    table.read_as(celsius[0], "temperature")
    return celsius[0]


def _columns(table: Table) -> Columns:
    stamp = table.find(*vocabulary("temperature")["timestamp"])
    return ({"date": stamp} if stamp else {}) | columns_of(table)


def _time_columns(table: Table) -> Columns:
    columns = _columns(table)
    if "date" in columns:
        columns.pop("period", None)  # `time` beside a date is the hour
    columns = settled(table, columns)
    roles = ("date",) if "date" in columns else _PARTS
    if not columns.keys() >= {*roles}:
        raise MonitorError("temperature_data.not_daily")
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
                raise MonitorError("file.nothing_left", why=[note])
            table.notes.append(note)
            table.keep(~forecast)


def _one_a_day(rows: pl.DataFrame, table: Table, times: Columns) -> pl.DataFrame:
    """Without exact repeats. Those that differ stop the import."""
    if not may_repeat(rows, _DAY):
        return rows
    has_hours = table.find(*vocabulary("temperature")["hour"]) not in (None, *times.values())
    if "date" in times:
        stamps = table.labels(times["date"]).str.extract(r"(\d:\d\d)").drop_nulls()
        has_hours |= stamps.n_unique() > 1
    differ = pl.col("temperature").n_unique().over(_DAY) > 1
    refuse(rows, differ, "temperature_data.hourly" if has_hours else "temperature_data.repeated")
    return rows.unique(_DAY, keep="first")


def _require_daily(dates: pl.Series) -> None:
    """Means of weeks, months or years would pass for single days."""
    steps = dates.unique().sort().diff().drop_nulls().dt.total_days().to_list()
    if len(steps) > 2 and min(steps) >= 7 and max(steps) - min(steps) <= 3:
        raise MonitorError("temperature_data.not_daily")


def _source(label: str) -> str | None:
    if label == "simulation":
        return None
    return label if f"source.{label}" in catalogue() else "file"
