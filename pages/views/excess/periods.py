"""Observed against expected by month, quarter or calendar year."""

import streamlit as st

from core.baselines.over_periods import period_excess
from core.charts.excess import Looks, observed_and_expected, reading_notes
from core.domain.baselines import Method
from core.domain.quality import STATUS_COLUMNS
from core.domain.spans import MONTHS_IN, Dates
from core.findings.ageing import with_modelled
from core.findings.headlines import extent_of, lacking_periods, latest_excess
from core.indicators.period_rows import iso_years
from core.present.excess import excess_answer
from core.present.periods import extent_name, lacking_note
from pages.widgets import controls, filters, show
from pages.widgets.answer import answer
from pages.widgets.bar import Bar
from pages.widgets.baseline_panel import Panel
from pages.widgets.grid import grid
from pages.widgets.modelled_excess import week_columns

_YEARS_AT_FIRST = {"month": 3, "quarter": 6, "year": 12}
_IN_BRIEF = ("start", "end", "observed", "expected", "excess", "excess_lower", "excess_upper")


def periods_view(panel: Panel, bar: Bar) -> None:
    page, t, prefix = panel.page, panel.page.t, panel.prefix
    with bar.main():
        labels = {name: t(f"period.per.{name}") for name in MONTHS_IN}
        per = controls.select(
            t("period.by"), f"{prefix}per", labels, help=t("period.help"), width=120
        )
    with bar.more():
        latest = panel.weeks[-1].year
        years = filters.years(page, range(latest + 1 - _YEARS_AT_FIRST[per], latest + 1), prefix)
        baseline = panel.baseline()
        reference = panel.reference(baseline, max(years, default=latest))
        method = Method(baseline, reference, panel.measure())
        looks = Looks(method.measure, method.baseline.level, panel.scheme(), per=per)
    rows = period_excess(page.store, panel.selection, Dates(per=per, years=years), method)
    if method.measure == "deaths":
        rows = with_modelled(page.store, panel.selection, rows)
    rows = page.named(panel.selection, rows)
    answer(excess_answer(t, panel.who, latest_excess(rows), measure=method.measure))
    with st.container():
        panel.warn(iso_years(rows), method)

    words = panel.describe(
        t(f"excess.title_{method.measure}"), rows, extent_name(t, extent_of(rows)), method
    )
    figure = observed_and_expected(t, rows, words.per(t, per), looks)
    notes = [t(method.baseline.meaning), *reading_notes(t, figure, looks)]
    if lacking := lacking_periods(rows, "excess"):
        notes.append(t(lacking_note(lacking)))
    columns, key = week_columns(panel, method), f"{prefix}periods"
    show.chart(page, figure, rows, key, columns, " ".join(notes))
    brief = rows.select(*_IN_BRIEF, "excess_share", *STATUS_COLUMNS, "partial").reverse()
    grid(t, brief, f"{key} in brief", columns)
