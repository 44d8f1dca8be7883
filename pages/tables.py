"""Deaths, population, indicators and temperatures as tables."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.domain.periods import ALL_TIME
from core.domain.selection import Selection
from core.indicators.period_rows import by_period
from core.present.captions import caption_for
from core.present.published_tables import Published
from core.present.stored_temperatures import spans
from pages.widgets import controls, filters, indicators, show, view
from pages.widgets.frame import frame
from pages.widgets.grid import ROWS_A_PAGE, first_row, grid
from pages.widgets.page import Page
from pages.widgets.temperature_table import temperature_table


def whole_table(page: Page) -> bool:
    return controls.toggle(page.t("tables.whole"), "whole", help=page.t("tables.whole_help"))


def mortality_table(page: Page, kind: str, subject: DeltaGenerator) -> None:
    """The choice of an indicator goes in the `subject` line, beside that of the table."""
    t = page.t
    selection, period = Selection(page.dataset_name, by_region=True), ALL_TIME
    whole = view.current().get("whole") == "1"
    with filters.folded_row(page):
        if not whole:
            selection = filters.selection(page, compare=kind == "indicators")
        with st.popover(t("tables_page.more"), icon=":material/tune:"), filters.row():
            whole_table(page)
            if kind == "indicators":
                with subject:
                    metric = filters.indicator(page)
                options = indicators.chosen_settings(page, metric, selection)
                when = filters.when(page, selection, whole=whole).period
            elif not whole:
                period = filters.period(page)

    if kind == "indicators":
        rows, words = indicators.described_rows(page, metric, selection, when, options)
        time = ["start"] if by_period(rows) else ["year", "week"]
        rows = rows.sort(time, descending=True, maintain_order=True)
        show.table(page, rows, words, "table", indicators.columns(page, metric))
    else:
        selection = replace(selection, by_region=True)
        cells = Published(page.store, kind, selection, period, whole)
        if count := cells.count():
            words = caption_for(t, page.store, selection, t(f"tables.{kind}"), cells.unsettled())
            show.heading(words)
            st.caption(t("tables.as_published"))
            rows = cells.rows(t, first_row(t, count, "table"), ROWS_A_PAGE)
            grid(t, cells.in_words(t, rows), "table")
            show.table_footer(page, cells.pieces(t), words, "table")
        else:
            st.info(t(f"tables.no_{kind}"), icon=":material/info:")


with frame("tables") as page:
    t = page.t
    kinds = {name: t(f"tables.{name}") for name in ("indicators", "deaths", "population")}
    if spans(page.store).height:
        kinds["temperatures"] = t("tables.temperatures")
    with (subject := filters.row()):
        kind = controls.select(t("tables.table"), "table", kinds, width=150)
    if kind == "temperatures":
        with subject:
            whole = whole_table(page)
        temperature_table(page, whole=whole)
    else:
        mortality_table(page, kind, subject)
