"""Whether hospital admissions help the outlook, on ERVISS's releases as they were published.

The store takes the releases one after another, so it never has a later one. For each, the deaths
end four weeks before its newest week.
"""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from core import api
from core.api import Selection, Week
from core.store import Store

from .common import REAL, report

DEATHS = REAL / "formats/eurostat/demo_r_mwk_ts_2026-08-17.jsonstat.json"
SPAIN = Selection("europe", "ES")
LAG = 4


def is_winter(week: Week) -> bool:
    return week.week >= 48 or week.week <= 13


def releases() -> Iterator[tuple[Week, pl.DataFrame]]:
    """Each release whose newest week is in winter, after that week."""
    rows = pl.read_csv(REAL / "respiratory/SARIRates_ES_releases.csv.gz", infer_schema=False)
    for _, release in rows.sort("release").group_by("release", maintain_order=True):
        if is_winter(newest := Week.parse(max(release["yearweek"]))):
            yield newest, release.drop("release")


def outlooks(without: Store, informed: Store, newest: Week) -> pl.DataFrame:
    """Both outlooks for the four weeks up to `newest`, beside the deaths that came."""
    as_of = newest.plus(-LAG)
    plain, rows = (api.outlook(one, SPAIN, as_of).head(LAG) for one in (without, informed))
    deaths = api.indicator(without, "deaths", SPAIN).select("year", "week", observed="value")
    winter = newest.year - (newest.week < 30)
    return rows.with_columns(without=plain["value"], winter=pl.lit(winter)).join(
        deaths, on=["year", "week"]
    )


def as_published(without: Store, folder: Path) -> pl.DataFrame:
    path, file = (
        Path(shutil.copyfile(without.path, folder / "releases.duckdb")),
        folder / "release.csv",
    )
    found = []
    for newest, release in releases():
        release.write_csv(file)
        api.import_files(file, store=path)
        found.append(outlooks(without, api.open_store(path), newest))
    return pl.concat(found)


def on_final_rates(without: Store, folder: Path) -> pl.DataFrame:
    """2023/24, of which no release is at hand."""
    path = Path(shutil.copyfile(without.path, folder / "final.duckdb"))
    api.import_files(REAL / "respiratory/SARIRates.csv", store=path)
    weeks = (Week(2023, 48).plus(later) for later in range(18))
    return pl.concat(outlooks(without, api.open_store(path), week) for week in weeks)


def score(name: str, rows: pl.DataFrame) -> None:
    seasonal, without, informed = (
        (100 * (rows[column] / rows["observed"] - 1).abs()).to_numpy()
        for column in ("expected", "without", "value")
    )
    covered = rows.select(pl.col("observed").is_between("lower", "upper").mean()).item()
    draws = np.random.default_rng(0).integers(rows.height, size=(10_000, rows.height))
    low, high = np.quantile(informed[draws].sum(1) / without[draws].sum(1), [0.025, 0.975])
    errors = (f"{error.mean():.2f}" for error in (seasonal, without, informed))
    ratio = f"{informed.mean() / without.mean():.2f} ({low:.2f} to {high:.2f})"
    report(name, rows.height, *errors, ratio, (informed < without).sum(), f"{covered:.0%}")


def measure(folder: Path, *files: Path) -> None:
    api.import_files(DEATHS, *files, store=folder / "deaths.duckdb")
    without = api.open_store(folder / "deaths.duckdb")
    published, final = as_published(without, folder), on_final_rates(without, folder)
    report(
        "Error, %",
        "weeks",
        "`seasonal`",
        "outlook",
        "with admissions",
        "ratio",
        "better",
        "covered",
    )
    score("2023/24, final rates, 4 weeks on", final.filter(horizon=LAG))
    for winter in (2024, 2025):
        score(
            f"{winter}/{winter % 100 + 1}, 4 weeks on", published.filter(horizon=LAG, winter=winter)
        )
    for horizons in ([4], [3], [3, 4], [1, 2]):
        score(
            f"both winters, weeks {horizons} on",
            published.filter(pl.col("horizon").is_in(horizons)),
        )


if __name__ == "__main__":
    for more in ((), (REAL / "temperature",)):
        print("\nWith temperatures, which end in 2024:\n" if more else "Without temperatures:\n")
        with tempfile.TemporaryDirectory() as scratch:
            measure(Path(scratch), *more)
