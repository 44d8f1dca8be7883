"""What stands beside a snapshot's tables for people to read: the feed, situation and bulletin."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import polars.selectors as cs

from ...alerts.situation import situation, situations
from ...base.errors import NoData
from ...base.i18n import LANGUAGES, Translator
from ...base.table_files import table_file
from ...domain.columns import public_table
from ...domain.datasets import DATASETS, DEFAULT_DATASET
from ...domain.selection import Selection
from ...feed import recent_alert_feed
from ...findings.data_age import last_week
from ...findings.week_figures import WeekFigures
from ...query.resolution import resolve
from ...store import Store
from ...tables.situations import situation_table


def _with_a_whole(names: Sequence[str]) -> list[str]:
    """Those of the datasets whose regions make up one whole."""
    return [name for name in DATASETS if name in names and DATASETS[name].whole]


def alert_files(store: Store, names: Sequence[str]) -> dict[str, bytes]:
    """The feed and the situation of each dataset. The default one's files go without its name."""
    files = {}
    for name in _with_a_whole(names):
        suffix = "" if name == DEFAULT_DATASET else f"-{name}"
        files[f"alerts{suffix}.atom"] = recent_alert_feed(store, name)
        files[f"situation{suffix}.csv"] = _situation_file(store, Selection(name))
    return files


def bulletin_files(store: Store, names: Sequence[str]) -> dict[str, bytes]:
    """The latest bulletin of the first of the datasets that has one, in each language."""
    from ...bulletin import bulletin, html_file

    for name in _with_a_whole(names):
        selection = Selection(name)
        figures = WeekFigures(store, selection, last_week(store, selection), timeless=True)
        with suppress(NoData):  # its regions have no week in common
            return {
                f"bulletin-{language}.html": html_file(bulletin(Translator(language), figures))
                for language in LANGUAGES
            }
    return {}


def _situation_file(store: Store, whole: Selection) -> bytes:
    """The whole, and then each region in its own last week."""
    found = [situation(store, whole)]
    if resolve(store, whole).summed:
        found += situations(store, replace(whole, by_region=True))
    rows = situation_table(Translator(), found, simulated=store.simulated)
    # A fit's last digits differ between machines, which would publish the same figures again.
    return table_file(public_table(rows.with_columns(cs.float().round(2))), "csv")
