"""An epidemic's spread across land borders: the fit, its forecast, and how far to trust it."""

import streamlit as st

from pages.widgets import controls, spread_choice, spread_views
from pages.widgets.frame import frame

with frame("spread", own_data=True) as page:
    t = page.t
    choice = spread_choice.choose(page)
    record = st.container()
    views = {name: t(f"spread.view.{name}") for name in spread_views.VIEWS}
    name = controls.buttons(t("spread.view.label"), "spread", views, label_visibility="collapsed")
    with st.container(), page.explaining():
        spread_views.VIEWS[name](page, choice)
    # Last, because the first backtest of a measure and window takes longer than all the rest.
    with record, page.explaining():
        spread_views.record(page, choice)
