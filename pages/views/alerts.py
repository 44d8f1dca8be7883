"""The pieces of the Alerts page."""

from functools import partial

import streamlit as st

from core.alerts.events import events
from core.alerts.situation import Situation
from core.alerts.watch import Watch, searched_weeks
from core.base.table_files import file_name
from core.charts.alerts import timeline
from core.domain.ages import format_ages
from core.domain.periods import Period, format_numbers
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.feed import MIME, feed_of
from core.findings.alerts import episodes_basis
from core.findings.situations import week_to_judge
from core.findings.totals_only import totals_beyond
from core.findings.week_figures import WeekFigures
from core.present.alerts import (
    EPISODE_FORMATS,
    blind_spots,
    by_chance,
    episodes_caption,
    with_blind_spots,
)
from core.present.basis import totals_only_note
from core.present.captions import Caption
from core.present.episodes import changes, event_item
from core.present.situation import verdict
from core.tables.labels import with_names
from core.tables.results import episodes_in_words
from pages.widgets import controls, downloads, filters, show
from pages.widgets.bar import Bar
from pages.widgets.grid import Columns, grid
from pages.widgets.page import Page, plain
from pages.widgets.situation import headline, item_list

_YEARS_AT_FIRST = 3
_MOST_LINES_IN_VIEW = 2
_MOST_EVENTS_IN_VIEW = 6
_NOT_IN_THE_TABLE = ("observed", "expected", "weeks", "reference")


def chosen_time(page: Page, bar: Bar, selection: Selection) -> tuple[Week, list[Week]]:
    """The week to judge, and the weeks of the history, which ends with it if a week is chosen.

    The history is of the three years up to that week. Other years can be chosen in place of a
    week, and then their last week is judged.
    """
    data, asked = page.dataset, controls.parsed("week", Week.parse)
    asked = asked if asked and data.first <= asked <= data.last else None
    last_year = (asked or page.resolved(selection).last).year
    with bar.more():
        at_first = range(last_year + 1 - _YEARS_AT_FIRST, last_year + 1)
        years = filters.years(page, at_first, resets=["week"])
    weeks = searched_weeks(page.store, selection, Period(years))
    with bar.main():
        label, latest = page.t("column.week"), week_to_judge(page.store, selection, weeks)
        week = controls.week(page.t, label, data.first, data.last, latest, resets=["years"])
    if asked in weeks:
        weeks = weeks[: weeks.index(week) + 1]
    return week, weeks


def now(page: Page, figures: WeekFigures, situation: Situation) -> None:
    """The place's verdict, every episode that is open or has just ended, and what is not known."""
    t, who = page.t, page.people(figures.selection)
    said = verdict(t, who, situation, is_current=figures.is_current)
    lists = changes(t, who, situation)
    with st.container(gap=None):
        st.header(headline(said), anchor=False)
        st.markdown(plain(said.size if lists else said.sentences))
        if said.caution:
            st.caption(plain(said.caution))
    st.markdown("\n\n".join(f"{heading}:\n{item_list(items)}" for heading, items in lists.items()))
    if beyond := totals_beyond(page.store, figures.selection, by_age=True):
        st.caption(plain(t(totals_only_note(beyond))))
    unjudged = blind_spots(t, situation.watched_series, situation.week)
    many = len(unjudged) > _MOST_LINES_IN_VIEW
    with st.expander(t("alerts.blind_spots")) if many else st.container(gap=None):
        for line in unjudged:
            st.caption(plain(line))


def history(page: Page, selection: Selection, found: Watch) -> None:
    """The events in sentences, and then every episode in a chart, a table and a feed."""
    t, when = page.t, format_numbers({week.year for week in found.weeks})
    described = episodes_caption(t, episodes_basis(page.store, selection, found), when)
    st.header(t("events.title", years=when), anchor=False)
    if found.listed:
        _events(page, selection, found)
        show.heading(described)
        _episodes(page, found, described)
    else:
        st.markdown(t("events.none_judged" if found.has_gaps else "alerts.none"))
        show.warnings(described.warnings)
        st.caption(plain(by_chance(t, found)))
    name = f"{t('page.alerts')} {described.selection}"
    downloads.button(
        t,
        t("atom.download"),
        partial(feed_of, t, page.store, selection, found),
        file_name(name, "atom", simulated=page.store.simulated),
        MIME,
        help=t("atom.download_help"),
        icon=":material/rss_feed:",
    )
    show.source(described, f"{t('alerts.rule')} {t('events.meaning')}")


def _events(page: Page, selection: Selection, found: Watch) -> None:
    t, ages = page.t, format_ages(selection.ages)
    items = [event_item(t, event, ages) for event in events(found.listed)]
    st.markdown(item_list(items[:_MOST_EVENTS_IN_VIEW]))
    with st.container():  # one slot, so that the chart below stays the same element
        if earlier := items[_MOST_EVENTS_IN_VIEW:]:
            st.expander(t("events.earlier", count=len(earlier))).markdown(item_list(earlier))


def _episodes(page: Page, found: Watch, described: Caption) -> None:
    t, ends = page.t, (found.weeks[0], found.weeks[-1])
    rows = with_names(t, found.names, found.episodes)
    figure = timeline(t, rows, with_blind_spots(t, described, found), ends)
    show.draw(figure, "timeline")
    st.caption(plain(by_chance(t, found)))
    downloads.menu(t, "timeline", figure, lambda: rows)
    listed = episodes_in_words(t, rows, ends[1]).drop(_NOT_IN_THE_TABLE)
    limits = {f"excess_{end}": t(f"column.{end}") for end in ("lower", "upper")}
    grid(t, listed, "episodes", Columns(EPISODE_FORMATS, limits), paged=False)
