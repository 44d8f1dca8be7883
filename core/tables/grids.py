"""Any result as a grid on a page shows it."""

from collections.abc import Callable, Mapping
from typing import Any

import polars as pl

from ..base.i18n import Translator
from ..domain.columns import public_table
from ..domain.quality import MARKS
from ..query.provenance import POPULATION_COLUMNS
from .labels import baseline_name, status_label


def for_reading(t: Translator, rows: pl.DataFrame) -> pl.DataFrame:
    """The rows with one `status` column in place of their marks, and their baseline by name."""
    rows = public_table(rows)
    if "provisional" in rows.columns or ("simulated" in rows.columns and rows["simulated"].any()):
        rows = rows.with_columns(status=status_label(t, rows))
    # The caption names the population.
    rows = rows.drop(*MARKS, "partial", *POPULATION_COLUMNS, strict=False)
    return rows.with_columns(baseline_name(t)) if "baseline" in rows.columns else rows


def cell_writer(
    t: Translator, column: pl.Series, formats: Mapping[str, str]
) -> Callable[[Any], str] | None:
    """How a grid writes the dates or numbers of a column, once pandas holds them. None for text."""
    if column.dtype.is_temporal():
        return lambda day: t.date(day.date() if column.dtype == pl.Date else day.to_pydatetime())
    if not column.dtype.is_numeric():
        return None
    if column.name not in formats and column.name.endswith(("year", "week", "_id")):
        return lambda number: f"{number:.0f}"
    whole = column.dtype.is_integer() or (column == column.round()).all()
    spec = formats.get(column.name, "n" if whole or column.name == "population" else "n1")
    return lambda number: t.number(number, spec)
