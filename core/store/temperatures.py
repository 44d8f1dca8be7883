"""Bringing daily temperatures into a draft of the store."""

import polars as pl

from ..base.i18n import Text, say
from .queries import Connection, fetch, run, sql, visible


def merge_temperatures(
    connection: Connection, days: pl.DataFrame, import_id: int
) -> tuple[tuple[int, int, int], list[Text]]:
    """The days read, added and revised, and a note if a series gave way to another source's."""
    last_source = pl.col("source") == pl.col("source").last().over("area")
    days = days.filter(last_source).unique(["area", "date"], keep="last")
    with visible(connection, days=days):
        run(connection, f"set variable import_id = {import_id}")
        run(connection, sql("store/merge_temperatures"))
    added, revised, replaced = fetch(connection, "from temperature_tally").row(0)
    run(connection, "drop table temperature_tally")
    notes = [say("temperature_data.replaced", count=replaced)] if replaced else []
    return (days.height, added, revised), notes
