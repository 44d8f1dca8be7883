"""The smoothed rate, improvement by age, and the ages behind a change in life expectancy."""

import json

import altair as alt
import polars as pl

from ..base.i18n import Translator
from ..domain.quality import UNSETTLED
from ..domain.weeks import thursday_of
from ..indicators import metric
from ..present.captions import Caption
from ..tables.labels import status_label
from .axes import date_axis, instant, neutral_rule, top_legend, value_axis, week_label
from .colours import BLUE, DIVERGING, GREY, VERMILION, Scale
from .figure import Drawn, Figure, named, template
from .heat_map import heat_map
from .lines import line_layers, strokes
from .tooltips import hover_points, tip, tooltip

_LINES = {"value": (GREY, 0.8), "mean_13": (BLUE, 1.6), "mean_53": (VERMILION, 2.4)}
_IMPROVEMENT = Scale(-0.1, 0.1, DIVERGING[::-1])
_DARK_BELOW = 0.18  # the luminance on which white and black figures are equally clear
_FIGURE_PIXELS = 36
_LEVEL_LABELS = alt.Axis(labelAngle=0, labelOverlap=True, labelSeparation=6)


def smoothed(t: Translator, rows: pl.DataFrame, caption: Caption) -> Figure:
    rows = rows.with_columns(date=instant(thursday_of()), value_unsettled=UNSETTLED)
    valued = rows.drop_nulls("value")["date"]
    rows = rows.filter(pl.col("date").is_between(valued.min(), valued.max()))
    parts = (part for line in _LINES for part in strokes(line, pl.col(f"{line}_unsettled")))
    points = rows.select(*_LINES, *parts, "date", when=week_label(t), status=status_label(t, rows))
    return Figure(_smoothed_chart(t), {"rows": points}, caption, t.language, 330)


@template
def _smoothed_chart(t: Translator) -> Drawn:
    names = {
        line: t("actuaries.weekly" if line == "value" else f"column.{line}") for line in _LINES
    }
    base = alt.Chart(named("rows")).encode(date_axis())
    y = value_axis(t(metric("standardised-rate").unit))
    layers = []
    for line, (_, width) in _LINES.items():
        styled = base.encode(color=alt.datum(names[line]), strokeWidth=alt.value(width))
        layers += line_layers(styled, y, line)
    # A `datum` can have no scale or legend, so the lines share those of the hover layer.
    colour = (
        alt.Color("line:N")
        .scale(domain=list(names.values()), range=[colour for colour, _ in _LINES.values()])
        .legend(top_legend(135, symbolType="stroke", symbolStrokeWidth=3))
    )
    hover = hover_points(
        base.encode(y.field("value"), colour),
        tip("when", t("column.week")),
        *(tip(line, name, "n1") for line, name in names.items()),
        tip("status", t("column.status")),
    )
    return alt.layer(*layers, hover.transform_calculate(line=json.dumps(names["value"])))


def improvement_by_age(t: Translator, rows: pl.DataFrame, caption: Caption) -> Figure:
    """An unfinished year is starred, and the oldest come first."""
    year = pl.concat_str("year", pl.when(pl.col("week") < 52).then(pl.lit("*")), ignore_nulls=True)
    rank = -pl.col("ages").rle_id().cast(pl.Int32)
    cells = rows.select("ages", "value", year=year, rank=rank, status=status_label(t, rows))
    height = 100 + 30 * rows["ages"].n_unique()
    return Figure(_improvement_chart(t), {"cells": cells}, caption, t.language, height)


@template
def _improvement_chart(t: Translator) -> Drawn:
    unit = t("actuaries.improvement_unit")
    tips = tooltip(
        tip("ages", t("column.ages")),
        tip("year", t("column.year")),
        tip("value", unit, "+p1"),
        tip("status", t("column.status")),
    )
    years = alt.X("year:O", axis=_LEVEL_LABELS)
    cells = heat_map(years, "ages", _IMPROVEMENT, unit, "+.0%").encode(tips)
    # The colours stop at the scale's ends, so only the figures tell a bad year's groups apart.
    ink = alt.ExprRef(f"luminance(scale('color', datum.value)) < {_DARK_BELOW} ? 'white' : 'black'")
    figures = cells.mark_text(fontSize=11).encode(
        text=alt.Text("value:Q", format="+.1%"),
        color=alt.value(ink),
        opacity=alt.value(alt.ExprRef(f"bandwidth('x') < {_FIGURE_PIXELS} ? 0 : 1")),
    )
    return alt.layer(cells, figures)


def contributions(t: Translator, rows: pl.DataFrame, caption: Caption) -> Figure:
    data = {"rows": rows.select("ages", "contribution")}
    return Figure(_contributions_chart(t), data, caption, t.language, 340)


@template
def _contributions_chart(t: Translator) -> Drawn:
    ages, contribution = t("column.ages"), t("column.contribution")
    gain = alt.when(alt.datum.contribution >= 0)
    bars = alt.Chart(named("rows")).encode(
        alt.X("ages:O", title=ages, sort=None, axis=_LEVEL_LABELS),
        value_axis(contribution, zero=True).field("contribution"),
        tooltip(tip("ages", ages), tip("contribution", contribution, "+n3")),
        color=gain.then(alt.value(BLUE)).otherwise(alt.value(VERMILION)),
    )
    return alt.layer(bars.mark_bar(), neutral_rule(named("rows")).encode(y=alt.datum(0)))
