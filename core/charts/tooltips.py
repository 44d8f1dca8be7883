"""Tooltips, and the points that carry them on a line.

Preparing these takes longer than drawing the chart, so on a page they wait for the pointer: see
`Figure.vega_lite`.
"""

import json

import polars as pl

from ..base.i18n import MISSING
from .figure import BLUE, Spec, number_format

ROW = "(datum.datum || datum)"  # the area around a nearest point has the point as its datum


def tip(field: str, title: str, spec: str | None = None) -> str:
    """One line of a tooltip: a number in the format `spec`, or text."""
    value = f"{ROW}.{field}"
    shown = f"format({value}, '{number_format(spec)}')" if spec else value
    return f"{json.dumps(title)}: {value} == null ? '{MISSING}' : {shown}"


def tooltip(*tips: str) -> Spec:
    """The `tooltip` channel for these lines."""
    return when_pointing(f"{{{', '.join(tips)}}}")


def when_pointing(expression: str) -> Spec:
    return {"value": {"expr": f"pointing ? {expression} : null"}}


def anchor(value: str) -> pl.Expr:
    """The one point that is drawn before the pointer comes, so that its scales have an extent."""
    return (pl.col(value).is_not_null().cum_sum() == 1).alias("anchor")


def hover_points(y: Spec, tips: list[str], *, color: Spec | None = None) -> Spec:
    """A layer that marks the nearest point and shows its tooltip. Its rows need an `anchor`."""
    nearest = {"type": "point", "on": "pointerover", "clear": "pointerout", "nearest": True}
    shown = {"condition": {"param": "hover", "empty": False, "value": 1}, "value": 0}
    return {
        "transform": [{"filter": "pointing || datum.anchor"}],
        "params": [{"name": "hover", "select": nearest}],
        "mark": {"type": "circle", "size": 60},
        "encoding": {
            "y": y,
            "opacity": shown,
            "color": color or {"value": BLUE},
            "tooltip": tooltip(*tips),
        },
    }
