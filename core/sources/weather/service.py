"""Asking Open-Meteo's archive and its forecast, one request at a time."""

import datetime as dt
import json
import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn
from urllib.parse import quote_plus

import polars as pl

from ...base.errors import Failure
from ..arriving import Unavailable
from ..http import Again, Client, Reply, address
from .allowance import DAILY, HOURLY, MINUTELY, Allowance, calls_for
from .capitals import Capital
from .replies import VARIABLE, last_day_allowed, read_days, reason_in

SOURCE = "open-meteo"
LAND, COARSE = "era5_land", "era5"
"""The archive's models. One is always named, since the default changes model in 2017."""
MOST_PAST_DAYS = 92
"""How far back the forecast service goes."""
PAST_DAYS, _FORECAST_DAYS = 14, 16
_CALLS_A_REQUEST = 100  # which keeps a reply small, and a failed one cheap
_LONGEST_REASON = 300

Series = dict[Capital, pl.DataFrame]


class _EndsTooLate(Exception):
    def __init__(self, last_day: dt.date) -> None:
        self.last_day = last_day


def paid_key() -> str:
    return os.environ.get("MORTALITY_WEATHER_KEY", "").strip()


def archive_url() -> str:
    return address("MORTALITY_WEATHER_URL", _on_host("archive-api.open-meteo.com/v1/archive"))


def forecast_url() -> str:
    return address("MORTALITY_FORECAST_URL", _on_host("api.open-meteo.com/v1/forecast"))


def _yesterday() -> dt.date:
    return dt.datetime.fromtimestamp(time.time(), dt.UTC).date() - dt.timedelta(1)


@dataclass
class OpenMeteo:
    client: Client
    allowance: Allowance = field(default_factory=Allowance)
    last_day: dt.date = field(default_factory=_yesterday)
    """How far the archive is asked. Its last few days come back empty."""

    def archive(
        self, places: Sequence[Capital], model: str, first: dt.date, last: dt.date = dt.date.max
    ) -> Series:
        """The days that a model has from `first` to `last`."""
        while True:
            last = min(last, self.last_day)
            first = min(first, last)
            span = {"start_date": str(first), "end_date": str(last), "models": model}
            try:
                return self._ask(archive_url(), places, span, (last - first).days + 1)
            except _EndsTooLate as refusal:
                self.last_day = refusal.last_day

    def forecast(self, places: Sequence[Capital], past_days: int = PAST_DAYS) -> Series:
        """The last days and the next 16, by other models than the archive's."""
        past_days = min(past_days, MOST_PAST_DAYS)
        span = {"past_days": str(past_days), "forecast_days": str(_FORECAST_DAYS)}
        return self._ask(forecast_url(), places, span, past_days + _FORECAST_DAYS)

    def _ask(self, url: str, places: Sequence[Capital], span: dict[str, str], days: int) -> Series:
        at_once = max(1, int(_CALLS_A_REQUEST / calls_for(1, days)))
        found: Series = {}
        for start in range(0, len(places), at_once):
            some = places[start : start + at_once]
            parameters = span | {
                "latitude": ",".join(place.latitude for place in some),
                "longitude": ",".join(place.longitude for place in some),
                "daily": VARIABLE,
                # Today's offset is applied to all dates, so summer time would move the whole past.
                "timezone": "GMT",
            }
            content = self._get(url, parameters, calls_for(len(some), days))
            found |= zip(some, read_days(content, len(some)), strict=True)
        return found

    def _get(self, url: str, parameters: dict[str, str], calls: float) -> Any:
        def judge(reply: Reply) -> None:
            self.allowance.answered()
            if reply.status != 200:
                self._refused(reply, by_archive="end_date" in parameters)
            try:
                json.loads(reply.read())
            except ValueError:  # as when it fails in mid-stream, and writes so into the reply
                raise Again(Failure("net.truncated", host=reply.host)) from None

        with self.client.get(
            url,
            parameters | ({"apikey": paid_key()} if paid_key() else {}),
            judge=judge,
            judged_statuses=(429,),
            before_attempt=lambda: self.allowance.spend(calls),
        ) as reply:
            return json.loads(reply.read())

    def _refused(self, reply: Reply, *, by_archive: bool) -> NoReturn:
        if reply.status == 403 and by_archive and paid_key():
            raise Unavailable("weather.plan", host=reply.host)
        reason = reason_in(reply.read())
        error = Unavailable("net.refused", host=reply.host, status=reply.status)
        if reason:
            error = Unavailable("net.said", host=reply.host, text=_fit_to_show(reason))
        if reply.status != 429:
            last_day = last_day_allowed(reason)
            if by_archive and last_day and last_day < self.last_day:
                raise _EndsTooLate(last_day)
            raise error
        # Others may share this address, so the service can have counted more than we did.
        for limit in (HOURLY, DAILY):
            if reason.lower().startswith(limit.name):
                raise limit.reached(time.time() + limit.seconds)
        self.allowance.on_wait()
        is_minutely = reason.lower().startswith(MINUTELY.name)
        raise Again(error, queued=True, after=MINUTELY.seconds if is_minutely else 0)


def _on_host(free: str) -> str:
    return f"https://customer-{free}" if paid_key() else f"https://{free}"


def _fit_to_show(reason: str) -> str:
    """Short, and without the key, which a complaint about it may quote."""
    if key := paid_key():
        reason = reason.replace(key, "…").replace(quote_plus(key), "…")
    return reason[:_LONGEST_REASON].rstrip(".")
