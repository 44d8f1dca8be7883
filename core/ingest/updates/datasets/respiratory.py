"""Spain's hospital admissions for severe respiratory infection, from ECDC's ERVISS."""

from ....base.errors import BadRequest, Failure
from ....domain.admissions import RESPIRATORY, SOURCE
from ....domain.batch import Batch
from ....domain.datasets import Feed
from ....sources.http import address
from ...files import read_file
from ..run import Run

URL = "https://raw.githubusercontent.com/EU-ECDC/Respiratory_viruses_weekly_data/main/data"
RATES = Feed("SARIRates", SOURCE, RESPIRATORY, "admissions")
TESTS = Feed("SARITestsDetectionsPositivity", SOURCE, RESPIRATORY, "admissions")


def update(run: Run) -> None:
    """The rates are stored even if the tests cannot be had."""
    run.step(0.1, "step.asking", feed=RATES)
    batches = [_download(run, RATES)]
    run.step(0.4, "step.asking", feed=TESTS)
    with run.optional(TESTS):
        batches.append(_download(run, TESTS))
    run.step(0.8, "step.storing")
    run.save(batches, SOURCE)


def _download(run: Run, feed: Feed) -> Batch:
    name = f"{feed.table}.csv"
    folder = address("MORTALITY_ERVISS_URL", URL)
    with run.client.get(f"{folder}/{name}") as reply:
        content = reply.read()
    try:
        rows = read_file(content, name).admissions
    except BadRequest as error:
        raise Failure("net.unreadable", table=feed.table, cause=error.text) from error
    if rows is None or ("rate" in rows["indicator"]) != (feed == RATES):
        raise Failure("check.other_table", feed=feed)
    return Batch(name, admissions=rows)
