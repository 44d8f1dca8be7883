"""Running an indicator for a selection."""

from collections.abc import Mapping

import polars as pl

from ..base.errors import NoData
from ..domain.ages import tiles
from ..domain.columns import reference_column
from ..domain.periods import ALL_TIME, Period
from ..domain.quality import with_status
from ..domain.selection import Selection
from ..domain.weeks import Week, calendar
from ..query.age_groups import Groups, finest_values, groupings
from ..query.counts import query_counts
from ..query.detail import detailed_and_total
from ..query.provenance import Provenance, provenance_of
from ..query.resolution import ResolvedSelection, resolve
from ..store import Store, cached
from .declarations import DEFAULT_OPTIONS, DEFAULT_REFERENCE, Metric, Options, metric
from .life_table import Z_95, life_expectancies, resolve_for_life_table

_WEEK_COLUMNS, _PERIOD_COLUMNS = ["year", "week"], ["period"]
"""What tells the time of a row. A query that serves both selects `columns($time)`."""


def indicator(
    store: Store,
    name: str,
    selection: Selection,
    period: Period = ALL_TIME,
    options: Options = DEFAULT_OPTIONS,
) -> pl.DataFrame:
    """`region, year, week, value`, the figures behind the value, and the status columns.

    Every week has a row, null where it has no value. If none has one, the error says why.
    """
    rows = period.of(weekly_series(store, name, selection, options))
    if rows["value"].null_count() == rows.height:
        raise _missing_ingredient(store, metric(name), selection, period, options)
    return rows


def why_no_value(
    store: Store,
    name: str,
    selection: Selection,
    period: Period,
    options: Options = DEFAULT_OPTIONS,
) -> NoData | None:
    """The reason if an indicator has no value in any week of the period."""
    if period.of(weekly_series(store, name, selection, options))["value"].count():
        return None
    return _missing_ingredient(store, metric(name), selection, period, options)


@cached
def latest_week(store: Store, name: str, selection: Selection, options: Options) -> Week | None:
    """The last week in which nearly all of the selection's regions have a value."""
    weeks = weekly_series(store, name, selection, options).drop_nulls("value")
    weeks = weeks.group_by("year", "week").len().filter(pl.col("len") >= 0.8 * pl.max("len"))
    return Week(*max(weeks.select("year", "week").rows())) if weeks.height else None


@cached
def weekly_series(
    store: Store, name: str, selection: Selection, options: Options = DEFAULT_OPTIONS
) -> pl.DataFrame:
    """An indicator over all weeks, whether or not any has a value."""
    declared = metric(name)
    resolved = resolve_for(store, declared, selection, options)
    if declared.query is None:
        values = life_expectancies(store, resolved, options.exposure)
    else:
        values = query_values(store, declared, resolved, options)
    rows = (
        resolved.weeks()
        .join(values, on=["place", *_WEEK_COLUMNS], how="left", maintain_order="left")
        .drop("place")
    )
    if declared.is_excess:
        years = range(resolved.first.year, resolved.last.year + 1)
        references = reference_column((frozenset(options.averaged_years(y)),) for y in years)
        rows = rows.with_columns(references.gather(rows["year"] - years[0]))
    return with_status_and_basis(rows, declared, indicator_provenance(store, declared, resolved))


def resolve_for(
    store: Store, declared: Metric, selection: Selection, options: Options
) -> ResolvedSelection:
    if declared.query is None:
        return resolve_for_life_table(store, selection, options.age)
    return resolve(store, selection, by_age=declared.standardised)


def query_values(
    store: Store,
    declared: Metric,
    resolved: ResolvedSelection,
    options: Options,
    shares: Mapping[str, list[int]] | None = None,
) -> pl.DataFrame:
    """Run an indicator's query by week, or by the periods among which `shares` divide the weeks."""
    time = _WEEK_COLUMNS if shares is None else _PERIOD_COLUMNS

    def run(regions: ResolvedSelection, groups: Groups) -> pl.DataFrame:
        return query_counts(
            store,
            regions,
            groups,
            f"indicators/{declared.query}",
            _steps(declared, by_period=shares is not None),
            time=time,
            z=Z_95,
            window=options.window,
            always_fixed=bool(options.reference),
            fixed_years=list(options.reference or options.before_pandemic),
            reference=list(options.reference or DEFAULT_REFERENCE),
            by_band=bool(groups),
            **(shares or {}),
        )

    if not declared.standardised:
        return run(resolved, ())
    whole = [one for one in groupings(store, resolved) if tiles(one.groups, resolved.ages)]
    return finest_values([one.described(run(*one)) for one in whole], ["place", *time])


def indicator_provenance(store: Store, declared: Metric, resolved: ResolvedSelection) -> Provenance:
    if "population" not in declared.needs:
        return Provenance(store.simulated, populations={})
    return provenance_of(store, resolved, by_age=declared.standardised)


def with_status_and_basis(
    rows: pl.DataFrame, declared: Metric, provenance: Provenance
) -> pl.DataFrame:
    """A query's rows with their status columns, and the baseline or population that they use.

    The rows of an excess must have their `reference` years already.
    """
    uses_population = "population" in declared.needs
    rows = with_status(rows, uses_population=uses_population, simulated=provenance.simulated)
    if "unreliable" in rows.columns:
        rows = rows.with_columns(pl.col("unreliable").fill_null(False))
    if declared.is_excess:
        reference = pl.when(pl.col("expected").is_not_null()).then("reference")
        return rows.select(
            pl.exclude("reference"), baseline=pl.lit("week-average"), reference=reference
        )
    return provenance.with_population(rows) if uses_population else rows


def _steps(declared: Metric, *, by_period: bool) -> dict[str, str]:
    """The queries that an indicator's own reads, in order, by the names that it gives them."""
    steps = {"shares": "selection/period_shares"} if by_period else {}
    if declared.is_excess and not declared.rates:
        if not by_period:
            return {"baseline": "indicators/baseline"}
        steps["weekly_baseline"] = "indicators/baseline"
        return steps | {"baseline": "indicators/period_baseline"}
    if by_period:
        steps["counts"] = "selection/period_counts"
    rates = f"selection/{'period' if by_period else declared.rates}_rates"
    if declared.standardised:
        return steps | {"rates": rates, "series": "selection/standardised"}
    return steps | {"series": rates} if declared.rates else steps


def _missing_ingredient(
    store: Store, declared: Metric, selection: Selection, period: Period, options: Options
) -> NoData:
    """Name the first ingredient that is missing: weeks, deaths, population, or earlier years."""
    resolved = resolve_for(store, declared, selection, options)

    def lacks(name: str) -> bool:
        return bool(
            period.of(weekly_series(store, name, resolved.selection))["value"].is_null().all()
        )

    by_age = declared.standardised or declared.query is None
    if pair := detailed_and_total(store, resolved.selection, by_age=by_age):
        detailed, total = (period.of(weekly_series(store, "deaths", one)) for one in pair)
        if total["value"].count() and not detailed["value"].count():
            return NoData("totals_only.period")
    if period.of(resolved.weeks()).is_empty():
        return NoData("error.outside_data", first=resolved.first, last=resolved.last)
    if lacks("deaths"):
        return NoData("error.no_deaths")
    if "population" in declared.needs and lacks("rate"):
        spans = []
        for region, series in zip(resolved.regions, resolved.series, strict=True):
            if series.with_population is None:
                return NoData("error.no_population", region=region.name)
            spans.append(series.with_population)
        first, last = max(span[0] for span in spans), min(span[1] for span in spans)
        if first > last or period.of(calendar(first, last)).is_empty():
            return NoData("error.population_span", first=first, last=last)
        return NoData("error.no_population_by_age")
    if declared.standardised and lacks("standardised-rate"):
        return NoData("error.no_population_by_age")
    if declared.lacking:
        return NoData("error.said", text=declared.lacking)
    return NoData("error.gap")
