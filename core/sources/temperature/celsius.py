"""Refusing figures that cannot be a day's mean in degrees Celsius, with their likely cause."""

import re

import polars as pl

from ...base.errors import MonitorError
from ...domain.regions import country
from ...domain.temperature_areas import area_name, is_spanish
from ..parsing.faults import where

# A little beyond the daily means of the Antarctic plateau and Death Valley, and those of Spain.
ON_EARTH = (-90, 50)
_IN_SPAIN = (-30, 42)
# A mild winter in Fahrenheit is within those, but no northern winter's day is this warm.
_NORTH, _WINTER, _WARMEST_IN_WINTER = 40, (11, 12, 1, 2, 3), 33
_LARGEST_STEP = 30
_PLACEHOLDER = re.compile(r"-?(99+(\.9+)?|88+(\.8+)?|3276[78])")


def require_celsius(rows: pl.DataFrame) -> None:
    """`rows` have `line, area, date, temperature`, sorted. Each area is judged on its own."""
    value, date = pl.col("temperature"), pl.col("date")
    for (area,), days in rows.group_by("area", maintain_order=True):
        impossible = ~value.is_between(*(_IN_SPAIN if is_spanish(area) else ON_EARTH))
        if _is_northern(area):
            impossible |= date.dt.month().is_in(_WINTER) & (value > _WARMEST_IN_WINTER)
        if (odd := days.filter(impossible)).height:
            raise _fault(_cause(odd["temperature"].to_list(), days.height), odd)
        leaps = (value.diff().abs() > _LARGEST_STEP) & (date.diff().dt.total_days() == 1)
        if (odd := days.with_columns(before=value.shift()).filter(leaps)).height:
            raise _fault("leap", odd, before=f"{odd['before'][0]:g}")


def _is_northern(area: str) -> bool:
    land = country(area)
    return is_spanish(area) or bool(land and float(land["latitude"] or 0) >= _NORTH)


def _cause(odd: list[float], days: int) -> str:
    """Why these of an area's `days` are impossible."""
    values = [value for value in odd if not _PLACEHOLDER.fullmatch(f"{value:g}")]
    if not values:
        return "placeholder"
    if len(values) == 1 and days > 2:  # a slip, more likely than a unit
        return "impossible"
    low, high, whole = min(values), max(values), all(value.is_integer() for value in values)
    if low >= (255 if whole else 180) and high <= 323:
        return "kelvin"
    if high <= 122 and low >= -130:
        return "fahrenheit_or_tenths" if whole else "fahrenheit"
    return "tenths" if low >= -900 and high <= 500 else "impossible"


def _fault(cause: str, odd: pl.DataFrame, **values: object) -> MonitorError:
    first = odd.row(0, named=True)
    return MonitorError(
        f"temperature_data.not_celsius.{cause}",
        where=where(odd["line"]),
        area=area_name(first["area"]),
        value=f"{first['temperature']:g}",
        **values,
    )
