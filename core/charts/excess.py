"""Observed against expected, with excess and deficit shaded."""

from dataclasses import dataclass

import altair as alt
import polars as pl

from ..base.i18n import Translator
from ..baselines.summaries import with_runs
from ..domain.quality import statuses
from ..domain.weeks import Week, thursday_of
from ..indicators import metric
from ..present.captions import Caption
from ..tables.labels import period_names
from .axes import aligned, date_axis, instant, period_axis, value_axis, week_axis, week_label
from .colours import BLUE, GREEN, GREY, VERMILION
from .figure import Drawn, Figure, named, template
from .interaction import BRUSH, OBSERVED, brush, pointable, pointer_layers
from .lines import has_dashes, line_layers, strokes
from .outlook import outlook_layers, with_outlook
from .shading import shaded_runs

SCHEMES = {
    "orange-blue": (VERMILION, BLUE),
    "red-blue": ("#D7263D", "#3A6FD8"),
    "purple-gold": ("#9B51C9", "#E6B400"),
    "greys": ("#565E68", "#C3CAD2"),
}
"""The colours of excess and of deficit."""
_BAND_FILLS = {"range": f"{GREEN}26", "interval": f"{GREY}26"}


@dataclass(frozen=True)
class Looks:
    measure: str = "deaths"
    level: float | None = None
    """The coverage of the prediction interval, if that is the band."""
    scheme: str = "orange-blue"
    others: pl.DataFrame | None = None
    """`year, week, value` to draw in grey behind a single year."""
    brush: tuple[int, ...] | None = None
    """The weeks brushed at first, if weeks can be brushed."""
    graded: bool = False
    """Whether the band is the expected range instead, from `alarm_lower` to `alarm_upper`."""
    per: str | None = None
    """Month, quarter or year, for rows that have a `start` and an `end`."""
    outlook: pl.DataFrame | None = None
    """Likely deaths of the weeks that follow. With no rows, the chart only keeps room for them."""
    shared_until: Week | None = None
    """The last week of a time axis that the chart shares with another one below it."""


def observed_and_expected(
    t: Translator, rows: pl.DataFrame, caption: Caption, looks: Looks
) -> Figure:
    """One region's rows by `week` or `month`: a single year by number, several by date."""
    period = looks.per or ("month" if "month" in rows.columns else "week")
    by_week = period == "week" and rows["year"].n_unique() == 1 and looks.outlook is None
    rows = _described(t, rows, period, by_week, looks.measure)
    marks = [name for name in statuses(rows) if name in ("provisional", "estimated")]
    marks += ["partial"] if looks.per else []
    unsettled = pl.any_horizontal(pl.repeat(False, pl.len()), *marks)
    if looks.graded:
        rows = rows.with_columns(lower="alarm_lower", upper="alarm_upper")
    figures = pl.col("observed", "expected", "lower", "upper").cast(pl.Float64)
    side = pl.when("above").then(pl.lit(t("excess.excess"))).otherwise(pl.lit(t("excess.deficit")))
    data = {
        "rows": rows.select("x", figures, *strokes("observed", unsettled)),
        "shading": shaded_runs(rows).with_columns(side=side),
        "points": pointable(t, rows, looks.others, looks.measure),
    }
    band = "range" if looks.graded else "interval" if looks.level else None
    brushable = looks.brush is not None
    if looks.outlook is not None:
        data = with_outlook(t, data, looks.outlook)
    if looks.shared_until:
        end = pl.select(x=instant(pl.lit(looks.shared_until.thursday)))
        data["rows"] = pl.concat([data["rows"], end], how="diagonal")
    kind = period, by_week, bool(looks.per), looks.measure, looks.scheme
    spec = _chart(t, *kind, band, brushable, looks.outlook is not None, bool(looks.shared_until))
    values = {BRUSH: {"x": [looks.brush[0] - 0.4, looks.brush[-1] + 0.4]}} if looks.brush else {}
    return Figure(spec, data, caption, t.language, values=values)


@template
def _chart(
    t: Translator,
    period: str,
    by_week: bool,
    summed: bool,
    measure: str,
    scheme: str,
    band: str | None,
    brushable: bool,
    outlook: bool,
    shares_axis: bool,
) -> Drawn:
    if summed:
        x, y = period_axis(period, "x"), value_axis(t(metric(measure).over_periods.unit))
    elif period == "month":
        x, y = date_axis("x", tickCount="month"), value_axis(t("excess.deaths_a_month"))
    else:
        x, y = week_axis(t, "x") if by_week else date_axis("x"), value_axis(t(metric(measure).unit))
    y = aligned(y) if shares_axis else y
    rows, shading, points = (alt.Chart(named(n)).encode(x) for n in ("rows", "shading", "points"))
    points = points.encode(y.field("value"))
    keys = ("excess.observed", "column.expected", "excess.excess", "excess.deficit")
    colours = dict(zip(map(t, keys), (OBSERVED, GREEN, *SCHEMES[scheme]), strict=True))
    if band:
        colours[t(f"band.{band}")] = _BAND_FILLS[band]
    side = alt.Color("side:N").scale(domain=list(colours), range=list(colours.values()))
    # By the chart's own `width` the legend would wrap too late, after Vega has made room for it.
    # It is named all the same, so that a new size of the window counts.
    across = alt.ExprRef("max(containerSize()[0], width) < 560 ? 2 : 5")
    side = side.legend(
        title=None,
        orient="top",
        columns=across,
        symbolType="square",
        symbolOpacity=1,
        labelFontSize=12,
        columnPadding=6,
    )

    other_years = points.mark_line(color=GREY, strokeWidth=1, opacity=0.4).encode(detail="year:N")
    runs = shading.mark_area(opacity=0.6).encode(
        y.field("observed").stack(None), side, y2="expected", detail="run:N"
    )
    observed = rows.encode(color=alt.value(OBSERVED), strokeWidth=alt.value(2.2))
    layers = [
        *(_band_layers(rows, y, band) if band else []),
        other_years.transform_filter("!datum.own"),
        runs,
        rows.mark_line(color=GREEN, strokeWidth=1.6).encode(y.field("expected")),
        *line_layers(observed, y, "observed"),
        *(outlook_layers(t, x, y) if outlook else []),
        *([rows.mark_rule(opacity=0).transform_filter("!datum.expected")] if shares_axis else []),
        *pointer_layers(t, points, period, measure),
    ]
    if brushable:
        layers[0] = layers[0].add_params(brush())
    return alt.layer(*layers)


def _band_layers(rows: alt.Chart, y: alt.Y, band: str) -> list[alt.Chart]:
    """The prediction interval has dotted edges, so that it cannot be taken for the range."""
    area = rows.mark_area(color=_BAND_FILLS[band], opacity=1).encode(y.field("lower"), y2="upper")
    edge = rows.mark_line(color=GREY, strokeWidth=1, strokeDash=[1, 3])
    edges = [edge.encode(y.field(end)) for end in ("lower", "upper") if band == "interval"]
    return [area, *edges]


def reading_notes(t: Translator, figure: Figure, looks: Looks) -> list[str]:
    notes = [t("excess.band", level=looks.level)] if looks.level else []
    if looks.graded:
        notes = [t("overview.band")]
    dashes = t("period.dashes" if looks.per else "chart.dashes")
    return [*notes, dashes] if has_dashes(figure.data["rows"], "observed") else notes


def _described(
    t: Translator, rows: pl.DataFrame, period: str, by_week: bool, measure: str
) -> pl.DataFrame:
    """Add each row's place `x`, its name `when`, and its run."""
    if "start" in rows.columns:
        day, when = pl.col("start"), pl.lit(period_names(t, period, rows))
        rows = rows.with_columns(year=day.dt.year())
    elif period == "month":
        day = pl.date("year", "month", 1)
        when = day.dt.strftime("%Y-%m")
    else:
        day, when = thursday_of(), week_label(t)
    x = pl.col("week").cast(pl.Float64) if by_week else instant(day)
    rows = with_runs(rows, measure).with_columns(x=x, when=when)
    ends = pl.concat_str(pl.first("when"), pl.last("when"), separator=" – ").over("run")
    return rows.with_columns(run_ends=pl.when(pl.col("run").is_not_null()).then(ends))
