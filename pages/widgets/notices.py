"""What every page says above its content."""

import streamlit as st

from core.base.errors import Failure
from pages.hosting.owner_gate import announce_key
from pages.hosting.server_details import explanation

from . import view
from .page import Page, plain
from .updating import banner


def notices(page: Page, fault: Failure | None, *, own_data: bool = False) -> None:
    t = page.t
    if fault:
        st.error(plain(t(explanation(fault))), icon=":material/error:")
    if own_data:
        return
    if page.store.simulated:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(t("notice.simulated"), icon=":material/science:")
            if page.name != "data":
                page.link("data", t("notice.get_real_data"))
    announce_key()
    if not fault:
        banner(page)
    asked = view.current().get("dataset", page.dataset_name)
    if asked != page.dataset_name:
        st.info(plain(t("notice.no_dataset", text=asked[:40])), icon=":material/link_off:")
