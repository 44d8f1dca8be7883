"""Flags that several commands share."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from ..base.errors import BadRequest
from ..domain.datasets import DATASETS, DEFAULT_DATASET
from ..domain.periods import Period, parse_weeks, parse_years
from ..domain.selection import SEXES, Selection
from ..domain.spans import MONTHS_IN, Dates
from ..findings.totals_only import totals_beyond
from ..indicators.declarations import EXPOSURES
from ..present.basis import totals_only_note
from ..query.catalog import dataset
from ..store import Store, open_store
from .output import tell

Command = Callable[..., Any]

output_option = click.option(
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a .csv, .xlsx or .parquet file instead of printing.",
)
demo_option = click.option("--demo", is_flag=True, help="Use simulated data.")
exposure_option = click.option(
    "--exposure",
    type=click.Choice(EXPOSURES),
    default=EXPOSURES[0],
    show_default=True,
    help="A life table's exposure: the window's person-years, or its last week's population.",
)


def chosen_store(demo: bool, dataset: str = DEFAULT_DATASET) -> Store:
    if not demo:
        return open_store()
    from ..store.simulation import demo_store

    tell("These figures are simulated.")
    return demo_store(dataset)


def selection_options(command: Command) -> Command:
    """Add the selection flags, and pass the command `store` and `selection`."""

    @click.option(
        "--dataset", type=click.Choice(list(DATASETS)), default=DEFAULT_DATASET, show_default=True
    )
    @click.option("--region", help="Codes or names, as ES30,ES51. Default: all, or one country.")
    @click.option(
        "--sex", type=click.Choice(SEXES, case_sensitive=False), default="T", metavar="T|M|F"
    )
    @click.option("--ages", default="", help="As 65+, 20-64 or 0-14,65+. Default: all.")
    @click.option("--by-region", is_flag=True, help="One series a region, instead of their sum.")
    @demo_option
    @wraps(command)
    def wrapper(
        dataset: str,
        region: str | None,
        sex: str,
        ages: str,
        by_region: bool,
        demo: bool,
        **rest: Any,
    ) -> Any:
        store = chosen_store(demo, dataset)
        selection = Selection(dataset, _regions(store, dataset, region), sex, ages, by_region)
        if beyond := totals_beyond(store, selection):
            tell(totals_only_note(beyond))
        return command(store=store, selection=selection, **rest)

    return wrapper


def tell_where_ages_end(store: Store, selection: Selection) -> None:
    """For a figure that needs ages, even of a selection of all of them."""
    beyond = totals_beyond(store, selection, by_age=True)
    if beyond and not totals_beyond(store, selection):  # which has been told
        tell(totals_only_note(beyond))


def period_options(command: Command) -> Command:
    """Add `--years` and `--weeks`, and pass the command `period`."""

    @click.option("--years", help="As 2020 or 2015-2020. Default: all.")
    @click.option("--weeks", help="As 14 or 1-52. Default: all.")
    @wraps(command)
    def wrapper(years: str | None, weeks: str | None, **rest: Any) -> Any:
        period = Period(parse_years(years) if years else (), parse_weeks(weeks) if weeks else ())
        return command(period=period, **rest)

    return wrapper


def span_options(command: Command) -> Command:
    """Add the flags for one period, and pass the command `dates`: None if it has none."""

    @click.option("--from", "start", metavar="DATE", help="The first day, as 2020-03-01.")
    @click.option("--to", "end", metavar="DATE", help="The last day, which is included.")
    @click.option(
        "--span",
        metavar="NAME",
        help="For both dates: year-so-far, last-52-weeks, summer-2020, winter-2019, 2020-Q2...",
    )
    @wraps(command)
    def wrapper(
        start: str | None, end: str | None, span: str | None, per: str | None = None, **rest: Any
    ) -> Any:
        given = any(flag is not None for flag in (per, start, end, span))
        return command(dates=Dates(start, end, per, span=span) if given else None, **rest)

    return wrapper


def dates_options(command: Command) -> Command:
    """`span_options` with `--per`, for a row for each calendar period."""
    per = click.option(
        "--per", type=click.Choice(list(MONTHS_IN)), help="One row for each of these."
    )
    return per(span_options(command))


def within_years(dates: Dates, period: Period) -> Dates:
    """The dates together with `--years`, which only `--per` can take."""
    if period.weeks:
        raise click.UsageError("--weeks cannot be combined with --per, --from, --to or --span.")
    return Dates(dates.start, dates.end, dates.per, period.years, dates.span)


def _regions(store: Store, name: str, text: str | None) -> list[str] | None:
    data = dataset(store, name)
    if text is None:
        if len(data.regions) < len(data.declared.listed):
            some, whole = ", ".join(data.regions), data.declared.whole
            tell(f"The store has only {some}, so this is not all of {whole}.")
        return None
    if text == "all":
        return list(data.regions)
    codes = []
    parts = [part for part in text.split(",") if part.strip()]
    while parts:
        # A name can hold a comma, as "Rioja, La" does, so the longest match goes first.
        for length in range(min(len(parts), 3), 0, -1):
            try:
                codes += [one.code for one in data.find_all(",".join(parts[:length]).strip())]
                break
            except BadRequest:
                if length == 1:
                    raise
        del parts[:length]
    return codes
