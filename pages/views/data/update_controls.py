"""The Data page's update button, the last update's outcome, and the owner's override."""

import datetime as dt

import streamlit as st

from core.base.i18n import Text
from core.base.settings import offline, store_path
from core.domain.datasets import dataset_label
from core.ingest.updates import holding_back
from core.ingest.updates.background import updater
from core.ingest.updates.datasets import downloadable, is_for_owner
from core.ingest.updates.journal import Progress
from pages.hosting.owner_gate import is_owner
from pages.widgets import controls
from pages.widgets.page import Page, plain
from pages.widgets.updating import may_start, outcome_look, start


def update_controls(page: Page) -> None:
    t, path = page.t, store_path()
    doubts = holding_back.in_store(page.store)
    told = [sentence for held in doubts.items() for sentence in holding_back.sentences(*held)]
    for sentence in told:
        st.warning(plain(t(sentence)), icon=":material/pause_circle:")
    last = updater(path).progress()
    idle = not (offline() or (last and last.running))
    names = {name: t(dataset_label(name)) for name in downloadable() if not is_for_owner(name)}
    default = page.dataset_name if page.dataset_name in names else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = controls.select(t("updates.dataset"), "download", names, default, width=280)
        again = last and last.state != "done" and not last.running and last.dataset == name
        st.button(
            t("updates.retry" if again else "updates.now"),
            icon=":material/cloud_download:",
            type="primary",
            disabled=not (idle and may_start(name)),
            on_click=start,
            args=(name,),
        )
    if not may_start(name):
        st.caption(t("visitors.owner_updates"))
    if offline():
        st.info(plain(t("net.offline")), icon=":material/cloud_off:")
    if last and not last.running:
        _outcome(page, last, told)
    if idle and is_owner():
        refused = [last.dataset] if last and last.overridable else []
        for name in dict.fromkeys([*refused, *(feed.dataset for feed in doubts)]):
            _override(page, name)


def _outcome(page: Page, last: Progress, told: list[Text]) -> None:
    """What the last update stored, and those of its notes that the page has not `told` yet."""
    t = page.t
    when = dt.datetime.fromtimestamp(last.finished, dt.UTC)
    box, icon = outcome_look(last)
    box(plain(t("updates.outcome", when=when, text=last.message)), icon=icon)
    if notes := [
        note for note in last.notes if note not in told and note.en not in last.message.en
    ]:
        with st.expander(t("updates.notes"), last.stored != "all", icon=":material/notes:"):
            st.caption("\n".join(f"- {plain(t(note))}" for note in notes))


def _override(page: Page, dataset: str) -> None:
    st.button(
        page.t("update.override_for", text=page.t("updates.override"), name=dataset_label(dataset)),
        icon=":material/warning:",
        help=page.t("updates.override_help"),
        on_click=start,
        args=(dataset,),
        kwargs={"force": True},
    )
