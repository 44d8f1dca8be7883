"""The outlook of the front page and the bulletin, and what an outlook was made from."""

import datetime as dt
from typing import NamedTuple

import polars as pl

from ..domain.columns import Row, distinct_sources, weeks_in_column
from ..domain.weeks import Week, week_number
from ..outlook import outlook
from ..outlook.table import NoOutlook
from .week_figures import WeekFigures


class OutlookBasis(NamedTuple):
    last_reported: Week | None
    """It is None if the regions' last reports are of different weeks."""
    temperatures_used: list[str]
    temperature_sources: list[str]
    uses_admissions: bool


class WeekOutlook(NamedTuple):
    rows: pl.DataFrame
    today: Row
    """The row of today's week, or of the first week if that lies ahead."""
    basis: OutlookBasis


def week_outlook(figures: WeekFigures) -> WeekOutlook | NoOutlook | None:
    """The outlook from the week on show, or the reason why there is none.

    A week before the last reported one has neither, and nor do timeless figures.
    """
    if not figures.is_latest or figures.timeless:
        return None
    try:
        rows = outlook(figures.store, figures.selection).rows
    except NoOutlook as reason:
        return reason
    until_today = rows.filter(week_number() <= Week.of(dt.date.today()).number)
    today = rows.row(max(until_today.height - 1, 0), named=True)
    return WeekOutlook(rows, today, outlook_basis(rows))


def outlook_rows(found: WeekOutlook | NoOutlook | None) -> pl.DataFrame:
    """The rows of a `week_outlook`, which are none if there is no outlook."""
    return found.rows if isinstance(found, WeekOutlook) else pl.DataFrame()


def outlook_basis(rows: pl.DataFrame) -> OutlookBasis:
    lasts = weeks_in_column(rows["last_reported"].unique())
    return OutlookBasis(
        lasts[0] if len(lasts) == 1 else None,
        rows["temperature_used"].unique(maintain_order=True).to_list(),
        distinct_sources(rows["temperature_source"]),
        rows["admissions_used"].any(),
    )
