"""Standardised mortality over the years, and its improvement."""

import streamlit as st

from core.charts import actuarial as actuarial_charts
from core.charts.lines import has_dashes
from core.domain.periods import Period, format_numbers
from core.domain.selection import Selection
from core.findings.headlines import extent_of
from core.indicators import Options, actuarial, metric
from core.present.periods import extent_name
from pages.widgets import filters, show
from pages.widgets.grid import Columns
from pages.widgets.indicators import series_chart
from pages.widgets.page import Page

_GRID_YEARS_ON_A_PHONE = 6
"""With more, a cell has no room for its figure."""


def charts(page: Page, regions: tuple[str, ...] | None) -> None:
    """The filters stand here, since the table above has every sex and age, and its own dates."""
    with filters.row():
        selection = filters.people_in(page, regions)
        period = Period(filters.years(page))
        options = filters.options(page, metric("standardised-crmr"), selection)
    _smoothed_rate(page, selection, period)
    cumulative = {"standardised-crmr": options, "standardised-cmif": Options()}
    for column, (name, settings) in zip(st.columns(2), cumulative.items(), strict=True):
        with column, page.explaining():
            series_chart(
                page, metric(name), selection, period, settings, by_year=True, key=name, height=320
            )
    if page.on_phone and not period.years:
        last = page.resolved(selection).last.year
        period = Period(tuple(range(last + 1 - _GRID_YEARS_ON_A_PHONE, last + 1)))
    _improvement(page, selection, period)


def _smoothed_rate(page: Page, selection: Selection, period: Period) -> None:
    t, rate = page.t, metric("standardised-rate")
    rows = page.named(selection, actuarial.smoothed_rate(page.store, selection, period))
    when = extent_name(t, extent_of(rows.drop_nulls("value")))
    figure = actuarial_charts.smoothed(t, rows, page.caption(selection, t(rate.label), rows, when))
    dashed = [t("chart.dashes")] if has_dashes(figure.data["rows"], "value") else []
    note = " ".join([t(rate.meaning), *dashed])
    show.chart(page, figure, rows, "rate", Columns(labels={"value": t(rate.label)}), note)


def _improvement(page: Page, selection: Selection, period: Period) -> None:
    t, rows = page.t, actuarial.improvement(page.store, selection, period)
    words = page.caption(selection, t("actuaries.improvement"), rows, format_numbers(rows["year"]))
    formats = {"value": "+p1", "cmr": "p3", "previous_cmr": "p3"}
    columns = Columns(formats, {"value": t("actuaries.improvement_unit")})
    figure = actuarial_charts.improvement_by_age(t, rows, words)
    show.chart(page, figure, rows, "improvement", columns, t("actuaries.improvement_note"))
