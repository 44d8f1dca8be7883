"""A grid of coloured cells."""

from .colours import Scale
from .figure import GREY, Spec
from .tooltips import tooltip


def heat_map(x: Spec, y: Spec, scale: Scale, tips: list[str], unit: str, ticks: str) -> Spec:
    """The `value` of the data `cells` as colours; grey where there is none."""
    legend = {
        "title": unit,
        "orient": "bottom",
        "values": scale.stops(5),
        "format": ticks,
        "gradientThickness": 8,
        "gradientLength": 160,
        "titleOrient": "left",
        "titleLimit": 300,
    }
    colour = {"field": "value", "type": "quantitative", "scale": scale.vega(), "legend": legend}
    rows = {"labelOverlap": False, "labelFontSize": 11, "labelLimit": 130, "labelPadding": 4}
    cell = {"type": "ordinal", "title": None, "scale": {"paddingInner": 0.08}}
    return {
        "data": {"name": "cells"},
        "mark": {"type": "rect", "invalid": "show"},
        "encoding": {
            "x": cell | x,
            "y": cell | y | {"axis": rows},
            "color": colour,
            "tooltip": tooltip(*tips),
        },
        "config": {"scale": {"invalid": {"color": {"value": f"{GREY}80"}}}},
    }
