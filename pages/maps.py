"""Any indicator across the regions, in any period."""

import streamlit as st

from pages.widgets import show
from pages.widgets.frame import frame
from pages.widgets.maps import choices, views

with frame("maps") as page:
    choice = choices.chosen(page)
    above = st.container()
    left, right = st.columns([11, 9], gap="medium")
    # These come before any figure, so that a map that cannot be drawn still has a way out.
    with left:
        outline = choice.places.choose_area()
    beside = left if page.on_phone else right
    with beside:
        choice.places.choose_focus()
    with above:
        rows, caption = choice.rows()
    with beside, st.container():
        views.focus_figure(choice, rows)

    with left:
        show.heading(caption)
        if outline:
            views.one_map(choice, rows, caption, outline)
        else:
            st.info(page.t("maps.no_outlines"), icon=":material/info:")
    with right:
        with st.container(), page.explaining():
            views.focus_series(choice)
        views.ranking(choice, rows, caption)
    if outline and choice.small:
        with above, page.explaining():
            views.small_maps(choice, outline)
