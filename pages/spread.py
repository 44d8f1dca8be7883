"""An epidemic's spread across land borders: the fit, its forecast, and how far to trust it."""

import streamlit as st

from pages.widgets import controls
from pages.widgets.frame import frame
from pages.widgets.spread import choices, views

with frame("spread", own_data=True) as page:
    t = page.t
    choice = choices.choose(page)
    record = st.container()
    labels = {name: t(f"spread.view.{name}") for name in views.VIEWS}
    name = controls.buttons(t("spread.view.label"), "spread", labels, label_visibility="collapsed")
    with st.container(), page.explaining():
        views.VIEWS[name](page, choice)
    # Last, because the first backtest of a measure and window takes longer than all the rest.
    with record, page.explaining():
        views.record(page, choice)
