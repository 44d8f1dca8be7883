"""An epidemic's spread across land borders: the fit, its forecast, and how far to trust it."""

import streamlit as st

import pages.hosting.packages  # noqa: F401
from pages.views.spread import choices, views
from pages.widgets import controls
from pages.widgets.bar import Bar
from pages.widgets.frame import frame

with frame("spread", own_data=True) as page:
    t, bar = page.t, Bar(page)
    with bar.always():
        labels = {name: t(f"spread.view.{name}") for name in views.VIEWS}
        name = controls.select(t("spread.view.label"), "spread", labels, width=180)
    choice = choices.choose(page, bar)
    if name == "forecast":
        views.forecast_answer(page, choice)
    record = st.container()
    with st.container(), page.explaining():
        views.VIEWS[name](page, choice)
    # Last, because the first backtest of a measure and window takes longer than all the rest.
    with record, page.explaining():
        views.record(page, choice)
