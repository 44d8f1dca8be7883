"""Where the data come from, what they cover, and how to get more."""

import polars as pl
import streamlit as st

from core import inventory
from core.about import About
from pages.widgets import owner, show
from pages.widgets.frame import frame
from pages.widgets.keeping import owner_tools
from pages.widgets.page import Page
from pages.widgets.revisions import revisions
from pages.widgets.sources import sources
from pages.widgets.upload import templates, upload


def table(page: Page, key: str, rows: pl.DataFrame) -> None:
    about = About(page.t(f"data.{key}"), page.t(f"data.{key}_note"), "", page.store.simulated)
    show.table(page, rows, about, key)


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
    table(page, "holdings", inventory.holdings(store, t))
    table(page, "history", inventory.history(store, t))
    revisions(page)
    table(page, "coverage", inventory.coverage(store, page.dataset_name, t))
