from pathlib import Path

import click

from ...base.i18n import Translator, say
from ...domain.periods import parse_years
from ...domain.selection import Selection
from ...domain.weeks import Week
from ...findings.outlook import outlook_basis
from ...outlook import outlook
from ...outlook.backtest import backtest
from ...present.outlook import outlook_notes
from ...store import Store
from ..basis import file_caption, tell_basis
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
    t = Translator()
    if years is not None:
        if as_of is not None:
            raise click.UsageError("--as-of cannot be combined with --backtest.")
        scores, flattered = backtest(store, selection, parse_years(years)), say("outlook.flattered")
        title = t("outlook.backtest")
        emit(scores, output, lambda: file_caption(store, selection, title, scores, flattered))
        tell(flattered)
        return
    found = outlook(store, selection, None if as_of is None else Week.parse(as_of))
    said = [
        *outlook_notes(outlook_basis(found.rows)),
        *found.left_out,
        *([say("outlook.hindsight")] if as_of else []),
    ]
    title = t("outlook.title")
    emit(found.rows, output, lambda: file_caption(store, selection, title, found.rows, *said))
    for note in said:
        tell(note)
    tell_basis(store, selection, found.rows)
