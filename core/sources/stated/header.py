"""Finding a plain table's header, and the columns that a stated reading names in it."""

import re
from collections.abc import Iterable

from ...base.errors import BadRequest
from ...domain.stated_reading import ROLES, StatedReading
from ..parsing.faults import some
from ..parsing.table import Table
from ..parsing.text import bare, quoted, tidy
from ..plain.column_names import columns_of, place_levels
from ..temperature.columns import temperature_columns


def likeliest(tables: Iterable[Table], reading: StatedReading) -> Table | None:
    """The candidate whose header has most of the stated columns, and then of the known ones."""
    headers = [header for _, header in reading.columns] + [header for header, _ in reading.where]
    # A position, or a number for a header, would be found in a row of figures just as well.
    wanted = {bare(header) for header in headers if re.search(r"[^\W\d]", header)}

    def likeness(table: Table) -> tuple[int, int, bool, int]:
        named = len(wanted.intersection(map(bare, table.header)))
        return named, len(known_roles(table)), _has_figures_below(table), len(table.header)

    return max(tables, key=likeness, default=None)


def is_meant(tables: Iterable[Table], reading: StatedReading) -> bool:
    """Whether a sheet of a workbook is one that the reading is of, and not one of notes."""
    table = likeliest(tables, reading)
    if table is None or None in (named := _named_columns(table, reading)):
        return False
    roles = {*known_roles(table).values(), *reading.across}
    return bool(named or roles & {"year", "week", "date", "start", "end"})


def known_roles(table: Table) -> dict[str, str]:
    """The role of each column whose header is understood, as a stated reading would call it."""
    roles = dict.fromkeys(place_levels(table), "larger")
    for role, column in (columns_of(table) | temperature_columns(table)).items():
        roles[column] = "date" if role == "period" else role
    if not {"week", "date", "start", "end", "month"} & set(roles.values()):
        # `columns_of` leaves a period beside a `Total` to INE's reader.
        roles |= {column: "date" for column in table.columns if column in ("periodo", "period")}
    return roles


def stated_roles(table: Table, reading: StatedReading) -> dict[str, str]:
    """The role of each column that `--column` names."""
    roles: dict[str, str] = {}
    for role, header in reading.columns:
        column = _required(table, find_column(table, header), f"--column {role}={header}")
        if roles.setdefault(column, role) != role:
            both = sorted((roles[column], role), key=ROLES.index)
            raise BadRequest("stated.two_roles", column=table.title(column), roles=both)
    return roles


def conditions(table: Table, reading: StatedReading) -> dict[str, list[str]]:
    """The values that `--where` asks of each column."""
    wanted: dict[str, list[str]] = {}
    for header, value in reading.where:
        column, rest = _split_condition(table, header, value)
        wanted.setdefault(_required(table, column, f"--where {header}={value}"), []).append(rest)
    return wanted


def find_column(table: Table, header: str) -> str | None:
    """By its header as written, else in any case and without accents, else as `#3` by position."""
    for spelling in (tidy, bare):
        titled = zip(table.columns, table.header, strict=True)
        found = [column for column, title in titled if spelling(title) == spelling(header)]
        if len(found) > 1:
            places = [f"#{table.columns.index(column) + 1}" for column in found]
            raise BadRequest("stated.namesakes", header=quoted(header), places=places)
        if found:
            return found[0]
    position = re.fullmatch("#([1-9][0-9]{0,3})", header.strip())
    fits = position and int(position[1]) <= len(table.columns)
    return table.columns[int(position[1]) - 1] if position and fits else None


def _named_columns(table: Table, reading: StatedReading) -> list[str | None]:
    """The column that each `--column` and `--where` names. None where the table has none."""
    picking = [_split_condition(table, *condition)[0] for condition in reading.where]
    return [*(find_column(table, header) for _, header in reading.columns), *picking]


def _split_condition(table: Table, header: str, value: str) -> tuple[str | None, str]:
    """The column and the value of `HEADER=VALUE`, either of which may hold a `=` itself."""
    parts = f"{header}={value}".split("=")
    for count in range(1, len(parts)):
        if column := find_column(table, "=".join(parts[:count])):
            return column, "=".join(parts[count:])
    return None, value


def _required(table: Table, column: str | None, flag: str) -> str:
    if column is None:
        raise BadRequest("stated.no_column", flag=quoted(flag, 120), found=some(table.header, 30))
    return column


def _has_figures_below(table: Table) -> bool:
    """Whether the next line could be a row: a title's next line is empty, or is the header."""
    line = table.text[table.start : table.start + 10_000].partition(b"\n")[0]
    return table.separator.encode() in line and re.search(rb"\d", line) is not None
