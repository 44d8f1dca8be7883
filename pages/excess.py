"""Observed deaths against those expected under any of nine baselines."""

import streamlit as st

from pages.widgets import controls, filters
from pages.widgets.excess import backtest, periods, totals, vienna, weekly
from pages.widgets.excess.settings import SECOND, Panel
from pages.widgets.frame import frame

VIEWS = {
    "weekly": weekly.weekly_view,
    "periods": periods.periods_view,
    "cumulative": totals.cumulative_view,
    "baselines": totals.baselines_view,
    "backtest": backtest.backtest_view,
    "vienna": vienna.stored_view,
}
WITH_SECOND_PANEL = ("weekly", "periods", "cumulative", "baselines")

with frame("excess") as page:
    t = page.t
    with filters.row():
        views = {name: t(f"excess.view.{name}") for name in VIEWS}
        shown = controls.buttons(t("excess.views"), "excess", views, help=t("excess.views_help"))
        two = shown in WITH_SECOND_PANEL and controls.toggle(
            t("excess.second"), "second", help=t("excess.second_help")
        )
        own_files = shown == "vienna" and controls.toggle(
            t("vienna.own"), "own", help=t("vienna.own_help")
        )

    if own_files:
        vienna.own_files_view(page)
    else:
        prefixes = ["", SECOND] if two else [""]
        for prefix, column in zip(prefixes, st.columns(len(prefixes), border=two), strict=True):
            with column, page.explaining():
                with filters.row():
                    selection = filters.selection(page, compare=False, prefix=prefix)
                VIEWS[shown](Panel(page, selection, prefix))
