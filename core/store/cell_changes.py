"""What incoming cells change among the stored ones, by the rules in docs/merging.md."""

from typing import NamedTuple

import polars as pl

from .contradictions import giving_way, giving_way_to_newer
from .measures import IS_PLAIN, Measure


class Changes(NamedTuple):
    written: pl.DataFrame
    """Rows to store. One that replaces a cell has its `id`, `former` and `former_source`."""
    withdrawn: pl.DataFrame
    """The `id` of stored cells that go without a successor."""
    left_out: int
    """How many incoming rows gave way to a source of a higher rank."""


def one_a_cell(rows: pl.DataFrame, measure: Measure) -> tuple[pl.DataFrame, int]:
    """Keep each cell's last row of the highest rank, and count the cells whose rows disagreed."""
    if rows.n_unique(measure.cell) == rows.height:
        return rows, 0
    rank = measure.rank_on_arrival
    best = rows.filter(rank == rank.max().over(measure.cell))
    disputed = best.group_by(measure.cell).agg(pl.n_unique(measure.name) > 1)[measure.name].sum()
    return best.unique(measure.cell, keep="last", maintain_order=True), int(disputed)


def changes(
    incoming: pl.DataFrame, stored: pl.DataFrame, measure: Measure, *, is_update: bool
) -> Changes:
    """Let the incoming rows in, the highest rank first. There must be at least one."""
    rank = measure.rank
    if is_update:  # which replaces the figures of plain tables, whatever its own rank
        rank = pl.when(IS_PLAIN).then(0).otherwise(rank)
    stored = stored.with_columns(rank=rank)
    accepted, written, withdrawn = incoming.clear(), [], []
    by_rank = incoming.with_columns(rank=measure.rank_on_arrival).partition_by(
        "rank", as_dict=True, include_key=False
    )
    for (level,), rows in sorted(by_rank.items(), key=lambda item: item[0], reverse=True):
        higher = pl.concat([accepted, stored.filter(pl.col("rank") > level).select(rows.columns)])
        if higher.height:
            rows = _without_outranked(rows, higher, measure)
        accepted = pl.concat([accepted, rows])
        rivals = stored.filter(pl.col("rank") <= level)
        rows = _beside_stored(rows, rivals, measure)
        outranked = pl.col("rank") < (rows.select(measure.rank.max()).item() or 0)
        leaving = giving_way_to_newer(rows, rivals.with_columns(outranked=outranked), measure)
        written.append(rows.filter("differs"))
        withdrawn.append(leaving.select("id").join(rows, on="id", how="anti"))
        stored = stored.join(leaving, on="id", how="anti")
    return Changes(pl.concat(written), pl.concat(withdrawn), incoming.height - accepted.height)


def _without_outranked(rows: pl.DataFrame, higher: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    strong, weak = higher.with_columns(changed=True), rows.with_columns(outranked=True)
    beaten = giving_way(strong, weak, measure)
    return rows.join(beaten, on=measure.cell, how="anti", maintain_order="left")


def _beside_stored(rows: pl.DataFrame, stored: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    """Add the stored cell, whether the count is `changed`, and whether anything `differs`."""
    described = (*measure.marks, "feed", "import_id", "layer")
    formers = stored.select(
        *measure.cell,
        "id",
        pl.col(described).name.prefix("former_"),
        former=measure.name,
        latest_import=pl.max("import_id").over(*measure.slot, "rank"),
    )
    amount, former = pl.col(measure.name), pl.col("former")
    # A spreadsheet keeps 16 digits of a fraction. Losing the 17th is no revision.
    same = ((amount - former).abs() <= former * 1e-14).fill_null(False)
    # An equal cell stays as old as it was, or a repeated file of parts would overrule their total.
    # It counts as new only beside cells that are newer than it.
    renewed = (~same | (pl.col("former_import_id") < pl.col("latest_import"))).any()
    return (
        rows.join(formers, on=measure.cell, how="left", maintain_order="left")
        .with_columns(changed=~same, renewed=renewed.over(measure.slot))
        .with_columns(
            pl.when(same).then(former).otherwise(amount).alias(measure.name),
            *(
                pl.when("renewed").then(name).otherwise(f"former_{name}")
                for name in ("import_id", "layer")
            ),
            pl.when(same & (pl.col("feed") == ""))
            .then("former_feed")
            .otherwise("feed")
            .alias("feed"),
        )
        .with_columns(
            differs=pl.any_horizontal(
                "changed", *(pl.col(name) != pl.col(f"former_{name}") for name in described)
            )
        )
    )
