"""Rows as a table on the page, in the reader's language."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import streamlit as st

from core.base.i18n import MISSING, Translator, catalogue
from core.domain.columns import Rows
from core.tables.grids import cell_writer, for_reading

ROWS_A_PAGE = 100
_MOST_ROWS_IN_FULL = 24  # as many as the table by age and sex has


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
    rows: Rows,
    key: str,
    columns: Columns = USUAL,
    *,
    paged: bool = True,
    name: str | None = None,
    row_height: int | None = None,
) -> None:
    """Rows with translated headers, numbers in the reader's language, and one status column.

    A screen reader announces the table by its `name`.
    """
    if paged:  # a click on a header sorts only the rows on show
        rows = rows.slice(first_row(t, rows.height, key), ROWS_A_PAGE)
    rows = for_reading(t, rows)
    writers = {c.name: writer for c in rows if (writer := cell_writer(t, c, columns.formats))}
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
        row_height=row_height,
        height="content" if rows.height <= _MOST_ROWS_IN_FULL else 420,
    )
