"""ECDC's archive of daily COVID-19 cases and deaths, for the spread model."""

from ....base.errors import BadRequest, Failure
from ....domain.batch import Batch
from ....domain.datasets import Feed
from ....sources.http import address
from ...files import read_file
from ..feeds import Download
from ..run import Run

URL = "https://opendata.ecdc.europa.eu/covid19/casedistribution/csv"


# Not declared as a feed: the series has ended, so nobody need keep asking how far it goes.
ARCHIVE = Feed("ecdc", "ecdc", "ecdc", "epidemic")


def update(run: Run) -> None:
    run.step(0.1, "step.asking", feed=ARCHIVE)
    with run.client.get(address("MORTALITY_ECDC_URL", URL)) as reply:
        content = reply.read()
    try:
        batch = read_file(content, "ecdc.csv")
    except BadRequest as error:
        raise Failure("net.unreadable", table=ARCHIVE.table, cause=error.text) from error
    if batch.epidemic is None or (batch.epidemic["source"] != ARCHIVE.source).any():
        raise Failure("check.other_table", feed=ARCHIVE)
    run.step(0.6, "step.storing")
    run.store(Download(ARCHIVE, [Batch(batch.origin, epidemic=batch.epidemic, notes=batch.notes)]))
