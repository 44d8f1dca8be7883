"""`python -m benchmarks.outlook`: the backtest of docs/outlook.md, and the time of a fit."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from core.baselines.loading import history_of
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.ingest.files import import_files
from core.outlook import outlook
from core.outlook.backtest import backtest
from core.query.catalog import dataset
from core.store import Store

from .common import REAL, report, seconds

YEARS = range(2012, 2020)
CITIES = ("ES63", "ES64")
USUAL, FAR = (1, 2, 4, 6), (6, 7, 8, 13, 26)


def score(
    store: Store,
    name: str,
    selection: Selection,
    horizons: Sequence[int] = USUAL,
    years: Sequence[int] = YEARS,
    *,
    temperature: bool = True,
) -> None:
    """Side by side, the regions' mean. The range of coverage is over every horizon."""
    rows = backtest(store, selection, years, max(horizons), temperature=temperature)
    rows = rows.filter(region=rows["region"][0])
    errors = rows.filter(pl.col("horizon").is_in(horizons))["weekly_error"]
    coverage = rows["coverage"].sort()
    figures = (f"{error:.2f}" for error in (rows["baseline_error"][0], *errors))
    report(name, *figures, f"{coverage[0]:.1f}-{coverage[-1]:.1f}")


def measure(path: Path) -> None:
    store = Store(path)
    codes = [code for code in dataset(store, "spain").regions if code not in CITIES]
    spain, communities = Selection(), Selection(regions=codes, by_region=True)
    report("Weekly error, %", "`seasonal`", *USUAL, "coverage, %")
    for name, selection in (("Spain", spain), ("17 communities", communities)):
        score(store, name, selection)
        score(store, f"{name}, without temperature", selection, temperature=False)
    others = {
        "Men": Selection(sex="M"),
        "Women": Selection(sex="F"),
        "Ages 65+": Selection(ages="65+"),
        "Ages 0-14": Selection(ages="0-14"),
        "Ceuta and Melilla, each": Selection(regions=CITIES, by_region=True),
        "52 provinces": Selection("provinces", by_region=True),
        "15 European countries": Selection("europe", by_region=True),
    }
    for name, selection in others.items():
        score(store, name, selection)
    score(store, "Spain, 2006-2011", spain, years=range(2006, 2012))
    score(store, "Spain, 2020", spain, years=[2020])

    report("Weekly error, %", "`seasonal`", *FAR, "coverage, %")
    score(store, "Spain", spain, FAR)
    score(store, "Spain, without temperature", spain, FAR, temperature=False)

    def first_fit() -> float:
        fresh = Store(path)
        history_of(fresh, spain)  # which the front page reads in any case
        return seconds(lambda: outlook(fresh, spain, Week(2019, 30)))

    report(
        "Spain's outlook, not cached", f"{1000 * sorted(first_fit() for _ in range(7))[3]:.0f} ms"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "real.duckdb"
        folders = ("spain", "provinces", "europe", "temperature")
        import_files(*(REAL / name for name in folders), store=path)
        measure(path)
