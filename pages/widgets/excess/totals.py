"""Excess over a period: as it accumulates, and under each of the nine baselines."""

from dataclasses import replace

import polars as pl
import streamlit as st

from core.base.i18n import Translator
from core.baselines import BASELINES, DEFAULT_METHOD, Method, cumulative_excess, weekly_excess
from core.baselines.as_indicators import as_indicator, described
from core.baselines.summaries import by_baseline, whole_total
from core.charts import maps, series
from core.domain.weeks import is_between
from core.present.ageing import ageing_warning
from core.present.baseline_words import settings
from core.present.captions import baseline_label, caption_for, status_label, with_names

from .. import filters, show
from ..page import plain
from .settings import Panel
from .weekly import week_columns


def cumulative_view(panel: Panel) -> None:
    page, t, selection = panel.page, panel.page.t, panel.selection
    with filters.row():
        first, last = panel.period()
        baseline = panel.baseline()
        method = Method(baseline, panel.reference(baseline, last.year), panel.measure())
    total = whole_total(page.store, selection, first, last, method)
    with st.container():
        panel.warn(range(first.year, last.year + 1), method)

    rows = cumulative_excess(page.store, selection, first, last, method)
    rows = with_names(t, page.store, selection, rows)
    metric = described("cumulative-excess", "cumulative", "+n")
    when = t("excess.period", first=first, last=last)
    words = panel.describe(t(metric.label), rows, when, method)
    figure = series.continuous(t, as_indicator(rows), metric, words)
    level = method.baseline.level
    notes = [t(metric.meaning), t("excess.band", level=level) if level else t("excess.no_band")]
    notes += [note for note in series.reading_notes(t, figure) if note != t("chart.band")]
    notes += [t("excess.rates_as_deaths")] * (method.measure == "rate")
    columns = week_columns(panel, DEFAULT_METHOD)
    key = f"{panel.prefix}cumulative"
    show.heading(words)
    _cards(t, total, method)
    show.draw(replace(figure, height=340), key)
    show.footer(page, figure, rows, key, columns, " ".join(notes))


def baselines_view(panel: Panel) -> None:
    page, t, selection = panel.page, panel.page.t, panel.selection
    with filters.row():
        first, last = panel.period()
        method = Method("week-average", panel.reference("week-average", last.year), panel.measure())
    totals, failures = by_baseline(page.store, selection, first, last, method)
    with st.container():
        years = range(first.year, last.year + 1)
        panel.warn(years, method)
        if not method.reference:  # its usual years are the only ones that can be in the pandemic
            panel.warn(years, replace(method, name="vienna"), named=True)
        for reason in dict.fromkeys(t(failure.text) for failure in failures):
            st.info(plain(t("excess.left_out", reason=reason)), icon=":material/info:")

    metric = described("baseline-excess", "baselines", "+n")
    when = t("excess.period", first=first, last=last)
    words = caption_for(
        t, page.store, selection, t(metric.label), totals, when, _references(t, totals)
    )
    if method.name in totals["baseline"]:
        weeks = weekly_excess(page.store, selection, years, replace(method, measure="deaths"))
        weeks = weeks.filter(is_between(first, last))
        words = words.warning_of(t, ageing_warning(page.store, selection, weeks))
    named = as_indicator(totals).with_columns(region_name=baseline_names(t))
    figure = maps.ranking(t, named, metric, words, of="baseline")
    notes = [t(metric.meaning), *[t("excess.rates_as_deaths")] * (method.measure == "rate")]
    rows = with_names(t, page.store, selection, totals)
    columns = week_columns(panel, DEFAULT_METHOD)
    key = f"{panel.prefix}baselines"
    show.chart(page, replace(figure, height=380), rows, key, columns, " ".join(notes))


def baseline_names(t: Translator) -> pl.Expr:
    return pl.col("baseline").replace({name: t(one.label) for name, one in BASELINES.items()})


def _references(t: Translator, totals: pl.DataFrame) -> str:
    """The years that most baselines rest on, and then those of the others."""
    usual = totals["reference"].mode().sort()[0]
    others = totals.filter(pl.col("reference") != usual).select(baseline_label(t, totals))
    return "; ".join([t("caption.against", years=usual), *others.to_series()])


def _cards(t: Translator, rows: pl.DataFrame, method: Method) -> None:
    level = method.baseline.level
    total = rows.with_columns(status=status_label(t, rows)).row(0, named=True)
    figures = {
        t("excess.observed_deaths"): t.number(total["observed"]),
        t("excess.expected_deaths"): t.number(total["expected"]),
        t("column.excess"): t.number(total["excess"], "+n"),
        t("column.excess_share"): t.number(total["excess_share"], "+p1"),
    }
    if level:
        ends = {"lower": total["excess_lower"], "upper": total["excess_upper"]}
        figures[t("excess.interval", level=level)] = t("excess.from_to", **ends)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for label, figure in figures.items():
            st.metric(label, figure, border=True, width="content")
        baseline = t("basis.baseline", settings=settings(t, method, rows))
        st.caption(f"{baseline} {t('column.status')}: {total['status']}", width="content")
