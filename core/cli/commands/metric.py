from dataclasses import replace
from pathlib import Path

import click
import polars as pl

from ...base.i18n import Translator
from ...domain.baselines import Method
from ...domain.periods import Period, parse_years
from ...domain.selection import Selection
from ...domain.spans import Dates
from ...findings.ageing import ageing_of, with_modelled
from ...indicators import Options, indicator, metric, metrics
from ...indicators.modelled import MODELLED, modelled_metrics
from ...indicators.over_periods import period_indicator
from ...present.baselines import ageing_warning
from ...present.indicators import indicator_settings, indicator_title
from ...store import Store
from ..basis import file_caption, tell_basis, tell_lacking
from ..options import (
    dates_options,
    exposure_option,
    output_option,
    period_options,
    selection_options,
    tell_where_ages_end,
    within_years,
)
from ..output import emit, tell

_NAMES = [*metrics(), *MODELLED]


@click.command("metric", epilog=f"NAME is one of: {', '.join(_NAMES)}.")
@click.argument("name", type=click.Choice(_NAMES), metavar="NAME")
@click.option("--age", default=0, show_default=True, help="The age of a life expectancy.")
@click.option("--window", default=5, show_default=True, help="Earlier years that excess averages.")
@click.option("--reference", help="Fixed reference years for excess and crmr, as 2015-2019.")
@exposure_option
@output_option
@period_options
@dates_options
@selection_options
def command(
    store: Store,
    selection: Selection,
    period: Period,
    dates: Dates | None,
    name: str,
    age: int,
    window: int,
    reference: str | None,
    exposure: str,
    output: Path | None,
) -> None:
    """Print an indicator by week, by month, quarter or year, or between two dates."""
    if name not in MODELLED and metric(name).standardised:
        tell_where_ages_end(store, selection)
    options = Options(window, parse_years(reference) if reference else (), age, exposure)
    when = within_years(dates, period) if dates else period
    if name in MODELLED:
        # The models bring NumPy with them, which the other indicators never need.
        from ...baselines.as_indicators import modelled_indicator

        rows = modelled_indicator(store, name, selection, when, Method(reference=options.reference))
    else:
        if selection.ages and "age" in metric(name).needs:
            tell("Life expectancy uses every age from --age on, so --ages is ignored.")
            selection = replace(selection, ages=())
        if isinstance(when, Dates):
            rows = period_indicator(store, name, selection, when, options)
        else:
            rows = indicator(store, name, selection, when, options)
        rows = with_modelled(store, selection, rows)
    tell_basis(store, selection, rows.drop_nulls("value"))
    tell_lacking(rows, "value")
    if warning := ageing_warning(ageing_of(store, selection, rows)):
        tell(warning)
    valued = rows.drop_nulls("value")
    heading = _heading(name, options, valued)
    emit(rows, output, lambda: file_caption(store, selection, heading, valued, warning))


def _heading(name: str, options: Options, rows: pl.DataFrame) -> str:
    """The indicator, and its settings unless the rows name a baseline."""
    t = Translator()
    declared = {one.name: one for one in modelled_metrics()}.get(name) or metric(name)
    against = "" if "baseline" in rows.columns else indicator_settings(t, declared, options)
    return f"{indicator_title(t, declared, options)} {against}".strip()
