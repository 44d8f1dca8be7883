"""An excess over the mean of years that lie far back, beside the seasonal model's.

Such a mean ignores that the population has aged since, so it overstates the excess. That happens
after the pandemic, when the usual window stays on 2015-2019.
"""

from typing import NamedTuple

import polars as pl

from ..base.errors import NoData
from ..domain.columns import ReferencesUsed, references_used
from ..domain.selection import Selection
from ..indicators.period_rows import PERIOD_KEY, by_period, calendar_years
from ..store import Store

PLAIN_MEAN = "week-average"
_WEEK_KEY = ("region", "year", "week")


class ModelledExcess(NamedTuple):
    reference: ReferencesUsed
    several_regions: bool
    over_mean: float
    over_model: float
    rows: int
    """The two excesses are sums over this many weeks or periods."""
    of_periods: bool


class Ageing(NamedTuple):
    """The years whose excess is measured against an old `reference`, and the model's figure."""

    years: list[int]
    reference: ReferencesUsed
    modelled: ModelledExcess | None


def ageing_of(store: Store, selection: Selection, rows: pl.DataFrame) -> Ageing | None:
    """For weeks or periods with `observed` or `deaths`, `expected`, `baseline` and `reference`."""
    old = rows_with_old_reference(rows)
    if old.is_empty():
        return None
    reference = references_used(old)
    if "modelled_excess" not in old.columns:
        old = with_modelled(store, selection, old)
    if "modelled_excess" not in old.columns or not old["modelled_excess"].count():
        return Ageing(calendar_years(old), reference, None)
    old = old.drop_nulls("modelled_excess")
    modelled = ModelledExcess(
        references_used(old, "modelled_reference"),
        several_regions=old["region"].n_unique() > 1,
        over_mean=old.select(_excess(old).sum()).item(),
        over_model=float(old["modelled_excess"].sum()),
        rows=old.height,
        of_periods=by_period(old),
    )
    return Ageing(calendar_years(old), reference, modelled)


def with_modelled(store: Store, selection: Selection, rows: pl.DataFrame) -> pl.DataFrame:
    """Add `modelled_excess` and its `modelled_reference`, if any row has an old reference."""
    old = rows_with_old_reference(rows)
    if old.is_empty():
        return rows
    # The models bring NumPy with them, which most indicators never need.
    from ..baselines import weekly_excess
    from ..baselines.over_periods import excess_beside_periods

    if by_period(rows):
        modelled = excess_beside_periods(store, selection, old.select(PERIOD_KEY))
        return beside_modelled(rows, modelled) if modelled["excess"].count() else rows
    try:
        return beside_modelled(rows, weekly_excess(store, selection, old["year"].unique()))
    except NoData:  # the history is too short for the model
        return rows


def beside_modelled(rows: pl.DataFrame, modelled: pl.DataFrame) -> pl.DataFrame:
    """The rows with the excess and the reference years of the same rows of `modelled`."""
    key = PERIOD_KEY if by_period(rows) else _WEEK_KEY
    modelled = modelled.select(*key, modelled_excess="excess", modelled_reference="reference")
    return rows.join(modelled, on=key, how="left", maintain_order="left")


def rows_with_old_reference(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows measured against a plain mean whose years end before the previous year."""
    if "baseline" not in rows.columns:
        return rows.clear()
    rows = rows.filter(pl.col("baseline") == PLAIN_MEAN, _excess(rows).is_not_null())
    # A period has one mean for each of its years, unless some of them share one that lies far back.
    means = pl.col("reference")
    first_mean_ends = means.list.first().list.last()
    year = pl.col("year")
    if by_period(rows):
        year = pl.min_horizontal(pl.col("end").dt.year(), pl.col("end").dt.iso_year())
    return rows.filter(year > first_mean_ends + means.list.len())


def _excess(rows: pl.DataFrame) -> pl.Expr:
    """A table of excess calls its deaths `observed`, and an indicator's calls them `deaths`."""
    return pl.col("observed" if "observed" in rows.columns else "deaths") - pl.col("expected")
