"""The timeline of alerts."""

import polars as pl

from ..alerts.grades import FAR_Z
from ..base.i18n import Translator
from ..domain.weeks import Week
from ..present.captions import Caption, status_label
from .figure import BY_RANK, Figure, date_axis
from .tooltips import tip, tooltip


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
        who=who,
        date=pl.Series([Week.parse(week).monday for week in episodes["start"]]),
        until=pl.Series([Week.parse(week).plus(1).monday for week in episodes["end"]]),
        when=pl.format("{} – {}", "start", "end").str.replace_all("-W", t("chart.week_mark")),
        status=status_label(t, episodes),
    )
    bars = bars.with_columns(rank=-pl.sum("excess").over("who"))
    shades = {"domain": [2, FAR_Z, 8], "range": ["#F5C296", "#E98A3F", "#B34400"], "clamp": True}
    marks = {
        "data": {"name": "bars"},
        "mark": {"type": "bar", "minBandSize": 2},
        "encoding": {
            "x": date_axis(),
            "x2": {"field": "until"},
            "y": {
                "field": "who",
                "type": "nominal",
                "title": None,
                "sort": BY_RANK,
                "axis": {"labelOverlap": False, "labelLimit": 160, "grid": True},
            },
            "color": {
                "field": "peak_z",
                "type": "quantitative",
                "scale": shades,
                "legend": {
                    "title": t("column.peak_z"),
                    "orient": "top",
                    "titleOrient": "left",
                    "gradientThickness": 8,
                    "gradientLength": 110,
                },
            },
            "tooltip": tooltip(
                tip("who", t("column.region_name")),
                tip("when", t("filter.weeks")),
                tip("excess", t("column.excess"), "+n"),
                tip("peak_z", t("column.peak_z"), "n1"),
                tip("status", t("column.status")),
            ),
        },
    }
    # Calm weeks have no bar, but belong on the axis.
    ends = pl.DataFrame({"date": [weeks[0].monday, weeks[1].plus(1).monday]})
    axis = {
        "data": {"name": "ends"},
        "mark": {"type": "rule", "opacity": 0},
        "encoding": {"x": date_axis()},
    }
    height = 115 + 16 * bars["who"].n_unique()
    return Figure({"layer": [axis, marks]}, {"bars": bars, "ends": ends}, words, t.language, height)
