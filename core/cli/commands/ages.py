from dataclasses import replace
from pathlib import Path

import click

from ...base.i18n import Translator, say
from ...by_age.age_table import YEAR_SO_FAR, age_table
from ...domain.selection import Selection
from ...domain.spans import Dates
from ...present.ages import why_no_change
from ...store import Store
from ...tables.ages import total_row
from ..basis import file_caption, tell_basis
from ..options import output_option, selection_options, span_options, tell_where_ages_end
from ..output import emit, tell, with_progress


@click.command("ages")
@click.option("--against", type=int, metavar="YEAR", help="Default: the year before.")
@output_option
@span_options
@selection_options
def command(
    store: Store,
    selection: Selection,
    dates: Dates | None,
    against: int | None,
    output: Path | None,
) -> None:
    """Print a period by age and sex: deaths, rates against another year's, and excess.

    The period is the year so far, unless dates are given. Rates are per 100,000 a year, and the
    limits of their change allow for chance alone.
    """
    t, everyone = Translator(), replace(selection, sex="T", ages=())
    if everyone != selection:
        tell("This table has every sex and age, so --sex and --ages are ignored.")
    tell_where_ages_end(store, everyone)
    rows = age_table(store, everyone, dates or YEAR_SO_FAR, against, with_progress)
    lack = None if rows["change"].count() else why_no_change(total_row(rows))
    notes = [say(f"ages.{name}") for name in ("units", "limits", "young")]
    if rows["deaths"].has_nulls():
        notes.append(say("ages.blank"))
    emit(rows, output, lambda: file_caption(store, everyone, t("ages.title"), rows, lack, *notes))
    tell_basis(store, everyone, rows)
    for note in filter(None, (lack, *notes)):
        tell(note)
