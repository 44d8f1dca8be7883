from contextlib import suppress
from pathlib import Path

import click
import polars as pl

from ...base.errors import MonitorError
from ...baselines import BASELINES, Method, cumulative_excess, weekly_excess
from ...baselines.declarations import MEASURES
from ...baselines.summaries import whole_total
from ...domain.periods import Period, format_numbers, parse_weeks, parse_years
from ...domain.selection import Selection
from ...domain.weeks import Week, week_number
from ...present.ageing import ageing_warning, beside_modelled, in_deaths
from ...present.baseline_words import cautions
from ...store import Store
from ..basis import tell_basis
from ..options import output_option, selection_options
from ..output import emit, tell


@click.command("excess", epilog=f"The baselines are: {', '.join(BASELINES)}.")
@click.option("--year", "--years", "year", required=True, help="As 2020 or 2020-2022.")
@click.option("--weeks", help="As 14 or 10-20. Default: all.")
@click.option(
    "--baseline",
    type=click.Choice(list(BASELINES)),
    default="seasonal",
    show_default=True,
    metavar="NAME",
)
@click.option("--reference", help="Reference years, as 2015-2019 or 2010,2019.")
@click.option("--measure", type=click.Choice(MEASURES), default="deaths", show_default=True)
@click.option("--cumulative", is_flag=True, help="Accumulate the deaths from the first week on.")
@click.option("--total", is_flag=True, help="Print only the last row of --cumulative.")
@click.option("--ahead", is_flag=True, help="Also print the weeks after the latest deaths.")
@output_option
@selection_options
def command(
    store: Store,
    selection: Selection,
    year: str,
    weeks: str | None,
    baseline: str,
    reference: str | None,
    measure: str,
    cumulative: bool,
    total: bool,
    ahead: bool,
    output: Path | None,
) -> None:
    """Print observed and expected deaths by week, and the excess."""
    period = Period(parse_years(year), parse_weeks(weeks) if weeks else ())
    method = Method(baseline, parse_years(reference) if reference else (), measure)
    every_week = weekly_excess(store, selection, period.years, method)
    rows = period.of(every_week if ahead else _up_to_the_latest(every_week))
    if rows.is_empty():
        raise MonitorError("excess.error.no_weeks")
    for caution in cautions(store, selection, period.years, method):
        tell(caution)
    lacking = rows.group_by("region", "year", maintain_order=True).agg(
        pl.col("expected").is_null().all()
    )
    for (region,), some in lacking.filter("expected").group_by("region", maintain_order=True):
        tell(f"{region} has too few reference years for {format_numbers(some['year'])}.")
    tell_basis(store, selection, rows)
    warning = ageing_warning(store, selection, in_deaths(store, selection, rows, method))
    weeks_shown = rows

    def table(chosen: Method) -> pl.DataFrame:
        if cumulative or total:
            summed = whole_total if total else cumulative_excess
            return summed(store, selection, *_ends(weeks_shown), chosen)
        return weekly_excess(store, selection, period.years, chosen)

    if cumulative or total:
        rows = table(method)
    if warning:
        tell(warning)
        with suppress(MonitorError):  # too short a history for the model
            rows = beside_modelled(rows, table(Method(measure=measure)))
    emit(rows, output)


def _up_to_the_latest(rows: pl.DataFrame) -> pl.DataFrame:
    """Drop the weeks still to come, unless the years hold nothing else."""
    when = week_number()
    latest = when.filter(pl.col("observed").is_not_null()).max()
    return rows.filter(when <= latest.fill_null(when.max()))


def _ends(rows: pl.DataFrame) -> tuple[Week, Week]:
    weeks = sorted(map(Week._make, rows.select("year", "week").unique().rows()))
    if weeks[0].plus(len(weeks) - 1) != weeks[-1]:
        raise MonitorError("excess.error.not_a_run")
    return weeks[0], weeks[-1]
