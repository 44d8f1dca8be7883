"""The stand-in's tables of provinces: Eurostat's by NUTS 3 area, and INE's."""

import polars as pl

from core.domain.ages import FIVE_YEAR_BANDS
from core.domain.datasets import DATASETS
from core.domain.regions import islands
from core.domain.weeks import Week

from .tables import BANDS, KEY, counts, deaths, population, weeks, with_totals

PROVINCES = list(DATASETS["provinces"].listed)
_OF_ISLAND = {one.code: one.province for one in islands()}
AREAS = [*(code for code in PROVINCES if code not in _OF_ISLAND.values()), *_OF_ISLAND]


def tables(first, last, last_estimate, dates):
    """On El Hierro nobody dies in odd weeks."""
    by_age = deaths(first, last, AREAS).filter(pl.col("sex") != "T", pl.col("age") != "TOTAL")
    quiet = (pl.col("region") == "ES703") & (pl.col("period").str.tail(1).cast(int) % 2 == 1)
    by_age = with_totals(by_age.with_columns(value=pl.when(quiet).then(0).otherwise("value")))
    by_age = _with_communities(by_age)
    estimated = counts(PROVINCES, ["TOTAL"], weeks(last.plus(-2), last_estimate), [150], noise=9)
    years = sorted({str(day)[:4] for day in dates})
    level = [51_000 - 2_000 * number for number, _ in enumerate(FIVE_YEAR_BANDS)]
    people = counts(AREAS, BANDS, years, level, noise=20)
    old = people.filter(pl.col("age").is_in(BANDS[-2:])).with_columns(age=pl.lit("Y_GE85"))
    return {
        "demo_r_mwk3_ts": by_age.filter(age="TOTAL"),
        "demo_r_mweek3": by_age,
        "35176": estimated.filter(sex="T"),
        "56945": population(dates, PROVINCES),
        "demo_r_pjangrp3": _with_communities(pl.concat([people, _summed(old)])),
    }


def small():
    """Four weeks around a week 53, and three more of estimates."""
    return tables(Week(2020, 52), Week(2021, 2), Week(2021, 5), ["2020-01-01", "2021-01-01"])


def full_size(last):
    """As many rows as the real tables have."""
    years = range(2000, last.year)
    dates = [f"{y}-{m:02}-01" for y in years for m in ((1, 4, 7, 10) if y > 2020 else (1, 7))]
    return tables(Week(2000, 1), last.plus(-26), last, dates)


def by_province(rows):
    """What the islands come to."""
    rows = rows.filter(pl.col("region").is_in(AREAS))
    return _summed(rows.with_columns(pl.col("region").replace(_OF_ISLAND)))


def _with_communities(rows):
    parents = {one.code: one.community for one in islands()}
    on_islands = rows.filter(pl.col("region").is_in(list(parents)))
    return pl.concat([rows, _summed(on_islands.with_columns(pl.col("region").replace(parents)))])


def _summed(rows):
    return rows.group_by(KEY).agg(pl.sum("value")).with_columns(flag=pl.lit(""))
