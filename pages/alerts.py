"""Episodes of unusually many deaths."""

from functools import partial

import streamlit as st

from core.alerts.watch import searched_weeks, watch
from core.base.table_files import file_name
from core.charts.alerts import timeline
from core.domain.periods import Period, format_numbers
from core.feed import MIME, alert_feed
from core.findings.alerts import episodes_basis
from core.findings.totals_only import totals_beyond
from core.present.alerts import (
    EPISODE_FORMATS,
    blind_spots,
    by_chance,
    episodes_answer,
    episodes_caption,
    ongoing_sentence,
    with_blind_spots,
)
from core.present.basis import totals_only_note
from core.tables.labels import with_names
from core.tables.results import episodes_in_words
from pages.widgets import downloads, filters, show
from pages.widgets.answer import answer
from pages.widgets.bar import Bar
from pages.widgets.frame import frame
from pages.widgets.grid import Columns, grid
from pages.widgets.page import plain

MOST_LINES_IN_VIEW = 2

with frame("alerts") as page:
    t, store = page.t, page.store
    with Bar(page).main():
        selection = filters.selection(page, compare=False)
        last = page.resolved(selection).last.year
        years = filters.years(page, range(last - 2, last + 1))
    weeks = searched_weeks(store, selection, Period(years))
    with st.spinner(t("alerts.searching")):
        found = watch(store, selection, weeks)
    rows = with_names(t, found.names, found.episodes)

    when = format_numbers(years or page.dataset.years)
    answer(episodes_answer(t, page.people(selection), found, when))
    notify = st.warning if found.ongoing or found.unjudged else st.info
    notify(plain(ongoing_sentence(t, found)), icon=":material/notifications:")
    if beyond := totals_beyond(store, selection, by_age=True):
        st.caption(plain(t(totals_only_note(beyond))))
    unjudged = blind_spots(t, found)
    many = len(unjudged) > MOST_LINES_IN_VIEW
    with st.expander(t("alerts.blind_spots")) if many else st.container(gap=None):
        for line in unjudged:
            st.caption(plain(line))
    described = episodes_caption(t, episodes_basis(store, selection, found), when)
    show.heading(described)
    false_alarms = plain(by_chance(t, found))
    if rows.is_empty():
        st.markdown(t("alerts.none"))
        st.caption(false_alarms)
    else:
        for_files = with_blind_spots(t, described, found)
        figure = timeline(t, rows, for_files, (weeks[0], weeks[-1]))
        show.draw(figure, "timeline")
        st.caption(false_alarms)
        downloads.menu(t, "timeline", figure, lambda: rows)
        listed = episodes_in_words(t, rows, weeks[-1]).drop("observed", "expected", "weeks")
        limits = {f"excess_{end}": t(f"column.{end}") for end in ("lower", "upper")}
        grid(t, listed, "episodes", Columns(EPISODE_FORMATS, limits), paged=False)
    downloads.button(
        t,
        t("atom.download"),
        partial(alert_feed, store, selection, Period(years), t.language),
        file_name(f"{t('page.alerts')} {described.selection}", "atom", simulated=store.simulated),
        MIME,
        help=t("atom.download_help"),
        icon=":material/rss_feed:",
    )
    st.caption(plain(t("alerts.two_ranges")))
    show.source(described, t("alerts.rule"))
