"""INE's tables: whole as CSV files, or some periods at a time from its JSON API."""

import datetime as dt
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import chain

import polars as pl

from ...base.errors import BadRequest, Failure
from ...domain.batch import Batch
from ...domain.datasets import Feed
from ...domain.weeks import Week
from ..http import MEGABYTE, Again, Client, Parameters, Reply, Unavailable, address
from ..parsing.text import parse_json
from . import common, csv_table, filters, json_series
from .filters import Filters

CSV_LIMIT = 1000 * MEGABYTE  # on disk: the weekly table repeats each cell in several forms
_CSV_AT_ONCE = 2 * MEGABYTE
_DAYS_AT_ONCE = {"deaths": 13 * 7, "population": 366}  # by sex and age, 5 MB or more
_LONGER_FOR_FEW_SERIES = 12  # for a table of totals, or for one place
_WEEKLY_TABLES = ("35179", "35177", "35176", "36166")


class TooMuch(Unavailable):
    """INE refuses for volume. It counts the series asked for, so fewer dates do not help."""


class NoSeries(Unavailable):
    """The table has no series that passes the request's filters."""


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


def read_year(client: Client, feed: Feed, year: int) -> list[Batch]:
    """One year's population in one request, which INE may refuse as `TooMuch`."""
    return _of_json(_cells(client, feed.table, {"date": f"{year}0101:{year}1231"}), feed)


def read_years(client: Client, feed: Feed, first: int, last: int) -> list[Batch]:
    """The population of these years, in requests small enough for INE to answer."""
    return _of_json(_between(client, feed, dt.date(first, 1, 1), dt.date(last, 12, 31)), feed)


def read_weeks(client: Client, feed: Feed, first: Week, last: Week) -> list[Batch]:
    """The deaths of these weeks, in requests small enough for INE to answer."""
    return _of_json(_between(client, feed, first.monday, last.sunday), feed)


def latest(client: Client, feed: Feed) -> list[Batch]:
    """The last period's totals. Not every table is known to have the variables of sex and age."""
    totals = [(filters.ALL_AGES, filters.BOTH_SEXES), (filters.BOTH_SEXES,), ()]
    for chosen in [()] if feed.totals_only else totals:
        try:
            parts = _cells(client, feed.table, {"nult": "1", "tv": chosen})
        except TooMuch:
            one_place = (*chosen, filters.places(feed)[0])
            parts = _cells(client, feed.table, {"nult": "1", "tv": one_place})
        if batches := _of_json(parts, feed):
            return batches
    raise Unavailable("ine.no_data", table=feed.table)


def latest_by_filters(client: Client, feed: Feed) -> list[Batch]:
    """The last period, asked for by every filter of sex and place, to show that INE knows them."""
    sexes = [()] if feed.totals_only else filters.narrower(feed, ())
    chosen = [(*sex, *filters.places(feed)) for sex in sexes]
    replies = (_cells(client, feed.table, {"nult": "1", "tv": one}) for one in chosen)
    return _of_json((rows for reply in replies for rows in reply), feed)


def _between(
    client: Client, feed: Feed, first: dt.date, last: dt.date, chosen: Filters = ()
) -> Iterator[pl.DataFrame]:
    """The rows of the chosen series. After a refusal, narrower filters take the days left."""
    days = _DAYS_AT_ONCE[feed.measure]
    if feed.totals_only or filters.names_a_place(feed, chosen):
        days *= _LONGER_FOR_FEW_SERIES
    one_day = dt.timedelta(1)
    while first <= last:
        end = min(first + dt.timedelta(days - 1), last)
        # A day more at either end, because it is not known which midnight INE compares.
        dates = f"{first - one_day:%Y%m%d}:{end + one_day:%Y%m%d}"
        try:
            found = _cells(client, feed.table, {"date": dates, "tv": chosen})
        except TooMuch:
            if not (parts := filters.narrower(feed, chosen)):
                raise
            replies = [list(_between(client, feed, first, last, part)) for part in parts]
            # Since INE leaves its zeros out, a small part that is missing could pass for zeros.
            if any(replies) and not all(replies):
                raise Unavailable("ine.empty_part", table=feed.table) from None
            yield from chain.from_iterable(replies)
            return
        yield from (rows.filter(pl.col("date").is_between(first, end)) for rows in found)
        first = end + one_day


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


def _of_json(replies: Iterable[pl.DataFrame], feed: Feed) -> list[Batch]:
    parts = list(replies)
    with _reading(feed.table):
        return _batches(parts, feed.table, zeros_omitted=True)


def _cells(client: Client, table: str, parameters: Parameters) -> list[pl.DataFrame]:
    """The reply's rows, unless it has no value."""
    base = address("MORTALITY_INE_URL", "https://servicios.ine.es/wstempus/js/ES")
    url = f"{base}/DATOS_TABLA/{table}"
    try:
        with client.get(url, {"tip": "AM", **parameters}, judge=_judge_json) as reply:
            content = reply.read()
    except NoSeries:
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
    except BadRequest as error:
        raise Failure("net.unreadable", table=table, cause=error.text) from error


def _judge(reply: Reply) -> None:
    """INE's errors come with the status 200 and no code, so here its words are given a kind."""
    reply.require_success()
    start = reply.read(2000)
    try:
        status = str(json.loads(start.decode("utf-8-sig", errors="replace"))["status"])
    except (ValueError, TypeError, KeyError):
        status = ""
    if not start.strip() or "en proceso" in status.lower():
        raise Again(Unavailable("ine.queued"), queued=True)
    if "no existen series" in status.lower():
        raise NoSeries("ine.no_series")
    if status:
        kind = TooMuch if "restricciones de volumen" in status.lower() else Unavailable
        raise kind("net.said", host=reply.host, text=status[:300].rstrip("."))


def _judge_json(reply: Reply) -> None:
    _judge(reply)
    reply.require_ending(b"]")
