"""Is a download whole and consistent? Each check gives findings; a grave one refuses it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polars as pl

from ...base.errors import Failure
from ...base.i18n import Text, say
from ...domain.ages import ALL_AGES, FIVE_YEAR_BANDS, OPEN, Band
from ...domain.batch import distinct
from ...domain.datasets import DATASETS
from ...domain.regions import islands
from ...domain.selection import SEXES
from ...domain.weeks import Week, calendar
from ...sources.parsing.row_checks import require_storable
from ...store.measures import DEATHS
from .feeds import Download

_MISSING_WEEKS_ALLOWED = 4
# Parts and totals of a region's year may differ by this share and this many people.
_SHARE_ALLOWED, _COUNT_ALLOWED = 0.05, 50
_AGE_FROM, _AGE_TO = pl.col("age_from"), pl.col("age_to")
_IS_TOTAL = (_AGE_FROM == 0) & (_AGE_TO == OPEN)


class Finding(NamedTuple):
    text: Text
    grave: bool
    """Whether it refuses the download, unless the owner overrides."""


def some(items: Iterable[object]) -> str:
    """The first few of a list."""
    words = list(map(str, items))
    return ", ".join(words[:6]) + (f", +{len(words) - 6}" if len(words) > 6 else "")


def together(sentences: Iterable[Text]) -> Text:
    sentences = list(sentences)
    return Text(" ".join(one.en for one in sentences), " ".join(one.es for one in sentences))


def findings(download: Download) -> Iterator[Finding]:
    feed, rows = download.feed, download.rows
    if rows.is_empty() or (rows["dataset"] != feed.dataset).any():
        raise Failure("check.other_table", feed=feed)
    require_storable(rows, feed.measure, feed)
    time = ["year", "week"] if feed.measure == "deaths" else ["date"]
    listed = DATASETS[feed.dataset].listed
    if listed:
        yield from _regions(rows, listed)
    if listed and not feed.totals_only:
        yield from _bands(rows, feed.measure)
    if listed and feed.measure == "deaths":
        yield from _holes(rows)
    # One region at a time, to keep memory small.
    regions = (rows.filter(region=code) for code in rows["region"].unique())
    gaps = pl.concat(_gaps(one, feed.measure, time) for one in regions)
    if feed.estimates:  # which are rounded one by one
        count, share = DEATHS.allowance
        gaps = gaps.with_columns(
            gap=pl.when(pl.col("gap") > count + share * pl.col("total")).then("gap").otherwise(0)
        )
    # Countries' coverage is known to be ragged, and one of them must not stop the others.
    yield from _parts(gaps, strict=bool(listed))


def _regions(rows: pl.DataFrame, regions: Iterable[str]) -> Iterator[Finding]:
    if absent := sorted(set(regions) - set(rows["region"].unique())):
        yield Finding(say("check.regions", regions=some(absent)), grave=True)


def _bands(rows: pl.DataFrame, measure: str) -> Iterator[Finding]:
    series = distinct(rows, "region", "sex", "age_from", "age_to")
    # Ages that stop at 85+ are all that some years of population have.
    wanted = (ALL_AGES, *(FIVE_YEAR_BANDS if measure == "deaths" else FIVE_YEAR_BANDS[:-2]))
    lacking: dict[str, None] = {}
    for region in sorted(series["region"].unique()):
        for sex in SEXES:
            ages = series.filter(region=region, sex=sex).select("age_from", "age_to").rows()
            bands = {Band(*pair) for pair in ages}
            for band in wanted:
                singles = (Band(age, age) for age in range(band.age_from, band.age_to + 1))
                if band not in bands and not bands.issuperset(singles):
                    lacking[f"{region} {sex} {band.code}"] = None
    if lacking:
        yield Finding(say("check.bands", count=len(lacking), series=some(lacking)), grave=True)


def _holes(rows: pl.DataFrame) -> Iterator[Finding]:
    present = distinct(rows, "region", "year", "week")
    weeks = present.select("year", "week").unique().rows()
    every = calendar(Week(*min(weeks)), Week(*max(weeks))).drop("date")
    absent = (
        present.select("region")
        .unique()
        .join(every, how="cross")
        .join(present, on=present.columns, how="anti")
        .sort("year", "week", "region")
    )
    if absent.height:
        # Some regions may have reported the newest weeks before the others.
        inner = absent.join(every.tail(13), on=["year", "week"], how="anti")
        # A province lacks each week in which one of its islands is blank for no known reason.
        inner = inner.filter(~pl.col("region").is_in({one.province for one in islands()}))
        grave = bool((inner.group_by("region").len()["len"] > _MISSING_WEEKS_ALLOWED).any())
        named = some(f"{region} {Week(*week)}" for region, *week in absent.rows())
        yield Finding(say("check.holes", count=absent.height, weeks=named), grave)


def _gaps(rows: pl.DataFrame, measure: str, time: list[str]) -> pl.DataFrame:
    """Each published `total` of a region, and the `gap` to the sum of its ages or sexes."""
    count = pl.col(measure)
    cell = ["region", "sex", *time]
    # "85 and over" stands beside the single ages that it holds.
    part = ~_IS_TOTAL & ((_AGE_TO < OPEN) | (_AGE_FROM.max().over(cell) == _AGE_FROM))
    width = (_AGE_TO - _AGE_FROM + 1) * (_AGE_FROM >= 0)
    ages = rows.filter(part).group_by(cell).agg(parts=count.sum(), width=width.sum())
    totals = rows.filter(_IS_TOTAL).select(*cell, total=count)
    sexes = (
        totals.filter(pl.col("sex") != "T")
        .group_by("region", *time)
        .agg(parts=pl.sum("total"), sexes=pl.len())
    )
    pairs = (
        totals.join(ages.filter(width=ALL_AGES.width), on=cell),
        totals.filter(sex="T").join(sexes.filter(sexes=2), on=["region", *time]),
    )
    # Deaths are judged by the year, and population by the date.
    period = pl.col(time[0]).cast(pl.String).alias("period")
    gap = (pl.col("parts") - pl.col("total")).abs().alias("gap")
    return pl.concat(
        pair.select("region", "sex", period, "total", gap, check=number)
        for number, pair in enumerate(pairs)
    )


def _parts(gaps: pl.DataFrame, *, strict: bool) -> Iterator[Finding]:
    differing = gaps.filter(pl.col("gap") >= 0.5)
    if differing.is_empty():
        return
    sums = gaps.group_by("region", "period", "sex", "check").agg(pl.sum("total", "gap"))
    large = sums.filter(pl.col("gap") > pl.col("total") * _SHARE_ALLOWED + _COUNT_ALLOWED)
    if large.height:
        where = some(map(" ".join, sorted(set(large.select("region", "period").rows()))))
        yield Finding(say("check.parts_large", where=where), grave=strict)
    else:
        text = say("check.parts_small", count=differing.height, most=differing["gap"].max())
        yield Finding(text, grave=False)
