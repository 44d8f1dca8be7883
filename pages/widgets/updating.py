"""The state of updates, on any page: progress, failure, and the offer of new data."""

from collections.abc import Callable
from contextlib import suppress

import streamlit as st

from core.base.errors import Failure, MonitorError
from core.base.settings import offline, store_path
from core.ingest.updates import freshness
from core.ingest.updates.background import updater
from core.ingest.updates.datasets import is_open_to_visitors
from core.ingest.updates.journal import Progress
from core.query.catalog import datasets
from core.store import stored
from pages.hosting.owner_gate import is_owner
from pages.hosting.turns import between_files

from .page import Page, plain

_TICK_SECONDS = 1


def banner(page: Page) -> None:
    """Start what is due in the background, and say where things stand."""
    t, path = page.t, store_path()
    jobs = updater(path)
    empty = page.store.path != path
    refusal = st.session_state.pop("update_refusal", None)
    if empty and not _outdated(page):
        with suppress(MonitorError):
            jobs.first_download()
    last = jobs.progress()
    if refusal:
        st.info(plain(t(refusal)), icon=":material/schedule:")
    if last and last.running:
        st.session_state["watching_update"] = True
        _progress(page)
        return
    if empty and _outdated(page):  # the download ended while this page was being drawn
        st.rerun()
    if not empty:
        jobs.look_for_news(page.store)
    watched = st.session_state.pop("watching_update", False)
    if last and page.name != "data" and not offline():
        if last.stored != "all" and (empty or watched):
            _shortfall(page, last)
            return
        if watched:
            st.toast(plain(t(last.message)), icon=":material/check_circle:", duration="long")
    if jobs.probing():
        _await_probe()
    elif not (empty or offline() or page.name == "data"):
        _offer(page)


def outcome_look(last: Progress) -> tuple[Callable[..., object], str]:
    """The box and the icon for an update that stored all, part or nothing."""
    return {
        "all": (st.success, ":material/check_circle:"),
        "part": (st.warning, ":material/incomplete_circle:"),
        "nothing": (st.error, ":material/error:"),
    }[last.stored]


def may_start(dataset: str) -> bool:
    return is_owner() or is_open_to_visitors(dataset)


def start(dataset: str, *, force: bool = False) -> None:
    """A button's callback."""
    try:
        with between_files():
            updater(store_path()).start(dataset, owner=is_owner(), force=force)
    except MonitorError as error:
        st.session_state["update_refusal"] = error.text


@st.fragment(run_every=_TICK_SECONDS)
def _progress(page: Page) -> None:
    now = updater(store_path()).progress()
    if not (now and now.running) or _outdated(page):
        st.rerun()
    title = "updates.downloading" if page.store.simulated else "updates.updating"
    with st.container(border=True, gap="xsmall"):
        st.progress(now.share, f"**{page.t(title)}** {plain(page.t(now.message))}")
        if now.notes:
            st.caption(plain(page.t(now.notes[-1])))


@st.fragment(run_every=2 * _TICK_SECONDS)
def _await_probe() -> None:
    if not updater(store_path()).probing():
        st.rerun()


def _shortfall(page: Page, last: Progress) -> None:
    t = page.t
    box, icon = outcome_look(last)
    with st.container(horizontal=True, vertical_alignment="center"):
        box(plain(t(last.message)), icon=icon)
        if may_start(last.dataset):
            st.button(
                t("updates.retry"), icon=":material/refresh:", on_click=start, args=(last.dataset,)
            )
        page.link("data", t("updates.import" if page.store.simulated else "updates.details"))


def _offer(page: Page) -> None:
    t = page.t
    if feeds := freshness.news(store_path(), page.store, page.dataset_name):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(t("updates.news", feeds=feeds), icon=":material/update:")
            if may_start(name := page.dataset_name):
                st.button(t("updates.now"), type="primary", on_click=start, args=(name,))
            else:
                st.caption(t("visitors.owner_updates"))


def _outdated(page: Page) -> bool:
    """Whether there are real data that are newer than this page's."""
    with suppress(Failure):  # which the frame shows
        store = stored()
        return bool(store and store.identity != page.store.identity and datasets(store))
    return False
