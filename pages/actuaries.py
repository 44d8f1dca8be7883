"""Standardised mortality and its improvement, in the manner of the CMI's monitor."""

import streamlit as st

from core import actuarial
from core.about import about, span, with_names
from core.charts import actuarial as charts
from core.metrics import Options, metric
from core.selection import Period, format_numbers
from pages.widgets import filters, show
from pages.widgets.frame import frame
from pages.widgets.indicators import series_chart

with frame("actuaries") as page:
    t, store = page.t, page.store
    with filters.row():
        selection = filters.selection(page, compare=False)
        years = filters.years(page)
        options = filters.options(page, metric("standardised-crmr"), selection)
    period = Period(years)

    rate = metric("standardised-rate")
    rows = with_names(t, store, selection, actuarial.smoothed_rate(store, selection, period))
    words = about(t, store, selection, t(rate.label), rows, span(t, rows.drop_nulls("value")))
    figure = charts.smoothed(t, rows, words)
    show.chart(page, figure, rows, "rate", labels={"value": t(rate.label)}, note=t(rate.meaning))

    cumulative = {"standardised-crmr": options, "standardised-cmif": Options()}
    for column, (name, settings) in zip(st.columns(2), cumulative.items(), strict=True):
        with column, page.explaining():
            series_chart(
                page, metric(name), selection, period, settings, by_year=True, key=name, height=320
            )

    rows = actuarial.improvement(store, selection, period)
    words = about(
        t, store, selection, t("actuaries.improvement"), rows, format_numbers(rows["year"])
    )
    show.chart(
        page,
        charts.improvement_by_age(t, rows, words),
        rows,
        "improvement",
        formats={"value": "+p1", "cmr": "p3", "previous_cmr": "p3"},
        labels={"value": t("actuaries.improvement_unit")},
        note=t("actuaries.improvement_note"),
    )
