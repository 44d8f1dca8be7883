"""The table of the official sources: how far each goes, against what is stored."""

import streamlit as st

from core.base.settings import store_path
from core.ingest.updates import freshness
from pages.widgets.grid import grid
from pages.widgets.page import Page, plain


def sources(page: Page) -> None:
    t = page.t
    rows = freshness.in_words(store_path(), None if page.store.simulated else page.store, t)
    st.caption(t("updates.note"))
    grid(t, rows.drop("problem"), "freshness", name=t("updates.title"))
    for problem in rows["problem"].drop_nulls().unique(maintain_order=True):
        st.caption(plain(problem))
