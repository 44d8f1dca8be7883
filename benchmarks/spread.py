"""How fast the spread model is, and how its forecasts fare against the naive one.

python -m benchmarks.spread [ECDC_FILE]

The default is the tests' copy of ECDC's last file, or failing that the simulated epidemic.
"""

import datetime as dt
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from timeit import repeat

import polars as pl

from core.ingest.files import import_files
from core.spread import MEASURES, Reports, Setup, stored_reports, tables
from core.spread.backtest import backtest
from core.spread.fitting import fit_model
from core.spread.simulation import simulated_reports
from core.store import Store

from .common import REAL

TARGET_SECONDS = 0.5
_EARLY_DAYS = 92  # for ECDC's file, to the end of March 2020


def timings(load: Callable[[str], Reports]) -> dict[str, float]:
    """Median seconds, with nothing remembered between runs."""
    reports = load("cases")
    work: dict[str, Callable[[], object]] = {
        f"fit all countries and forecast 14 days (target {TARGET_SECONDS} s)": lambda: (
            tables.forecasts(fit_model(reports, Setup()), 14)
        ),
        "the same, with loading": lambda: tables.forecasts(fit_model(load("cases"), Setup()), 14),
        "backtest": partial(backtest.__wrapped__, reports),
    }
    return {name: median(repeat(run, number=1, repeat=7)) for name, run in work.items()}


def record(reports: Reports) -> pl.DataFrame:
    """Errors at 1, 7 and 14 days: fitted to all days or to 28, and early in the epidemic."""
    early = reports.first + dt.timedelta(_EARLY_DAYS - 1)
    tests = {
        "all days": backtest(reports),
        "last 28 days": backtest(reports, 28),
        f"all days, to {early}": backtest(reports, until=early),
    }
    return pl.concat(
        test.errors()
        .filter(pl.col("horizon").is_in([1, 7, 14]))
        .select(pl.lit(reports.measure).alias("measure"), pl.lit(name).alias("fit"), pl.all())
        for name, test in tests.items()
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "spread.duckdb"
        files = [*map(Path, sys.argv[1:])] or [*REAL.glob("ecdc/ecdc_2020-12-14.xlsx")]
        if files:
            import_files(*files, store=path)

        def load(measure: str) -> Reports:
            return stored_reports(Store(path), measure) if files else simulated_reports(measure)

        for name, seconds in timings(load).items():
            print(f"{name}: {seconds:.3f} s")
        errors = pl.concat(record(load(measure)) for measure in MEASURES)
        print(errors.write_csv(float_precision=3))


if __name__ == "__main__":
    main()
