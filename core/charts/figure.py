"""A chart with its data and its words, and the pieces that charts share."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import polars as pl

from ..base.i18n import Translator
from ..present.captions import Caption

Spec = dict[str, Any]

# From Okabe and Ito's palette for colour-blind readers; each shows on both light and dark ground.
BLUE = "#2F86C5"
VERMILION = "#D55E00"
GREY = "#8A939E"
CATEGORIES = (BLUE, VERMILION, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C6BB1", GREY)
SEQUENTIAL = ("#E4EEF6", "#9CC4E4", "#4A97CE", "#1B5E96")
DIVERGING = ("#1B5E96", "#7DB3DC", "#EEEBE6", "#F0A66B", "#B34400")
DASHED = [4, 3]
# An order that comes with the data. A browser rebuilds a chart whose specification changes, and
# only redraws one whose data do.
BY_RANK = {"field": "rank", "op": "min"}
_NOTATIONS = {"n": "f", "p": "%", "e": "e"}
_POINTING = {
    "name": "pointing",
    "value": False,
    "on": [
        {"events": "view:pointermove, view:pointerdown", "update": "true"},
        {"events": "window:pointerdown[event.target.tagName != 'CANVAS']", "update": "false"},
    ],
}


@dataclass(frozen=True)
class Figure:
    spec: Spec
    """Vega-Lite, reading each frame of `data` as `{"name": ...}`."""
    data: Mapping[str, pl.DataFrame]
    caption: Caption
    language: str
    height: int = 400
    """In pixels; of one panel, if the chart is faceted."""

    def vega_lite(self, *, on_page: bool = False) -> Spec:
        """The chart without data or title, with numbers and dates in its language.

        Its parameter `pointing` says that tooltips are wanted: on a page, once the pointer comes.
        """
        shared = {
            "locale": _locale(self.language),
            "aria": False,  # describing every point costs more than drawing it
            "axisYBand": {"labelFlush": False},  # Streamlit's would push one label into the next
        }
        config = shared | self.spec.get("config", {})
        pointing = _POINTING if on_page else {"name": "pointing", "value": True}
        return {**self.spec, "config": config, "params": [*self.spec.get("params", []), pointing]}


def number_format(spec: str) -> str:
    """A format of `core.base.i18n` for Vega: `+p1` becomes `+,.1%`. `e3` has an exponent."""
    kind, decimals = spec.lstrip("+")[0], spec.lstrip("+npe") or "0"
    return f"{'+' if spec[0] == '+' else ''},.{decimals}{_NOTATIONS[kind]}"


def value_axis(field: str, title: str | None, spec: str, *, zero: bool = False) -> Spec:
    return {
        "field": field,
        "type": "quantitative",
        "title": title,
        "scale": {"zero": zero},
        "axis": {"format": "~%" if "p" in spec else ",~f", "tickCount": 6},
    }


def week_axis(t: Translator) -> Spec:
    return {
        "field": "week",
        "type": "quantitative",
        "title": t("chart.week_of_year"),
        "scale": {"nice": False, "zero": False},
        "axis": {"tickMinStep": 1, "format": "d", "grid": False, "labelOverlap": True},
    }


def date_axis() -> Spec:
    months = "utcmonth(datum.value) == 0 && utcdate(datum.value) == 1 ? '%Y' : '%b %Y'"
    label = f"utcFormat(datum.value, utcdate(datum.value) == 1 ? ({months}) : '%-d %b')"
    return {
        "field": "date",
        "type": "temporal",
        "title": None,
        "scale": {"type": "utc"},
        "axis": {"grid": False, "labelExpr": label, "labelOverlap": True, "labelSeparation": 12},
    }


def top_legend(entry_pixels: int, **looks: object) -> Spec:
    """A row of entries that wraps on a narrow chart. Panels have no `width` of their own."""
    across = f"width ? max(1, floor(width / {entry_pixels})) : floor(300 / {entry_pixels})"
    shared = {"title": None, "orient": "top", "symbolOpacity": 1, "columns": {"expr": across}}
    return shared | looks


def instant(day: pl.Expr) -> pl.Expr:
    """A date as Vega's own number, which a browser need not convert to its time zone."""
    return day.dt.epoch("ms").cast(pl.Float64)


def named(data: str = "rows") -> Spec:
    """A frame of the figure's `data`, whose columns have the right types as they are."""
    return {"name": data, "format": {"parse": None}}


def week_label(t: Translator) -> pl.Expr:
    """`2020-W14` from `year` and `week`."""
    week = pl.col("week").cast(pl.String).str.zfill(2)
    return pl.concat_str("year", pl.lit(t("chart.week_mark")), week)


def level(value: float, channel: str = "y") -> Spec:
    """A layer with a rule at a neutral value."""
    other, length = ("x", "width") if channel == "y" else ("y", "height")
    across = {other: {"value": 0}, f"{other}2": {"value": length}}
    return {
        "transform": [{"aggregate": [{"op": "count", "as": "rows"}]}],
        "mark": {"type": "rule", "color": GREY},
        "encoding": {channel: {"datum": value, "type": "quantitative"}, **across},
    }


@cache
def _locale(language: str) -> Spec:
    from babel import Locale

    names = Locale(language)
    months, days = names.months["format"], names.days["format"]
    sunday_first = (6, 0, 1, 2, 3, 4, 5)
    spanish = language == "es"
    return {
        "number": {
            "decimal": "," if spanish else ".",
            "thousands": "." if spanish else ",",
            "percent": "\u00a0%" if spanish else "%",
            "grouping": [3],
            "currency": ["", ""],
        },
        "time": {
            "dateTime": "%-d %b %Y, %X",
            "date": "%-d %b %Y",
            "time": "%H:%M:%S",
            "periods": ["AM", "PM"],
            "days": [days["wide"][day] for day in sunday_first],
            "shortDays": [days["abbreviated"][day] for day in sunday_first],
            "months": [months["wide"][month] for month in range(1, 13)],
            "shortMonths": [months["abbreviated"][month] for month in range(1, 13)],
        },
    }
