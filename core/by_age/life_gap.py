"""Life expectancy against the expected: the gap, its split by age, and the years of life lost.

Two life tables share each window's person-years. One has the observed deaths, and the other those
of `expected_deaths.py`. `docs/ages.md` has the method and its checks.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from ..base.errors import NoData
from ..base.i18n import Text
from ..baselines.comparison import compare_allowing_gaps, predict
from ..baselines.loading import age_groups_history
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import REFERENCE_YEARS
from ..domain.periods import Period
from ..domain.quality import with_status
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar
from ..indicators import Options
from ..indicators.compute import why_no_value
from ..indicators.decomposition import arriaga
from ..indicators.life_table import (
    RADIX,
    WINDOW,
    Z_95,
    life_ages,
    life_tables,
    resolve_for_life_table,
    slope_of_years_lived,
    starting_ages,
    window_sums,
)
from ..query.age_groups import Grouping, finest_values, groupings
from ..query.counts import band_counts
from ..query.provenance import POPULATION_COLUMNS, provenance_of
from ..query.resolution import resolve
from ..store import Store, cached
from .expected_deaths import expected_in_windows
from .progress import Tracker

_WEEK = ["year", "week"]
_FIGURES = ("value", "expected", "gap", "gap_lower", "gap_upper", "years_lost")
_GAPS = pl.Schema(
    dict.fromkeys(_WEEK, pl.Int16())
    | dict.fromkeys(_FIGURES, pl.Float64())
    | {"reference": REFERENCE_YEARS, "flags": pl.Int8()}
    | dict.fromkeys(("age_groups", "open_age"), pl.Int32())
)


class LifeGaps(NamedTuple):
    rows: pl.DataFrame
    """`region, year, week, value, expected, gap, gap_lower, gap_upper, years_lost`, and more."""
    lacking: list[tuple[Text, Text]]
    """The name of each place that has a week without a gap, and the reason for its last such."""


class _TablePair(NamedTuple):
    """The observed and the expected life tables of some weeks, on one grouping of the ages."""

    grouping: Grouping
    observed: pl.DataFrame
    expected: pl.DataFrame


def life_gaps(
    store: Store,
    selection: Selection,
    period: Period,
    age: int | None = None,
    track: Tracker = iter,
) -> LifeGaps:
    """The gap at `age`, or at the youngest possible, in the 52 weeks to each week of the period.

    The selection's own ages play no part. If no week of any place has a gap, the error says why.
    """
    selection = replace(selection, ages=())
    resolved = resolve(store, selection)
    age = life_ages(store, selection)[0] if age is None else age
    weeks = period.of(calendar(resolved.first, resolved.last)).select(_WEEK)
    if weeks.is_empty():
        raise NoData("error.outside_data", first=resolved.first, last=resolved.last)
    places = [selection]
    if selection.by_region:
        places = [replace(selection, regions=(code,), by_region=False) for code in resolved.names]

    asked = tuple(Week(*row) for row in weeks.rows())
    tables, reasons = [], []
    for place in track(places):
        ((code, name),) = resolve(store, place).names.items()
        rows = weeks.join(
            _gaps_of(store, place, asked, age), on=_WEEK, how="left", maintain_order="left"
        )
        tables.append(rows.select(pl.lit(code).alias("region"), pl.all()))
        if lacking := rows.filter(pl.col("gap").is_null()).select(_WEEK).rows():
            reasons.append((name, _why_no_gap(store, place, Week(*lacking[-1]), age)))
    rows = pl.concat(tables)
    if not rows["gap"].count():
        raise _commonest(reasons, named=selection.by_region)
    rows = rows.select(
        "region",
        *_WEEK,
        *_FIGURES,
        pl.lit(age).alias("age"),
        "age_groups",
        "open_age",
        pl.lit(DEFAULT_METHOD.name).alias("baseline"),
        "reference",
        "flags",
    )
    rows = with_status(rows, simulated=store.simulated)
    rows = provenance_of(store, resolved, by_age=True).with_population(rows)
    return LifeGaps(rows, [(name, reason.text) for name, reason in reasons])


@cached
def gap_by_age(store: Store, place: Selection, week: Week, age: int) -> pl.DataFrame:
    """Each age group's `contribution` to one week's gap by Arriaga's method, and its `years_lost`.

    `rate_before` is the expected death rate, and `rate_after` the observed one.
    """
    whole = life_gaps(store, place, Period.of_week(week), age).rows
    pair = next(
        one for one in _table_pairs(store, place, (week,), age) if _gaps(one)["gap"].count()
    )
    observed, expected = (with_status(table, simulated=store.simulated) for table in pair[1:])
    rows = arriaga(expected, observed, age).with_columns(_years_lost(pair))
    return rows.join(
        whole.select("baseline", "reference", *POPULATION_COLUMNS),
        how="cross",
        maintain_order="left",
    )


@cached
def _gaps_of(store: Store, place: Selection, weeks: tuple[Week, ...], age: int) -> pl.DataFrame:
    """One place's weeks that have a gap, each on the finest age groups that give it one."""
    try:
        each = [_gaps(pair) for pair in _table_pairs(store, place, weeks, age)]
    except NoData:  # it has no life table from this age, which `_why_no_gap` will say
        each = []
    return finest_values(each or [_GAPS.to_frame()], _WEEK)


def _table_pairs(
    store: Store, place: Selection, weeks: Sequence[Week], age: int
) -> list[_TablePair]:
    """A pair for each grouping of the ages that can carry a life table, the finest first."""
    resolved = resolve_for_life_table(store, place, age)
    years = range(weeks[0].plus(1 - WINDOW).year, weeks[-1].year + 1)
    total = compare_allowing_gaps(store, resolved.selection, years, DEFAULT_METHOD)
    asked = pl.DataFrame(weeks, dict.fromkeys(_WEEK, pl.Int16), orient="row")
    pairs = []
    for grouping in groupings(store, resolved):
        if age in starting_ages(grouping.groups):
            counts = band_counts(store, *grouping)
            by_group = predict(age_groups_history(counts, grouping), years, DEFAULT_METHOD)
            expected = expected_in_windows(grouping.groups, by_group, total)
            bands = (
                window_sums(counts, grouping)
                .join(asked, on=_WEEK, how="semi", maintain_order="left")
                .join(expected.drop_nulls("expected"), on=[*_WEEK, "age"], maintain_order="left")
            )
            of_expected = bands.with_columns(deaths="expected")
            pairs.append(
                _TablePair(grouping, life_tables(bands, _WEEK), life_tables(of_expected, _WEEK))
            )
    return pairs


def _gaps(pair: _TablePair) -> pl.DataFrame:
    """One row for each week in which both tables have a life expectancy."""
    per_death = slope_of_years_lived() / pl.col("exposure") / RADIX  # the derivative of e
    chance = (per_death**2 * pl.col("deaths")).sum()
    level = (per_death * pl.col("deaths")).sum() ** 2 * pl.first("level_error") ** 2
    gap, margin = pl.col("value") - pl.col("expected"), pl.col("margin")
    rows = (
        pair.expected.with_columns(_years_lost(pair), value=pair.observed["ex"])
        .group_by(_WEEK, maintain_order=True)
        .agg(
            pl.first("value", "reference", "flags"),
            pl.sum("years_lost"),
            expected=pl.first("ex"),
            margin=Z_95 * (chance + level).sqrt(),
        )
        .with_columns(gap=gap, gap_lower=gap - margin, gap_upper=gap + margin)
        .drop_nulls("gap")
    )
    return pair.grouping.described(rows).select(_GAPS.names()).cast(_GAPS)


def _years_lost(pair: _TablePair) -> pl.Series:
    """Each group's excess deaths times its remaining life in the expected table."""
    at_its_end = pl.col("ex").shift(-1).over(_WEEK)  # null in the open group
    remaining = pair.expected.select(pl.mean_horizontal("ex", at_its_end)).to_series()
    return ((pair.observed["deaths"] - pair.expected["deaths"]) * remaining).alias("years_lost")


def _why_no_gap(store: Store, place: Selection, week: Week, age: int) -> NoData:
    """What the week's life table lacks; or else that its deaths have no baseline."""
    try:
        reason = why_no_value(
            store, "life-expectancy", place, Period.of_week(week), Options(age=age)
        )
    except NoData as no_life_table:
        return no_life_table
    return reason or NoData("life_gap.short_history", week=week)


def _commonest(reasons: Sequence[tuple[Text, NoData]], *, named: bool) -> NoData:
    """The reason that holds for the most places, with their names if they are to be `named`."""
    ((text, _),) = Counter(reason.text for _, reason in reasons).most_common(1)
    names, errors = zip(*(pair for pair in reasons if pair[1].text == text), strict=True)
    return NoData("life_gap.lacking", names=list(names), reason=text) if named else errors[0]
