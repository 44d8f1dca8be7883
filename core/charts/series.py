"""An indicator over time: one line a year, or one continuous series."""

from typing import Any

import altair as alt
import polars as pl

from ..base.i18n import Translator
from ..domain.quality import UNSETTLED
from ..domain.spans import MONTHS_IN
from ..domain.weeks import thursday_of
from ..indicators import Metric
from ..present.captions import Caption
from ..tables.labels import period_names, status_label
from .axes import (
    instant,
    neutral_rule,
    part_of_year_axis,
    period_axis,
    top_legend,
    value_axis,
    week_label,
)
from .colours import BLUE, CATEGORIES, STOPS, VERMILION, WORDS, gradient
from .figure import Drawn, Figure, named, template
from .lines import has_dashes, line_layers, strokes
from .tooltips import baseline_columns, baseline_tips, hover_points, tip

_YEAR_COLOURS = ("#C3CAD2", "#3C7FB1", VERMILION)  # the earliest, the last but one, the latest
_IS_LATEST = f"datum.year == peek({STOPS.name})"
_LISTED = alt.param(name="listed_years")


def by_year(
    t: Translator,
    rows: pl.DataFrame,
    metric: Metric,
    caption: Caption,
    *,
    panels_across: int = 3,
    per: str = "week",
) -> Figure:
    """One line a year with the latest stressed, and one panel a region."""
    if per != "week":
        start = pl.col("start").dt
        rows = rows.with_columns(year=start.year(), month=start.month(), quarter=start.quarter())
    points = _points(t, rows, ["year", per], pl.struct("region_name", "year").rle_id(), per)
    years = points.drop_nulls("value")["year"].unique().sort().to_list()
    points = points.filter(pl.col("year").is_in(years))
    listed = years if len(years) <= 8 else [*years[-2 :: -max(len(years) // 5, 2)][::-1], years[-1]]
    values = {STOPS.name: [years[0] - 1, years[-1] - 1, years[-1]], _LISTED.name: listed}
    across = panels_across if points["region_name"].n_unique() > 1 else None
    spec = _years_chart(t, metric, "lower" in points, across, per)
    return Figure(spec, {"rows": points}, caption, t.language, values=values)


@template
def _years_chart(t: Translator, metric: Metric, band: bool, across: int | None, per: str) -> Drawn:
    legend = top_legend(62, type="symbol", values=_LISTED, format="d")
    colour = alt.Color("year:Q", scale=gradient(_YEAR_COLOURS, STOPS), legend=legend)
    latest = alt.when(_IS_LATEST)
    base = alt.Chart(named("rows")).encode(part_of_year_axis(t, per), colour, detail="year:O")
    width = latest.then(alt.value(2.75)).otherwise(alt.value(1.1))
    return _series(t, base, width, metric, band, across, per, banded=_IS_LATEST).add_params(
        STOPS, _LISTED
    )


def continuous(
    t: Translator,
    rows: pl.DataFrame,
    metric: Metric,
    caption: Caption,
    *,
    panels_across: int = 3,
    per: str = "week",
) -> Figure:
    """One line a region, with its interval where the rows have one.

    The rows are `per` week, month, quarter or year; or `dates` that grow by a week at a time.
    """
    day = {"week": thursday_of(), "dates": pl.col("end")}.get(per, pl.col("start"))
    dated = rows.with_columns(date=day)
    valued = dated.drop_nulls("value")["date"]
    dated = dated.filter(pl.col("date").is_between(valued.min(), valued.max()))
    # Rows that a filter left out must break the line, as missing ones do.
    longest_step = 31 * MONTHS_IN[per] if per in MONTHS_IN else 7
    follows = pl.col("date").diff().dt.total_days().is_between(1, longest_step)
    dated = dated.with_columns(
        run=(~follows).fill_null(True).cum_sum(),
        date=instant(pl.col("date")),
    )
    points = _points(t, dated, ["date", "run"], pl.col("run"), per)
    regions = points["region_name"].n_unique()
    across = panels_across if regions > len(CATEGORIES) else None
    spec = _dates_chart(t, metric, "lower" in points, across, regions > 1 and not across, per)
    return Figure(spec, {"rows": points}, caption, t.language)


@template
def _dates_chart(
    t: Translator, metric: Metric, band: bool, across: int | None, coloured: bool, per: str
) -> Drawn:
    by_region = alt.Color("region_name:N", legend=top_legend(140)).scale(range=CATEGORIES)
    colour = by_region if coloured else alt.ColorValue(BLUE)
    base = alt.Chart(named("rows")).encode(period_axis(per), colour, detail="run:N")
    return _series(t, base, alt.value(1.6), metric, band, across, per)


def reading_notes(
    t: Translator, figure: Figure, per: str = "week", *, band: bool = True
) -> list[str]:
    """What the dashes, the band, the breaks and the panels of a series chart mean.

    `band` is false where the page explains the band itself.
    """
    points = figure.data["rows"]
    words = "chart" if per == "week" else "period"
    applies = {
        f"{words}.dashes": has_dashes(points, "value"),
        "chart.band": band and "lower" in points.columns and "date" in points.columns,
        "chart.latest_band": "lower" in points.columns and "date" not in points.columns,
        f"{words}.breaks": has_breaks(figure),
        "chart.panels": figure.has_panels,
    }
    return [t(key) for key, holds in applies.items() if holds]


def has_breaks(figure: Figure) -> bool:
    """Whether a continuous line is broken by weeks or periods without a value."""
    points = figure.data["rows"]
    return "date" in points.columns and points["value"].has_nulls()


def _points(
    t: Translator, rows: pl.DataFrame, place: list[str], line: pl.Expr, per: str
) -> pl.DataFrame:
    weekly = per == "week"
    return rows.select(
        "region_name",
        *place,
        pl.col(name for name in ("value", "lower", "upper") if name in rows),
        *strokes("value", UNSETTLED if weekly else UNSETTLED | pl.col("partial"), line),
        *baseline_columns(t, rows),
        when=week_label(t) if weekly else period_names(t, per, rows),
        status=status_label(t, rows),
    )


def _series(
    t: Translator,
    base: alt.Chart,
    width: Any,
    metric: Metric,
    band: bool,
    across: int | None,
    per: str,
    banded: str = "true",
) -> Drawn:
    """Lines of this `width`, the `banded` over their band; in panels, if so many `across`."""
    y = value_axis(None if across else t(metric.unit), metric.format)
    layers = []
    if metric.neutral is not None:
        layers.append(neutral_rule(named("rows")).encode(y=alt.datum(metric.neutral)))
    if band:
        layers.append(
            base.transform_filter(banded)
            .mark_area(opacity=0.25, order=False)
            .encode(y.field("lower"), y2="upper")
        )
    layers += line_layers(base.encode(strokeWidth=width), y, "value")
    hover = hover_points(
        base.encode(y.field("value")),
        tip("region_name", t("column.region_name")),
        tip("when", t("column.week" if per == "week" else "period.period")),
        tip("value", t(metric.label), metric.format),
        *(tip(end, t(f"column.{end}"), metric.format) for end in ("lower", "upper") if band),
        *baseline_tips(t),
        tip("status", t("column.status")),
    )
    chart = alt.LayerChart(layer=[*layers, hover])
    if not across:
        return chart
    panel = alt.Facet("region_name:N").header(
        title=t(metric.unit),  # once, above all panels
        titleAnchor="start",
        titleFontWeight="normal",
        titleColor=WORDS,
        labelFontSize=13,
        labelFontWeight=600,
        labelPadding=4,
    )
    panels = chart.properties(width=250, height=150).facet(panel, columns=across)
    scales, axes = alt.ScaleResolveMap(y="independent"), alt.AxisResolveMap(x="independent")
    return panels.properties(resolve=alt.Resolve(scale=scales, axis=axes))
