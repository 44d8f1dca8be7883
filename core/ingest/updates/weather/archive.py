"""Each capital's observed days, all from one model.

A series is its own record of that model: only the model that gives its last days again may
continue it. That holds after a rollback, and in a store that was filled from a snapshot.
"""

import datetime as dt
from typing import NamedTuple

import polars as pl

from ....base.errors import Failure
from ....base.i18n import say
from ....domain.datasets import Feed
from ....sources.weather.capitals import Capital, capitals
from ....sources.weather.service import COARSE, LAND, SOURCE, OpenMeteo, Series
from ..checks import some
from ..run import Run
from . import unfinished

# Not declared as a feed, since feeds are asked hourly how far they go.
ARCHIVE = Feed("weather_archive", SOURCE, "temperature", "temperature")
FIRST_DAY = dt.date(1999, 12, 1)  # the first weeks of 2000 need the three before them
_OVERLAP = dt.timedelta(13)
_SETTLED = dt.timedelta(120)  # a day that the archive lacks for less may well be only late
# The shares of the settled days that may be missing.
_GAPS_TO_FALL_BACK, _GAPS_TO_REFUSE = 0.01, 0.1


class Observed(NamedTuple):
    series: Series
    since: dt.date
    """No day before this one differs from the store."""


def observed(run: Run, service: OpenMeteo, stored: Series) -> Observed:
    """Continue the series that are stored or were kept, and fetch the others whole."""
    kept = unfinished.kept(run.path)
    if kept:
        run.note(say("weather.resuming", done=len(kept), of=len(capitals())))
    known = stored | kept
    starts = [days["date"][-1] - _OVERLAP for days in known.values()]
    since = min(starts, default=service.last_day - _SETTLED)

    run.step(0.02, "step.asking", feed=ARCHIVE)
    on_land = service.archive(capitals(), LAND, since)
    series = continued(known, on_land, since)
    others = [capital for capital in known if capital not in series]
    series |= continued(known, service.archive(others, COARSE, since), since)
    if changed := [capital.name for capital in known if capital not in series]:
        run.note(say("weather.changed", places=some(changed)))

    lacking = [capital for capital in capitals() if capital not in series]
    for capital in lacking:
        place = {"place": capital.name, "number": len(series) + 1, "of": len(capitals())}
        run.step(0.02 + 0.85 * len(series) / len(capitals()), "weather.step.history", **place)
        # Where the recent days showed no land, 70 calls need not be spent to see it again.
        at_sea = on_land[capital].is_empty() and capital not in known
        series[capital] = _whole(run, service, capital, [COARSE] if at_sea else [LAND, COARSE])
        unfinished.keep(run.path, capital, series[capital])
    return Observed(series, FIRST_DAY if kept or lacking else since)


def continued(
    known: Series, arrived: Series, first: dt.date, last: dt.date = dt.date.max
) -> Series:
    """The known series of which the days that `arrived` for these dates repeat most, with them."""
    found = {}
    for capital in known.keys() & arrived.keys():
        old, new = known[capital], arrived[capital]
        repeated = old.join(new, on=["date", "temperature"]).height
        if 2 * repeated > old.filter(pl.col("date").is_between(first, last)).height:
            found[capital] = pl.concat([old, new]).unique("date", keep="last").sort("date")
    return found


def _whole(run: Run, service: OpenMeteo, capital: Capital, models: list[str]) -> pl.DataFrame:
    """From the first model that has nearly every day, or else from the one that has most."""
    settled = service.last_day - _SETTLED

    def gaps(days: pl.DataFrame) -> float:
        return 1 - days.filter(pl.col("date") < settled).height / max((settled - FIRST_DAY).days, 1)

    tried = {}
    for model in models:
        tried[model] = service.archive([capital], model, FIRST_DAY)[capital]
        if gaps(tried[model]) <= _GAPS_TO_FALL_BACK:
            break
    model, days = max(tried.items(), key=lambda item: item[1].height)
    if days.is_empty():
        raise Failure("weather.no_days", place=capital.name)
    if gaps(days) > _GAPS_TO_REFUSE and not run.force:
        raise Failure("weather.many_gaps", place=capital.name, share=gaps(days))
    if gaps(days) > _GAPS_TO_FALL_BACK:
        run.note(say("weather.gaps", place=capital.name, share=gaps(days)))
    if model == COARSE:
        run.note(say("weather.coarse", place=capital.name))
    return days
