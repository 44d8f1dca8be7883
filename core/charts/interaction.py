"""What the pointer does on the excess chart: hover, click and brush."""

from functools import partial

import altair as alt
import polars as pl

from ..base.i18n import Translator
from ..domain.columns import Row
from ..indicators import metric
from ..tables.labels import status_label
from .axes import week_label
from .colours import GREY, WORDS
from .figure import POINTING, Figure
from .tooltips import baseline_columns, baseline_tips, tip, tooltip

BRUSH, CLICK = "weeks", "point"
OBSERVED = "#667789"


def pointable(
    t: Translator, rows: pl.DataFrame, others: pl.DataFrame | None, measure: str
) -> pl.DataFrame:
    """Everything that the pointer can pick, with the words of its tooltip."""
    spec = metric(measure).format

    def written(column: str, sign: str = "") -> pl.Series:
        return pl.Series(column, [t.number(value, sign + spec) for value in rows[column]])

    own = rows.with_columns(status=status_label(t, rows)).select(
        *("x", "year", "when", "status", "run_ends", "run_length"),
        written("observed"),
        written("expected"),
        written("excess", "+"),
        written("run_total", "+"),
        *baseline_columns(t, rows),
        value=pl.coalesce("observed", "expected"),
        own=True,
    )
    own = own.drop_nulls("value")
    if others is None:
        return own
    others = others.select(
        "year",
        "value",
        x=pl.col("week").cast(pl.Float64),
        when=week_label(t),
        status=status_label(t, others),
        observed=pl.Series([t.number(value, spec) for value in others["value"]], dtype=pl.String),
        own=False,
    )
    # A grey point can be the nearest inside a shaded run, so it tells of that run too.
    runs = own.select("x", "^run_.*$")
    others = others.join(runs, on="x", how="left", maintain_order="left")
    return pl.concat([others, own], how="diagonal_relaxed")


def clicked_point(figure: Figure, clicked: list[str]) -> Row | None:
    """The `pointable` row of the point that was clicked, which the browser names by its `when`."""
    points = figure.data["points"].filter(pl.col("when").is_in(clicked))
    return points.row(-1, named=True) if points.height else None


def pointer_layers(t: Translator, points: alt.Chart, period: str, measure: str) -> list[alt.Chart]:
    """A tooltip on the nearest point, and a label on the one that was clicked."""
    nearest = partial(alt.selection_point, nearest=True, fields=["when"], toggle=False, empty=False)
    hover, click = (
        nearest("hover", on="pointerover", clear="pointerout"),
        nearest(CLICK, on="click"),
    )
    tips = tooltip(
        tip("when", t(f"column.{period}")),
        tip("observed", t("excess.observed")),
        tip("expected", t("column.expected"), only_if="own"),
        *baseline_tips(t),
        tip("excess", t("excess.difference"), only_if="own"),
        tip("run_ends", t("excess.run"), only_if="run_ends"),
        tip("run_length", t(f"excess.run_{period}s"), only_if="run_ends"),
        tip("run_total", t(f"excess.run_{measure}"), only_if="run_ends"),
        tip("status", t("column.status")),
    )
    opacity = alt.when(hover | click).then(alt.value(1)).otherwise(alt.value(0))
    dots = points.mark_circle(size=70, color=OBSERVED).encode(opacity=opacity, tooltip=tips)
    on_the_right = "datum.x > (domain('x')[0] + domain('x')[1]) / 2"
    label = points.mark_text(
        align=alt.ExprRef(f"{on_the_right} ? 'right' : 'left'"),
        dx=alt.ExprRef(f"{on_the_right} ? -9 : 9"),
        dy=-9,
        fontSize=13,
        fontWeight=600,
        color=WORDS,
    )
    label = label.transform_filter(click).transform_calculate(
        label="datum.when + ': ' + datum.observed"
    )
    return [
        dots.transform_filter(click | POINTING.name).add_params(hover, click),
        label.encode(text="label:N"),
    ]


def brush() -> alt.Parameter:
    mark = alt.BrushConfig(fill=GREY, fillOpacity=0.18, stroke=GREY)
    return alt.selection_interval(BRUSH, encodings=["x"], zoom=False, mark=mark)
