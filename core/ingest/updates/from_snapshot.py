"""Starting a fresh store from a published snapshot."""

import os
from collections.abc import Callable
from functools import partial
from urllib.parse import urlsplit

from ...base.errors import MonitorError
from ...base.i18n import say
from ...domain.batch import Batch
from ...query.catalog import datasets
from ...sources.http import MEGABYTE, Client
from ...store.merge import merge
from ..snapshots import manifest
from ..snapshots.manifest import Manifest
from .run import Run


def start_from_snapshot(run: Run) -> None:
    """If that fails, the official sources still fill the store."""
    url = os.environ.get("MORTALITY_SNAPSHOT_URL", "").strip()
    if not url or ((store := run.stored()) and datasets(store)):
        return
    run.step(0.01, "step.snapshot")
    try:
        batches = _download(run.client, url)
    except MonitorError as error:
        run.note(say("snapshot.not_used", cause=error.text))
        return

    # Only the host is logged: the rest of the address may hold a token.
    change = partial(merge, batches=batches, origin=urlsplit(url).hostname or "", kind="snapshot")
    run.write(change)


def _download(client: Client, url: str) -> list[Batch]:
    """`url` is that of the manifest, of its folder, or of a zipped snapshot."""
    location, mark, query = url.partition("?")
    content_of: Callable[[str], bytes]
    if location.lower().endswith(".zip"):
        content_of = manifest.unzipping(_get(client, "", "", url))
    else:
        folder = location.removesuffix(manifest.NAME).rstrip("/")
        content_of = partial(_get, client, f"{folder}/", mark + query)
    return Manifest.parse(content_of(manifest.NAME)).batches(content_of)


def _get(client: Client, before: str, after: str, name: str) -> bytes:
    with client.get(before + name + after, limit=100 * MEGABYTE) as reply:
        return reply.read()
