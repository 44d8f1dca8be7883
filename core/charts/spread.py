"""The charts of the epidemic spread model."""

import json
import math
from collections.abc import Sequence

import polars as pl

from ..base.i18n import Text, Translator
from ..indicators import Metric
from ..present.captions import Caption
from .colours import Scale
from .figure import (
    BLUE,
    DASHED,
    DIVERGING,
    GREY,
    SEQUENTIAL,
    VERMILION,
    Figure,
    Spec,
    date_axis,
    top_legend,
    value_axis,
)
from .maps import Choropleth, choropleth
from .tooltips import anchor, hover_points, tip, tooltip

_GREEN = "#009E73"
_COLOURS = {"reported": BLUE, "forecast": VERMILION, "naive": GREY, "outcome": _GREEN}


def course(t: Translator, rows: pl.DataFrame, figure: str, unit: str, caption: Caption) -> Figure:
    """A country's `cumulative` line or `new` bars, continued by the forecasts and the outcome."""
    ahead, value, daily = pl.col("forecast"), pl.col(figure), figure == "new"
    points = rows.select(
        "date",
        value=value,
        reported=pl.when(~ahead).then(value),
        forecast=pl.when(ahead).then(value),
        naive=f"naive_{figure}",
        outcome=f"reported_{figure}",
    )
    names = {n: t(f"spread.series.{n}") for n in _COLOURS if points[n].is_not_null().any()}
    points = points.with_columns(
        pl.col(names).name.suffix("_told"),
        anchor("value"),
        when=pl.Series(map(t.date, points["date"])),
    )
    if not daily:  # each continuation sets out from the last reported day
        start = pl.when(pl.col("forecast").shift(-1).is_not_null()).then("reported")
        points = points.with_columns(pl.col(name).fill_null(start) for name in names)
    colour = {
        "field": "series",
        "type": "nominal",
        "scale": {"domain": list(names.values()), "range": [_COLOURS[name] for name in names]},
        "legend": top_legend(125),
    }
    layers = []
    for name, label in names.items():
        layer = _bars() if daily and name in ("reported", "forecast") else _line(name, daily)
        layer["transform"].insert(0, {"filter": f"datum.{name} != null"})
        layer["transform"].append({"calculate": json.dumps(label), "as": "series"})
        layer["encoding"] |= {"y": value_axis(name, unit, "n", zero=daily), "color": colour}
        layers.append(layer)
    tips = [tip("when", t("column.date")), *(tip(f"{n}_told", names[n], "n") for n in names)]
    y = value_axis("value", unit, "n", zero=daily)
    layers.append(hover_points(y, tips, color={"value": GREY}))
    spec = {"data": {"name": "rows"}, "encoding": {"x": date_axis()}, "layer": layers}
    return Figure(spec, {"rows": points}, caption, t.language, height=380)


def _bars() -> Spec:
    """Each bar spans 20 hours of its day, so that it is as wide as the axis allows."""
    edges = {"from": "+toDate(datum.date) - 36e6", "to": "+toDate(datum.date) + 36e6"}
    x = date_axis() | {"field": "from"}
    return {
        "transform": [{"calculate": time, "as": edge} for edge, time in edges.items()],
        "mark": {"type": "bar", "opacity": 0.7},
        "encoding": {"x": x, "x2": {"field": "to"}, "y2": {"datum": 0}},
    }


def _line(name: str, dotted: bool) -> Spec:
    mark = {"type": "line", "strokeWidth": 2.25, "point": dotted and {"size": 14}}
    dashes = {"strokeDash": DASHED} if name == "naive" else {}
    return {"transform": [], "mark": mark | dashes, "encoding": {}}


def count_scale(*values: pl.Series) -> Scale:
    """Logarithmic, between the powers of ten that enclose the counts of one or more."""
    powers = [math.log10(count) for some in values for count in some.drop_nulls() if count >= 1]
    low = math.floor(min(powers, default=0))
    high = max(math.ceil(max(powers, default=0)), low + 2)
    return Scale(10**low, 10**high, SEQUENTIAL, logarithmic=True)


def world(
    t: Translator, rows: pl.DataFrame, figure: str, unit: Text, scale: Scale, caption: Caption
) -> Choropleth:
    """Every country's `cumulative` or `new` count, as reported or as forecast."""
    values = rows.select(region="country", region_name="country_name", value=figure)
    areas = choropleth(t, values, Metric(figure, unit, unit, unit, "n"), caption, "world", scale)
    status = [t("spread.series.forecast" if rows["forecast"].any() else "spread.series.reported")]
    status += [t("status.simulated")] if caption.simulated else []
    counts = dict(values.select("region", "value").rows())
    for facts in (feature["properties"] for feature in areas.features):
        if facts["kind"] == "value":
            facts["words"] = f"{t.number(counts[facts['region']])} ({', '.join(status).lower()})"
    return areas


def rates(t: Translator, rows: pl.DataFrame, order: Sequence[str], caption: Caption) -> Figure:
    """K on a signed-log scale, for the countries in `order`. Zeros are blank."""
    cells = (
        _among(rows, order)
        .drop_nulls("signed_log")
        .select("country", "neighbour", "k", "signed_log")
    )
    reach = max([1.0, *cells["signed_log"].abs()])
    colour = {
        "field": "signed_log",
        "type": "quantitative",
        "scale": Scale(-reach, reach, DIVERGING).vega(),
        "legend": {"title": t("spread.column.signed_log"), "orient": "top", "titleLimit": 300},
    }
    tips = [tip("k", "K", "e3"), tip("signed_log", t("spread.column.signed_log"), "+n1")]
    return _matrix(t, cells, order, colour, tips, caption)


def borders(t: Translator, rows: pl.DataFrame, order: Sequence[str], caption: Caption) -> Figure:
    """The adjacency matrix of the countries in `order`."""
    cells = _among(rows, order).filter(pl.col("country") != pl.col("neighbour"))
    return _matrix(t, cells.select("country", "neighbour"), order, {"value": BLUE}, [], caption)


def errors(t: Translator, rows: pl.DataFrame, unit: str, caption: Caption) -> Figure:
    """The model's and the naive forecast's mean absolute error, by days ahead."""
    names = {"model_error": t("spread.series.model"), "naive_error": t("spread.series.naive")}
    points = rows.unpivot(list(names), index="horizon").with_columns(
        pl.col("variable").replace(names)
    )
    ahead = t("spread.column.horizon")
    spec = {
        "data": {"name": "rows"},
        "mark": {"type": "line", "point": True},
        "encoding": {
            "x": {"field": "horizon", "type": "ordinal", "title": ahead, "axis": {"labelAngle": 0}},
            "y": value_axis("value", unit, "n", zero=True),
            "color": {
                "field": "variable",
                "type": "nominal",
                "scale": {"domain": list(names.values()), "range": [VERMILION, GREY]},
                "legend": top_legend(125),
            },
            "tooltip": tooltip(
                tip("variable", t("spread.series.forecast")),
                tip("horizon", ahead, "n"),
                tip("value", unit, "n1"),
            ),
        },
    }
    return Figure(spec, {"rows": points}, caption, t.language, height=340)


def _among(rows: pl.DataFrame, order: Sequence[str]) -> pl.DataFrame:
    return rows.filter(pl.col("country").is_in(order), pl.col("neighbour").is_in(order))


def _matrix(
    t: Translator,
    cells: pl.DataFrame,
    order: Sequence[str],
    colour: Spec,
    tips: list[str],
    caption: Caption,
) -> Figure:
    def side(field: str, title: str, **axis: object) -> Spec:
        looks = {"labelOverlap": "greedy", "labelFontSize": 11, "labelSeparation": 2, **axis}
        scale = {"domain": list(order)}
        return {"field": field, "type": "nominal", "title": title, "scale": scale, "axis": looks}

    row, column = t("spread.column.country"), t("spread.column.neighbour")
    spec = {
        "data": {"name": "rows"},
        "mark": {"type": "rect", "stroke": GREY, "strokeWidth": 0.6 if len(order) < 60 else 0.2},
        "encoding": {
            "x": side("neighbour", column, orient="top", labelAngle=0),
            "y": side("country", row),
            "color": colour,
            "tooltip": tooltip(tip("country", row), tip("neighbour", column), *tips),
        },
    }
    return Figure(spec, {"rows": cells}, caption, t.language, min(170 + 20 * len(order), 900))
