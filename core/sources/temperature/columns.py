"""Which of a table's columns hold temperatures, by the words of `data/column_names.toml`."""

import re

from ..parsing.table import Table
from ..parsing.text import bare
from ..plain.column_names import Columns, vocabulary, words_in, words_of

HEADERS = {"temperature": "temperature", "minimum": "tmin", "maximum": "tmax", "hour": "hour"}
"""A header that is understood, for each role that only a table of temperatures has."""
_UNITS = ("celsius", "fahrenheit", "kelvin", "tenths")


def temperature_columns(table: Table) -> Columns:
    """The first column for each of those roles, and any timestamp as the `date`."""
    found = {role: columns[0] for role in HEADERS if (columns := could_be(table, role))}
    if not found.keys() - {"hour"}:
        return {}
    if stamp := table.find(*vocabulary("temperature")["timestamp"]):
        found["date"] = stamp
    if found.get("hour") == "time" and not table.find(*vocabulary("roles")["date"], "day", "dia"):
        del found["hour"]  # without a date beside it, `time` is the date
    return found


def could_be(table: Table, role: str) -> list[str]:
    """The columns titled as the day's mean `temperature`, its `minimum`, `maximum` or an `hour`."""
    if role == "hour":
        return [column for column in table.columns if column in _words("hour")]
    allowed = _words("name", "filler", "daily", *_UNITS, "mean" if role == "temperature" else role)
    titles = {column: words_of(table, column) for column in table.columns}
    fitting = {column: title for column, title in titles.items() if title <= allowed}
    if role == "temperature":
        return [column for column, title in fitting.items() if title & _words("name")]
    # `max` could be of anything, so it needs a word such as `temperature` beside it.
    return [
        column
        for column, title in fitting.items()
        if title & _words(role) and (title & _words("name") or title & _words("extreme"))
    ]


def speaks_of_temperature(table: Table, column: str) -> bool:
    header = table.reference(column)
    return bool(words_in(header) & _words("name", "extreme") - {"t"}) or "°" in header


def is_unmistakable(table: Table, column: str) -> bool:
    """Whether a header can only be a temperature's. Beside deaths, `TM` may be their rate."""
    sure = _words("name", "extreme") - _words("doubtful")
    return bool(
        words_of(table, column) & (sure | _words("celsius") - {"c"})
    ) or "°" in table.header_of(column)


def units_in_header(header: str) -> set[str]:
    """Those of `celsius`, `fahrenheit`, `kelvin` and `tenths` that a header names."""
    units = {unit for unit in _UNITS if words_in(header) & _words(unit)}
    return units | ({"tenths"} if re.search(r"0[.,]1\b|1/10", bare(header)) else set())


def _words(*kinds: str) -> set[str]:
    return {word for kind in kinds for word in vocabulary("temperature")[kind]}
