"""Europe: Eurostat's weekly deaths and population by country."""

from .. import eurostat
from ..feeds import EUROPE_DEATHS, EUROPE_POPULATION
from ..run import Run


def update(run: Run) -> None:
    # Some 40 countries make 130,000 cells of deaths a year, and 12,000 of population.
    deaths = eurostat.fetch(run, EUROPE_DEATHS, (), years=2, bar=(0.02, 0.65))
    countries = set(deaths.rows["region"].unique()) if deaths else set()
    if store := run.stored():
        countries.update(
            store.query("select region from regions where dataset = 'europe'")["region"]
        )
    population = None
    with run.optional(EUROPE_POPULATION):
        geo = tuple(sorted(countries))
        population = eurostat.fetch(run, EUROPE_POPULATION, geo, years=15, bar=(0.65, 0.75))
    run.step(0.8, "step.storing")
    run.store(*filter(None, [deaths, population]))
