"""The warning on an import that moves stored figures by more than a revision would."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from ..base.i18n import Text, say
from ..base.settings import program
from ..domain.ages import Band
from ..domain.datasets import DATASETS
from ..domain.weeks import Week
from .queries import Connection, fetch, run, sql


@contextmanager
def watching_figures(connection: Connection, places: Collection[int]) -> Iterator[list[Text]]:
    """A list that, after the block, has a warning for each measure that it changed implausibly."""
    run(
        connection,
        """create temp table weekly_before as
        select place, sex, band, width, year, week, deaths, population
        from weekly where place in (select unnest($places))""",
        places=list(places),
    )
    warnings: list[Text] = []
    yield warnings
    for row in fetch(connection, sql("store/implausible_changes")).iter_rows(named=True):
        ages = Band(row["band"], row["band"] + row["width"] - 1)
        worst = {
            "region": DATASETS[row["dataset"]].region_name(row["region"], row["name"]),
            "sex": say(f"sex.{row['sex']}_of"),
            "ages": say("selection.all_ages" if row["band"] < 0 else "selection.ages", ages=ages),
            "week": Week(row["year"], row["week"]),
        }
        figures = {name: row[name] for name in ("count", "former", "revised")}
        key = f"merging.implausible_{row['measure']}"
        warnings.append(say(key, program=program(), **worst, **figures))
    run(connection, "drop table weekly_before")
