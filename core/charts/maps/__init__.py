"""Choropleths, for deck.gl and as images, and the ranking beside them."""

from .areas import NO_VALUE, Choropleth, choropleth
from .drawn import PICK, map_figure, small_maps
from .ranked import ranking
from .shapes import WIDTH, Outline, outlines, outlines_for

__all__ = [
    "NO_VALUE",
    "PICK",
    "WIDTH",
    "Choropleth",
    "Outline",
    "choropleth",
    "map_figure",
    "outlines",
    "outlines_for",
    "ranking",
    "small_maps",
]
