"""The map, the ranking, one region's series, and the row of small maps."""

from dataclasses import replace

import streamlit as st

from core.charts import maps
from core.domain.baselines import Method
from core.domain.columns import Rows
from core.domain.periods import ALL_TIME
from core.domain.span_steps import panel_dates
from core.domain.spans import Span
from core.findings.headlines import periods_with_values
from core.findings.situations import newer_than
from core.present.captions import Caption
from core.present.maps import map_notes, newer_note, region_sentence
from core.present.periods import span_name
from pages.hosting.streamlit_types import Container
from pages.widgets import indicators, modelled_excess, show
from pages.widgets.baseline_panel import Panel
from pages.widgets.interactive_map import interactive_map, legend
from pages.widgets.page import plain

from .choices import Choice


def map_answer(choice: Choice, rows: Rows) -> None:
    """The figure of the region in focus, or else how the regions compare."""
    page, places, age = choice.page, choice.places, indicators.age_of(choice.settings)
    place = places.name if places.within else ""
    if places.focus:
        rows = rows.filter(region=places.focus)
        place = page.t(page.dataset.regions[places.focus].name)
    selection, metric = choice.selection, choice.metric
    indicators.answer_with_latest(page, selection, metric, rows, age=age, place=place)
    if newer := newer_than(page.store, selection, choice.span.days.last_week):
        st.caption(plain(newer_note(page.t, newer)))


def one_map(
    choice: Choice,
    rows: Rows,
    caption: Caption,
    outline: maps.Outline,
    slot: Container,
) -> None:
    """The map in its `slot`, and here what goes under it."""
    page, t, metric, focus = choice.page, choice.page.t, choice.metric, choice.places.focus
    areas = maps.choropleth(t, rows, metric, caption, outline, choice.scale(choice.span.days))
    with slot:
        interactive_map(page, areas, focus, choice.places.on_click)
    # A file has no tooltips, so it spells out the figure of the region that it outlines.
    sentence = _focus_sentence(choice, rows)
    told = replace(caption, warnings=(sentence, *caption.warnings)) if sentence else caption
    figure = maps.full_map(t, replace(areas, caption=told), focus)
    show.footer(page, figure, _for_download(rows), "map", indicators.columns(page, metric))
    st.caption(plain(" ".join(map_notes(t, rows.columns, metric))))
    choice.places.how_to_get_provinces()


def focus_figure(choice: Choice, rows: Rows) -> None:
    if words := _focus_sentence(choice, rows):
        st.markdown(plain(words))


def focus_series(choice: Choice) -> None:
    page, settings, region = choice.page, choice.settings, choice.places.focus
    one = replace(choice.everywhere, regions=(region,), by_region=False)
    if region and isinstance(settings, Method):
        week = choice.span.days.last_week
        year = week.year if choice.span.kind == "week" else choice.span.days.end.year
        modelled_excess.region_chart(
            Panel(page, one), settings, min(year, page.dataset.last.year), 300
        )
    elif region:
        indicators.series_chart(page, choice.metric, one, ALL_TIME, settings, height=260)


def ranking(choice: Choice, rows: Rows, caption: Caption) -> None:
    page, metric = choice.page, choice.metric
    figure = maps.ranking(page.t, rows, metric, caption, scale=choice.scale(choice.span.days))
    show.draw(figure, "ranking")
    show.footer(page, figure, _for_download(rows), "ranking", indicators.columns(page, metric))


def small_maps(choice: Choice, outline: maps.Outline) -> None:
    page, t, metric = choice.page, choice.page.t, choice.metric
    per = choice.small
    rows, caption = choice.rows_per(panel_dates(per, choice.span.days))
    rows = periods_with_values(rows)
    panels = {}
    for (start,), own in rows.group_by("start", maintain_order=True):
        whole = Span(start, start).calendar_periods(per)[0]
        name = span_name(t, per, whole)
        name += f" ({t('status.partial')})" if own["partial"].any() else ""
        scale = choice.scale(whole, several=True)
        panels[name] = maps.choropleth(t, own, metric, caption, outline, scale)
    show.heading(caption)
    named = list(panels.items())
    with st.container(horizontal=True, gap="xsmall"):  # in pairs, which wrap at any width
        for at in range(0, len(named), 2):
            show.draw(maps.small_maps(t, dict(named[at : at + 2]), 2, legend=False), f"small {at}")
    legend(page, maps.together(panels.values()))
    figure, columns = maps.small_maps(t, panels, 6), indicators.columns(page, metric)
    show.footer(page, figure, _for_download(rows), "small", columns)


def _focus_sentence(choice: Choice, rows: Rows) -> str:
    """The figure of the region in focus. It is empty if no region is, or if that has no row."""
    own = rows.filter(region=choice.places.focus).to_dicts()
    return region_sentence(choice.page.t, own[0], choice.metric) if own else ""


def _for_download(rows: Rows) -> Rows:
    return rows.drop("doubt", "grade", strict=False)
