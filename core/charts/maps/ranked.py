"""Regions in the order of their values."""

from dataclasses import replace

import altair as alt
import polars as pl

from ...base.i18n import Translator
from ...indicators import Metric
from ...present.captions import Caption
from ..axes import BY_RANK, neutral_rule, tick_format
from ..colours import GREY, WORDS, MapScale, Scale
from ..figure import Drawn, Figure, named, template
from ..tooltips import baseline_columns, baseline_tips, tip, tooltip
from .areas import colour_of, status_of


def ranking(
    t: Translator,
    rows: pl.DataFrame,
    metric: Metric,
    caption: Caption,
    of: str = "region_name",
    scale: MapScale | None = None,
) -> Figure:
    """Regions from the highest value down: bars, or points with intervals where rows have them.

    `of` names the column's phrase, if `region_name` holds something other than regions.
    """
    scale = scale or Scale.of(metric, rows["value"])
    # A week that has its situation is judged by the expected range, not by this interval.
    ends = [
        end for end in ("lower", "upper") if end in rows.columns and "situation" not in rows.columns
    ]
    rows = rows.drop_nulls("value").sort("value", descending=True)
    ranked = rows.select(
        "region_name", "value", *ends, *baseline_columns(t, rows), status=status_of(t, rows)
    ).with_row_index("rank")
    starred = [row.get("unreliable") for row in rows.iter_rows(named=True)]
    labels = [
        t.number(value, metric.format) + ("*" if is_starred else "")
        for value, is_starred in zip(rows["value"], starred, strict=True)
    ]
    if any(starred):
        caption = replace(caption, source=f"{caption.source} (* {t('status.unreliable')})")
    colours = [colour_of(row, scale, metric) for row in rows.iter_rows(named=True)]
    ranked = ranked.with_columns(label=pl.Series(labels), colour=pl.Series(colours))
    spec = _ranking_chart(t, metric, of, bool(ends))
    return Figure(spec, {"rows": ranked}, caption, t.language, height=70 + 21 * ranked.height)


@template
def _ranking_chart(t: Translator, metric: Metric, of: str, intervals: bool) -> Drawn:
    x = alt.X(type="quantitative", title=t(metric.unit))
    x = x.scale(zero=not intervals and not metric.neutral)
    x = x.axis(format=tick_format(metric.format), tickCount=4, labelOverlap=True)
    y = alt.Y("region_name:N", title=None, sort=BY_RANK).axis(labelLimit=150, labelOverlap=False)
    tips = tooltip(
        tip("region_name", t(f"column.{of}")),
        tip("value", t(metric.label), metric.format),
        *(tip(end, t(f"column.{end}"), metric.format) for end in ("lower", "upper") if intervals),
        *baseline_tips(t),
        tip("status", t("column.status")),
    )
    base = alt.Chart(named("rows")).encode(y, tips)
    values = base.encode(x.field("value"), alt.Color("colour:N", scale=None))
    if intervals:
        rules = base.mark_rule(color=GREY, strokeWidth=2).encode(x.field("lower"), x2="upper")
        layers = [rules, values.mark_circle(size=110, stroke=GREY, strokeWidth=0.5, opacity=1)]
    else:
        bars = values.mark_bar(stroke=GREY, strokeWidth=0.5, opacity=1)
        layers = [bars.encode(x2=alt.datum(metric.neutral or 0))]
    figures = base.mark_text(align="left", dx=8, color=WORDS, fontSize=12)
    layers.append(figures.encode(x=alt.value("width"), text="label:N"))
    if metric.neutral is not None:
        layers.append(neutral_rule(named("rows")).encode(x=alt.datum(metric.neutral)))
    return alt.layer(*layers)
