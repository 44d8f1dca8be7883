"""The front page: are more people dying than expected?"""

import streamlit as st

import pages.hosting.packages  # noqa: F401
from core.charts import overview as charts
from core.findings.data_age import data_age, last_week
from core.findings.key_figures import key_figures
from core.findings.week_figures import WeekFigures
from core.ingest.updates.why_stale import why_stale
from core.present.basis import credit_line
from core.present.data_age import freshness_sentences, stale_warning
from core.present.situation import verdict
from core.present.week import cards
from pages.views import overview
from pages.widgets import controls
from pages.widgets.bar import Bar
from pages.widgets.frame import frame
from pages.widgets.page import plain
from pages.widgets.place_list import place_and_people

with frame("overview", heading=False) as page:
    t, data = page.t, page.dataset
    bar = Bar(page)
    selection = place_and_people(page, bar)
    with bar.main():
        week = controls.week(
            t, t("column.week"), data.first, data.last, last_week(page.store, selection)
        )
    figures = WeekFigures(page.store, selection, week, why_stale(page.store, selection))
    judged = verdict(t, page.people(selection), figures.situation(), is_current=figures.is_current)
    seasonal = overview.seasonal(figures)
    age = data_age(page.store, selection)

    with st.container():  # one slot, so that the warning never shifts what follows it
        if warning := stale_warning(t, age, figures.why_stale):
            st.warning(plain(warning), icon=":material/history:")
    overview.answer(page, judged, figures, freshness_sentences(t, age))
    years = overview.panel(
        page, lambda: charts.two_years(t, figures), "years", "excess", excess=None, **seasonal
    )
    admissions = overview.admissions(page, figures) if years else None
    overview.remarks(page, figures)
    with st.container(horizontal=True, gap="xsmall"):
        overview.downloads_of(page, years, "years")
        overview.downloads_of(page, admissions, "admissions", t("tables.admissions"))
        overview.bulletin_menu(page, figures)
    source = credit_line(t, figures.credit())
    st.caption(plain(f"{judged.figures} {source}"))

    for column, card in zip(st.columns(4), cards(t, key_figures(figures)), strict=True):
        with column:
            overview.card(page, card, figures)

    has_map = data.declared.level != "any"
    left, right = st.columns(2, gap="medium") if has_map else (st.container(), st.container())
    with left:
        on_map = seasonal | {"metric": "baseline-excess-share", "week": str(week)}
        on_map |= {"span": None, "within": None}
        shown = overview.panel(page, lambda: charts.z_map(t, figures), "map", "maps", **on_map)
        overview.downloads_of(page, shown, "map")
    with right:
        shown = overview.panel(page, lambda: charts.z_heat_map(t, figures), "heat", "alerts")
        overview.downloads_of(page, shown, "heat")
    st.caption(plain(f"{t('situation.range_is')} {t('overview.z_meaning')}"))
