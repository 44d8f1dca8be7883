"""The cells that one import or update revised, beside their former values."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.base.visitors import TABLE_ROWS
from core.findings.editions import store_dates
from core.present.captions import Caption
from core.present.edition import edition
from core.tables import inventory
from pages.hosting.owner_gate import is_owner
from pages.widgets import controls, show
from pages.widgets.grid import grid
from pages.widgets.page import Page, plain


def revisions(page: Page) -> None:
    t, store = page.t, page.store
    imports = inventory.revising_imports(store, t)
    title, note = t("data.revisions"), t("data.revisions_note")
    caption = Caption(title, note, "", store.simulated, edition=edition(t, *store_dates(store)))
    show.heading(caption)
    if not imports:
        st.caption(t("data.no_revisions"))
        return
    chosen = int(controls.select(t("data.revised_by"), "revised_by", imports, width=520))
    rows = inventory.revisions(store, chosen, t)
    grid(t, rows, f"revisions of {chosen}")
    everything = partial(inventory.all_revisions, store, chosen)
    if rows.height == inventory.REVISIONS_SHOWN:
        if is_owner():
            st.caption(plain(t("data.revisions_cut", count=rows.height)))
        else:  # they are sorted whole, so no format can be written in pieces
            most = TABLE_ROWS["xlsx"]
            everything = partial(everything, most)
            caption = replace(caption, source=t("visitors.revisions", count=rows.height, most=most))
    show.table_footer(page, everything, caption, "revisions")
