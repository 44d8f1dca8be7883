import datetime as dt
from collections.abc import Sequence
from functools import wraps
from pathlib import Path
from typing import Any

import click
import polars as pl

from ...base.errors import NoData
from ...base.i18n import Translator, say
from ...base.settings import program
from ...findings.spread import forecast_doubts, record_of
from ...ingest.borders import borders_file
from ...present.spread import (
    backtest_origins,
    fitted_days,
    forecast_cautions,
    left_out_notes,
    record_sentence,
    spread_caption,
)
from ...spread import MEASURES, Fit, Setup, epidemics, fitted, stored_reports, tables
from ...spread.backtest import backtest
from ...spread.borders import imported_borders
from ...spread.fitting import WINDOWS
from ...spread.model import HORIZONS
from ...spread.simulation import simulated_reports
from ...store import stored
from ..options import Command, demo_option, output_option
from ..output import emit, tell


@click.group("spread")
def command() -> None:
    """Fit and forecast an epidemic's spread across land borders."""


def _spread_options(subcommand: Command) -> Command:
    """Add the shared flags, and pass the subcommand `fit`, `setup` and `countries`."""

    @click.option("--measure", type=click.Choice(MEASURES), default="cases", show_default=True)
    @click.option("--country", default="", help="ISO codes or names, as DE,ES. Default: all.")
    @click.option(
        "--days",
        type=click.IntRange(HORIZONS[0], HORIZONS[-1]),
        default=HORIZONS[-1],
        show_default=True,
        help="How far ahead `forecast` and `errors` look.",
    )
    @click.option(
        "--as-of",
        type=click.DateTime(["%Y-%m-%d"]),
        metavar="YYYY-MM-DD",
        help="Fit nothing after this date. Default: the last one.",
    )
    @click.option(
        "--window",
        type=click.IntRange(WINDOWS[0], WINDOWS[-1]),
        help="Fit only this many recent days. Default: all.",
    )
    @click.option(
        "--borders",
        type=click.Path(exists=True, dir_okay=False, path_type=Path),
        help="A table of country,neighbour. Default: the imported one, else the outlines.",
    )
    @click.option("--outlines", is_flag=True, help="Use the outlines, not an imported table.")
    @click.option("--epidemic", help="ecdc, own, or a table's name for it. Default: the latest.")
    @demo_option
    @output_option
    @wraps(subcommand)
    def wrapper(
        measure: str,
        country: str,
        as_of: dt.datetime | None,
        window: int | None,
        borders: Path | None,
        outlines: bool,
        epidemic: str | None,
        demo: bool,
        **rest: Any,
    ) -> None:
        pairs = None
        if borders and outlines:
            raise click.UsageError("Give --borders or --outlines, not both.")
        if demo:
            tell("These figures are simulated.")
            reports = simulated_reports(measure)
        elif store := stored():
            reports = stored_reports(store, measure, epidemic)
            if not epidemic and len(known := epidemics(store)) > 1:
                tell(f"This is “{reports.epidemic}”. --epidemic takes: {', '.join(known)}.")
            if not (borders or outlines) and (pairs := imported_borders(store)):
                tell("Neighbours come from the imported borders file.")
        else:
            raise NoData("spread.no_data", program=program())
        if borders:
            pairs = frozenset(borders_file(borders).rows())
            if not any(set(pair) <= reports.names.keys() for pair in pairs):
                tell(f"No border in {borders.name} joins two countries of this epidemic.")
        setup = Setup(as_of.date() if as_of else None, window, pairs)
        fit = fitted(reports, setup)
        countries = [reports.find(part) for part in country.split(",") if part.strip()]
        subcommand(fit=fit, setup=setup, countries=countries, **rest)

    return wrapper


@command.command("fit")
@_spread_options
def fit_command(fit: Fit, countries: Sequence[str], output: Path | None, **_: Any) -> None:
    """Print the fitted matrix K, one row for each country and neighbour."""
    rows = tables.coefficients(fit, *countries)
    _introduce(fit)
    _emit(fit, "rates", rows, output)


@command.command("forecast")
@_spread_options
def forecast_command(
    fit: Fit, countries: Sequence[str], days: int, output: Path | None, **_: Any
) -> None:
    """Print the days ahead, beside a naive forecast and what was then reported."""
    rows = tables.forecasts(fit, days, *countries)
    _introduce(fit)
    for caution in forecast_cautions(forecast_doubts(fit, days, *countries)):
        tell(caution)
    tell(say("spread.see_errors", program=program()))
    _emit(fit, "ahead", rows, output)


@command.command("errors")
@_spread_options
def errors_command(
    fit: Fit, setup: Setup, countries: Sequence[str], days: int, output: Path | None
) -> None:
    """Print the error of past forecasts by horizon, beside the naive forecast's."""
    for country in countries:
        if reason := fit.why_left_out(country):
            raise reason
    test = backtest(fit.reports, setup.window, setup.borders, setup.as_of)
    rows = test.errors(*countries).head(days)
    tell(backtest_origins(test))
    tell(record_sentence(record_of(rows)))
    _emit(fit, "errors", rows, output)


@command.command("countries")
@_spread_options
def countries_command(fit: Fit, countries: Sequence[str], output: Path | None, **_: Any) -> None:
    """Print each country with its neighbours, or the reason why it is left out."""
    rows = tables.country_list(Translator(), fit)
    rows = rows.filter(rows["country"].is_in(countries)) if countries else rows
    _emit(fit, "countries", rows, output)


def _emit(fit: Fit, table: str, rows: pl.DataFrame, output: Path | None) -> None:
    t = Translator()
    title = t(f"spread.title.{table}", measure=fit.reports.measure)
    days = t(fitted_days(fit))
    emit(rows, output, lambda: spread_caption(t, fit.reports, title, days))


def _introduce(fit: Fit) -> None:
    tell(say("spread.introduction", count=len(fit.countries), days=fitted_days(fit)))
    for sentence in left_out_notes(fit):
        tell(sentence)
