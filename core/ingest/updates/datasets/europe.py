"""Europe: Eurostat's weekly deaths and population by country."""

from .. import eurostat
from ..feeds import EUROPE_DEATHS, EUROPE_POPULATION, Download
from ..run import Run


def update(run: Run) -> None:
    with run.optional(EUROPE_DEATHS):
        _store(run, eurostat.fetch(run, EUROPE_DEATHS, bar=(0.02, 0.65)))
    population = None
    if countries := _stored_countries(run):
        with run.optional(EUROPE_POPULATION):
            population = eurostat.fetch(run, EUROPE_POPULATION, countries, bar=(0.8, 0.9))
    _store(run, population)
    if EUROPE_DEATHS in run.missing:
        raise run.why_missing(EUROPE_DEATHS) if run.client.reached else run.missing[EUROPE_DEATHS]


def _store(run: Run, download: Download | None) -> None:
    if download:
        run.step(0, "step.storing_tables", feeds=[download.feed])
        run.store(download)


def _stored_countries(run: Run) -> tuple[str, ...]:
    query = "select region from regions where dataset = 'europe' order by region"
    store = run.stored()
    return tuple(store.query(query)["region"]) if store else ()
