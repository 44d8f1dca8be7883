"""The cells that one import or update revised, beside their former values."""

import streamlit as st

from core.present import inventory
from core.present.captions import Caption
from core.present.edition import store_edition

from .. import controls, show
from ..grid import grid
from ..page import Page, plain


def revisions(page: Page) -> None:
    t, store = page.t, page.store
    imports = inventory.revising_imports(store, t)
    title, note = t("data.revisions"), t("data.revisions_note")
    caption = Caption(title, note, "", store.simulated, edition=store_edition(t, store))
    show.heading(caption)
    if not imports:
        st.caption(t("data.no_revisions"))
        return
    chosen = int(controls.select(t("data.revised_by"), "revised_by", imports, width=520))
    rows = inventory.revisions(store, chosen, t)
    grid(t, rows, f"revisions of {chosen}")
    if rows.height == inventory.REVISIONS_SHOWN:
        st.caption(plain(t("data.revisions_cut", count=rows.height)))
    show.table_footer(page, lambda: inventory.all_revisions(store, chosen), caption, "revisions")
