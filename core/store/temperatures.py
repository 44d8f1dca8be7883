"""Bringing daily temperatures into a draft of the store."""

from typing import NamedTuple

import polars as pl

from ..base.i18n import Text, say
from ..domain.source_names import source_name
from ..domain.temperature_areas import is_spanish, some_areas
from .queries import Connection, fetch, run, sql, visible
from .side_series import TEMPERATURE_SERIES, merge_values

_DAYS_AT_ONCE = 60_000
"""Days are merged in batches of this size, so that an update fits in memory beside the app."""
_STORED = """select area, source as former, count(*) filter (not forecast) as days
    from temperatures group by all order by area"""


class Merged(NamedTuple):
    read: int
    added: int
    revised: int
    changed: bool
    notes: list[Text]


def merge_temperatures(connection: Connection, days: pl.DataFrame, import_id: int) -> Merged:
    """Add new days, revise changed ones, and replace whole the series of another source."""
    stored = fetch(connection, _STORED)
    days, notes = _one_source(_one_spelling(connection, days, stored["area"]), stored)
    notes += _replacements(days, stored)
    run(connection, f"set variable import_id = {import_id}")
    read = added = revised = withdrawn = disputed = 0
    sizes = days.group_by("area").len().sort("area")
    for _, some in sizes.group_by(pl.col("len").cum_sum() // _DAYS_AT_ONCE, maintain_order=True):
        rows = days.filter(pl.col("area").is_in(some["area"].implode()))
        rows, repeats = _one_row_per_day(rows)
        with visible(connection, days=rows):
            run(connection, sql("store/supersede_temperatures"))
        new, other = merge_values(connection, TEMPERATURE_SERIES, import_id)
        stale = fetch(connection, "select count(*) from stale").item()
        run(connection, "drop table brought; drop table stale")
        read, added, revised = read + rows.height, added + new, revised + other
        withdrawn, disputed = withdrawn + stale, disputed + repeats
    if disputed:
        notes.append(say("temperature_data.disputed", count=disputed))
    return Merged(read, added, revised, bool(added or revised or withdrawn), notes)


def _one_row_per_day(rows: pl.DataFrame) -> tuple[pl.DataFrame, int]:
    """A day's observed row, or else its last, and the number of days whose observations differ."""
    values = rows.filter(forecast=False).unique(["area", "date", "temperature"])
    disputed = values.group_by("area", "date").len().filter(pl.col("len") > 1).height
    observed_last = rows.sort("forecast", descending=True, maintain_order=True)
    return observed_last.unique(["area", "date"], keep="last"), disputed


def _one_spelling(connection: Connection, days: pl.DataFrame, stored: pl.Series) -> pl.DataFrame:
    """A user's own regions are spelled as their temperatures first were, or else their deaths."""
    own = fetch(connection, "select region from regions where dataset = 'own'")["region"]
    brought = days["area"].unique(maintain_order=True)
    first = {name.casefold(): name for name in reversed([*stored, *own, *brought])}
    spellings = {name: first[name.casefold()] for name in brought if not _is_code(name)}
    return days.with_columns(pl.col("area").replace(spellings))


def _is_code(area: str) -> bool:
    return is_spanish(area) or (len(area) == 2 and area.isupper())


def _one_source(days: pl.DataFrame, stored: pl.DataFrame) -> tuple[pl.DataFrame, list[Text]]:
    """Keep each area's days from one source only, with a note if that leaves any out.

    An area's last observed row settles its source. A mere forecast displaces no stored series.
    """
    sources = pl.concat(
        rows.unique("area", keep="last")
        for rows in (
            days.filter("forecast").select("area", "source"),
            stored.filter(pl.col("days") > 0).select("area", source="former"),
            days.select("area", "source").filter(~days["forecast"]),
        )
    ).unique("area", keep="last")
    kept = pl.col("source") == pl.col("area").replace_strict(*sources, return_dtype=pl.String)
    left = days.filter(~kept)
    if left.is_empty():
        return days, []
    areas, names = some_areas(left["area"].unique().sort()), left["source"].unique().sort()
    note = say("temperature_data.other_source", areas=areas, sources=list(map(source_name, names)))
    return days.filter(kept), [note]


def _replacements(days: pl.DataFrame, stored: pl.DataFrame) -> list[Text]:
    """A note for each source whose series give way to another's."""
    pairs = stored.join(days.select("area", "source").unique(), "area", maintain_order="left")
    replaced = pairs.filter(pl.col("former") != pl.col("source"))
    return [
        say(
            "temperature_data.replaced",
            areas=some_areas(rows["area"]),
            former=source_name(former),
            source=source_name(source),
            count=rows["days"].sum(),
        )
        for (former, source), rows in replaced.group_by("former", "source", maintain_order=True)
    ]
