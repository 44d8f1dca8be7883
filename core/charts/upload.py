"""A small chart of what a file holds, in which a misreading shows at a glance."""

import altair as alt
import polars as pl

from ..base.i18n import Translator
from ..domain.temperature_areas import place_name
from ..present.captions import Caption
from .axes import date_axis, instant, top_legend, value_axis
from .colours import CATEGORIES
from .figure import Drawn, Figure, named, template

_HEIGHT = 200
_MOST_DOTS = 120
_LONGEST_STEP = {"deaths": 7, "admissions": 7, "daily_temperature": 1}
"""Days. A longer one is a gap, which breaks the line."""


def as_read(t: Translator, dataset: str, measure: str, rows: pl.DataFrame) -> Figure:
    """One line for each `region` of the rows, of its `value` by `date`."""
    names = {code: t(place_name(dataset, code)) for code in rows["region"].unique()}
    step = pl.col("date").diff().over("region").dt.total_days()
    is_gap = step > _LONGEST_STEP[measure] if measure in _LONGEST_STEP else step.is_null()
    points = rows.sort("region", "date").select(
        "value",
        region_name=pl.col("region").replace(names),
        date=instant(pl.col("date")),
        run=is_gap.fill_null(True).cum_sum(),
    )
    # A value between two gaps has no line, so it always needs its dot.
    is_few = points.height <= _MOST_DOTS
    points = points.with_columns(dot=(pl.len().over("run") == 1) | is_few)
    title = t(f"stated_form.chart.{measure}")
    caption = Caption(title, "", "", simulated=False)
    return Figure(_chart(t), {"rows": points}, caption, t.language, _HEIGHT)


@template
def _chart(t: Translator) -> Drawn:
    colour = alt.Color("region_name:N", legend=top_legend(140)).scale(range=CATEGORIES)
    base = alt.Chart(named("rows")).encode(
        date_axis(tickCount=5), value_axis(None).field("value"), colour
    )
    tips = [
        alt.Tooltip("region_name:N", title=t("column.region_name")),
        alt.Tooltip("date:T", title=t("upload.when"), format="%-d %b %Y", formatType="utc"),
        alt.Tooltip("value:Q", title=t("upload.total"), format=",~f"),
    ]
    dots = base.mark_circle(opacity=1).encode(tooltip=tips).transform_filter("datum.dot")
    return alt.layer(base.mark_line(strokeWidth=1.6).encode(detail="run:N"), dots)
