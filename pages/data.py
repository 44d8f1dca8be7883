"""Where the data come from, what they cover, and how to get more."""

import streamlit as st

from core import inventory
from core.about import About
from core.settings import program
from pages.widgets import show
from pages.widgets.frame import frame

with frame("data") as page:
    t, store = page.t, page.store
    if store.simulated:
        st.markdown(t("data.how_to_import"))
        st.code(f"{program()} import PATH", language="bash")
    for key, rows in {
        "holdings": inventory.holdings(store, t),
        "coverage": inventory.coverage(store, page.dataset_name, t),
        "history": inventory.history(store, t),
    }.items():
        show.table(
            page, rows, About(t(f"data.{key}"), t(f"data.{key}_note"), "", store.simulated), key
        )
