"""The situation of all the provinces against their alerts, each on a store just opened."""

import tempfile
from pathlib import Path

from core import api
from core.store import Store

from .common import REAL, medians, report


def provinces(path: Path) -> None:
    api.import_files(REAL / "provinces", store=path)
    each = api.Selection("provinces", by_region=True)
    last_year = api.situation(Store(path), each)["year"][-1]
    situation, of_a_year, of_all_years = medians(
        lambda: api.situation(Store(path), each),
        lambda: api.episodes(Store(path), each, last_year),
        lambda: api.episodes(Store(path), each),
        runs=3,
    )
    report("52 provinces", "time", "the situation takes")
    report("`situation`", f"{situation:.2f} s")
    for name, taken in ((f"`alerts --years {last_year}`", of_a_year), ("`alerts`", of_all_years)):
        report(name, f"{taken:.2f} s", f"{situation / taken:.2f}×")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        provinces(Path(scratch) / "provinces.duckdb")
