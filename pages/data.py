"""Where the data come from, what they cover, and how to get more."""

import polars as pl
import streamlit as st

from core.domain.datasets import dataset_label
from core.present import inventory
from core.present.captions import Caption
from core.present.edition import store_edition
from pages.widgets import owner_gate, show
from pages.widgets.answer import answer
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
    key = "data_page.answer_simulated" if store.simulated else "data_page.answer"
    name, weeks = dataset_label(page.dataset_name), page.dataset
    answer(t(key, dataset=name, first=weeks.first.label, last=weeks.last.label))
    with page.explaining():
        sources(page)
    table(page, "holdings", inventory.holdings(store, t))
    is_owner = owner_gate.is_owner()
    with st.expander(t("data.manage"), is_owner, icon=":material/upload_file:"):
        if owner_gate.gate(t):
            upload(page)
        templates(page)
        if is_owner:
            owner_tools(page)
    with st.expander(t("data_page.more"), is_owner, icon=":material/cloud_download:"):
        large_downloads(page)
        offer_temperatures(page)
    with st.expander(t("data_page.changes"), icon=":material/history:"):
        table(page, "history", inventory.history(store, t))
        revisions(page)
    with st.expander(t("data.coverage"), icon=":material/map:"):
        table(page, "coverage", inventory.coverage(store, page.dataset_name, t))
