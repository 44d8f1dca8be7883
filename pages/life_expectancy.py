"""Life expectancy against the expected and over time, its life table, and how the regions rank."""

from dataclasses import replace

import streamlit as st

import pages.hosting.packages  # noqa: F401
from core.indicators import Options, latest_week, metric
from core.indicators.period_rows import closing_week
from core.indicators.reported import reported_deaths
from pages.views.life_expectancy import gap, tables
from pages.widgets import controls, filters, view
from pages.widgets.bar import Bar
from pages.widgets.frame import frame
from pages.widgets.indicators import series_chart
from pages.widgets.spans import one_span

GAP_VIEWS = {"gap": gap.place_view, "gap_map": gap.map_view}
TABLE_VIEWS = {
    "table": tables.table_view,
    "difference": tables.difference_view,
    "ranking": tables.ranking_view,
}
OF_EVERY_REGION = {"gap_map", "ranking"}
# A link with one of these and no view is to the series, since the gap has no such choice.
OF_THE_SERIES = {"compare", "exposure", "per"}

with frame("life_expectancy") as page:
    t, bar, expectancy = page.t, Bar(page), metric("life-expectancy")
    with bar.always():
        views = {name: t(f"life.{name}") for name in (*GAP_VIEWS, "series", *TABLE_VIEWS)}
        at_first = "series" if OF_THE_SERIES & view.current().keys() else "gap"
        shown = controls.select(t("life.view"), "life", views, at_first, width=210)
    with bar.main():
        selection = filters.selection(page, ages=False, compare=False)
    if shown not in GAP_VIEWS:
        with bar.more():
            selection = filters.side_by_side(page, selection)
    with bar.main():
        options = Options(age=filters.life_age(page, selection))
    with bar.more():
        if shown not in GAP_VIEWS:
            options = Options(age=options.age, exposure=filters.exposure(page))
        if shown == "series":
            period = filters.when(page, selection).period
        else:
            everywhere = replace(selection, regions=None, by_region=True)
            whose = everywhere if shown in OF_EVERY_REGION else selection
            latest = latest_week(page.store, expectancy.name, whose, options)
            span = one_span(page, latest)

    if shown == "series":
        series_chart(page, expectancy, selection, period, options, answered=True)
    else:
        week = span.days.last_week
        if span.kind != "week":
            week = closing_week(reported_deaths(page.store, selection), span.dates)
            st.caption(t("period.closing_week", period=span.label, week=week))
        (GAP_VIEWS | TABLE_VIEWS)[shown](page, selection, week, options)
