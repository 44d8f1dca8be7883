from pathlib import Path

import click
import polars as pl

from ...base.i18n import Translator
from ...domain.periods import Period, parse_years
from ...domain.selection import Selection
from ...findings.basis import basis_of
from ...findings.heat import heat_caveats
from ...present.captions import caption_for
from ...present.heat import heat_notes, with_heat_notes
from ...store import Store
from ...temperature import tables
from ...temperature.seasons import SEASONS, season_deaths
from ..basis import tell_basis
from ..options import output_option, period_options, selection_options
from ..output import emit, tell

fit_option = click.option(
    "--fit-years",
    callback=lambda _context, _option, text: () if text is None else parse_years(text),
    help="The years to fit the curves to, never 2020-2022. Default: 2010-2019.",
)


@click.group("temperature")
def command() -> None:
    """Estimate deaths from heat and cold."""


@command.command("curve")
@fit_option
@output_option
@selection_options
def curve_command(
    store: Store, selection: Selection, fit_years: tuple[int, ...], output: Path | None
) -> None:
    """Print the risk of dying at each weekly mean temperature, against the optimum."""
    rows = tables.risk_curve(store, selection, fit_years)
    _emit(store, selection, "heat.curve.title", rows, output)


@command.command("deaths")
@period_options
@click.option("--total", is_flag=True, help="One row a region, for all those weeks together.")
@click.option(
    "--season",
    type=click.Choice(list(SEASONS)),
    help="One row for each summer (weeks 22-35) or winter (49-9) that begins in those years.",
)
@fit_option
@output_option
@selection_options
def deaths_command(
    store: Store,
    selection: Selection,
    period: Period,
    total: bool,
    season: str | None,
    fit_years: tuple[int, ...],
    output: Path | None,
) -> None:
    """Print the deaths attributed to heat and to cold, by week or in total."""
    if season and (total or period.weeks):
        raise click.UsageError("--season cannot be combined with --total or --weeks.")
    if season:
        rows = season_deaths(store, selection, season, fit_years, period.years)
    elif total:
        rows = tables.period_total(store, selection, period, fit_years)
    else:
        rows = tables.weekly_deaths(store, selection, period, fit_years)
    _emit(store, selection, "heat.deaths_title", rows, output)


def _emit(
    store: Store, selection: Selection, title: str, rows: pl.DataFrame, output: Path | None
) -> None:
    caveats = heat_caveats(store, selection, rows)
    for note in heat_notes(caveats):
        tell(note)
    tell_basis(store, selection, rows)
    t = Translator()
    caption = caption_for(t, basis_of(store, selection, rows), t(title))
    emit(rows, output, lambda: with_heat_notes(t, caption, caveats))
