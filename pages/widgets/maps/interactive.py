"""The interactive map, with its legend."""

import html

import streamlit as st

from core.charts.colours import GREY
from core.charts.deck import LAYER, deck
from core.charts.maps import NO_VALUE, Choropleth

from .. import view
from ..page import Page

_NUMBERS = "display:flex;text-align:center;font-size:.75rem;white-space:nowrap;margin-bottom:.3rem"
_SWATCH = f"display:inline-block;width:1em;height:1em;vertical-align:-.15em;border:1px solid {GREY}"
_FILLS = {
    "hatch": "repeating-linear-gradient(135deg,currentColor 0 1px,transparent 1px 4px)",
    "empty": NO_VALUE,
}


def interactive_map(page: Page, areas: Choropleth, key: str, chosen: str) -> None:
    """Draw the map with `chosen` outlined. A click puts its region into the view as `focus`."""

    def on_click() -> None:
        picked = st.session_state[key].selection.objects.get(LAYER) or [{"properties": {}}]
        view.change(focus=picked[0]["properties"].get("region"))

    pixels = 320 if page.on_phone else 490
    st.pydeck_chart(
        deck(areas, pixels=pixels, chosen=chosen),
        height=round(pixels * areas.aspect) + 30,
        key=key,
        on_select=on_click,
        alt=f"{areas.caption.title}. {areas.caption.selection}",
    )
    _legend(page, areas)


def _legend(page: Page, areas: Choropleth) -> None:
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
