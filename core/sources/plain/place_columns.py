"""Which of a plain table's columns of places is the region, and which rows are sums of others."""

import re
from typing import NamedTuple

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.regions import community_code, folded, is_total, province_code
from .. import limits
from ..parsing.countries import country_code
from ..parsing.faults import some
from ..parsing.numbers import are_numbers
from ..parsing.table import Table
from ..parsing.text import bare, quoted, tidy
from .column_names import place_levels

SMALL = ("province", "town")
_NUTS_1 = re.compile("es[12456]")

Cells = tuple[str, ...]


class Places(NamedTuple):
    column: str
    """The region's."""
    levels: dict[str, str]
    """The level of that column and of each that holds larger places, the largest first."""

    @property
    def level(self) -> str:
        return self.levels[self.column]

    @property
    def small(self) -> str | None:
        """The column, if any, that says that the regions are provinces or smaller."""
        return next((c for c in reversed(self.levels) if self.levels[c] in SMALL), None)


def find_places(table: Table) -> Places:
    """The region is the smallest place that the table names."""
    levels = place_levels(table)
    for column in levels:
        limits.check("regions", table.labels(column).len())
    saying = [column for column in levels if _says_something(table, column, levels)]
    *larger, column = saying or list(levels)[-1:]
    sizes = {name: table.labels(name).len() for name in levels}
    general = next((name for name in larger if levels[name] == "region"), None)
    if levels[column] == "area" and larger and levels[larger[-1]] != "country":
        if sizes[column] >= sizes[larger[-1]]:
            raise table.fault(column, table.labels(column), "file.part.place")
        column = larger[-1]
    elif general and sizes[general] > sizes[column] and _are_within(table, general, column):
        column = general
    for name in levels:
        table.read_as(name, "region" if name == column else "larger" if name in saying else None)
    if larger and levels[larger[-1]] != "country" and levels[column] in SMALL:
        titles = {"column": table.title(column), "larger": table.title(larger[-1])}
        table.notes.append(say("file.note.smaller_place", **titles))
    order = [*(name for name in saying if name != column), column]
    return Places(column, {name: levels[name] for name in order})


def leave_out_wholes(table: Table, places: Places) -> None:
    """A total beside its regions would be summed with them. Alone, it is named for its place."""
    columns = list(places.levels)
    distinct = table.rows.select(columns).unique(maintain_order=True)
    limits.check("regions", distinct.height)
    paths = {cells: _path(cells, places) for cells in distinct.rows()}
    outer = {path[:length] for path in paths.values() for length in range(len(path))}
    of_spain = any(community_code(cells[-1]) or province_code(cells[-1]) for cells in paths)

    def name(cells: Cells, path: Cells) -> str | None:
        if not any(cells):
            return ""  # which is refused with its line
        is_spain = country_code(cells[-1]) == "ES" or _NUTS_1.fullmatch(bare(cells[-1]))
        if path in outer or (of_spain and is_spain):
            return None
        return next((cell for cell in reversed(cells) if _is_place(cell)), cells[-1])

    names = {cells: name(cells, path) for cells, path in paths.items()}
    _check_distinct(table, columns, names)
    if wholes := [" ".join(dict.fromkeys(cells)) for cells in names if names[cells] is None]:
        table.notes.append(say("file.note.wholes", regions=some(wholes)))
    if any(name != cells[-1] for cells, name in names.items()):
        named = pl.Series("#name", list(names.values()), pl.String).cast(distinct.dtypes[-1])
        rows = table.rows.join(distinct.with_columns(named), on=columns, maintain_order="left")
        table.rows = rows.drop(places.column).rename({"#name": places.column}).drop_nulls()


def _says_something(table: Table, column: str, levels: dict[str, str]) -> bool:
    """Not a column of totals alone, nor an `area` in square kilometres."""
    labels = table.labels(column)
    is_figure = levels[column] == "area" and len(levels) > 1 and are_numbers(labels)
    return any(map(_is_place, labels)) and not is_figure


def _are_within(table: Table, regions: str, provinces: str) -> bool:
    """Whether a column that is just called `region` holds places within those of another."""
    communities = all(map(community_code, filter(_is_place, table.labels(regions))))
    return not communities and all(map(_is_place, table.labels(provinces)))


def _is_place(cell: str) -> bool:
    return bool(tidy(cell)) and not is_total(cell)


def _path(cells: Cells, places: Places) -> Cells:
    """A row's places from the largest down. A region named as its country is the whole of it."""
    path = [folded(cell) for cell in cells if _is_place(cell)]
    in_country = len(cells) > 1 and next(iter(places.levels.values())) == "country"
    if in_country and len(path) > 1 and len({folded(country_code(c)) for c in cells if c}) == 1:
        return (path[0],)
    return tuple(path)


def _check_distinct(table: Table, columns: list[str], names: dict[Cells, str | None]) -> None:
    """Two places of one name, in different larger ones, must not become one region."""
    for number, column in enumerate(columns[:-1]):
        within: dict[str, str] = {}
        for cells, name in names.items():
            larger = folded(cells[number])
            if name and larger and within.setdefault(name.casefold(), larger) != larger:
                raise BadRequest("file.namesakes", text=quoted(name), column=table.title(column))
