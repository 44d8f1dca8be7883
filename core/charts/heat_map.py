"""A grid of coloured cells."""

import altair as alt

from .axes import BY_RANK
from .colours import GREY, Scale, gradient
from .figure import named


def heat_map(x: alt.X, y: str, scale: Scale, unit: str, ticks: str) -> alt.Chart:
    """The `value` of the data `cells` as colours, grey where there is none, in rows by `rank`."""
    stops = scale.stops(len(scale.colours))
    shade = alt.Color("value:Q", title=unit, scale=gradient(scale.colours, stops)).legend(
        orient="bottom",
        values=stops,
        format=ticks,
        gradientThickness=8,
        gradientLength=160,
        titleOrient="left",
        titleLimit=300,
    )
    rows = alt.Axis(labelOverlap=False, labelFontSize=11, labelLimit=130, labelPadding=4)
    cells: alt.Chart = alt.Chart(named("cells")).mark_rect(invalid="show")
    return cells.encode(
        x.title(None).scale(paddingInner=0.08),
        alt.Y(f"{y}:O", title=None, sort=BY_RANK, axis=rows).scale(paddingInner=0.08),
        color=alt.when("datum.value == null").then(alt.value(f"{GREY}80")).otherwise(shade),
    )
