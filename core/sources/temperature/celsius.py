"""Refusing figures that cannot be a day's mean in degrees Celsius, with their likely cause."""

import re

import polars as pl

from ...base.errors import BadRequest
from ...domain.regions import country
from ...domain.stated_reading import StatedReading
from ...domain.temperature_areas import area_name, is_spanish
from ..parsing.faults import Unclear, where

# A little beyond the daily means of the Antarctic plateau and Death Valley, and those of Spain.
ON_EARTH = (-90, 50)
_IN_SPAIN = (-30, 42)
# A mild winter in Fahrenheit is within those, but no northern winter's day is this warm.
_NORTH, _WINTER, _WARMEST_IN_WINTER = 40, (11, 12, 1, 2, 3), 33
_LARGEST_STEP = 30
_ANY_READING = (-90, 60)
_LARGEST_IN_TENTHS = 600
_UNITS = ("kelvin", "fahrenheit", "tenths")
_PLACEHOLDER = re.compile(r"-?(99+(\.9+)?|88+(\.8+)?|3276[78])")


def require_celsius(rows: pl.DataFrame) -> None:
    """`rows` have `line, area, date, temperature`, sorted. Each area is judged on its own."""
    refuse_placeholders(rows)
    value, date = pl.col("temperature"), pl.col("date")
    areas = rows.partition_by("area")
    for days in areas:
        if (odd := _impossible(days)).height:
            cause = _cause(odd["temperature"].to_list(), days.height)
            if cause == "placeholder":
                raise _placeholders(odd)
            units = [unit for unit in _UNITS if unit in cause and _is_throughout(unit, areas)]
            raise _fault(cause, odd, units)
        leaps = (value.diff().abs() > _LARGEST_STEP) & (date.diff().dt.total_days() == 1)
        if (odd := days.with_columns(before=value.shift()).filter(leaps)).height:
            raise _fault("leap", odd, [], before=f"{odd['before'][0]:g}")


def refuse_placeholders(rows: pl.DataFrame) -> None:
    """Refuse a code for a missing value, before it goes into a mean or is taken for a unit."""
    values = rows["temperature"].unique()
    alike = [value for value in values if _PLACEHOLDER.fullmatch(f"{value:g}")]
    # 99 and -99 could be in Fahrenheit or in tenths, unless all the other values are in Celsius.
    are_celsius = values.filter(~values.is_in(alike)).is_between(*_ANY_READING).all()
    codes = [code for code in alike if abs(code) > _LARGEST_IN_TENTHS or abs(code) == 99.9]
    codes += [code for code in alike if are_celsius and abs(code) > _ANY_READING[1]]
    if codes:
        raise _placeholders(rows.filter(pl.col("temperature").is_in(codes)))


def require_readings(rows: pl.DataFrame) -> None:
    """Refuse a single reading that cannot be, though its day's mean could."""
    if (odd := rows.filter(~pl.col("temperature").is_between(*_ANY_READING))).height:
        value = f"{odd['temperature'][0]:g}"
        raise BadRequest("temperature_data.no_reading", where=where(odd["line"]), value=value)


def _impossible(days: pl.DataFrame) -> pl.DataFrame:
    """Those of one area's days whose value cannot be in degrees Celsius."""
    area, value = days["area"][0], pl.col("temperature")
    impossible = ~value.is_between(*(_IN_SPAIN if is_spanish(area) else ON_EARTH))
    if _is_northern(area):
        impossible |= pl.col("date").dt.month().is_in(_WINTER) & (value > _WARMEST_IN_WINTER)
    return days.filter(impossible)


def _is_throughout(unit: str, areas: list[pl.DataFrame]) -> bool:
    """A unit is stated for the whole table, so it is no cure for a part that has another."""
    if unit == "tenths":  # in winter most of those could be degrees, but all are whole
        are_whole = all((days["temperature"] % 1 == 0).all() for days in areas)
        return are_whole and all(_impossible(days).height for days in areas)
    return all(2 * _impossible(days).height > days.height for days in areas)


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
        return "kelvin_or_tenths" if whole else "kelvin"
    if high <= 122 and low >= -130:
        return "fahrenheit_or_tenths" if whole else "fahrenheit"
    return "tenths" if low >= -900 and high <= 500 else "impossible"


def _placeholders(odd: pl.DataFrame) -> BadRequest:
    codes = [f"{value:g}" for value in odd["temperature"].unique(maintain_order=True)]
    are_missing = StatedReading(settings={"missing": codes})
    key = "temperature_data.not_celsius.placeholder"
    return Unclear(key, [are_missing], where=where(odd["line"]), value=codes[0])


def _fault(cause: str, odd: pl.DataFrame, units: list[str], **values: object) -> BadRequest:
    first = odd.row(0, named=True)
    return Unclear(
        f"temperature_data.not_celsius.{cause}",
        [StatedReading(settings={"unit": unit}) for unit in units],
        where=where(odd["line"]),
        area=area_name(first["area"]),
        value=f"{first['temperature']:g}",
        **values,
    )
