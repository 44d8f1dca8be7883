"""A plain table's columns of deaths and of population."""

import re

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say, warning
from ...domain.stated_reading import IGNORE, StatedReading
from ..parsing.faults import Unclear, some, where
from ..parsing.numbers import Doubt, counts, look_like_numbers
from ..parsing.table import Table
from ..parsing.text import quoted, tidy
from .column_names import MEASURES, Columns, named, vocabulary, words, words_in, words_of

_ENGLISH = re.compile(r"death|dead|deceased|population|residents|inhabitants|\bpop\b")
_MOST_CODES = 3


def check_counts(table: Table, columns: Columns) -> None:
    """Refuse to choose among columns of counts, or to pass over the deaths beside a population."""
    for measure in MEASURES:
        found = named(table, measure)
        if len(found) > 1 and found[0] not in vocabulary("roles")[measure]:
            choices = [StatedReading({measure: table.reference(column)}) for column in found]
            raise Unclear("file.several_counts", choices, columns=some(map(table.title, found)))
    if "deaths" in columns or not columns.keys() & {"week", "start", "end", "date", "day"}:
        return
    of_deaths = set(vocabulary("roles")["deaths"])
    for column in table.unread():
        header = words_of(table, column)
        if header & of_deaths and not header & (words("figure") - of_deaths):
            choices = [
                StatedReading({role: table.reference(column)}) for role in ("deaths", IGNORE)
            ]
            raise Unclear("file.unread_deaths", choices, column=table.title(column))
    if "week" in columns:
        table.notes.append(say("file.note.only_population"))


def read_counts(table: Table, column: str, *, is_download: bool) -> pl.Series:
    as_saved: Doubt = "comma" if table.separator == ";" else "point"
    try:
        values = counts(table, column, as_saved if is_download else _doubt(table, column))
    except BadRequest:
        refuse_codes(table, column, negative_too=True)
        raise
    _warn_of_unit(table, column)
    if values.has_nulls():
        lines = where(table.rows["line"].filter(values.is_null()))
        table.notes.append(say("file.note.missing", where=lines))
    return values


def unit_columns(table: Table) -> list[str]:
    return [column for column in table.columns if words_of(table, column) & words("unit")]


def _warn_of_unit(table: Table, column: str) -> None:
    """A column of units is not read, so it had better not say that the counts are thousands."""
    for units in unit_columns(table):
        if any(words_in(label) & words("thousands") for label in table.labels(units).head(20)):
            titles = {"units": table.title(units), "column": table.title(column)}
            table.notes.append(warning("file.warning.thousands", **titles))


def refuse_codes(table: Table, column: str, *, negative_too: bool) -> None:
    """A few words or signs among the figures may be codes for missing ones, as may -1 or -99."""
    labels = table.labels(column)
    is_negative = labels.str.contains(r"^-(9+|1)(\.0+)?$") & negative_too
    codes = labels.filter(~look_like_numbers(labels) | is_negative)
    # `987 (p)` has a figure in it, which must not be thrown away.
    has_figure = (codes.str.contains(r"^[^<>≤≥-]*\d") & ~codes.str.contains(r"^\d-\d+$")).any()
    if 0 < codes.len() <= _MOST_CODES and not has_figure:
        are_missing = StatedReading(settings={"missing": [tidy(code) for code in codes]})
        key = "file.negative" if look_like_numbers(codes).all() else "file.bad_number"
        raise table.fault(column, codes, key, [are_missing])


def _doubt(table: Table, column: str) -> Doubt:
    """Counts are whole, so `1.904` is 1904 where the header and the separator write it so."""
    title = table.title(column)
    # A header that is stated can be in any language, so then the separator has to say which.
    is_stated = title != quoted(table.header_of(column))
    if (table.separator == ",") if is_stated else _ENGLISH.search(column):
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
    text = quoted(grouped[0])
    table.notes.append(
        say("file.note.thousands", text=text, column=title, plain=text.replace(mark, ""))
    )
    return "thousands"
