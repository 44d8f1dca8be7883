"""Writing and withdrawing cells. No former value is lost: it goes to the table `revisions`."""

import polars as pl

from ..base.i18n import Text, say
from .cell_changes import Changes
from .measures import Measure
from .queries import Connection, fetch, run, visible


def write(connection: Connection, changes: Changes, measure: Measure, import_id: int) -> None:
    """Apply the changes in one transaction, and log each former value as a revision."""
    name, key = measure.name, ", ".join(measure.key)
    described = ", ".join((*measure.marks, "feed", "import_id", "layer"))
    replaced = changes.written.filter(pl.col("id").is_not_null())
    with visible(connection, written=changes.written, replaced=replaced, gone=changes.withdrawn):
        run(
            connection,
            f"""begin;
            delete from {name} where rowid in (select id from replaced);
            {_withdrawal(measure, "from gone", import_id)};
            insert into {name} by name select {key}, {name}, {described}
            from written join regions using (place);
            insert into revisions by name
            select {import_id} as import_id, '{name}' as measure, {key},
                former, {name} as revised, former_source
            from replaced join regions using (place) where changed;
            commit""",
        )


def withdraw(connection: Connection, measure: Measure, rowids: str, import_id: int) -> None:
    """Remove the cells that a query lists."""
    run(connection, f"begin; {_withdrawal(measure, rowids, import_id)}; commit")


def withdrawn(connection: Connection, import_id: int) -> tuple[set[int], list[Text]]:
    """The places from which an import withdrew cells, and a sentence for each table."""
    rows = fetch(
        connection,
        """select measure, count(*), list(distinct place)
        from revisions join regions using (dataset, region)
        where import_id = $id and revised is null group by measure order by measure""",
        id=import_id,
    ).rows()
    notes = [say(f"merging.withdrawn_{measure}", count=count) for measure, count, _ in rows]
    return {place for *_, places in rows for place in places}, notes


def _withdrawal(measure: Measure, rowids: str, import_id: int) -> str:
    """The SQL that moves some cells to `revisions`.

    It must run in one transaction, because a checkpoint in between could renumber the rows.
    """
    name = measure.name
    return f"""create temp table leaving (id) as {rowids};
        insert into revisions by name
        select {import_id} as import_id, '{name}' as measure, {", ".join(measure.key)},
            {name} as former, source as former_source
        from {name} where rowid in (from leaving);
        delete from {name} where rowid in (from leaving);
        drop table leaving"""
