"""The legend of a map drawn by Altair. Its words are parameters, because they follow the data."""

import altair as alt

from ...base.i18n import Translator
from ..colours import GREY, NEUTRAL
from .areas import INK, NO_VALUE, Choropleth

LEGEND = _LABELS, _KEYS, _KINDS = [alt.param(name=name) for name in ("labels", "keys", "kinds")]
_LABEL_PIXELS = 68
_SQUARE = "M-1,-1H1V1H-1Z"
_HATCHED_SQUARE = f"{_SQUARE}M-1,0L0,-1M-1,1L1,-1M0,1L1,0"
_DOT = "M-.55,0a.55,.55 0 1,0 1.1,0a.55,.55 0 1,0 -1.1,0"
_SWATCHES = {
    "hatch": (_HATCHED_SQUARE, "transparent"),
    "empty": (_SQUARE, NO_VALUE),
    "episode": (_DOT, INK),
    "within": (_SQUARE, NEUTRAL),
}


def legend_values(t: Translator, areas: Choropleth) -> dict[str, object]:
    keys = areas.keys(t)
    return {_LABELS.name: areas.labels(t), _KEYS.name: keys, _KINDS.name: list(keys)}


def colour_bar(unit: str, marks: int) -> alt.Legend:
    return alt.Legend(
        title=unit,
        orient="bottom",
        values=even_shares(marks),
        labelExpr=f"{_LABELS.name}[round(datum.value * {marks - 1})]",
        labelOverlap=False,
        gradientLength=max(220, _LABEL_PIXELS * marks),
        gradientThickness=10,
        titleLimit=400,
    )


def key_layer() -> alt.Chart:
    """A layer that draws nothing, for its legend of the `keys`.

    Leave it out where there are none: a legend without entries wrecks Vega's layout.
    """
    legend = alt.Legend(
        title=None,
        orient="top",
        direction="vertical",
        values=_KINDS,
        labelExpr=f"{_KEYS.name}[datum.value]",
        labelLimit=400,
        symbolStrokeWidth=1,
        rowPadding=2,
    )
    kinds, nothing = list(_SWATCHES), alt.Chart().transform_filter("false")
    shapes, fills = zip(*_SWATCHES.values(), strict=True)
    key: alt.Chart = nothing.mark_point(stroke=GREY, strokeWidth=1, size=190, opacity=1).encode(
        alt.Shape("kind:N", legend=legend).scale(domain=kinds, range=shapes),
        alt.Fill("kind:N", legend=legend).scale(domain=kinds, range=fills),
    )
    return key


def even_shares(count: int) -> list[float]:
    return [step / (count - 1) for step in range(count)]
