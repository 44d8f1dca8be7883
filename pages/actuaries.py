"""Standardised mortality and its improvement, in the manner of the CMI's monitor."""

from contextlib import suppress

import streamlit as st

from core.base.errors import NoData
from core.charts import actuarial as charts
from core.charts.lines import has_dashes
from core.domain.periods import Period, format_numbers
from core.findings.headlines import extent_of
from core.indicators import Options, actuarial, metric
from core.present.periods import extent_name
from pages.widgets import filters, show
from pages.widgets.bar import Bar
from pages.widgets.frame import frame
from pages.widgets.grid import Columns
from pages.widgets.indicators import answer_with_latest, named_rows, series_chart

with frame("actuaries") as page:
    t, store, bar = page.t, page.store, Bar(page)
    with bar.main():
        selection = filters.selection(page, compare=False)
        years = filters.years(page)
    with bar.more():
        options = filters.options(page, metric("standardised-crmr"), selection)
    period = Period(years)

    rate = metric("standardised-rate")
    rows = page.named(selection, actuarial.smoothed_rate(store, selection, period))
    quoted, cmif = (rate, rows), metric("standardised-cmif")
    with suppress(NoData):  # without the year before, the rate is the answer
        quoted = cmif, named_rows(page, cmif, selection, period, Options())
    answer_with_latest(page, selection, *quoted)
    when = extent_name(t, extent_of(rows.drop_nulls("value")))
    words = page.caption(selection, t(rate.label), rows, when)
    figure = charts.smoothed(t, rows, words)
    dashed = [t("chart.dashes")] if has_dashes(figure.data["rows"], "value") else []
    note = " ".join([t(rate.meaning), *dashed])
    show.chart(page, figure, rows, "rate", Columns(labels={"value": t(rate.label)}), note)

    cumulative = {"standardised-crmr": options, "standardised-cmif": Options()}
    for column, (name, settings) in zip(st.columns(2), cumulative.items(), strict=True):
        with column, page.explaining():
            series_chart(
                page, metric(name), selection, period, settings, by_year=True, key=name, height=320
            )

    rows = actuarial.improvement(store, selection, period)
    words = page.caption(selection, t("actuaries.improvement"), rows, format_numbers(rows["year"]))
    formats = {"value": "+p1", "cmr": "p3", "previous_cmr": "p3"}
    columns = Columns(formats, {"value": t("actuaries.improvement_unit")})
    figure = charts.improvement_by_age(t, rows, words)
    show.chart(page, figure, rows, "improvement", columns, t("actuaries.improvement_note"))
