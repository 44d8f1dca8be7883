"""Taking over the past of the store that a snapshot came from."""

from collections.abc import Sequence

import polars as pl

from ..domain.batch import Batch
from ..domain.weeks import Week
from .early_weeks import adopt_early_weeks
from .queries import Connection, run, visible
from .releases import HeldRelease, record
from .side_series import SIDE_SERIES

_REVISIONS = ("revisions", "epidemic_revisions", *(series.revisions for series in SIDE_SERIES))


def restore_revisions(connection: Connection, batches: Sequence[Batch]) -> None:
    """Add the revisions that the store lacks, under their imports, which it knows by their time."""
    found = [
        (name, one.history[name]) for one in batches for name in _REVISIONS if name in one.history
    ]
    if not found:
        return
    times = pl.concat(rows.select("imported_at", "kind").unique() for _, rows in found)
    with visible(connection, times=times.unique("imported_at")):
        run(
            connection,
            """insert into imports
            select
                (select coalesce(max(import_id), 0) from imports)
                    + row_number() over (order by imported_at),
                imported_at, kind, 'snapshot', [], []
            from times anti join imports using (imported_at)""",
        )
    for name, rows in found:
        with visible(connection, brought=rows.drop("kind")):
            run(
                connection,
                f"""insert into {name}
                select import_id, brought.* exclude (imported_at)
                from brought join imports using (imported_at)
                except from {name}""",
            )


def restore_releases(connection: Connection, batches: Sequence[Batch], import_id: int) -> None:
    """Note which release of each source's table a snapshot holds."""
    for batch in batches:
        if "releases" in batch.history:
            record(connection, map(HeldRelease._make, batch.history["releases"].rows()), import_id)


def restore_early_weeks(connection: Connection, batches: Sequence[Batch]) -> None:
    """Take over a snapshot's record of where Eurostat's early count ends."""
    for batch in batches:
        if "early_counts" in batch.history:
            rows = batch.history["early_counts"].rows()
            adopt_early_weeks(connection, {region: Week.parse(last) for region, last in rows})
