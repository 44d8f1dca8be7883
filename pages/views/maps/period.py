"""The map's period, with buttons that step through time."""

import streamlit as st

from core.domain.span_steps import neighbour
from core.domain.spans import Span
from core.domain.weeks import Week
from pages.widgets import controls, spans, view
from pages.widgets.page import Page, plain

_FEWEST_WEEKS = 13
"""With fewer in the year so far, the map opens on the last 52 weeks."""


def stepped_span(page: Page, latest: Week | None) -> spans.ChosenSpan:
    """At first the year so far, since a single week of a small region is mostly chance."""
    t, span = page.t, spans.one_span(page, latest, _opening(page, latest or page.dataset.last))
    held = Span.of_weeks(page.dataset.first, page.dataset.last)
    name, backwards = "week" if span.kind == "week" else "span", span.days.start > span.days.end
    with controls.together("content"):
        for step, way, icon in ((-1, "previous", "left"), (1, "next", "right")):
            code = None if backwards else neighbour(span.kind, span.days, step, held)
            controls.draw(
                st.button,
                t(f"maps.{way}"),
                key=f"step:{way}",
                icon=f":material/chevron_{icon}:",
                icon_position="left" if step < 0 else "right",
                type="tertiary",
                disabled=code is None,
                on_click=view.change,
                kwargs={name: code},
            )
    asked = controls.parsed("week", Week.parse)
    if span.kind == "week" and asked and asked != span.days.first_week:
        st.toast(plain(t("notice.ignored", text=asked)), icon=":material/link_off:")
    return span


def _opening(page: Page, latest: Week) -> str:
    """The code of the first period. It is empty, for a single week, if the data are too short."""
    first = page.dataset.first
    if latest.week >= _FEWEST_WEEKS:
        return "year-so-far" if first < Week(latest.year, 1) else ""
    return "last-52-weeks" if first <= latest.plus(-51) else ""
