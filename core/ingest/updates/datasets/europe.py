"""Europe: Eurostat's weekly deaths and population by country."""

from .. import eurostat
from ..feeds import EUROPE_DEATHS, EUROPE_POPULATION
from ..run import Run


def update(run: Run) -> None:
    deaths = eurostat.fetch(run, EUROPE_DEATHS, bar=(0.02, 0.65))
    countries = set(deaths.rows["region"].unique()) if deaths else set()
    if store := run.stored():
        countries.update(
            store.query("select region from regions where dataset = 'europe'")["region"]
        )
    population = None
    with run.optional(EUROPE_POPULATION):
        geo = tuple(sorted(countries))
        population = eurostat.fetch(run, EUROPE_POPULATION, geo, bar=(0.65, 0.75))
    run.step(0.8, "step.storing")
    run.store(*filter(None, [deaths, population]))
