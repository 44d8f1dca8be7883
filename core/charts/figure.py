"""A chart with its data and its words, and the cached template that draws it."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache, wraps
from typing import Any, Concatenate, ParamSpec

import altair as alt
import polars as pl
from babel import Locale

from ..base.i18n import Translator
from ..present.captions import Caption

Spec = dict[str, Any]
Drawn = alt.Chart | alt.LayerChart | alt.FacetChart
P = ParamSpec("P")

POINTING = alt.param(name="pointing", value=True)
"""Whether tooltips are wanted. Preparing them takes longer than drawing, so a page waits."""
# Vega-Lite hands a parameter's `on` to Vega, but leaves it out of the schema that Altair follows.
_ONCE_POINTED_AT = {
    "value": False,
    "on": [
        {"events": "view:pointermove, view:pointerdown", "update": "true"},
        {"events": "window:pointerdown[event.target.tagName != 'CANVAS']", "update": "false"},
    ],
}


@dataclass(frozen=True)
class Figure:
    spec: Spec
    """What a `template` returned."""
    data: Mapping[str, pl.DataFrame]
    caption: Caption
    language: str
    height: int = 400
    values: Mapping[str, object] = field(default_factory=dict)
    """Of the template's parameters: what depends on the data and fits in no frame."""
    shapes: Mapping[str, Spec] = field(default_factory=dict)
    """Named data that are GeoJSON."""

    @property
    def has_panels(self) -> bool:
        return "facet" in self.spec

    def vega_lite(self, *, on_page: bool = False) -> Spec:
        """The specification with its parameters set, but without data or title."""
        settings: Spec = {name: {"value": value} for name, value in self.values.items()}
        settings[POINTING.name] = _ONCE_POINTED_AT if on_page else {}
        params = [param | settings.get(param["name"], {}) for param in self.spec["params"]]
        return self.spec | {"params": params}


def template(
    draw: Callable[Concatenate[Translator, P], Drawn],
) -> Callable[Concatenate[Translator, P], Spec]:
    """Make a function that draws a chart return its validated specification, from a cache.

    Its arguments say what kind of chart it is, never what the data are: Altair takes a tenth of a
    second to build one, and a browser as long again whenever the specification changes.
    """

    @lru_cache(maxsize=64)
    def as_text(t: Translator, /, *args: P.args, **kwargs: P.kwargs) -> str:
        chart = draw(t, *args, **kwargs).add_params(POINTING)
        chart = chart.configure(
            locale=_locale(t.language),
            aria=False,  # describing every point costs more than drawing it
            # Streamlit's theme would push the first and last labels inwards, off their lines.
            axisY=alt.AxisConfig(labelFlush=False),
        )
        # Below the top level, Altair leaves out the theme that the process happens to have.
        return json.dumps(chart.to_dict(context={"top_level": False}))

    @wraps(draw)
    def own_copy(t: Translator, /, *args: P.args, **kwargs: P.kwargs) -> Spec:
        spec: Spec = json.loads(as_text(t, *args, **kwargs))  # type: ignore[arg-type]
        return spec

    return own_copy


@cache
def named(name: str) -> alt.NamedData:
    """A frame of the figure's `data`, whose columns have the right types as they are."""
    return alt.NamedData(name, format=alt.JsonDataFormat(parse=None))


@cache
def _locale(language: str) -> alt.Locale:
    names, spanish = Locale(language), language == "es"
    months, days = names.months["format"], names.days["format"]
    sunday_first = (6, 0, 1, 2, 3, 4, 5)
    number = alt.NumberLocale(
        decimal="," if spanish else ".",
        thousands="." if spanish else ",",
        percent="\u00a0%" if spanish else "%",
        grouping=[3],
        currency=["", ""],
    )
    time = alt.TimeLocale(
        dateTime="%-d %b %Y, %X",
        date="%-d %b %Y",
        time="%H:%M:%S",
        periods=["AM", "PM"],
        days=[days["wide"][day] for day in sunday_first],
        shortDays=[days["abbreviated"][day] for day in sunday_first],
        months=[months["wide"][month] for month in range(1, 13)],
        shortMonths=[months["abbreviated"][month] for month in range(1, 13)],
    )
    return alt.Locale(number=number, time=time)
