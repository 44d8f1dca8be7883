"""The charts of the epidemic spread model."""

import json
import math
from collections.abc import Sequence
from functools import partial

import altair as alt
import polars as pl

from ..base.i18n import Text, Translator
from ..indicators import Metric
from ..present.captions import Caption
from .axes import date_axis, instant, top_legend, value_axis
from .colours import BLUE, DIVERGING, GREEN, GREY, SEQUENTIAL, STOPS, VERMILION, Scale, gradient
from .figure import Drawn, Figure, named, template
from .lines import DASHED
from .maps import Choropleth, choropleth
from .tooltips import hover_points, tip, tooltip

_COLOURS = {"reported": BLUE, "forecast": VERMILION, "naive": GREY, "outcome": GREEN}
_ORDER = alt.param(name="countries")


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
    series = tuple(name for name in _COLOURS if points[name].count())
    points = points.with_columns(
        instant(pl.col("date")),
        pl.col(series).name.suffix("_told"),
        when=pl.Series(map(t.date, points["date"])),
    )
    if not daily:  # each continuation sets out from the last reported day
        start = pl.when(pl.col("forecast").shift(-1).is_not_null()).then("reported")
        points = points.with_columns(pl.col(series).fill_null(start))
    return Figure(_course_chart(t, series, unit, daily), {"rows": points}, caption, t.language, 380)


@template
def _course_chart(t: Translator, series: tuple[str, ...], unit: str, daily: bool) -> Drawn:
    names = {name: t(f"spread.series.{name}") for name in series}
    colours = alt.Scale(domain=list(names.values()), range=[_COLOURS[name] for name in series])
    colour = alt.Color("series:N", scale=colours, legend=top_legend(125))
    base, y = alt.Chart(named("rows")).encode(date_axis()), value_axis(unit, zero=daily)
    layers = []
    for name, label in names.items():
        days = base.transform_filter(f"datum.{name} != null").encode(y.field(name), colour)
        days = days.transform_calculate(series=json.dumps(label))
        if daily and name in ("reported", "forecast"):
            # Each bar spans 20 hours of its day, so that it is as wide as the axis allows.
            bars = days.transform_calculate(start="datum.date - 36e6", end="datum.date + 36e6")
            bars = bars.encode(date_axis("start"), x2="end", y2=alt.datum(0))
            layers.append(bars.mark_bar(opacity=0.7))
        else:
            dashes = DASHED if name == "naive" else alt.Undefined
            dots = daily and alt.OverlayMarkDef(size=14)
            layers.append(days.mark_line(strokeWidth=2.25, strokeDash=dashes, point=dots))
    hover = hover_points(
        base.encode(y.field("value"), color=alt.value(GREY)),
        tip("when", t("column.date")),
        *(tip(f"{name}_told", label, "n") for name, label in names.items()),
    )
    return alt.layer(*layers, hover)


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
    stops = Scale(-reach, reach, DIVERGING).stops(len(DIVERGING))
    values = {_ORDER.name: list(order), STOPS.name: stops}
    return Figure(_rates_chart(t), {"rows": cells}, caption, t.language, _height(order), values)


@template
def _rates_chart(t: Translator) -> Drawn:
    unit = t("spread.column.signed_log")
    shade = alt.Color("signed_log:Q", title=unit, scale=gradient(DIVERGING, STOPS))
    cells = _matrix(t, tip("k", "K", "e3"), tip("signed_log", unit, "+n1"))
    return cells.encode(shade.legend(orient="top", titleLimit=300)).add_params(STOPS)


def borders(t: Translator, rows: pl.DataFrame, order: Sequence[str], caption: Caption) -> Figure:
    """The adjacency matrix of the countries in `order`."""
    cells = _among(rows, order).filter(pl.col("country") != pl.col("neighbour"))
    data, values = {"rows": cells.select("country", "neighbour")}, {_ORDER.name: list(order)}
    return Figure(_borders_chart(t), data, caption, t.language, _height(order), values)


@template
def _borders_chart(t: Translator) -> Drawn:
    return _matrix(t).encode(color=alt.value(BLUE))


def errors(t: Translator, rows: pl.DataFrame, unit: str, caption: Caption) -> Figure:
    """The model's and the naive forecast's mean absolute error, by days ahead."""
    names = {f"{name}_error": t(f"spread.series.{name}") for name in ("model", "naive")}
    points = rows.rename(names).unpivot(list(names.values()), index="horizon")
    spec = _errors_chart(t, tuple(names.values()), unit)
    return Figure(spec, {"rows": points}, caption, t.language, height=340)


@template
def _errors_chart(t: Translator, names: tuple[str, ...], unit: str) -> Drawn:
    ahead, forecast = t("spread.column.horizon"), t("spread.series.forecast")
    lines: alt.Chart = alt.Chart(named("rows")).mark_line(point=True)
    return lines.encode(
        alt.X("horizon:O", title=ahead).axis(labelAngle=0),
        value_axis(unit, zero=True).field("value"),
        alt.Color("variable:N", legend=top_legend(125)).scale(
            domain=names, range=[VERMILION, GREY]
        ),
        tooltip(tip("variable", forecast), tip("horizon", ahead, "n"), tip("value", unit, "n1")),
    )


def _among(rows: pl.DataFrame, order: Sequence[str]) -> pl.DataFrame:
    return rows.filter(pl.col("country").is_in(order), pl.col("neighbour").is_in(order))


def _height(order: Sequence[str]) -> int:
    return min(170 + 20 * len(order), 900)


def _matrix(t: Translator, *tips: str) -> alt.Chart:
    row, column = t("spread.column.country"), t("spread.column.neighbour")
    labels = partial(alt.Axis, labelOverlap="greedy", labelFontSize=11, labelSeparation=2)
    edge = alt.ExprRef(f"length({_ORDER.name}) < 60 ? 0.6 : 0.2")
    cells: alt.Chart = alt.Chart(named("rows")).mark_rect(stroke=GREY, strokeWidth=edge)
    return cells.add_params(_ORDER).encode(
        alt.X("neighbour:N", title=column, axis=labels(orient="top", labelAngle=0)).scale(
            domain=_ORDER
        ),
        alt.Y("country:N", title=row, axis=labels()).scale(domain=_ORDER),
        tooltip(tip("country", row), tip("neighbour", column), *tips),
    )
