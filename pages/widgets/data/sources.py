"""The Data page's part on updates: each source's state, the button, and the last outcome."""

import datetime as dt

import streamlit as st

from core.base.settings import offline, store_path
from core.domain.datasets import DATASETS, dataset_label
from core.ingest.updates import freshness
from core.ingest.updates.background import updater
from core.ingest.updates.datasets import downloadable
from core.ingest.updates.journal import Progress
from core.present.captions import Caption

from .. import controls, show
from ..grid import grid
from ..owner_gate import is_owner
from ..page import Page, plain
from ..updating import start


def sources(page: Page) -> None:
    t, path = page.t, store_path()
    rows = freshness.in_words(path, None if page.store.simulated else page.store, t)
    show.heading(Caption(t("updates.title"), t("updates.note"), "", False))
    grid(t, rows.drop("problem"), "freshness")
    for problem in rows["problem"].drop_nulls().unique(maintain_order=True):
        st.caption(plain(problem))
    last = updater(path).progress()
    idle = not (offline() or (last and last.running))
    large = {name for name, declared in DATASETS.items() if declared.megabytes}
    names = {name: t(dataset_label(name)) for name in downloadable() if name not in large}
    default = page.dataset_name if page.dataset_name in names else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = controls.select(t("updates.dataset"), "download", names, default, width=280)
        again = last and last.state != "done" and not last.running and last.dataset == name
        st.button(
            t("updates.retry" if again else "updates.now"),
            icon=":material/cloud_download:",
            type="primary",
            disabled=not idle,
            on_click=start,
            args=(name,),
        )
    if offline():
        st.info(plain(t("net.offline")), icon=":material/cloud_off:")
    if last and not last.running:
        _outcome(page, last)


def _outcome(page: Page, last: Progress) -> None:
    t = page.t
    when = dt.datetime.fromtimestamp(last.finished, dt.UTC)
    message = plain(t("updates.outcome", when=when, text=last.message))
    if last.state == "done":
        st.success(message, icon=":material/check_circle:")
    else:
        st.error(message, icon=":material/error:")
    if last.notes:
        st.caption("\n".join(f"- {plain(t(note))}" for note in last.notes))
    if last.overridable and is_owner() and not offline():
        st.button(
            t("updates.override"),
            icon=":material/warning:",
            help=t("updates.override_help"),
            on_click=start,
            args=(last.dataset,),
            kwargs={"force": True},
        )
