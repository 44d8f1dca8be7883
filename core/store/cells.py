"""Comparing incoming cells with one another and with the stored ones."""

from typing import NamedTuple

import polars as pl

from ..domain.weeks import week_number
from .queries import Connection, fetch


class Measure(NamedTuple):
    """How the table of that name tells its cells apart."""

    name: str
    time: tuple[str, ...]
    period: pl.Expr
    """The time columns as one positive number below 2²¹."""
    marks: tuple[str, ...]
    tentative: str
    """A row with this mark never replaces one without it."""
    self_revising: tuple[str, ...]
    """Sources whose marked rows are their latest word, and not a stand-in for a firm one."""

    def yields(self, prefix: str = "") -> pl.Expr:
        own = pl.any_horizontal(pl.col(f"{prefix}source") == one for one in self.self_revising)
        return pl.col(f"{prefix}{self.tentative}") & ~own

    @property
    def key(self) -> tuple[str, ...]:
        return ("dataset", "region", "sex", "age_from", "age_to", *self.time)

    @property
    def cell(self) -> pl.Expr:
        """The key as one number, which sorts and joins many times faster."""
        sex = (pl.col("sex") == "M").cast(pl.Int64) + (pl.col("sex") == "T").cast(pl.Int64) * 2
        series = (pl.col("place").cast(pl.Int64) * 4 + sex) * 1024 + pl.col("age_from") + 1
        return ((series * 1024 + pl.col("age_to") + 1) * 2**21 + self.period).alias("cell")


MEASURES = (
    Measure(
        "deaths",
        ("year", "week"),
        week_number().cast(pl.Int64),
        ("source", "provisional", "estimated"),
        "estimated",
        ("eurostat", "stmf"),
    ),
    Measure(
        "population",
        ("date",),
        pl.col("date").cast(pl.Int64) + 1_000_000,
        ("source", "provisional"),
        "provisional",
        ("stmf",),
    ),
)


def one_a_cell(rows: pl.DataFrame, measure: Measure) -> tuple[pl.DataFrame, int]:
    """Keep each cell's last firm row, and count the cells whose rows disagreed."""
    rows = rows.with_columns(measure.cell).sort("cell", maintain_order=True)
    if not rows.select((pl.col("cell").diff() == 0).any()).item():
        return rows, 0
    disputed = rows.group_by("cell").agg(pl.n_unique(measure.name) > 1)[measure.name].sum()
    rows = rows.sort("cell", measure.yields(), descending=[False, True], maintain_order=True)
    return rows.filter(pl.col("cell").is_last_distinct()), int(disputed)


def changes(connection: Connection, rows: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    """The rows that are new or differ, with the stored row's `id`, `former` value and source."""
    time = measure.time[0]
    stored = fetch(
        connection,
        f"""select place, t.rowid as id, t.* exclude (dataset, region)
        from {measure.name} as t join regions using (dataset, region)
        where place in (select unnest($places)) and {time} between $first and $last""",
        first=rows[time].min(),
        last=rows[time].max(),
        places=rows["place"].unique().to_list(),
    )
    compared = (measure.name, *measure.marks)
    stored = stored.select(
        measure.cell, "id", *(pl.col(name).alias(f"former_{name}") for name in compared)
    ).cast({"former_source": pl.Categorical})
    differs = pl.any_horizontal(pl.col(name) != pl.col(f"former_{name}") for name in compared)
    allowed = measure.yields() <= measure.yields("former_")
    # A spreadsheet keeps 16 digits of a fraction. Losing the 17th is no revision.
    value, former = pl.col(measure.name), pl.col(f"former_{measure.name}")
    same = (value - former).abs() <= former * 1e-14
    return (
        rows.join(stored, on="cell", how="left", maintain_order="left")
        .with_columns(pl.when(same).then(former).otherwise(value).alias(measure.name))
        .filter(pl.col("id").is_null() | (differs & allowed))
        .rename({f"former_{measure.name}": "former"})
    )
