from pathlib import Path

import click

from ...base.i18n import say
from ...domain.periods import parse_years
from ...domain.selection import Selection
from ...domain.weeks import Week
from ...outlook import outlook
from ...outlook.backtest import backtest
from ...present.outlook_words import notes
from ...store import Store
from ..basis import tell_basis
from ..options import output_option, selection_options
from ..output import emit, tell


@click.command("outlook")
@click.option("--as-of", metavar="WEEK", help="The six weeks after 2019-W30, from no later deaths.")
@click.option("--backtest", "years", metavar="YEARS", help="Score it on past years, as 2012-2019.")
@output_option
@selection_options
def command(
    store: Store, selection: Selection, as_of: str | None, years: str | None, output: Path | None
) -> None:
    """Estimate the deaths from the last reported week through today, with a 95% interval.

    With a weather forecast it goes two weeks on. These are a model's estimates, not counts.
    """
    if years is not None:
        if as_of is not None:
            raise click.UsageError("--as-of cannot be combined with --backtest.")
        emit(backtest(store, selection, parse_years(years)), output)
        tell(say("outlook.flattered"))
        return
    found = outlook(store, selection, None if as_of is None else Week.parse(as_of))
    emit(found.rows, output)
    for note in (*notes(found.rows), *found.left_out):
        tell(note)
    if as_of:
        tell(say("outlook.hindsight"))
    tell_basis(store, selection, found.rows)
