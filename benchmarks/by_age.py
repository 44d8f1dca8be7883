"""The gap in life expectancy and the table by age, each on a store just opened."""

import tempfile
from pathlib import Path

from core import api
from core.store import Store

from .common import REAL, medians, report

YEARS = range(2011, 2021)


def main(path: Path) -> None:
    api.import_files(REAL / "spain", store=path)
    spain, each = api.Selection(), api.Selection(by_region=True)
    work = {
        "19 communities' weekly excess, ten years": lambda: api.weekly_excess(
            Store(path), each, YEARS
        ),
        "Spain's weekly gap, the same years": lambda: api.life_gap(
            Store(path), spain, YEARS, "1-53"
        ),
        "19 communities' gap, one year": lambda: api.life_gap(Store(path), each, YEARS[-1]),
        "Spain's table by age and sex": lambda: api.ages(Store(path), spain),
    }
    times = medians(*work.values(), runs=5)
    for name, taken in zip(work, times, strict=True):
        report(name, f"{taken:.2f} s", f"{taken / times[0]:.2f}×")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch) / "spain.duckdb")
