"""The gate in front of what only the owner may do."""

import streamlit as st

from core.base import access
from core.base.i18n import Translator


def is_owner() -> bool:
    return _private() or st.session_state.get("is_owner") is True


def announce_key() -> None:
    """On a server that others can reach, have a generated key printed in its terminal."""
    if not _private():
        access.key()


def gate(t: Translator) -> bool:
    """Ask for the key unless this is the owner, and say whether it is."""
    if is_owner():
        if not _private():
            st.button(t("owner.lock"), icon=":material/lock:", on_click=_lock)
        return True
    with st.form("owner", clear_on_submit=True, border=False):
        st.caption(t("owner.ask"))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input(t("owner.key"), type="password", key="owner_attempt", width=320)
            st.form_submit_button(t("owner.unlock"), icon=":material/key:", on_click=_unlock)
    if st.session_state.pop("owner_denied", False):
        st.error(t("owner.wrong"), icon=":material/error:")
    return False


def _private() -> bool:
    return access.is_private(st.get_option("server.address"))


def _unlock() -> None:
    state = st.session_state
    state["is_owner"] = access.accepts(state["owner_attempt"] or "")
    state["owner_denied"], state["owner_attempt"] = not state["is_owner"], ""


def _lock() -> None:
    st.session_state["is_owner"] = False
