"""Life expectancy over time, its life table, why it differs, and how the regions rank."""

import streamlit as st

from core.indicators import Options, latest_week, metric
from core.indicators.period_rows import closing_week
from core.indicators.reported import reported_deaths
from pages.views import life_expectancy
from pages.widgets import controls, filters
from pages.widgets.bar import Bar
from pages.widgets.frame import frame
from pages.widgets.indicators import series_chart
from pages.widgets.spans import one_span

VIEWS_OF_A_WEEK = {
    "table": life_expectancy.table_view,
    "difference": life_expectancy.difference_view,
    "ranking": life_expectancy.ranking_view,
}

with frame("life_expectancy") as page:
    t, bar, expectancy = page.t, Bar(page), metric("life-expectancy")
    with bar.always():
        views = {name: t(f"life.{name}") for name in ("series", *VIEWS_OF_A_WEEK)}
        shown = controls.select(t("life.view"), "life", views, width=210)
    with bar.main():
        selection = filters.selection(page, ages=False, compare=False)
    with bar.more():
        selection = filters.side_by_side(page, selection)
    with bar.main():
        age = filters.life_age(page, selection)
    with bar.more():
        options = Options(age=age, exposure=filters.exposure(page))
        if shown == "series":
            period = filters.when(page, selection).period
        else:
            latest = latest_week(page.store, expectancy.name, selection, options)
            span = one_span(page, latest)

    if shown == "series":
        series_chart(page, expectancy, selection, period, options, answered=True)
    else:
        week = span.days.last_week
        if span.kind != "week":
            week = closing_week(reported_deaths(page.store, selection), span.dates)
            st.caption(t("period.closing_week", period=span.label, week=week))
        VIEWS_OF_A_WEEK[shown](page, selection, week, options)
