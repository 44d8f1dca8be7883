"""A rolling-origin backtest: each past year is predicted from earlier years only.

Every baseline is scored on the same years, by its mean absolute percentage error, its bias, and the
coverage of its intervals.
"""

from collections.abc import Mapping

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..base.errors import NoData
from ..base.optional import lack_of
from ..domain.baselines import BASELINES, Method
from ..domain.columns import YEAR_LIST
from ..domain.periods import ALL_TIME, PANDEMIC, Period
from ..domain.quality import with_status
from ..domain.selection import Selection
from ..store import Store, cached
from .comparison import predict
from .figures import running_columns, weekly_columns
from .history import WEEKS, Floats, History, Mask, divide, mean_of_known
from .loading import history_of
from .reference import weeks_known

MEAN_OF_REGIONS = "mean"
"""The `region` of the rows that average the regions' scores."""
BENCHMARK_BASELINE = "week-average"
"""Errors are also given as a ratio to this one's, since it is the plainest weekly baseline."""
USUAL_TEST_YEARS = 8
FEWEST_EARLIER_YEARS = 3
"""The first complete years are not tested unless asked for, having too little to predict from."""
WINTER_WEEKS = 10
"""Coverage is also given for the year's first weeks, in which intervals fail most often."""

Predictions = Mapping[str, Floats]
"""Columns as region x year x week; those of the years' totals have one week."""


@cached
def backtest(store: Store, selection: Selection, period: Period = ALL_TIME) -> pl.DataFrame:
    """One row a region and baseline, best first; side by side, the regions' mean comes first.

    Errors, bias and coverage are percentages. All baselines are scored on the same years: those
    of `period` that the region has in full, or its last eight outside the pandemic.
    """
    history = history_of(store, selection)
    weeks = np.array([week for week in period.weeks or range(1, WEEKS + 1) if week <= WEEKS]) - 1
    years = list(period.years) or _usual_test_years(history)
    whole = weeks_known(history, history.deaths, years) == WEEKS
    if not whole.any() or not len(weeks):
        raise NoData("excess.error.no_backtest")
    years = [year for year, held in zip(years, whole.any(axis=0), strict=True) if held]
    scored = whole[:, whole.any(axis=0)]
    names = [name for name in BASELINES if not lack_of(name)]
    predictions = {name: _predictions(history, years, weeks, name) for name in names}
    for one in predictions.values():
        scored = scored & np.isfinite(one["expected"]).all(axis=2)
    if not scored.any():
        raise NoData("excess.error.no_backtest")

    status = history.in_years(history.status.astype(float), years)[..., :WEEKS]
    of_region = {
        "region": history.regions,
        "years": pl.Series([np.array(years)[kept].tolist() for kept in scored], dtype=YEAR_LIST),
        "flags": np.bitwise_or.reduce(np.where(scored[..., None], status, 0).astype(int), (1, 2)),
    }
    rows = pl.concat(
        pl.DataFrame(of_region | _scores(one, scored, weeks), nan_to_null=True).with_columns(
            baseline=pl.lit(name), level=pl.lit(BASELINES[name].level, pl.Float64) * 100
        )
        for name, one in predictions.items()
    ).filter(pl.col("years").list.len() > 0)
    if len(history.regions) > 1:
        rows = pl.concat([_mean_over_regions(rows, np.array(years)[scored.any(0)].tolist()), rows])
    error = pl.col("weekly_error")
    benchmark = error.filter(pl.col("baseline") == BENCHMARK_BASELINE).first().over("region")
    return (
        rows.sort(pl.col("region") != MEAN_OF_REGIONS, "region", error, maintain_order=True)
        .select(
            "region",
            "baseline",
            "years",
            error,
            pl.when(benchmark > 0).then(error / benchmark).alias("error_ratio"),
            *(
                "yearly_error",
                "bias",
                "level",
                "coverage",
                "coverage_weeks_1_10",
                "yearly_coverage",
            ),
            "flags",
        )
        .pipe(with_status, simulated=store.simulated)
    )


def _usual_test_years(history: History) -> list[int]:
    whole = (weeks_known(history, history.deaths, list(history.years)) == WEEKS).any(axis=0)
    years = [y for y, held in zip(history.years, whole, strict=True) if held and y not in PANDEMIC]
    return years[FEWEST_EARLIER_YEARS:][-USUAL_TEST_YEARS:]


def _predictions(
    history: History, years: list[int], weeks: NDArray[np.intp], name: str
) -> Predictions:
    """One baseline's observed and expected deaths with their limits, by week and in total."""
    method = Method(name)
    # The predictions cannot peek, because the deaths from their year on are not there to see.
    predicted = [predict(history.before(y), [y], method)[weeks] for y in years]
    weekly = [weekly_columns(one, method) for one in predicted]
    totals = [running_columns(one, method) for one in predicted]
    columns = {"observed": history.in_years(history.deaths, years)[..., weeks]}
    for column in ("expected", "lower", "upper"):
        columns[column] = np.stack([one[column] for one in weekly], axis=1)
        columns[f"total_{column}"] = np.stack([one[column][:, -1:] for one in totals], axis=1)
    return columns


def _scores(columns: Predictions, scored: Mask, weeks: NDArray[np.intp]) -> dict[str, Floats]:
    """Each region's scores in percent, over the years that are marked as `scored`."""
    observed, expected = columns["observed"], columns["expected"]
    total = observed.sum(axis=2, keepdims=True)
    yearly_miss = divide(columns["total_expected"] - total, total)

    def percent(values: Floats) -> Floats:
        return 100 * mean_of_known(np.where(scored[..., None], values, np.nan), (1, 2)).ravel()

    def covered(values: Floats, prefix: str = "") -> Floats:
        lower, upper = columns[f"{prefix}lower"], columns[f"{prefix}upper"]
        return np.where(np.isnan(lower), np.nan, (lower <= values) & (values <= upper))

    return {
        # A week with no deaths has no percentage error, and counts only toward coverage.
        "weekly_error": percent(divide(np.abs(observed - expected), observed)),
        "yearly_error": percent(np.abs(yearly_miss)),
        "bias": percent(yearly_miss),
        "coverage": percent(covered(observed)),
        "coverage_weeks_1_10": percent(covered(observed)[..., weeks < WINTER_WEEKS]),
        "yearly_coverage": percent(covered(total, "total_")),
    }


def _mean_over_regions(rows: pl.DataFrame, years: list[int]) -> pl.DataFrame:
    means = rows.group_by("baseline", maintain_order=True).agg(
        pl.col(pl.Float64).mean(), pl.col("flags").bitwise_or()
    )
    return means.with_columns(
        region=pl.lit(MEAN_OF_REGIONS), years=pl.lit(years, YEAR_LIST)
    ).select(rows.columns)
