"""A period by age and sex: its deaths, its rates against another year's, and its excess."""

from contextlib import suppress
from dataclasses import replace

import polars as pl

from ..base.errors import BadRequest, NoData
from ..baselines.over_periods import excess_beside_periods
from ..domain.ages import Band, broad_groups, finest, format_ages
from ..domain.columns import REFERENCE_YEARS
from ..domain.periods import YEARS
from ..domain.quality import MARKS, STATUS_COLUMNS
from ..domain.selection import SEXES, Selection
from ..domain.spans import Dates
from ..indicators import metric
from ..indicators.over_periods import indicator_beside_periods
from ..indicators.period_rows import PERIOD_KEY, period_rows, spans_of
from ..indicators.reported import ReportedDeaths, reported_deaths
from ..query.provenance import provenance_of
from ..query.resolution import ResolvedSelection, resolve
from ..store import Store, cached
from .progress import Tracker

YEAR_SO_FAR = Dates(span="year-so-far")
CHANCE_Z = 1.96

_FIGURES = (
    *("deaths", "rate", "rate_against", "change", "expected", "excess"),
    *("change_lower", "change_upper", "excess_lower", "excess_upper", "deaths_against"),
    *("standardised_rate", "standardised_rate_against", "standardised_change"),
)
_DAYS = ("start", "end", "start_against", "end_against")
_OF_THE_EXCESS = ("expected", "excess", "excess_lower", "excess_upper", "baseline", "reference")
_NO_FIGURES = pl.Schema(
    {"region": pl.String(), "baseline": pl.String(), "reference": REFERENCE_YEARS}
    | dict.fromkeys(_FIGURES, pl.Float64())
    | dict.fromkeys(MARKS, pl.Boolean())
).to_frame()


def age_table(
    store: Store,
    selection: Selection,
    dates: Dates = YEAR_SO_FAR,
    against: int | None = None,
    track: Tracker = iter,
) -> pl.DataFrame:
    """One row a region, sex and broad age group, and one for `all` ages. Rates are per 100,000.

    The same dates are moved to start in the year `against`, by default the year before. The period
    ends where the deaths by age do. The selection's own sex and ages play no part.
    """
    if dates.per:
        raise BadRequest("ages.one_period")
    if against is not None and against not in YEARS:
        raise BadRequest("error.years_format", text=against)
    everyone = replace(selection, sex="T", ages=())
    resolved, reported = resolve(store, everyone), reported_by_age(store, everyone)
    ages: list[tuple[Band, ...]] = [*((group,) for group in age_groups(store, everyone)), ()]
    cells = [replace(everyone, sex=sex, ages=group) for sex in SEXES for group in ages]
    rows = pl.concat(_cell(store, cell, dates, against) for cell in track(cells))
    if not rows["deaths"].count():
        raise reported.why_incomplete(spans_of(rows)[-1]) or NoData("error.no_deaths")
    rows = _with_changes(rows).sort("region", maintain_order=True)
    rows = rows.with_columns(simulated=pl.lit(store.simulated))
    rows = rows.select(
        "region", "sex", "age", *_FIGURES, *_DAYS, "baseline", "reference", *MARKS, "partial"
    )
    rows = provenance_of(store, resolved, by_age=True).with_population(rows)
    return rows.select(pl.exclude("partial"), "partial")


def age_groups(store: Store, selection: Selection) -> list[Band]:
    """The alerts' broad groups, or the stored ones where they cannot make those up."""
    resolved = resolve(store, selection)
    if not resolved.bands:
        raise NoData("error.no_ages", region=resolved.name)
    return sorted(broad_groups(resolved.bands) or finest(resolved.bands))


def reported_by_age(store: Store, selection: Selection) -> ReportedDeaths:
    """The days that have deaths by age. The oldest group stands for all of them."""
    everyone = replace(selection, sex="T", ages=())
    return reported_deaths(store, replace(everyone, ages=(age_groups(store, everyone)[-1],)))


def _periods(store: Store, selection: Selection, dates: Dates, against: int | None) -> pl.DataFrame:
    """Each region's days, and the same in the other year, where 29 February may be the 28th."""
    periods = period_rows(reported_by_age(store, selection), dates)
    years = -1 if against is None else against - periods["start"][0].year
    moved = pl.col("start", "end").dt.offset_by(f"{years}y")
    return periods.with_columns(moved.name.suffix("_against"))


@cached
def _cell(store: Store, cell: Selection, dates: Dates, against: int | None) -> pl.DataFrame:
    """The rows of one sex and age group. A region that lacks them has a row without figures."""
    periods = _periods(store, cell, dates, against)
    figures = []
    with suppress(NoData):  # every region lacks this sex or these ages, or one in a sum does
        excess = excess_beside_periods(store, cell, _of_regions(resolve(store, cell), periods))
        figures.append(excess.select("region", *_OF_THE_EXCESS, *STATUS_COLUMNS, deaths="observed"))
        figures += _rates(store, "rate", cell, periods)
        if not cell.ages:
            figures += _rates(store, "standardised-rate", cell, periods)
    # Each part brings some of a region's figures, and a status that holds for the whole row.
    merged = (
        pl.concat([_NO_FIGURES, *figures], how="diagonal_relaxed")
        .group_by("region")
        .agg(pl.exclude(MARKS).drop_nulls().first(), pl.col(MARKS).any())
    )
    return periods.join(merged, on="region", how="left", maintain_order="left").with_columns(
        pl.col(MARKS).fill_null(False),
        sex=pl.lit(cell.sex),
        age=pl.lit(format_ages(cell.ages) or "all"),
    )


def _rates(store: Store, name: str, cell: Selection, periods: pl.DataFrame) -> list[pl.DataFrame]:
    """An indicator in the period and in that of the other year, with the status of each."""
    resolved = resolve(store, cell, by_age=metric(name).standardised)
    own = _of_regions(resolved, periods)
    other = _of_regions(resolved, periods.with_columns(start="start_against", end="end_against"))
    both = indicator_beside_periods(store, name, cell, pl.concat([own, other]))
    column = name.replace("-", "_")
    now = both.head(own.height).select("region", *MARKS, pl.col("value").alias(column))
    then = both.tail(other.height).select(
        "region", *MARKS, pl.col("value").alias(f"{column}_against"), deaths_against="deaths"
    )
    return [now, then]


def _of_regions(resolved: ResolvedSelection, periods: pl.DataFrame) -> pl.DataFrame:
    return periods.filter(pl.col("region").is_in(list(resolved.names))).select(PERIOD_KEY)


def _with_changes(rows: pl.DataFrame) -> pl.DataFrame:
    """Add the rates' relative changes, and for the crude one its limits by chance alone."""

    def ratio(rate: str) -> pl.Expr:
        return pl.when(pl.col(f"{rate}_against") > 0).then(pl.col(rate) / pl.col(f"{rate}_against"))

    deaths, deaths_against = pl.col("deaths"), pl.col("deaths_against")
    spread = (CHANCE_Z * (1 / deaths + 1 / deaths_against).sqrt()).exp()
    spread = pl.when(deaths > 0, deaths_against > 0).then(spread)
    return rows.with_columns(
        change=ratio("rate") - 1,
        change_lower=ratio("rate") / spread - 1,
        change_upper=ratio("rate") * spread - 1,
        standardised_change=ratio("standardised_rate") - 1,
    )
