"""An indicator over time: one line a year, or one continuous series."""

import polars as pl

from ..base.i18n import Translator
from ..domain.quality import UNSETTLED
from ..domain.weeks import thursday_of
from ..indicators import Metric
from ..present.captions import Caption, status_label
from .colours import blend
from .figure import (
    BLUE,
    CATEGORIES,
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
    week_axis,
    week_label,
)
from .lines import line_layers, strokes
from .tooltips import anchor, hover_points, tip

_EARLIER_YEARS = ("#C3CAD2", "#3C7FB1")


def by_year(
    t: Translator, rows: pl.DataFrame, metric: Metric, caption: Caption, *, panels_across: int = 3
) -> Figure:
    """One line a year with the latest stressed, and one panel a region."""
    points = _points(t, rows, ["year", "week"], pl.struct("region_name", "year").rle_id())
    years = points.drop_nulls("value")["year"].unique().sort().to_list()
    points = points.filter(pl.col("year").is_in(years))
    listed = years if len(years) <= 8 else [*years[-2 :: -max(len(years) // 5, 2)][::-1], years[-1]]
    color = {
        "field": "year",
        "type": "ordinal",
        "scale": {"domain": years, "range": [*_ramp(len(years) - 1), VERMILION]},
        "legend": top_legend(62, values=listed),
    }
    thickness = {"condition": {"test": f"datum.year == {years[-1]}", "value": 2.75}, "value": 1.1}
    spec = _layers(t, points, metric, week_axis(t), {"color": color, "strokeWidth": thickness})
    if points["region_name"].n_unique() > 1:
        return _panels(t, spec, points, caption, panels_across)
    return Figure(spec, {"rows": points}, caption, t.language)


def continuous(
    t: Translator,
    rows: pl.DataFrame,
    metric: Metric,
    caption: Caption,
    *,
    panels_across: int = 3,
) -> Figure:
    """One line a region, with its interval where the rows have one."""
    dated = rows.with_columns(date=thursday_of())
    valued = dated.drop_nulls("value")["date"]
    dated = dated.filter(pl.col("date").is_between(valued.min(), valued.max()))
    # Weeks that a filter left out must break the line, as missing ones do.
    dated = dated.with_columns(
        run=(pl.col("date").diff().dt.total_days() != 7).fill_null(True).cum_sum(),
        date=instant(pl.col("date")),
    )
    points = _points(t, dated, ["date", "run"], pl.col("run"))
    regions = points["region_name"].n_unique()
    color: Spec = {"value": BLUE}
    if 1 < regions <= len(CATEGORIES):
        color = {
            "field": "region_name",
            "type": "nominal",
            "scale": {"range": list(CATEGORIES)},
            "legend": top_legend(140),
        }
    style = {"color": color, "strokeWidth": {"value": 1.6}, "detail": [{"field": "run"}]}
    spec = _layers(t, points, metric, date_axis(), style)
    if regions > len(CATEGORIES):
        return _panels(t, spec, points, caption, panels_across)
    return Figure(spec, {"rows": points}, caption, t.language)


def reading_notes(t: Translator, figure: Figure) -> list[str]:
    """What the dashes, the band, the breaks and the panels of a series chart mean."""
    points = figure.data["rows"]
    applies = {
        "chart.dashes": "value_dashed" in points.columns,
        "chart.band": "lower" in points.columns,
        "chart.breaks": points["value"].has_nulls() and "date" in points.columns,
        "chart.panels": "facet" in figure.spec,
    }
    return [t(key) for key, holds in applies.items() if holds]


def _points(t: Translator, rows: pl.DataFrame, place: list[str], line: pl.Expr) -> pl.DataFrame:
    return rows.select(
        "region_name",
        *place,
        pl.col(name for name in ("value", "lower", "upper") if name in rows),
        anchor("value").over("region_name"),
        when=week_label(t),
        status=status_label(t, rows),
    ).hstack(strokes(rows, "value", UNSETTLED, line))


def _layers(t: Translator, points: pl.DataFrame, metric: Metric, x: Spec, style: Spec) -> Spec:
    def y(field: str) -> Spec:
        return value_axis(field, t(metric.unit), metric.format)

    tips = [
        tip("region_name", t("column.region_name")),
        tip("when", t("column.week")),
        tip("value", t(metric.label), metric.format),
        *(
            tip(end, t(f"column.{end}"), metric.format)
            for end in ("lower", "upper")
            if end in points
        ),
        tip("status", t("column.status")),
    ]
    layers = [] if metric.neutral is None else [level(metric.neutral)]
    if "lower" in points.columns:
        band = {"y": y("lower"), "y2": {"field": "upper"}}
        band |= {channel: style[channel] for channel in ("color", "detail") if channel in style}
        layers.append({"mark": {"type": "area", "opacity": 0.25, "order": False}, "encoding": band})
    layers += line_layers(points, "value", y, style)
    layers.append(hover_points(y("value"), tips, color=style["color"]))
    return {"data": named(), "encoding": {"x": x}, "layer": layers}


def _panels(
    t: Translator, spec: Spec, points: pl.DataFrame, caption: Caption, across: int
) -> Figure:
    for layer in spec["layer"]:  # the unit stands once, above all panels
        if "field" in layer["encoding"]["y"]:
            unit, layer["encoding"]["y"]["title"] = layer["encoding"]["y"]["title"], None
    header = {
        "title": unit,
        "titleAnchor": "start",
        "titleFontWeight": "normal",
        "titleColor": GREY,
        "labelFontSize": 13,
        "labelFontWeight": 600,
        "labelPadding": 4,
    }
    faceted = {
        "data": spec.pop("data"),
        "facet": {"field": "region_name", "type": "nominal", "header": header},
        "columns": across,
        "spec": {**spec, "width": 250},
        "resolve": {"scale": {"y": "independent"}, "axis": {"x": "independent"}},
    }
    return Figure(faceted, {"rows": points}, caption, t.language, height=150)


def _ramp(count: int) -> list[str]:
    return [blend(_EARLIER_YEARS, (step + 1) / count) for step in range(count)]
