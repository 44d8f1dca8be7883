"""The warning on an excess over the mean of years that lie far back, with the modelled one."""

from dataclasses import replace

import polars as pl

from ..base.errors import MonitorError
from ..base.i18n import Text, say
from ..baselines import Method, weekly_excess
from ..domain.periods import format_numbers
from ..domain.selection import Selection
from ..store import Store
from .baseline_words import reference_years

_MEAN = "week-average"
_KEY = ["region", "year", "week"]


def with_modelled(store: Store, selection: Selection, rows: pl.DataFrame) -> pl.DataFrame:
    """Add `modelled_excess` and its `modelled_reference`, if any of the weeks needs the warning."""
    years = _far(rows)["year"].unique().to_list()
    if not years:
        return rows
    try:
        return beside_modelled(rows, weekly_excess(store, selection, years))
    except MonitorError:  # too short a history for the model
        return rows


def beside_modelled(rows: pl.DataFrame, modelled: pl.DataFrame) -> pl.DataFrame:
    modelled = modelled.select(*_KEY, modelled_excess="excess", modelled_reference="reference")
    return rows.join(modelled, on=_KEY, how="left", maintain_order="left")


def ageing_warning(store: Store, selection: Selection, rows: pl.DataFrame) -> Text | None:
    """For weekly rows of deaths: `observed` or `deaths`, `expected`, `baseline` and `reference`."""
    far = _far(rows)
    if far.is_empty():
        return None
    facts = {"reference": format_numbers(reference_years(far))}
    if "modelled_excess" not in far.columns:
        far = with_modelled(store, selection, far)
    if "modelled_excess" not in far.columns or not far["modelled_excess"].count():
        return say("basis.ageing", years=format_numbers(far["year"]), **facts)
    far = far.drop_nulls("modelled_excess")
    facts |= {"years": format_numbers(far["year"].unique())}
    model = format_numbers(reference_years(far.select(reference="modelled_reference")))
    if far["region"].n_unique() > 1:
        return say("basis.ageing_each", model=model, **facts)
    excess = far["observed" if "observed" in far.columns else "deaths"] - far["expected"]
    figures = {"mean": excess.sum(), "modelled": far["modelled_excess"].sum(), "count": far.height}
    return say("basis.ageing_figures", model=model, **figures, **facts)


def in_deaths(
    store: Store, selection: Selection, rows: pl.DataFrame, method: Method
) -> pl.DataFrame:
    """The single weeks behind any table of excess, as `ageing_warning` takes them."""
    if method.name != _MEAN:
        return rows.clear()
    weeks = weekly_excess(
        store, selection, rows["year"].unique(), replace(method, measure="deaths")
    )
    return weeks.join(rows, on=_KEY, how="semi")


def _far(rows: pl.DataFrame) -> pl.DataFrame:
    """The weeks measured against a plain mean whose years end before last year."""
    if "baseline" not in rows.columns:
        return rows.clear()
    deaths = pl.col("observed" if "observed" in rows.columns else "deaths")
    rows = rows.filter(pl.col("baseline") == _MEAN, (deaths - pl.col("expected")).is_not_null())
    last_reference_year = pl.col("reference").str.tail(4).cast(pl.Int32)
    return rows.filter(pl.col("year") > last_reference_year + 1)
