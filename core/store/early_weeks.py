"""The weeks in which INE's estimates come before Eurostat's early count; see docs/merging.md.

They are Eurostat's last four weeks of a region, once INE reaches at least four weeks further.
Eurostat's cells there can all be replaced, and the four weeks before would then look like its
last. So the store's `meta` remembers, for each such region, the last week that Eurostat gave.
"""

from collections.abc import Mapping

import polars as pl

from ..domain.weeks import Week, week_number
from .measures import DEATHS
from .queries import Connection, fetch, run, sql
from .schema import write_meta

EARLY_WEEKS = 4
"""Eurostat's last weeks are an early count, which is short and stands unchanged for months."""
_LEAD_WEEKS = 4
"""INE must be ahead by so many weeks, so that its own figures for the early ones have settled."""
_IN_META = "early_count."  # followed by a dataset, a full stop and a region
_SLOTS = pl.Schema({"place": pl.Int32(), "year": pl.Int16(), "week": pl.Int16()})

IS_PROVISIONAL_COUNT = (pl.col("source") == "eurostat") & pl.col("provisional")
IS_INE_ESTIMATE = (pl.col("source") == "ine") & pl.col("estimated")


def last_early_weeks(meta: Mapping[str, str]) -> dict[str, Week]:
    """The last of the early weeks by `DATASET.REGION`, from a store's `meta`."""
    return {
        name.removeprefix(_IN_META): Week.parse(value)
        for name, value in sorted(meta.items())
        if name.startswith(_IN_META)
    }


def adopt_early_weeks(connection: Connection, last_weeks: Mapping[str, Week]) -> None:
    """Take over another store's `last_early_weeks`, wherever they are later than this one's."""
    known = _last_early_weeks_in(connection)
    for region, last in last_weeks.items():
        write_meta(connection, _IN_META + region, str(max(last, known.get(region, last))))


def early_slots(connection: Connection) -> pl.DataFrame:
    """The `place, year, week` of all early weeks."""
    places = {region: place for place, region in _regions(connection).items()}
    slots = [
        (places[region], *last.plus(-back))
        for region, last in _last_early_weeks_in(connection).items()
        for back in range(EARLY_WEEKS)
        if region in places
    ]
    return pl.DataFrame(slots, _SLOTS, orient="row")


def move_early_weeks(connection: Connection, incoming: pl.DataFrame) -> set[int]:
    """Judge the places of incoming deaths anew, and return those whose early weeks changed."""
    reach = _last_weeks(connection, incoming)
    regions, known = _regions(connection), _last_early_weeks_in(connection)
    moved = set()
    for place in {place for place, _ in reach}:
        before = known.get(regions[place])
        last = max(filter(None, (before, reach.get((place, "eurostat")))), default=None)
        if last is None or last == before:
            continue
        name = _IN_META + regions[place]
        if reach.get((place, "ine"), last) >= last.plus(_LEAD_WEEKS):
            write_meta(connection, name, str(last))
            moved.add(place)
        elif before:
            run(connection, "delete from meta where name = $name", name=name)
            moved.add(place)
    return moved


def with_priority(deaths: pl.DataFrame, slots: pl.DataFrame) -> pl.DataFrame:
    """Add `priority`, by which an early count comes last in a week that has INE's estimates too."""
    deaths = deaths.with_columns(priority=DEATHS.priority)
    if slots.is_empty():
        return deaths
    shared = deaths.filter(IS_INE_ESTIMATE).join(slots, on=DEATHS.slot, how="semi")
    yields = IS_PROVISIONAL_COUNT & is_in_slots(shared)
    priority = pl.col("priority")
    below_zero = priority - priority.max() - 1  # which keeps the early counts' own order
    return deaths.with_columns(priority=pl.when(yields).then(below_zero).otherwise(priority))


def is_in_slots(slots: pl.DataFrame) -> pl.Expr:
    """Whether a row has the place and week of any of these rows."""
    number = pl.col("place").cast(pl.Int64) * 1_000_000 + week_number()
    return number.is_in(slots.select(number).to_series().implode())


def _last_weeks(connection: Connection, incoming: pl.DataFrame) -> dict[tuple[int, str], Week]:
    """How far Eurostat and INE go in the places for which either brings deaths."""
    sources = ["eurostat", "ine"]
    brought = (
        incoming.group_by("place", "source")
        .agg(last=week_number().max())
        .filter(pl.col("source").is_in(sources))
    )
    if brought.is_empty():
        return {}
    places = brought["place"].unique().to_list()
    stored = fetch(connection, sql("store/last_weeks_by_source"), places=places, sources=sources)
    latest_last = sorted([*stored.rows(), *brought.rows()])
    return {(place, source): Week.numbered(last) for place, source, last in latest_last}


def _regions(connection: Connection) -> dict[int, str]:
    return dict(fetch(connection, "select place, dataset || '.' || region from regions").rows())


def _last_early_weeks_in(connection: Connection) -> dict[str, Week]:
    return last_early_weeks(dict(fetch(connection, "select name, value from meta").rows()))
