"""A rolling-origin backtest: the outlook as of each past week, against the deaths that came."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from ..base.errors import NoData
from ..baselines import weekly_excess
from ..baselines.backtest import MEAN_OF_REGIONS
from ..domain.periods import format_numbers
from ..domain.quality import STATUS_COLUMNS
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar, weeks_in
from ..query.resolution import resolve
from ..store import Store
from .known_weeks import known_weeks_of, last_reports
from .prediction import NONE, predict
from .table import AS_OF_WEEKS


def backtest(
    store: Store,
    selection: Selection,
    years: Sequence[int],
    horizons: int = AS_OF_WEEKS,
    *,
    temperature: bool = True,
    every: int = 1,
) -> pl.DataFrame:
    """One row a region and horizon, from `every` so many cut-offs; the regions' mean comes first.

    Errors and coverage are percentages, as are the weeks `with_temperature` and `with_admissions`.
    """
    actual = weekly_excess(store, selection, years).drop_nulls("observed")
    first, last = Week(min(years), 1), Week(max(years), weeks_in(max(years)))
    cut_offs = calendar(first.plus(-horizons), last.plus(-1)).gather_every(every)
    made = [
        rows
        for year, week, _ in cut_offs.rows()
        for rows in _outlooks_from(store, selection, Week(year, week), horizons, temperature)
    ]
    if not made or (weeks := _with_actual_deaths(pl.concat(made), actual)).is_empty():
        raise NoData("outlook.error.no_backtest", years=format_numbers(years))
    observed = pl.col("observed")

    def error(column: str) -> pl.Expr:
        """A week with no deaths has no percentage error, and counts only toward coverage."""
        return 100 * ((pl.col(column) - observed).abs() / observed).filter(observed > 0).mean()

    scores = weeks.group_by("region", "horizon").agg(
        pl.len().alias("weeks"),
        error("value").alias("weekly_error"),
        error("expected").alias("baseline_error"),
        (100 * observed.is_between("lower", "upper").mean()).alias("coverage"),
        (100 * pl.mean("with_temperature")).alias("with_temperature"),
        pl.col(STATUS_COLUMNS).any(),
        (100 * pl.mean("with_admissions")).alias("with_admissions"),
    )
    if len(resolve(store, selection).names) > 1:
        mean = scores.group_by("horizon").agg(
            pl.sum("weeks"), pl.col(pl.Float64).mean(), pl.col(STATUS_COLUMNS).any()
        )
        scores = pl.concat(
            [scores, mean.with_columns(region=pl.lit(MEAN_OF_REGIONS))], how="diagonal"
        )
    return scores.sort(pl.col("region") != MEAN_OF_REGIONS, "region", "horizon")


def _with_actual_deaths(made: pl.DataFrame, actual: pl.DataFrame) -> pl.DataFrame:
    key = ["region", "year", "week"]
    return made.join(actual.select(*key, "observed", "expected", *STATUS_COLUMNS), on=key)


def _outlooks_from(
    store: Store, selection: Selection, cut_off: Week, horizons: int, temperature: bool
) -> Iterator[pl.DataFrame]:
    """The outlook of each region that has reported the cut-off week, from no later deaths."""
    regions = [r for r, last in last_reports(store, selection, cut_off).items() if last == cut_off]
    each = known_weeks_of(store, selection, cut_off, cut_off.plus(horizons)) if regions else {}
    for region in regions:
        series = each[region]
        if not temperature:
            unknown = np.full_like(series.expected, np.nan)
            series = replace(series, weather=replace(series.weather, temperature=unknown))
        if prediction := predict(series, horizons):
            coming = slice(series.last + 1, series.last + 1 + horizons)
            yield pl.DataFrame(
                {
                    "region": [region] * horizons,
                    "year": series.year[coming],
                    "week": series.week[coming],
                    "horizon": np.arange(1, horizons + 1),
                    "value": prediction.value,
                    "lower": prediction.lower,
                    "upper": prediction.upper,
                    "with_temperature": prediction.temperature_used != NONE,
                    "with_admissions": prediction.admissions_used,
                }
            )
