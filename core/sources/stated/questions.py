"""What a table that no reader knows still lacks, and the stated readings that could supply it."""

import re
from collections.abc import Callable

from ...base.errors import BadRequest
from ...base.i18n import Text, say
from ...domain.periods import YEARS
from ...domain.regions import community_code, country, is_total, province_code
from ...domain.stated_reading import MEASURED, PLACE_TO_NAME, StatedReading
from ..parsing.countries import country_code
from ..parsing.dates import parse_week, readings
from ..parsing.faults import Unclear, some
from ..parsing.labels import parse_age, parse_sex
from ..parsing.numbers import are_numbers
from ..parsing.table import Table
from ..plain.column_names import vocabulary, words, words_in, words_of
from ..plain.counts_table import is_of_epidemic
from ..plain.time_columns import parse_week_number
from ..temperature.columns import speaks_of_temperature, units_in_header
from .header import known_roles
from .unfolding import across_value, measures_named, remaining_figures

_SAMPLE = 200


def question(table: Table) -> BadRequest:
    """The refusal that asks for the first thing missing: the time, the figures or the place."""
    roles = known_roles(table)
    has = set(roles.values())
    unread = [column for column in table.rows.drop("line").columns if column not in roles]
    if "deaths" in has and is_of_epidemic(table):
        return BadRequest("stated.ask.beside_cases", found=some(table.titles or table.header))
    if not roles and _is_a_row(table):
        return BadRequest("file.no_header", found=some(table.header))
    lacks, choices = _lack(table, has, unread)
    if not roles and not choices:
        return BadRequest("file.unknown_columns", found=some(table.header))
    cause = _cause(table, lacks)
    return Unclear("stated.ask.question", choices, understood=_understood(table), cause=cause)


def _lack(table: Table, has: set[str], unread: list[str]) -> tuple[str, list[StatedReading]]:
    """What a table that `has` these roles is asked for, and the choices."""
    has_figures = bool(has & {*MEASURED}) or has >= {"minimum", "maximum"}
    across = [] if has_figures else _across(table, has)
    if not _has_time(has):
        choices = [*_times(table, unread, has), *across]
        # A year alone would do if the figures turn out to be a population.
        if choices or has_figures:
            return "time", choices
    if not has_figures:
        return "figures", across if _headers_roles(table, has) else [*across, *_figures(table, has)]
    return "region", _places(table, unread)


def _has_time(has: set[str]) -> bool:
    has_days = "date" in has or has >= {"year", "month", "day"}
    if has & {"temperature", "minimum", "maximum"} and not has & {"deaths", "population"}:
        return has_days
    return has_days or bool(has & {"week", "start", "end"}) or has >= {"year", "population"}


def _is_a_row(table: Table) -> bool:
    """Whether the header has figures or dates in it, as only that of a wide table should."""
    is_wide = bool(_headers_roles(table, set()))
    figures = [cell for cell in table.header if re.fullmatch(r"[\d.,/ W-]*\d", cell)]
    return len(figures) > 1 and not is_wide


def _understood(table: Table) -> Text:
    roles = known_roles(table)
    written = [column for column in table.columns if not table.reference(column).startswith("--")]
    found = [
        say(
            "stated.ask.read_as", column=table.title(column), role=say(f"file.role.{roles[column]}")
        )
        for column in written
        if column in roles
    ]
    if not found:
        return say("stated.ask.nothing_understood", columns=some(map(table.title, written)))
    return say("stated.ask.understood", columns=found)


def _cause(table: Table, lacks: str) -> Text:
    is_weather = any(speaks_of_temperature(table, column) for column in table.columns)
    if lacks != "figures":
        return say("stated.ask.day" if lacks == "time" and is_weather else f"stated.ask.{lacks}")
    if is_weather:
        return say("stated.ask.mean")
    if figures := _counts(table):
        if running := [
            column for column in figures if words_of(table, column) & words("cumulative")
        ]:
            return say("file.said_cumulative", column=table.title(running[0]))
        titles = some(map(table.title, figures))
        return say("stated.ask.figures", columns=titles, count=len(figures))
    return say("stated.ask.no_figures")


def _times(table: Table, unread: list[str], has: set[str]) -> list[StatedReading]:
    """The columns whose cells could be dates, weeks or years."""
    choices = []
    for column in unread:
        roles = []
        if _all_cells(table, column, _is_written_date):
            roles = (
                ["date", "start", "end"] if words_of(table, column) & words("weekly") else ["date"]
            )
        elif _all_cells(table, column, parse_week) or (
            "year" in has and _all_cells(table, column, lambda cell: _is_number(cell, range(55)))
        ):
            roles = ["week"]
        elif "year" not in has and _all_cells(table, column, lambda cell: _is_number(cell, YEARS)):
            roles = ["year"]
        choices += [StatedReading({role: table.reference(column)}) for role in roles]
    return choices


def _figures(table: Table, has: set[str]) -> list[StatedReading]:
    """Each column of numbers as each measure that it could be, deaths first."""
    figures = [c for c in _counts(table) if not words_of(table, c) & words("cumulative")]
    if of_weather := [column for column in figures if speaks_of_temperature(table, column)]:
        return [_as_measure(table, column, "temperature") for column in of_weather]
    measures = (
        ["deaths", "population"] if has & {"week", "start", "end", "sex", "age"} else MEASURED
    )
    if has & {"minimum", "maximum"}:
        measures = ["temperature"]
    choices = [
        _as_measure(table, column, measure)
        for measure in measures
        for column in figures
        if measure in (measures_named(table, [column]) or measures)
    ]
    if "date" in has and not has & {"minimum", "maximum"} and not remaining_figures(table):
        choices.append(StatedReading(settings={"counts": "rows"}))
    return choices


def _counts(table: Table) -> list[str]:
    """The remaining columns of numbers, but for those that are called a year, a week or a code."""
    labels = words("weekly", "code") | {*vocabulary("roles")["year"]}
    figures = remaining_figures(table)
    return [column for column in figures if not words_of(table, column) & labels] or figures


def _as_measure(table: Table, column: str, measure: str) -> StatedReading:
    """With the unit that the column's header names, if any."""
    header = table.reference(column)
    if measure == "temperature":
        units = sorted(units_in_header(header) - {"celsius"})
    else:
        units = ["thousands"] if words_in(header) & words("thousands") else []
    return StatedReading({measure: header}, {"unit": units[:1]})


def _across(table: Table, has: set[str]) -> list[StatedReading]:
    """Headers that are not understood could be any user's own regions."""
    is_wide = len(remaining_figures(table)) > 1 and not table.stated.across
    is_weather = any(speaks_of_temperature(table, column) for column in table.columns)
    of_regions = ["region"] if is_wide and "region" not in has and not is_weather else []
    return [StatedReading(across=role) for role in _headers_roles(table, has) or of_regions]


def _headers_roles(table: Table, has: set[str]) -> list[str]:
    """The roles that the table lacks, of which all the headers over its figures are values."""
    headers = [across_value(table, column) for column in remaining_figures(table)]
    parts = [header for header in headers if not is_total(header)]
    if len(parts) < 2 or table.stated.across:
        return []
    tests: dict[str, Callable[[str], object]] = {
        "region": _is_place,
        "sex": parse_sex,
        "year": lambda header: _is_number(header, YEARS),
        "date": _is_written_date,
        "week": lambda header: parse_week(header) or parse_week_number(header),
        "age": parse_age,
    }
    has = has | ({"week", "date"} if has & {"week", "date", "start", "end"} else set())
    return [role for role, fits in tests.items() if role not in has and all(map(fits, parts))]


def _places(table: Table, unread: list[str]) -> list[StatedReading]:
    """The columns that name known places; failing those, any of words, or a place to be named."""
    worded = [
        column
        for column in unread
        if not are_numbers(table.labels(column))
        and not _all_cells(table, column, _is_written_date)
        and not words_of(table, column) & words("remark")
    ]
    known = [column for column in worded if any(map(_is_place, table.labels(column).head(_SAMPLE)))]
    choices = [StatedReading({"region": table.reference(column)}) for column in known or worded]
    return choices if known else [*choices, PLACE_TO_NAME]


def _is_place(name: str) -> bool:
    is_country = len(name) > 3 and country(country_code(name))  # a short word is no country's code
    return bool(community_code(name) or province_code(name) or is_country)


def _all_cells(table: Table, column: str, fits: Callable[[str], object]) -> bool:
    cells = [cell for cell in table.labels(column).head(_SAMPLE) if cell]
    return bool(cells) and all(map(fits, cells))


def _is_written_date(cell: str) -> bool:
    """A spreadsheet's day number would do as a date, but is more often a count."""
    return any(readings(cell)) and not re.fullmatch(r"\d{5}([.,]\d+)?", cell)


def _is_number(cell: str, within: range) -> bool:
    return re.fullmatch(r"[0-9]{1,4}(\.0)?", cell) is not None and int(float(cell)) in within
