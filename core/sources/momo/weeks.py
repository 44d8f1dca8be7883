"""From MoMo's days to the communities' whole ISO weeks."""

import datetime as dt
from collections.abc import Iterable

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.batch import DEATHS, Batch, conform
from ...domain.weeks import week_number
from ..parsing.dates import dates
from ..parsing.faults import refuse
from ..parsing.numbers import as_published, counts
from ..parsing.row_checks import once_each
from ..parsing.table import Table
from . import layout

_SERIES = ("sex", "age_from", "age_to")
_DECIMALS = 8  # the order of a sum moves its last digits, which must not pass for a revision


def weekly_batch(table: Table, pieces: Iterable[pl.DataFrame]) -> Batch:
    layout.require_columns(table)
    _keep_communities(table, pieces)
    days = _days(table)
    # A community at a time, which keeps the memory small.
    weeks = pl.concat(
        _weeks(days.filter(region=code)).with_columns(region=pl.lit(code))
        for code in sorted(days["region"].unique())
    )
    whole = weeks.filter(days=7).with_columns(
        dataset=pl.lit(layout.DATASET),
        provisional=week_number() == week_number().max().over("region"),
    )
    if whole.is_empty():
        raise BadRequest("momo.no_whole_week")
    first, last = whole.select(first=pl.min("monday"), last=pl.max("monday")).row(0)
    if gaps := weeks.filter(pl.col("days") < 7, pl.col("monday").is_between(first, last)).height:
        table.notes.append(say("momo.note.gaps", count=gaps))
    table.notes.append(say("momo.note.weeks", first=first, last=last + dt.timedelta(6)))
    deaths = conform(whole, DEATHS, source=layout.SOURCE)
    return Batch(table.origin, deaths, notes=tuple(table.notes))


def _keep_communities(table: Table, pieces: Iterable[pl.DataFrame]) -> None:
    """Spain's and the provinces' rows count the same people again."""
    kind = pl.Categorical(pl.Categories.random())
    labels = pl.exclude("line", layout.LEVEL).fill_null("").cast(kind)
    is_community = pl.col(layout.LEVEL) == layout.COMMUNITY
    kept = [rows.filter(is_community).select("line", labels) for rows in pieces]
    table.rows = pl.concat(kept, rechunk=False)
    if table.rows.is_empty():
        raise BadRequest("momo.no_communities")
    for column, role in layout.ROLES.items():
        table.read_as(column, role)


def _days(table: Table) -> pl.DataFrame:
    """The rows decoded. Each column's labels are let go once it is, to spare the memory."""
    starts, ends = zip(*table.meanings(layout.AGE, layout.parse_ages), strict=True)
    communities = pl.Enum(sorted(set(table.meanings(layout.AREA, layout.parse_community))))
    days = table.rows.select("line").with_columns(
        region=table.decode(layout.AREA, layout.parse_community, communities),
        sex=table.decode(layout.SEX, layout.parse_sex, pl.Enum(layout.SEXES.values())),
        age_from=table.spread(layout.AGE, pl.Series(starts, dtype=pl.Int16)),
        age_to=table.spread(layout.AGE, pl.Series(ends, dtype=pl.Int16)),
    )
    table.rows = table.rows.drop(layout.AREA, layout.SEX, layout.AGE)
    days = days.with_columns(day=dates(table, layout.DAY))
    table.rows = table.rows.drop(layout.DAY)
    days = days.with_columns(deaths=counts(table, layout.DEATHS, as_published(table)))
    del table.rows
    to_come = (pl.col("day") > dt.date.today()) & pl.col("deaths").is_not_null()
    refuse(days, to_come, "file.future_day")
    return days


def _weeks(days: pl.DataFrame) -> pl.DataFrame:
    """Each series' sum by week, with the number of `days` that have a count."""
    monday = pl.col("monday")
    counted = once_each(days, (*_SERIES, "day"), "deaths")
    return (
        pl.concat([counted, days.filter(pl.col("deaths").is_null())])
        .group_by(*_SERIES, monday=pl.col("day").dt.truncate("1w"))
        .agg(pl.sum("deaths").round(_DECIMALS), days=pl.count("deaths"))
        .sort(*_SERIES, monday)
        .with_columns(
            pl.col("sex").cast(pl.String), year=monday.dt.iso_year(), week=monday.dt.week()
        )
    )
