from pathlib import Path

import click

from ...base.i18n import say
from ...base.optional import lack_of
from ...baselines.backtest import backtest
from ...domain.periods import Period
from ...domain.selection import Selection
from ...store import Store
from ..basis import file_caption
from ..options import output_option, period_options, selection_options
from ..output import emit, tell


@click.command("backtest")
@output_option
@period_options
@selection_options
def command(store: Store, selection: Selection, period: Period, output: Path | None) -> None:
    """Score every baseline on past years, each predicted from earlier years only.

    Errors, bias and coverage are percentages. Without --years, the last eight complete years
    outside 2020-2022 are tested. With --by-region, the regions' mean comes first.
    """
    if lack := lack_of("vienna"):
        tell(lack)
    rows = backtest(store, selection, period)
    emit(rows, output, lambda: file_caption(store, selection, say("backtest.title").en, rows))
