"""The downloads that have a button of their own: the large ones, and hospital admissions."""

import streamlit as st

from core.base.settings import offline, store_path
from core.domain.admissions import RESPIRATORY
from core.domain.datasets import DATASETS
from core.ingest.updates.background import updater
from pages.hosting.owner_gate import is_owner
from pages.widgets.page import Page, plain
from pages.widgets.updating import start


def admissions_download(page: Page) -> None:
    t, last = page.t, updater(store_path()).progress()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            t("admissions.button"),
            icon=":material/local_hospital:",
            disabled=offline() or bool(last and last.running),
            on_click=start,
            args=(RESPIRATORY,),
        )
        st.caption(plain(t("admissions.button_note")))


def large_downloads(page: Page) -> None:
    """Each is so large that it must be asked for, and says its size."""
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
