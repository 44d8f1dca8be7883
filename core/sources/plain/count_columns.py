"""A plain table's columns of deaths and of population."""

import re

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import say
from ..parsing.faults import some, where
from ..parsing.numbers import Doubt, counts
from ..parsing.row_checks import SERIES
from ..parsing.table import Table
from ..parsing.text import quoted
from .column_names import MEASURES, Columns, named, vocabulary, words, words_of

_ENGLISH = re.compile(r"death|dead|deceased|population|residents|inhabitants|\bpop\b")
_RUNNING_WEEKS = 8


def check_counts(table: Table, columns: Columns) -> None:
    """Refuse to choose among columns of counts, or to pass over the deaths beside a population."""
    for measure in MEASURES:
        found = named(table, measure)
        if len(found) > 1 and found[0] not in vocabulary("roles")[measure]:
            raise MonitorError("file.several_counts", columns=some(map(table.title, found)))
    if "deaths" in columns or not columns.keys() & {"week", "start", "end", "date", "day"}:
        return
    of_deaths = set(vocabulary("roles")["deaths"])
    for column in table.unread():
        header = words_of(table, column)
        if header & of_deaths and not header & (words("figure") - of_deaths):
            raise MonitorError("file.unread_deaths", column=table.title(column))
    if "week" in columns:
        table.notes.append(say("file.note.only_population"))


def read_counts(table: Table, column: str, *, is_download: bool) -> pl.Series:
    if is_download:
        values = counts(table, column, "comma" if table.separator == ";" else "point")
    else:
        values = counts(table, column, _doubt(table, column))
    if values.has_nulls():
        lines = where(table.rows["line"].filter(values.is_null()))
        table.notes.append(say("file.note.missing", where=lines))
    return values


def check_not_running(deaths: pl.DataFrame, table: Table, column: str) -> None:
    """`total_deaths` can be the deaths of all causes, or all the deaths so far."""
    if not any(word.startswith("total") for word in words_of(table, column)):
        return
    count = pl.col("deaths").sort_by("year", "week")
    series = deaths.group_by(SERIES).agg(
        falls=(count.diff() < 0).any(),
        grows=(pl.len() >= _RUNNING_WEEKS) & (count.last() > 2 * count.first()),
    )
    if series["grows"].any() and not series["falls"].any():
        raise MonitorError("file.running_total", column=table.title(column))


def _doubt(table: Table, column: str) -> Doubt:
    """Counts are whole, so `1.904` is 1904 where the header and the separator write it so."""
    if _ENGLISH.search(column):
        mark, separators, decimals = ",", ",\t|", r"\.|^0,|,\d{4}|,\d\d?$"
    else:
        mark, separators, decimals = ".", ";\t|", r",|^0\.|\.\d{4}"
    labels = table.labels(column)
    grouped = labels.filter(labels.str.contains(rf"^[1-9]\d{{0,2}}[{mark}]\d{{3}}$"))
    if (
        table.separator not in separators
        or grouped.is_empty()
        or labels.str.contains(decimals).any()
    ):
        return "refuse"
    text, title = quoted(grouped[0]), table.title(column)
    table.notes.append(
        say("file.note.thousands", text=text, column=title, plain=text.replace(mark, ""))
    )
    return "thousands"
