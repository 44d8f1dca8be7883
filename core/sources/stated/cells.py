"""What a stated reading does to a table's cells: picking rows, and translating codes and units."""

from collections.abc import Iterable, Mapping

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import say
from ...domain.stated_reading import IGNORE, MEASURED, SEX_CODES
from ..parsing.faults import some
from ..parsing.numbers import label_values
from ..parsing.table import Table
from ..parsing.text import bare, quoted, tidy
from ..plain.count_columns import unit_columns
from ..temperature.columns import units_in_header
from .header import known_roles
from .retitling import column_for, retitled

_OF_TEMPERATURE = ("temperature", "minimum", "maximum")
_ZERO_CELSIUS = 273.15
_VALUES_LISTED = 30


def keep_where(table: Table, wanted: Mapping[str, list[str]]) -> None:
    """Keep the rows that have one of the wanted values in each of these columns."""
    for column, values in wanted.items():
        labels = table.labels(column)
        for value in values:
            if not are_among(labels, [value]).any():
                flag = quoted(f"--where {table.reference(column)}={value}", 120)
                listed = some(labels, _VALUES_LISTED)
                raise BadRequest(
                    "stated.no_row", flag=flag, column=table.title(column), values=listed
                )
        is_wanted = are_among(labels, values)
        if (others := labels.filter(~is_wanted)).len():
            table.notes.append(
                say("stated.note.other_rows", column=table.title(column), values=some(others))
            )
        table.keep(table.spread(column, is_wanted))


def are_among(labels: pl.Series, values: Iterable[str]) -> pl.Series:
    """Which labels are one of these values.

    Where a value is not found as written, its case and accents do not count, nor the zeros that a
    spreadsheet adds to a number or takes from it.
    """
    found = pl.repeat(False, labels.len(), eager=True)
    for value in values:
        for spelling in (tidy, bare, _as_number):
            wanted = spelling(value)
            matches = pl.Series([spelling(label) == wanted for label in labels], dtype=pl.Boolean)
            if matches.any():
                found |= matches
                break
    return found


def blank_missing(table: Table) -> None:
    """Empty the cells of figures that hold a code for a missing value."""
    codes = table.stated.codes("missing")
    columns = _columns_for(table, (*MEASURED, *_OF_TEMPERATURE)) if codes else []
    is_used, has_temperatures = False, bool(_columns_for(table, _OF_TEMPERATURE))
    for column in columns:
        labels = table.labels(column)
        # Beside temperatures, their code 99 could well be a true count of deaths.
        spared = has_temperatures and known_roles(table)[column] not in _OF_TEMPERATURE
        is_missing = are_among(
            labels, [code for code in codes if not (spared and code.isdecimal())]
        )
        is_used |= is_missing.any()
        table.relabel(column, labels.set(is_missing, ""))
    # That is no reason to refuse: next week's file may have no gap.
    if columns and not is_used:
        table.notes.append(say("stated.note.code_unused", codes=some(codes)))


def decode_sexes(table: Table) -> None:
    """Write each code of sex as the word that it is stated to stand for."""
    codes = [(sex, code) for sex, code in table.stated.settings if sex in SEX_CODES]
    if not codes:
        return
    flags = " ".join(f"--set {sex}={quoted(code)}" for sex, code in codes)
    column = column_for(table, "sex")
    if column is None:
        raise BadRequest("stated.no_sex", flag=flags)
    written = table.labels(column)
    labels, is_decoded = written, pl.repeat(False, written.len(), eager=True)
    for sex, code in codes:
        matches = are_among(written, [code])
        if (matches & is_decoded).any():
            raise BadRequest("stated.same_code", flag=flags)
        # Next week's file may well have nobody of unknown sex.
        if sex != "unknown" and not matches.any():
            flag = f"--set {sex}={quoted(code)}"
            raise BadRequest(
                "stated.no_row", flag=flag, column=table.title(column), values=some(written)
            )
        labels, is_decoded = labels.set(matches, sex), is_decoded | matches
    table.relabel(column, labels)


def in_usual_unit(table: Table) -> Table:
    """Counts in people, and temperatures in degrees Celsius."""
    unit = table.stated.setting("unit")
    if unit is None:
        return table
    if unit == "thousands":
        columns = _columns_for(table, ["population"]) or _columns_for(table, ["deaths"])
    else:
        columns = _columns_for(table, _OF_TEMPERATURE)
    if not columns and _columns_for(table, (*MEASURED, *_OF_TEMPERATURE)):
        key = "stated.unit_of_counts" if unit == "thousands" else "stated.unit_of_temperatures"
        raise BadRequest(key, unit=unit)
    for column in columns:
        values = _converted(table, column, unit)
        # With more than three decimals, no reader takes the point for a mark of thousands.
        texts = ["" if value is None else f"{value:.6f}" for value in values]
        table.relabel(column, pl.Series(texts, dtype=pl.String))
    roles = known_roles(table)
    spent = dict.fromkeys(unit_columns(table), IGNORE)
    return retitled(table, spent | {column: roles[column] for column in columns})


def _converted(table: Table, column: str, unit: str) -> pl.Series:
    if unit == "thousands":
        return label_values(table, column, "point" if table.separator == "," else "refuse") * 1000
    has_comma = table.labels(column).str.contains(",").any()
    values = label_values(table, column, "comma" if has_comma else "point")
    said = units_in_header(table.reference(column))
    # Tenths are whole numbers, of degrees Celsius.
    fits = {unit, "celsius"} if unit == "tenths" else {unit}
    if said - fits or (unit == "tenths" and (values != values.round()).any()):
        raise BadRequest("stated.other_unit", unit=unit, column=table.title(column))
    if unit == "tenths":
        return values / 10
    return values - _ZERO_CELSIUS if unit == "kelvin" else (values - 32) / 1.8


def _columns_for(table: Table, roles: Iterable[str]) -> list[str]:
    return [column for column, role in known_roles(table).items() if role in roles]


def _as_number(label: str) -> float | str:
    try:
        return float(tidy(label).replace(",", ".").replace("−", "-"))
    except ValueError:
        return label
