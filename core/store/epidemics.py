"""Bringing daily epidemic reports and land borders into a draft of the store."""

from collections.abc import Sequence

import polars as pl

from ..base.errors import BadRequest
from ..base.i18n import Text, say
from ..domain.batch import Batch
from .queries import Connection, fetch, run, visible

Tally = tuple[str, str, int, int, int]
"""Dataset, measure, and the cells read, added and revised."""

LONGEST_YEARS = 30
"""An epidemic's reports that span more than this are taken to have a mistyped year."""
_PLACE = ["epidemic", "country"]
_CELL = [*_PLACE, "measure", "date"]
# An ECDC file never replaces the figures of a later one, in whatever order they are imported.
_NOT_OLDER = (pl.col("edition") >= pl.col("former_edition")).fill_null(True)


def merge_epidemics(
    connection: Connection, batches: Sequence[Batch], import_id: int
) -> tuple[list[Tally], list[Text]]:
    """Add new days and revise changed ones, keeping their former values. No day is removed."""
    tallies: list[Tally] = []
    notes = []
    if files := [batch.epidemic for batch in batches if batch.epidemic is not None]:
        files.sort(key=lambda rows: rows.select(pl.max("date")).item())
        rows = pl.concat(files).sort("edition", nulls_last=True, maintain_order=True)
        cells = _cells_beside_stored(connection, rows)
        tallies += _write_counts(connection, cells, import_id)
        _write_countries(connection, rows, import_id)
        _check_spans(connection)
        if kept := cells.filter(~_NOT_OLDER, pl.col("count") != pl.col("former")).height:
            notes.append(say("spread.import.kept", count=kept))
        lacking = "select distinct country from epidemic_countries where population is null"
        lacking += " and epidemic in (select unnest($names)) order by country"
        codes = fetch(connection, lacking, names=rows["epidemic"].unique().to_list())["country"]
        if codes.len():
            listed = ", ".join(codes.head(20)) + ("…" if codes.len() > 20 else "")
            notes.append(say("spread.import.no_population", count=codes.len(), codes=listed))
    if borders := [batch.borders for batch in batches if batch.borders is not None]:
        tallies.append(_write_borders(connection, pl.concat(borders).unique()))
    return tallies, notes


def _cells_beside_stored(connection: Connection, rows: pl.DataFrame) -> pl.DataFrame:
    """Each cell's last row, beside the stored `former` count and edition."""
    stored = fetch(
        connection,
        """select epidemic, country, measure, date,
            rowid as id, count as former, edition as former_edition
        from epidemic_counts""",
    )
    return (
        rows.unpivot(
            ["cases", "deaths"],
            index=[*_PLACE, "date", "source", "edition"],
            variable_name="measure",
            value_name="count",
        )
        .drop_nulls("count")
        .unique(_CELL, keep="last", maintain_order=True)
        .join(stored, on=_CELL, how="left", maintain_order="left")
    )


def _write_counts(connection: Connection, cells: pl.DataFrame, import_id: int) -> list[Tally]:
    """Store the cells that are new or changed, log the revisions, and count them."""
    revised = _NOT_OLDER & (pl.col("count") != pl.col("former"))
    changed = pl.col("count").ne_missing(pl.col("former"))
    changed |= pl.col("edition").ne_missing(pl.col("former_edition"))
    changes = cells.filter(_NOT_OLDER, changed)
    with visible(connection, changes=changes, revised=cells.filter(revised)):
        run(
            connection,
            f"""delete from epidemic_counts where rowid in (select id from changes);
            insert into epidemic_counts
            select epidemic, country, measure, date, count, edition from changes;
            insert into epidemic_revisions
            select {import_id}, epidemic, country, measure, date, former, count from revised""",
        )
    dataset = pl.col("source").replace("file", "epidemic")
    tallies = cells.group_by(dataset, "daily_" + pl.col("measure")).agg(
        read=pl.len(), added=pl.col("id").null_count(), revised=revised.sum()
    )
    return sorted(tallies.rows())


def _write_countries(connection: Connection, rows: pl.DataFrame, import_id: int) -> None:
    """A country keeps its population until a file that is no older brings another."""
    stored = fetch(
        connection,
        "select epidemic, country, population as former, edition as former_edition"
        " from epidemic_countries",
    )
    known = pl.col("population").is_not_null()
    countries = (
        rows.group_by(_PLACE)
        .agg(pl.last("name"), pl.col("population", "edition").filter(known).last())
        .join(stored, on=_PLACE, how="left")
        .filter(pl.col("former").is_null() | (known & _NOT_OLDER))
        .drop("former", "former_edition")
    )
    names = rows.group_by("epidemic").agg(pl.last("source"), import_id=pl.lit(import_id))
    with visible(connection, countries=countries, names=names):
        run(
            connection,
            """insert or replace into epidemic_countries by name from countries;
            insert or replace into epidemics by name from names""",
        )


def _check_spans(connection: Connection) -> None:
    """A mistyped year would otherwise stay for good, and stretch every fit over centuries."""
    spans = "select min(date), max(date) from epidemic_counts group by epidemic"
    for first, last in fetch(connection, spans).rows():
        if last.year - first.year > LONGEST_YEARS:
            raise BadRequest("spread.import.too_long", first=first, last=last, most=LONGEST_YEARS)


def _write_borders(connection: Connection, pairs: pl.DataFrame) -> Tally:
    """A borders file is a whole map, so it takes the place of the last one."""
    former = set(fetch(connection, "from epidemic_borders").rows())
    with visible(connection, pairs=pairs):
        run(connection, "delete from epidemic_borders; insert into epidemic_borders from pairs")
    now = set(pairs.rows())
    return "epidemic", "borders", len(now), len(now - former), len(former - now)
