"""A wide table, with a column for each region, age or week, laid out as one row a figure."""

import re
from collections.abc import Mapping

import polars as pl

from ...base.errors import BadRequest
from ...domain.stated_reading import IGNORE, MEASURED, StatedReading
from .. import limits
from ..parsing.faults import Unclear, some
from ..parsing.numbers import look_like_numbers
from ..parsing.table import Table
from ..plain.column_names import MEASURES, place_levels, vocabulary, words, words_of
from . import cells
from .header import known_roles
from .retitling import column_for, retitled, usual_header

_BETWEEN_VALUES = re.compile(r"[\s_|:;,/]+")
_FIGURE = "#figure"


def remaining_figures(table: Table) -> list[str]:
    """The columns that have no role, and hold numbers."""
    return [column for column in _remaining(table) if _has_numbers(table, column)]


def measures_named(table: Table, columns: list[str]) -> list[str]:
    """The measures for which all of these columns' headers have a word."""
    return [
        measure
        for measure in MEASURES
        if all(words_of(table, column) & {*vocabulary("roles")[measure]} for column in columns)
    ]


def across_value(table: Table, column: str) -> str:
    """A header without a word for the measure at either end: `deaths_male` is `male`."""
    names = "|".join(word for measure in MEASURES for word in vocabulary("roles")[measure])
    header = table.header_of(column)
    return re.sub(rf"(?i)^({names})[\s_:]+|[\s_]+({names})$", "", header)


def unfolded(table: Table, roles: Mapping[str, str], wanted: Mapping[str, list[str]]) -> Table:
    """The table under its `--across`, with the `roles` that are stated and the rows `wanted`."""
    reading = table.stated
    # From the header and the count of lines alone, since parsing so large a table takes long.
    wide = len([column for column in _remaining(table) if column not in {*roles, *wanted}])
    unfolded_rows = table.text.count(b"\n", table.start) * wide
    limits.check("unfolded", unfolded_rows)
    limits.check("cells", unfolded_rows * (len(table.columns) - wide + len(reading.across) + 1))

    cells.keep_where(table, wanted)
    picking = {table.reference(column) for column in wanted}
    table = retitled(table, roles)
    figures = [
        column
        for column in _remaining(table)
        if table.reference(column) not in picking and table.header_of(column)
    ]
    measure = _measure(table, figures)
    kept = {c: table.header_of(c) for c in table.columns if c not in figures}
    titles = {f"--across {role}": usual_header(role) for role in reading.across}
    rows = _long_rows(table, list(kept), figures)
    figure = f"{table.title(figures[0])} … {table.title(figures[-1])}"
    return table.with_columns(
        kept | titles | {figure: usual_header(measure)}, rows.rename({_FIGURE: figure})
    )


def _remaining(table: Table) -> list[str]:
    known = known_roles(table)
    return [
        column
        for column in table.columns
        if column not in known and not words_of(table, column) & words("remark")
    ]


def _has_numbers(table: Table, column: str) -> bool:
    labels = table.labels(column)
    return bool((look_like_numbers(labels) & labels.str.contains(r"\d")).any())


def _measure(table: Table, figures: list[str]) -> str:
    """What the unfolded cells are, once it is sure that the table can be unfolded."""
    for role in (*table.stated.across, *MEASURED):
        column = column_for(table, role)
        if column and place_levels(table).get(column) != "country":
            flags = " ".join(f"--across {one}" for one in table.stated.across)
            raise BadRequest("stated.not_across", flag=flags, column=table.title(column))
    if not figures:
        raise BadRequest("stated.nothing_across", found=some(table.titles))
    for column in figures:
        labels = table.labels(column)
        is_text = labels.str.contains(r"\p{L}") & ~look_like_numbers(labels)
        is_text &= ~cells.are_among(labels, table.stated.codes("missing"))
        if is_text.any() and not _has_numbers(table, column):
            leave_out = StatedReading({IGNORE: table.reference(column)})
            raise Unclear("stated.text_across", [leave_out], column=table.title(column))
    if measure := table.stated.setting("measure"):
        return measure
    is_daily = bool({*table.stated.across, *known_roles(table).values()} & {"date", "day"})
    measures = measures_named(table, figures) or (MEASURED if is_daily else MEASURES)
    choices = [StatedReading(settings={"measure": one}) for one in measures]
    raise Unclear("stated.ask.measure_across", choices, columns=some(map(table.title, figures)))


def _long_rows(table: Table, kept: list[str], figures: list[str]) -> pl.DataFrame:
    """The `kept` columns, a column for each role across, and the figure."""
    roles = table.stated.across
    blocks = []
    for column in figures:
        header = across_value(table, column)
        values = _BETWEEN_VALUES.split(header, maxsplit=len(roles) - 1) if roles[1:] else [header]
        if len(values) != len(roles):
            raise BadRequest("stated.short_header", column=table.title(column), roles=[*roles])
        across = {
            f"--across {role}": pl.lit(value, pl.Categorical)
            for role, value in zip(roles, values, strict=True)
        }
        blocks.append(table.rows.select("line", *kept, **across, **{_FIGURE: pl.col(column)}))
    return pl.concat(blocks, rechunk=False)
