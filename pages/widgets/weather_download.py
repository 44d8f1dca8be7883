"""The button that downloads temperatures, with what must be known before pressing it."""

import streamlit as st

from core.base.settings import offline, store_path
from core.ingest.updates.background import updater
from core.ingest.updates.datasets import terms_of_use
from core.ingest.updates.weather.held import offset_notice, replacement_notice, sources_by_area
from core.sources.weather.service import SOURCE
from pages.hosting.owner_gate import is_owner

from .page import Page, plain
from .updating import start

_DOWNLOAD = "temperature"


def offer_temperatures(page: Page) -> None:
    """For any page. Only the owner can press it, and others are told so."""
    t, last = page.t, updater(store_path()).progress()
    again = SOURCE in sources_by_area(page.store).values()
    with st.container(border=True):
        for terms in terms_of_use(_DOWNLOAD):
            st.markdown(plain(t(terms)))
        if notice := replacement_notice(page.store):
            st.warning(plain(t(notice)), icon=":material/swap_horiz:")
        if notice := offset_notice(page.store):
            st.info(plain(t(notice)), icon=":material/schedule:")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                t("weather.button.update" if again else "weather.button.download"),
                icon=":material/thermostat:",
                disabled=not is_owner() or offline() or bool(last and last.running),
                on_click=start,
                args=(_DOWNLOAD,),
            )
            st.caption(plain(t(_hint(again=again))))


def _hint(*, again: bool) -> str:
    if offline():
        return "net.offline"
    if not is_owner():
        return "weather.hint.visitor"
    return "weather.hint.update" if again else "weather.hint.download"
