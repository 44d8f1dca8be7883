"""Deaths, population, indicators, temperatures and admissions as tables."""

from dataclasses import replace

import streamlit as st

import pages.hosting.packages  # noqa: F401
from core.domain.periods import ALL_TIME
from core.domain.selection import Selection
from core.indicators.period_rows import by_period
from core.query.admissions import stored_admissions
from core.tables.published import Published
from core.tables.temperatures import temperature_spans
from pages.views.tables import admissions_table, temperature_table
from pages.widgets import controls, filters, indicators, show
from pages.widgets.bar import Bar
from pages.widgets.frame import frame
from pages.widgets.grid import ROWS_A_PAGE, first_row, grid
from pages.widgets.page import Page


def mortality_table(page: Page, bar: Bar, kind: str, *, whole: bool) -> None:
    t = page.t
    selection, period = Selection(page.dataset_name, by_region=True), ALL_TIME
    if not whole:
        with bar.main():
            selection = filters.selection(page, compare=False)
    if kind == "indicators":
        with bar.always():
            metric = filters.indicator(page)
        with bar.more():
            selection = selection if whole else filters.side_by_side(page, selection)
            options = indicators.chosen_settings(page, metric, selection)
            when = filters.when(page, selection, whole=whole).period
    elif not whole:
        with bar.more():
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
            words = page.caption(selection, t(f"tables.{kind}"), cells.unsettled())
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
    if temperature_spans(page.store).height:
        kinds["temperatures"] = t("tables.temperatures")
    if stored_admissions(page.store).height:
        kinds["admissions"] = t("tables.admissions")
    bar = Bar(page)
    with bar.always():
        kind = controls.select(t("tables.table"), "table", kinds, width=130)
    if kind == "admissions":
        admissions_table(page)
    else:
        with bar.more():
            whole = controls.toggle(t("tables.whole"), "whole", help=t("tables.whole_help"))
        if kind == "temperatures":
            temperature_table(page, whole=whole)
        else:
            mortality_table(page, bar, kind, whole=whole)
