"""The colour scale of an indicator's map, which is the same whichever period is on show.

Its steps widen towards many deaths, so that an ordinary week and an epidemic can both be read.
"""

import math

import numpy as np
import polars as pl

from ...domain.selection import Selection
from ...indicators import Metric, Options, weekly_series
from ...store import Store, cached
from ..colours import NEUTRAL, SEQUENTIAL, Ladder

ENOUGH_DEATHS = 20
"""In a region's mean week, for it to have a say in the scale."""

_STEPS = {
    -2.5: "#3F88BF",
    -1: "#B3D1E6",
    0: NEUTRAL,
    1: "#F6CFA6",
    2.5: "#EE9A55",
    5: "#C9540A",
    10: "#9E2014",
    20: "#7D1560",
    40: "#38146B",
}
_BEYOND_USUAL = "#35206B"
_HALF_A_YEAR = 26


@cached
def steady_scale(
    store: Store,
    metric: Metric,
    selection: Selection,
    options: Options,
    weeks: int,
    last_week: int | None,
) -> Ladder:
    """For periods of so many `weeks`.

    A cumulative rate grows through the year, so its scale is that of the `last_week` in all years,
    if one is given.
    """
    if metric.neutral is None:
        return _over_history(store, metric, selection, options, weeks, last_week)
    # Over many weeks, highs and lows partly cancel out.
    step = 0.04 if weeks >= _HALF_A_YEAR or metric.rates == "cumulative" else 0.1
    if metric.format == "+n":  # a number of deaths, where the others are shares or ratios
        usual = float(_large_regions(store, selection)["deaths"].to_numpy().mean())
        step = _round_up(max(2, step * usual * weeks), (1, 2, 4))
    sign = 1 if metric.higher_is == "worse" else -1
    rungs = {round(metric.neutral + sign * step * n, 6): colour for n, colour in _STEPS.items()}
    return Ladder(tuple(sorted(rungs)), tuple(rungs[rung] for rung in sorted(rungs)))


def from_zero(values: pl.Series, colours: tuple[str, ...]) -> Ladder:
    """Even, round steps up to the highest value, for a map that has no history to go by."""
    highest = max([0.1, *values.drop_nulls()])
    step = _round_up(highest / (len(colours) - 1), (1, 1.5, 2, 3, 4, 5, 6, 8))
    return Ladder(tuple(round(step * n, 9) for n in range(len(colours))), colours)


def _over_history(
    store: Store,
    metric: Metric,
    selection: Selection,
    options: Options,
    weeks: int,
    last_week: int | None,
) -> Ladder:
    """Even steps over the usual values of all years, and one more up to the highest."""
    rows = weekly_series(store, metric.name, selection, options).drop_nulls("value")
    large = rows.join(_large_regions(store, selection), on="region", how="semi")
    rows = rows if large.is_empty() else large
    value = pl.col("value")
    if metric.rates == "cumulative":
        value = value.filter(pl.col("week") == min(last_week, 52)) if last_week else value
    elif metric.query:  # a life expectancy has 52 weeks in it already
        value = value.rolling_mean(weeks, min_samples=1).over("region")
        value = value if metric.rates else value * weeks
    values = rows.select(value).to_series().to_numpy()
    low, usual, highest = np.quantile(values if len(values) else [0], [0.02, 0.98, 1])
    smallest_step = 1e-5 if "p" in metric.format else 1
    step = _round_up(max((usual - low) / 4, smallest_step), (1, 1.5, 2, 3, 4, 5, 6, 8))
    step = math.ceil(step) if smallest_step == 1 else step
    first = round(low / step)
    steps = [*range(first, first + 4), max(first + 4, math.floor(highest / step))]
    return Ladder(tuple(round(step * n, 9) for n in steps), (*SEQUENTIAL, _BEYOND_USUAL))


def _large_regions(store: Store, selection: Selection) -> pl.DataFrame:
    """With their mean weekly `deaths`. Where few have enough, the larger half."""
    weekly = weekly_series(store, "deaths", selection, Options()).drop_nulls("value")
    means = weekly.group_by("region").agg(deaths=pl.mean("value"))
    return means.filter(pl.col("deaths") >= pl.min_horizontal(ENOUGH_DEATHS, pl.median("deaths")))


def _round_up(number: float, digits: tuple[float, ...]) -> float:
    """The next number that is one of `digits` times a power of ten."""
    power = 10.0 ** math.floor(math.log10(number))
    return next(digit * power for digit in (*digits, 10) if digit * power >= number)
