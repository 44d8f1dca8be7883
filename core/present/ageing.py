"""The warning on an excess over the mean of years that lie far back, with the modelled one."""

from dataclasses import replace

import polars as pl

from ..base.errors import NoData
from ..base.i18n import Text, say
from ..baselines import weekly_excess
from ..baselines.over_periods import excess_of_periods
from ..domain.baselines import Method
from ..domain.columns import reference_years
from ..domain.periods import format_numbers
from ..domain.selection import Selection
from ..indicators.period_rows import PERIOD_KEY, by_period, calendar_years
from ..store import Store

_MEAN = "week-average"
_KEY = ["region", "year", "week"]


def with_modelled(store: Store, selection: Selection, rows: pl.DataFrame) -> pl.DataFrame:
    """Add `modelled_excess` and its `modelled_reference`, if any of the rows needs the warning."""
    far = _far(rows)
    if far.is_empty():
        return rows
    try:
        if not by_period(rows):
            return beside_modelled(rows, weekly_excess(store, selection, far["year"].unique()))
        modelled = excess_of_periods(store, selection, far.select(PERIOD_KEY))
        return beside_modelled(rows, modelled) if modelled["excess"].count() else rows
    except NoData:  # too short a history for the model
        return rows


def beside_modelled(rows: pl.DataFrame, modelled: pl.DataFrame) -> pl.DataFrame:
    key = PERIOD_KEY if by_period(rows) else _KEY
    modelled = modelled.select(*key, modelled_excess="excess", modelled_reference="reference")
    return rows.join(modelled, on=key, how="left", maintain_order="left")


def ageing_warning(store: Store, selection: Selection, rows: pl.DataFrame) -> Text | None:
    """For weeks or periods with `observed` or `deaths`, `expected`, `baseline` and `reference`."""
    far = _far(rows)
    if far.is_empty():
        return None
    facts = {"reference": format_numbers(reference_years(far["reference"]))}
    if "modelled_excess" not in far.columns:
        far = with_modelled(store, selection, far)
    if "modelled_excess" not in far.columns or not far["modelled_excess"].count():
        return say("basis.ageing", years=_years(far), **facts)
    far = far.drop_nulls("modelled_excess")
    facts |= {"years": _years(far)}
    model = format_numbers(reference_years(far["modelled_reference"]))
    if far["region"].n_unique() > 1:
        return say("basis.ageing_each", model=model, **facts)
    excess = far["observed" if "observed" in far.columns else "deaths"] - far["expected"]
    figures = {"mean": excess.sum(), "modelled": far["modelled_excess"].sum(), "count": far.height}
    key = "period.ageing_figures" if by_period(far) else "basis.ageing_figures"
    return say(key, model=model, **figures, **facts)


def in_deaths(
    store: Store, selection: Selection, rows: pl.DataFrame, method: Method
) -> pl.DataFrame:
    """The single weeks or periods behind any table of excess, as `ageing_warning` takes them."""
    if method.name != _MEAN:
        return rows.clear()
    if by_period(rows):
        periods = rows.select(PERIOD_KEY)
        return excess_of_periods(store, selection, periods, replace(method, measure="deaths"))
    weeks = weekly_excess(
        store, selection, rows["year"].unique(), replace(method, measure="deaths")
    )
    return weeks.join(rows, on=_KEY, how="semi")


def _far(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows measured against a plain mean whose years end before last year."""
    if "baseline" not in rows.columns:
        return rows.clear()
    deaths = pl.col("observed" if "observed" in rows.columns else "deaths")
    rows = rows.filter(pl.col("baseline") == _MEAN, (deaths - pl.col("expected")).is_not_null())
    # A period has one mean for each of its years, unless some of them share one that lies far back.
    means = pl.col("reference")
    first_mean_ends = means.list.first().list.last()
    year = pl.col("year")
    if by_period(rows):
        year = pl.min_horizontal(pl.col("end").dt.year(), pl.col("end").dt.iso_year())
    return rows.filter(year > first_mean_ends + means.list.len())


def _years(rows: pl.DataFrame) -> str:
    return format_numbers(calendar_years(rows))
