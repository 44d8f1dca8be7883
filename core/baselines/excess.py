"""Excess mortality as tables: week by week, accumulated, and in total."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..base.errors import MonitorError
from ..domain.quality import with_status
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.population_basis import with_population
from ..query.resolution import resolve
from ..store import Store
from .comparison import Comparison, compare, limits
from .declarations import DEFAULT_METHOD, Method
from .history import PER, divide
from .uncertainty import Distribution, running_lasting_variance, running_passing_variance

Columns = Mapping[str, NDArray[Any]]


def weekly_excess(
    store: Store, selection: Selection, years: int | Iterable[int], method: Method = DEFAULT_METHOD
) -> pl.DataFrame:
    """`region, year, week, observed, expected, lower, upper, excess, z`, the method and the status.

    Every week of the years has a row; one still to come has `expected` but no `observed`. The
    limits and `z` are null for a baseline that has none. Under `seasonal`, a week lies outside
    its limits exactly when |z| > 1.96.
    """
    chosen = [years] if isinstance(years, int) else sorted(set(years))
    columns = weekly_columns(compare(store, selection, chosen, method), method)
    return as_table(store, selection, columns, method)


def cumulative_excess(
    store: Store, selection: Selection, first: Week, last: Week, method: Method = DEFAULT_METHOD
) -> pl.DataFrame:
    """The columns of `total_excess`, from `first` up to each week in turn."""
    running = running_columns(_run(store, selection, first, last, method), method)
    return as_table(store, selection, running, method)


def total_excess(
    store: Store, selection: Selection, first: Week, last: Week, method: Method = DEFAULT_METHOD
) -> pl.DataFrame:
    """One row a region: the deaths from `first` to `last`, both included, whatever the measure.

    The columns are those of `weekly_excess`, with `year` and `week` naming the last week, and
    `excess_lower`, `excess_upper` and `excess_share` (of the expected). If a week is missing, so
    are the observed deaths and the excess.
    """
    totals = total_columns(_run(store, selection, first, last, method), method)
    return as_table(store, selection, totals, method)


def weekly_columns(weeks: Comparison, method: Method) -> Columns:
    distribution = Distribution.of(weeks.expected, weeks.passing**2, weeks.lasting**2)
    columns = _columns(weeks, weeks.observed, distribution, method)
    if method.measure == "rate":
        for name in ("observed", "expected", "lower", "upper", "excess"):
            columns[name] = PER * divide(columns[name], weeks.person_years)
    return columns | {
        "reference": weeks.reference,
        "flags": weeks.flags,
        "uses_population": weeks.uses_population,
    }


def running_columns(weeks: Comparison, method: Method) -> Columns:
    distribution = Distribution.of(
        np.cumsum(weeks.expected, axis=1),
        running_passing_variance(weeks.passing),
        running_lasting_variance(weeks.lasting, weeks.reference),
    )
    columns = _columns(weeks, np.cumsum(weeks.observed, axis=1), distribution, method)
    return columns | {
        **excess_limits_and_share(columns),
        "reference": weeks.reference,
        "flags": np.bitwise_or.accumulate(weeks.flags, axis=1),
        "uses_population": np.logical_and.accumulate(weeks.uses_population, axis=1),
    }


def excess_limits_and_share(columns: Columns) -> Columns:
    """`excess_lower`, `excess_upper` and `excess_share`, from the other columns in deaths."""
    observed, expected = columns["observed"], columns["expected"]
    return {
        # The deaths cannot fall short of the expected by more than all of them.
        "excess_lower": np.maximum(observed - columns["upper"], -expected),
        "excess_upper": observed - columns["lower"],
        "excess_share": divide(observed - expected, expected),
    }


def total_columns(weeks: Comparison, method: Method) -> Columns:
    running = running_columns(weeks, method)
    each = (dict.fromkeys(region) for region in running["reference"])
    references = np.array(["; ".join(region) for region in each])
    return {name: values[:, -1] for name, values in running.items()} | {"reference": references}


def _columns(
    weeks: Comparison, observed: NDArray[Any], distribution: Distribution, method: Method
) -> dict[str, NDArray[Any]]:
    lower, upper = limits(method.baseline, distribution)
    return {
        "region": weeks.region,
        "year": weeks.year,
        "week": weeks.week,
        "observed": observed,
        "expected": distribution.mean,
        "lower": lower,
        "upper": upper,
        "excess": observed - distribution.mean,
        "z": np.where(np.isnan(lower), np.nan, distribution.z(observed)),
    }


def _run(store: Store, selection: Selection, first: Week, last: Week, method: Method) -> Comparison:
    if first > last:
        raise MonitorError("excess.error.backwards", first=first, last=last)
    years = compare(store, selection, range(first.year, last.year + 1), method)
    return years[first.week - 1 : first.week + (last.monday - first.monday).days // 7]


def as_table(store: Store, selection: Selection, columns: Columns, method: Method) -> pl.DataFrame:
    flat: dict[str, Any] = {name: values.ravel() for name, values in columns.items()}
    texts = {name: flat[name].tolist() for name in ("region", "reference")}
    rows = pl.DataFrame(flat | texts, nan_to_null=True)
    table = rows.select(
        pl.exclude("reference", "flags", "uses_population"),
        baseline=pl.lit(method.name),
        reference=pl.col("reference").replace("", None),
        flags="flags",
    ).pipe(with_status, simulated=store.simulated)
    resolved, by_age = resolve(store, selection), method.baseline.models_counts
    return with_population(store, resolved, table, by_age=by_age, used=rows["uses_population"])
