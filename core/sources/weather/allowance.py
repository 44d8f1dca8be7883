"""Counting calls as Open-Meteo does, to stay under its limits."""

import datetime as dt
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..arriving import Unavailable

_DAYS_A_CALL = 140


class Limit(NamedTuple):
    name: str
    seconds: int
    calls: int

    def reached(self, until: float) -> Unavailable:
        """The error that says when to come back, rounded up to the minute."""
        when = dt.datetime.fromtimestamp(until + 60, dt.UTC)
        return Unavailable(f"weather.limit.{self.name}", calls=self.calls, when=when)


MINUTELY = Limit("minutely", 61, 600)  # a second more, as two clocks never quite agree
HOURLY = Limit("hourly", 3600, 5000)
DAILY = Limit("daily", 86400, 10_000)


class Charge(NamedTuple):
    at: float
    calls: float


def calls_for(places: int, days: int) -> float:
    return places * max(1, days / _DAYS_A_CALL)


@dataclass
class Allowance:
    """The calls of the last day. No span of a limit's length gets more than the limit."""

    charges: list[Charge] = field(default_factory=list)
    remember: Callable[[list[Charge]], None] = lambda charges: None
    """Keeps them for the next run, which shares the limits."""
    on_wait: Callable[[], None] = lambda: None

    def spend(self, calls: float) -> None:
        """Wait for the minute's limit, stop at the hour's or the day's, and count a request."""
        now = time.time()
        self.charges = [one for one in self.charges if 0 <= now - one.at < DAILY.seconds]
        for limit in (DAILY, HOURLY):
            if self._free_at(limit, calls) > now:
                # With room for a minute's work, so that coming back is worth it.
                raise limit.reached(self._free_at(limit, MINUTELY.calls))
        if (seconds := self._free_at(MINUTELY, calls) - now) > 0:
            self.on_wait()
            time.sleep(seconds)
        self.charges.append(Charge(time.time(), calls))
        self.remember(self.charges)

    def answered(self) -> None:
        """The service charges a request when it has answered it."""
        self.charges[-1] = self.charges[-1]._replace(at=time.time())
        self.remember(self.charges)

    def _free_at(self, limit: Limit, calls: float) -> float:
        """When enough earlier calls are old enough for these to fit."""
        for charge in reversed(self.charges):
            calls += charge.calls
            if calls > limit.calls:
                return charge.at + limit.seconds
        return 0
