"""The gate in front of what only the owner may do."""

import streamlit as st

from core.base import access
from core.base.errors import BadRequest
from core.base.i18n import Translator, say

from .upload_buffer import limit_uploads


def is_owner() -> bool:
    return not _needs_key() or st.session_state.get("is_owner") is True


def announce_key() -> None:
    """Have a generated key printed in the server's terminal, once a request needs it."""
    if _needs_key():
        access.key()


def register_session() -> bool:
    """Set the session's limit on uploads, and say whether it is the owner's."""
    announce_key()
    limit_uploads(owner=is_owner())
    return is_owner()


def gate(t: Translator) -> bool:
    """Ask for the key unless this is the owner, and say whether it is."""
    if register_session():
        if _needs_key():
            st.button(t("owner.lock"), icon=":material/lock:", on_click=_lock)
        return True
    with st.form("owner", clear_on_submit=True, border=False):
        st.caption(t("owner.ask"))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input(t("owner.key"), type="password", key="owner_attempt", width=320)
            st.form_submit_button(t("owner.unlock"), icon=":material/key:", on_click=_unlock)
    if refusal := st.session_state.pop("owner_refusal", None):
        st.error(t(refusal), icon=":material/error:")
    return False


def _needs_key() -> bool:
    headers = st.context.headers
    sent = [(name, value) for name in headers for value in headers.get_all(name)]
    return access.needs_key(st.get_option("server.address"), sent)


def _unlock() -> None:
    state = st.session_state
    attempt, state["owner_attempt"] = state["owner_attempt"] or "", ""
    try:
        if access.accepts(attempt):
            state["is_owner"] = True
        else:
            state["owner_refusal"] = say("owner.wrong")
    except BadRequest as error:
        state["owner_refusal"] = error.text


def _lock() -> None:
    st.session_state["is_owner"] = False
