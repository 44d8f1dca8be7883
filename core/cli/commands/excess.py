from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import click
import polars as pl

from ...base.errors import BadRequest, NoData
from ...base.i18n import Text, say
from ...baselines import cumulative_excess, weekly_excess
from ...baselines.excess import whole_total
from ...baselines.over_periods import accumulated_excess, period_excess
from ...domain.baselines import BASELINES, MEASURES, Method
from ...domain.periods import Period, format_numbers, parse_weeks, parse_years
from ...domain.selection import Selection
from ...domain.spans import Dates, Span
from ...domain.weeks import Week, is_week, week_number
from ...findings.ageing import beside_modelled
from ...findings.excess import ageing_of_excess, faults_of_reference
from ...findings.incomplete import incomplete_regions
from ...indicators.period_rows import iso_years
from ...present.baselines import ageing_warning
from ...present.basis import incomplete_warning
from ...present.excess import reference_cautions
from ...query.resolution import resolve
from ...store import Store
from ..basis import file_caption, tell_basis, tell_lacking
from ..options import dates_options, output_option, selection_options, within_years
from ..output import emit, tell


@click.command("excess", epilog=f"The baselines are: {', '.join(BASELINES)}.")
@click.option("--year", "--years", "year", help="As 2020 or 2020-2022. Or give --from and --to.")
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
@dates_options
@output_option
@selection_options
def command(
    store: Store,
    selection: Selection,
    dates: Dates | None,
    year: str | None,
    weeks: str | None,
    baseline: str,
    reference: str | None,
    measure: str,
    cumulative: bool,
    total: bool,
    ahead: bool,
    output: Path | None,
) -> None:
    """Print observed and expected deaths and the excess, by week or over any period."""
    if year is None and dates is None:
        raise click.UsageError("Missing option '--year', or '--from' and '--to'.")
    period = Period(() if year is None else parse_years(year), parse_weeks(weeks) if weeks else ())
    method = Method(baseline, parse_years(reference) if reference else (), measure)
    if dates is None:
        rows, warnings = _by_week(store, selection, period, method, cumulative, total, ahead)
    elif ahead:
        raise click.UsageError("--ahead cannot be combined with --per, --from, --to or --span.")
    elif dates.per and (cumulative or total):
        raise click.UsageError("--cumulative and --total cannot be combined with --per.")
    else:
        rows, warnings = _by_period(
            store, selection, within_years(dates, period), method, cumulative, total
        )
    incomplete = incomplete_regions(store, selection, rows)
    if warning := incomplete_warning(resolve(store, selection), incomplete):
        tell(warning)
        warnings.append(warning)
    title = say("excess.title_deaths" if cumulative or total else f"excess.title_{measure}").en
    emit(rows, output, lambda: file_caption(store, selection, title, rows, *warnings))


def _by_period(
    store: Store, selection: Selection, dates: Dates, method: Method, cumulative: bool, total: bool
) -> tuple[pl.DataFrame, list[Text]]:
    def table(chosen: Method) -> pl.DataFrame:
        if cumulative and not total:
            return accumulated_excess(store, selection, dates, chosen)
        return period_excess(store, selection, dates, chosen, in_deaths=total)

    periods = period_excess(store, selection, dates, method)
    faults = faults_of_reference(store, selection, iso_years(periods), method)
    for caution in reference_cautions(faults):
        tell(caution)
    tell_basis(store, selection, periods.drop_nulls("excess"))
    tell_lacking(periods, "excess")
    return _warned_of_ageing(store, selection, periods, method, table(method), table)


def _by_week(
    store: Store,
    selection: Selection,
    period: Period,
    method: Method,
    cumulative: bool,
    total: bool,
    ahead: bool,
) -> tuple[pl.DataFrame, list[Text]]:
    every_week = weekly_excess(store, selection, period.years, method)
    rows = period.of(every_week if ahead else _up_to_the_latest(every_week))
    if rows.is_empty():
        raise NoData("excess.error.no_weeks")
    for caution in reference_cautions(faults_of_reference(store, selection, period.years, method)):
        tell(caution)
    lacking = rows.group_by("region", "year", maintain_order=True).agg(
        pl.col("expected").is_null().all()
    )
    for (region,), some in lacking.filter("expected").group_by("region", maintain_order=True):
        tell(f"{region} has too few reference years for {format_numbers(some['year'])}.")
    tell_basis(store, selection, rows)

    def table(chosen: Method) -> pl.DataFrame:
        if cumulative or total:
            summed = whole_total if total else cumulative_excess
            return summed(store, selection, *_ends(rows), chosen)
        return weekly_excess(store, selection, period.years, chosen)

    if not (cumulative or total):
        return _warned_of_ageing(store, selection, rows, method, rows, table)
    sums, warnings = _warned_of_ageing(store, selection, rows, method, table(method), table)
    first, last = _ends(rows)
    stops_short = period.of(every_week).height > rows.height
    sums = sums.with_columns(partial=is_week(last) & stops_short)
    notes = [say("period.partial", days=Span.of_weeks(first, last))] if stops_short else []
    if lacking_sums := sums.filter(is_week(last), pl.col("excess").is_null()).height:
        notes.append(say("period.lacking", count=lacking_sums, days=Span.of_weeks(first, last)))
    for note in notes:
        tell(note)
    return sums, [*warnings, *notes]


def _warned_of_ageing(
    store: Store,
    selection: Selection,
    parts: pl.DataFrame,
    method: Method,
    shown: pl.DataFrame,
    table: Callable[[Method], pl.DataFrame],
) -> tuple[pl.DataFrame, list[Text]]:
    """The rows `shown` and any warning. With one, they stand beside the model's `table`."""
    if warning := ageing_warning(ageing_of_excess(store, selection, parts, method)):
        tell(warning)
        with suppress(NoData):  # too short a history for the model
            return beside_modelled(shown, table(Method(measure=method.measure))), [warning]
    return shown, [warning] if warning else []


def _up_to_the_latest(rows: pl.DataFrame) -> pl.DataFrame:
    """Drop the weeks still to come, unless the years hold nothing else."""
    when = week_number()
    latest = when.filter(pl.col("observed").is_not_null()).max()
    return rows.filter(when <= latest.fill_null(when.max()))


def _ends(rows: pl.DataFrame) -> tuple[Week, Week]:
    weeks = sorted(map(Week._make, rows.select("year", "week").unique().rows()))
    if weeks[0].plus(len(weeks) - 1) != weeks[-1]:
        raise BadRequest("excess.error.not_a_run")
    return weeks[0], weeks[-1]
