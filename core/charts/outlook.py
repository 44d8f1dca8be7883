"""The outlook on a chart of deaths: in a colour of its own, named, and never joined to a count."""

import altair as alt
import polars as pl

from ..base.i18n import MISSING, Translator
from ..domain.weeks import thursday_of
from ..present.outlook import made_with
from ..tables.labels import unsettled_label
from .axes import instant, week_label
from .colours import by_ground
from .figure import named
from .tooltips import baseline_columns

PURPLE = "#9B51C9"
_NAME = by_ground(PURPLE, "#BC86E0")
_DRAWN = pl.Schema(
    {**dict.fromkeys(("x", "value", "lower", "upper"), pl.Float64()), "last": pl.Boolean()}
)


def with_outlook(
    t: Translator, data: dict[str, pl.DataFrame], rows: pl.DataFrame
) -> dict[str, pl.DataFrame]:
    """The frames of `observed_and_expected`, with the expected line and the tooltips carried on."""
    if rows.is_empty():
        return data | {"outlook": _DRAWN.to_frame()}
    rows = rows.with_columns(x=instant(thursday_of()), last=pl.col("horizon") == pl.max("horizon"))
    tips = pl.Series(
        t("outlook.tip", used=made_with(row), **row) for row in rows.iter_rows(named=True)
    )
    points = rows.select(
        *("x", "year", "value"),
        *baseline_columns(t, rows),
        when=week_label(t),
        observed=pl.lit(t("outlook.unreported")),
        expected=pl.Series([t.number(value) for value in rows["expected"]]),
        excess=pl.lit(MISSING),
        status=pl.concat_str(
            pl.lit(tips), unsettled_label(t, rows), separator="; ", ignore_nulls=True
        ),
        own=True,
    )
    return data | {
        "rows": pl.concat([data["rows"], rows.select("x", "expected")], how="diagonal"),
        "points": pl.concat([data["points"], points], how="diagonal_relaxed"),
        "outlook": rows.select(*_DRAWN),
    }


def outlook_layers(t: Translator, x: alt.X, y: alt.Y) -> list[alt.Chart]:
    """A bar for each week's interval, a ring for its likely deaths, and their name above."""
    weeks = alt.Chart(named("outlook")).encode(x)
    bars = weeks.mark_rule(color=PURPLE, opacity=0.35, strokeWidth=3)
    rings = weeks.mark_point(color=PURPLE, size=16, strokeWidth=1.3, opacity=1)
    name = weeks.mark_text(
        text=t("outlook.label"), color=_NAME, align="right", baseline="bottom", fontSize=12, dx=3
    )
    return [
        bars.encode(y.field("lower"), y2="upper"),
        rings.encode(y.field("value")),
        name.transform_filter("datum.last").encode(y=alt.value(-3)),
    ]
