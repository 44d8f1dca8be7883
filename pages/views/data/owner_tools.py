"""Rolling back and sharing the store."""

from collections.abc import Callable

import streamlit as st

from core.base.errors import BadRequest, MonitorError
from core.base.i18n import Text, say
from core.base.settings import store_path
from core.ingest.snapshots import publish
from core.ingest.snapshots.export import snapshot_with_bulletins, zipped
from core.store import Store
from core.store.rollback import previous_time, roll_back
from pages.hosting.owner_gate import is_owner
from pages.widgets import downloads
from pages.widgets.page import Page, plain


def owner_tools(page: Page) -> None:
    t, store = page.t, page.store
    previous = previous_time(store_path())
    remote = publish.configured_remote()
    with st.container(horizontal=True):
        st.button(
            t("keeping.rollback"),
            icon=":material/undo:",
            disabled=previous is None,
            on_click=_carry_out,
            args=(_roll_back,),
        )
        downloads.button(
            t,
            t("keeping.download"),
            lambda: zipped(snapshot_with_bulletins(store)),
            "mortality-snapshot.zip",
            "application/zip",
            icon=":material/download:",
            disabled=store.simulated,
        )
        publishing = st.button(
            t("keeping.publish"),
            icon=":material/cloud_upload:",
            disabled=store.simulated or not remote,
        )
    hints = [
        t("keeping.previous", when=previous) if previous else t("rollback.none"),
        t("keeping.branch", branch=publish.configured_branch())
        if remote
        else t("snapshot.no_remote"),
    ]
    st.caption(plain(" ".join(hints)))
    if publishing:
        with st.spinner(t("keeping.publishing")):
            _carry_out(lambda: _publish(store))
    if outcome := st.session_state.pop("keeping_outcome", None):
        succeeded, text = outcome
        (st.success if succeeded else st.error)(plain(t(text)))


def _carry_out(action: Callable[[], Text]) -> None:
    try:
        if not is_owner():
            raise BadRequest("owner.only")
        st.session_state["keeping_outcome"] = True, action()
    except MonitorError as error:
        st.session_state["keeping_outcome"] = False, error.text


def _roll_back() -> Text:
    roll_back(store_path())
    return say("rollback.done")


def _publish(store: Store) -> Text:
    branch = publish.configured_branch()
    pushed = publish.publish(snapshot_with_bulletins(store), publish.configured_remote(), branch)
    return say("snapshot.published" if pushed else "snapshot.same", branch=branch)
