"""Which baseline would have predicted the selection's past years best."""

from dataclasses import replace

import streamlit as st

from core.base.optional import lack_of
from core.baselines.backtest import backtest
from core.charts import maps
from core.domain.periods import Period, format_numbers
from core.indicators.modelled import excess_metric
from core.present.excess import backtest_answer
from core.tables.results import backtest_ranking
from pages.widgets import filters, show
from pages.widgets.answer import answer
from pages.widgets.bar import Bar
from pages.widgets.baseline_panel import Panel
from pages.widgets.grid import Columns, grid
from pages.widgets.page import plain

_SCORES = {
    "weekly_error": "n2",
    "error_ratio": "n2",
    "yearly_error": "n2",
    "bias": "+n2",
    "level": "n",
    "coverage": "n1",
    "coverage_weeks_1_10": "n1",
    "yearly_coverage": "n1",
}


def backtest_view(panel: Panel, bar: Bar) -> None:
    page, t, selection = panel.page, panel.page.t, panel.selection
    with bar.more():
        years = filters.some_years(
            t("backtest.years"),
            "tested",
            page.dataset.years[1:],
            t("backtest.usual_years"),
            t("backtest.years_help"),
        )
    with st.spinner(t("backtest.working")):
        scores = backtest(page.store, selection, Period(years))
    rows = page.named(selection, scores)

    metric = excess_metric("weekly-error", "error", "p1", neutral=None)
    words = page.caption(selection, t("backtest.title"), rows, format_numbers(rows["years"][0]))
    named = backtest_ranking(t, rows)
    answer(backtest_answer(t, panel.who, rows.to_dicts()))
    show.heading(words)
    figure = maps.ranking(t, named, metric, words, of="baseline")
    show.draw(replace(figure, height=300), "backtest")
    columns = Columns(_SCORES, {name: t(f"backtest.{name}") for name in (*_SCORES, "years")})
    shown = rows.drop("region", "region_name", "years")
    grid(t, shown, "backtest-scores", columns)
    show.footer(page, figure, rows, "backtest", columns, t(metric.meaning))
    if lack := lack_of("vienna"):
        st.caption(plain(t(lack.text)))
