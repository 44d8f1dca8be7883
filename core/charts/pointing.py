"""What the pointer does on the excess chart: hover, click and brush."""

import json

import polars as pl

from ..about import status_label
from ..i18n import Translator
from ..metrics import metric
from .figure import GREY, Spec, week_label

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
    if others is None:
        return own.drop_nulls("value")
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
    return pl.concat([others, own.drop_nulls("value")], how="diagonal_relaxed")


def pointer_layers(t: Translator, y: Spec, period: str, measure: str) -> list[Spec]:
    """A tooltip on the nearest point, and a label on the one that was clicked."""

    def lines(**titles: str) -> str:
        pairs = (f"{json.dumps(t(key))}: datum.{field}" for field, key in titles.items())
        return f"{{{', '.join(pairs)}}}"

    point = lines(when=f"column.{period}", observed="excess.observed")
    baseline = lines(expected="column.expected", excess="excess.difference")
    run = lines(
        run_ends="excess.run",
        run_length=f"excess.run_{period}s",
        run_total=f"excess.run_{measure}",
    )
    tip = f"merge({point}, datum.other ? {{}} : {baseline}, datum.run_ends ? {run} : {{}}, "
    tip += f"{lines(status='column.status')})"
    nearest = {"type": "point", "nearest": True, "fields": ["when", "observed"], "toggle": False}
    shown = [{"param": name, "empty": False, "value": 1} for name in ("hover", CLICK)]
    points = {"data": {"name": "points"}}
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
    named = [{"calculate": "datum.when + ': ' + datum.observed", "as": "label"}]
    text = {"condition": {"param": CLICK, "empty": False, "field": "label"}, "value": ""}
    return [
        points
        | {
            "transform": [{"filter": "isValid(datum.value)"}, {"calculate": tip, "as": "tip"}],
            "params": [
                {"name": "hover", "select": nearest | {"on": "pointerover", "clear": "pointerout"}},
                {"name": CLICK, "select": nearest | {"on": "click"}},
            ],
            "mark": {"type": "circle", "size": 70, "color": OBSERVED},
            "encoding": {
                "y": y,
                "opacity": {"condition": shown, "value": 0},
                "tooltip": {"field": "tip", "type": "nominal"},
            },
        },
        points | {"transform": named, "mark": label, "encoding": {"y": y, "text": text}},
    ]


def brush(weeks: tuple[int, ...]) -> Spec:
    mark = {"fill": GREY, "fillOpacity": 0.18, "stroke": GREY}
    select = {"type": "interval", "encodings": ["x"], "zoom": False, "mark": mark}
    start = {"value": {"x": [weeks[0] - 0.4, weeks[-1] + 0.4]}} if weeks else {}
    return {"name": BRUSH, "select": select, **start}
