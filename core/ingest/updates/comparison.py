"""Would a download drop or change more of its table's earlier release than a revision can?"""

from collections.abc import Iterator

import polars as pl

from ...base.i18n import say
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


def against_stored_deaths(connection: Connection, download: Download) -> list[Finding]:
    feed = download.feed
    values = {"dataset": feed.dataset, "feed": feed.table, "first_year": FIRST_YEAR}
    dropped, changed = [], []
    for regions in _stored_regions(connection, download):
        dropped += fetch(connection, sql("store/dropped_weeks"), regions=regions, **values).rows()
        query = sql("store/implausible_deaths")
        changed += fetch(connection, query, regions=regions, **values).rows()
    found = []
    if dropped:
        weeks = sorted({Week(year, week) for _, year, week in dropped})
        where = some(sorted({region for region, *_ in dropped}))
        text = say("check.dropped", count=len(weeks), weeks=some(weeks), regions=where)
        found.append(Finding(text, grave=True))
    if changed:
        found.append(_implausible(changed))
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


def against_stored_totals(store: Store | None, download: Download) -> list[Finding]:
    """For population and estimates, which an update can do without if they look wrong."""
    if store is None:
        return []
    name = download.feed.measure
    weekly = name == "deaths"
    cell = ["region", "sex", *(("year", "week") if weekly else ("date",))]
    stored = store.query(
        f"""select {", ".join(cell)}, {name} as former from {name}
        where dataset = $dataset and feed = $table and age_from = 0 and age_to = 999""",
        table=download.feed.table,
        dataset=download.feed.dataset,
    ).cast({"region": pl.Categorical, "sex": pl.Categorical})
    former = pl.col("former")
    allowed = former * (_ESTIMATE_SHARE if weekly else _POPULATION_SHARE) + 5 * former.sqrt() + 10
    changed = (
        download.rows.filter(age_from=0, age_to=999)
        .join(stored, on=cell)
        .filter((pl.col(name) - former).abs() > allowed)
        .select("region", pl.concat_str(cell[2:], separator="-W"), former, name)
    )
    return [_implausible(changed.rows())] if changed.height else []


def _implausible(changed: list[tuple[str, str, float, float]]) -> Finding:
    region, period, former, revised = max(changed, key=lambda row: abs(row[3] - row[2]))
    worst = {"region": region, "period": period, "former": former, "revised": revised}
    return Finding(say("check.implausible", count=len(changed), **worst), grave=True)


def _stored_regions(connection: Connection, download: Download) -> Iterator[list[str]]:
    """A few regions at a time, visible as `wanted`, with their `incoming` rows and `weeks`."""
    query = "select region from regions where dataset = $dataset order by region"
    stored = fetch(connection, query, dataset=download.feed.dataset)
    rows = download.rows
    for wanted in stored.iter_slices(_REGIONS_AT_ONCE):
        regions = wanted["region"].to_list()
        incoming = rows.filter(pl.col("region").is_in(regions))
        weeks = incoming.select("region", "year", "week").unique()
        with visible(connection, wanted=wanted, incoming=incoming, weeks=weeks):
            yield regions
