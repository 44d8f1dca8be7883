"""Hospital admissions as a small chart, to stand under that of the deaths on the same time axis."""

import altair as alt
import polars as pl

from ..base.i18n import Translator
from ..domain.weeks import Week, thursday_of
from ..present.captions import Caption
from .axes import aligned, date_axis, instant, value_axis, week_label
from .colours import BLUE, WORDS
from .figure import Drawn, Figure, named, template
from .lines import line_layers, strokes
from .tooltips import hover_points, tip


def admissions_chart(
    t: Translator, rows: pl.DataFrame, caption: Caption, ends: tuple[Week, Week]
) -> Figure:
    """The rate at 65+, on an axis that runs between the `ends`."""
    points = rows.select(
        "value",
        "short",
        *strokes("value", pl.col("short")),
        x=instant(thursday_of()),
        when=week_label(t),
        status=pl.when("short").then(pl.lit(t("admissions.short"))),
    )
    axis = pl.DataFrame({"x": [week.thursday for week in ends]}).select(instant(pl.col("x")))
    return Figure(_chart(t), {"rows": points, "ends": axis}, caption, t.language, 150)


@template
def _chart(t: Translator) -> Drawn:
    x, y = date_axis("x"), aligned(value_axis(t("admissions.unit"), zero=True), ticks=3)
    base = alt.Chart(named("rows")).encode(x, color=alt.value(BLUE))
    short = base.transform_filter("datum.short").encode(y.field("value"))
    hover = hover_points(
        base.encode(y.field("value")),
        tip("when", t("column.week")),
        tip("value", t("admissions.unit"), "n1"),
        tip("status", t("column.status"), only_if="short"),
    )
    word = short.mark_text(text=t("admissions.short"), align="right", baseline="bottom", dx=3)
    return alt.layer(
        alt.Chart(named("ends")).mark_rule(opacity=0).encode(x),
        *line_layers(base.encode(strokeWidth=alt.value(1.8)), y, "value"),
        short.mark_point(size=45, strokeWidth=1.6, opacity=1),
        word.encode(y=alt.value(-3), color=alt.value(WORDS)),
        hover,
    )
