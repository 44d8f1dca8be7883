"""Reading MoMo's file as it arrives, and telling whether all of it did."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import polars as pl

from ...base.errors import BadRequest, Failure
from ...base.i18n import Text, say
from ...domain.batch import Batch
from ...domain.regions import communities
from .. import limits
from ..arriving import Arriving
from ..http import Again, Client, address
from . import layout
from .pieces import START_BYTES, CutLine, heading, rows_in_pieces
from .weeks import weekly_batch

_SERIES = (layout.LEVEL, layout.AREA, layout.SEX, layout.AGE)
_AREAS, _AREAS_IN_2020 = 72, 20
_DAYS_BEHIND = 3  # it reaches yesterday, once the day's file is made
_MOST_SECONDS = 3600


def download(client: Client, watch: Callable[[Arriving], None]) -> tuple[Batch, Text | None]:
    """The weeks, and any reason to suspect a cut. A file that is surely cut is asked for again."""

    def read(reply: Arriving) -> tuple[Batch, Text | None]:
        body = reply.unpacked()
        start = body.read(START_BYTES)
        cut = Again(Failure("net.truncated", host=reply.host))
        if (table := heading(start, layout.SOURCE)) is None:
            raise Failure("momo.other_file", host=reply.host) if b"\n" in start else cut
        census = _Census()

        def pieces() -> Iterator[pl.DataFrame]:
            for rows in rows_in_pieces(table, body):
                census.count(rows)
                watch(reply)
                yield rows
            if not census.is_even():
                raise cut

        try:
            batch = weekly_batch(table, pieces())
        except CutLine:
            raise cut from None
        except BadRequest as error:
            raise Failure("net.unreadable", table="MoMo", cause=error.text) from error
        return batch, None if reply.length else census.doubt()

    url = address("MORTALITY_MOMO_URL", layout.URL)
    return client.stream(url, read, limit=limits.LIMITS["momo"], seconds=_MOST_SECONDS)


@dataclass
class _Census:
    """The file's areas at every level, and the series that reach its last day."""

    areas: set[tuple[str, ...]] = field(default_factory=set)
    last_day: str = ""
    """In ISO form, which sorts as text."""
    finished: set[tuple[str, ...]] = field(default_factory=set)
    by_day: bool = True
    """Whether the rows come day after day, and not area after area."""

    def count(self, rows: pl.DataFrame) -> None:
        days = rows[layout.DAY]
        if self.by_day and days.len():
            self.by_day = days.is_sorted() and (days[0] or "") >= self.last_day
        if (latest := str(days.max() or "")) > self.last_day:
            self.last_day, self.finished = latest, set()
        self.finished.update(rows.filter(days == self.last_day).select(_SERIES).rows())
        self.areas.update(rows.select(layout.LEVEL, layout.AREA).unique().rows())

    @property
    def is_of_2020(self) -> bool:
        return any(age in layout.AGES_OF_2020 for *_, age in self.finished)

    def is_even(self) -> bool:
        """Whether every community is there, and each area's sexes and ages all end on one day."""
        ages = len(layout.AGES_OF_2020) + 1 if self.is_of_2020 else len(layout.AGES)
        found = sum(level == layout.COMMUNITY for level, _ in self.areas)
        series = len(self.areas) * len(layout.SEXES) * ages
        return found >= len(communities()) and len(self.finished) >= series

    def doubt(self) -> Text | None:
        """A cut at the very end of a day, or of an area, leaves a file that is even."""
        if self.by_day and self.last_day < str(dt.date.today() - dt.timedelta(_DAYS_BEHIND)):
            return say("momo.check.old", day=self.last_day)
        expected = _AREAS_IN_2020 if self.is_of_2020 else _AREAS
        if not self.by_day and len(self.areas) < expected:
            return say("momo.check.areas", found=len(self.areas), expected=expected)
        return None
