"""What the pointer does on the excess chart: hover, click and brush."""

import polars as pl

from ..base.i18n import Translator
from ..indicators import metric
from ..present.captions import status_label
from .figure import GREY, Spec, named, week_label
from .tooltips import ROW, anchor, tip, when_pointing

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
        value=pl.coalesce("observed", "expected"),
        other=False,
    )
    own = own.drop_nulls("value").with_columns(anchor("value"))
    if others is None:
        return own
    others = others.select(
        "year",
        "value",
        x=pl.col("week").cast(pl.Float64),
        when=week_label(t),
        status=status_label(t, others),
        observed=pl.Series([t.number(value, spec) for value in others["value"]], dtype=pl.String),
        other=True,
    )
    # A grey point can be the nearest inside a shaded run, so it tells of that run too.
    runs = own.select("x", "^run_.*$")
    others = others.join(runs, on="x", how="left", maintain_order="left")
    return pl.concat([others, own], how="diagonal_relaxed")


def pointer_layers(t: Translator, y: Spec, period: str, measure: str) -> list[Spec]:
    """A tooltip on the nearest point, and a label on the one that was clicked."""

    def lines(**titles: str) -> str:
        return f"{{{', '.join(tip(field, t(key)) for field, key in titles.items())}}}"

    point = lines(when=f"column.{period}", observed="excess.observed")
    baseline = lines(expected="column.expected", excess="excess.difference")
    run = lines(
        run_ends="excess.run",
        run_length=f"excess.run_{period}s",
        run_total=f"excess.run_{measure}",
    )
    told = f"{point}, {ROW}.other ? {{}} : {baseline}, {ROW}.run_ends ? {run} : {{}}"
    tips = when_pointing(f"merge({told}, {lines(status='column.status')})")
    nearest = {"type": "point", "nearest": True, "fields": ["when"], "toggle": False}
    kept = ["datum.anchor", {"param": CLICK, "empty": False}]
    shown = [{"param": name, "empty": False, "value": 1} for name in ("hover", CLICK)]
    points = {"data": named("points")}
    halves = "datum.x > (domain('x')[0] / 2 + domain('x')[1] / 2)"
    label = {
        "type": "text",
        "aria": False,
        "align": {"expr": f"{halves} ? 'right' : 'left'"},
        "dx": {"expr": f"{halves} ? -9 : 9"},
        "dy": -9,
        "fontSize": 13,
        "fontWeight": 600,
        "color": OBSERVED,
    }
    worded = {"calculate": "datum.when + ': ' + datum.observed", "as": "label"}
    text = {"condition": {"param": CLICK, "empty": False, "field": "label"}, "value": ""}
    return [
        points
        | {
            "transform": [{"filter": {"or": ["pointing", *kept]}}],
            "params": [
                {"name": "hover", "select": nearest | {"on": "pointerover", "clear": "pointerout"}},
                {"name": CLICK, "select": nearest | {"on": "click"}},
            ],
            "mark": {"type": "circle", "size": 70, "color": OBSERVED},
            "encoding": {
                "y": y,
                "opacity": {"condition": shown, "value": 0},
                "tooltip": tips,
            },
        },
        points
        | {
            "transform": [{"filter": {"or": kept}}, worded],
            "mark": label,
            "encoding": {"y": y, "text": text},
        },
    ]


def brush(weeks: tuple[int, ...]) -> Spec:
    mark = {"fill": GREY, "fillOpacity": 0.18, "stroke": GREY}
    select = {"type": "interval", "encodings": ["x"], "zoom": False, "mark": mark}
    start = {"value": {"x": [weeks[0] - 0.4, weeks[-1] + 0.4]}} if weeks else {}
    return {"name": BRUSH, "select": select, **start}
