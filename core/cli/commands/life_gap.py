from dataclasses import replace
from pathlib import Path

import click

from ...base.i18n import Translator
from ...by_age.life_gap import life_gaps
from ...domain.periods import Period, parse_weeks, parse_years
from ...domain.selection import Selection
from ...present.life_gap import lacking_lines
from ...store import Store
from ..basis import file_caption, tell_basis
from ..options import output_option, selection_options, tell_where_ages_end
from ..output import emit, tell, with_progress


@click.command("life-gap")
@click.option("--years", help="As 2020 or 2015-2020. Default: all.")
@click.option(
    "--weeks",
    default="52",
    help="The 52 weeks that end with these, as 14 or 1-53.",
    show_default=True,
)
@click.option(
    "--age", type=int, help="The age of the life expectancy. Default: the youngest possible."
)
@output_option
@selection_options
def command(
    store: Store,
    selection: Selection,
    years: str | None,
    weeks: str,
    age: int | None,
    output: Path | None,
) -> None:
    """Print life expectancy against the expected, and the years of life lost."""
    if selection.ages:
        tell("Life expectancy uses every age from --age on, so --ages is ignored.")
    selection = replace(selection, ages=())
    tell_where_ages_end(store, selection)
    period = Period(parse_years(years) if years else (), parse_weeks(weeks))
    rows, lacking = life_gaps(store, selection, period, age, with_progress)
    title, lines = Translator()("life_gap.label"), lacking_lines(lacking)
    if age is None and (youngest := rows["age"][0]):
        tell(f"The age groups of these data allow a life table only from age {youngest}.")
    known = rows.drop_nulls("gap")
    emit(rows, output, lambda: file_caption(store, selection, title, known, *lines))
    tell_basis(store, selection, known)
    for line in lines:
        tell(line)
