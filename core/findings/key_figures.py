"""The four key figures of one week, which the front page and the bulletin show as cards."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from ..base.errors import NoData
from ..domain.columns import ReferencesUsed, Row, references_used
from ..domain.weeks import Week, is_week
from .week_figures import WeekFigures


class IndicatorFigure(NamedTuple):
    """An indicator in the week, or in the last one before it that has ages."""

    row: Row
    year_before: float | None
    trend: list[float | None]
    age: int = 0
    """The age of a life expectancy."""


class YearExcess(NamedTuple):
    """The excess since week 1."""

    row: Row
    reference: ReferencesUsed
    trend: list[float | None]


class KeyFigures(NamedTuple):
    week: Week
    by_name: dict[str, IndicatorFigure | YearExcess | NoData]
    """A figure that the data cannot give has the reason in its place."""


def key_figures(figures: WeekFigures) -> KeyFigures:
    makers: dict[str, Callable[[], IndicatorFigure | YearExcess]] = {
        "deaths": lambda: _beside_year_before(figures.deaths()),
        "excess": lambda: _year_excess(figures.year_so_far()),
        "standardised-rate": lambda: _beside_year_before(figures.standardised_rate()),
        "life-expectancy": lambda: _beside_year_before(figures.life_expectancy(), figures.life_age),
    }
    found = KeyFigures(figures.week, {})
    for name, make in makers.items():
        try:
            found.by_name[name] = make()
        except NoData as reason:
            found.by_name[name] = reason
    return found


def _beside_year_before(rows: pl.DataFrame, age: int = 0) -> IndicatorFigure:
    row = rows.row(-1, named=True)
    before = rows.filter(is_week(Week(row["year"], row["week"]).year_before))["value"]
    return IndicatorFigure(row, next(iter(before), None), rows["value"].to_list(), age)


def _year_excess(rows: pl.DataFrame) -> YearExcess:
    return YearExcess(rows.row(-1, named=True), references_used(rows), rows["excess"].to_list())
