"""Any indicator across the regions, in any period."""

import streamlit as st

import pages.hosting.packages  # noqa: F401
from pages.views.maps import choices, views
from pages.widgets import filters, show
from pages.widgets.frame import frame
from pages.widgets.halves import halves

with frame("maps") as page:
    choice = choices.chosen(page)
    sentence, small, above = st.container(), st.container(), st.container()
    left, right = halves()
    picture = left.container()
    # These come before any figure, so that a map that cannot be drawn still has a way out.
    with left if page.on_phone else right, filters.row():
        outline = choice.places.choose_area()
        choice.places.choose_focus()
    with above:
        rows, caption = choice.rows()
        show.heading(caption)
    with sentence:
        views.map_answer(choice, rows)

    with left:
        if outline:
            views.one_map(choice, rows, caption, outline, picture)
        else:
            picture.info(page.t("maps.no_outlines"), icon=":material/info:")
    with right:
        with st.container(), page.explaining():
            views.focus_figure(choice, rows)
            views.focus_series(choice)
        views.ranking(choice, rows, caption)
    if outline and choice.small:
        with small, page.explaining():
            views.small_maps(choice, outline)
