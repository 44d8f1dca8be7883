"""Rewriting a table as its stated reading says, into one that the plain readers know.

What can be written into the table is written there: its headers, rows, units and codes. Four
settings say what the rows mean together (`absent`, `counts`, `repeats` and `weeks`). They stay with
the table as `stated`, for the one step of reading that would otherwise have to guess each.
"""

from collections.abc import Callable

import polars as pl

from ...base.errors import BadRequest
from ...domain.regions import folded
from ...domain.stated_reading import IGNORE, MEASURED, OF_ROWS_TOGETHER, StatedReading
from ..parsing.faults import some
from ..parsing.labels import parse_age, parse_sex
from ..parsing.table import Table
from ..parsing.text import quoted
from ..plain.column_names import named, place_levels
from . import cells
from .header import conditions, known_roles, stated_roles
from .retitling import column_for, retitled, with_column
from .unfolding import remaining_figures, unfolded

_MEANING: dict[str, Callable[[str], object]] = {
    "region": folded,
    "sex": parse_sex,
    "age": parse_age,
    "year": str.strip,
}
"""The settings that stand for a column, each with what makes two of its values the same."""


def restated(table: Table, reading: StatedReading) -> Table:
    """The table as it would have been written if it had needed no stated reading."""
    roles, wanted = stated_roles(table, reading), conditions(table, reading)
    # A column that picks the rows has done its work, unless it still has several values or a role.
    known = known_roles(table)
    spent = {column: IGNORE for column in wanted if column not in known and not wanted[column][1:]}
    picking = [table.reference(column) for column in spent if column not in roles]
    table = table.stating(reading)
    if reading.across:
        table = unfolded(table, spent | roles, wanted)
    else:
        cells.keep_where(table, wanted)
        table = _with_measure(retitled(table, spent | roles))
    for name in _MEANING:
        if value := reading.setting(name):
            table = _with_constant(table, name, value)
    if reading.setting("counts") == "rows":
        table = _one_death_a_row(table)
    _require_deaths(table)
    cells.blank_missing(table)
    cells.decode_sexes(table)
    table = cells.in_usual_unit(table)
    table.roles |= {c: "picks" for c in table.columns if table.reference(c) in picking}
    return table


def _with_measure(table: Table) -> Table:
    """`measure` says what the table's one column of figures is, where no header does."""
    measure, has = table.stated.setting("measure"), set(known_roles(table).values())
    is_of_extremes = measure == "temperature" and has >= {"minimum", "maximum"}
    if not measure or measure in has or is_of_extremes or table.stated.setting("counts") == "rows":
        return table
    figures = remaining_figures(table)
    if len(figures) == 1 and not has & {*MEASURED}:
        return retitled(table, {figures[0]: measure})
    if other := next((column_for(table, one) for one in MEASURED if one in has), None):
        raise BadRequest("stated.other_measure", measure=measure, column=table.title(other))
    return table  # whose refusal asks which column it is


def _with_constant(table: Table, role: str, value: str) -> Table:
    """A value that holds for all rows. A column that the file has for it must agree."""
    meaning, flag = _MEANING[role], quoted(f"--set {role}={value}")
    if meaning(value) is None or (role == "year" and not value.isdecimal()):
        raise BadRequest("stated.bad_value", flag=flag)
    column = column_for(table, role)
    if column is None or place_levels(table).get(column) == "country":
        return with_column(table, role, value, flag)
    if others := [label for label in table.labels(column) if meaning(label) != meaning(value)]:
        details = {"flag": flag, "column": table.title(column), "values": some(others)}
        raise BadRequest("stated.contradicted", header=table.reference(column), **details)
    return table


def _one_death_a_row(table: Table) -> Table:
    """Each row is a death, so what else it says of that death tells no counts apart."""
    if not named(table, "deaths"):
        table = with_column(table, "deaths", "1", "--set counts=rows")
    column = named(table, "deaths")[0]
    if (table.labels(column).cast(pl.Float64, strict=False) != 1).fill_null(True).any():
        raise BadRequest("stated.not_ones", column=table.title(column))
    known = known_roles(table)
    return retitled(table, {other: IGNORE for other in table.columns if other not in known})


def _require_deaths(table: Table) -> None:
    """Refuse a setting that could do nothing to a table of another measure."""
    has = set(known_roles(table).values())
    if "deaths" in has or not has & {*MEASURED, "minimum", "maximum"}:
        return
    idle = {*OF_ROWS_TOGETHER} if "population" in has else {*OF_ROWS_TOGETHER, "sex", "age"}
    for name, value in table.stated.settings:
        if name in idle:
            raise BadRequest("stated.needs_deaths", flag=quoted(f"--set {name}={value}"))
