"""Eurostat's population by single age: where `Y_OPEN` begins, and whether it is a population."""

from collections.abc import Collection

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import Text, say
from ...domain.ages import OPEN, Band

UNRESOLVED = Band(-2, -2)
_SAME_COUNT = ("dataset", "region", "sex", "date")
_FROM, _TO, _PEOPLE = pl.col("age_from"), pl.col("age_to"), pl.col("population")


def with_open_ages(rows: pl.DataFrame, listed: Collection[Band], notes: list[Text]) -> pl.DataFrame:
    """Start each open class after the last single age that its country, sex and year have.

    A file may be an extract that stops earlier. So, short of 100, the next age must be among
    the `listed` ones, or the ages must add up to the total.
    """
    if UNRESOLVED not in listed:
        return rows
    is_open = _FROM.eq(UNRESOLVED.age_from)
    start = (_FROM.filter(_FROM.eq(_TO), _FROM >= 0).max() + 1).over(_SAME_COUNT)
    parts = _PEOPLE.filter(_FROM.eq(_TO)).sum().over(_SAME_COUNT)
    total = _PEOPLE.filter(_FROM.eq(0), _TO.eq(OPEN)).max().over(_SAME_COUNT)
    singles = [band.age_from for band in listed if band.width == 1]
    sure = (start >= 100) | start.is_in(singles) | ((parts - total).abs() <= total * 1e-4)
    rows = rows.with_columns(
        age_from=pl.when(~is_open).then(_FROM).when(sure).then(start).cast(pl.Int16),
        age_to=pl.when(is_open).then(OPEN).otherwise(_TO).cast(pl.Int16),
    )
    if unsure := rows["age_from"].null_count():
        notes.append(say("file.note.open_age", count=unsure))
    return rows.drop_nulls("age_from")


def check_is_population(rows: pl.DataFrame, origin: str) -> None:
    """Yearly deaths (`demo_magec`) have the very same dimensions, but are mostly of the old."""
    a_year_of_age = _PEOPLE / (_TO - _FROM + 1)
    young, old = rows.select(
        young=a_year_of_age.filter(_FROM >= 0, _TO < 50).mean(),
        old=a_year_of_age.filter(_FROM >= 70, _TO < 90).mean(),
    ).row(0)
    if "magec" in origin.lower() or (young and old and old > 5 * young):
        raise BadRequest("file.yearly_deaths")
