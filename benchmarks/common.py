"""Stores to measure on, and ways to measure and report."""

import os
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import polars as pl

from core.base.settings import ROOT
from core.domain.ages import OPEN
from core.domain.batch import DEATHS, Batch, conform
from core.domain.weeks import Week
from core.store.simulation import simulate

REAL = Path(os.environ.get("MORTALITY_TEST_DATA", ROOT.parent / "shared")) / "data"


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def medians(*actions: Callable[[], object], runs: int = 7) -> list[float]:
    """Each action's median time. They take turns, so that a slow spell affects them alike."""
    rounds = [[seconds(action) for action in actions] for _ in range(runs + 1)][1:]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def report(*cells: object) -> None:
    """Print a row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def ten_spains() -> Iterator[Batch]:
    """190 generated regions, each with as many cells as a real one: 21 years, with totals."""
    for seed in range(10):
        batch = simulate(Week(2030, 52), seed=seed)
        own = {
            "dataset": pl.lit("own", pl.Categorical),
            "region": pl.format(f"{{}}-{seed}", "region").cast(pl.Categorical),
        }
        deaths = batch.deaths.with_columns(**own)
        for total in ({"sex": "T"}, {"age_from": 0, "age_to": OPEN}):
            marked = deaths.with_columns(pl.lit(code).alias(name) for name, code in total.items())
            sums = marked.group_by(pl.exclude("deaths")).agg(pl.sum("deaths"))
            deaths = pl.concat([deaths, conform(sums, DEATHS, source="simulation")])
        yield Batch("generated", deaths, batch.population.with_columns(**own))
