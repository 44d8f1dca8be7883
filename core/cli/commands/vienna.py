from pathlib import Path

import click

from ...base.i18n import Translator
from ...baselines.vienna.own_files import Variant, last_day, vienna_table
from ...domain.columns import references_used
from ...domain.periods import parse_years
from ...present.excess import own_files_caption
from ...sources.plain.vienna_files import read_deaths, read_population
from ..options import output_option
from ..output import emit, tell

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command("vienna", epilog="For stored data, use: excess --baseline vienna.")
@click.option(
    "--deaths",
    type=_FILE,
    required=True,
    help="CSV of date,age,deaths. A year with a week or a month can replace the date.",
)
@click.option("--population", type=_FILE, help="CSV of year,age,residents on 1 January.")
@click.option("--year", required=True, help="As 2007, or 2007-2009 to smooth them together.")
@click.option("--reference", help="Reference years. Default: the five before each year.")
@click.option("--months", is_flag=True, help="Predict months instead of weeks.")
@click.option("--age-at-death", is_flag=True, help="Ages are at death, not on 1 January.")
@output_option
def command(
    deaths: Path,
    population: Path | None,
    year: str,
    reference: str | None,
    months: bool,
    age_at_death: bool,
    output: Path | None,
) -> None:
    """Print expected deaths with 99% limits by the Vienna method, from your own files."""
    variant = Variant(
        parse_years(reference) if reference else (), "month" if months else "week", age_at_death
    )
    days = read_deaths(deaths.read_bytes(), deaths.name)
    rows, notes = vienna_table(
        days,
        read_population(population.read_bytes(), population.name) if population else None,
        parse_years(year),
        variant,
    )
    for note in notes:
        tell(note)
    names = [path.name for path in (deaths, population) if path]
    about = names, last_day(days), parse_years(year), references_used(rows)
    emit(rows, output, lambda: own_files_caption(Translator(), *about))
