"""Karlinsky and Kobak's World Mortality Dataset."""

from ....base.errors import BadRequest, Failure
from ....sources.http import Client, address
from ...files import read_file
from ..feeds import WORLD, Download
from ..run import Run

URL = "https://raw.githubusercontent.com/akarlinsky/world_mortality/main/world_mortality.csv"


def update(run: Run) -> None:
    run.step(0.1, "step.asking", feed=WORLD)
    download = run.checked(fetch(run.client))
    run.step(0.6, "step.storing")
    run.store(download)


def fetch(client: Client) -> Download:
    with client.get(address("MORTALITY_WORLD_URL", URL)) as reply:
        content = reply.read()
    try:
        return Download(WORLD, [read_file(content, "world_mortality.csv")])
    except BadRequest as error:
        raise Failure("net.unreadable", table=WORLD.table, cause=error.text) from error
