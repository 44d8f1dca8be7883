"""Open-Meteo's archive and forecast, with invented temperatures and the real limits."""

import datetime as dt
import json
import math
import threading
import time
from dataclasses import dataclass, field

LIMITS = {"Daily": (86400, 10_000), "Hourly": (3600, 5000), "Minutely": (60, 600)}
OFFSETS = {"era5_land": 0, "era5": 1.5, "forecast": -2, "best_match": 7}
"""How much warmer each model is, so that a series shows where its days came from."""
DAYS_BEHIND = 5


class Clock:
    """Stands in for the module `time`. Sleeping takes none."""

    monotonic = staticmethod(time.monotonic)

    def __init__(self, start):
        self.now = start.timestamp()

    def time(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


def temperature(latitude, day, model="era5_land"):
    season = -9 * math.cos((day.toordinal() - 730135) * 2 * math.pi / 365.25)
    usual = round(55 - float(latitude) + season + day.toordinal() * 7 % 11 / 3, 1)
    return round(usual + OFFSETS[model], 1)


def error(status, reason):
    return status, json.dumps({"error": True, "reason": reason})


def over_limit(name):
    return error(429, f"{name} API request limit exceeded. Please try again later.")


def failing_in_mid_stream(answer):
    answer.body = answer.body[: len(answer.body) // 2] + b"Unexpected error while streaming data: x"
    return answer


@dataclass
class Weather:
    clock: object = time
    value: object = temperature
    """`value(latitude, day, model)`, which is None for a day that is missing."""
    last_day: dt.date | None = None
    """The last that the archive may be asked for, if it is not today."""
    key: str | None = None
    charges: list = field(default_factory=list)
    """The time and the calls of each answered request."""
    refusals: int = 0
    """How many requests were over a limit."""
    _busy: threading.Lock = field(default_factory=threading.Lock)

    @property
    def today(self):
        return dt.datetime.fromtimestamp(self.clock.time(), dt.UTC).date()

    def calls(self, seconds=math.inf):
        return sum(calls for at, calls in self.charges if self.clock.time() - at < seconds)

    def answer(self, service, query):
        if not self._busy.acquire(blocking=False):
            self.refusals += 1
            return error(429, "Too many concurrent requests")
        try:
            return self._answer(service, query)
        finally:
            self._busy.release()

    def _answer(self, service, query):
        if query.get("apikey") != self.key:
            return error(400, f"The supplied API key {query.get('apikey')} is invalid.")
        if service == "archive":
            first, last = (dt.date.fromisoformat(query[end]) for end in ("start_date", "end_date"))
            if last > (allowed := self.last_day or self.today):
                span = f"from 1940-01-01 to {allowed}"
                return error(400, f"Parameter 'end_date' is out of allowed range {span}")
            model, known = query.get("models", "best_match"), self.today - dt.timedelta(DAYS_BEHIND)
        else:
            first = self.today - dt.timedelta(int(query["past_days"]))
            known = last = self.today + dt.timedelta(int(query["forecast_days"]) - 1)
            model = "forecast"
        days = [first + dt.timedelta(number) for number in range((last - first).days + 1)]
        points = list(zip(query["latitude"].split(","), query["longitude"].split(","), strict=True))
        calls = len(points) * max(1, len(days) / 140)
        # Stricter than the service, which lets through the request that passes a limit.
        for name, (seconds, most) in LIMITS.items():
            if self.calls(seconds) + calls > most:
                self.refusals += 1
                return over_limit(name)
        items = []
        for number, (latitude, longitude) in enumerate(points):
            values = [self.value(latitude, day, model) if day <= known else None for day in days]
            items.append(
                {"latitude": round(float(latitude), 1), "longitude": round(float(longitude), 1)}
                | ({"location_id": number} if number else {})
                | {"daily_units": {"time": "iso8601", query["daily"]: "°C"}}
                | {"daily": {"time": list(map(str, days)), query["daily"]: values}}
            )
        self.charges.append((self.clock.time(), calls))
        return 200, json.dumps(items if len(items) > 1 else items[0], ensure_ascii=False)
