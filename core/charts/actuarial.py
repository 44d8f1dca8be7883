"""The smoothed rate, improvement by age, and the ages behind a change in life expectancy."""

import json

import polars as pl

from ..base.i18n import Translator
from ..domain.quality import UNSETTLED
from ..domain.weeks import thursday_of
from ..indicators import metric
from ..present.captions import Caption, status_label
from .colours import Scale
from .figure import (
    BLUE,
    DIVERGING,
    GREY,
    VERMILION,
    Figure,
    Spec,
    date_axis,
    instant,
    level,
    named,
    top_legend,
    value_axis,
    week_label,
)
from .heat_map import heat_map
from .lines import line_layers, strokes
from .tooltips import anchor, hover_points, tip, tooltip

_LINES = {"value": (GREY, 0.8), "mean_13": (BLUE, 1.6), "mean_53": (VERMILION, 2.4)}
_IMPROVEMENT = Scale(-0.1, 0.1, DIVERGING[::-1])


def smoothed(t: Translator, rows: pl.DataFrame, caption: Caption) -> Figure:
    unit = t(metric("standardised-rate").unit)
    names = {
        field: t("actuaries.weekly" if field == "value" else f"column.{field}") for field in _LINES
    }
    scale = {"domain": list(names.values()), "range": [colour for colour, _ in _LINES.values()]}
    legend = top_legend(135, symbolType="stroke", symbolStrokeWidth=3)

    def y(field: str) -> Spec:
        return value_axis(field, unit, "n")

    rows = rows.with_columns(
        date=instant(thursday_of()),
        value_unsettled=UNSETTLED,
    )
    valued = rows.drop_nulls("value")["date"]
    rows = rows.filter(pl.col("date").is_between(valued.min(), valued.max()))
    points = rows.select(
        *_LINES, "date", anchor("value"), when=week_label(t), status=status_label(t, rows)
    )
    layers = []
    for field, (_, width) in _LINES.items():
        points = points.hstack(strokes(rows, field, pl.col(f"{field}_unsettled")))
        style = {"color": {"datum": names[field]}, "strokeWidth": {"value": width}}
        layers += line_layers(points, field, y, style)
    tips = [
        tip("when", t("column.week")),
        *(tip(field, name, "n1") for field, name in names.items()),
        tip("status", t("column.status")),
    ]
    # A `datum` can have no scale or legend, so the lines share those of this layer.
    hover = hover_points(
        y("value"), tips, color={"field": "line", "scale": scale, "legend": legend}
    )
    hover["transform"].append({"calculate": json.dumps(names["value"]), "as": "line"})
    layers.append(hover)
    spec = {"data": named(), "encoding": {"x": date_axis()}, "layer": layers}
    return Figure(spec, {"rows": points}, caption, t.language, 330)


def improvement_by_age(t: Translator, rows: pl.DataFrame, caption: Caption) -> Figure:
    """An unfinished year is starred."""
    year = pl.concat_str("year", pl.when(pl.col("week") < 52).then(pl.lit("*")), ignore_nulls=True)
    cells = rows.select("ages", "value", year=year, status=status_label(t, rows))
    tips = [
        tip("ages", t("column.ages")),
        tip("year", t("column.year")),
        tip("value", t("actuaries.improvement_unit"), "+p1"),
        tip("status", t("column.status")),
    ]
    groups = rows["ages"].unique(maintain_order=True).reverse().to_list()
    x = {"field": "year", "axis": {"labelAngle": 0, "labelOverlap": True, "labelSeparation": 6}}
    unit = t("actuaries.improvement_unit")
    spec = heat_map(x, {"field": "ages", "sort": groups}, _IMPROVEMENT, tips, unit, "+.0%")
    return Figure(spec, {"cells": cells}, caption, t.language, 100 + 30 * len(groups))


def contributions(t: Translator, rows: pl.DataFrame, caption: Caption) -> Figure:
    gain = {"condition": {"test": "datum.contribution >= 0", "value": BLUE}, "value": VERMILION}
    bars = {
        "mark": {"type": "bar"},
        "encoding": {
            "x": {
                "field": "ages",
                "type": "ordinal",
                "sort": None,
                "title": t("column.ages"),
                "axis": {"labelAngle": 0, "labelOverlap": True, "labelSeparation": 6},
            },
            "y": value_axis("contribution", t("column.contribution"), "n", zero=True),
            "color": gain,
            "tooltip": tooltip(
                tip("ages", t("column.ages")),
                tip("contribution", t("column.contribution"), "+n3"),
            ),
        },
    }
    spec = {"data": {"name": "rows"}, "layer": [bars, level(0)]}
    return Figure(spec, {"rows": rows.select("ages", "contribution")}, caption, t.language, 340)
