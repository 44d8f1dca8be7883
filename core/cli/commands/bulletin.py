from dataclasses import replace
from pathlib import Path

import click

from ...base.errors import BadRequest
from ...base.i18n import LANGUAGES, Translator
from ...domain.periods import YEARS
from ...domain.selection import Selection
from ...domain.weeks import Week, weeks_in
from ...findings.data_age import last_week
from ...findings.week_figures import WeekFigures
from ...ingest.updates.why_stale import why_stale
from ...store import Store
from ..options import selection_options
from ..output import write_file


@click.command("bulletin")
@click.option(
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="A .html file for the report, or a .xlsx file for its figures.",
)
@click.option("--year", type=click.IntRange(YEARS[0], YEARS[-1]), help="Default: the latest.")
@click.option("--week", type=int, help="Default: the year's latest.")
@click.option(
    "--language", "--lang", type=click.Choice(list(LANGUAGES)), default="en", show_default=True
)
@selection_options
def command(
    store: Store,
    selection: Selection,
    output: Path,
    year: int | None,
    week: int | None,
    language: str,
) -> None:
    """Write the report of one week."""
    from ...bulletin import bulletin, html_file, workbook_file

    writers = {".html": html_file, ".htm": html_file, ".xlsx": workbook_file}
    write = writers.get(output.suffix.lower())
    if write is None:
        raise BadRequest("error.ending", name=output.name, choices=".html, .xlsx")
    selection = replace(selection, by_region=False)  # its table has every region anyway
    latest = last_week(store, selection)
    year = year or latest.year
    if week is None:
        week = latest.week if year == latest.year else weeks_in(year)
    figures = WeekFigures(store, selection, Week(year, week), why_stale(store, selection))
    write_file(output, write(bulletin(Translator(language), figures)))
