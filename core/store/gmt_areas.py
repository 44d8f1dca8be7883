"""Which areas' temperatures are known to be the means of days that begin at midnight GMT.

A store of an earlier release can have Open-Meteo's days in Madrid's time, and such a series must
never be continued with days in GMT. The store's `meta` lists the areas, and a snapshot's manifest
carries the list.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import polars as pl

from ..base.i18n import Text, say
from ..domain.batch import Batch
from ..domain.temperature_areas import some_areas
from .queries import Connection, fetch, run, sql, visible
from .schema import write_meta

_IN_META = "gmt_areas"


def gmt_areas(meta: Mapping[str, str]) -> frozenset[str]:
    """The areas whose days are in GMT, read from a store's `meta`."""
    return frozenset(json.loads(meta.get(_IN_META, "[]")))


def stored_gmt_areas(connection: Connection) -> frozenset[str]:
    return gmt_areas(dict(fetch(connection, "select name, value from meta").rows()))


@contextmanager
def one_offset(
    connection: Connection, batches: Sequence[Batch], import_id: int
) -> Iterator[list[Text]]:
    """Around the merging of these batches' days: a series at another offset is replaced whole.

    Gives a note for each such replacement. A table does not say its offset. It is merged as usual,
    and an area whose observed days it changes is no longer known to be in GMT.
    """
    before = stored_gmt_areas(connection)
    sources = fetch(connection, "select distinct area, source from temperatures")
    notes = []
    in_gmt: set[str] = set()
    not_in_gmt: set[str] = set()
    unstated: set[str] = set()
    for batch in batches:
        if batch.temperatures is None:
            continue
        brought = set(batch.temperatures["area"].unique())
        if batch.gmt_areas is None:
            unstated |= brought
            continue
        in_gmt |= brought & batch.gmt_areas
        not_in_gmt |= brought - batch.gmt_areas
        continuing = sources.join(batch.temperatures, on=sources.columns, how="semi")["area"]
        if switching := sorted(set(continuing) & (before ^ batch.gmt_areas)):
            series = batch.temperatures.filter(pl.col("area").is_in(switching))
            withdraw_other_days(connection, series, import_id)
            notes.append(say("temperature_data.other_offset", areas=some_areas(switching)))
    yield notes
    query = "select distinct area from temperatures where import_id = $id and not forecast"
    in_doubt = unstated & set(fetch(connection, query, id=import_id)["area"])
    if (after := (before | in_gmt) - not_in_gmt - in_doubt) != before:
        write_meta(connection, _IN_META, json.dumps(sorted(after)))


def withdraw_other_days(connection: Connection, whole_series: pl.DataFrame, import_id: int) -> None:
    """Remove the stored days of the same areas and sources that these series do not have."""
    with visible(connection, brought=whole_series):
        run(connection, f"set variable import_id = {import_id}")
        run(connection, sql("store/withdraw_weather"))
