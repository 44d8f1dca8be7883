"""Where the data come from, what they cover, and how to get more."""

import polars as pl
import streamlit as st

from core.present import inventory
from core.present.captions import Caption
from core.present.edition import store_edition
from pages.widgets import owner_gate, show
from pages.widgets.data.large_downloads import large_downloads
from pages.widgets.data.owner_tools import owner_tools
from pages.widgets.data.revisions import revisions
from pages.widgets.data.sources import sources
from pages.widgets.data.upload import templates, upload
from pages.widgets.data.weather import offer_temperatures
from pages.widgets.frame import frame
from pages.widgets.page import Page


def table(page: Page, key: str, rows: pl.DataFrame) -> None:
    title, note = page.t(f"data.{key}"), page.t(f"data.{key}_note")
    caption = Caption(
        title, note, "", page.store.simulated, edition=store_edition(page.t, page.store)
    )
    show.table(page, rows, caption, key)


with frame("data") as page:
    t, store = page.t, page.store
    with page.explaining():
        sources(page)
    large_downloads(page)
    offer_temperatures(page)
    st.subheader(t("data.manage"), anchor=False)
    with st.container(border=True):
        is_owner = owner_gate.gate(t)
        if is_owner:
            upload(page)
        templates(page)
        if is_owner:
            owner_tools(page)
    table(page, "holdings", inventory.holdings(store, t))
    table(page, "history", inventory.history(store, t))
    revisions(page)
    table(page, "coverage", inventory.coverage(store, page.dataset_name, t))
