"""How current the data are and how to get more; one click away, their sources and history."""

import streamlit as st

import pages.hosting.packages  # noqa: F401
from core.base.settings import store_path
from core.domain.columns import Rows
from core.findings.editions import store_dates
from core.ingest.updates import freshness
from core.present.captions import Caption
from core.present.edition import edition
from core.tables import inventory
from pages.hosting import owner_gate
from pages.views.data.more_downloads import admissions_download, large_downloads
from pages.views.data.owner_tools import owner_tools
from pages.views.data.revisions import revisions
from pages.views.data.sources import sources
from pages.views.data.update_controls import update_controls
from pages.views.data.upload import templates, upload
from pages.widgets import show
from pages.widgets.answer import answer
from pages.widgets.frame import frame
from pages.widgets.page import Page
from pages.widgets.weather_download import offer_temperatures


def table(page: Page, key: str, rows: Rows) -> None:
    title, note = page.t(f"data.{key}"), page.t(f"data.{key}_note")
    caption = Caption(
        title, note, "", page.store.simulated, edition=edition(page.t, *store_dates(page.store))
    )
    show.table(page, rows, caption, key)


with frame("data") as page:
    t, store = page.t, page.store
    answer(freshness.how_current(store_path(), store, page.dataset_name, t))
    with page.explaining():
        update_controls(page)
    is_owner = owner_gate.is_owner()
    # A visitor cannot upload, and finds the form for the key one click away.
    with (
        st.container() if is_owner else st.expander(t("data.manage"), icon=":material/upload_file:")
    ):
        if owner_gate.gate(t):
            upload(page)
        templates(page)
    with st.expander(t("updates.title"), icon=":material/source:"), page.explaining():
        sources(page)
    with st.expander(t("data_page.more"), icon=":material/cloud_download:"):
        admissions_download(page)
        large_downloads(page)
        offer_temperatures(page)
    with st.expander(t("data.stored"), icon=":material/database:"):
        table(page, "holdings", inventory.holdings(store, t))
        table(page, "coverage", inventory.coverage(store, page.dataset_name, t))
    with st.expander(t("data_page.changes"), icon=":material/history:"):
        table(page, "history", inventory.history(store, t))
        revisions(page)
    if is_owner:
        with st.expander(t("data.keeping"), icon=":material/undo:"):
            owner_tools(page)
