"""Eurostat's statistics API: a whole table, in blocks small enough to be answered at once."""

import datetime as dt
import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import polars as pl

from ...base.errors import BadRequest, Failure
from ...domain.batch import Batch
from ..http import Again, Client, Parameters, Reply, Unavailable, address
from . import jsonstat
from .kept_replies import KeptReplies

FIRST_YEAR = 2000
_SPLITS_WHILE_QUEUED = 2  # each follows minutes of waiting


class Queued(Unavailable):
    """The request was still in Eurostat's queue when the wait ended."""


class TooBig(Unavailable):
    """Eurostat will not answer a request for so many cells."""


class DimensionRefused(Failure):
    """The table no longer has a dimension by which the request chooses its cells."""


@dataclass(frozen=True)
class Query:
    table: str
    geo: tuple[str, ...] = ()
    first: int = FIRST_YEAR
    last: int | None = None
    """None for everything since `first`, which never names a period that Eurostat lacks."""
    sex: tuple[str, ...] = ()
    age: tuple[str, ...] = ()
    only: str | None = None
    """The dataset to keep, where some areas are asked for only to settle blank islands."""

    @property
    def weekly(self) -> bool:
        return "_mwk" in self.table or "_mweek" in self.table

    def parameters(self) -> Parameters:
        span = {"sinceTimePeriod": f"{self.first}-W01" if self.weekly else str(self.first)}
        if self.last is not None:
            # The next year's first week, so as never to name a week 53 that does not exist.
            span["untilTimePeriod"] = f"{self.last + 1}-W01" if self.weekly else str(self.last)
        return {
            "format": "JSON",
            "lang": "EN",
            "geo": self.geo,
            "sex": self.sex,
            "age": () if self.table.endswith("_ts") else self.age,  # which has no such dimension
        } | span

    def halves(self) -> list["Query"]:
        last = self.last or dt.date.today().year
        if self.first < last:
            middle = (self.first + last) // 2
            return [replace(self, last=middle), replace(self, first=middle + 1)]
        if not self.sex:
            return [replace(self, sex=(sex,)) for sex in "TMF"]
        half = len(self.geo) // 2
        return [replace(self, geo=geo) for geo in (self.geo[:half], self.geo[half:]) if half]


class Release(NamedTuple):
    batches: list[Batch]
    stamp: str | None


def totals(client: Client, table: str, geo: tuple[str, ...] = ()) -> Release:
    """Recent totals, which show how far a table goes. `lastTimePeriod` would not for Spain."""
    for first in (dt.date.today().year - 2, FIRST_YEAR):
        try:
            release = download(client, Query(table, geo, first, sex=("T",), age=("TOTAL",)))
        except DimensionRefused:
            _require_known_dimensions(client, table)
            raise
        if release.batches:
            return release
    raise Unavailable("eurostat.no_data", table=table)


def download(
    client: Client,
    *blocks: Query,
    on_block: Callable[[int, int], None] = lambda done, of: None,
    kept: KeptReplies | None = None,
) -> Release:
    """All blocks, one request at a time, and all from one release.

    Replies that are in `kept` are not asked for, and new ones of its release are added to it.
    """
    for _ in range(2):
        batches: list[Batch] = []
        stamps: set[str] = set()
        for done, block in enumerate(blocks):
            on_block(done, len(blocks))
            for part in _parts(client, block, kept, _SPLITS_WHILE_QUEUED):
                batches += part.batches
                stamps.update(filter(None, [part.stamp]))
            if len(stamps) > 1:
                kept = None  # its release has just been replaced
                break
        else:
            return Release(batches, min(stamps, default=None))
    raise Failure("eurostat.stamps", table=blocks[0].table, stamps=sorted(stamps))


def in_blocks(query: Query, last_year: int, years: int) -> list[Query]:
    starts = range(query.first, max(last_year, query.first) + 1, years)
    closed = [replace(query, first=start, last=start + years - 1) for start in starts[:-1]]
    return [*closed, replace(query, first=starts[-1])]


def _parts(
    client: Client, query: Query, kept: KeptReplies | None, splits_while_queued: int
) -> Iterator[Release]:
    """The query's reply, or those of its halves if it is too big or stays in the queue."""
    halves = query.halves()
    was_split_before = kept and any(kept.has(half.parameters()) for half in halves)
    if not was_split_before:
        try:
            yield _kept_or_asked(client, query, kept)
            return
        except (TooBig, Queued) as error:
            splits_while_queued -= isinstance(error, Queued)
            if splits_while_queued < 0 or not halves:
                raise
    for half in halves:
        yield from _parts(client, half, kept, splits_while_queued)


def _kept_or_asked(client: Client, query: Query, kept: KeptReplies | None) -> Release:
    request = query.parameters()
    if kept and kept.has(request):
        with suppress(OSError, Failure):  # a damaged file is asked for again
            return _release(kept.read(request), query)
    content = _ask(client, query.table, request)
    if content is None:
        return Release([], None)
    release = _release(content, query)
    if kept and release.stamp == kept.stamp:
        kept.keep(request, content)
    return release


def _require_known_dimensions(client: Client, table: str) -> None:
    """Eurostat's refusal names the dimension that is gone. An unfiltered reply has the new one."""
    with suppress(Unavailable):
        if content := _ask(client, table, {"format": "JSON", "lang": "EN", "lastTimePeriod": "1"}):
            _read(content, table)


def _ask(client: Client, table: str, request: Parameters) -> bytes | None:
    """The reply's cube, or None if Eurostat has no results."""
    base = address("MORTALITY_EUROSTAT_URL", "https://ec.europa.eu/eurostat/api/dissemination")
    with client.get(f"{base}/statistics/1.0/data/{table}", request, judge=_judge) as reply:
        return None if _complaint(reply) else reply.read()


def _read(content: bytes, table: str) -> Batch:
    try:
        return jsonstat.read(content, table)
    except BadRequest as error:
        raise Failure("net.unreadable", table=table, cause=error.text) from error


def _release(content: bytes, query: Query) -> Release:
    found = re.search(rb'"updated"\s*:\s*"([0-9T:+.Z -]{1,40})"', content)
    stamp = found[1].decode() if found else None
    if re.search(rb'"value"\s*:\s*[{\[]\s*[}\]]', content):
        return Release([], stamp)
    batch = _read(content, query.table)
    wanted = [pl.col("dataset") == query.only] if query.only else []
    deaths = batch.deaths.filter(
        pl.col("year").is_between(query.first, query.last or 9999), *wanted
    )
    # A column that is one literal takes no memory, and these two are a quarter of it.
    same = [name for name in ("dataset", "source") if deaths[name].n_unique() == 1]
    literals = {name: pl.lit(deaths[name][0], pl.Categorical) for name in same}
    batch = replace(
        batch,
        deaths=deaths.with_columns(**literals),
        population=batch.population.filter(True, *wanted),
    )
    return Release([batch] if batch.deaths.height or batch.population.height else [], stamp)


def _judge(reply: Reply) -> None:
    """The body decides: the same complaint comes under several statuses."""
    complaint = _complaint(reply)
    if "ASYNCHRONOUS_RESPONSE" in complaint:
        raise Again(Queued("eurostat.queued"), queued=True)
    if "NO_RESULTS" in complaint:
        return
    if "EXTRACTION_TOO_BIG" in complaint or reply.status == 413:
        raise TooBig("eurostat.too_big")
    if re.search(r"\bINVALID_QUERY_DIMENSION\b", complaint):
        raise DimensionRefused("net.said", host=reply.host, text=complaint[:300].rstrip("."))
    if complaint:
        raise Unavailable("net.said", host=reply.host, text=complaint[:300].rstrip("."))
    reply.require_success()
    reply.require_ending(b"}")


def _complaint(reply: Reply) -> str:
    """The labels of an `error` or `warning` that came in place of a cube."""
    try:
        body = json.loads(reply.read(20_000))
    except ValueError:
        return ""
    if not isinstance(body, dict) or "value" in body:
        return ""
    items = body.get("error") or body.get("warning") or []
    return " ".join(
        str(item.get("label", item) if isinstance(item, dict) else item)
        for item in (items if isinstance(items, list) else [items])
    )
