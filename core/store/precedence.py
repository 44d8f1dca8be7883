"""Which source gives way where two describe the same people, and withdrawing its cells.

Cell by cell is not enough: sources differ in their bands and dates, so what one leaves standing
of the other would make a series that zigzags, or bands that disagree with their total.
"""

import polars as pl

from ..base.i18n import Text, say
from .cells import Measure
from .queries import Connection, fetch, run, visible

_LONGEST_GAP_DAYS = 731
"""Population dates of one source that are further apart leave room for another source."""


def give_way(
    connection: Connection, rows: pl.DataFrame, measure: Measure, import_id: int, *, official: bool
) -> tuple[pl.DataFrame, list[Text]]:
    """Withdraw the stored cells that must give way, and return the incoming rows that need not.

    `official` rows are a provider's whole tables, which also come before imported population.
    """
    spain = pl.col("dataset") == "spain"
    slot = ["region", "source", *measure.time]
    offered = rows.lazy().filter(spain).select(slot).unique().collect(engine="streaming")
    if offered.is_empty():
        return rows, []
    query = f"select distinct {', '.join(slot)} from {measure.name} where dataset = 'spain'"
    held = pl.concat([offered, fetch(connection, query).cast(offered.schema)]).unique()
    if measure.name == "deaths":
        beaten = held.filter(source="ine").join(
            held.filter(source="eurostat"), on=["region", "year", "week"], how="semi"
        )
    else:
        beaten = _beaten_population(held, offered, official=official)
    if beaten.is_empty():
        return rows, []
    beaten = beaten.with_columns(dataset=pl.lit("spain", pl.Categorical))
    kept = rows
    if beaten.join(offered, on=slot, how="semi").height:
        kept = rows.join(beaten, on=["dataset", *slot], how="anti", maintain_order="left")
    # A cell that a firm row is about to replace is left for the merge to log as revised.
    firm = kept.lazy().filter(~pl.col(measure.tentative)).select(measure.key)
    firm = firm.join(beaten.lazy(), on=measure.time, how="semi")
    with visible(connection, beaten=beaten, firm=firm.collect(engine="streaming")):
        withdraw(
            connection,
            measure,
            f"""select t.rowid from {measure.name} as t
            semi join beaten using (dataset, {", ".join(slot)})
            anti join firm using ({", ".join(measure.key)})""",
            import_id,
        )
    left = rows.height - kept.height
    return kept, [say(f"precedence.{measure.name}", count=left)] if left else []


def withdraw(connection: Connection, measure: Measure, rowids: str, import_id: int) -> None:
    """Remove the cells that a query lists, and keep their values among the revisions."""
    name = measure.name
    # One transaction, because a checkpoint in between could renumber the rows.
    run(
        connection,
        f"""begin;
        create temp table leaving (id) as {rowids};
        insert into revisions by name
        select {import_id} as import_id, '{name}' as measure, {", ".join(measure.key)},
            {name} as former, source as former_source
        from {name} where rowid in (from leaving);
        delete from {name} where rowid in (from leaving);
        drop table leaving;
        commit""",
    )


def withdrawn(connection: Connection, import_id: int) -> tuple[set[int], list[Text]]:
    """The places from which an import withdrew cells, and a sentence for each table."""
    rows = fetch(
        connection,
        """select measure, count(*), list(distinct place)
        from revisions join regions using (dataset, region)
        where import_id = $id and revised is null group by measure order by measure""",
        id=import_id,
    ).rows()
    notes = [say(f"precedence.withdrawn_{measure}", count=count) for measure, count, _ in rows]
    return {place for *_, places in rows for place in places}, notes


def _beaten_population(
    held: pl.DataFrame, offered: pl.DataFrame, *, official: bool
) -> pl.DataFrame:
    eurostat = held.filter(source="eurostat")
    if not official:
        return _among(eurostat, held.filter(source="ine"))
    others = held.filter(pl.col("source") != "eurostat")
    imported = others.filter(pl.col("source") != "ine")
    return pl.concat([_among(eurostat, others), _among(imported, offered.filter(source="ine"))])


def _among(weaker: pl.DataFrame, stronger: pl.DataFrame) -> pl.DataFrame:
    """The weaker source's dates that fall on or between the stronger one's."""
    since, until = pl.col("since"), pl.col("until")
    spans = (
        stronger.select("region", since="date")
        .unique()
        .sort("since")
        .with_columns(until=since.shift(-1).over("region"))
    )
    unbroken = (until - since).dt.total_days() <= _LONGEST_GAP_DAYS
    inside = (pl.col("date") == since) | (pl.col("date").is_between(since, until) & unbroken)
    return weaker.join(spans, on="region").filter(inside).select(weaker.columns).unique()
