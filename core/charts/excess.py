"""Observed against expected, with excess and deficit shaded."""

from dataclasses import dataclass

import polars as pl

from ..base.i18n import Translator
from ..baselines.summaries import with_runs
from ..domain.quality import statuses
from ..domain.weeks import thursday_of
from ..indicators import metric
from ..present.captions import Caption
from .figure import (
    BLUE,
    GREY,
    VERMILION,
    Figure,
    Spec,
    date_axis,
    instant,
    named,
    top_legend,
    value_axis,
    week_axis,
    week_label,
)
from .interaction import OBSERVED, brush, pointable, pointer_layers
from .lines import line_layers, strokes
from .shading import shaded_runs

SCHEMES = {
    "orange-blue": (VERMILION, BLUE),
    "red-blue": ("#D7263D", "#3A6FD8"),
    "purple-gold": ("#9B51C9", "#E6B400"),
    "greys": ("#565E68", "#C3CAD2"),
}
"""The colours of excess and of deficit."""
_EXPECTED = "#009E73"


@dataclass(frozen=True)
class Looks:
    measure: str = "deaths"
    level: float | None = None
    """The coverage of the band."""
    scheme: str = "orange-blue"
    others: pl.DataFrame | None = None
    """`year, week, value` to draw in grey behind a single year."""
    brush: tuple[int, ...] | None = None
    """The weeks brushed at first, if weeks can be brushed."""


def observed_and_expected(
    t: Translator, rows: pl.DataFrame, caption: Caption, looks: Looks
) -> Figure:
    """One region's rows by `week` or `month`: a single year by number, several by date."""
    period = "month" if "month" in rows.columns else "week"
    by_week = period == "week" and rows["year"].n_unique() == 1
    rows = _described(t, rows, period, by_week, looks.measure)
    unit = t("excess.deaths_a_month") if period == "month" else t(metric(looks.measure).unit)
    x: Spec = (week_axis(t) if by_week else date_axis()) | {"field": "x"}
    if period == "month":
        x["axis"] |= {"tickCount": "month"}

    def y(field: str) -> Spec:
        return value_axis(field, unit, "n")

    colours = {"excess.observed": OBSERVED, "column.expected": _EXPECTED}
    colours |= dict(zip(("excess.excess", "excess.deficit"), SCHEMES[looks.scheme], strict=True))
    names = [t(key) for key in colours]
    legend = top_legend(68, symbolType="square", labelFontSize=12, columnPadding=6)
    scale = {"domain": names, "range": list(colours.values())}
    side = {"field": "side", "type": "nominal", "scale": scale, "legend": legend}

    lines = _lines(rows)
    expected = {
        "mark": {"type": "line", "color": _EXPECTED, "strokeWidth": 1.6},
        "encoding": {"y": y("expected")},
    }
    observed = {"color": {"value": OBSERVED}, "strokeWidth": {"value": 2.2}}
    band = {
        "mark": {"type": "area", "color": _EXPECTED, "opacity": 0.13},
        "encoding": {"y": y("lower"), "y2": {"field": "upper"}},
    }
    shading = {
        "data": named("shading"),
        "mark": {"type": "area", "opacity": 0.6},
        "encoding": {
            "y": y("observed") | {"stack": None},
            "y2": {"field": "expected"},
            "color": side,
            "detail": {"field": "run"},
        },
    }
    layers = [
        *([band] if looks.level else []),
        *([] if looks.others is None else _other_years(y("value"))),
        *([shading] if rows["run"].is_not_null().any() else []),
        expected,
        *line_layers(lines, "observed", y, observed),
        *pointer_layers(t, y("value"), period, looks.measure),
    ]
    if looks.brush is not None:
        layers[0] = layers[0] | {"params": [brush(looks.brush)]}
    sides = pl.when("above").then(pl.lit(names[2])).otherwise(pl.lit(names[3]))
    data = {
        "rows": lines,
        "shading": shaded_runs(rows).with_columns(side=sides),
        "points": pointable(t, rows, looks.others, looks.measure),
    }
    spec = {"data": named(), "encoding": {"x": x}, "layer": layers}
    return Figure(spec, data, caption, t.language)


def reading_notes(t: Translator, figure: Figure, looks: Looks) -> list[str]:
    notes = [t("excess.band", level=looks.level)] if looks.level else []
    return [*notes, t("chart.dashes")] if "observed_dashed" in figure.data["rows"] else notes


def _described(
    t: Translator, rows: pl.DataFrame, period: str, by_week: bool, measure: str
) -> pl.DataFrame:
    """Add each row's place `x`, its name `when`, and its run."""
    if period == "month":
        day = pl.date("year", "month", 1)
        when = day.dt.strftime("%Y-%m")
    else:
        day, when = thursday_of(), week_label(t)
    x = pl.col("week").cast(pl.Float64) if by_week else instant(day)
    rows = with_runs(rows, measure).with_columns(x=x, when=when)
    ends = pl.concat_str(pl.first("when"), pl.last("when"), separator=" – ").over("run")
    return rows.with_columns(run_ends=pl.when(pl.col("run").is_not_null()).then(ends))


def _lines(rows: pl.DataFrame) -> pl.DataFrame:
    marks = [name for name in statuses(rows) if name in ("provisional", "estimated")]
    observed = strokes(rows, "observed", pl.any_horizontal(pl.repeat(False, pl.len()), *marks))
    figures = pl.col("observed", "expected", "lower", "upper").cast(pl.Float64)
    return rows.select("x", figures).hstack(observed)


def _other_years(y: Spec) -> list[Spec]:
    lines = {"data": named("points"), "encoding": {"y": y, "detail": {"field": "year"}}}
    grey = {"type": "line", "color": GREY, "strokeWidth": 1, "opacity": 0.4}
    return [lines | {"transform": [{"filter": "datum.other"}], "mark": grey}]
