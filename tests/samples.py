"""Generated inputs."""

import polars as pl

from core.domain.batch import Batch
from core.domain.weeks import Week, calendar
from core.store.simulation import simulate

REGIONS = ["ES30", "ES51", "ES63", "ES70"]


def small_spain(regions=REGIONS):
    """Madrid, Catalonia, Ceuta and the Canaries from the simulation, 2010 to 2021-W30."""
    batch = simulate(Week(2021, 30))
    deaths, population = (
        rows.filter(pl.col("region").is_in(regions)).with_columns(
            source=pl.lit("file", pl.Categorical)
        )
        for rows in (batch.deaths, batch.population)
    )
    return Batch("sample", deaths, population)


def weekly_table(first, last, deaths, regions=("ES30",), ages=("TOTAL",)):
    """A plain table of `deaths(region, age, year, week)`; None leaves the row out."""
    lines = ["region,age,year,week,deaths"]
    for year, week, _ in calendar(Week(*first), Week(*last)).rows():
        for region in regions:
            for age in ages:
                if (count := deaths(region, age, year, week)) is not None:
                    lines.append(f"{region},{age},{year},{week},{count}")
    return "\n".join(lines)


def steady_population(people, first=2000, last=2030):
    """A plain table in which each (region, age) of `people` never changes."""
    rows = (
        f"{region},{age},{year}-01-01,{count}"
        for (region, age), count in people.items()
        for year in (first, last)
    )
    return "\n".join(["region,age,date,population", *rows])
