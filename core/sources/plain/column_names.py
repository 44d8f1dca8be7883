"""What a plain table's headers mean, by the words of `data/column_names.toml`."""

import re
import tomllib
from functools import cache, lru_cache

from ...base.settings import DATA
from ..parsing.table import Table
from ..parsing.text import bare

Columns = dict[str, str]
"""The table's column for each role that it has, such as `region`, `week` or `deaths`."""

MEASURES = ("deaths", "population")
_ALL_CAUSES = re.compile(r"all causes?|(por )?todas( las)? causas|toutes causes")
# "Week of" has first days for cells, and a "place of death" is a home or a hospital.
_EXACT_ONLY = ("week of", "semana del", "region name", "place", "lugar")


@cache
def vocabulary(section: str) -> dict[str, list[str]]:
    entries = _declared()[section]
    return {key: [name.strip() for name in names.split("|")] for key, names in entries.items()}


@cache
def words(*kinds: str) -> frozenset[str]:
    return frozenset(word for kind in kinds for word in vocabulary("words")[kind])


def words_of(table: Table, column: str) -> frozenset[str]:
    return words_in(table.header_of(column))


def words_in(title: str) -> frozenset[str]:
    return _words(title[:100])


def columns_of(table: Table) -> Columns:
    """By the header alone. Of several columns of places, `place_columns` chooses the region."""
    found = {role: some[0] for role in vocabulary("roles") if (some := named(table, role))}
    if found.get("week") == found.get("start", ""):
        del found["week"]
    if "day" in found and not found.keys() & {"month", "date"}:
        found["date"] = found.pop("day")
    # A period beside a `Total` is INE's layout.
    if found.keys() & {"week", "date", "start", "end", "month"} or "total" in table.columns:
        found.pop("period", None)
    if places := place_levels(table):
        found["region"] = next(reversed(places))
    return found


def place_levels(table: Table) -> dict[str, str]:
    """The best column for each level of place that the table has, with that level."""
    levels = vocabulary("places")
    return {some[0]: level for level in levels if (some := named(table, level, "places"))}


def named(table: Table, role: str, section: str = "roles") -> list[str]:
    """The columns that could have this role: those named just so, then names before codes."""
    names = vocabulary(section)[role]
    exact = [name for name in names if name in table.columns]
    if role in ("dataset", "name", "source", "provisional", "estimated", "simulated"):
        return exact
    alike = [
        column
        for column, title in zip(table.columns, table.header, strict=True)
        if column not in exact and _essence(title[:100], role) in _essences(section, role)
    ]
    return exact + sorted(alike, key=lambda column: bool(words_of(table, column) & words("code")))


@cache
def _declared() -> dict[str, dict[str, str]]:
    return tomllib.loads((DATA / "column_names.toml").read_text("utf-8"))


@cache
def _essences(section: str, role: str) -> set[frozenset[str]]:
    return {_essence(name, role) for name in vocabulary(section)[role] if name not in _EXACT_ONLY}


def _essence(title: str, role: str) -> frozenset[str]:
    """A header's words without those that add nothing."""
    if role in MEASURES:
        return _words(title) - (words("filler", "number", "count") - {"death"})
    if role == "age":
        return _words(title) - words("filler", "code") - {"years", "anos", "in", "en"}
    return _words(title) - words("filler", "number" if role == "week" else "code")


@lru_cache(maxsize=4096)
def _words(title: str) -> frozenset[str]:
    spaced = bare(re.sub("(?<=[a-z])(?=[A-Z])", " ", title)).replace("%", " percent ")
    return frozenset(_ALL_CAUSES.sub("all", " ".join(re.findall(r"[^\W_]+", spaced))).split())
