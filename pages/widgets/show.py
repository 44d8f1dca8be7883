"""Charts and tables on the page, each with its words and its downloads."""

from collections.abc import Callable, Mapping
from typing import Any

import polars as pl
import streamlit as st

from core.about import About, status_label
from core.charts.figure import Figure
from core.i18n import MISSING, Translator, catalogue
from core.status import STATUS_COLUMNS

from .downloads import chart_downloads, table_downloads
from .page import Page, plain

ROWS_A_PAGE = 100


def heading(about: About) -> None:
    with st.container(gap=None):
        st.subheader(plain(about.title), anchor=False)
        st.caption(plain(about.selection))


def draw(figure: Figure, key: str, **events: Any) -> Any:
    """The bare chart. `events` are `st.vega_lite_chart`'s `on_select` and `selection_mode`."""
    spec = figure.vega_lite(on_page=True)
    spec |= {"datasets": dict(figure.data), "usermeta": {"embedOptions": {"renderer": "canvas"}}}
    size: dict[str, Any] = {"width": "stretch", "height": figure.height}
    if "facet" in spec:
        spec["spec"] = spec["spec"] | {"height": figure.height}
        size = {"width": "content"}
    alt = f"{figure.about.title}. {figure.about.selection}"
    return st.vega_lite_chart(spec=spec, key=key, alt=alt, **size, **events)


def chart(
    page: Page,
    figure: Figure,
    rows: pl.DataFrame,
    key: str,
    *,
    formats: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
    note: str = "",
    **events: Any,
) -> Any:
    """A chart under its heading, with its source, downloads, and `rows` as the table behind."""
    heading(figure.about)
    event = draw(figure, key, **events)
    footer(page, figure, rows, key, formats=formats, labels=labels, note=note)
    return event


def footer(
    page: Page,
    figure: Figure,
    rows: pl.DataFrame,
    key: str,
    *,
    formats: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
    note: str = "",
) -> None:
    st.caption(plain(f"{note} {figure.about.source}".strip()))
    downloads(page, figure, rows, key, formats=formats, labels=labels)


def downloads(
    page: Page,
    figure: Figure,
    rows: pl.DataFrame,
    key: str,
    *,
    formats: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
    with_table: bool = True,
) -> None:
    """A chart's downloads, and a switch that shows its table."""
    t = page.t
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        chart_downloads(t, figure, key)
        table_downloads(t, lambda: rows, figure.about, key)
        as_table = with_table and st.toggle(t("show.table"), key=f"{key}:as table")
    if as_table:
        grid(t, rows, key, formats, labels)


def table(
    page: Page,
    rows: pl.DataFrame,
    about: About,
    key: str,
    *,
    formats: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
    hidden: tuple[str, ...] = (),
) -> None:
    """A table under its heading, with its source and downloads. Those keep the `hidden` columns."""
    heading(about)
    grid(page.t, rows.drop(hidden), key, formats, labels)
    table_footer(page, lambda: rows, about, key)


def table_footer(page: Page, rows: Callable[[], pl.DataFrame], about: About, key: str) -> None:
    if about.source:
        st.caption(plain(about.source))
    table_downloads(page.t, rows, about, key)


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
    formats: Mapping[str, str] | None = None,
    labels: Mapping[str, str] | None = None,
    *,
    paged: bool = True,
) -> None:
    """Rows with translated headers, numbers in the reader's language, and one status column.

    `formats` and `labels` are by column. A header defaults to the phrase `column.NAME`.
    """
    if paged:  # a click on a header sorts only the rows on show
        rows = rows.slice(first_row(t, rows.height, key), ROWS_A_PAGE)
    if "provisional" in rows.columns or ("simulated" in rows.columns and rows["simulated"].any()):
        rows = rows.with_columns(status=status_label(t, rows))
    rows = rows.drop(STATUS_COLUMNS, strict=False)
    writers = {c.name: writer for c in rows if (writer := _writer(t, c, formats or {}))}
    headers = {
        name: t(f"column.{name}") for name in rows.columns if f"column.{name}" in catalogue()
    }
    # Only a Styler can show "1.234,5" and still sort the column as numbers.
    styled = rows.to_pandas().style.format(writers, na_rep=MISSING)
    st.dataframe(
        styled,
        hide_index=True,
        column_config=headers | dict(labels or {}),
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
