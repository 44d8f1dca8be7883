from pathlib import Path

import click

from ...domain.periods import Period, parse_years
from ...domain.selection import Selection
from ...indicators import Options, indicator, metric, metrics
from ...store import Store
from ..options import exposure_option, output_option, period_options, selection_options
from ..output import emit, tell


@click.command("metric", epilog=f"NAME is one of: {', '.join(metrics())}.")
@click.argument("name", type=click.Choice(list(metrics())), metavar="NAME")
@click.option("--age", default=0, show_default=True, help="The age of a life expectancy.")
@click.option("--window", default=5, show_default=True, help="Earlier years that excess averages.")
@click.option("--reference", help="Fixed reference years for excess and crmr, as 2015-2019.")
@exposure_option
@output_option
@period_options
@selection_options
def command(
    store: Store,
    selection: Selection,
    period: Period,
    name: str,
    age: int,
    window: int,
    reference: str | None,
    exposure: str,
    output: Path | None,
) -> None:
    """Print an indicator by week."""
    if selection.ages and "age" in metric(name).needs:
        tell("Life expectancy uses every age from --age on, so --ages is ignored.")
    options = Options(window, parse_years(reference) if reference else (), age, exposure)
    emit(indicator(store, name, selection, period, options), output)
