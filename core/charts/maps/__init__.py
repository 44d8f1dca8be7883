"""Choropleths, for deck.gl and as images, and the ranking beside them."""

from .areas import INK, NO_VALUE, Choropleth, choropleth, together
from .drawn import PICK, full_map, map_figure, small_maps
from .ranked import ranking
from .shapes import WIDTH, Outline, outlines, outlines_for

__all__ = [
    "INK",
    "NO_VALUE",
    "PICK",
    "WIDTH",
    "Choropleth",
    "Outline",
    "choropleth",
    "full_map",
    "map_figure",
    "outlines",
    "outlines_for",
    "ranking",
    "small_maps",
    "together",
]
