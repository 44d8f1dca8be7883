"""Bringing files on the Data page: templates, and an upload that is previewed before it applies."""

from functools import partial
from typing import TYPE_CHECKING

import streamlit as st

from core.base.errors import MonitorError
from core.base.table_files import TABLE_FORMATS
from core.domain.datasets import DATASETS, dataset_label
from core.sources.limits import LIMITS
from core.sources.plain.templates import TEMPLATES, template_file

from .. import downloads
from ..grid import grid
from ..page import Page, plain
from ..upload_buffer import owners_megabytes

if TYPE_CHECKING:
    from core.ingest.review import Review
    from core.ingest.uploads import Files
    from core.store.merge import Report

_ROUND, _REVIEW, _DONE = "upload:round", "upload:review", "upload:done"


def upload(page: Page) -> None:
    """Only for the owner: the caller sees to that."""
    t, state = page.t, st.session_state
    uploaded = st.file_uploader(
        t("upload.label"),
        accept_multiple_files=True,
        max_upload_size=min(LIMITS["size"] // 1_000_000, owners_megabytes()),
        key=f"upload:files:{state.get(_ROUND, 0)}",  # a new key is an empty uploader
    )
    st.caption(t("upload.formats"))
    if not uploaded:
        state.pop(_REVIEW, None)
        if _DONE in state:
            st.success(t("upload.done"), icon=":material/check_circle:")
            _tell(page, state[_DONE])
        return
    state.pop(_DONE, None)
    files = [(file.name, file.getvalue()) for file in uploaded]
    dataset = st.selectbox(
        t("upload.send_to"),
        list(DATASETS),
        index=None,
        format_func=lambda name: f"{t(dataset_label(name))} ({name})",
        placeholder=t("upload.as_files_say"),
        key=f"upload:dataset:{state.get(_ROUND, 0)}",
        width=360,
    )
    # A preview holds for these files and this version of the store.
    subject = ([file.file_id for file in uploaded], dataset, page.store.identity)
    if state.get(_REVIEW, (None,))[0] != subject:
        with st.spinner(t("upload.reading")):
            state[_REVIEW] = subject, _review(files, dataset)
    found = state[_REVIEW][1]
    if isinstance(found, MonitorError):
        st.error(plain(t(found.text)), icon=":material/error:")
        return
    with st.container(border=True):
        _preview(page, found)
        _decide(page, files, dataset, changes=found.preview.report.changed)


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


def _review(files: "Files", dataset: str | None) -> "Review | MonitorError":
    from core.ingest import uploads

    try:
        return uploads.review(files, dataset)
    except MonitorError as error:
        # Without its traceback, which would keep the files' rows alive.
        error.__cause__ = error.__context__ = None
        return error.with_traceback(None)


def _preview(page: Page, review: "Review") -> None:
    t, counts = page.t, review.preview.report.counts
    st.markdown(f"**{t('upload.preview')}**")
    with st.container(horizontal=True):
        added, revised = sum(c.added for c in counts), sum(c.revised for c in counts)
        same = max(sum(c.read for c in counts) - added - revised, 0)
        for name, cells in {"to_add": added, "to_revise": revised, "unchanged": same}.items():
            st.metric(t(f"upload.{name}"), t.number(cells))
    if (contents := review.contents(t)).height:
        st.caption(t("upload.totals"))
        grid(t, contents, "upload:contents")
    for number, layout in enumerate(review.layouts):
        with st.expander(plain(t(layout.title)), expanded=len(review.layouts) == 1):
            if (columns := layout.columns(t)).height:
                grid(t, columns, f"upload:columns:{number}")
    for note in review.preview.report.notes:
        st.info(plain(t(note)), icon=":material/info:")
    if (revisions := review.revisions(t)).height:
        st.caption(t("upload.largest"))
        grid(t, revisions, "upload:revisions")


def _decide(page: Page, files: "Files", dataset: str | None, *, changes: bool) -> None:
    from core.ingest import uploads

    t, state = page.t, st.session_state
    if not changes:
        st.caption(t("upload.nothing_new"))
    with st.container(horizontal=True):
        chosen = st.button(t("upload.apply"), "upload:apply", type="primary", disabled=not changes)
        discarded = st.button(t("upload.discard"), "upload:discard")
    if chosen:
        try:
            with st.spinner(t("upload.applying")):
                state[_DONE] = uploads.apply(files, dataset)
        except MonitorError as error:
            st.error(plain(t(error.text)), icon=":material/error:")
            return
    if chosen or discarded:
        state[_ROUND] = state.get(_ROUND, 0) + 1
        st.rerun()


def _tell(page: Page, report: "Report") -> None:
    t = page.t
    st.markdown("\n".join(f"- {plain(t(sentence))}" for sentence in report.sentences()))
    deaths = dict.fromkeys(count.dataset for count in report.counts if count.measure == "deaths")
    for name in deaths:
        label = t("upload.browse", dataset=dataset_label(name))
        page.link("mortality", label, dataset=name, region=None, ages=None, years=None)
