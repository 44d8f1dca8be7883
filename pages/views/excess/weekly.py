"""One year week by week, and the table of the weeks that the reader brushes."""

from dataclasses import replace

import streamlit as st

from core.baselines.summaries import by_sex
from core.charts.excess import Looks, observed_and_expected, reading_notes
from core.charts.interaction import BRUSH, CLICK, clicked_point
from core.domain.baselines import Method
from core.domain.columns import Rows, references_used
from core.domain.periods import format_numbers, parse_weeks
from core.findings.excess import has_expected_range, other_years, total_since_last_gap
from core.present.baselines import baseline_settings
from core.present.excess import run_answer
from core.tables.results import by_sex_in_words
from pages.widgets import controls, show, view
from pages.widgets.answer import answer
from pages.widgets.bar import Bar
from pages.widgets.baseline_panel import Panel
from pages.widgets.modelled_excess import named_weeks, week_columns
from pages.widgets.page import plain

_WEEKS = range(1, 54)


def weekly_view(panel: Panel, bar: Bar) -> None:
    page, t, prefix = panel.page, panel.page.t, panel.prefix
    with bar.main():
        year = panel.year()
    with bar.more():
        baseline = panel.baseline()
        method = Method(baseline, panel.reference(baseline, year), panel.measure())
        graded = has_expected_range(method) and _band(panel) == "range"
        scheme = panel.scheme()
        grey = controls.toggle(t("excess.others"), f"{prefix}others", help=t("excess.others_help"))
    rows = named_weeks(panel, [year], method)
    total = total_since_last_gap(page.store, panel.selection, rows, method)
    answer(run_answer(t, panel.who, total))
    with st.container():
        panel.warn([year], method)

    others = other_years(page.store, panel.selection, method.measure, year) if grey else None
    key, brushed = _chart_state(panel, (year, method, scheme, grey, graded, t))
    looks = Looks(method.measure, method.baseline.level, scheme, others, brushed, graded)
    words = panel.describe(t(f"excess.title_{method.measure}"), rows, str(year), method)
    figure = observed_and_expected(t, rows, words, looks)
    show.heading(words)
    event = show.draw(
        figure, key, on_select=lambda: _on_brush(panel, key), selection_mode=[BRUSH, CLICK]
    )
    clicked = [point["when"] for point in event.selection.get(CLICK) or []]
    hint = t("excess.how_to")
    if point := clicked_point(figure, clicked):
        hint = t("excess.clicked", when=point["when"], value=point["observed"])
    st.caption(plain(hint))
    figure = replace(figure, values={})  # files show the whole year, with no brush on it
    notes = [t(method.baseline.meaning), *reading_notes(t, figure, looks)]
    show.footer(page, figure, rows, f"{prefix}weekly", week_columns(panel, method), " ".join(notes))
    _table_by_sex(panel, year, method, rows)


def _band(panel: Panel) -> str:
    t = panel.page.t
    bands = {name: t(f"band.{name}") for name in ("range", "interval")}
    return controls.buttons(t("band.label"), f"{panel.prefix}band", bands, help=t("band.help"))


def _table_by_sex(panel: Panel, year: int, method: Method, year_rows: Rows) -> None:
    page, t = panel.page, panel.page.t
    label, hint = t("excess.range"), t("excess.range_help")
    asked = controls.span(label, f"{panel.prefix}range", _WEEKS, parse_weeks, help=hint) or _WEEKS
    weeks = range(asked[0], asked[-1] + 1)
    rows = by_sex(page.store, panel.selection, year, weeks, method)
    summed = [week for week in year_rows.drop_nulls("excess")["week"] if week in weeks]
    when = f"{year}, {t('selection.weeks', weeks=format_numbers(summed))}"
    title = t(f"excess.table_{method.measure}")
    details = when, baseline_settings(t, method, references_used(year_rows))
    everyone = replace(panel.selection, sex=rows["sex"][0])
    words = page.caption(everyone, title, rows, *details)
    rows = by_sex_in_words(t, rows)
    labels = {
        name: t(f"excess.by_sex.{name}")
        for name in ("part", "weeks", "observed", "expected", "excess", "excess_share")
    }
    columns = replace(week_columns(panel, method), labels=labels)
    show.table(page, rows, words, f"{panel.prefix}by-sex", columns, ("baseline", "reference"))


def _chart_state(panel: Panel, drawn: object) -> tuple[str, tuple[int, ...]]:
    """The chart's key, and the weeks that its brush starts on.

    A chart that changes is drawn afresh, which would cut a drag short. So both stay as they are
    while the brush moves the range, and change with the year or the looks.
    """
    name = f"{panel.prefix}range"
    state = st.session_state.setdefault(f"{name} brush", {"charts": 0})
    code = view.current().get(name)
    if state.get("seen") != (drawn, code) or state["key"] not in st.session_state:
        state["charts"] += 1
        state["key"] = f"{panel.prefix}excess-chart-{state['charts']}"
        state["start"] = controls.parsed(name, parse_weeks) or ()
        state["seen"] = drawn, code
    return state["key"], state["start"]


def _on_brush(panel: Panel, key: str) -> None:
    name = f"{panel.prefix}range"
    state = st.session_state[f"{name} brush"]
    ends = st.session_state[key].selection.get(BRUSH, {}).get("x")
    weeks = [w for w in _WEEKS if ends and min(ends) <= w <= max(ends)]
    code = format_numbers(weeks) or None
    view.change(**{name: code})
    state["seen"] = state["seen"][0], code
