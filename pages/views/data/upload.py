"""Bringing files on the Data page: templates, and an upload that is previewed before it applies."""

from functools import partial
from typing import TYPE_CHECKING

import streamlit as st

from core.base.errors import MonitorError
from core.base.table_files import TABLE_FORMATS
from core.domain.datasets import DATASETS, dataset_label
from core.domain.stated_reading import UNSTATED, StatedReading
from core.ingest.advice import import_command
from core.present.stated_reading import described
from core.sources.limits import LIMITS
from core.sources.parsing.faults import Unclear
from core.sources.plain.templates import TEMPLATES, template_file
from core.store.statements import last_statement
from pages.hosting.upload_buffer import owners_megabytes
from pages.widgets import downloads
from pages.widgets.page import Page, plain

from . import stated_form, upload_preview

if TYPE_CHECKING:
    from core.ingest.review import Review
    from core.ingest.uploads import Files, Glimpse

_ROUND, _DONE = "upload:round", "upload:done"
_GLIMPSE, _REVIEW = "upload:glimpse", "upload:review"


def upload(page: Page) -> None:
    """Only for the owner: the caller sees to that."""
    t, state = page.t, st.session_state
    uploaded = st.file_uploader(
        t("upload.label"),
        accept_multiple_files=True,
        max_upload_size=min(LIMITS["size"] // 1_000_000, owners_megabytes()),
        key=_key("files"),
    )
    st.caption(t("upload.formats"))
    if not uploaded:
        state.pop(_REVIEW, None)
        if _DONE in state:
            upload_preview.done(page, *state[_DONE])
        return
    state.pop(_DONE, None)
    files = [(file.name, file.getvalue()) for file in uploaded]
    identity = [file.file_id for file in uploaded]
    glimpse = _glimpse(files, identity)
    dataset = st.selectbox(
        t("upload.send_to"),
        list(DATASETS),
        index=None,
        format_func=lambda name: f"{t(dataset_label(name))} ({name})",
        placeholder=t("upload.as_files_say"),
        key=_key("dataset"),
        width=360,
    )
    reading = stated_form.current()
    # A preview holds for these files, so read, and for this version of the store.
    subject = (identity, dataset, reading, page.store.identity)
    with st.container():  # one slot, so that the form below stays in place as the spinner goes
        if state.get(_REVIEW, (None,))[0] != subject:
            with st.spinner(t("upload.reading")):
                state[_REVIEW] = subject, _review(files, dataset, reading)
        if glimpse:
            _offer_last_reading(page, glimpse)
    found = state[_REVIEW][1]
    refusal = found if isinstance(found, MonitorError) else None
    if glimpse:
        command = import_command([name for name, _ in files], dataset, reading)
        _reading_form(page, glimpse, refusal, command)
    if refusal is None:
        with st.container(border=True):
            upload_preview.preview(page, found)
            _decide(page, files, dataset, found)
    elif not (glimpse and isinstance(refusal, Unclear)):  # which the form asks about
        st.error(plain(t(refusal.text)), icon=":material/error:")
        if isinstance(refusal, Unclear):
            st.caption(t("stated_form.one_at_a_time"))


def templates(page: Page) -> None:
    t = page.t
    with st.popover(t("template.button"), icon=":material/table_view:", key="templates"):
        st.caption(f"{t('template.how')} {t('template.how_temperatures')}")
        for name in TEMPLATES:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                st.markdown(t(f"template.name.{name}"), width=190)
                for ending, label in (("csv", "CSV"), ("xlsx", "Excel")):
                    downloads.button(
                        t,
                        label,
                        partial(template_file, name, ending, t),
                        f"{t(f'template.file.{name}')}.{ending}",
                        TABLE_FORMATS[ending].mime,
                        key=f"template:{name}:{ending}",
                        heavy=False,
                    )


def _glimpse(files: "Files", identity: list[str]) -> "Glimpse | None":
    """The files' beginning, if all are plain tables of one header. New files have no reading."""
    from core.ingest import uploads

    state = st.session_state
    if state.get(_GLIMPSE, (None,))[0] != identity:
        first = uploads.glimpse(*files[0])
        others = (uploads.glimpse(*file) for file in files[1:])
        are_alike = first and all(other and other.header == first.header for other in others)
        state[_GLIMPSE] = identity, first if are_alike else None
        stated_form.state(UNSTATED)
    glimpse: Glimpse | None = state[_GLIMPSE][1]
    return glimpse


def _review(files: "Files", dataset: str | None, reading: StatedReading) -> "Review | MonitorError":
    from core.ingest import uploads

    try:
        return uploads.review(files, dataset, reading)
    except MonitorError as error:
        # Without its traceback, which would keep the files' rows alive.
        error.__cause__ = error.__context__ = None
        return error.with_traceback(None)


def _offer_last_reading(page: Page, glimpse: "Glimpse") -> None:
    """It is only offered: a file with the same header can be of another place."""
    t, last = page.t, last_statement(page.store.meta, glimpse.header)
    if last is None or stated_form.current():
        return

    def take() -> None:
        stated_form.state(last.reading)
        st.session_state[_key("dataset")] = last.dataset

    offer = t("stated_form.remembered", reading=described(t, last.reading))
    st.info(plain(offer), icon=":material/history:")
    st.button(t("stated_form.same_way"), "upload:same way", on_click=take, type="primary")


def _reading_form(
    page: Page, glimpse: "Glimpse", refusal: MonitorError | None, command: str
) -> None:
    """In view while the table is not understood or has a reading, and otherwise one click away."""
    t, reading = page.t, stated_form.current()
    with st.expander(t("stated_form.title"), expanded=bool(refusal or reading)):
        with st.container():
            if isinstance(refusal, Unclear):
                st.info(plain(t(refusal.text)), icon=":material/help:")
                stated_form.ask(t, refusal.choices)
        stated_form.columns(t, glimpse)
        if reading:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(plain(f"{described(t, reading)}."))
                st.button(
                    t("stated_form.clear"),
                    "upload:clear",
                    on_click=stated_form.state,
                    args=(UNSTATED,),
                )
        if st.toggle(t("stated_form.more"), key=_key("more")):
            stated_form.settings(t, glimpse)
        if reading:
            st.caption(t("stated_form.command"))
            st.code(command, language="bash", wrap_lines=True)


def _decide(page: Page, files: "Files", dataset: str | None, review: "Review") -> None:
    """Apply or discard. What is probably wrong is applied only once its warning is answered."""
    from core.ingest import uploads

    t, state, report = page.t, st.session_state, review.preview.report
    if not report.changed:
        st.caption(t("upload.nothing_new"))
    answer = _key(f"anyway:{hash(tuple(report.warnings))}")  # so that a new warning asks anew
    is_meant = not report.warnings or st.checkbox(t("stated_form.anyway"), key=answer)
    with st.container(horizontal=True):
        can_apply = report.changed and is_meant
        chosen = st.button(
            t("upload.apply"), "upload:apply", type="primary", disabled=not can_apply
        )
        discarded = st.button(t("upload.discard"), "upload:discard")
    if chosen:
        try:
            with st.spinner(t("upload.applying")):
                state[_DONE] = uploads.apply(files, dataset, stated_form.current()), review
        except MonitorError as error:
            st.error(plain(t(error.text)), icon=":material/error:")
            return
    if chosen or discarded:
        state[_ROUND] = state.get(_ROUND, 0) + 1
        st.rerun()


def _key(name: str) -> str:
    """A widget's key for this upload. The next has new keys, and so empty widgets."""
    return f"upload:{name}:{st.session_state.get(_ROUND, 0)}"
