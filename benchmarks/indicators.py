"""Uncached indicators against a bare sum over the same rows, and against pandas."""

from collections.abc import Callable
from functools import partial
from typing import Any

from core.domain.selection import Selection
from core.indicators import metrics, weekly_series
from core.indicators.life_table import life_expectancies, resolve_for_life_table
from core.query.resolution import resolve
from core.store import Store

from .common import medians, report

_UNCACHED = weekly_series.__wrapped__  # type: ignore[attr-defined]


def selections(store: Store, dataset: str) -> dict[str, Selection]:
    one = resolve(store, Selection(dataset)).regions[7].code
    return {
        "all summed": Selection(dataset),
        "one region, women 65+": Selection(dataset, one, "F", "65+"),
        "each region": Selection(dataset, by_region=True),
    }


def bare_sum(selection: Selection, by_age: bool) -> str:
    """Deaths by week, and by region if the selection is, from the rows that an indicator reads."""
    start = selection.ages[0].age_from if selection.ages else 0
    in_bands = by_age or selection.ages
    ages = (
        f"age_from >= {start} and age_to - age_from < 999"
        if in_bands
        else "age_from = 0 and age_to = 999"
    )
    region = f"and region = '{selection.regions[0]}'" if selection.regions else ""
    return f"""select {"region," if selection.by_region else ""} year, week, sum(deaths) from deaths
        where dataset = '{selection.dataset}' and sex = '{selection.sex}' and {ages} {region}
        group by all"""


def against_bare_sums(store: Store, dataset: str, runs: int) -> dict[tuple[str, str], float]:
    """Print milliseconds and ratios for every SQL indicator, and return the seconds."""
    picked, times = selections(store, dataset), {}
    report("Indicator", *picked)
    report(*["---"] * 4)
    for name, metric in metrics().items():
        cells = []
        for label, selection in picked.items() if metric.query else ():
            bare = partial(store.query, bare_sum(selection, metric.standardised))
            compute = partial(_UNCACHED, store, name, selection)
            ours, floor = medians(compute, bare, runs=runs)
            times[name, label] = ours
            cells.append(f"{ours * 1000:.0f} ms, {ours / floor:.1f}×")
        if cells:
            report(f"`{name}`", *cells)
    return times


def all_life_tables(store: Store, dataset: str) -> tuple[int, float]:
    resolved = resolve_for_life_table(store, Selection(dataset, by_region=True))
    compute = partial(life_expectancies, store, resolved, "person-years")
    return len(compute()["value"]), medians(compute)[0]


def against_pandas(store: Store) -> dict[str, float]:
    """How many times as long pandas takes for each region's series, with its table in memory."""
    table = store.query("select * replace (sex::text as sex) from weekly").to_pandas()

    def cells(by_age: bool) -> Any:
        return table[(table.sex == "T") & ((table.band >= 0) == by_age)]

    def excess() -> Any:
        rows = cells(by_age=False).sort_values("year")
        earlier = rows.groupby(["place", "week"]).deaths.transform(
            lambda d: d.rolling(5).mean().shift()
        )
        return rows.deaths - earlier

    def standardised(cumulative: bool) -> Any:
        rows = cells(by_age=True)
        deaths = (
            rows.groupby(["place", "band", "year"]).deaths.cumsum() if cumulative else rows.deaths
        )
        parts = rows.assign(part=deaths / rows.population * rows.weight / 100_000)
        return parts.groupby(["place", "year", "week"]).part.sum()

    versions: dict[str, Callable[[], object]] = {
        "excess": excess,
        "standardised-rate": partial(standardised, cumulative=False),
        "standardised-cmr": partial(standardised, cumulative=True),
    }
    ratios = {}
    for name, version in versions.items():
        theirs, ours = medians(
            version, partial(_UNCACHED, store, name, Selection(by_region=True)), runs=5
        )
        ratios[name] = theirs / ours
    return ratios
