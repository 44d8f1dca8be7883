"""A button for each download so large that it must be asked for, and says its size."""

import streamlit as st

from core.base.settings import offline, store_path
from core.domain.datasets import DATASETS
from core.ingest.updates.background import updater
from pages.hosting.owner_gate import is_owner
from pages.widgets.page import Page, plain
from pages.widgets.updating import start


def large_downloads(page: Page) -> None:
    t, last = page.t, updater(store_path()).progress()
    possible = is_owner() and not offline() and not (last and last.running)
    for name in (name for name, declared in DATASETS.items() if declared.megabytes):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                t(f"large_download.{name}.button", megabytes=DATASETS[name].megabytes),
                icon=":material/cloud_download:",
                disabled=not possible,
                on_click=start,
                args=(name,),
            )
            st.caption(plain(t(f"large_download.{name}.note")))
