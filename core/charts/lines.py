"""A line that is solid where its figures are firm, and dashed where they can still change."""

from collections.abc import Callable

import polars as pl

from .figure import DASHED, Spec


def strokes(
    rows: pl.DataFrame, value: str, unsettled: pl.Expr, line: pl.Expr | None = None
) -> list[pl.Series]:
    """The columns that `line_layers` needs beside `value`. Rows of one `line` are consecutive."""
    known = pl.col(value).is_not_null()

    def beside(holds: pl.Expr) -> pl.Expr:
        same = (pl.lit(True) if line is None else line == line.shift(step) for step in (1, -1))
        near = (holds.shift(step) & joined for step, joined in zip((1, -1), same, strict=True))
        return pl.any_horizontal(near).fill_null(False)

    dashed = known & (unsettled | beside(known & unsettled))  # so that the two parts meet
    parts = {
        "firm": pl.when(~unsettled).then(value),
        "dashed": pl.when(dashed).then(dashed.rle_id() + 1),
        "alone": pl.when(known & ~beside(known)).then(True),
    }
    columns = rows.select(part.alias(f"{value}_{name}") for name, part in parts.items())
    return [column for column in columns if column.null_count() < column.len()]


def line_layers(
    points: pl.DataFrame, value: str, y: Callable[[str], Spec], style: Spec
) -> list[Spec]:
    """The solid part, the dashed part, and a dot for a value with no neighbour."""
    firm, dashed, alone = (f"{value}_{name}" for name in ("firm", "dashed", "alone"))
    line = {"type": "line", "order": False}
    apart = {"detail": [*style.get("detail", []), {"field": dashed}]}
    layers: dict[str, Spec] = {
        firm: {"mark": line, "encoding": {"y": y(firm), **style}},
        dashed: {
            "transform": [{"filter": f"datum.{dashed}"}],
            "mark": line | {"strokeDash": DASHED},
            "encoding": {"y": y(value), **style, **apart},
        },
        alone: {
            "transform": [{"filter": f"datum.{alone}"}],
            "mark": {"type": "circle", "opacity": 1},
            "encoding": {"y": y(value), **style},
        },
    }
    return [layer for column, layer in layers.items() if column in points.columns]
