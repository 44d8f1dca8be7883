"""Tooltips, and the points that carry them on a line.

They are expressions, because `alt.Tooltip` can neither wait for the pointer (see `POINTING`) nor
write a missing number as a dash.
"""

import json

import altair as alt
import polars as pl

from ..base.i18n import MISSING, Translator
from ..tables.labels import baseline_label
from .figure import POINTING

ROW = "(datum.datum || datum)"  # the area around a nearest point has the point as its datum
HOVER = alt.selection_point(
    "hover", nearest=True, on="pointerover", clear="pointerout", empty=False
)
_NOTATIONS = {"n": "f", "p": "%", "e": "e"}


def number_format(spec: str) -> str:
    """A format of `core.base.i18n` for Vega: `+p1` becomes `+,.1%`. `e3` has an exponent."""
    kind, decimals = spec.lstrip("+")[0], spec.lstrip("+npe") or "0"
    return f"{'+' if spec[0] == '+' else ''},.{decimals}{_NOTATIONS[kind]}"


def tip(field: str, title: str, spec: str | None = None, *, only_if: str = "") -> str:
    """One line of a tooltip: a number in the format `spec`, or text."""
    value = f"{ROW}.{field}"
    shown = f"format({value}, '{number_format(spec)}')" if spec else value
    line = f"{{{json.dumps(title)}: {value} == null ? '{MISSING}' : {shown}}}"
    return f"{ROW}.{only_if} ? {line} : {{}}" if only_if else line


def baseline_columns(t: Translator, rows: pl.DataFrame) -> list[pl.Expr]:
    """What `baseline_tips` read. They are null where the rows are not an excess."""
    modelled = pl.col("modelled_excess") if "modelled_excess" in rows else pl.lit(None, pl.Float64)
    return [baseline_label(t, rows).alias("against"), modelled.alias("modelled")]


def baseline_tips(t: Translator) -> list[str]:
    return [
        tip("against", t("column.baseline"), only_if="against"),
        tip("modelled", t("column.modelled_excess"), "+n", only_if="modelled"),
    ]


def tooltip(*tips: str) -> alt.TooltipValue:
    return alt.TooltipValue(alt.ExprRef(f"{POINTING.name} ? merge({', '.join(tips)}) : null"))


def hover_points(base: alt.Chart, *tips: str) -> alt.Chart:
    """A layer that marks the nearest point and shows its tooltip."""
    opacity = alt.when(HOVER).then(alt.value(1)).otherwise(alt.value(0))
    points: alt.Chart = base.transform_filter(POINTING.name).mark_circle(size=60)
    return points.encode(opacity=opacity, tooltip=tooltip(*tips)).add_params(HOVER)
