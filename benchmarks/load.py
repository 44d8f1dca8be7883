"""Many sessions at once, and many selections in a row, against a server on loopback.

A session here speaks Streamlit's protocol as a browser does, without drawing anything.
"""

import random
import re
import shutil
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from core.base.i18n import Translator
from core.domain.batch import DEATHS, Batch, conform
from core.domain.regions import communities
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.key_figures import key_figures
from core.findings.week_figures import WeekFigures
from core.indicators import metrics
from core.present.week import cards
from core.store import Store
from core.store.merge import save

from .driver import Server, serving

SESSIONS = 20
CHANGES_A_SESSION = 10
WEEK = Week(2019, 30)


class Crowd(NamedTuple):
    pages: int
    errors: int
    old: int
    new: int
    mixed: int
    peak_megabytes: float


@contextmanager
def session(server: Server) -> Iterator[ClientConnection]:
    with connect(
        f"{server.url.replace('http', 'ws')}/_stcore/stream",
        max_size=None,
        proxy=None,
        ping_interval=None,
    ) as socket:
        yield socket


def visit(socket: ClientConnection, page: str, view: str) -> list[Any]:
    """Run a page, and return its elements."""
    request = BackMsg()
    request.rerun_script.page_name, request.rerun_script.query_string = page, view
    socket.send(request.SerializeToString())
    elements: list[Any] = []
    while True:
        message = ForwardMsg.FromString(socket.recv(timeout=300, decode=False))
        if message.WhichOneof("type") == "script_finished":
            return elements
        elements.append(message.delta.new_element)


def megabytes(server: Server) -> float:
    return psutil.Process(server.pid).memory_info().rss / 1e6


def crowd(store: Store, folder: Path) -> Crowd:
    """Sessions change the front page's filters while a revision of every count is stored."""
    path = Path(shutil.copyfile(store.path, folder / "crowd.duckdb"))
    deaths = store.query("from deaths").with_columns(pl.col("deaths") * 2)
    doubled = Batch("revision", conform(deaths, DEATHS, source="file"))

    def browse(seed: int) -> list[tuple[Selection, list[Any]]]:
        chance, seen = random.Random(seed), []
        with session(server) as socket:
            for _ in range(CHANGES_A_SESSION):
                region, sex = chance.choice(list(communities())), chance.choice("TMF")
                elements = visit(socket, "", f"region={region}&sex={sex}&week={WEEK}")
                seen.append((Selection(regions=region, sex=sex), elements))
        return seen

    with serving(path) as server, ThreadPoolExecutor(SESSIONS + 1) as pool:
        jobs = [pool.submit(browse, seed) for seed in range(SESSIONS)]
        update = pool.submit(save, path, [doubled], origin="revision")
        peak = 0.0
        while not all(job.done() for job in jobs):
            peak = max(peak, megabytes(server))
            time.sleep(0.1)
        update.result()
    pages = [page for job in jobs for page in job.result()]
    versions = _versions(pages, store, Store(path))
    errors = sum(element.HasField("exception") for _, elements in pages for element in elements)
    return Crowd(
        len(pages), errors, versions.count(0), versions.count(1), versions.count(None), peak
    )


def memory_over_selections(store: Store, count: int = 1000) -> list[float]:
    """The server's megabytes after each fifth of a run of different selections."""
    views = list(product(metrics(), communities(), "TMF", ("", "65%2B", "0-64")))
    random.Random(0).shuffle(views)
    marks = []
    with serving(store.path) as server, session(server) as socket:
        for done, view in enumerate(views[:count], 1):
            visit(socket, "mortality", "metric={}&region={}&sex={}&ages={}".format(*view))
            if done % (count // 5) == 0:
                marks.append(megabytes(server))
    return marks


def _versions(pages: list[tuple[Selection, list[Any]]], *stores: Store) -> list[int | None]:
    """For each page, which store all four of its cards came from, if any."""
    found = []
    for selection, elements in pages:
        shown = re.findall("<b>(.*?)</b>", "".join(element.html.body for element in elements))
        due = [
            [c.value for c in cards(Translator(), key_figures(WeekFigures(s, selection, WEEK)))]
            for s in stores
        ]
        found.append(due.index(shown) if shown in due else None)
    return found
