"""The project's own plain tables of deaths and of population."""

import polars as pl

from ..regions import community_code
from ..weeks import is_real_week
from .batch import DEATHS, POPULATION, Batch, conform
from .cells import refuse, with_sex_and_age


def recognises(text: str) -> bool:
    columns = set(text.partition("\n")[0].strip().split(","))
    return columns >= {"region", "year", "week", "deaths"} or columns >= {
        "region",
        "date",
        "population",
    }


def read(text: str, origin: str) -> Batch:
    rows = pl.read_csv(text.encode(), infer_schema=False).with_row_index("line", offset=2)
    measure = "deaths" if "deaths" in rows.columns else "population"
    count = pl.col(measure).cast(pl.Float64, strict=False)
    refuse(rows, count.is_null() & pl.col(measure).is_not_null(), "file.bad_count")
    refuse(rows, count < 0, "file.negative")
    codes = {name: community_code(name) for name in rows["region"].unique()}
    community = pl.col("region").replace_strict(codes, return_dtype=pl.String)
    rows = with_sex_and_age(rows).with_columns(
        count,
        dataset=pl.when(community.is_null()).then(pl.lit("own")).otherwise(pl.lit("spain")),
        region=community.fill_null(pl.col("region")),
    )
    if measure == "deaths":
        rows = rows.with_columns(pl.col("year", "week").cast(pl.Int16, strict=False))
        refuse(rows, ~is_real_week().fill_null(False), "file.bad_week")
        return Batch(origin, deaths=conform(rows, DEATHS, source="file"))
    rows = rows.with_columns(pl.col("date").str.to_date("%Y-%m-%d", strict=False))
    refuse(rows, pl.col("date").is_null(), "file.bad_date")
    return Batch(origin, population=conform(rows, POPULATION, source="file"))
