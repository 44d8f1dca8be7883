"""Episodes of unusually many deaths."""

from functools import partial

import streamlit as st

from core.alerts.watch import searched_weeks, watch
from core.base.table_files import file_name
from core.charts.alerts import timeline
from core.domain.periods import Period, format_numbers
from core.present import alert_words
from core.present.alert_feed import MIME, alert_feed
from core.present.answers import episodes_answer, people
from core.present.totals_only import why_earlier
from core.query.resolution import resolve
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
        last = resolve(store, selection).last.year
        years = filters.years(page, range(last - 2, last + 1))
    weeks = searched_weeks(store, selection, Period(years))
    with st.spinner(t("alerts.searching")):
        found = watch(store, selection, weeks)
    rows = alert_words.named(t, store, selection, found.episodes)

    when = format_numbers(years or page.dataset.years)
    answer(episodes_answer(t, people(t, store, selection), rows, when, has_gaps=found.has_gaps))
    notify = st.warning if rows["ongoing"].any() or found.unjudged else st.info
    notify(plain(alert_words.standing(t, store, selection, found)), icon=":material/notifications:")
    if earlier := why_earlier(store, selection, by_age=True):
        st.caption(plain(t(earlier)))
    blind_spots = alert_words.blind_spots(t, found)
    many = len(blind_spots) > MOST_LINES_IN_VIEW
    with st.expander(t("alerts.blind_spots")) if many else st.container(gap=None):
        for line in blind_spots:
            st.caption(plain(line))
    described = alert_words.describe(t, store, selection, found, when)
    show.heading(described)
    by_chance = plain(alert_words.by_chance(t, found))
    if rows.is_empty():
        st.markdown(t("alerts.none"))
        st.caption(by_chance)
    else:
        for_files = alert_words.with_blind_spots(t, described, found)
        figure = timeline(t, rows, for_files, (weeks[0], weeks[-1]))
        show.draw(figure, "timeline")
        st.caption(by_chance)
        downloads.menu(t, "timeline", figure, lambda: rows)
        listed = alert_words.in_words(t, rows, weeks[-1]).drop("observed", "expected", "weeks")
        limits = {f"excess_{end}": t(f"column.{end}") for end in ("lower", "upper")}
        grid(t, listed, "episodes", Columns(alert_words.FORMATS, limits), paged=False)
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
