"""A choropleth as a deck.gl map that asks no server for anything."""

import json
import math
from urllib.parse import quote

import pydeck

from .colours import GREEN, GREY, rgb
from .figure import Spec
from .maps import NO_VALUE, WIDTH, Choropleth
from .maps.areas import EPISODE_RIM, INK

# Without a style of its own, deck.gl fetches Carto's tiles.
_NO_BASE_MAP = "data:application/json," + quote(
    json.dumps({"version": 8, "sources": {}, "layers": []})
)

_UNDER_THE_DOT = 13  # pixels from an area's centre to its name


class _Deck(pydeck.Deck):  # type: ignore[misc]
    """Adds the outlines after serialising: pydeck would indent every one of their points."""

    def to_json(self) -> str:
        areas = self.layers[0].data
        self.layers[0].data = []
        deck = json.loads(super().to_json())
        self.layers[0].data = deck["layers"][0]["data"] = areas
        return json.dumps(deck, separators=(",", ":"))


def deck(
    areas: Choropleth, *, pixels: int, chosen: str | None = None, layer_id: str = "areas"
) -> pydeck.Deck:
    """The map, zoomed to be `pixels` wide, with the `chosen` region outlined."""
    layer = pydeck.Layer(
        "GeoJsonLayer",
        id=layer_id,
        data=[_painted(feature, chosen) for feature in areas.drawn(pixels, chosen)],
        get_fill_color="properties.fill",
        get_line_color="properties.line",
        get_line_width="properties.width",
        line_width_units=pydeck.types.String("pixels"),
        line_joint_rounded=True,
        pickable=True,
    )
    zoom = math.log2(pixels * 360 / WIDTH / 512)
    return _Deck(
        layers=[layer, *_episode_dots(areas), *_names(areas)],
        initial_view_state=pydeck.ViewState(longitude=0, latitude=0, zoom=zoom),
        views=[pydeck.View("MapView", controller={"scrollZoom": False, "dragRotate": False})],
        map_style=_NO_BASE_MAP,
        tooltip={"text": "{name}\n{words}"},
    )


def _episode_dots(areas: Choropleth) -> list[pydeck.Layer]:
    if not (marks := areas.episode_marks()):
        return []
    layer = pydeck.Layer(
        "ScatterplotLayer",
        id="episodes",
        data=marks,
        get_position=["x", "y"],
        get_radius=4,
        radius_units=pydeck.types.String("pixels"),
        get_fill_color=rgb(INK),
        stroked=True,
        get_line_color=rgb(EPISODE_RIM),
        line_width_units=pydeck.types.String("pixels"),
    )
    return [layer]


def _names(areas: Choropleth) -> list[pydeck.Layer]:
    if not (names := areas.names()):
        return []
    layer = pydeck.Layer(
        "TextLayer",
        id="names",
        data=names,
        get_position=["x", "y"],
        get_text="name",
        get_size=12,
        get_pixel_offset=[0, _UNDER_THE_DOT],
        get_color=rgb(INK),
        background=True,
        background_padding=[2, 1],
        get_background_color=[255, 255, 255, 210],
        character_set=pydeck.types.String("auto"),
        font_family=pydeck.types.String("sans-serif"),
    )
    return [layer]


def _painted(feature: Spec, chosen: str | None) -> Spec:
    facts = feature["properties"]
    is_chosen = chosen is not None and facts.get("region") == chosen
    paint = {
        "name": facts.get("name", ""),
        "fill": [0, 0, 0, 0] if facts["kind"] == "inset" else rgb(facts.get("colour", NO_VALUE)),
        "line": rgb(GREEN if is_chosen else GREY),
        "width": 3 if is_chosen else 0.8,
    }
    if facts["kind"] == "hatch":
        paint |= {"line": rgb(facts["colour"]), "width": 0.8}
    return feature | {"properties": facts | paint}
