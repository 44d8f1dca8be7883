"""The standardised rate smoothed, and its yearly improvement by age, after the CMI's monitor."""

import polars as pl

from ..base.errors import NoData
from ..domain.ages import Band, broad_groups, finest, within
from ..domain.periods import ALL_TIME, Period
from ..domain.quality import STATUS_COLUMNS, UNSETTLED, with_status
from ..domain.selection import Selection
from ..query.age_groups import Grouping, finest_values, groupings
from ..query.counts import query_counts
from ..query.provenance import provenance_of
from ..query.resolution import resolve
from ..store import Store, cached
from .compute import weekly_series, why_no_value

MEANS = {"mean_13": 13, "mean_53": 53}


def smoothed_rate(store: Store, selection: Selection, period: Period = ALL_TIME) -> pl.DataFrame:
    """The standardised weekly rate with its centred means, which need all of their weeks.

    The status columns are the week's own. `MEAN_unsettled` says that any of a mean's weeks has one.
    """
    if reason := why_no_value(store, "standardised-rate", selection, period):
        raise reason
    rows = weekly_series(store, "standardised-rate", selection)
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
        *rows.columns[rows.get_column_index("lower") :],
    )
    return period.of(rows)


@cached
def improvement(store: Store, selection: Selection, period: Period = ALL_TIME) -> pl.DataFrame:
    """By broad age group and year, the fall in the standardised rate since the year before.

    Both years run to `week`: 52, or the latest year's last week.
    """
    resolved = resolve(store, selection, by_age=True)
    broad = broad_groups(resolved.bands) or list(finest(resolved.bands))
    each = [_improvement(store, grouping, broad) for grouping in groupings(store, resolved)]
    if not each:
        raise NoData("error.bands_differ")
    rows = finest_values(each, ["ages", "year", "week"])
    latest = (pl.col("year") == pl.max("year")) & (
        pl.col("week") == pl.max("week").over("ages", "year")
    )
    rows = rows.filter((pl.col("week") == 52) | latest).drop_nulls("value")
    rows = period.of(rows.sort("band", "year"))
    if rows.is_empty():
        raise NoData("actuaries.no_years")
    rows = with_status(rows.drop("band"), simulated=store.simulated)
    rows = rows.with_columns(region=pl.lit(next(iter(resolved.names))))
    return provenance_of(store, resolved, by_age=True).with_population(rows).drop("region")


def _improvement(store: Store, grouping: Grouping, broad: list[Band]) -> pl.DataFrame:
    """Every week's standardised cumulative rate of each broad group, against last year's."""
    members = pl.DataFrame(
        [
            (band.age_from, str(group), group.width)
            for group in broad
            for band in within(grouping.groups, [group])
        ],
        {"band": pl.Int32, "ages": pl.String, "group_width": pl.Int32},
        orient="row",
    )
    rates = (
        query_counts(store, *grouping, "selection/cumulative_rates", {})
        .filter(pl.col("week") <= 52, pl.col("rate").is_not_null())
        .cast({"band": pl.Int32})
        .join(members, on="band")
        .group_by("ages", "year", "week")
        .agg(
            pl.min("band"),
            cmr=(pl.col("rate") * pl.col("weight")).sum() / pl.sum("weight"),
            complete=pl.sum("width") == pl.first("group_width"),
            flags=pl.col("flags").bitwise_or(),
        )
        .filter("complete")
    )
    before = rates.filter(pl.col("cmr") > 0).select(
        "ages", pl.col("year") + 1, "week", previous_cmr="cmr"
    )
    value = (1 - pl.col("cmr") / pl.col("previous_cmr")).alias("value")
    return rates.join(before, on=["ages", "year", "week"], how="left").select(
        "band", "ages", "year", "week", value, "cmr", "previous_cmr", "flags"
    )
