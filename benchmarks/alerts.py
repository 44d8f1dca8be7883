"""`python -m benchmarks.alerts [SECTION...]`: what the alerts find, how soon, and how falsely."""

import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from core.alerts import episodes, graded_weeks
from core.alerts.episodes import episodes_of, watched
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week, calendar
from core.ingest.files import import_files
from core.query.resolution import resolve
from core.store import Store, open_store
from core.store.merge import save
from core.store.simulation import simulate

from .common import REAL, report

# The first and last week of each event in Spain. These windows are model-labelled.
EVENTS = (
    ("2012-W04", "2012-W12"),  # influenza
    ("2015-W01", "2015-W09"),
    ("2016-W51", "2017-W06"),
    ("2017-W51", "2018-W09"),
    ("2019-W01", "2019-W08"),
    ("2015-W26", "2015-W31"),  # heat
    ("2017-W24", "2017-W25"),
    ("2018-W31", "2018-W33"),
    ("2020-W10", "2020-W14"),  # the pandemic
)
QUIET_YEARS = range(2012, 2020)
QUIET_WEEKS = (*range(15, 23), *range(38, 48))
MILD_WINTERS = Period((2013, 2014, 2016), tuple(range(1, 9)))
CITIES = ("ES63", "ES64")

SEEDS = range(1, 11)
SIMULATED_YEARS = tuple(range(2015, 2026))


def delays(store: Store, selection: Selection, windows: Sequence[tuple[str, str]]) -> list[int]:
    """For each event found in each series, the weeks until an episode was known to be running."""
    found: dict[tuple[str, str], int] = {}
    for first, last in windows:
        for delay, day in enumerate(calendar(Week.parse(first), Week.parse(last))["date"]):
            known = episodes_of(store, selection, Week.of(day), Week.of(day))
            for region in known.filter("ongoing")["region"]:
                found.setdefault((region, first), delay)
    return list(found.values())


def share_flagged(store: Store, selection: Selection, years: range, weeks: Sequence[int]) -> float:
    grades = graded_weeks(store, selection, years).filter(pl.col("week").is_in(weeks))["grade"]
    return statistics.fmean(grades.drop_nulls().is_in(["above", "far-above"]))


def the_test(store: Store) -> None:
    regions = [one.code for one in resolve(store, Selection()).regions if one.code not in CITIES]
    report("Series", "events found", "mean delay, weeks", "quiet weeks flagged")
    for name, selection in {
        "Spain": Selection(),
        "17 communities": Selection(regions=regions, by_region=True),
    }.items():
        found, series = delays(store, selection, EVENTS), len(resolve(store, selection).names)
        quiet = share_flagged(store, selection, QUIET_YEARS, QUIET_WEEKS)
        events = f"{len(found)} of {series * len(EVENTS)}"
        report(name, events, f"{statistics.fmean(found):.1f}", f"{quiet:.1%}")
    mild = episodes(store, Selection(), MILD_WINTERS).filter(region="all", ages="all")
    print(f"\nEpisodes for Spain in weeks 1-8 of 2013, 2014 and 2016: {mild.height}")


def false_alarms(folder: Path) -> None:
    found = []
    for seed in SEEDS:
        path = folder / f"calm-{seed}.duckdb"
        batch = simulate(Week(SIMULATED_YEARS[-1], 52), seed=seed, events=False)
        save(path, [batch], origin="simulation", kind="simulation")
        store = open_store(path)
        found.append(episodes(store, Selection(), Period(SIMULATED_YEARS)))
        series = sum(len(resolve(store, one).names) for one in watched(store, Selection()))
    rows, years = pl.concat(found), len(SEEDS) * len(SIMULATED_YEARS)
    report(f"{years} simulated years", "false episodes", "a series in 25 years")
    for name, (where, count) in {
        f"all {series} series": (pl.lit(True), series),
        "Spain, all ages": ((pl.col("region") == "all") & (pl.col("ages") == "all"), 1),
        "Ceuta and Melilla": (pl.col("region").is_in(CITIES), len(CITIES)),
    }.items():
        alarms = rows.filter(where).height
        report(name, alarms, f"{25 * alarms / years / count:.2f}")


def main(sections: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "events" in sections:
            import_files(REAL / "spain", store=folder / "real.duckdb")
            the_test(open_store(folder / "real.duckdb"))
        if "false_alarms" in sections:
            false_alarms(folder)


if __name__ == "__main__":
    main(sys.argv[1:] or ["events", "false_alarms"])
