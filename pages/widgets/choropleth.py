"""The interactive map, with its legend."""

import html

import streamlit as st

from core.charts.deck import LAYER, deck
from core.charts.maps import NO_VALUE, Choropleth

from . import view
from .page import Page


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
    t, scale = page.t, areas.scale
    marks = scale.stops(3)
    numbers = "".join(f"<span>{t.number(mark, areas.metric.format)}</span>" for mark in marks)
    blank = any(feature["properties"]["kind"] == "empty" for feature in areas.features)
    swatch = f'<span style="color:{NO_VALUE}">■</span> {t("map.no_value")}' if blank else ""
    spread = "display:flex;justify-content:space-between"
    unit = html.escape(t(areas.metric.unit))
    gradient = f"linear-gradient(90deg,{','.join(scale.colours)})"
    st.html(
        f'<div style="max-width:340px;font-size:.85rem">'
        f'<div style="{spread}"><span>{unit}</span><span>{swatch}</span></div>'
        f'<div style="height:10px;border-radius:3px;background:{gradient}"></div>'
        f'<div style="{spread}">{numbers}</div></div>'
    )
