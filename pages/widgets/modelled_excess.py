"""Excess under any baseline, for the pages that show any indicator."""

from dataclasses import replace

import streamlit as st

from core.baselines import weekly_excess
from core.baselines.as_indicators import as_indicator, modelled_indicator
from core.baselines.excess import whole_total
from core.charts.excess import Looks, observed_and_expected, reading_notes
from core.domain.baselines import DEFAULT_METHOD, Method
from core.domain.columns import Rows
from core.domain.periods import Period
from core.domain.spans import Dates
from core.domain.weeks import Week
from core.findings.ageing import with_modelled
from core.findings.excess import has_expected_range, with_expected_range
from core.findings.headlines import extent_of
from core.findings.situations import with_situations
from core.indicators import Metric, metric
from core.indicators.period_rows import iso_years
from core.present.captions import Caption
from core.present.periods import extent_name

from . import show
from .baseline_panel import Panel
from .grid import Columns


def chosen_method(panel: Panel, year: int) -> Method:
    baseline = panel.baseline()
    return Method(baseline, panel.reference(baseline, year))


def week_rows(panel: Panel, metric: Metric, method: Method, week: Week) -> tuple[Rows, Caption]:
    """Every region's excess in one week, as an indicator's rows, and their description.

    Under the alarm's baseline, the rows also have each region's situation.
    """
    page, t = panel.page, panel.page.t
    totals = whole_total(page.store, panel.selection, week, week, method)
    panel.warn([week.year], method)
    rows = with_modelled(page.store, panel.selection, as_indicator(totals, metric.name))
    if method == DEFAULT_METHOD:
        rows = with_situations(page.store, panel.selection, rows, week)
    rows = page.named(panel.selection, rows)
    return rows, panel.describe(t("page.excess"), rows, t(week.label), method)


def series_rows(
    panel: Panel, metric: Metric, method: Method, period: Period | Dates
) -> tuple[Rows, Caption]:
    """The selection's excess by week or by period, as an indicator's rows, and their caption."""
    page, t, store, selection = panel.page, panel.page.t, panel.page.store, panel.selection
    rows = modelled_indicator(store, metric.name, selection, period, method)
    rows = page.named(selection, with_modelled(store, selection, rows))
    valued = rows.drop_nulls("value")
    with st.container():
        panel.warn(iso_years(valued), method)
    return rows, panel.describe(t(metric.label), valued, extent_name(t, extent_of(valued)), method)


def region_chart(panel: Panel, method: Method, year: int, height: int) -> None:
    t = panel.page.t
    rows = named_weeks(panel, [year], method)
    words = panel.describe(t("excess.title_deaths"), rows, str(year), method)
    looks = Looks(level=method.baseline.level, graded=has_expected_range(method))
    figure = replace(observed_and_expected(t, rows, words, looks), height=height)
    note = " ".join(reading_notes(t, figure, looks))
    show.chart(panel.page, figure, rows, "series", week_columns(panel, method), note)


def named_weeks(panel: Panel, years: list[int], method: Method) -> Rows:
    """The weeks of a run of years, with the expected range too if the baseline has one."""
    page = panel.page
    rows = weekly_excess(page.store, panel.selection, years, method)
    if has_expected_range(method):
        rows = with_expected_range(page.store, panel.selection, rows)
    return page.named(panel.selection, rows)


def week_columns(panel: Panel, method: Method) -> Columns:
    """The formats and labels of a table of observed and expected deaths."""
    spec = metric(method.measure).format
    formats = dict.fromkeys(
        ("observed", "expected", "lower", "upper", "alarm_lower", "alarm_upper"), spec
    )
    formats |= dict.fromkeys(("excess", "excess_lower", "excess_upper"), f"+{spec}")
    labels = {"observed": panel.page.t("excess.observed")}
    return Columns(formats | {"excess_share": "+p1", "z": "n2", "alarm_z": "n2"}, labels)
