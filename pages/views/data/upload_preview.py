"""What an upload would store, shown before it does; and afterwards, what it did."""

from typing import TYPE_CHECKING

import streamlit as st

from core.charts.upload import as_read
from core.domain.datasets import dataset_label
from core.domain.temperature_areas import TEMPERATURE
from pages.widgets import show
from pages.widgets.grid import grid
from pages.widgets.page import Page, plain

if TYPE_CHECKING:
    from core.ingest.review import Review
    from core.store.report import Report

_MOST_CHARTS = 3


def preview(page: Page, review: "Review") -> None:
    t, report = page.t, review.preview.report
    st.markdown(f"**{t('upload.preview')}**")
    with st.container(horizontal=True):
        added, revised = sum(c.added for c in report.counts), sum(c.revised for c in report.counts)
        same = max(sum(c.read for c in report.counts) - added - revised, 0)
        for name, cells in {"to_add": added, "to_revise": revised, "unchanged": same}.items():
            st.metric(t(f"upload.{name}"), t.number(cells))
    _charts(page, review)
    if (contents := review.contents(t)).height:
        st.caption(t("upload.totals"))
        grid(t, contents, "upload:contents")
    for number, layout in enumerate(review.layouts):
        # A stated reading has been seen in its form already.
        is_open = len(review.layouts) == 1 and not layout.reading.statement
        with st.expander(plain(t(layout.title)), expanded=is_open):
            if (columns := layout.columns(t)).height:
                grid(t, columns, f"upload:columns:{number}")
    for note in report.notes:
        if note not in report.warnings:
            st.info(plain(t(note)), icon=":material/info:")
    if (revisions := review.revisions(t)).height:
        st.caption(t("upload.largest"))
        grid(t, revisions, "upload:revisions")
    show.warnings(map(t, report.warnings))


def done(page: Page, report: "Report", review: "Review") -> None:
    t = page.t
    st.success(t("upload.done"), icon=":material/check_circle:")
    told = [sentence for sentence in report.sentences() if sentence not in report.warnings]
    st.markdown("\n".join(f"- {plain(t(sentence))}" for sentence in told))
    show.warnings(map(t, report.warnings))
    _charts(page, review)
    deaths = dict.fromkeys(count.dataset for count in report.counts if count.measure == "deaths")
    for name in deaths:
        label = t("upload.browse", dataset=dataset_label(name))
        page.link("mortality", label, dataset=name, region=None, ages=None, years=None)
    if not page.store.simulated and any(count.dataset == TEMPERATURE for count in report.counts):
        page.link("tables", t("stated_form.see_temperatures"), table="temperatures")


def _charts(page: Page, review: "Review") -> None:
    for number, series in enumerate(review.series[:_MOST_CHARTS]):
        figure = as_read(page.t, *series)
        st.caption(plain(figure.caption.title))
        show.draw(figure, f"upload:chart:{number}")
