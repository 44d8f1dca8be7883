from pathlib import Path

import click

from ...alerts.watch import searched_weeks, watch
from ...base.errors import BadRequest
from ...base.i18n import LANGUAGES, Translator
from ...domain.periods import Period
from ...domain.selection import Selection
from ...feed import alert_feed
from ...findings.alerts import episodes_basis, last_baseline
from ...present.alerts import (
    blind_spots,
    by_chance,
    episodes_caption,
    ongoing_sentence,
    with_blind_spots,
)
from ...present.captions import Caption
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

    The exit status is 3 if one is still open, even in a series that has stopped; else 1 if no week
    could be judged; else 0. Series that stopped or could not be judged are named.
    """
    if output and not output.name.lower().endswith(_ENDINGS):
        raise BadRequest("error.ending", name=output.name, choices=", ".join(_ENDINGS))
    tell_where_ages_end(store, selection)
    t, weeks = Translator(), searched_weeks(store, selection, period)
    found = watch(store, selection, weeks)

    def caption() -> Caption:
        basis = episodes_basis(store, selection, found)
        described = episodes_caption(t, basis, f"{weeks[0]} – {weeks[-1]}")
        return with_blind_spots(t, described, found)

    if output and output.name.lower().endswith(".atom"):
        write_file(output, alert_feed(store, selection, period, language))
    else:
        emit(found.episodes, output, caption)
    tell_basis(store, selection, last_baseline(store, selection, weeks[-1]))
    for line in filter(None, [by_chance(t, found), *blind_spots(t, found.series, weeks[-1])]):
        tell(line)
    tell(ongoing_sentence(t, found))
    if found.ongoing:
        raise SystemExit(ONGOING)
