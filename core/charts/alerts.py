"""The timeline of alerts."""

import altair as alt
import polars as pl

from ..alerts.grades import FAR_Z
from ..base.i18n import Translator
from ..domain.columns import weeks_in_column
from ..domain.weeks import Week
from ..present.captions import Caption
from ..tables.labels import status_label, week_labels
from .axes import BY_RANK, date_axis, instant
from .figure import Drawn, Figure, named, template
from .tooltips import baseline_columns, baseline_tips, tip, tooltip


def timeline(
    t: Translator, episodes: pl.DataFrame, words: Caption, weeks: tuple[Week, Week]
) -> Figure:
    """Named episodes as bars along the `weeks` searched, a line for each region and age group."""
    who = (
        pl.when(ages="all")
        .then("region_name")
        .otherwise(pl.format("{}, {}", "region_name", "ages"))
    )
    bars = episodes.select(
        "peak_z",
        "excess",
        *baseline_columns(t, episodes),
        who=who,
        youngest=pl.col("ages").str.extract(r"^(\d+)").cast(pl.Int32).fill_null(-1),
        date=pl.Series([week.monday for week in weeks_in_column(episodes["start"])]),
        until=pl.Series([week.plus(1).monday for week in weeks_in_column(episodes["end"])]),
        when=week_labels(t, episodes["start"]) + " – " + week_labels(t, episodes["end"]),
        status=status_label(t, episodes),
    )
    # The places come first, the worst at the top, and then the age groups in their order.
    bars = bars.sort("youngest", -pl.sum("excess").over("who"), "who").with_row_index("rank")
    bars = bars.drop("youngest").with_columns(instant(pl.col("date", "until")))
    ends = pl.DataFrame({"date": [weeks[0].monday, weeks[1].plus(1).monday]})
    data = {"bars": bars, "ends": ends.select(instant(pl.col("date")))}
    return Figure(_chart(t), data, words, t.language, 115 + 16 * bars["who"].n_unique())


@template
def _chart(t: Translator) -> Drawn:
    who = alt.Y("who:N", title=None, sort=BY_RANK).axis(
        labelOverlap=False, labelLimit=160, grid=True
    )
    shade = (
        alt.Color("peak_z:Q", title=t("column.peak_z"))
        .scale(domain=[2, FAR_Z, 8], range=["#F5C296", "#E98A3F", "#B34400"], clamp=True)
        .legend(orient="top", titleOrient="left", gradientThickness=8, gradientLength=110)
    )
    tips = tooltip(
        tip("who", t("column.region_name")),
        tip("when", t("filter.weeks")),
        tip("excess", t("column.excess"), "+n"),
        tip("peak_z", t("column.peak_z"), "n1"),
        *baseline_tips(t),
        tip("status", t("column.status")),
    )
    bars = alt.Chart(named("bars")).mark_bar(minBandSize=2)
    # Calm weeks have no bar, but belong on the axis.
    ends = alt.Chart(named("ends")).mark_rule(opacity=0).encode(date_axis())
    return alt.layer(ends, bars.encode(date_axis(), who, shade, tips, x2="until"))
