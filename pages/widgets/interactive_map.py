"""The interactive map, with its legend."""

import html
from collections.abc import Callable

import streamlit as st

from core.charts.colours import GREY, NEUTRAL
from core.charts.deck import deck
from core.charts.maps import INK, NO_VALUE, Choropleth

from . import view
from .page import Page

_NUMBERS = "display:flex;text-align:center;font-size:.75rem;white-space:nowrap;margin-bottom:.3rem"
_SWATCH = f"display:inline-block;width:1em;height:1em;vertical-align:-.15em;border:1px solid {GREY}"
_FILLS = {
    "hatch": "repeating-linear-gradient(135deg,currentColor 0 1px,transparent 1px 4px)",
    "empty": NO_VALUE,
    "episode": f"radial-gradient({INK} 35%,{NEUTRAL} 42%)",
    "within": NEUTRAL,
}


def interactive_map(
    page: Page, areas: Choropleth, chosen: str, on_click: Callable[[str | None], None]
) -> None:
    """Draw the map with `chosen` outlined. A click passes on the region of its area."""
    key = f"map:{areas.outline}"  # other outlines start unzoomed
    # Streamlit fades all but what was picked, which then no longer matches the legend, and it
    # remembers a pick by its position. It forgets one whose layer has gone, so each gets a new id.
    clicks = st.session_state.get("map clicks", 0)
    layer = f"areas {clicks}"

    def on_select() -> None:
        if picked := st.session_state[key].selection.objects.get(layer):
            st.session_state["map clicks"] = clicks + 1
            on_click(picked[0]["properties"].get("region"))

    pixels = 320 if page.on_phone else 490
    st.pydeck_chart(
        deck(areas, pixels=pixels, chosen=chosen, layer_id=layer),
        height=round(pixels * areas.outline.aspect) + 30,
        key=key,
        on_select=on_select,
        alt=f"{areas.caption.title}. {areas.caption.selection}",
    )
    legend(page, areas)


def legend(page: Page, areas: Choropleth) -> None:
    """In HTML, which follows the theme and wraps on a phone."""
    t, labels = page.t, areas.labels(page.t)
    numbers = "".join(f'<span style="flex:1 1 0">{label}</span>' for label in labels)
    keys = "".join(
        f'<div><span style="{_SWATCH};background:{_FILLS[kind]}"></span> {html.escape(words)}</div>'
        for kind, words in areas.keys(t).items()
    )
    # The bar's ends reach under the outer halves of the first and last labels.
    stops = ",".join(
        f"{colour} {(step + 0.5) / len(labels):.1%}"
        for step, colour in enumerate(areas.scale.colours)
    )
    st.html(
        f'<div style="max-width:460px;font-size:.85rem">{html.escape(t(areas.metric.unit))}'
        f'<div style="height:10px;border-radius:3px;background:linear-gradient(90deg,{stops})">'
        f'</div><div style="{_NUMBERS}">{numbers}</div>{keys}</div>'
    )


def choose_or_go_back(clicked: str | None) -> None:
    """Make a clicked region the one on show, or go back to all if it was that already."""
    if clicked:
        view.change(region=None if clicked == view.current().get("region") else clicked)
