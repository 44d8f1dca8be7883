"""Reading Open-Meteo's replies."""

import datetime as dt
import json
import re
from contextlib import suppress
from typing import Any

import polars as pl

from ...base.errors import Failure

VARIABLE = "temperature_2m_mean"
DAYS = pl.Schema({"date": pl.Date(), "temperature": pl.Float64()})
_COLDEST, _HOTTEST = -90, 60


def read_days(content: Any, places: int) -> list[pl.DataFrame]:
    """Each place's `DAYS`, in the order asked: coordinates come back moved to the grid."""
    items = content if isinstance(content, list) else [content]
    if len(items) != places:
        raise Failure("weather.reply.places", got=len(items), asked=places)
    try:
        return [_days(item) for item in items]
    except (KeyError, TypeError, ValueError, pl.exceptions.PolarsError):
        raise Failure("weather.reply.other") from None


def reason_in(body: bytes) -> str:
    """What an error's body says, or nothing if it is not one of the service's."""
    with suppress(KeyError, TypeError, ValueError):
        return str(json.loads(body)["reason"])
    return ""


def last_day_allowed(reason: str) -> dt.date | None:
    """From the complaint that a request ends too late."""
    if found := re.search(r"'end_date' is out of allowed range from \S+ to ([\d-]{10})", reason):
        with suppress(ValueError):
            return dt.date.fromisoformat(found[1])
    return None


def _days(item: Any) -> pl.DataFrame:
    if item["daily_units"][VARIABLE] != "°C":
        raise Failure("weather.reply.unit")
    dates = [dt.date.fromisoformat(day) for day in item["daily"]["time"]]
    if len(set(dates)) < len(dates):
        raise ValueError("a day is given twice")
    days = pl.DataFrame({"date": dates, "temperature": item["daily"][VARIABLE]}, DAYS)
    days = days.drop_nulls().drop_nans().sort("date")
    if (odd := days.filter(~pl.col("temperature").is_between(_COLDEST, _HOTTEST))).height:
        raise Failure("weather.reply.impossible", **odd.row(0, named=True))
    return days
