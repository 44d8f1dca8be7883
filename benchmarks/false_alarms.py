"""How often alerts go off in simulated years in which nothing happens."""

import tempfile
from pathlib import Path

import polars as pl

from core.alerts.episodes import episodes, watched
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.query.resolution import resolve
from core.store import open_store
from core.store.merge import save
from core.store.simulation import simulate

SEEDS = range(1, 11)
YEARS = tuple(range(2015, 2026))


def main() -> None:
    found = []
    for seed in SEEDS:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "calm.duckdb"
            batch = simulate(Week(YEARS[-1], 52), seed=seed, events=False)
            save(path, [batch], origin="simulation", kind="simulation")
            store = open_store(path)
            found.append(episodes(store, Selection(), Period(YEARS)))
            series = sum(len(resolve(store, one).names) for one in watched(store, Selection()))
    rows, years = pl.concat(found), len(SEEDS) * len(YEARS)
    print(f"{years} simulated years, {series} series")
    for name, (where, count) in {
        "any series": (pl.lit(True), series),
        "Spain, all ages": ((pl.col("region") == "all") & (pl.col("ages") == "all"), 1),
        "Ceuta and Melilla": (pl.col("region").is_in(["ES63", "ES64"]), 2),
    }.items():
        alarms = rows.filter(where).height
        print(f"{name}: {alarms} false episodes, {alarms / years / count:.3f} a series and year")


if __name__ == "__main__":
    main()
