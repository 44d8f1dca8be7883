"""The tables that updates read."""

from typing import NamedTuple

import polars as pl

from ..i18n import Text, say
from ..sources.batch import Batch
from ..weeks import Week


def distinct(rows: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """In little memory, however many rows there are."""
    return rows.lazy().select(columns).unique().collect(engine="streaming")


class Feed(NamedTuple):
    table: str
    """The provider's name for it."""
    source: str
    dataset: str
    measure: str

    @property
    def label(self) -> Text:
        return say(f"feed.{self.table}")

    @property
    def essential(self) -> bool:
        """Whether these are the dataset's own deaths, which a download replaces as a whole."""
        return self.measure == "deaths" and self != ESTIMATES

    def rows(self, batch: Batch) -> pl.DataFrame:
        rows: pl.DataFrame = getattr(batch, self.measure)
        return rows

    def latest(self, batches: list[Batch]) -> str:
        """The last period with a value, as `2020-W14` or `2020-01-01`. These sort as text."""
        frames = [rows for rows in map(self.rows, batches) if rows.height]
        if self.measure == "population":
            return max((str(rows["date"].max()) for rows in frames), default="")
        weeks = (max(distinct(rows, "year", "week").rows()) for rows in frames)
        return max((str(Week(*week)) for week in weeks), default="")


DEATHS = Feed("demo_r_mwk2_05", "eurostat", "spain", "deaths")
ESTIMATES = Feed("35179", "ine", "spain", "deaths")
POPULATION = Feed("56940", "ine", "spain", "population")
PROVISIONAL_POPULATION = Feed("59238", "ine", "spain", "population")
SPARE_POPULATION = Feed("demo_r_d2jan", "eurostat", "spain", "population")
EUROPE_DEATHS = Feed("demo_r_mwk_05", "eurostat", "europe", "deaths")
EUROPE_POPULATION = Feed("demo_pjan", "eurostat", "europe", "population")
WORLD = Feed("world_mortality", "world", "world", "deaths")

FEEDS = (
    *(DEATHS, ESTIMATES, POPULATION, PROVISIONAL_POPULATION, SPARE_POPULATION),
    *(EUROPE_DEATHS, EUROPE_POPULATION, WORLD),
)


class Download(NamedTuple):
    """What one feed delivered."""

    feed: Feed
    batches: list[Batch]
    stamp: str | None = None

    @property
    def latest(self) -> str:
        return self.feed.latest(self.batches)

    @property
    def rows(self) -> pl.DataFrame:
        return pl.concat(map(self.feed.rows, [Batch(""), *self.batches]), rechunk=False)
