"""Storing Eurostat's and INE's tables as they arrive, with one result whatever their order."""

from dataclasses import dataclass, field

import polars as pl

from ...domain.datasets import DATASETS, Feed
from ...domain.weeks import week_number
from . import newest_weeks, two_estimates
from .feeds import Download
from .run import Refused, Run


@dataclass
class Storing:
    run: Run
    main: Feed
    """Eurostat's table of deaths, from whose last weeks the estimates go on."""
    _estimates: list[Download] = field(default_factory=list)

    def store(self, arrived: list[Download]) -> None:
        """Store these in one write. One that the checks refuse there does not stop the others."""
        self._estimates += [one for one in arrived if one.feed.estimates]
        while arrived:
            self.run.step(0, "step.storing_tables", feeds=[one.feed for one in arrived])
            try:
                self.run.store(*self._deaths(arrived), *self._population(arrived))
                return
            except Refused as refusal:
                self.run.go_without(refusal.feed, refusal)
                arrived = [one for one in arrived if one.feed != refusal.feed]

    def _deaths(self, arrived: list[Download]) -> list[Download]:
        """With all the estimates so far, since each table of deaths bears on the others."""
        if not any(one.feed.measure == "deaths" for one in arrived):
            return []
        counted = {one.feed: one for one in arrived if one.feed.essential}
        first = newest_weeks.first_to_estimate(self.run.stored(), self.main, counted.get(self.main))
        wanted = [_kept(one, week_number() >= first.number) for one in self._estimates]
        return [*counted.values(), *two_estimates.reconciled(self.run, wanted)]

    def _population(self, arrived: list[Download]) -> list[Download]:
        """Without the provisional quarters that are definitive by now."""
        tables = {one.feed: one for one in arrived if one.feed.measure == "population"}
        definitive = next(feed for feed in DATASETS[self.main.dataset].feeds if feed.definitive)
        last = (
            tables[definitive].latest if definitive in tables else self.run.stored_reach(definitive)
        )
        is_later = pl.col("date").cast(pl.String) > last
        return [_kept(one, is_later) if one.feed.provisional else one for one in tables.values()]


def _kept(download: Download, wanted: pl.Expr) -> Download:
    """The same release, with only the wanted rows."""
    return download.where(wanted)._replace(reaches=download.latest)
