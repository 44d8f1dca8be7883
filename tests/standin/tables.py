"""What the stand-in serves: one frame a table, of `region, sex, age, period, value, flag`.

Ages are Eurostat's codes; a period is `2020-W14` or a date as text.
"""

import datetime as dt

import numpy as np
import polars as pl

from core.domain.ages import FIVE_YEAR_BANDS, OPEN, Band
from core.domain.regions import communities, reference_table
from core.domain.weeks import Week, calendar

KEY = ["region", "sex", "age", "period"]
BANDS = [band.code for band in FIVE_YEAR_BANDS]
AGES = [*(Band(age, age).code for age in range(100)), "Y_GE100"]
WEEKLY = ("35179", "35177")
FIRST, LAST, LAST_ESTIMATE = Week(2020, 28), Week(2021, 6), Week(2021, 10)


def weeks(first, last):
    return [str(Week(year, week)) for year, week, _ in calendar(first, last).rows()]


def counts(regions, ages, periods, level, *, noise):
    """Men and women by age, with their totals. A cell's count depends only on its key."""
    rows = pl.DataFrame({"region": list(regions)})
    for name, values in {"sex": ["M", "F"], "age": ages, "period": periods}.items():
        rows = rows.join(pl.DataFrame({name: values}), how="cross")
    chance = (pl.concat_str(KEY).hash(0) % (noise + 1)).cast(pl.Int64)
    return with_totals(rows.with_columns(value=pl.col("age").replace_strict(ages, level) + chance))


def with_totals(rows):
    for column, total in {"age": "TOTAL", "sex": "T"}.items():
        if total not in rows[column]:
            sums = rows.with_columns(pl.lit(total).alias(column)).group_by(KEY).agg(pl.sum("value"))
            rows = pl.concat([rows.select(*KEY, "value"), sums])
    return rows.with_columns(flag=pl.lit(""))


def deaths(first, last, regions=None):
    level = [round(0.04 * 1.45**band) for band in range(len(BANDS))]
    return counts(regions or communities(), BANDS, weeks(first, last), level, noise=3)


def provisional(rows, first):
    """With Eurostat's flag on the weeks from `first` on."""
    is_recent = pl.col("period") >= str(first)
    return rows.with_columns(flag=pl.when(is_recent).then(pl.lit("p")).otherwise("flag"))


def estimates(first, last):
    """INE's two tables: a little above Eurostat's counts, with the same zeros among the young."""
    rows = deaths(first, last).filter(pl.col("sex") != "T", pl.col("age") != "TOTAL")
    rows = with_totals(rows.with_columns(pl.col("value") + (pl.col("age") == "Y_GE90")))
    return {"35179": rows, "35177": rows.filter(sex="T", age="TOTAL")}


def population(dates, regions=None, people=12_000):
    level = np.round(people * (1 - (np.arange(len(AGES)) / 101) ** 3)).astype(int).tolist()
    return counts(regions or communities(), AGES, list(map(str, dates)), level, noise=20)


def as_eurostat(rows):
    """1 January only, with Eurostat's name for the open age."""
    january = rows.filter(pl.col("period").str.ends_with("-01-01"))
    return january.with_columns(
        pl.col("period").str.head(4), pl.col("age").replace("Y_GE100", "Y_OPEN")
    )


def small():
    """Half a year around a week 53. Eurostat's population is 2% above INE's, to tell them apart.

    Eurostat's last four weeks are not marked provisional, so they stand until a test marks them.
    """
    is_provisional = pl.col("period").is_in(["2021-W01", "2021-W02"])
    recent = pl.when(is_provisional).then(pl.lit("p")).otherwise(pl.lit(""))
    countries = ["ES", "EL", "EU27_2020"]
    return {
        "demo_r_mwk2_05": deaths(FIRST, LAST).with_columns(flag=recent),
        **estimates(LAST.plus(-2), LAST_ESTIMATE),
        "56940": population(["2020-07-01", "2021-01-01"]),
        "59238": population(["2021-04-01"]),
        "demo_r_d2jan": as_eurostat(population(["2020-01-01", "2021-01-01"], people=12_240)),
        "demo_r_mwk_05": deaths(FIRST, LAST, countries),
        "demo_pjan": as_eurostat(population(["2020-01-01", "2021-01-01"], countries)),
    }


def full_size(last):
    """As many rows as the real tables have, with Eurostat half a year behind `last`."""
    boundary = dt.date(last.year - 1, 1, 1)
    dates = [
        day
        for day in pl.date_range(dt.date(1971, 1, 1), last.monday, "3mo", eager=True)
        if day.year > 2020 or day.month in (1, 7)
    ]
    definitive = population(day for day in dates if day <= boundary)
    countries = ["ES", *(row["iso2"] for row in reference_table("countries")[:37])]
    years = [dt.date(year, 1, 1) for year in range(2000, last.year)]
    return {
        "demo_r_mwk2_05": provisional(deaths(Week(2000, 1), last.plus(-26)), last.plus(-52)),
        **estimates(Week(2000, 1), last),
        "56940": definitive,
        "59238": population(day for day in dates if day > boundary),
        "demo_r_d2jan": as_eurostat(definitive),
        "demo_r_mwk_05": deaths(Week(2000, 1), last.plus(-26), countries),
        "demo_pjan": as_eurostat(population(years, countries)),
    }


def of_store(store):
    """A store's Spain. Each band of its population is dealt out to single ages, as INE has them."""

    def coded(rows):
        bands = rows.select("age_from", "age_to").unique()
        bands = bands.with_columns(age=pl.Series([Band(*pair).code for pair in bands.rows()]))
        return rows.join(bands, on=["age_from", "age_to"])

    weekly = store.query(
        """select *, printf('%d-W%02d', year, week) as period, deaths::bigint as value,
        if(provisional, 'p', '') as flag from deaths"""
    )
    people = store.query(
        f"""select region, sex, date::text as period,
            single as age_from, if(single = 100, {OPEN}, single) as age_to,
            population::bigint // n + (single - age_from < population::bigint % n)::int as value
        from (select *, least(age_to, 100) - age_from + 1 as n from population)
        join range(101) as ages (single) on single between age_from and age_to"""
    )
    return {
        "demo_r_mwk2_05": coded(weekly).select(*KEY, "value", "flag"),
        "56940": with_totals(coded(people)),
    }
