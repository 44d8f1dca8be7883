"""Excess over a period: as it accumulates, and under each of the nine baselines."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from core.baselines import cumulative_excess
from core.baselines.as_indicators import as_indicator
from core.baselines.excess import whole_total
from core.baselines.over_periods import accumulated_excess, period_excess
from core.baselines.summaries import under_each_baseline
from core.charts import maps, series
from core.domain.baselines import DEFAULT_METHOD, Method
from core.domain.columns import Rows
from core.findings.excess import ageing_between, ageing_of_excess
from core.findings.headlines import latest_excess
from core.indicators.modelled import excess_metric
from core.indicators.period_rows import iso_years
from core.present.baselines import ageing_warning
from core.present.excess import baselines_answer, excess_answer, references_of_baselines
from core.tables.results import named_by_baseline
from pages.widgets import show, view
from pages.widgets.answer import answer
from pages.widgets.bar import Bar
from pages.widgets.baseline_panel import Panel
from pages.widgets.modelled_excess import week_columns
from pages.widgets.page import plain
from pages.widgets.spans import ChosenSpan


def cumulative_view(panel: Panel, bar: Bar) -> None:
    page, t, selection = panel.page, panel.page.t, panel.selection
    span = _chosen_span(panel, bar)
    with bar.more():
        baseline = panel.baseline()
        method = Method(
            baseline, panel.reference(baseline, span.days.last_week.year), panel.measure()
        )
    total = _total(panel, span, method)
    answer(excess_answer(t, panel.who, latest_excess(total), span.label))
    with st.container():
        panel.warn(_years(span, total), method)

    if span.kind == "weeks":
        ends = span.days.first_week, span.days.last_week
        per, rows = "week", cumulative_excess(page.store, selection, *ends, method)
    else:
        per, rows = "dates", accumulated_excess(page.store, selection, span.dates, method)
    rows = page.named(selection, rows)
    metric = excess_metric("cumulative-excess", "cumulative", "+n")
    words = panel.describe(t(metric.label), rows if per == "week" else total, span.label, method)
    figure = series.continuous(t, as_indicator(rows), metric, words, per=per)
    level = method.baseline.level
    notes = [t(metric.meaning), t("excess.band", level=level) if level else t("excess.no_band")]
    notes += series.reading_notes(t, figure, band=False)
    notes += [t("excess.rates_as_deaths")] * (method.measure == "rate")
    columns = week_columns(panel, DEFAULT_METHOD)
    key = f"{panel.prefix}cumulative"
    show.chart(page, replace(figure, height=340), rows, key, columns, " ".join(notes))


def baselines_view(panel: Panel, bar: Bar) -> None:
    page, t, selection = panel.page, panel.page.t, panel.selection
    span = _chosen_span(panel, bar)
    with bar.more():
        reference = panel.reference("week-average", span.days.last_week.year)
        method = Method("week-average", reference, panel.measure())
    totals, failures = under_each_baseline(partial(_total, panel, span), method)
    answer(baselines_answer(t, panel.who, totals.to_dicts(), span.label))
    with st.container():
        years = _years(span, totals)
        panel.warn(years, method)
        if not method.reference:  # its usual years are the only ones that can be in the pandemic
            panel.warn(years, replace(method, name="vienna"), named=True)
        for reason in dict.fromkeys(t(failure.text) for failure in failures):
            st.info(plain(t("excess.left_out", reason=reason)), icon=":material/info:")

    metric = excess_metric("baseline-excess", "baselines", "+n")
    references = references_of_baselines(t, totals.to_dicts())
    words = page.caption(selection, t(metric.label), totals, span.label, references)
    if method.name in totals["baseline"]:
        if span.kind == "weeks":
            ends = span.days.first_week, span.days.last_week
            ageing = ageing_between(page.store, selection, *ends, method)
        else:
            ageing = ageing_of_excess(page.store, selection, totals.head(1), method)
        words = words.with_warning(t, ageing_warning(ageing))
    named = named_by_baseline(t, as_indicator(totals))
    figure = maps.ranking(t, named, metric, words, of="baseline")
    notes = [t(metric.meaning), *[t("excess.rates_as_deaths")] * (method.measure == "rate")]
    rows = page.named(selection, totals)
    columns = week_columns(panel, DEFAULT_METHOD)
    key = f"{panel.prefix}baselines"
    show.chart(page, replace(figure, height=380), rows, key, columns, " ".join(notes))


def _chosen_span(panel: Panel, bar: Bar) -> ChosenSpan:
    """A year from the main row, until the folded controls choose any other period."""
    if not any(panel.prefix + name in view.current() for name in ("from", "to", "span")):
        with bar.main():
            panel.year()
    with bar.more():
        return panel.period()


def _total(panel: Panel, span: ChosenSpan, method: Method) -> Rows:
    store, days = panel.page.store, span.days
    if span.kind == "weeks":
        return whole_total(store, panel.selection, days.first_week, days.last_week, method)
    return period_excess(store, panel.selection, span.dates, method, in_deaths=True)


def _years(span: ChosenSpan, total: Rows) -> Sequence[int]:
    """Those of the weeks that were summed: a running period stops where the data do."""
    return span.days.iso_years if span.kind == "weeks" else iso_years(total)
