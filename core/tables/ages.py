"""The table by age and sex as a page and the bulletin show it, and the gap as a map takes it."""

import polars as pl

from ..base.i18n import Translator
from ..domain.columns import Row
from ..domain.selection import SEXES

AGE_FORMATS = {"deaths": "n", "rate": "n1", "rate_against": "n1", "change": "+p1", "excess": "+n"}
"""Of the columns of `ages_in_words` that are numbers."""
_SEX_ORDER = {"M": 0, "F": 1, "T": 2}


def total_row(rows: pl.DataFrame) -> Row:
    """One place's row of both sexes and all ages."""
    return rows.filter(sex="T", age="all").row(0, named=True)


def ages_in_words(t: Translator, rows: pl.DataFrame) -> pl.DataFrame:
    """One place's groups from the youngest, and below them all ages, crude and standardised."""
    rows = rows.filter(pl.col("deaths").is_not_null().any().over("sex"))
    intervals = [
        None if low is None else t("ages.from_to", low=low, high=high)
        for low, high in rows.select("excess_lower", "excess_upper").rows()
    ]
    position = pl.int_range(pl.len()).over("sex")
    crude = rows.with_columns(interval=pl.Series(intervals, dtype=pl.String)).sort(
        position, pl.col("sex").replace_strict(_SEX_ORDER)
    )
    standardised = crude.drop_nulls("standardised_rate").select(
        "sex",
        age=pl.lit(t("ages.standardised")),
        **{name: f"standardised_{name}" for name in ("rate", "rate_against", "change")},
    )
    star = pl.when("unreliable").then(pl.lit(" *"))
    return pl.concat([crude, standardised], how="diagonal").select(
        pl.concat_str(pl.col("age").replace("all", t("ages.all")), star, ignore_nulls=True),
        pl.col("sex").replace({sex: t(f"sex.{sex}") for sex in SEXES}),
        *AGE_FORMATS,
        "interval",
    )


def age_headers(t: Translator, total: Row) -> dict[str, str]:
    """The header of each column of `ages_in_words`. A rate goes by the year in which it starts."""
    return {
        "age": t("column.ages"),
        "sex": t("column.sex"),
        "deaths": t("column.deaths"),
        "rate": t("ages.rate_of", year=total["start"].year),
        "rate_against": t("ages.rate_of", year=total["start_against"].year),
        "change": t("column.change"),
        "excess": t("column.excess"),
        "interval": t("ages.interval"),
    }


def gaps_for_map(rows: pl.DataFrame) -> pl.DataFrame:
    """The gap as `value` with its limits, and a `doubt` where those include zero."""
    includes_zero = pl.lit(0).is_between("gap_lower", "gap_upper")
    doubt = pl.when(includes_zero).then(pl.lit("interval"))
    return rows.with_columns(value="gap", lower="gap_lower", upper="gap_upper", doubt=doubt)
