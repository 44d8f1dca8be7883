"""What batches hold in all, with nobody counted twice."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import polars as pl

from ..domain.admissions import OLDEST, RESPIRATORY
from ..domain.ages import ALL_AGES, UNKNOWN_AGE, Band, finest
from ..domain.batch import ADMISSIONS, Batch
from ..domain.datasets import DATASETS
from ..domain.temperature_areas import SPAIN, TEMPERATURE
from ..domain.weeks import thursday_of
from ..domain.wholes import wholes

_PERIOD = ("region", "date")
_BAND = ("age_from", "age_to")
_COUNT = pl.col("count")
_REGIONS_DRAWN = 5


class Holding(NamedTuple):
    dataset: str
    measure: str
    regions: list[str]
    first: dt.date
    last: dt.date
    total: float | None
    """Deaths over the whole span, or the population on the last date. Other series have none."""


class Series(NamedTuple):
    dataset: str
    measure: str
    rows: pl.DataFrame
    """The `value` of each `region` and `date`, over all the sexes and ages that are there."""


def holdings(batches: Sequence[Batch]) -> list[Holding]:
    """One for each dataset and measure."""
    kinds = _of_mortality, _of_epidemics, _of_temperatures, _of_admissions
    return sorted(holding for of_kind in kinds for holding in of_kind(batches))


def first_series(batches: Sequence[Batch]) -> list[Series]:
    """For each dataset and measure, the figures of its first few regions."""
    found = []
    for dataset, measure, rows in _counts(batches):
        regions = rows["region"].unique(maintain_order=True).head(_REGIONS_DRAWN)
        totals = _totals(rows.filter(pl.col("region").is_in(regions.implode())))
        found.append(Series(dataset, measure, totals.rename({"count": "value"})))
    if files := [batch.temperatures for batch in batches if batch.temperatures is not None]:
        days = pl.concat(files).select(region="area", date="date", value="temperature")
        areas = days["region"].unique(maintain_order=True).head(_REGIONS_DRAWN)
        days = days.filter(pl.col("region").is_in(areas.implode()))
        found.append(Series(TEMPERATURE, "daily_temperature", days.unique(_PERIOD, keep="last")))
    rates = _admissions(batches).filter(indicator="rate", ages=OLDEST).unique("date", keep="last")
    if rates.height:
        found.append(
            Series(RESPIRATORY, "admissions", rates.select("date", "value", region=pl.lit(SPAIN)))
        )
    return found


def _counts(batches: Sequence[Batch]) -> Iterator[tuple[str, str, pl.DataFrame]]:
    """Each dataset and measure, with the `count` of its cells by `date`."""
    for measure, date in {"deaths": thursday_of(), "population": pl.col("date")}.items():
        files = [
            rows.select("dataset", "region", "sex", *_BAND, date=date, count=measure)
            for batch in batches
            if (rows := getattr(batch, measure)).height
        ]
        if files:
            for (dataset,), rows in _latest_last(files).group_by("dataset", maintain_order=True):
                yield dataset, measure, rows


def _of_mortality(batches: Sequence[Batch]) -> Iterator[Holding]:
    for dataset, measure, rows in _counts(batches):
        declared, regions = DATASETS[dataset], sorted(rows["region"].unique())
        first, last = rows.select(first=pl.min("date"), last=pl.max("date")).row(0)
        totals = _totals(rows if measure == "deaths" else rows.filter(date=last))
        held = wholes(totals.rename({"date": "period"})) if declared.level == "any" else {}
        summable = declared.summable(
            [code for code in totals["region"].unique() if code not in held]
        )
        total = totals.filter(pl.col("region").is_in(summable))["count"].sum()
        yield Holding(dataset, measure, regions, first, last, float(total))


def _of_epidemics(batches: Sequence[Batch]) -> Iterator[Holding]:
    if files := [batch.epidemic for batch in batches if batch.epidemic is not None]:
        for (source,), days in _latest_last(files).group_by("source"):
            for count in ("cases", "deaths"):
                rows = days.drop_nulls(count).unique(["epidemic", "country", "date"], keep="last")
                if rows.height:
                    span = rows.select(first=pl.min("date"), last=pl.max("date")).row(0)
                    dataset = "epidemic" if source == "file" else source
                    countries, total = sorted(rows["country"].unique()), float(rows[count].sum())
                    yield Holding(dataset, f"daily_{count}", countries, span[0], span[1], total)


def _of_temperatures(batches: Sequence[Batch]) -> Iterator[Holding]:
    if files := [batch.temperatures for batch in batches if batch.temperatures is not None]:
        for (forecast,), days in pl.concat(files).group_by("forecast"):
            first, last = days.select(first=pl.min("date"), last=pl.max("date")).row(0)
            measure = "forecast_temperature" if forecast else "daily_temperature"
            yield Holding(TEMPERATURE, measure, sorted(days["area"].unique()), first, last, None)


def _of_admissions(batches: Sequence[Batch]) -> Iterator[Holding]:
    for (is_rate,), weeks in _admissions(batches).group_by(pl.col("indicator") == "rate"):
        first, last = weeks.select(first=pl.min("date"), last=pl.max("date")).row(0)
        measure = "admissions" if is_rate else "admission_tests"
        yield Holding(RESPIRATORY, measure, [SPAIN], first, last, None)


def _admissions(batches: Sequence[Batch]) -> pl.DataFrame:
    files = [batch.admissions for batch in batches if batch.admissions is not None]
    return pl.concat([ADMISSIONS.to_frame(), *files]).with_columns(date=thursday_of())


def _latest_last(files: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(sorted(files, key=lambda rows: rows.select(pl.max("date")).item()))


def _totals(rows: pl.DataFrame) -> pl.DataFrame:
    """Each region's `count` by `date`: the published total, else the sum of sexes or ages."""
    all_ages = (pl.col("age_from") == ALL_AGES.age_from) & (pl.col("age_to") == ALL_AGES.age_to)
    both = pl.col("sex") == "T"
    published = rows.filter(both, all_ages).unique(_PERIOD, keep="last")
    rest = rows.join(published, on=_PERIOD, how="anti", maintain_order="left")
    series = (
        rest.unique([*_PERIOD, "sex", *_BAND], keep="last").sort(_BAND).group_by(*_PERIOD, "sex")
    )
    sums = [
        (region, date, sex, *_sum_of_ages(tuple(map(Band, starts, ends)), counts))
        for region, date, sex, starts, ends, counts in series.agg(*_BAND, "count").iter_rows()
    ]
    by_sex = pl.DataFrame(sums, [*_PERIOD, "sex", "years", "count"], orient="row")
    totals = published.select(pl.col("region").cast(pl.String), "date", "count")
    if by_sex.is_empty():
        return totals
    years = pl.col("years")
    is_fuller = years.filter(both).sum() * 2 >= years.filter(~both).sum()
    whole = pl.when(is_fuller).then(_COUNT.filter(both).sum()).otherwise(_COUNT.filter(~both).sum())
    return pl.concat([totals, by_sex.group_by(_PERIOD).agg(whole)], how="vertical_relaxed")


def _sum_of_ages(bands: tuple[Band, ...], counts: list[float]) -> tuple[int, float]:
    """The years of age that are covered, and their count."""
    chosen = _cover(bands)
    years = sum(band.width for band in chosen - {UNKNOWN_AGE})
    return years, sum(count for band, count in zip(bands, counts, strict=True) if band in chosen)


@lru_cache(maxsize=256)
def _cover(bands: tuple[Band, ...]) -> set[Band]:
    return {ALL_AGES} if ALL_AGES in bands else set(finest(bands))
