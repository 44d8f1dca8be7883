"""The feeds that updates treat in a way of their own, and what a feed delivers."""

from dataclasses import replace
from typing import Any, NamedTuple

import polars as pl

from ...domain.batch import Batch, distinct
from ...domain.datasets import FEEDS, Feed
from ...domain.weeks import Week
from ...store.releases import HeldBack

FIRST_WEEK = Week(2000, 1)
"""Where the weekly tables of both Eurostat and INE begin."""

_BY_TABLE = {feed.table: feed for feed in FEEDS}
DEATHS = _BY_TABLE["demo_r_mwk2_05"]
ESTIMATES = _BY_TABLE["35179"]
TOTAL_ESTIMATES = _BY_TABLE["35177"]
EUROPE_DEATHS = _BY_TABLE["demo_r_mwk_05"]
EUROPE_POPULATION = _BY_TABLE["demo_pjan"]
WORLD = _BY_TABLE["world_mortality"]


class Download(NamedTuple):
    """What one feed delivered."""

    feed: Feed
    batches: list[Batch]
    stamp: str | None = None
    reaches: str = ""
    """The source's last period, where the batches keep only part of what it gave."""
    held_back: HeldBack | None = None

    @property
    def latest(self) -> str:
        """The last period with a value, as `2020-W14` or `2020-01-01`. These sort as text."""
        if self.reaches or self.rows.is_empty():
            return self.reaches
        if "date" in self.rows.columns:
            return str(self.rows["date"].max())
        return str(Week(*max(distinct(self.rows, "year", "week").rows())))

    @property
    def rows(self) -> pl.DataFrame:
        frames = [getattr(batch, self.feed.measure) for batch in self.batches or [Batch("")]]
        rows: pl.DataFrame = pl.concat(frames, rechunk=False)
        return rows

    def own(self) -> "Download":
        """Without the rows of other datasets, such as the communities among provinces.

        One with nothing else stays as it is, for the checks to refuse.
        """
        own = self.where(pl.col("dataset") == self.feed.dataset)
        return own if own.rows.height else self

    def where(self, wanted: pl.Expr) -> "Download":
        measure = self.feed.measure
        kept: list[dict[str, Any]] = [
            {measure: getattr(batch, measure).filter(wanted)} for batch in self.batches
        ]
        return self._replace(
            batches=[replace(b, **k) for b, k in zip(self.batches, kept, strict=True)]
        )

    def without(self, keys: pl.DataFrame) -> "Download":
        """The same release less the rows that equal one of `keys` in its columns."""

        def rest(rows: pl.DataFrame) -> pl.DataFrame:
            if rows.is_empty():
                return rows
            typed = keys.cast({name: rows.schema[name] for name in keys.columns})
            return rows.join(typed, on=keys.columns, how="anti")

        batches = [
            replace(batch, deaths=rest(batch.deaths), population=rest(batch.population))
            for batch in self.batches
        ]
        return self._replace(batches=batches, reaches=self.latest)

    def labelled(self) -> list[Batch]:
        """The batches with the feed's table on every cell."""
        feed = pl.lit(self.feed.table, pl.Categorical)
        return [
            replace(
                batch,
                deaths=batch.deaths.with_columns(feed=feed),
                population=batch.population.with_columns(feed=feed),
            )
            for batch in self.batches
        ]
