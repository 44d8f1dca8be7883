from pathlib import Path

import click

from ...alerts import episodes
from ...alerts.episodes import searched_weeks
from ...base.errors import MonitorError
from ...base.i18n import LANGUAGES, Translator
from ...domain.periods import Period
from ...domain.selection import Selection
from ...present import alert_words
from ...present.alert_feed import alert_feed
from ...store import Store
from ..basis import tell_basis
from ..options import period_options, selection_options, tell_where_ages_end
from ..output import emit, tell, write_file

ONGOING = 3  # 1 and 2 already mean a failure and a wrong flag
_ENDINGS = (".csv", ".xlsx", ".parquet", ".atom")


@click.command("alerts")
@click.option(
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a .csv, .xlsx or .parquet table, or an .atom feed, instead of printing.",
)
@click.option(
    "--language",
    "--lang",
    type=click.Choice(list(LANGUAGES)),
    default="en",
    show_default=True,
    help="Of the feed.",
)
@period_options
@selection_options
def command(
    store: Store, selection: Selection, period: Period, output: Path | None, language: str
) -> None:
    """List episodes of unusually many deaths, as they stood at the end of the period.

    The exit status is 3 if one is still going on, and 0 if none is.
    """
    if output and not output.name.lower().endswith(_ENDINGS):
        raise MonitorError("error.ending", name=output.name, choices=", ".join(_ENDINGS))
    tell_where_ages_end(store, selection)
    rows = episodes(store, selection, period)
    t, weeks = Translator(), searched_weeks(store, selection, period)
    if output and output.name.lower().endswith(".atom"):
        write_file(output, alert_feed(store, selection, period, language))
    else:
        when = f"{weeks[0]} – {weeks[-1]}"
        emit(rows, output, lambda: alert_words.describe(t, store, selection, rows, weeks[-1], when))
    tell_basis(store, selection, alert_words.last_baseline(store, selection, weeks[-1]))
    tell(alert_words.by_chance(t, store, selection, weeks))
    tell(alert_words.standing(t, alert_words.named(t, store, selection, rows)))
    if rows["ongoing"].any():
        raise SystemExit(ONGOING)
