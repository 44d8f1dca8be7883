from pathlib import Path

import click

from ...alerts import episodes
from ...base.i18n import Translator
from ...domain.periods import Period
from ...domain.selection import Selection
from ...present import alert_words
from ...store import Store
from ..options import output_option, period_options, selection_options
from ..output import emit, tell

ONGOING = 3  # 1 and 2 already mean a failure and a wrong flag


@click.command("alerts")
@output_option
@period_options
@selection_options
def command(store: Store, selection: Selection, period: Period, output: Path | None) -> None:
    """List episodes of unusually many deaths, as they stood at the end of the period.

    The exit status is 3 if one is still going on, and 0 if none is.
    """
    rows = episodes(store, selection, period)
    emit(rows, output)
    t = Translator()
    tell(alert_words.standing(t, alert_words.named(t, store, selection, rows)))
    if rows["ongoing"].any():
        raise SystemExit(ONGOING)
