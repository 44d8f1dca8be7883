"""Days that the archive lacks: each update asks for them again, and estimates them meanwhile.

One missing day would leave its week without a mean, and a whole summer without deaths from heat.
"""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ....base.i18n import Text, say
from ....domain.datasets import Feed
from ....domain.temperature_areas import some_days
from ....sources.weather.capitals import Capital, capitals
from ....sources.weather.gaps import NEIGHBOURS, estimates_of_gaps, missing_days
from ....sources.weather.service import COARSE, LAND, MOST_PAST_DAYS, SOURCE, OpenMeteo, Series
from ..checks import some
from ..run import Run
from .archive import FIRST_DAY, Observed, continued

GAPS = Feed("weather_gaps", SOURCE, "temperature", "temperature")
_MARGIN = dt.timedelta(NEIGHBOURS)
_LONGEST_STRETCH = dt.timedelta(120)  # which with its margins costs one call a place
_MOST_STRETCHES = 3  # so that old gaps cannot use up the limits on every update

Gaps = dict[Capital, list[dt.date]]


class Filled(NamedTuple):
    observed: Observed
    """With the days that have come by now."""
    estimates: Series
    """Of the days that are still missing."""


def filled(run: Run, service: OpenMeteo, observed: Observed, earlier: Series) -> Filled:
    """An estimate comes from ERA5, or else from the forecast, or else from the `earlier` series."""
    series, since = {one: observed.series[one] for one in capitals()}, observed.since
    estimates = {capital: days.clear() for capital, days in series.items()}

    def estimate_from(others: Series) -> None:
        for capital in _gaps(series, estimates).keys() & others.keys():
            found = estimates_of_gaps(series[capital], others[capital])
            both = pl.concat([estimates[capital], found])
            estimates[capital] = both.unique("date", keep="first").sort("date")

    with run.optional(GAPS):
        for first, last in _stretches(_gaps(series, estimates)):
            run.step(0.87, "step.asking", feed=GAPS)
            since = min(since, first)
            for model in (LAND, COARSE):
                places = _lacking_between(_gaps(series, estimates), first, last)
                arrived = service.archive(places, model, first, last)
                series |= continued(series, arrived, first, last)
            estimate_from(arrived)
    within_reach = service.last_day - dt.timedelta(MOST_PAST_DAYS - 1), service.last_day
    with run.optional(GAPS):
        places = _lacking_between(_gaps(series, estimates), *within_reach)
        estimate_from(service.forecast(places, MOST_PAST_DAYS))
    estimate_from(earlier)
    for note in _notes(series, estimates):
        run.note(note)
    starts = [day for days in estimates.values() for day in days["date"].head(1)]
    return Filled(Observed(series, min([since, *starts])), estimates)


def _gaps(series: Series, estimates: Series) -> Gaps:
    """The days that are neither observed nor estimated, for the places that have any."""
    found = {one: missing_days(pl.concat([series[one], estimates[one]])) for one in series}
    return {capital: days.to_list() for capital, days in found.items() if days.len()}


def _lacking_between(gaps: Gaps, first: dt.date, last: dt.date) -> list[Capital]:
    return [capital for capital, days in gaps.items() if any(first <= one <= last for one in days)]


def _stretches(gaps: Gaps) -> Iterator[tuple[dt.date, dt.date]]:
    """The first and the last day of the latest stretches that hold gaps, with their margins."""
    days = {day for its_days in gaps.values() for day in its_days}
    for _ in range(_MOST_STRETCHES):
        if days:
            last = max(days)
            together = {day for day in days if last - day < _LONGEST_STRETCH}
            yield max(min(together) - _MARGIN, FIRST_DAY), last + _MARGIN
            days -= together


def _notes(series: Series, estimates: Series) -> Iterator[Text]:
    estimated = {one: days["date"].to_list() for one, days in estimates.items() if days.height}
    for key, gaps in (
        ("weather.filled", estimated),
        ("weather.unfilled", _gaps(series, estimates)),
    ):
        if days := {day for its_days in gaps.values() for day in its_days}:
            names = some(capital.name for capital in gaps)
            places = say("weather.every_place") if len(gaps) == len(series) else names
            yield say(key, count=len(days), days=some_days(days), places=places)
