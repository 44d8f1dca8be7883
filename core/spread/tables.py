"""A fit as tables. Each ends with a `simulated` column."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from ..base.i18n import Translator
from .borders import crossings
from .fitting import Fit
from .model import Array, signed_log


def coefficients(fit: Fit, *countries: str) -> pl.DataFrame:
    """The cells of K that borders allow, for these countries or all; each country's own first."""
    rows, columns = fit.linked.nonzero()
    codes = pl.Series(fit.countries)
    table = pl.DataFrame(
        {
            "country": codes.gather(rows),
            "neighbour": codes.gather(columns),
            "k": fit.k[rows, columns],
            "signed_log": signed_log(fit.k[rows, columns]),
            "unique": fit.settled[rows],
        },
        nan_to_null=True,
    ).sort("country", pl.col("country") != pl.col("neighbour"), "neighbour")
    return _of(fit, table, countries)


def forecasts(fit: Fit, days: int, *countries: str) -> pl.DataFrame:
    """The days ahead, with the naive forecast and with what was then reported, where known."""
    model, naive, outcome = fit.forecast(days), fit.naive(days), fit.outcome(days)
    reported = np.full_like(outcome, np.nan)
    later = fit.reports.counts[fit.days.stop :][:days, fit.columns]
    reported[: len(later)] = later
    dates = pl.Series([fit.reports.date(fit.days.stop + day) for day in range(days)])
    figures = {
        "cumulative": model,
        "new": np.diff(model, axis=0, prepend=[fit.start]),
        "naive_cumulative": naive,
        "naive_new": np.diff(naive, axis=0, prepend=[fit.start]),
        "reported_cumulative": outcome,
        "reported_new": reported,
    }
    table = (
        pl.DataFrame({"country": fit.countries})
        .join(dates.to_frame("date"), how="cross", maintain_order="left_right")
        .with_columns(_numbers(name, cells.T.ravel()) for name, cells in figures.items())
    )
    return _of(fit, table.with_columns(forecast=True), countries)


def course(fit: Fit, days: int, country: str) -> pl.DataFrame:
    """One country's reports up to the fit's date, followed by its `forecasts`."""
    reports, column = fit.reports, fit.columns[fit.index(country)]
    first = reports.spans[0][column]
    cells = np.s_[first : fit.days.stop, column]
    past = pl.DataFrame(
        [
            pl.date_range(reports.date(first), fit.as_of, eager=True).alias("date"),
            _numbers("cumulative", reports.cumulative[cells]),
            _numbers("new", reports.counts[cells]),
        ]
    ).with_columns(
        country=pl.lit(reports.find(country)), forecast=False, simulated=reports.simulated
    )
    ahead = forecasts(fit, days, country)
    return pl.concat([past, ahead], how="diagonal").select(ahead.columns)


def on_the_day(t: Translator, fit: Fit, days: int = 0) -> pl.DataFrame:
    """Every country's counts as reported on the fit's date, or as forecast for `days` later."""
    reports, day = fit.reports, fit.days[-1]
    if days:
        path = np.vstack([fit.start, fit.forecast(days)])
        cumulative, new = np.full((2, len(reports.names)), np.nan)
        cumulative[fit.columns], new[fit.columns] = path[-1], path[-1] - path[-2]
    else:
        cumulative = np.where(reports.spans[0] <= day, reports.cumulative[day], np.nan)
        new = reports.counts[day]
    return _named(t, fit).with_columns(
        date=reports.date(day + days),
        cumulative=_numbers("cumulative", cumulative),
        new=_numbers("new", new),
        forecast=days > 0,
        simulated=reports.simulated,
    )


def country_list(t: Translator, fit: Fit) -> pl.DataFrame:
    """Every country of the data, with its neighbours in the model or why it is left out."""
    reports, codes = fit.reports, np.array(fit.countries)
    neighbours = {
        code: " ".join(other for other in codes[linked] if other != code)
        for code, linked in zip(fit.countries, fit.linked, strict=True)
    }
    spans = [
        (reports.date(first), reports.date(last)) if first <= last else (None, None)
        for first, last in zip(*reports.spans, strict=True)
    ]
    reasons = {code: t(reason) for code, reason in fit.left_out.items()}
    return _named(t, fit).with_columns(
        population=_numbers("population", reports.population),
        first=pl.Series([first for first, _ in spans], dtype=pl.Date),
        last=pl.Series([last for _, last in spans], dtype=pl.Date),
        neighbours=pl.Series([neighbours.get(c) or None for c in reports.names], dtype=pl.String),
        left_out=pl.Series([reasons.get(code) for code in reports.names], dtype=pl.String),
        simulated=reports.simulated,
    )


def adjacency(fit: Fit) -> pl.DataFrame:
    """One row and one column a country, with 1 where two share a land border."""
    cells = (fit.linked & ~np.eye(len(fit.countries), dtype=bool)).astype(np.int8)
    # A user's own code must not be taken for a formula, or for one of the other columns.
    headers = [re.sub(r"^(?=['=+\-@^*]|(country|simulated)$)", "'", c) for c in fit.countries]
    matrix = pl.from_numpy(cells, headers, orient="row")
    return _of(fit, matrix.insert_column(0, pl.Series("country", fit.countries)), ())


def around(fit: Fit, country: str, *, borders: int | None = None) -> list[str]:
    """Countries by their distance from one, within so many borders or else all of them."""
    reached = crossings(fit.linked, fit.index(country))
    if borders is not None:
        return [fit.countries[index] for index, far in reached.items() if far <= borders]
    for index in np.argsort(-fit.linked.sum(axis=1), kind="stable").tolist():
        if index not in reached:
            reached |= crossings(fit.linked, index)
    return [fit.countries[index] for index in reached]


def _named(t: Translator, fit: Fit) -> pl.DataFrame:
    names = fit.reports.names
    return pl.DataFrame({"country": list(names), "country_name": [t(n) for n in names.values()]})


def _numbers(name: str, values: Array) -> pl.Series:
    return pl.Series(name, values, nan_to_null=True)


def _of(fit: Fit, table: pl.DataFrame, countries: Sequence[str]) -> pl.DataFrame:
    if codes := [fit.countries[fit.index(country)] for country in countries]:
        table = table.filter(pl.col("country").is_in(codes))
    return table.with_columns(simulated=fit.reports.simulated)
