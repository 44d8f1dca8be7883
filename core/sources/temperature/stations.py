"""Keeping apart the weather stations of one area, whose temperatures can differ by many degrees."""

import polars as pl

from ...base.i18n import warning
from ...domain.stated_reading import StatedReading
from ...domain.temperature_areas import area_name
from ..parsing.faults import Unclear, some
from ..parsing.row_checks import may_repeat
from ..parsing.table import Table
from ..plain.column_names import vocabulary, words, words_of

_NAMED = 30
_STATION = pl.col("station")


def check_stations(table: Table, readings: pl.DataFrame) -> None:
    """Refuse stations that share days, and warn of those that follow one another.

    `readings` have the `area` and the `date` of each of the table's rows, and `minute` if any.
    """
    moment = [name for name in ("area", "date", "minute") if name in readings.columns]
    titled = [column for column in table.unread() if _is_of_station(words_of(table, column))]
    if may_repeat(readings, moment):
        for column in dict.fromkeys([*titled, *table.unread()]):
            rows = readings.select(*moment, station=table.rows[column])
            shared = rows.filter(_STATION.n_unique().over(moment) > 1)
            # Under another header, a station is what has one row a moment, and many moments.
            is_series = not may_repeat(rows, rows.columns) and _are_few(shared)
            if shared.height and (column in titled or is_series):
                raise _several(table, column, titled, shared)
    for column in titled:
        rows = readings.select("area", station=table.rows[column]).unique(maintain_order=True)
        if (joined := rows.filter(_STATION != "").filter(pl.len().over("area") > 1)).height:
            table.notes.append(
                warning("temperature_data.stations_joined", **_named(table, column, titled, joined))
            )
            return


def _is_of_station(header: frozenset[str]) -> bool:
    """`station name` is, and so is `code` alone, but `weather code` is not."""
    station, details = (set(vocabulary("temperature")[kind]) for kind in ("station", "of_station"))
    return bool(header & station) or bool(header & details and header <= details | words("filler"))


def _are_few(shared: pl.DataFrame) -> bool:
    return shared["station"].n_unique() * 2 <= shared.height


def _several(table: Table, column: str, titled: list[str], shared: pl.DataFrame) -> Unclear:
    stations = shared["station"].unique(maintain_order=True).head(_NAMED)
    choices = [StatedReading(where=[(table.reference(column), station)]) for station in stations]
    return Unclear("temperature_data.stations", choices, **_named(table, column, titled, shared))


def _named(table: Table, column: str, titled: list[str], rows: pl.DataFrame) -> dict[str, object]:
    """The first area of these rows and its stations, each with its name if a column has that."""
    area = rows["area"][0]
    stations = rows.filter(area=area)["station"].unique(maintain_order=True).head(_NAMED).to_list()
    worded = [other for other in titled if table.labels(other).str.contains(r"\p{L}{3}").all()]
    if name := next((other for other in worded if other != column), None):
        names = dict(table.rows.select(column, name).unique().rows())
        stations = [f"{station} ({names[station]})" for station in stations]
    return {
        "area": area_name(area),
        "column": table.title(column),
        "stations": some(stations, _NAMED),
    }
