"""The Human Mortality Database's STMF series, pooled or for one country."""

import polars as pl

from ..base.errors import BadRequest
from ..domain.ages import ALL_AGES, OPEN, Band
from ..domain.batch import POPULATION, Batch, conform
from .parsing.labels import parse_code, sexes
from .parsing.numbers import as_published, counts, whole_numbers
from .parsing.row_checks import SERIES, checked_deaths
from .parsing.table import Table

_BANDS = {
    "0 14": Band(0, 14),
    "15 64": Band(15, 64),
    "65 74": Band(65, 74),
    "75 84": Band(75, 84),
    "85": Band(85, OPEN),
    "total": ALL_AGES,
}
_COUNTRY = ("countrycode", "country code")
_RENAMED = {"AUS2": "AUS"}


def recognises(table: Table) -> bool:
    needed = (_COUNTRY, ("year",), ("week",), ("sex",), ("dtotal", "d0 14", "0 14"))
    return all(table.find(*names) for names in needed)


def read_table(table: Table) -> Batch:
    country = table.find(*_COUNTRY) or ""
    for column, role in {country: "region", "year": "year", "week": "week"}.items():
        table.read_as(column, role)
    for column in ("split", "split sex", "splitsex", "forecast"):
        table.read_as(table.find(column), "flags")
    keys = table.rows.select(
        "line",
        sexes(table, "sex"),
        dataset=pl.lit("stmf", pl.Categorical),
        region=table.decode(country, country_of, pl.Categorical()),
        year=whole_numbers(table, "year"),
        week=whole_numbers(table, "week"),
        split=_is_set(table, "split"),
        split_sex=_is_set(table, table.find("split sex") or "splitsex"),
        forecast=_is_set(table, "forecast"),
    )
    rows = pl.concat(_band(table, keys, name, band) for name, band in _BANDS.items())
    deaths = checked_deaths(rows, "stmf", table.notes)
    return Batch(table.origin, deaths, _population(rows), notes=tuple(table.notes))


def _band(table: Table, keys: pl.DataFrame, name: str, band: Band) -> pl.DataFrame:
    """The pooled header marks counts with D and rates with R. The other repeats its names."""
    pooled = "85p" if name == "85" else name
    count, rate = (
        table.find(f"d{pooled}", f"d {pooled}", name),
        table.find(f"r{pooled}", f"r {pooled}", f"{name} #2"),
    )
    if count is None:
        raise BadRequest("file.missing_columns", columns=f"D{pooled.title().replace(' ', '_')}")
    deaths = counts(table, count, as_published(table))
    rates = counts(table, rate, as_published(table)) if rate else deaths.clear(len(deaths))
    if not count.startswith("d") and rates.sum() > deaths.sum():  # the columns were reordered
        deaths, rates, count, rate = rates, deaths, rate or count, count
    table.roles |= {count: "band_deaths"} | ({rate: "band_rate"} if rate else {})
    # HMD estimates the ages or the sexes where a country does not publish them as they are here.
    by_sex = pl.col("split_sex") & (pl.col("sex") != "T")
    return keys.with_columns(
        age_from=pl.lit(band.age_from, pl.Int16),
        age_to=pl.lit(band.age_to, pl.Int16),
        deaths=deaths,
        rate=rates,
        estimated=by_sex | (pl.col("split") & (band != ALL_AGES)),
    )


def _population(rows: pl.DataFrame) -> pl.DataFrame:
    """A rate is deaths over a 52nd of the year's exposure, which stands for 1 July's population.

    A series' first year also gets it on 1 January, so that its first half has rates.
    """
    years = (
        rows.filter(pl.col("rate") > 0, pl.col("deaths") > 0)
        .group_by(*SERIES, "year", maintain_order=True)
        .agg(
            population=(52 * pl.col("deaths") / pl.col("rate")).median().round(),
            provisional=pl.any("forecast"),
        )
    )
    first = years.filter(pl.col("year") == pl.min("year").over(SERIES))
    dated = (
        some.with_columns(date=pl.date("year", month, 1))
        for some, month in ((first, 1), (years, 7))
    )
    return conform(pl.concat(dated), POPULATION, source="stmf")


def country_of(code: str) -> str | None:
    found = parse_code(code)
    return found and _RENAMED.get(found, found)


def _is_set(table: Table, column: str) -> pl.Series | bool:
    return column in table.columns and (counts(table, column, as_published(table)) > 0).fill_null(
        False
    )
