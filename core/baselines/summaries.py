"""Excess summed up: by runs of weeks on one side of the baseline, by sex, and by baseline."""

from collections.abc import Callable
from dataclasses import replace

import polars as pl

from ..base.errors import BadRequest, MonitorError, NoData
from ..base.optional import NotInstalled
from ..domain.baselines import BASELINES, Method
from ..domain.periods import format_numbers
from ..domain.selection import SEXES, Selection
from ..domain.weeks import Week
from ..query.provenance import POPULATION_COLUMNS
from ..store import Store
from .excess import weekly_excess
from .history import WEEKS
from .loading import history_of

_EXCESS = pl.col("excess")
_BASIS = ("baseline", "reference", *POPULATION_COLUMNS)
# The weeks that each row of the table by sex sums.
PARTS = {"excess": _EXCESS > 0, "deficit": _EXCESS < 0, "net": pl.lit(True)}


def combined(column: str, measure: str) -> pl.Expr:
    """Deaths add up over weeks; rates are averaged."""
    return pl.sum(column) if measure == "deaths" else pl.mean(column)


def with_runs(rows: pl.DataFrame, measure: str) -> pl.DataFrame:
    """Add to one region's rows the `run` that each is in, with its `run_length` and `run_total`.

    A run is consecutive rows above the baseline, or below it. Other rows have nulls.
    """
    in_run = pl.when(_EXCESS != 0)
    return rows.with_columns(run=in_run.then(_EXCESS.sign().rle_id())).with_columns(
        run_length=in_run.then(pl.len().over("run")),
        run_total=in_run.then(combined("excess", measure).over("run")),
    )


def by_sex(
    store: Store, selection: Selection, year: int, weeks: range, method: Method
) -> pl.DataFrame:
    """Some weeks of a year for each sex that has them: weeks in excess, in deficit, and all.

    Weeks before the year's first death count or after its last are left out; a gap is an error.
    """
    own = _counted_weeks(weekly_excess(store, selection, year, method), weeks)
    tables = []
    for sex in SEXES:
        try:
            rows = weekly_excess(store, replace(selection, sex=sex), year, method)
        except NoData:  # the data have no such sex, or too little of it
            continue
        rows = rows.join(own, on="week", how="semi")
        if not rows["excess"].has_nulls():
            tables += [_summed_part(rows, sex, part, method.measure) for part in PARTS]
    return pl.concat(tables).collect()


def under_each_baseline(
    total: Callable[[Method], pl.DataFrame], method: Method
) -> tuple[pl.DataFrame, list[MonitorError]]:
    """A total under every baseline, on the method's other settings, and why any of them has none.

    A baseline is left out if the data or the chosen reference years do not suit it, or if it needs
    a package that is not installed.
    """
    totals: list[pl.DataFrame] = []
    reasons: list[MonitorError] = []
    for name in BASELINES:
        try:
            totals.append(total(replace(method, name=name)))
        except (NoData, BadRequest, NotInstalled) as reason:
            reasons.append(reason)
    if not totals:
        raise reasons[0]
    return pl.concat(totals), reasons


def observed_weeks(store: Store, selection: Selection) -> list[Week]:
    """The weeks for which a summed selection has deaths, in order."""
    history = history_of(store, selection)
    cells = (history.deaths[0] >= 0).ravel().nonzero()[0].tolist()
    if not cells:
        raise NoData("error.no_deaths")
    return [Week(history.first_year + c // (WEEKS + 1), c % (WEEKS + 1) + 1) for c in cells]


def _counted_weeks(rows: pl.DataFrame, weeks: range) -> pl.DataFrame:
    """Those of the `weeks` from the year's first count to its last. A gap is an error."""
    known = rows.drop_nulls("observed")["week"]
    week = pl.col("week")
    rows = rows.filter(week.is_in(list(weeks)), week.is_between(known.min(), known.max()))
    if rows.is_empty():
        raise NoData("error.no_deaths")
    if lacking := rows.filter(_EXCESS.is_null())["week"].to_list():
        raise NoData("excess.error.gaps", weeks=format_numbers(lacking))
    return rows


def _summed_part(rows: pl.DataFrame, sex: str, part: str, measure: str) -> pl.LazyFrame:
    """One row for the weeks of one of the `PARTS`."""
    excess, expected = (combined(column, measure) for column in ("excess", "expected"))
    return (
        rows.lazy()
        .filter(PARTS[part])
        .select(
            pl.lit(sex).alias("sex"),
            pl.lit(part).alias("part"),
            pl.len().alias("weeks"),
            combined("observed", measure),
            expected,
            excess,
            pl.when(expected > 0).then(excess / expected).alias("excess_share"),
            pl.col("provisional", "estimated", "projected").any(),
            pl.lit(rows["simulated"][0]).alias("simulated"),
        )
        .join(rows.lazy().select(pl.col(_BASIS).drop_nulls().first()), how="cross")
    )
