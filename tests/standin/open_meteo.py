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
MOST_PAST_DAYS = 92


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


def hours_ahead(timezone, today):
    """Today's offset from UTC, which the service applies to all dates."""
    return {"GMT": 0, "Europe/Madrid": 2 if 4 <= today.month <= 10 else 1}[timezone]


def at_offset(mean, day, hours):
    """Only some days move, so that a series at one offset can pass for that at another."""
    return round(mean + hours / 10, 1) if mean is not None and day.toordinal() % 3 == 0 else mean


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
    lacking: dict = field(default_factory=dict)
    """The days that are null at every place, each with the models that lack it."""
    key: str | None = None
    plan: str = "Professional"
    """That of the key. The archive is closed to "Standard"."""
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
        if service == "archive" and self.key and self.plan == "Standard":
            return error(403, "Forbidden")
        if int(query.get("past_days", 0)) > MOST_PAST_DAYS:
            return error(400, f"Past days is invalid. Allowed range 0 to {MOST_PAST_DAYS}.")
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
        hours = hours_ahead(query.get("timezone", "GMT"), self.today)
        given = {day for day in days if day <= known and model not in self.lacking.get(day, ())}
        items = []
        for number, (latitude, longitude) in enumerate(points):
            values = [
                at_offset(self.value(latitude, day, model), day, hours) if day in given else None
                for day in days
            ]
            items.append(
                {"latitude": round(float(latitude), 1), "longitude": round(float(longitude), 1)}
                | ({"location_id": number} if number else {})
                | {"utc_offset_seconds": hours * 3600}
                | {"daily_units": {"time": "iso8601", query["daily"]: "°C"}}
                | {"daily": {"time": list(map(str, days)), query["daily"]: values}}
            )
        self.charges.append((self.clock.time(), calls))
        return 200, json.dumps(items if len(items) > 1 else items[0], ensure_ascii=False)
