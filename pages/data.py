"""Where the data come from, what they cover, and how to get more."""

import streamlit as st

from core import inventory
from core.about import About
from pages.widgets import owner, show
from pages.widgets.frame import frame
from pages.widgets.keeping import owner_tools
from pages.widgets.revisions import revisions
from pages.widgets.sources import sources
from pages.widgets.upload import templates, upload

with frame("data") as page:
    t, store = page.t, page.store
    with page.explaining():
        sources(page)
    st.subheader(t("data.manage"), anchor=False)
    with st.container(border=True):
        is_owner = owner.gate(t)
        if is_owner:
            upload(page)
        templates(page)
        if is_owner:
            owner_tools(page)
    for key, rows in {
        "holdings": inventory.holdings(store, t),
        "coverage": inventory.coverage(store, page.dataset_name, t),
        "history": inventory.history(store, t),
    }.items():
        show.table(
            page, rows, About(t(f"data.{key}"), t(f"data.{key}_note"), "", store.simulated), key
        )
    revisions(page)
