"""The axes and legends that charts share, and the columns that go on them."""

from typing import Any

import altair as alt
import polars as pl

from ..base.i18n import Translator
from .colours import GREY

BY_RANK = alt.EncodingSortField("rank", op="min")
"""An order that comes with the data."""


def value_axis(title: str | None, spec: str = "n", *, zero: bool = False) -> alt.Y:
    """The vertical axis for figures in the format `spec`, to be given its `.field()`."""
    y = alt.Y(type="quantitative", title=title).scale(zero=zero)
    return y.axis(format=tick_format(spec), tickCount=6)


def aligned(y: alt.Y, ticks: int = 6) -> alt.Y:
    """A `value_axis` of a fixed width, so that a chart's time axis lines up with another's."""
    return y.axis(format=tick_format("n"), tickCount=ticks, minExtent=56, maxExtent=56)


def tick_format(spec: str) -> str:
    return "~%" if "p" in spec else ",~f"


def week_axis(t: Translator, field: str = "week") -> alt.X:
    x = alt.X(f"{field}:Q", title=t("chart.week_of_year")).scale(nice=False, zero=False)
    return x.axis(tickMinStep=1, format="d", grid=False, labelOverlap=True)


def part_of_year_axis(t: Translator, per: str) -> alt.X:
    """Weeks, months or quarters, by their number in the field of that name."""
    if per == "week":
        return week_axis(t)
    count, label = 12, "utcFormat(utc(2001, datum.value - 1, 1), '%b')"
    if per == "quarter":
        count, label = 4, f"'{t('period.quarter_mark')}' + datum.value"
    x = alt.X(f"{per}:Q", title=None).scale(domain=[1, count], nice=False, padding=12)
    return x.axis(values=[*range(1, count + 1)], labelExpr=label, grid=False, labelOverlap=True)


def period_axis(per: str, field: str = "date") -> alt.X:
    """Dates, with no tick that would fall between two periods' points."""
    return date_axis(field, tickCount="year") if per == "year" else date_axis(field)


def date_axis(field: str = "date", **ticks: Any) -> alt.X:
    months = "utcmonth(datum.value) == 0 && utcdate(datum.value) == 1 ? '%Y' : '%b %Y'"
    label = f"utcFormat(datum.value, utcdate(datum.value) == 1 ? ({months}) : '%-d %b')"
    x = alt.X(f"{field}:T", title=None).scale(type="utc")
    return x.axis(grid=False, labelExpr=label, labelOverlap=True, labelSeparation=12, **ticks)


def top_legend(entry_pixels: int, **looks: Any) -> alt.Legend:
    """A row of entries that wraps on a narrow chart. Panels have no `width` of their own."""
    across = alt.ExprRef(f"max(1, floor((width || 300) / {entry_pixels}))")
    return alt.Legend(title=None, orient="top", symbolOpacity=1, columns=across, **looks)


def neutral_rule(data: alt.NamedData) -> alt.Chart:
    """One rule, however many rows there are, to be placed at a neutral value."""
    rule: alt.Chart = alt.Chart(data).mark_rule(color=GREY)
    return rule.transform_aggregate(rows="count()")


def instant(day: pl.Expr) -> pl.Expr:
    """A date as Vega's own number, which a browser need not convert to its time zone."""
    return day.dt.epoch("ms").cast(pl.Float64)


def week_label(t: Translator) -> pl.Expr:
    """`2020-W14` from `year` and `week`."""
    week = pl.col("week").cast(pl.String).str.zfill(2)
    return pl.concat_str("year", pl.lit(t("chart.week_mark")), week)
