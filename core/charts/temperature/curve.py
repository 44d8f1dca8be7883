"""The risk of dying against a week's temperature, over a histogram of the temperatures."""

import altair as alt
import polars as pl

from ...base.i18n import Translator
from ...present.captions import Caption
from ...tables.labels import modelled_label
from ..axes import top_legend
from ..colours import GREY, WORDS
from ..figure import Drawn, Figure, named, template
from ..tooltips import hover_points, tip
from .palette import COLOURS

_ZONES = ("extreme_cold", "cold", "heat", "extreme_heat")
_HISTOGRAM = 0.16  # of the chart's height
_PRESENT = alt.param(name="present")
"""The zones that the legend names: a curve that is lowest at its warm end has no heat."""


def curve_figure(t: Translator, curve: pl.DataFrame, caption: Caption) -> Figure:
    """From one region's rows of `risk_curve`."""
    points = curve.select(
        "temperature",
        "relative_risk",
        rise=pl.col("relative_risk") - 1,
        lower=pl.col("lower") - 1,
        upper=pl.col("upper") - 1,
        weeks=pl.sum("weeks").over(pl.col("temperature").floor()),
        status=modelled_label(t, curve),
    )
    data = {
        "rows": points,
        "zones": _zones(t, curve),
        "marks": _marks(t, curve),
        "bins": _bins(curve),
    }
    present = data["zones"].sort("temperature")["zone"].unique(maintain_order=True).to_list()
    return Figure(_chart(t), data, caption, t.language, 440, {_PRESENT.name: present})


def _zones(t: Translator, curve: pl.DataFrame) -> pl.DataFrame:
    """The curve cut into pieces of one colour, each reaching the start of the next."""
    degrees = pl.col("temperature")
    cold, hot = degrees < pl.col("optimum"), degrees >= pl.col("optimum")
    within = {
        "extreme_cold": cold & (degrees < pl.col("extreme_cold_below")),
        "cold": cold,
        "extreme_heat": hot & (degrees > pl.col("extreme_heat_above")),
        "heat": hot,
    }
    zone = pl.coalesce(pl.when(on).then(pl.lit(t(f"heat.part.{z}"))) for z, on in within.items())
    rows = curve.select(degrees, rise=pl.col("relative_risk") - 1, zone=zone)
    ends = rows.with_columns(pl.col("zone").shift()).drop_nulls()
    return pl.concat([rows, ends]).unique(maintain_order=True)


def _marks(t: Translator, curve: pl.DataFrame) -> pl.DataFrame:
    optimum = curve["optimum"][0]
    return pl.DataFrame({"temperature": optimum, "label": t("heat.curve.optimum", degrees=optimum)})


def _bins(curve: pl.DataFrame) -> pl.DataFrame:
    """The fitted weeks by whole degrees. The outer bins stop where the curve does."""
    degrees, weeks = pl.col("temperature"), pl.col("weeks")
    bins = curve.group_by(degree=degrees.floor()).agg(weeks.sum()).sort("degree")
    coldest, hottest = curve["temperature"].gather([0, -1])
    return bins.with_columns(
        temperature=pl.col("degree").clip(lower_bound=coldest),
        to=(pl.col("degree") + 1).clip(upper_bound=hottest),
        tall=weeks / weeks.max(),
    )


@template
def _chart(t: Translator) -> Drawn:
    x = alt.X("temperature:Q", title=t("heat.curve.x")).scale(zero=False, nice=False)
    x = x.axis(grid=False, format="~f", tickCount=8, labelOverlap=True)
    above_histogram = [alt.ExprRef(f"height * {0.96 - _HISTOGRAM}"), alt.ExprRef("0")]
    y = alt.Y(type="quantitative", title=t("heat.curve.y")).scale(range=above_histogram)
    y = y.axis(format="+~%", tickCount=5)
    rows, zones, marks, bins = (
        alt.Chart(named(name)).encode(x) for name in ("rows", "zones", "marks", "bins")
    )
    legend = top_legend(92, values=_PRESENT, labelFontSize=12, columnPadding=6)
    zone = alt.Color("zone:N", legend=legend).scale(
        domain=[t(f"heat.part.{name}") for name in _ZONES],
        range=[COLOURS[name] for name in _ZONES],
    )
    histogram = bins.mark_rect(color=GREY, opacity=0.45, x2Offset=-1).encode(
        x2="to",
        y=alt.value(alt.ExprRef(f"height * (1 - {_HISTOGRAM} * datum.tall)")),
        y2=alt.value("height"),
    )
    on_the_right = "scale('x', datum.temperature) > width / 2"
    labels = marks.mark_text(
        align=alt.ExprRef(f"{on_the_right} ? 'right' : 'left'"),
        dx=alt.ExprRef(f"{on_the_right} ? -5 : 5"),
        y=10,
        color=WORDS,
        fontSize=12,
        fontWeight=600,
    )
    hover = hover_points(
        rows.encode(y.field("rise"), color=alt.value(GREY)),
        tip("temperature", t("heat.degrees"), "n1"),
        tip("rise", t("heat.curve.y"), "+p1"),
        *(tip(end, t(f"column.{end}"), "+p1") for end in ("lower", "upper")),
        tip("relative_risk", t("column.relative_risk"), "n3"),
        tip("weeks", t("heat.curve.weeks"), "n"),
        tip("status", t("column.status")),
    )
    return alt.layer(
        histogram,
        rows.mark_area(color=GREY, opacity=0.2).encode(y.field("lower"), y2="upper"),
        marks.mark_rule(color=GREY, strokeDash=[2, 3]),
        zones.mark_line(strokeWidth=3.5).encode(y.field("rise"), zone),
        labels.encode(text="label:N"),
        hover,
    ).add_params(_PRESENT)
