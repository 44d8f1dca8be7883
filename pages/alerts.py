"""Episodes of unusually many deaths: those that are open now, and then the earlier ones."""

import streamlit as st

import pages.hosting.packages  # noqa: F401
from core.alerts.watch import watch
from core.findings.week_figures import WeekFigures
from pages.views import alerts
from pages.widgets.bar import Bar
from pages.widgets.frame import frame
from pages.widgets.place_list import place_and_people

with frame("alerts") as page:
    t, bar = page.t, Bar(page)
    selection = place_and_people(page, bar)
    week, weeks = alerts.chosen_time(page, bar, selection)
    with st.spinner(t("alerts.searching")):
        figures = WeekFigures(page.store, selection, week)
        situation = figures.situation()
    alerts.now(page, figures, situation)
    with st.spinner(t("alerts.searching")):
        found = watch(page.store, selection, weeks)
    alerts.history(page, selection, found)
