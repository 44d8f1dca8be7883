"""Deaths from heat and cold by season and by week, beside the all-cause excess."""

import json
from collections.abc import Callable
from functools import partial

import altair as alt
import polars as pl

from ...base.i18n import Translator
from ...domain.weeks import thursday_of
from ...present.captions import Caption
from ...present.heat import SIDES, season_years
from ...tables.labels import modelled_label
from ...temperature.seasons import Season
from ..axes import date_axis, instant, neutral_rule, top_legend, value_axis, week_label
from ..colours import GREEN, GREY
from ..figure import Drawn, Figure, named, template
from ..interaction import OBSERVED
from ..lines import line_layers, strokes
from ..tooltips import baseline_columns, baseline_tips, hover_points, tip, tooltip
from .palette import COLOURS

_HALF_A_WEEK = 3.5 * 24 * 3600 * 1000  # in Vega's milliseconds
_HEIGHT = 360


def seasons_figure(t: Translator, rows: pl.DataFrame, chosen: Season, caption: Caption) -> Figure:
    """From one region's rows of `season_deaths`."""
    side, year = SIDES[chosen.name], pl.col("season_year")
    names = [season_years(Season(chosen.name, one)) for one in rows["season_year"]]
    # In a season's slot, the bar stands on the left and the excess on the right.
    places = {
        "start": -0.5,
        "left": -0.4,
        "middle": -0.13,
        "right": 0.14,
        "beside": 0.3,
        "end": 0.5,
    }
    points = rows.select(
        *((year + offset).alias(name) for name, offset in places.items()),
        *(pl.col(f"{side}{end}").alias(f"value{end}") for end in ("", "_lower", "_upper")),
        *("excess", "excess_lower", "excess_upper", "partial"),
        *(_written(t, rows, name) for name in (side, f"extreme_{side}", "excess")),
        *baseline_columns(t, rows),
        extreme=f"extreme_{side}",
        when=pl.Series(names),
        chosen=year == chosen.year,
        status=modelled_label(t, rows),
    )
    return Figure(_seasons_chart(t, chosen.name), {"rows": points}, caption, t.language, _HEIGHT)


def weeks_figure(t: Translator, rows: pl.DataFrame, caption: Caption) -> Figure:
    """From one region's rows of `weeks_around`."""
    x = instant(thursday_of())
    unsettled = pl.any_horizontal("provisional", "estimated", "later_weeks_missing")
    points = rows.select(
        pl.col("^(heat|cold)(_lower|_upper)?$"),
        *("extreme_heat", "extreme_cold", "temperature"),
        *strokes("heat", unsettled),
        *strokes("cold", unsettled),
        *(_written(t, rows, name) for name in (*COLOURS, "excess")),
        *baseline_columns(t, rows),
        x=x,
        left=x - 0.8 * _HALF_A_WEEK,
        right=x + 0.8 * _HALF_A_WEEK,
        highest=pl.max_horizontal("heat", "cold"),
        excess=pl.when("in_season").then("excess"),  # an epidemic in spring would dwarf the rest
        when=week_label(t),
        status=modelled_label(t, rows),
    )
    season = rows.filter("in_season").select(
        start=x.min() - _HALF_A_WEEK, end=x.max() + _HALF_A_WEEK
    )
    return Figure(_weeks_chart(t), {"rows": points, "season": season}, caption, t.language, _HEIGHT)


def _written(t: Translator, rows: pl.DataFrame, name: str) -> pl.Series:
    """A figure for a tooltip, with its interval if it has one."""
    spec = "+n" if name == "excess" else "n"
    words = []
    for value, *ends in rows.select(pl.col(f"^{name}(_lower|_upper)?$")).rows():
        figure = t.number(value, spec)
        if any(ends):
            lower, upper = (t.number(end, spec) for end in ends)
            figure = t("heat.within", figure=figure, lower=lower, upper=upper)
        words.append(figure)
    return pl.Series(f"{name}_words", words, pl.String)


def _tips(t: Translator, *parts: str) -> list[str]:
    figures = (tip(f"{name}_words", t(f"heat.part.{name}")) for name in (*parts, "excess"))
    return [*figures, *baseline_tips(t), tip("status", t("column.status"))]


def _painter(t: Translator, *parts: str) -> Callable[[alt.Chart, str], alt.Chart]:
    """Gives a layer the colour of one of the parts or of the excess, all in one legend."""
    labels = {name: t(f"heat.part.{name}") for name in (*parts, "excess")}
    legend = top_legend(80, symbolType="square", labelFontSize=12, columnPadding=4)
    colour = alt.Color("part:N", legend=legend).scale(
        domain=[*labels.values()], range=[*(COLOURS[name] for name in parts), GREEN]
    )
    return lambda layer, name: layer.transform_calculate(part=json.dumps(labels[name])).encode(
        colour
    )


@template
def _seasons_chart(t: Translator, name: str) -> Drawn:
    side = SIDES[name]
    extreme = f"extreme_{side}"
    label = "format(datum.value, 'd')"
    if name == "winter":
        label += " + '-' + format((datum.value + 1) % 100, '02d')"
    x = alt.X(type="quantitative", title=None).scale(zero=False, nice=False)
    x = x.axis(labelExpr=label, tickMinStep=1, grid=False, labelOverlap=True, labelSeparation=8)
    y, paint = value_axis(t("column.deaths"), zero=True), _painter(t, side, extreme)
    rows = alt.Chart(named("rows"))
    faded = alt.when("datum.partial").then(alt.value(0.5)).otherwise(alt.value(1))
    bars = rows.mark_rect().encode(x.field("left"), x2="right", y2=alt.datum(0), opacity=faded)
    excess = paint(rows, "excess").transform_filter("isValid(datum.excess)")
    excess = excess.encode(x.field("beside"))
    # In pixels, so that these wide intervals have no say in the scale and do not flatten the bars.
    lower, upper = (
        alt.value(alt.ExprRef(f"clamp(scale('y', datum.excess_{end}), 0, height)"))
        for end in ("lower", "upper")
    )
    slots = rows.mark_rect(color=GREY).encode(x.field("start"), x2="end")
    tips = tooltip(tip("when", t(f"heat.{name}")), *_tips(t, side, extreme))
    return alt.layer(
        slots.transform_filter("datum.chosen").encode(opacity=alt.value(0.2)),
        paint(bars, side).encode(y.field("value")),
        paint(bars, extreme).encode(y.field("extreme")),
        neutral_rule(named("rows")).encode(y=alt.datum(0)),
        rows.mark_rule(color=OBSERVED, strokeWidth=1.3).encode(
            x.field("middle"), y.field("value_lower"), y2="value_upper"
        ),
        excess.mark_rule(opacity=0.4).encode(y=lower, y2=upper),
        excess.mark_circle(size=36, opacity=1).encode(y.field("excess")),
        slots.encode(tips, opacity=alt.value(0)),
    )


@template
def _weeks_chart(t: Translator) -> Drawn:
    x, y = partial(date_axis, tickCount="month"), value_axis(t("heat.weeks.y"), zero=True)
    paint, rows = _painter(t, *COLOURS), alt.Chart(named("rows")).encode(x("x"))
    season = alt.Chart(named("season")).mark_rect(color=GREY, opacity=0.12)
    layers = [season.encode(x("start"), x2="end")]
    for side in ("cold", "heat"):
        band = rows.mark_area(color=COLOURS[side], opacity=0.3)
        bars = rows.mark_rect().encode(x("left"), x2="right", y2=alt.datum(0))
        line = paint(rows, side).encode(strokeWidth=alt.value(2.5))
        layers += [
            band.encode(y.field(f"{side}_lower"), y2=f"{side}_upper"),
            paint(bars, f"extreme_{side}").encode(y.field(f"extreme_{side}")),
            *line_layers(line, y, side),
        ]
    excess = paint(rows, "excess").mark_circle(size=30, opacity=1).encode(y.field("excess"))
    hover = hover_points(
        rows.encode(y.field("highest"), color=alt.value(OBSERVED)),
        tip("when", t("column.week")),
        tip("temperature", t("heat.degrees"), "n1"),
        *_tips(t, *COLOURS),
    )
    return alt.layer(*layers, excess, hover)
