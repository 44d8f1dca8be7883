"""Rows as a table on the page, in the reader's language."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import polars as pl
import streamlit as st

from core.base.i18n import MISSING, Translator, catalogue
from core.domain.baselines import BASELINES
from core.domain.columns import public_table
from core.domain.quality import MARKS
from core.present.captions import status_label
from core.query.provenance import POPULATION_COLUMNS

ROWS_A_PAGE = 100


@dataclass(frozen=True)
class Columns:
    """By column, where the usual will not do. The usual header is the phrase `column.NAME`."""

    formats: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)


USUAL = Columns()


def first_row(t: Translator, count: int, key: str) -> int:
    """Page through `count` rows, and return where the chosen page starts."""
    if count <= ROWS_A_PAGE:
        return 0
    with st.container(horizontal=True, vertical_alignment="center"):
        number = st.pagination(-(-count // ROWS_A_PAGE), key=f"{key}:page of {count}")
        first = (number - 1) * ROWS_A_PAGE
        st.caption(
            t("show.rows", first=first + 1, last=min(first + ROWS_A_PAGE, count), count=count)
        )
    return first


def grid(
    t: Translator,
    rows: pl.DataFrame,
    key: str,
    columns: Columns = USUAL,
    *,
    paged: bool = True,
    name: str | None = None,
) -> None:
    """Rows with translated headers, numbers in the reader's language, and one status column.

    A screen reader announces the table by its `name`.
    """
    if paged:  # a click on a header sorts only the rows on show
        rows = rows.slice(first_row(t, rows.height, key), ROWS_A_PAGE)
    rows = public_table(rows)
    if "provisional" in rows.columns or ("simulated" in rows.columns and rows["simulated"].any()):
        rows = rows.with_columns(status=status_label(t, rows))
    # The caption names the population.
    rows = rows.drop(*MARKS, "partial", *POPULATION_COLUMNS, strict=False)
    if "baseline" in rows.columns:
        labels = {code: t(baseline.label) for code, baseline in BASELINES.items()}
        rows = rows.with_columns(pl.col("baseline").replace(labels))
    writers = {c.name: writer for c in rows if (writer := _writer(t, c, columns.formats))}
    headers = {
        code: t(f"column.{code}") for code in rows.columns if f"column.{code}" in catalogue()
    }
    # Only a Styler can show "1.234,5" and still sort the column as numbers.
    styled = rows.to_pandas().style.format(writers, na_rep=MISSING)
    st.dataframe(
        styled,
        alt=name,
        hide_index=True,
        column_config=headers | dict(columns.labels),
        placeholder=MISSING,
        height="content" if rows.height <= 20 else 420,
    )


def _writer(
    t: Translator, column: pl.Series, formats: Mapping[str, str]
) -> Callable[[Any], str] | None:
    if column.dtype.is_temporal():
        return lambda day: t.date(day.date() if column.dtype == pl.Date else day.to_pydatetime())
    if not column.dtype.is_numeric():
        return None
    if column.name not in formats and column.name.endswith(("year", "week", "_id")):
        return lambda number: f"{number:.0f}"
    whole = column.dtype.is_integer() or (column == column.round()).all()
    spec = formats.get(column.name, "n" if whole or column.name == "population" else "n1")
    return lambda number: t.number(number, spec)
