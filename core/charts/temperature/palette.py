"""Warm colours for heat and cool ones for cold, each stronger for its extreme part."""

from ..colours import BLUE, SEQUENTIAL, VERMILION

COLOURS = {"heat": "#F0A66B", "extreme_heat": VERMILION, "cold": "#8DBDE1", "extreme_cold": BLUE}
MAP_COLOURS = {"heat": ("#FBEBDC", "#F3B47F", "#DB6A14", "#8F2A0A"), "cold": SEQUENTIAL}
