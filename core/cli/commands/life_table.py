from dataclasses import replace
from pathlib import Path

import click

from ...base.i18n import say
from ...domain.selection import Selection
from ...domain.weeks import Week
from ...indicators.life_table import life_table
from ...store import Store
from ..basis import file_caption, tell_basis
from ..options import exposure_option, output_option, selection_options, tell_where_ages_end
from ..output import emit, tell


@click.command("life-table")
@click.option("--year", type=int, required=True)
@click.option("--week", type=int, required=True)
@exposure_option
@output_option
@selection_options
def command(
    store: Store, selection: Selection, year: int, week: int, exposure: str, output: Path | None
) -> None:
    """Print the life table of the 52 weeks that end with a week."""
    if selection.ages:
        tell("A life table uses every age, so --ages is ignored.")
    tell_where_ages_end(store, selection)
    table = life_table(store, selection, Week(year, week), exposure)
    if first_age := table["age"][0]:
        tell(f"The age groups of these data allow a life table only from age {first_age}.")
    title, every_age = f"{say('life.table')}, {Week(year, week)}", replace(selection, ages=())
    tell_basis(store, every_age, table)
    emit(table, output, lambda: file_caption(store, every_age, title, table))
