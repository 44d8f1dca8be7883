"""Excess over a period: as it accumulates, and under each of the nine baselines."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import polars as pl
import streamlit as st

from core.base.i18n import Translator
from core.baselines import cumulative_excess, weekly_excess
from core.baselines.as_indicators import as_indicator, described
from core.baselines.excess import whole_total
from core.baselines.over_periods import accumulated_excess, period_excess
from core.baselines.summaries import under_each_baseline
from core.charts import maps, series
from core.domain.baselines import BASELINES, DEFAULT_METHOD, Method
from core.domain.columns import public_table
from core.domain.weeks import is_between
from core.indicators.period_rows import iso_years
from core.present.ageing import ageing_warning
from core.present.answers import baselines_answer, excess_answer
from core.present.captions import baseline_label, caption_for, with_names

from .. import show, view
from ..answer import answer
from ..bar import Bar
from ..page import plain
from ..spans import ChosenSpan
from .settings import Panel
from .weekly import week_columns


def cumulative_view(panel: Panel, bar: Bar) -> None:
    page, t, selection = panel.page, panel.page.t, panel.selection
    span = _chosen_span(panel, bar)
    with bar.more():
        baseline = panel.baseline()
        method = Method(
            baseline, panel.reference(baseline, span.days.last_week.year), panel.measure()
        )
    total = _total(panel, span, method)
    answer(excess_answer(t, panel.who, total, span.label))
    with st.container():
        panel.warn(_years(span, total), method)

    if span.kind == "weeks":
        ends = span.days.first_week, span.days.last_week
        per, rows = "week", cumulative_excess(page.store, selection, *ends, method)
    else:
        per, rows = "dates", accumulated_excess(page.store, selection, span.dates, method)
    rows = with_names(t, page.store, selection, rows)
    metric = described("cumulative-excess", "cumulative", "+n")
    words = panel.describe(t(metric.label), rows if per == "week" else total, span.label, method)
    figure = series.continuous(t, as_indicator(rows), metric, words, per=per)
    level = method.baseline.level
    notes = [t(metric.meaning), t("excess.band", level=level) if level else t("excess.no_band")]
    notes += [note for note in series.reading_notes(t, figure) if note != t("chart.band")]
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
    answer(baselines_answer(t, panel.who, totals, span.label))
    with st.container():
        years = _years(span, totals)
        panel.warn(years, method)
        if not method.reference:  # its usual years are the only ones that can be in the pandemic
            panel.warn(years, replace(method, name="vienna"), named=True)
        for reason in dict.fromkeys(t(failure.text) for failure in failures):
            st.info(plain(t("excess.left_out", reason=reason)), icon=":material/info:")

    metric = described("baseline-excess", "baselines", "+n")
    words = caption_for(
        t, page.store, selection, t(metric.label), totals, span.label, _references(t, totals)
    )
    if method.name in totals["baseline"]:
        in_deaths = replace(method, measure="deaths")
        if span.kind == "weeks":
            weeks = weekly_excess(page.store, selection, years, in_deaths)
            weeks = weeks.filter(is_between(span.days.first_week, span.days.last_week))
        else:
            weeks = _total(panel, span, in_deaths)
        words = words.warning_of(t, ageing_warning(page.store, selection, weeks))
    named = as_indicator(totals).with_columns(region_name=baseline_names(t))
    figure = maps.ranking(t, named, metric, words, of="baseline")
    notes = [t(metric.meaning), *[t("excess.rates_as_deaths")] * (method.measure == "rate")]
    rows = with_names(t, page.store, selection, totals)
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


def _total(panel: Panel, span: ChosenSpan, method: Method) -> pl.DataFrame:
    store, days = panel.page.store, span.days
    if span.kind == "weeks":
        return whole_total(store, panel.selection, days.first_week, days.last_week, method)
    return period_excess(store, panel.selection, span.dates, method, in_deaths=True)


def _years(span: ChosenSpan, total: pl.DataFrame) -> Sequence[int]:
    """Those of the weeks that were summed: a running period stops where the data do."""
    return span.days.iso_years if span.kind == "weeks" else iso_years(total)


def baseline_names(t: Translator) -> pl.Expr:
    return pl.col("baseline").replace({name: t(one.label) for name, one in BASELINES.items()})


def _references(t: Translator, totals: pl.DataFrame) -> str:
    """The years that most baselines rest on, and then those of the others."""
    references = public_table(totals)["reference"]
    usual = references.mode().sort()[0]
    others = totals.filter(references != usual)
    others = others.select(baseline_label(t, others))
    return "; ".join([t("caption.against", years=usual), *others.to_series()])
