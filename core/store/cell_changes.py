"""What incoming cells change among the stored ones, by the rules in docs/merging.md."""

from typing import NamedTuple

import polars as pl

from .contradictions import cells_giving_way, cells_giving_way_to_newer
from .measures import IS_PLAIN, Measure


class Changes(NamedTuple):
    written: pl.DataFrame
    """The rows to store. One that replaces a cell has its `id`, `former` and `former_source`."""
    withdrawn: pl.DataFrame
    """The `id` of stored cells that go without a successor."""
    left_out: int
    """How many incoming rows gave way to a source of a higher rank."""


def one_row_per_cell(rows: pl.DataFrame, measure: Measure) -> tuple[pl.DataFrame, int]:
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
    """What the incoming rows change. There must be at least one.

    They are let in rank by rank, the highest first. A row is left out where a higher rank counts
    the same people, and otherwise replaces or withdraws the stored cells that it contradicts.
    """
    rank = measure.rank
    if is_update:  # which replaces the figures of plain tables, whatever its own rank
        rank = pl.when(IS_PLAIN).then(0).otherwise(rank)
    stored = stored.with_columns(rank=rank)
    accepted, written, withdrawn = incoming.clear(), [], []
    by_rank = incoming.with_columns(rank=measure.rank_on_arrival).partition_by(
        "rank", as_dict=True, include_key=False
    )
    for (own_rank,), rows in sorted(by_rank.items(), key=lambda item: item[0], reverse=True):
        higher = pl.concat(
            [accepted, stored.filter(pl.col("rank") > own_rank).select(rows.columns)]
        )
        if higher.height:
            rows = _without_outranked(rows, higher, measure)
        accepted = pl.concat([accepted, rows])
        not_higher = stored.filter(pl.col("rank") <= own_rank)
        rows = _beside_stored(rows, not_higher, measure)
        outranked = pl.col("rank") < (rows.select(measure.rank.max()).item() or 0)
        giving_way = cells_giving_way_to_newer(
            rows, not_higher.with_columns(outranked=outranked), measure
        )
        written.append(rows.filter("differs"))
        withdrawn.append(giving_way.select("id").join(rows, on="id", how="anti"))
        stored = stored.join(giving_way, on="id", how="anti")
    return Changes(pl.concat(written), pl.concat(withdrawn), incoming.height - accepted.height)


def _without_outranked(rows: pl.DataFrame, higher: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    """The rows, less those whose people are counted by the cells of a `higher` rank."""
    strong, weak = higher.with_columns(changed=True), rows.with_columns(outranked=True)
    beaten = cells_giving_way(strong, weak, measure)
    return rows.join(beaten, on=measure.cell, how="anti", maintain_order="left")


def _beside_stored(rows: pl.DataFrame, stored: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    """Add the stored cell, whether the count is `changed`, and whether anything `differs`."""
    attributes = (*measure.marks, "feed", "import_id", "layer")
    formers = stored.select(
        *measure.cell,
        "id",
        pl.col(attributes).name.prefix("former_"),
        former=measure.name,
        latest_import=pl.max("import_id").over(*measure.slot, "rank"),
    )
    amount, former = pl.col(measure.name), pl.col("former")
    # A spreadsheet keeps 16 digits of a fraction. Losing the 17th is no revision.
    same = ((amount - former).abs() <= former * 1e-14).fill_null(False)
    # An unchanged cell keeps its import, so that importing parts again cannot override a newer
    # total. A slot's cells take the new import only if one has changed, or if the slot has had a
    # newer import since, which they now supersede.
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
                "changed", *(pl.col(name) != pl.col(f"former_{name}") for name in attributes)
            )
        )
    )
