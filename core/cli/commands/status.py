from pathlib import Path

import click
import polars as pl

from ...base.i18n import Translator, say
from ...base.settings import offline, program, store_path
from ...findings.editions import store_dates
from ...ingest.updates import freshness, holding_back, journal, probe
from ...present.captions import Caption
from ...present.edition import edition
from ...query.catalog import datasets
from ...store import Store, stored
from ...tables.admissions import admissions_summary
from ...tables.temperatures import summary
from ..options import output_option
from ..output import emit, tell


@click.command("status")
@click.option("--refresh", is_flag=True, help="Ask the sources even if they were asked this hour.")
@output_option
def command(refresh: bool, output: Path | None) -> None:
    """Show how far each source goes, and how far the store does."""
    path = store_path()
    store = stored(path)
    feeds = freshness.feeds(store)
    if offline():
        tell(say("net.offline"))
    else:
        probe.refresh(path, feeds if refresh else probe.due(path, feeds))
    rows = freshness.sources(path, store, Translator())
    emit(
        rows.with_columns(pl.col(pl.Datetime).dt.strftime("%FT%TZ")),
        output,
        lambda: _caption(store),
    )
    last = journal.progress(path)
    if last and last.running:
        tell(say("update.running", text=last.message))
    elif last and last.stored != "all":
        failed = last.state != "done" and last.stored == "nothing"
        tell(say("update.last_failed" if failed else "update.last_incomplete", text=last.message))
    for feed, doubts in holding_back.in_store(store).items():
        for sentence in holding_back.sentences(feed, doubts):
            tell(sentence)
    if store is None:
        tell(say("update.empty", program=program()))
    else:
        for sentence in (temperatures := summary(store, Translator())):
            tell(sentence)
        for sentence in admissions_summary(store):
            tell(sentence)
        if temperatures and not datasets(store):
            tell(say("temperature_data.no_deaths"))
        for name in rows["dataset"].unique(maintain_order=True):
            if freshness.news(path, store, name):
                tell(say("update.news", program=program(), dataset=name))


def _caption(store: Store | None) -> Caption:
    t = Translator()
    dated = edition(t, *store_dates(store)) if store else edition(t)
    return Caption(t("updates.title"), "", "", simulated=False, edition=dated)
