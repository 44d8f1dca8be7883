"""INE's tables: whole as CSV files, or a year at a time from its JSON API."""

import datetime as dt
import json
import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

import polars as pl

from ...base.errors import MonitorError
from ...domain.batch import Batch
from ..http import MEGABYTE, Again, Client, Parameters, Reply, Unavailable, address
from . import csv_table, json_series

CSV_LIMIT = 1000 * MEGABYTE  # on disk: the weekly table repeats each cell in several forms
_CSV_AT_ONCE = 2 * MEGABYTE
_ALL_AGES, _BOTH_SEXES = "356:15668", "18:451"


def csv_file(client: Client, table: str) -> AbstractContextManager[Reply]:
    base = address("MORTALITY_INE_FILES_URL", "https://www.ine.es/jaxiT3/files/t/es")
    return client.get(f"{base}/csv_bdsc/{table}.csv", limit=CSV_LIMIT, judge=_judge)


def read_csv(reply: Reply, table: str, first_year: int) -> Iterator[Batch]:
    """The years from `first_year` on, read piece by piece so that memory stays bounded."""
    reply.body.seek(0)
    header = reply.body.readline(10_000)
    line = pl.col("line").str
    # A line whose year cannot be seen is left for the parser to read or to refuse.
    earlier = "|".join(map(str, range(1900, first_year)))
    wanted = ~line.contains(rf'(de |[;\t"])({earlier})(SM[0-9]+)?"?[;\t]') & line.contains("[0-9]")
    if b"tipo de dato" in header.lower() and table == "35179":
        wanted &= line.contains("(?i)dato base")
    while piece := reply.body.read(_CSV_AT_ONCE) + reply.body.readline(10_000):
        # Latin-1 carries any bytes there and back, whatever the encoding turns out to be.
        lines = pl.DataFrame({"line": piece.decode("latin-1").split("\n")}).filter(wanted)
        if lines.height:
            kept = lines.select(line.join("\n")).item().encode("latin-1")
            yield from _parsed(csv_table.read, header + kept + b"\n", table)


def read_year(client: Client, table: str, year: int) -> list[Batch]:
    return _ask(client, table, {"date": f"{year}0101:{year}1231"})


def latest(client: Client, table: str) -> list[Batch]:
    """The last period's totals. Not every table is known to have these two variables."""
    for filters in ((_ALL_AGES, _BOTH_SEXES), (_BOTH_SEXES,), ()):
        if batches := _ask(client, table, {"nult": "1", "tv": filters}):
            return batches
    raise Unavailable("ine.no_data", table=table)


def years_since(first_year: int) -> range:
    return range(first_year, dt.date.today().year + 1)


def _ask(client: Client, table: str, parameters: Parameters) -> list[Batch]:
    base = address("MORTALITY_INE_URL", "https://servicios.ine.es/wstempus/js/ES")
    url = f"{base}/DATOS_TABLA/{table}"
    try:
        with client.get(url, {"tip": "AM", **parameters}, judge=_judge_json) as reply:
            content = reply.read()
    except Unavailable as error:
        if error.key != "ine.no_series":
            raise
        return []
    has_values = re.search(rb'"Valor"\s*:\s*[-\d]', content)
    return _parsed(json_series.read, content, table) if has_values else []


def _parsed(read: Callable[[bytes, str], Batch], content: bytes, table: str) -> list[Batch]:
    try:
        return [read(content, table)]
    except MonitorError as error:
        raise MonitorError("net.unreadable", table=table, cause=error.text) from error


def _judge(reply: Reply) -> None:
    """INE's errors come with the status 200."""
    reply.require_success()
    start = reply.read(2000)
    try:
        status = str(json.loads(start.decode("utf-8-sig", errors="replace"))["status"])
    except (ValueError, TypeError, KeyError):
        status = ""
    if not start.strip() or "en proceso" in status.lower():
        raise Again(Unavailable("ine.queued"), queued=True)
    if "no existen series" in status.lower():
        raise Unavailable("ine.no_series")
    if status:
        raise Unavailable("net.said", host=reply.host, text=status[:300].rstrip("."))


def _judge_json(reply: Reply) -> None:
    _judge(reply)
    reply.require_ending(b"]")
