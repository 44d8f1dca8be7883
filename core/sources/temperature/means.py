"""Each row's mean temperature, from its own column or from the day's extremes."""

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.stated_reading import StatedReading
from ..parsing.faults import Unclear, refuse, some
from ..parsing.numbers import numbers
from ..parsing.table import Table
from ..plain.count_columns import refuse_codes
from .celsius import refuse_placeholders
from .columns import could_be, temperature_columns, units_in_header


def row_means(table: Table) -> pl.Series:
    """Each row's mean: from its own column, or else midway between the day's extremes."""
    if could_be(table, "temperature"):
        return _values(table, "temperature")
    refuse_placeholders(extremes(table))
    low, high = _values(table, "minimum"), _values(table, "maximum")
    refuse(table.rows, low > high, "temperature_data.extremes_crossed")
    titles = {role: table.title(column) for role, column in temperature_columns(table).items()}
    table.notes.append(say("temperature_data.of_extremes", **titles))
    return ((low + high) / 2).round(3)


def extremes(table: Table) -> pl.DataFrame:
    """The `line` and `temperature` of each minimum and maximum that a mean is made of."""
    roles = () if could_be(table, "temperature") else ("minimum", "maximum")
    ends = [table.rows.select("line", temperature=_values(table, role)) for role in roles]
    none = pl.DataFrame(schema={"line": pl.UInt32, "temperature": pl.Float64})
    return pl.concat([none, *ends]).drop_nulls()


def _values(table: Table, role: str) -> pl.Series:
    """The degrees Celsius in the one column that has this role."""
    found = could_be(table, role)
    units = {column: units_in_header(table.header_of(column)) - {"celsius"} for column in found}
    celsius = [column for column in found if not units[column]]
    if not celsius:
        choices = [StatedReading(settings={"unit": unit}) for unit in sorted(units[found[0]])]
        raise Unclear("temperature_data.other_unit", choices, column=table.title(found[0]))
    if celsius[1:]:
        choices = [StatedReading({role: table.reference(column)}) for column in celsius]
        raise Unclear("temperature_data.several", choices, columns=some(map(table.title, celsius)))
    table.read_as(celsius[0], role)
    # No temperature has thousands, so whichever mark there is must be the decimal one.
    has_comma = table.labels(celsius[0]).str.contains(",").any()
    try:
        return numbers(table, celsius[0], "comma" if has_comma else "point")
    except BadRequest:
        refuse_codes(table, celsius[0], negative_too=False)
        raise
