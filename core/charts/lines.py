"""A line that is solid where its figures are firm, and dashed where they can still change."""

import altair as alt
import polars as pl

DASHED = [4, 3]


def strokes(value: str, unsettled: pl.Expr, line: pl.Expr | None = None) -> list[pl.Expr]:
    """The columns that `line_layers` needs beside `value`. Rows of one `line` are consecutive."""
    known = pl.col(value).is_not_null()
    number = pl.repeat(0, pl.len()) if line is None else line

    def beside(holds: pl.Expr) -> pl.Expr:
        near = (holds.shift(step) & (number == number.shift(step)) for step in (1, -1))
        return pl.any_horizontal(near).fill_null(False)

    dashed = known & (unsettled | beside(known & unsettled))  # so that the two parts meet
    stretch = pl.struct(dashed=dashed, line=number).rle_id() + 1
    return [
        pl.when(~unsettled).then(value).alias(f"{value}_firm"),
        pl.when(dashed).then(stretch).alias(f"{value}_dashed"),
        (known & ~beside(known)).alias(f"{value}_alone"),
    ]


def has_dashes(points: pl.DataFrame, value: str) -> bool:
    return points[f"{value}_dashed"].count() > 0


def line_layers(base: alt.Chart, y: alt.Y, value: str) -> list[alt.Chart]:
    """The solid part, the dashed part, and a dot for a value with no neighbour."""
    firm = base.mark_line(order=False).encode(y.field(f"{value}_firm"))
    base = base.encode(y.field(value))
    dashed = base.mark_line(order=False, strokeDash=DASHED).encode(detail=f"{value}_dashed:N")
    return [
        firm,
        dashed.transform_filter(f"datum.{value}_dashed"),
        base.mark_circle(opacity=1).transform_filter(f"datum.{value}_alone"),
    ]
