"""The standardised rate smoothed, and its yearly improvement by age, after the CMI's monitor."""

import polars as pl

from ..base.errors import MonitorError
from ..domain.ages import broad_groups, within
from ..domain.periods import ALL_TIME, Period
from ..domain.quality import STATUS_COLUMNS, UNSETTLED, with_status
from ..domain.selection import Selection
from ..query.resolution import resolve
from ..store import Store, cached
from . import indicator

MEANS = {"mean_13": 13, "mean_53": 53}


def smoothed_rate(store: Store, selection: Selection, period: Period = ALL_TIME) -> pl.DataFrame:
    """The standardised weekly rate with its centred means, which need all of their weeks.

    The status columns are the week's own. `MEAN_unsettled` says that any of a mean's weeks has one.
    """
    indicator(store, "standardised-rate", selection, period)  # says why the period has no value
    rows = indicator(store, "standardised-rate", selection)
    unsettled = UNSETTLED.cast(pl.Int32)
    rows = rows.select(
        "region",
        "year",
        "week",
        "value",
        *(
            pl.col("value").rolling_mean(weeks, center=True).over("region").alias(name)
            for name, weeks in MEANS.items()
        ),
        *STATUS_COLUMNS,
        *(
            (unsettled.rolling_max(weeks, center=True) > 0)
            .over("region")
            .alias(f"{name}_unsettled")
            for name, weeks in MEANS.items()
        ),
    )
    return period.of(rows)


@cached
def improvement(store: Store, selection: Selection, period: Period = ALL_TIME) -> pl.DataFrame:
    """By broad age group and year, the fall in the standardised rate since the year before.

    Both years run to `week`: 52, or the latest year's last week.
    """
    resolved = resolve(store, selection, by_age=True)
    groups = broad_groups(resolved.bands) or list(resolved.bands)
    members = pl.LazyFrame(
        [
            (b.age_from, str(group), group.width)
            for group in groups
            for b in within(resolved.bands, [group])
        ],
        {"band": pl.Int32, "ages": pl.String, "group_width": pl.Int32},
        orient="row",
    )
    cumulative = resolved.query(store, "selection/cumulative_rates", {})
    rates = (
        pl.LazyFrame(cumulative, nan_to_null=True)
        .filter(pl.col("week") <= 52, pl.col("rate").is_not_null())
        .cast({"band": pl.Int32})
        .join(members, on="band")
        .group_by("ages", "year", "week")
        .agg(
            pl.min("band"),
            rate=(pl.col("rate") * pl.col("weight")).sum() / pl.sum("weight"),
            complete=pl.sum("width") == pl.first("group_width"),
            flags=pl.col("flags").bitwise_or(),
        )
        .filter("complete")
        .collect()
    )
    before = rates.select("ages", pl.col("year") + 1, "week", previous_cmr="rate")
    latest = (pl.col("year") == pl.max("year")) & (
        pl.col("week") == pl.max("week").over("ages", "year")
    )
    rows = (
        rates.filter((pl.col("week") == 52) | latest)
        .join(before.filter(pl.col("previous_cmr") > 0), on=["ages", "year", "week"])
        .sort("band", "year")
        .pipe(period.of)
    )
    if rows.is_empty():
        raise MonitorError("actuaries.no_years")
    return rows.select(
        "ages",
        "year",
        "week",
        (1 - pl.col("rate") / pl.col("previous_cmr")).alias("value"),
        pl.col("rate").alias("cmr"),
        "previous_cmr",
        "flags",
    ).pipe(with_status, simulated=store.simulated)
