"""Would a download drop or change more of its table's earlier release than a revision can?"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import polars as pl

from ...base.i18n import say
from ...domain.datasets import Feed
from ...domain.weeks import Week
from ...sources.eurostat.api import FIRST_YEAR
from ...store import Store
from ...store.measures import DEATHS
from ...store.queries import Connection, fetch, sql, visible
from ...store.revisions import withdraw
from .checks import Finding, some
from .feeds import Download

_REGIONS_AT_ONCE = 2
_POPULATION_SHARE = 0.15  # above any census correction
_ESTIMATE_SHARE = 0.6
# A region may lose so many counts of up to so many deaths, but no whole week.
_FEW, _SMALL = 25, 10


class Dropped(NamedTuple):
    """The stored cells of a region's week that a download lacks."""

    region: str
    year: int
    week: int
    counts: int
    zeros: int
    largest: float
    whole_week: bool


class Changed(NamedTuple):
    region: str
    period: str
    former: float
    revised: float


class Differences(NamedTuple):
    """What a download would drop, and what it would change implausibly."""

    dropped: list[Dropped]
    changed: list[Changed]

    @property
    def regions(self) -> set[str]:
        return {one.region for one in self.dropped} | {one.region for one in self.changed}

    def of(self, regions: Collection[str]) -> "Differences":
        return Differences(
            [one for one in self.dropped if one.region in regions],
            [one for one in self.changed if one.region in regions],
        )

    def findings(self) -> Iterator[Finding]:
        lost = [one for one in self.dropped if one.counts]
        if any(_is_much(self.of([region]).dropped) for region in {one.region for one in lost}):
            weeks = {(one.year, one.week) for one in lost}
            yield Finding(say("check.dropped", count=len(weeks), **_where(lost)), grave=True)
        elif lost:
            count = sum(one.counts for one in lost)
            yield Finding(say("check.withdrawn", count=count, **_where(lost)), grave=False)
        if blank := [one for one in self.dropped if one.zeros and not one.whole_week]:
            count = sum(one.zeros for one in blank)
            yield Finding(say("check.zeros_kept", count=count, **_where(blank)), grave=False)
        if self.changed:
            worst = max(self.changed, key=lambda one: (abs(one.revised - one.former), one.period))
            text = say("check.implausible", count=len(self.changed), **worst._asdict())
            yield Finding(text, grave=True)


def against_stored_deaths(connection: Connection, download: Download) -> Differences:
    feed = download.feed
    values = {"dataset": feed.dataset, "feed": feed.table, "first_year": FIRST_YEAR}
    found = Differences([], [])
    for regions in _stored_regions(connection, download):
        dropped, changed = (
            fetch(connection, sql(f"store/{name}"), regions=regions, **values).rows()
            for name in ("dropped_weeks", "implausible_deaths")
        )
        found.dropped.extend(map(Dropped._make, dropped))
        found.changed.extend(map(Changed._make, sorted(changed)))
    return found


def withdraw_dropped(connection: Connection, download: Download, import_id: int) -> None:
    """Follow the source where it no longer has a count. A zero goes only with its whole week."""
    feed = download.feed
    for _ in _stored_regions(connection, download):
        absent = f"""select deaths.rowid from deaths semi join wanted using (region)
            anti join incoming using (region, sex, age_from, age_to, year, week)
            where dataset = '{feed.dataset}' and feed = '{feed.table}'
            and year >= {FIRST_YEAR}
            qualify deaths > 0 or (
                max(deaths) over (partition by region, year, week) > 0
                and (region, year, week) not in (select region, year, week from weeks)
            )"""
        withdraw(connection, DEATHS, absent, import_id)


def stored_totals(store: Store | None, feed: Feed) -> pl.DataFrame:
    """The `former` totals of all ages that are stored from a table."""
    if store is None:
        return pl.DataFrame()
    return store.query(
        f"""select {", ".join(_cell(feed))}, {feed.measure} as former from {feed.measure}
        where dataset = $dataset and feed = $table and age_from = 0 and age_to = 999""",
        table=feed.table,
        dataset=feed.dataset,
    ).cast({"region": pl.Categorical, "sex": pl.Categorical})


def against_totals(stored: pl.DataFrame, download: Download) -> Differences:
    """For population and estimates, which an update can do without if they look wrong."""
    if stored.is_empty():
        return Differences([], [])
    name, cell = download.feed.measure, _cell(download.feed)
    weekly = name == "deaths"
    former = pl.col("former")
    allowed = former * (_ESTIMATE_SHARE if weekly else _POPULATION_SHARE) + 5 * former.sqrt() + 10
    period = pl.concat_str(pl.col(cell[2:]).cast(pl.String).str.zfill(2), separator="-W")
    changed = (
        download.rows.filter(age_from=0, age_to=999)
        .join(stored, on=cell)
        .filter((pl.col(name) - former).abs() > allowed)
        .select("region", period, former, name)
    )
    return Differences([], [Changed(*row) for row in sorted(changed.rows())])


def _cell(feed: Feed) -> list[str]:
    return ["region", "sex", *(("year", "week") if feed.measure == "deaths" else ("date",))]


def _is_much(dropped: list[Dropped]) -> bool:
    lost = [one for one in dropped if one.counts]
    many = sum(one.counts for one in lost) > _FEW
    return many or any(one.whole_week or one.largest > _SMALL for one in lost)


def _where(dropped: list[Dropped]) -> dict[str, str]:
    weeks = sorted({(one.year, one.week) for one in dropped})
    regions = sorted({one.region for one in dropped})
    return {"weeks": some(Week(*week) for week in weeks), "regions": some(regions)}


def _stored_regions(connection: Connection, download: Download) -> Iterator[list[str]]:
    """A few regions at a time, visible as `wanted`, with their `incoming` rows and `weeks`."""
    query = "select region from regions where dataset = $dataset order by region"
    stored = fetch(connection, query, dataset=download.feed.dataset)
    if download.held_back:
        stored = stored.filter(~pl.col("region").is_in(list(download.held_back.causes)))
    rows = download.rows
    for wanted in stored.iter_slices(_REGIONS_AT_ONCE):
        regions = wanted["region"].to_list()
        incoming = rows.filter(pl.col("region").is_in(regions))
        weeks = incoming.select("region", "year", "week").unique()
        with visible(connection, wanted=wanted, incoming=incoming, weeks=weeks):
            yield regions
