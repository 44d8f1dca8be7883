"""INE's tables: whole as CSV files, or some periods at a time from its JSON API."""

import datetime as dt
import json
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import polars as pl

from ...base.errors import MonitorError
from ...domain.batch import Batch
from ...domain.weeks import Week, is_between
from ..http import MEGABYTE, Again, Client, Parameters, Reply, Unavailable, address
from ..parsing.text import parse_json
from . import common, csv_table, json_series

CSV_LIMIT = 1000 * MEGABYTE  # on disk: the weekly table repeats each cell in several forms
_CSV_AT_ONCE = 2 * MEGABYTE
_WEEKS_AT_ONCE = 13  # by sex and age, 5 MB or more
_FEWEST_WEEKS = 2
_WEEKLY_TABLES = ("35179", "35177", "35176", "36166")
_ALL_AGES, _BOTH_SEXES = "356:15668", "18:451"


def csv_file(client: Client, table: str) -> AbstractContextManager[Reply]:
    base = address("MORTALITY_INE_FILES_URL", "https://www.ine.es/jaxiT3/files/t/es")
    return client.get(f"{base}/csv_bdsc/{table}.csv", limit=CSV_LIMIT, judge=_judge)


def read_csv(reply: Reply, table: str, first_year: int) -> list[Batch]:
    """The years from `first_year` on, read piece by piece so that memory stays bounded."""
    with _reading(table):
        pieces = _pieces(reply, table, first_year)
        return _batches(
            [csv_table.cells(csv_table.find_table(one, table)) for one in pieces], table
        )


def read_year(client: Client, table: str, year: int) -> list[Batch]:
    return _read(client, table, {"date": f"{year}0101:{year}1231"})


def read_weeks(client: Client, table: str, first: Week, last: Week) -> list[Batch]:
    """The deaths of these weeks, in requests small enough for INE to answer."""
    parts: list[pl.DataFrame] = []
    weeks = _WEEKS_AT_ONCE
    while first <= last:
        end = min(first.plus(weeks - 1), last)
        # A day more at either end, because it is not known which midnight INE compares.
        span = first.monday - dt.timedelta(1), end.sunday + dt.timedelta(1)
        try:
            found = _cells(client, table, {"date": ":".join(f"{day:%Y%m%d}" for day in span)})
        except Unavailable as error:
            if "volumen" not in str(error) or weeks <= _FEWEST_WEEKS:
                raise
            weeks //= 2
            continue
        parts += (rows.filter(is_between(first, end)) for rows in found)
        first, weeks = end.plus(1), weeks if found else _WEEKS_AT_ONCE
    with _reading(table):
        return _batches(parts, table, zeros_omitted=True)


def latest(client: Client, table: str) -> list[Batch]:
    """The last period's totals. Not every table is known to have these two variables."""
    for filters in ((_ALL_AGES, _BOTH_SEXES), (_BOTH_SEXES,), ()):
        if batches := _read(client, table, {"nult": "1", "tv": filters}):
            return batches
    raise Unavailable("ine.no_data", table=table)


def _pieces(reply: Reply, table: str, first_year: int) -> Iterator[bytes]:
    """Small files that together have the wanted lines."""
    reply.body.seek(0)
    header = reply.body.readline(10_000)
    line = pl.col("line").str
    # A line whose year cannot be seen is left for the parser to read or to refuse.
    earlier = "|".join(map(str, range(1900, first_year)))
    wanted = ~line.contains(rf'(de |[;\t"])({earlier})(SM[0-9]+)?"?[;\t]') & line.contains("[0-9]")
    if b"tipo de dato" in header.lower() and table in _WEEKLY_TABLES:
        wanted &= line.contains("(?i)dato base")
    kept = b""
    while piece := reply.body.read(_CSV_AT_ONCE) + reply.body.readline(10_000):
        # Latin-1 carries any bytes there and back, whatever the encoding turns out to be.
        lines = pl.DataFrame({"line": piece.decode("latin-1").split("\n")}).filter(wanted)
        if lines.height:
            kept += lines.select(line.join("\n")).item().encode("latin-1") + b"\n"
        if len(kept) > _CSV_AT_ONCE / 2:
            yield header + kept
            kept = b""
    if kept:
        yield header + kept


def _read(client: Client, table: str, parameters: Parameters) -> list[Batch]:
    parts = _cells(client, table, parameters)
    with _reading(table):
        return _batches(parts, table, zeros_omitted=True)


def _cells(client: Client, table: str, parameters: Parameters) -> list[pl.DataFrame]:
    """The reply's rows, unless it has no value."""
    base = address("MORTALITY_INE_URL", "https://servicios.ine.es/wstempus/js/ES")
    url = f"{base}/DATOS_TABLA/{table}"
    try:
        with client.get(url, {"tip": "AM", **parameters}, judge=_judge_json) as reply:
            content = reply.read()
    except Unavailable as error:
        if error.key != "ine.no_series":
            raise
        return []
    if not re.search(rb'"Valor"\s*:\s*[-\d]', content):
        return []
    with _reading(table):
        document = parse_json(content, json_series.recognises)
        return [json_series.cells(document, [], weekly=table in _WEEKLY_TABLES)]


def _batches(parts: list[pl.DataFrame], table: str, *, zeros_omitted: bool = False) -> list[Batch]:
    """All parts as one batch, since a blank is read by its total, which may be in another."""
    if not parts:
        return []
    rows = pl.concat(parts, how="diagonal", rechunk=False)
    return [common.to_batch(rows, table, [], zeros_omitted=zeros_omitted)]


@contextmanager
def _reading(table: str) -> Iterator[None]:
    try:
        yield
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
