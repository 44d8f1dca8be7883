"""The columns of a result that hold weeks, years or sources, and their text in a public table.

Within the program these columns hold values, so that nothing has to parse text to read them. Only
`public_table` writes them out, as the last step before a file, a page's grid or `core.api`.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import polars as pl

from .periods import format_numbers
from .weeks import Week

Rows = pl.DataFrame
"""A result, for code that passes one along and has no other use for polars, as a page does."""
Row = Mapping[str, Any]
"""One row of a result, by the names of its columns."""
Years = frozenset[int]

WEEK = pl.Struct({"year": pl.Int16, "week": pl.Int16})
"""An ISO week, which is written as `2020-W14`."""
YEAR_LIST = pl.List(pl.Int16)
"""Years in ascending order, which are written as `2010,2015-2019`."""
REFERENCE_YEARS = pl.List(YEAR_LIST)
"""The reference years of each fit behind a row. A week has one fit, and a total that crosses New
Year can have several, which are written as `2009-2018; 2010-2019`."""
SOURCES = pl.List(pl.String)
"""The codes of data sources in alphabetical order, which are written as `eurostat+ine`."""


def week_literal(week: Week) -> pl.Expr:
    """A `WEEK` that is the same in every row."""
    return pl.lit(week._asdict(), WEEK)


def weeks_in_column(column: pl.Series) -> list[Week]:
    """The values of a `WEEK` column."""
    return [Week(**cell) for cell in column]


def reference_column(fits_by_row: Iterable[tuple[Years, ...]]) -> pl.Series:
    """A `REFERENCE_YEARS` column. It is null in a row where no fit has any reference year."""
    # Thousands of rows share a few values, and polars is slow to take nested lists from Python.
    positions: dict[tuple[Years, ...], int] = {}
    rows = [positions.setdefault(fits, len(positions)) for fits in fits_by_row]
    distinct = [list(map(sorted, fits)) if any(fits) else None for fits in positions]
    return pl.Series("reference", distinct, REFERENCE_YEARS).gather(rows)


class ReferencesUsed(NamedTuple):
    """The reference years behind a whole table."""

    distinct: list[list[list[int]]]
    """The different values of its `REFERENCE_YEARS` column."""

    @property
    def years(self) -> list[int]:
        """Every year that any of its fits read, in order."""
        return sorted({year for fits in self.distinct for years in fits for year in years})


def references_used(rows: Rows, column: str = "reference") -> ReferencesUsed:
    return ReferencesUsed(rows[column].drop_nulls().unique().to_list())


def distinct_sources(column: pl.Series) -> list[str]:
    """All the sources that occur in a `SOURCES` column, in alphabetical order."""
    return sorted({source for sources in column.drop_nulls().unique() for source in sources})


def format_reference(fits: Iterable[Iterable[int]]) -> str:
    """The text of one cell of `REFERENCE_YEARS`."""
    return "; ".join(map(format_numbers, fits))


def public_table(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows as users get them, with every column of this module's types written as text."""
    return rows.with_columns(as_text(column) for column in rows if column.dtype in _WRITERS)


def as_text(column: pl.Series) -> pl.Expr:
    """The text of a column of one of this module's types, in its table or in any part of that."""
    distinct, write = column.drop_nulls().unique(), _WRITERS[column.dtype]
    texts = pl.Series([write(cell) for cell in distinct.to_list()], dtype=pl.String)
    return pl.col(column.name).replace_strict(distinct, texts, default=None)


_WRITERS: dict[pl.DataType, Callable[[Any], str]] = {
    WEEK: lambda cell: str(Week(**cell)),
    YEAR_LIST: format_numbers,
    REFERENCE_YEARS: format_reference,
    SOURCES: "+".join,
}
