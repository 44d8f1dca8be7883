"""`python -m benchmarks.alerts [SECTION...]`: what the alerts find, how soon, and how falsely."""

import statistics
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from core.alerts import episodes, graded_weeks
from core.alerts.episodes import episodes_of
from core.alerts.scores import CALM_WEEKS
from core.alerts.watch import watched
from core.domain.columns import weeks_in_column
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week, calendar
from core.ingest.files import import_files
from core.query.catalog import dataset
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
EARLY_EVENTS = (("2005-W01", "2005-W11"), ("2006-W28", "2006-W31"), ("2009-W01", "2009-W04"))
HEAT_OF_2003 = (("2003-W31", "2003-W34"),)
QUIET_WEEKS = (*range(15, 23), *range(38, 48))
SOUTHERN_QUIET_WEEKS = tuple((week + 26) % 52 for week in QUIET_WEEKS)
MILD_WINTERS = Period((2013, 2014, 2016), tuple(range(1, 9)))
CITIES = ("ES63", "ES64")

SEEDS = range(1, 11)
SIMULATED_YEARS = tuple(range(2015, 2026))


@dataclass(frozen=True)
class Trial:
    selection: Selection
    events: Sequence[tuple[str, str]] = EVENTS
    years: range = range(2012, 2020)
    quiet_weeks: Sequence[int] = QUIET_WEEKS


def delays(store: Store, trial: Trial) -> list[int]:
    """For each event found in each series, the weeks until an episode was known to be running."""
    found: dict[tuple[str, str], int] = {}
    for first, last in trial.events:
        for delay, day in enumerate(calendar(Week.parse(first), Week.parse(last))["date"]):
            # An episode stays open longer, but that must not earn it the next event.
            week = Week.of(day)
            known = episodes_of(store, trial.selection, week, week)
            for region, end in zip(known["region"], weeks_in_column(known["end"]), strict=True):
                if end > week.plus(-CALM_WEEKS):
                    found.setdefault((region, first), delay)
    return list(found.values())


def score(store: Store, trials: Mapping[str, Trial]) -> None:
    report("Series", "events found", "mean delay, weeks", "quiet weeks flagged", "all weeks")
    for name, trial in trials.items():
        found = delays(store, trial)
        events = len(trial.events) * len(resolve(store, trial.selection).names)
        weeks = graded_weeks(store, trial.selection, trial.years).drop_nulls("grade")
        flagged = weeks["grade"].is_in(["above", "far-above"])
        report(
            name,
            f"{len(found)} of {events}" if events else "",
            f"{statistics.fmean(found):.1f}" if found else "",
            f"{statistics.fmean(flagged.filter(weeks['week'].is_in(trial.quiet_weeks))):.1%}",
            f"{statistics.fmean(flagged):.1%}",
        )


def communities(store: Store, sex: str = "T", ages: str = "") -> Selection:
    codes = [code for code in dataset(store, "spain").regions if code not in CITIES]
    return Selection("spain", codes, sex, ages, by_region=True)


def the_test(folder: Path) -> None:
    store = imported(folder / "spain.duckdb", REAL / "spain")
    score(store, {"Spain": Trial(Selection()), "17 communities": Trial(communities(store))})
    mild = episodes(store, Selection(), MILD_WINTERS).filter(region="all", ages="all")
    print(f"\nEpisodes for Spain in weeks 1-8 of 2013, 2014 and 2016: {mild.height}")


def other_series(folder: Path) -> None:
    """Series beyond the test. Where Spain's events do not apply, only quiet weeks are counted."""
    provinces = [REAL / f"provinces/{name}.csv.gz" for name in ("deaths_totals", "population")]
    others = (REAL / name for name in ("spain", "europe", "stmf"))
    store = imported(folder / "others.duckdb", *others, *provinces)
    europe = [code for code in dataset(store, "europe").regions if code != "ES"]
    abroad = Selection("europe", europe, by_region=True)
    south = Selection("stmf", ["AUS", "CHL", "NZL_NP"], by_region=True)
    trials = {
        "Spain, men": Trial(Selection(sex="M")),
        "Spain, women": Trial(Selection(sex="F")),
        **{f"Spain, {ages}": Trial(Selection(ages=ages)) for ages in ("15-64", "65-84", "85+")},
        "communities, men": Trial(communities(store, "M")),
        "communities, women": Trial(communities(store, "F")),
        "communities, 0-14": Trial(communities(store, ages="0-14"), ()),
        "Ceuta and Melilla": Trial(Selection(regions=CITIES, by_region=True)),
        "52 provinces": Trial(Selection("provinces", by_region=True)),
        "communities, 2005-2011": Trial(communities(store), EARLY_EVENTS, range(2005, 2012)),
        "communities, 2002-2004": Trial(communities(store), HEAT_OF_2003, range(2002, 2005)),
        "14 other European countries": Trial(abroad, ()),
        "the same in 2023": Trial(abroad, (), range(2023, 2024)),
        "Australia, Chile, New Zealand": Trial(south, (), quiet_weeks=SOUTHERN_QUIET_WEEKS),
    }
    score(store, trials)


def false_alarms(folder: Path) -> None:
    found = []
    for seed in SEEDS:
        path = folder / f"calm-{seed}.duckdb"
        batch = simulate(Week(SIMULATED_YEARS[-1], 52), seed=seed, events=False)
        save(path, [batch], origin="simulation", kind="simulation")
        store = open_store(path)
        found.append(episodes(store, Selection(), Period(SIMULATED_YEARS)))
        series = sum(len(resolve(store, one).names) for one in watched(resolve(store, Selection())))
    rows, years = pl.concat(found), len(SEEDS) * len(SIMULATED_YEARS)
    report(f"{years} simulated years", "false episodes", "a series in 25 years")
    for name, (where, count) in {
        f"all {series} series": (pl.lit(True), series),
        "Spain, all ages": ((pl.col("region") == "all") & (pl.col("ages") == "all"), 1),
        "Ceuta and Melilla": (pl.col("region").is_in(CITIES), len(CITIES)),
    }.items():
        alarms = rows.filter(where).height
        report(name, alarms, f"{25 * alarms / years / count:.2f}")


def imported(path: Path, *files: Path) -> Store:
    import_files(*files, store=path)
    return open_store(path)


SECTIONS = {"events": the_test, "other_series": other_series, "false_alarms": false_alarms}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for section in sys.argv[1:] or SECTIONS:
            SECTIONS[section](Path(scratch))
            print()
