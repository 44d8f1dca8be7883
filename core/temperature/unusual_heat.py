"""How much of an excess the heat explains.

Expected deaths already hold the heat of an ordinary summer, so only the heat beyond it counts.
"""

from typing import NamedTuple

import numpy as np

from ..baselines.history import Floats, mean_of_known
from ..domain.baselines import DEFAULT_METHOD
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar, is_between
from ..query.temperatures import weekly_temperatures
from ..store import Store, cached
from .attribution import attributed, curves_with_series, exposed_deaths, positions, with_limits
from .curve import Curve
from .series import Series

HOT_PERCENTILE = 67
"""Weeks are hot if their mean temperature is among the region's warmest third."""


class UnusualHeat(NamedTuple):
    """The deaths from heat beyond the usual, with their 95% limits."""

    deaths: float
    lower: float
    upper: float
    attributed: float
    """All deaths from heat in those weeks, the usual ones included."""
    later_weeks_missing: bool


@cached
def unusual_heat(store: Store, selection: Selection, first: Week, last: Week) -> UnusualHeat | None:
    """The unusual heat of one region or a sum. None unless the weeks were hot and are all there."""
    weeks = [Week(year, week) for year, week, _ in calendar(first, last).rows()]
    degrees = weekly_temperatures(store, selection)
    during = degrees.filter(is_between(first, last))["temperature"]
    if during.is_empty() or during.to_numpy().mean() < np.percentile(
        degrees["temperature"], HOT_PERCENTILE
    ):
        return None
    total = attributed(store, selection, [weeks], ()).row(0, named=True)
    if total["heat"] is None or total["heat"] <= max(total["cold"], 0):
        return None
    _, regions = next(curves_with_series(store, selection, ()))
    draws = np.sum([_beyond_the_usual(*region, weeks) for region in regions], axis=0)
    if np.isnan(draws).any():
        return None
    deaths, lower, upper = map(float, with_limits("deaths", draws).values())
    return UnusualHeat(deaths, lower, upper, total["heat"], total["later_weeks_missing"])


def _beyond_the_usual(series: Series, curve: Curve, weeks: list[Week]) -> Floats:
    """By draw, the deaths from the risk beyond that of the same weeks in the reference years."""
    usual = []
    for week in weeks:
        reference = np.isin(series.year, DEFAULT_METHOD.baseline.usual_years(week.year))
        earlier = series.temperature[reference & (series.week == min(week.week, 52))]
        usual.append(mean_of_known(curve.heat_risk(earlier), axis=0)[0])
    at = positions(series, weeks)
    share = 1 - np.array(usual) / curve.heat_risk(series.temperature[at])
    return np.asarray(exposed_deaths(series, at) @ share)
