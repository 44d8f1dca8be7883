"""The time and memory of `import`, as whole processes. Not for Windows.

python -m benchmarks.importing
"""

import gzip
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from core.base.settings import ROOT
from core.sources.limits import LIMITS

from .common import REAL, report

_CODED = "--column region=Ort --column deaths=N --set male=1 --set female=6 --where kind=final"
_WIDE = "--across age --set measure=deaths"


def write_inputs(folder: Path) -> None:
    """Spain's real counts, once and ten times over under other names; and oversized files."""
    import polars as pl

    from core.ingest.files import read_path

    batches = [one for path in (REAL / "spain/deaths").iterdir() for one in read_path(path)]
    deaths = pl.concat(batch.deaths for batch in batches).select(
        "region",
        "sex",
        pl.format("{}-{}", "age_from", "age_to").alias("age"),
        "year",
        "week",
        pl.col("deaths").cast(pl.Int32),
    )
    population = pl.read_csv(REAL / "spain/population.csv")
    for copies in (1, 10):
        (folder / f"{copies}").mkdir()
        for name, rows in {"deaths": deaths, "population": population}.items():
            with (folder / f"{copies}/{name}.csv").open("wb") as file:
                for copy in range(copies):
                    renamed = rows.with_columns(region=pl.format(f"{copy}{{}}", "region"))
                    renamed.write_csv(file, include_header=not copy)
        write_stated(folder / f"{copies}/deaths.csv", folder / f"stated-{copies}")
    with (folder / "large.csv").open("wb") as file:
        file.truncate(LIMITS["size"] + 1)
    ages = ",".join(map(str, range(100)))
    lines = f"A,2020-W01,{ages}\n" * (LIMITS["unfolded"] // 100 + 1)
    (folder / "unfolding.csv").write_text(f"region,week,{ages}\n{lines}")
    megabyte = gzip.compress(b"\n" * 1_000_000)
    (folder / "packed.gz").write_bytes(megabyte * (LIMITS["unpacked"] // 1_000_000 + 1))


def write_stated(plain: Path, folder: Path) -> None:
    """The same deaths under other headers and codes, and with a column for each age."""
    import polars as pl

    folder.mkdir()
    deaths = pl.read_csv(plain)
    coded = deaths.with_columns(pl.col("sex").replace({"M": "1", "F": "6"}), kind=pl.lit("final"))
    coded.rename({"region": "Ort", "deaths": "N"}).write_csv(folder / "coded.csv")
    deaths.pivot("age", values="deaths").write_csv(folder / "wide.csv")


def compare_stated(folder: Path, copies: int) -> None:
    """Medians of runs that take turns, in processor time, which the host's load moves least."""
    files: dict[str, list[Path | str]] = {
        "as a plain table": [folder / f"{copies}/deaths.csv"],
        "with --column, --set and --where": [
            folder / f"stated-{copies}/coded.csv",
            *_CODED.split(),
        ],
        "with --across": [folder / f"stated-{copies}/wide.csv", *_WIDE.split()],
    }
    runs = [[measure(folder, *words)[1] for words in files.values()] for _ in range(3)]
    seconds = [
        median(float(text.split()[0]) for text in times) for times in zip(*runs, strict=True)
    ]
    for title, taken in zip(files, seconds, strict=True):
        report(f"{copies}× Spain's deaths {title}", f"{taken:.1f} s", f"{taken / seconds[0]:.2f}×")


def measure(folder: Path, *paths: Path | str, refused: bool = False) -> tuple[str, str, str]:
    """Seconds on the clock and on the processor, and peak megabytes, into a new store."""
    store = Path(tempfile.mkdtemp(dir=folder)) / "store.duckdb"
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "core", "import", *map(str, paths)],
        cwd=ROOT,
        env=os.environ | {"MORTALITY_STORE": str(store), "MORTALITY_OFFLINE": "1"},
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != refused:
        raise RuntimeError(f"importing {paths} ended otherwise than it should")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    taken = time.perf_counter() - start
    return f"{taken:.1f} s", f"{usage.ru_utime + usage.ru_stime:.1f} s", f"{peak / 1e6:.0f} MB"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # In another process, because a child's peak memory starts from its parent's.
        writer = multiprocessing.get_context("spawn").Process(target=write_inputs, args=(folder,))
        writer.start()
        writer.join()
        report("Import", "Clock", "Processor", "Peak memory")
        report("Spain, 61 files", *measure(folder, REAL / "spain"))
        report("Spain's rows as plain tables", *measure(folder, folder / "1"))
        report("Ten times those", *measure(folder, folder / "10"))
        countries = (REAL / name for name in ("europe", "stmf", "world"))
        report("europe, stmf and world", *measure(folder, *countries))
        for title, file in {"Too large": "large.csv", "Too large unpacked": "packed.gz"}.items():
            report(title, *measure(folder, folder / file, refused=True))
        too_wide = measure(folder, folder / "unfolding.csv", *_WIDE.split(), refused=True)
        report("Too large unfolded", *too_wide)
        for copies in (1, 10):
            compare_stated(folder, copies)


if __name__ == "__main__":
    main()
