"""Observed deaths against those expected under any of nine baselines."""

import streamlit as st

import pages.hosting.packages  # noqa: F401
from pages.views.excess import backtest, periods, totals, vienna, weekly
from pages.widgets import controls, filters, view
from pages.widgets.bar import Bar
from pages.widgets.baseline_panel import SECOND, Panel
from pages.widgets.frame import frame
from pages.widgets.page import Page

VIEWS = {
    "weekly": weekly.weekly_view,
    "periods": periods.periods_view,
    "cumulative": totals.cumulative_view,
    "baselines": totals.baselines_view,
    "backtest": backtest.backtest_view,
    "vienna": vienna.stored_view,
}
WITH_SECOND_PANEL = ("weekly", "periods", "cumulative", "baselines")


def show_view(page: Page, name: str, bar: Bar, prefix: str = "") -> None:
    with bar.main():
        selection = filters.selection(page, compare=False, prefix=prefix)
    VIEWS[name](Panel(page, selection, prefix), bar)


with frame("excess") as page:
    t, bar = page.t, Bar(page)
    with bar.always():
        views = {name: t(f"excess.view.{name}") for name in VIEWS}
        hint = t("excess.views_help")
        shown = controls.select(t("excess.views"), "excess", views, help=hint, width=200)
    own_files = shown == "vienna" and view.current().get("own") == "1"
    two = shown in WITH_SECOND_PANEL and view.current().get("second") == "1"

    if own_files:
        with page.explaining():
            vienna.own_files_view(page)
    elif two:
        for prefix, column in zip(("", SECOND), st.columns(2, border=True), strict=True):
            with column, page.explaining():
                show_view(page, shown, Bar(page, prefix, narrow=True), prefix)
    else:
        with page.explaining():
            show_view(page, shown, bar)
    if shown in WITH_SECOND_PANEL:
        with bar.always() if two else bar.more():  # two panels leave this bar nothing else to fold
            controls.toggle(t("excess.second"), "second", help=t("excess.second_help"))
    elif shown == "vienna":
        with bar.main():
            controls.toggle(t("vienna.own"), "own", help=t("vienna.own_help"))
