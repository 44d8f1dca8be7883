"""The warnings on an import whose figures are probably wrong beside those that are stored."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from ..base.i18n import Text, say, warning
from ..base.settings import program
from ..domain.ages import Band
from ..domain.datasets import DATASETS
from ..domain.temperature_areas import area_name, first_few
from ..domain.weeks import Week
from .queries import Connection, fetch, run, sql


@contextmanager
def watching_figures(connection: Connection, places: Collection[int]) -> Iterator[list[Text]]:
    """Compare these places' figures before and after the block.

    The list that it gives then has a warning for each measure that changed implausibly.
    """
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
        warnings.append(warning(key, program=program(), **worst, **figures))
    run(connection, "drop table weekly_before")


def impossible_rates(connection: Connection, places: Collection[int]) -> list[Text]:
    """A warning if any of these places has more deaths a year than people.

    That is what a population in thousands gives.
    """
    rows = fetch(connection, sql("store/impossible_rates"), places=list(places)).rows()
    if not rows:
        return []
    names = [DATASETS[dataset].region_name(region, name) for dataset, region, name, _ in rows]
    highest = rows[0][-1] * 100_000
    return [warning("merging.impossible_rates", regions=first_few(names), rate=highest)]


def other_stations(connection: Connection, import_id: int) -> list[Text]:
    """A warning if an import moved an area's stored temperatures all one way.

    Such figures were not revised, but measured somewhere else.
    """
    shifts = [
        say("temperature_data.shift", area=area_name(area), count=days, shift=shift)
        for area, days, shift in fetch(
            connection, sql("store/temperature_shifts"), id=import_id
        ).rows()
    ]
    if not shifts:
        return []
    return [warning("temperature_data.other_station", shifts=first_few(shifts), program=program())]
