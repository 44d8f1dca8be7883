"""Any indicator across the regions in one week."""

from dataclasses import replace

import streamlit as st

from core.baselines.as_indicators import MODELLED
from core.charts import maps
from core.charts.maps.scales import steady_scale
from core.domain.periods import ALL_TIME, Period
from core.indicators import latest_week
from core.present.doubts import with_doubts
from pages.widgets import controls, filters, indicators, show
from pages.widgets.excess import mapped
from pages.widgets.excess.settings import Panel
from pages.widgets.frame import frame
from pages.widgets.maps.interactive import interactive_map

with frame("maps") as page:
    t, data = page.t, page.dataset
    with filters.row():
        metric = filters.indicator(page, default="baseline-excess-share")
        selection = filters.selection(page, regions=False, ages="age" not in metric.needs)
        options = filters.options(page, metric, selection)
        any_baseline = metric.name in MODELLED
        latest = latest_week(
            page.store, "deaths" if any_baseline else metric.name, selection, options
        )
        week = controls.week(t, t("column.week"), data.first, data.last, latest)
        method = mapped.chosen_method(Panel(page, selection), week.year) if any_baseline else None

    if method:
        rows, caption = mapped.week_rows(Panel(page, selection), metric, method, week)
    else:
        one_week = Period((week.year,), (week.week,))
        rows = indicators.named_rows(page, metric, selection, one_week, options)
        caption = indicators.describe(page, metric, selection, options, rows, t(week.label))
    rows = with_doubts(rows, metric)
    scale = steady_scale(page.store, metric, selection, options, 1, week.week)
    columns = indicators.columns(page, metric)
    names = {"": t("maps.click")} | dict(
        rows.select("region", "region_name").sort("region_name").rows()
    )
    # At first, the region chosen on the other pages, if that is a single one.
    region = controls.chosen("focus", names, controls.chosen("region", names))
    left, right = st.columns([11, 9], gap="medium")
    with left:
        show.heading(caption)
        if outline := maps.outlines_for(data.name, data.regions):
            if outline == "world":  # on which Europe's countries are too small to tell apart
                extents = {name: t(f"maps.{name}") for name in ("world", "europe")}
                outline = controls.buttons(t("maps.extent"), "extent", extents)
            areas = maps.choropleth(t, rows, metric, caption, outline, scale)
            interactive_map(page, areas, "map", region)
            figure = maps.map_figure(t, areas, keyed=True)
            show.footer(page, figure, rows, "map", columns, t(metric.meaning))
        else:
            st.info(t("maps.no_outlines"), icon=":material/info:")
    with right:
        controls.select(t("maps.focus"), "focus", names, region, label_visibility="collapsed")
        with st.container(), page.explaining():
            one = replace(selection, regions=(region,), by_region=False)
            if region and method:
                mapped.region_chart(Panel(page, one), method, week.year, height=300)
            elif region:
                indicators.series_chart(page, metric, one, ALL_TIME, options, height=260)
        ranking = maps.ranking(t, rows, metric, caption, scale=scale)
        show.draw(ranking, "ranking")
        show.footer(page, ranking, rows, "ranking", columns)
