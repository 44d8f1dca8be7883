"""The excess over a chosen baseline, in the columns of an indicator."""

import polars as pl

from ..base.errors import NoData
from ..domain.baselines import Method
from ..domain.periods import Period
from ..domain.quality import STATUS_COLUMNS
from ..domain.selection import Selection
from ..domain.spans import Dates
from ..domain.weeks import is_between
from ..indicators.modelled import MODELLED
from ..query.provenance import POPULATION_COLUMNS
from ..query.resolution import resolve
from ..store import Store
from .excess import weekly_excess
from .figures import excess_limits_and_share
from .over_periods import period_excess


def modelled_indicator(
    store: Store, name: str, selection: Selection, period: Period | Dates, method: Method
) -> pl.DataFrame:
    """One of `modelled_metrics` by dates, or by week in the years that have a baseline."""
    if isinstance(period, Dates):
        return as_indicator(period_excess(store, selection, period, method), name)
    resolved = resolve(store, selection)
    held = range(resolved.first.year, resolved.last.year + 1)
    years = [year for year in held if year in (period.years or held)]
    rows = period.of(weekly_excess(store, selection, years, method))
    deaths = {name: rows[name].to_numpy() for name in ("observed", "expected", "lower", "upper")}
    rows = rows.hstack(pl.DataFrame(excess_limits_and_share(deaths), nan_to_null=True))
    if rows["excess"].is_null().all():
        raise NoData("error.no_deaths")
    return as_indicator(rows.filter(is_between(resolved.first, resolved.last)), name)


def as_indicator(totals: pl.DataFrame, name: str = "baseline-excess") -> pl.DataFrame:
    """Totals of excess with the indicator as `value`, and its interval as `lower` and `upper`."""
    value = MODELLED[name]
    scale = pl.lit(1) if value == "excess" else pl.when(pl.col("expected") > 0).then("expected")
    keys = ("region", "region_name", "year", "week", "start", "end")
    rows = totals.select(
        pl.col(column for column in keys if column in totals),
        pl.col(value).alias("value"),
        *((pl.col(f"excess_{end}") / scale).alias(end) for end in ("lower", "upper")),
        *("observed", "expected", "baseline", "reference", *STATUS_COLUMNS, *POPULATION_COLUMNS),
        *(["partial"] if "partial" in totals else []),
    )
    return rows if rows["lower"].is_not_null().any() else rows.drop("lower", "upper")
