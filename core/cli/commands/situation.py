from pathlib import Path

import click

from ...alerts.situation import situations
from ...base.i18n import Translator
from ...domain.selection import Selection
from ...domain.weeks import Week
from ...present.alerts import blind_spots
from ...present.answers import people
from ...present.situation import verdict
from ...query.resolution import resolve
from ...store import Store
from ...tables.situations import situation_table
from ..basis import file_caption, tell_basis
from ..options import output_option, selection_options
from ..output import emit, tell


@click.command("situation")
@click.option("--as-of", metavar="WEEK", help="As 2020-W52. Default: the last week with a count.")
@output_option
@selection_options
def command(store: Store, selection: Selection, as_of: str | None, output: Path | None) -> None:
    """Say whether anything is unusual in a week, since when, and what changed.

    The situation is unknown, episode, high, incomplete, low or normal. The exit status is 0
    whichever it is.
    """
    t, resolved = Translator(), resolve(store, selection)
    found = situations(store, selection, None if as_of is None else Week.parse(as_of))
    rows = situation_table(t, found, simulated=store.simulated)
    emit(rows, output, lambda: file_caption(store, selection, t("situation.title"), rows))
    tell_basis(store, selection, rows)
    if len(found) == 1:
        said = verdict(t, people(t, resolved), found[0], is_current=False)
        tell(f"{said.headline}. {said.sentences} {said.caution}".strip())
    for week in sorted({one.week for one in found}):
        series = [each for one in found if one.week == week for each in one.watched_series]
        for line in blind_spots(t, series, week):
            tell(line)
