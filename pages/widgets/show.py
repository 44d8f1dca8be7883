"""Charts and tables on the page, each with its words and its downloads."""

from collections.abc import Callable, Iterable
from typing import Any

import streamlit as st

from core.charts.figure import Figure
from core.domain.columns import Rows
from core.present.captions import Caption

from . import downloads
from .grid import USUAL, Columns, grid
from .page import Page, plain


def heading(caption: Caption) -> None:
    with st.container(gap=None):
        st.header(plain(caption.title), anchor=False)
        st.caption(plain(caption.selection))
    warnings(caption.warnings)


def warnings(texts: Iterable[str]) -> None:
    """In one slot, so that a chart below stays the same element as they come and go."""
    with st.container():
        for text in texts:
            st.warning(plain(text), icon=":material/warning:")


def draw(figure: Figure, key: str, **events: Any) -> Any:
    """The bare chart. `events` are `st.vega_lite_chart`'s `on_select` and `selection_mode`."""
    spec = figure.vega_lite(on_page=True)
    spec["datasets"] = {**figure.data, **figure.shapes}
    spec["usermeta"] = {"embedOptions": {"renderer": "canvas"}}
    spec["padding"] = {"right": 4}  # Vega fits a narrow chart's last label a little too tightly
    size: dict[str, Any] = {"width": "stretch", "height": figure.height}
    if figure.has_panels:  # which have their own size
        size = {"width": "content"}
    # The name is part of the specification: with the selection in it, every change would rebuild.
    return st.vega_lite_chart(spec=spec, key=key, alt=figure.caption.title, **size, **events)


def chart(
    page: Page, figure: Figure, rows: Rows, key: str, columns: Columns, note: str = ""
) -> None:
    """A chart under its heading, with its `footer`."""
    heading(figure.caption)
    draw(figure, key)
    footer(page, figure, rows, key, columns, note)


def footer(
    page: Page, figure: Figure, rows: Rows, key: str, columns: Columns, note: str = ""
) -> None:
    """A chart's note, source and downloads, and a switch that shows `rows`, the table behind it."""
    source(figure.caption, note)
    with st.container(horizontal=True, vertical_alignment="center"):
        downloads.menu(page.t, key, figure, lambda: rows)
        as_table = st.toggle(page.t("show.table"), key=f"{key}:as table")
    if as_table:
        grid(page.t, rows, key, columns, name=figure.caption.title)


def source(caption: Caption, note: str = "") -> None:
    if words := f"{note} {caption.source}".strip():
        st.caption(plain(words))


def table(
    page: Page,
    rows: Rows,
    caption: Caption,
    key: str,
    columns: Columns = USUAL,
    hidden: tuple[str, ...] = (),
) -> None:
    """A table under its heading, with its source and downloads. Those keep the `hidden` columns."""
    heading(caption)
    grid(page.t, rows.drop(hidden), key, columns, name=caption.title)
    table_footer(page, lambda: rows, caption, key)


def table_footer(page: Page, rows: Callable[[], Rows], caption: Caption, key: str) -> None:
    source(caption)
    downloads.menu(page.t, key, caption, rows)
