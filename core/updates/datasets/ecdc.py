"""ECDC's archive of daily COVID-19 cases and deaths, for the spread model."""

from ...errors import MonitorError
from ...importing import read_file
from ...sources.batch import Batch
from ...sources.http import address
from ..feeds import Download, Feed
from ..run import Run

URL = "https://opendata.ecdc.europa.eu/covid19/casedistribution/csv"


class _Archive(Feed):
    """Not among `FEEDS`: the series has ended, so nobody need keep asking how far it goes."""

    def latest(self, batches: list[Batch]) -> str:
        return max(str(self.rows(batch)["date"].max()) for batch in batches)


ARCHIVE = _Archive("ecdc", "ecdc", "ecdc", "epidemic")


def update(run: Run) -> None:
    run.step(0.1, "step.asking", feed=ARCHIVE)
    with run.client.get(address("MORTALITY_ECDC_URL", URL)) as reply:
        content = reply.read()
    try:
        batch = read_file(content, "ecdc.csv")
    except MonitorError as error:
        raise MonitorError("net.unreadable", table=ARCHIVE.table, cause=error.text) from error
    if batch.epidemic is None or (batch.epidemic["source"] != ARCHIVE.source).any():
        raise MonitorError("check.other_table", feed=ARCHIVE)
    run.step(0.6, "step.storing")
    run.store(Download(ARCHIVE, [Batch(batch.origin, epidemic=batch.epidemic, notes=batch.notes)]))
